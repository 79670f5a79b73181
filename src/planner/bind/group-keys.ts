/** Binds the keys of a GROUP BY, which are expressions over the input, or outputs given by name or position. */
import type { Expression } from '../../parser/ast/ast.js';
import { requireEquality } from '../../types/compare.js';
import { sqlError } from '../../types/error.js';
import { isVolatile, usesAny } from '../plan/dependencies.js';
import { expressionKey } from '../plan/expression-key.js';
import { type Column, columnExpr, type Expr, isPseudoconstant, newColumn } from '../plan/expression.js';
import type { Computed, FunctionScan } from '../plan/plan.js';
import { resolveUnknown } from './coerce.js';
import { bindExpression } from './expression.js';
import { expandGroupBy, hasGroupingSets } from './grouping-sets.js';
import { matchColumn, type Scope } from './scope.js';
import type { Output } from './select-list.js';
import { findOutput } from './select.js';

export interface GroupKeys {
  readonly sets: readonly (readonly Expr[])[];
  /** Columns to add to the input: one for each key that must be kept apart from an equal expression. */
  readonly copies: readonly Computed[];
  /** The select list, rewritten to read the columns of `copies`. */
  readonly outputs: readonly Output[];
  /** The functions whose rows the keys read, as in `SELECT unnest(tags), count(*) ... GROUP BY 1`. */
  readonly rowFunctions: readonly FunctionScan[];
}

interface WrittenKey {
  readonly expr: Expr;
  /** The output that the key belongs to, and the `expressionKey` that they share. Set only where that can matter. */
  readonly owner?: { readonly position: number; readonly key: string };
}

/** Refuses a key that is computed only after the grouping. `selectList` is the scope that collected such calls. */
function checkKey(expr: Expr, { aggregates, windows }: Scope, at: number): void {
  const reads = (calls: Iterable<{ readonly column: Column }> = []) =>
    usesAny(expr, new Set(Array.from(calls, ({ column }) => column)));
  if (reads(aggregates?.values()))
    throw sqlError('groupingError', 'aggregate functions are not allowed in GROUP BY', { at });
  if (reads(windows?.calls)) throw sqlError('windowingError', 'window functions are not allowed in GROUP BY', { at });
}

/**
 * As in PostgreSQL, a key belongs to one output: the one that it names, or else the first that equals it. That shows
 * where a grouping set makes a key NULL. In `SELECT 1, 1 ... GROUP BY ROLLUP (1)` only the first output is a key, and
 * in `SELECT x AS a, x AS b ... GROUP BY a, ROLLUP (b)` the two are different keys. Such a key gets a column of its own.
 */
export function bindGroupKeys(
  items: readonly Expression[],
  outputs: readonly Output[],
  scope: Scope,
  selectList: Scope,
): GroupKeys {
  const makesNulls = hasGroupingSets(items);
  const { rowFunctions: calls = [], windows } = selectList;
  const keyScope = { ...scope, rowFunctions: calls, windows, repeatsSelectList: true };
  const rowFunctions: FunctionScan[] = [];
  const firstOwners = new Map<string, number>();
  let outputKeys: string[] | undefined;
  const written = expandGroupBy(items, (node): WrittenKey => {
    // In GROUP BY, unlike ORDER BY, a column of the input wins over an output of the same name.
    const isInput =
      node.kind === 'column' && !node.table && matchColumn(scope.names.columns, node.name.text, node.start);
    const named = isInput ? undefined : findOutput(node, outputs, 'GROUP BY');
    const expr = resolveUnknown(named?.expr ?? bindExpression(node, keyScope));
    checkKey(expr, selectList, node.start);
    for (const [i, call] of calls.entries()) {
      if (call.isGroupKey || !usesAny(expr, new Set(call.columns))) continue;
      for (const arg of call.args) checkKey(arg, selectList, node.start);
      rowFunctions.push(call);
      calls[i] = { ...call, isGroupKey: true };
    }
    requireEquality(expr.type, node.start);
    if (!makesNulls && !isVolatile(expr)) return { expr };

    const key = expressionKey(expr);
    outputKeys ??= outputs.map((output) => expressionKey(resolveUnknown(output.expr)));
    const position = named ? outputs.indexOf(named) : outputKeys.indexOf(key);
    if (position < 0) return { expr };
    firstOwners.set(key, Math.min(position, firstOwners.get(key) ?? position));
    return { expr, owner: { key, position } };
  });

  const copies = new Map<number, Computed>();
  const distinguished = ({ expr, owner }: WrittenKey): Expr => {
    if (!owner || (firstOwners.get(owner.key) === owner.position && !isPseudoconstant(expr))) return expr;
    // The copy of a primary key still determines the table's other columns.
    const origin = expr.kind === 'column' ? expr.column.origin : undefined;
    const { position } = owner;
    const copy = copies.get(position) ?? { column: newColumn(outputs[position].name, expr.type, origin), expr };
    copies.set(position, copy);
    return columnExpr(copy.column);
  };
  const sets = written.map((keys) => keys.map(distinguished));
  return {
    sets,
    rowFunctions,
    copies: [...copies.values()],
    outputs: outputs.map((output, position) => {
      const copy = copies.get(position);
      return copy ? { ...output, expr: columnExpr(copy.column) } : output;
    }),
  };
}
