/** Binds one SELECT, in the order that its clauses take effect: FROM, WHERE, groups, windows, DISTINCT, ORDER BY. */
import type { Expression, OrderItem, Select, WindowSpecification } from '../../parser/ast.js';
import { sqlError } from '../../types/error.js';
import { nameKey, sameName } from '../../types/names.js';
import { usesAny } from '../plan/dependencies.js';
import { expressionKey } from '../plan/expression-key.js';
import { type Column, columnExpr, conjuncts, type Expr } from '../plan/expression.js';
import { type AggregateCall, filter, type FunctionScan, type Plan, type SortKey } from '../plan/plan.js';
import { directionOf, Grouping } from './aggregate.js';
import { withoutLiteralSlots } from './binding.js';
import { settled } from './coerce.js';
import { bindCondition, bindExpression } from './expression.js';
import { bindFrom } from './from.js';
import { expandGroupBy } from './grouping-sets.js';
import { Projection } from './projection.js';
import type { BoundQuery } from './query.js';
import { planRowFunctions } from './row-functions.js';
import { innerScope, matchColumn, type Scope } from './scope.js';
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
export function distinctRows(input: Plan, columns: readonly Column[]): Plan {
  const groups = [...new Set(columns)].map((column) => ({ column, expr: columnExpr(column) }));
  return { kind: 'aggregate', input, groups, calls: [] };
}

export function sorted(input: Plan, keys: readonly SortKey[]): Plan {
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

/** In GROUP BY, unlike ORDER BY, a column of the input wins over an output of the same name. */
function bindGroupKeys(
  select: Select,
  outputs: readonly Output[],
  scope: Scope,
  aggregates: Iterable<AggregateCall>,
  windows: readonly PendingWindowCall[],
  rowFunctions: readonly FunctionScan[],
): Expr[][] {
  const aggregated = new Set([...aggregates].map(({ column }) => column));
  return expandGroupBy(select.groupBy, (node) => {
    const isInput =
      node.kind === 'column' && !node.table && matchColumn(scope.names.columns, node.name.text, node.start);
    const expr = (!isInput && findOutput(node, outputs, 'GROUP BY')?.expr) || bindExpression(node, scope);
    if (usesAny(expr, aggregated))
      throw sqlError('groupingError', 'aggregate functions are not allowed in GROUP BY', { at: node.start });
    if (usesAny(expr, new Set(windows.map(({ column }) => column))))
      throw sqlError('windowingError', 'window functions are not allowed in GROUP BY', { at: node.start });
    if (usesAny(expr, new Set(rowFunctions.flatMap(({ columns }) => columns))))
      throw sqlError('featureNotSupported', 'set-returning functions are not allowed in GROUP BY', {
        at: node.start,
        hint: 'put the function in FROM',
      });
    return settled(expr);
  });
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
  const from = bindFrom(select.from, outer);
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

  let outputs = bindSelectList(select.items, scope, select.start);
  const where = select.where && bindCondition(select.where, innerScope(outer, 'WHERE', from.names));
  let plan = filter(from.plan, where ? conjuncts(where) : []);
  const groupingSets = bindGroupKeys(select, outputs, scopeOf('GROUP BY'), aggregates.values(), windows, rowFunctions);
  const having = select.having && bindCondition(select.having, { ...scopeOf('HAVING'), aggregates });
  // A key that names an output is its position, so that both get the same column even when it is volatile.
  const bindKey = (node: Expression, clause: string): number | Expr => {
    const output = findOutput(node, outputs, clause);
    return output ? outputs.indexOf(output) : settled(bindExpression(node, scope));
  };
  let keys = [
    ...orderBy.map((item) => bindKey(item.expression, 'ORDER BY')),
    ...(select.distinctOn ?? []).map((node) => bindKey(node, 'DISTINCT ON')),
  ];

  const grouping =
    select.groupBy.length > 0 || aggregates.size > 0 || having ? new Grouping(plan, groupingSets) : undefined;
  const restate = (expr: Expr) => grouping?.restate(expr) ?? expr;
  outputs = outputs.map(({ name, expr }) => ({ name, expr: restate(expr) }));
  keys = keys.map((key) => (typeof key === 'number' ? key : restate(key)));
  const groupConditions = having ? conjuncts(restate(having)) : [];
  const addWindows = planWindows(windows, restate);
  const addRowFunctions = planRowFunctions(rowFunctions, restate);
  if (grouping) plan = filter(grouping.plan([...aggregates.values()]), groupConditions);

  const projection = new Projection(addRowFunctions(addWindows(plan)));
  const isPlainDistinct = select.distinct && !select.distinctOn;
  const outputColumn = (i: number) => projection.columnFor(settled(outputs[i].expr), outputs[i].name);
  // An untyped literal stays one, for a UNION or INSERT around this query to give it a type.
  const results = outputs.map(({ name, expr }, i) => ({
    name,
    expr: expr.type.name === 'unknown' && !isPlainDistinct ? expr : columnExpr(outputColumn(i)),
  }));
  const keyColumns = keys.map((key) => (typeof key === 'number' ? outputColumn(key) : projection.columnFor(key)));
  const order = orderBy.map((item, i) => ({ ...directionOf(item), column: keyColumns[i] }));
  if (select.distinctOn)
    return {
      plan: distinctOn(projection.plan(), keyColumns.slice(order.length), order, select.distinctOn[0].start),
      outputs: results,
    };
  if (!isPlainDistinct) return { plan: sorted(projection.plan(), order), outputs: results };
  const columns = outputs.map((_, i) => outputColumn(i));
  const stray = order.findIndex(({ column }) => !columns.includes(column));
  if (stray >= 0) {
    throw sqlError('invalidColumnReference', 'for SELECT DISTINCT, ORDER BY expressions must appear in select list', {
      at: orderBy[stray].expression.start,
    });
  }
  return { plan: sorted(distinctRows(projection.plan(), columns), order), outputs: results };
}
