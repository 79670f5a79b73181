/** Binds the items of a SELECT or a RETURNING, and names those without an alias as PostgreSQL does. */
import type { Expression, QueryBody, SelectItem, Star } from '../../parser/ast/ast.js';
import { quoteName } from '../../parser/lexer/quote-name.js';
import { sqlError } from '../../types/error.js';
import { MAX_COLUMNS } from '../../types/limits.js';
import { internalName } from '../../types/type-names.js';
import { type Column, columnExpr, type Expr, located } from '../plan/expression.js';
import { bindExpression } from './expression.js';
import { findColumn, findScopeTable, type Scope } from './scope.js';

export interface Output {
  readonly name: string;
  readonly expr: Expr;
}

/** The columns as outputs, under their own names. */
export function asOutputs(columns: readonly Column[]): Output[] {
  return columns.map((column) => ({ name: column.name, expr: columnExpr(column) }));
}

function firstColumnName(body: QueryBody): string {
  while (body.kind === 'query' || body.kind === 'setOperation') body = body.kind === 'query' ? body.body : body.left;
  if (body.kind === 'values') return 'column1';
  const [item] = body.items;
  return item?.kind !== 'item' ? '?column?' : (item.alias?.text ?? defaultName(item.expression));
}

/** A name that comes from something named in the expression. It wins over those of a cast or CASE around it. */
function ownName(node: Expression): string | undefined {
  switch (node.kind) {
    case 'column':
      return node.name.text;
    case 'call':
      return node.field?.text ?? node.name;
    case 'exists':
      return 'exists';
    case 'subquery':
      return firstColumnName(node.query);
    case 'array':
    case 'arraySubquery':
      return 'array';
    case 'cast':
    case 'subscripted':
      return ownName(node.operand);
    case 'case':
      return node.otherwise && ownName(node.otherwise);
    default:
      return undefined;
  }
}

function defaultName(node: Expression): string {
  if (node.kind === 'cast') return ownName(node) ?? internalName(node.type.element ?? node.type);
  return ownName(node) ?? (node.kind === 'case' ? 'case' : '?column?');
}

function expandStar(star: Star, scope: Scope): Output[] {
  const { names, binding } = scope;
  if (!star.table && names.columns.length === 0) {
    throw sqlError('syntaxError', 'SELECT * with no tables specified is not valid', { at: star.start });
  }
  const columns = (star.table ? findScopeTable(scope, star.table) : names).columns.filter((column) => !column.hidden);
  const text = () =>
    columns
      .map(({ qualifier, name }) => (qualifier === undefined ? '' : `${quoteName(qualifier)}.`) + quoteName(name))
      .join(', ');
  binding.stars.push({ span: star, text });
  return columns.map(({ name, expr }) => ({ name, expr: located(expr, star.start) }));
}

export function bindSelectList(items: readonly SelectItem[], scope: Scope, at: number): Output[] {
  const outputs = items.flatMap((item): Output[] => {
    if (item.kind === 'star') return expandStar(item, scope);
    const { expression, alias } = item;
    if (expression.kind !== 'column')
      return [{ name: alias?.text ?? defaultName(expression), expr: bindExpression(expression, scope) }];
    const { name, expr } = findColumn(scope, expression, !alias);
    return [{ name: alias?.text ?? name, expr: located(expr, expression.start) }];
  });
  if (outputs.length > MAX_COLUMNS)
    throw sqlError('tooManyColumns', `a result can have at most ${MAX_COLUMNS} columns`, { at });
  return outputs;
}
