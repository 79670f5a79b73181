/** Bound expressions as text for people, in EXPLAIN. */
import { SPELLED_OUT } from '../../functions/catalog.js';
import { formatterFor } from '../../types/format-value.js';
import { valueToSql } from '../../types/quote.js';
import { isNumericType, typeToSql } from '../../types/type-names.js';
import type { Column, Expr, SubqueryExpr } from '../plan/expression.js';

const LONGEST_LIST = 8;

export interface Naming {
  column(column: Column): string;
  subquery(subquery: SubqueryExpr): string;
}

export function expressionText(expr: Expr, naming: Naming): string {
  const text = (arg: Expr) => expressionText(arg, naming);
  const list = (items: readonly Expr[], separator = ', ') => {
    const shown = items.slice(0, LONGEST_LIST).map(text);
    return (items.length > LONGEST_LIST ? [...shown, `... ${items.length - LONGEST_LIST} more`] : shown).join(
      separator,
    );
  };
  const { args } = expr;
  switch (expr.kind) {
    case 'constant':
      return expr.value !== null && isNumericType(expr.type)
        ? formatterFor(expr.type)(expr.value)
        : valueToSql(expr.value, expr.type);
    case 'parameter':
      return expr.isSpread ? `unnest($${expr.index + 1})` : `$${expr.index + 1}`;
    case 'column':
      return naming.column(expr.column);
    case 'cast':
      return expr.convert ? `${text(args[0])}::${typeToSql(expr.type).toLowerCase()}` : text(args[0]);
    case 'call':
      if (expr.name === 'array') return `ARRAY[${list(args)}]`;
      if (expr.name === '[]') return `${text(args[0])}[${list(args.slice(1), '][')}]`;
      if (/^\w/.test(expr.name)) return `${expr.name}(${list(args)})`;
      return args.length === 1
        ? `(${expr.name} ${text(args[0])})`
        : `(${list(args, ` ${SPELLED_OUT.get(expr.name) ?? expr.name} `)})`;
    case 'compare':
      return `(${list(args, ` ${expr.operator} `)})`;
    case 'and':
    case 'or':
      return `(${list(args, ` ${expr.kind.toUpperCase()} `)})`;
    case 'not':
      return args[0].kind === 'isNull' ? `(${text(args[0].args[0])} IS NOT NULL)` : `(NOT ${text(args[0])})`;
    case 'isNull':
      return `(${text(args[0])} IS NULL)`;
    case 'isDistinct':
      return `(${list(args, ' IS DISTINCT FROM ')})`;
    case 'in':
      return `(${text(args[0])} IN (${list(args.slice(1))}))`;
    case 'case':
      return `CASE ${args.map((arg, i) => `${i === args.length - 1 ? 'ELSE' : i % 2 === 0 ? 'WHEN' : 'THEN'} ${text(arg)}`).join(' ')} END`;
    case 'let': {
      const values = new Map<Column, string>();
      const inner = { ...naming, column: (column: Column) => values.get(column) ?? naming.column(column) };
      expr.columns.forEach((column, i) => values.set(column, expressionText(args[i], inner)));
      return expressionText(args[args.length - 1], inner);
    }
    case 'scalar':
      return `(${naming.subquery(expr)})`;
    case 'exists':
      return `EXISTS (${naming.subquery(expr)})`;
    case 'any':
      return `(${list(args)} ${expr.body.kind === 'compare' ? expr.body.operator : '='} ANY (${naming.subquery(expr)}))`;
    default:
      return `${expr.kind}(${list(args)})`;
  }
}
