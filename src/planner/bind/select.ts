/** Binds one SELECT, in the order that its clauses take effect: FROM, WHERE, groups, windows, DISTINCT, ORDER BY. */
import type { Expression, OrderItem, Select, WindowSpecification } from '../../parser/ast/ast.js';
import { requireEquality } from '../../types/compare.js';
import { sqlError } from '../../types/error.js';
import { nameKey, sameName } from '../../types/names.js';
import { isVolatile } from '../plan/dependencies.js';
import { expressionKey } from '../plan/expression-key.js';
import { type Column, columnExpr, conjuncts, type Expr, newColumn } from '../plan/expression.js';
import {
  type Aggregate,
  type AggregateCall,
  type Computed,
  filter,
  type FunctionScan,
  type Plan,
  project,
  type SortKey,
} from '../plan/plan.js';
import { directionOf, Grouping } from './aggregate.js';
import { withoutLiteralSlots } from './binding.js';
import { resolveUnknown } from './coerce.js';
import { bindCondition, bindExpression } from './expression.js';
import { bindFrom } from './from.js';
import { bindGroupKeys } from './group-keys.js';
import { hasGroupingSets, withDistinctColumns } from './grouping-sets.js';
import { Projection } from './projection.js';
import type { BoundQuery } from './query.js';
import { planRowFunctions } from './row-functions.js';
import { innerScope, type Scope, withExactNumbers } from './scope.js';
import { bindSelectList, type Output } from './select-list.js';
import { completeWindow, type PendingWindowCall, planWindows } from './window.js';

/** The output that a number or a bare name in `clause` stands for, if it stands for one. */
export function findOutput(node: Expression, outputs: readonly Output[], clause: string): Output | undefined {
  const at = node.start;
  if (node.kind === 'literal') {
    if (node.type !== 'number' || !/^-?\d+$/.test(node.text))
      throw sqlError('syntaxError', `non-integer constant in ${clause}`, { at });
    const output: Output | undefined = outputs[Number(node.text) - 1];
    if (!output)
      throw sqlError('invalidColumnReference', `${clause} position ${node.text} is not in select list`, { at });
    return output;
  }
  if (node.kind !== 'column' || node.table) return undefined;
  const matches = outputs.filter(({ name }) => sameName(name, node.name.text));
  if (matches.length > 1 && new Set(matches.map(({ expr }) => expressionKey(expr))).size > 1) {
    throw sqlError('ambiguousColumn', `${clause} "${node.name.text}" is ambiguous`, { at });
  }
  return matches[0];
}

/** Removes duplicate rows. */
export function distinctRows(input: Plan, columns: readonly Column[]): Aggregate {
  for (const { type } of columns) requireEquality(type);
  const groups = [...new Set(columns)].map((column) => ({ column, expr: columnExpr(column) }));
  return { kind: 'aggregate', input, groups, calls: [] };
}

export function sorted(input: Plan, keys: readonly SortKey[]): Plan {
  for (const { column } of keys) requireEquality(column.type);
  const deciding = keys.filter((key, i) => keys.findIndex(({ column }) => column === key.column) === i);
  return keys.length === 0 ? input : { kind: 'sort', input, keys: deciding };
}

function namedWindows(select: Select): Map<string, WindowSpecification> {
  const named = new Map<string, WindowSpecification>();
  for (const { name, specification } of select.windows) {
    if (named.has(nameKey(name.text)))
      throw sqlError('windowingError', `window "${name.text}" is already defined`, { at: name.start });
    named.set(nameKey(name.text), completeWindow(specification, named));
  }
  return named;
}

/** Keeps the first row of each group of equal `keys`, which have to be what the rows are sorted by first. */
function distinctOn(input: Plan, keys: readonly Column[], order: readonly SortKey[], at: number): Plan {
  const unsorted = keys.filter((key) => !order.some(({ column }) => column === key));
  const firstOther = order.findIndex(({ column }) => !keys.includes(column));
  if (firstOther >= 0 && keys.some((key) => !order.slice(0, firstOther).some(({ column }) => column === key))) {
    throw sqlError('invalidColumnReference', 'SELECT DISTINCT ON expressions must match initial ORDER BY expressions', {
      at,
    });
  }
  const rest = unsorted.map((column) => ({ column, descending: false, nullsFirst: false }));
  return { kind: 'unique', input: sorted(input, [...order, ...rest]), keys };
}

export function bindSelect(select: Select, orderBy: readonly OrderItem[], outer: Scope): BoundQuery {
  if (select.into) throw sqlError('syntaxError', 'SELECT ... INTO is not allowed here', { at: select.into.name.start });
  const tables = bindFrom(select.from, outer);
  const from = hasGroupingSets(select.groupBy) ? withDistinctColumns(tables) : tables;
  const matchesExpressions = select.groupBy.length > 0 || orderBy.length > 0 || select.distinctOn;
  const binding = matchesExpressions ? withoutLiteralSlots(outer.binding) : outer.binding;
  const scopeOf = (clause: string): Scope => ({ ...innerScope(outer, clause, from.names), binding });
  const aggregates = new Map<string, AggregateCall>();
  const windows: PendingWindowCall[] = [];
  const rowFunctions: FunctionScan[] = [];
  const scope: Scope = {
    ...scopeOf('SELECT'),
    aggregates,
    rowFunctions,
    windows: { calls: windows, named: namedWindows(select) },
  };

  const items = bindSelectList(select.items, scope, select.start);
  const where = select.where && bindCondition(select.where, withExactNumbers(innerScope(outer, 'WHERE', from.names)));
  let plan = filter(from.plan, where ? conjuncts(where) : []);
  const groupKeys = bindGroupKeys(select.groupBy, items, scopeOf('GROUP BY'), scope);
  const having = select.having && bindCondition(select.having, { ...scopeOf('HAVING'), aggregates });
  // A key that names or repeats an output is its position, so that both get the same column even when it is volatile.
  let itemKeys: string[] | undefined;
  const bindKey = (node: Expression, clause: string): number | Expr => {
    const output = findOutput(node, items, clause);
    if (output) return items.indexOf(output);
    const expr = resolveUnknown(bindExpression(node, { ...scope, clause, repeatsSelectList: true }));
    itemKeys ??= items.map((item) => expressionKey(resolveUnknown(item.expr)));
    const position = itemKeys.indexOf(expressionKey(expr));
    return position < 0 ? expr : position;
  };
  let keys = [
    ...orderBy.map((item) => bindKey(item.expression, 'ORDER BY')),
    ...(select.distinctOn ?? []).map((node) => bindKey(node, 'DISTINCT ON')),
  ];

  const grouping =
    select.groupBy.length > 0 || aggregates.size > 0 || having ? new Grouping(plan, groupKeys) : undefined;
  const restate = (expr: Expr) => grouping?.restate(expr) ?? expr;
  const outputs = groupKeys.outputs.map(({ name, expr }) => ({ name, expr: restate(expr) }));
  keys = keys.map((key) => (typeof key === 'number' ? key : restate(key)));
  const groupConditions = having ? conjuncts(restate(having)) : [];
  const addWindows = planWindows(windows, restate);
  const addRowFunctions = planRowFunctions(rowFunctions, restate);
  if (grouping) plan = filter(grouping.plan([...aggregates.values()]), groupConditions);

  const projection = new Projection(addRowFunctions(addWindows(plan)));
  const isPlainDistinct = select.distinct && !select.distinctOn;
  const outputColumn = (i: number) => projection.columnFor(resolveUnknown(outputs[i].expr), outputs[i].name);
  // As in PostgreSQL, a volatile output that the order does not depend on is computed after the sort. So `nextval`
  // numbers the rows in their order, and is not called for those past a LIMIT.
  const afterSort: Computed[] = [];
  const resultOf = ({ name, expr }: Output, i: number): Expr => {
    if (isPlainDistinct) return columnExpr(outputColumn(i));
    // An untyped literal stays one, for a UNION or INSERT around this query to give it a type.
    if (expr.type.name === 'unknown') return expr;
    if (orderBy.length === 0 || keys.includes(i) || !isVolatile(expr)) return columnExpr(outputColumn(i));
    const column = newColumn(name, expr.type);
    afterSort.push({ column, expr });
    return columnExpr(column);
  };
  const results = outputs.map((output, i) => ({ name: output.name, expr: resultOf(output, i) }));
  const keyColumns = keys.map((key) => (typeof key === 'number' ? outputColumn(key) : projection.columnFor(key)));
  const order = orderBy.map((item, i) => ({ ...directionOf(item), column: keyColumns[i] }));
  if (!isPlainDistinct) {
    const ordered = select.distinctOn
      ? distinctOn(projection.plan(), keyColumns.slice(order.length), order, select.distinctOn[0].start)
      : sorted(projection.plan(), order);
    return { plan: project(ordered, afterSort), outputs: results };
  }
  const columns = outputs.map((_, i) => outputColumn(i));
  const stray = order.findIndex(({ column }) => !columns.includes(column));
  if (stray >= 0) {
    throw sqlError('invalidColumnReference', 'for SELECT DISTINCT, ORDER BY expressions must appear in select list', {
      at: orderBy[stray].expression.start,
    });
  }
  return { plan: sorted(distinctRows(projection.plan(), columns), order), outputs: results };
}
