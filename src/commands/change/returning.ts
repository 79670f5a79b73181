/**
 * RETURNING. Its subqueries must see the tables as they were when the statement began, so an item that reads the
 * changed table is evaluated ahead, before the first row is written. The others wait for their row.
 */
import { compileRowFunction } from '../../executor/compile/program.js';
import { RowBuffer } from '../../executor/runtime/row-buffer.js';
import type { SelectItem } from '../../parser/ast/ast.js';
import { resolveUnknown } from '../../planner/bind/coerce.js';
import type { Scope } from '../../planner/bind/scope.js';
import { bindSelectList } from '../../planner/bind/select-list.js';
import type { Context } from '../../planner/context.js';
import { columnsOf } from '../../planner/plan/dependencies.js';
import { type Column, columnExpr, type Expr, newColumn, rewrite } from '../../planner/plan/expression.js';
import type { Scan } from '../../planner/plan/plan.js';
import type { Row, Value } from '../../types/value.js';
import type { RowStream } from '../result.js';
import { readsTable } from './reads-table.js';

export interface ReturnedRows {
  /** Evaluates what has to be known before any write. Its result goes to `add`, in place of `others`. */
  lookAhead(row: Row, tid: Value, others?: Row): Row;
  add(row: Row, tid: Value, others?: Row): void;
  stream(): RowStream;
}

export interface Returning {
  readonly fields: RowStream['fields'];
  /** The columns that it reads from other tables than the one being changed. */
  readonly others: readonly Column[];
  /** Whether `lookAhead` has to be called for every row before the first is written. */
  readonly looksAhead: boolean;
  /** The rows are gathered, because the statement has to be whole before any is shown. */
  start(context: Context): ReturnedRows;
}

export function bindReturning(
  items: readonly SelectItem[],
  { table, columns: target }: Scan,
  scope: Scope,
  { kind, start: at }: { readonly kind: 'insert' | 'update' | 'delete'; readonly start: number },
): Returning {
  const { workMemory } = scope.binding.context;
  const outputs = bindSelectList(items, { ...scope, clause: 'RETURNING', exactNumbers: false }, at);
  const exprs = outputs.map(({ expr }) => resolveUnknown(expr));
  const fields = outputs.map(({ name }, i) => ({ name, type: exprs[i].type }));
  const others = [...columnsOf(exprs)].filter((column) => !target.includes(column));

  // A row's new ctid is known only once it is written, so of an item that uses it only the other parts go ahead.
  const knownAhead = new Set([...(kind === 'delete' ? target : target.slice(0, -1)), ...others]);
  const early: Expr[] = [];
  const earlyColumns: Column[] = [];
  const late = exprs.map((expr) =>
    rewrite(expr, (part) => {
      if (!readsTable(part, table)) return part;
      if (![...columnsOf([part])].every((column) => knownAhead.has(column))) return undefined;
      const column = newColumn('returned', part.type);
      early.push(part);
      earlyColumns.push(column);
      return columnExpr(column);
    }),
  );
  const compiledEarly = early.length > 0 ? compileRowFunction([...target, ...others], early, workMemory) : undefined;
  const compiledLate = compileRowFunction([...target, ...others, ...earlyColumns], late, workMemory);
  return {
    fields,
    others,
    looksAhead: early.length > 0,
    start(context) {
      const evaluateEarly = compiledEarly?.(context);
      const evaluateLate = compiledLate(context);
      const rows = new RowBuffer(context);
      return {
        lookAhead: (row, tid, otherValues = []) => [
          ...otherValues,
          ...(evaluateEarly?.([...row, tid, ...otherValues]) ?? []),
        ],
        add: (row, tid, otherValues = []) => rows.add(evaluateLate([...row, tid, ...otherValues])),
        stream: () => ({ fields, batches: rows.batches() }),
      };
    },
  };
}
