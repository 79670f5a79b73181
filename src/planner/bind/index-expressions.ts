/**
 * The expressions and the predicate of an index, bound. They are immutable, so they need nothing of a statement or a
 * session, and are bound once for each version of their table.
 */
import { parseExpression } from '../../parser/parse.js';
import type { IndexDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import type { CatalogedTable } from '../../storage/index/index-expressions.js';
import { comparatorFor } from '../../types/compare.js';
import { positionOf } from '../../types/named.js';
import { inDefaultZone } from '../../types/session-zone.js';
import type { Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { rejectsNulls } from '../plan/conditions.js';
import { columnsOf } from '../plan/dependencies.js';
import { expressionKey } from '../plan/expression-key.js';
import {
  type Column,
  columnExpr,
  type Comparison,
  COMPARISON_HOLDS,
  conjuncts,
  type Expr,
  newColumn,
  substitute,
  TRUE,
  withoutRelabels,
} from '../plan/expression.js';
import type { Scan } from '../plan/plan.js';
import { newBinding } from './binding.js';
import { resolveUnknown } from './coerce.js';
import { bindCondition, bindExpression } from './expression.js';
import { namesFor } from './from.js';
import { rootScope, type Scope } from './scope.js';

export interface BoundIndex {
  /** The columns of the table, which the expressions are written over. */
  readonly columns: readonly Column[];
  /** One expression for each column of the index. */
  readonly keys: readonly Expr[];
  readonly predicate: Expr;
}

/** The scope of an expression over one row of the table, and the columns that stand for that row. */
export function rowScope(
  context: Context,
  table: TableDefinition,
  clause: string,
): { scope: Scope; columns: Column[] } {
  const columns = table.columns.map(({ name, type }) => newColumn(name, type));
  const outputs = columns.map((column) => ({ name: column.name, expr: columnExpr(column) }));
  const binding = { ...newBinding(context), parameterTypes: [] };
  return { scope: rootScope(binding, clause, namesFor(outputs, table.name, undefined, table.name)), columns };
}

/** As much of a statement's context as an immutable expression can ask for. */
export function contextOfIndex({ home: { catalog, database } }: CatalogedTable): Context {
  const nothing = { sql: '', parameters: [], parameterTypes: [], tableFunctions: [], workMemory: 0, tick() {} };
  return { ...nothing, storage: { catalog }, database } as unknown as Context;
}

const boundIndexes = new WeakMap<CatalogedTable, Map<IndexDefinition, BoundIndex>>();

function bindAnew(table: CatalogedTable, index: IndexDefinition): BoundIndex {
  const { scope, columns } = rowScope(contextOfIndex(table), table.definition, 'index expressions');
  const keys = index.columns.map(({ name, expression }) =>
    expression === undefined
      ? columnExpr(columns[positionOf(columns, name)])
      : resolveUnknown(bindExpression(parseExpression(expression), scope)),
  );
  const predicate = index.predicate === undefined ? TRUE : bindCondition(parseExpression(index.predicate), scope);
  return { columns, keys, predicate };
}

export function bindIndex(table: CatalogedTable, index: IndexDefinition): BoundIndex {
  const known = boundIndexes.get(table) ?? new Map<IndexDefinition, BoundIndex>();
  if (!known.has(index))
    boundIndexes.set(
      table,
      known.set(
        index,
        inDefaultZone(() => bindAnew(table, index)),
      ),
    );
  return known.get(index)!;
}

/** The index's expressions over the columns of one scan of its table. */
export function bindIndexTo({ table, columns }: Scan, index: IndexDefinition): BoundIndex {
  const bound = bindIndex(table, index);
  const replacements = new Map(bound.columns.map((column, i) => [column, columnExpr(columns[i])]));
  const keys = bound.keys.map((key) => substitute(key, replacements));
  return { columns, keys, predicate: substitute(bound.predicate, replacements) };
}

/** A text that an expression shares with the key of an index that holds its values. */
export function indexKeyOf(expr: Expr): string {
  return expressionKey(withoutRelabels(expr));
}

/** The same for `flag` and `flag = true`, and for `NOT flag` and `flag = false`. */
function conditionKey(condition: Expr): string {
  const [left, right] = condition.args;
  if (condition.kind === 'not') return `not ${conditionKey(left)}`;
  const isEquality = condition.kind === 'compare' && condition.operator === '=';
  if (!isEquality || right.kind !== 'constant' || typeof right.value !== 'boolean') return expressionKey(condition);
  return right.value ? conditionKey(left) : `not ${conditionKey(left)}`;
}

/** A comparison of something with a constant, or with a list of them. `x IN (...)` counts as `=`. */
function asTest(condition: Expr): { operand: Expr; operator: Comparison; values: Value[] } | undefined {
  if (condition.kind !== 'compare' && condition.kind !== 'in') return undefined;
  const [operand, ...others] = condition.args;
  const values = others.map((each) => (each.kind === 'constant' ? each.value : null));
  return values.includes(null)
    ? undefined
    : { operand, operator: condition.kind === 'compare' ? condition.operator : '=', values };
}

/** Whether every value that passes one test passes the other, as with `x > 2` and `x > 1`. */
function isNarrower(condition: Expr, part: Expr): boolean {
  const [given, wanted] = [asTest(condition), asTest(part)];
  if (!given || !wanted || expressionKey(given.operand) !== expressionKey(wanted.operand)) return false;
  const compare = comparatorFor(given.operand.type);
  const passes = (value: Value, operator: Comparison) =>
    wanted.values.some((bound) => COMPARISON_HOLDS[operator](compare(value, bound)));
  if (given.operator === '=') return given.values.every((value) => passes(value, wanted.operator));
  if (given.operator === '<>' || wanted.operator === '<>' || given.operator[0] !== wanted.operator[0]) return false;
  // A strict bound is not itself among the values, so it may equal the other bound.
  const isStrict = given.operator === '<' || given.operator === '>';
  return passes(given.values[0], wanted.operator) || (isStrict && passes(given.values[0], '='));
}

/** Whether `predicate` is sure to hold of a row that meets all the conditions. Only simple proofs are found. */
export function implies(conditions: readonly Expr[], predicate: Expr): boolean {
  return conjuncts(predicate).every((part) => {
    const key = conditionKey(part);
    if (conditions.some((condition) => conditionKey(condition) === key || isNarrower(condition, part))) return true;
    if (part.kind === 'or') return part.args.some((arm) => implies(conditions, arm));
    const tested = part.kind === 'not' && part.args[0].kind === 'isNull' ? part.args[0].args[0] : undefined;
    return tested?.kind === 'column' && conditions.some((each) => rejectsNulls(each, new Set([tested.column])));
  });
}

/** Whether an ON CONFLICT with these keys and this condition names the index. The order of the keys does not count. */
export function isArbiter(scan: Scan, index: IndexDefinition, keys: readonly Expr[], condition: Expr): boolean {
  const bound = bindIndexTo(scan, index);
  const [held, wanted] = [bound.keys, keys].map((exprs) => new Set(exprs.map(indexKeyOf)));
  const hasSameKeys = held.size === wanted.size && [...held].every((key) => wanted.has(key));
  return hasSameKeys && implies(conjuncts(condition), bound.predicate);
}

/** Whether the predicate of a partial index names the column. A value compared with it can then change the plan. */
export function mayDecidePartialIndex(expr: Expr): boolean {
  if (expr.kind !== 'column' || !expr.column.origin) return false;
  const { table, position } = expr.column.origin;
  return table.definition.indexes.some((index) => {
    if (index.predicate === undefined) return false;
    const { columns, predicate } = bindIndex(table, index);
    return columnsOf([predicate]).has(columns[position]);
  });
}
