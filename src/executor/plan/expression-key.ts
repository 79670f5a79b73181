import { formatterFor } from '../../types/format-value.js';
import { typeToSql } from '../../types/type-names.js';
import { outerColumnsOfSubquery } from './dependencies.js';
import { type Column, type Expr, isSubquery } from './expression.js';

/** A text that two expressions share exactly when they compute the same thing in the same way. */
export function expressionKey(expr: Expr, local: readonly Column[] = []): string {
  const columnKey = (column: Column) => (local.includes(column) ? `@${local.indexOf(column)}` : `#${column.id}`);
  if (expr.kind === 'column') return columnKey(expr.column);
  if (expr.kind === 'parameter') return `$${expr.index}:${expr.type.name}`;
  if (expr.kind === 'constant') {
    return `${expr.type.name}:${expr.value === null ? 'null' : JSON.stringify(formatterFor(expr.type)(expr.value))}`;
  }
  let head: string = expr.kind;
  if (expr.kind === 'call') head = `call ${expr.name}`;
  if (expr.kind === 'cast') head = `cast ${typeToSql(expr.type)}`;
  if (expr.kind === 'compare') head = expr.operator;
  if (isSubquery(expr)) head += `${JSON.stringify(expr.text)}${outerColumnsOfSubquery(expr).map(columnKey).join()}`;
  const inScope = expr.kind === 'let' ? [...local, ...expr.columns] : local;
  return `${head}(${expr.args.map((arg) => expressionKey(arg, inScope)).join()})`;
}
