import type { SelectItem } from '../../parser/ast.js';
import type { Row, Value } from '../../types/value.js';
import { settled } from '../bind/coerce.js';
import type { Scope } from '../bind/scope.js';
import { bindSelectList } from '../bind/select-list.js';
import { compileRowFunction } from '../compile/program.js';
import type { Context, RowStream } from '../context.js';
import { columnsOf } from '../plan/dependencies.js';
import type { Column } from '../plan/expression.js';
import { RowBuffer } from '../runtime/row-buffer.js';

export interface ReturnedRows {
  add(row: Row, tid: Value, others?: Row): void;
  stream(): RowStream;
}

export interface Returning {
  /** The columns that it reads from other tables than the one being changed. */
  readonly others: readonly Column[];
  /** The rows are gathered, because the statement has to be whole before any is shown. */
  start(context: Context): ReturnedRows;
}

/** `target` is the changed table's columns, then its `ctid`. */
export function bindReturning(
  items: readonly SelectItem[],
  target: readonly Column[],
  scope: Scope,
  at: number,
): Returning {
  const outputs = bindSelectList(items, { ...scope, clause: 'RETURNING' }, at);
  const exprs = outputs.map(({ expr }) => settled(expr));
  const fields = outputs.map(({ name }, i) => ({ name, type: exprs[i].type }));
  const others = [...columnsOf(exprs)].filter((column) => !target.includes(column));
  const compiled = compileRowFunction([...target, ...others], exprs, scope.binding.context.workMemory);
  return {
    others,
    start(context) {
      const evaluate = compiled(context);
      const rows = new RowBuffer(context);
      return {
        add: (row, tid, otherValues = []) => rows.add(evaluate([...row, tid, ...otherValues])),
        stream: () => ({ fields, batches: rows.batches() }),
      };
    },
  };
}
