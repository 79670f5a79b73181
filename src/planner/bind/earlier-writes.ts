/**
 * All the parts of a statement with changes in its WITH see the tables as they were when the statement began. Pages
 * hold only the newest version of a row, so for a table that an earlier part has written, that snapshot is put together
 * again: it is the rows that nobody touched, and the before-images of those that were updated or deleted.
 */
import { BIGINT, BOOLEAN, TID } from '../../types/sql-type.js';
import { columnExpr, type Expr, newColumn } from '../plan/expression.js';
import { type Branch, filter, type Plan, type Scan } from '../plan/plan.js';
import type { RowSource } from '../row-source.js';
import type { Binding } from './binding.js';
import type { Relation } from './from.js';

/** What the earlier parts of the running statement have done to one table. */
export interface EarlierWrites {
  wasWritten(tid: number): boolean;
  /** The source of the before-images, each with its tid last. They are kept only if this is called while binding. */
  beforeImages(): RowSource;
}

type ScannedTable = Relation & { readonly plan: Scan };

/** Reads all the fields of a source that takes no arguments. */
export function readSource(name: string, source: RowSource): Branch {
  const fields = source.fields.map((field) => newColumn(field.name, field.type));
  const columns = [...fields, newColumn('ordinality', BIGINT)];
  return {
    plan: { kind: 'function', name, source, args: [], options: [], columns },
    outputs: fields.map((column) => columnExpr(column)),
  };
}

function withoutWritten(scan: Scan, writes: EarlierWrites): Plan {
  const isUntouched: Expr = {
    kind: 'call',
    type: BOOLEAN,
    args: [columnExpr(scan.columns[scan.columns.length - 1])],
    name: 'untouched',
    scalar: {
      argumentTypes: [TID],
      returns: BOOLEAN,
      strict: true,
      neverNull: true,
      volatility: 'stable',
      usesContext: false,
      run: (tid) => !writes.wasWritten(tid as number),
    },
  };
  return filter(scan, [isUntouched]);
}

/** The rows that an UPDATE or DELETE may still change, since one statement changes no row twice. */
export function untouchedRows(table: ScannedTable, { findings }: Binding): Relation {
  const writes = findings.earlierWrites?.get(table.plan.table);
  return writes ? { ...table, plan: withoutWritten(table.plan, writes) } : table;
}

/** The table as it was when the statement began. */
export function asOfStatementStart(table: ScannedTable, { findings }: Binding): Relation {
  const writes = findings.earlierWrites?.get(table.plan.table);
  if (!writes) return table;
  const { columns, alias } = table.plan;
  const scan = { ...table.plan, columns: columns.map(({ name, type, origin }) => newColumn(name, type, origin)) };
  const branches = [
    { plan: withoutWritten(scan, writes), outputs: scan.columns.map((column) => columnExpr(column)) },
    readSource(`before-images of ${alias}`, writes.beforeImages()),
  ];
  return { ...table, plan: { kind: 'append', columns, branches } };
}
