/**
 * The writes of a statement that has several parts. They share their foreign keys' work, which waits until all parts
 * have run, and they note what they touch, so that later parts can read the tables as they were.
 */
import { RowBuffer } from '../../executor/runtime/row-buffer.js';
import type { EarlierWrites } from '../../planner/bind/earlier-writes.js';
import type { Context } from '../../planner/context.js';
import type { RowSource } from '../../planner/row-source.js';
import type { Table } from '../../storage/table/table.js';
import { sqlError } from '../../types/error.js';
import { TID } from '../../types/sql-type.js';
import type { Row } from '../../types/value.js';
import type { SharedWrites } from '../statement-plan.js';
import type { ReferentialActions } from './referential-actions.js';
import { referentialActionsFor, TableWriter } from './table-writer.js';
import { TidSet } from './tid-set.js';

/** The tids that one run of a statement has written in one table, and the rows that they held before. */
export class WriteJournal implements EarlierWrites {
  private written = new TidSet();
  private replaced: RowBuffer | undefined;
  private keepsBeforeImages = false;

  constructor(private readonly table: Table) {}

  wasWritten(tid: number): boolean {
    return this.written.has(tid);
  }

  beforeImages(): RowSource {
    this.keepsBeforeImages = true;
    return {
      fields: [...this.table.definition.columns, { name: 'ctid', type: TID }],
      estimatedRows: 1,
      argumentTypes: [],
      open: () => this.replaced?.batches() ?? [],
    };
  }

  noteWritten(tid: number): void {
    this.written.add(tid);
  }

  /** Call it before the row at `tid` is updated or deleted. */
  noteReplaced(context: Context, tid: number): void {
    if (this.written.has(tid)) {
      throw sqlError('cardinalityViolation', 'the statement cannot affect a row a second time', {
        hint: 'a change inside its WITH has already written that row',
      });
    }
    this.written.add(tid);
    if (this.keepsBeforeImages) (this.replaced ??= new RowBuffer(context)).add([...(this.table.get(tid) as Row), tid]);
  }

  /** The journal belongs to the plan, which may run again. */
  clear(): void {
    this.written = new TidSet();
    this.replaced = undefined;
  }
}

export class StatementWrites implements SharedWrites {
  private readonly actions;

  constructor(
    private readonly context: Context,
    private readonly journals: ReadonlyMap<Table, WriteJournal>,
  ) {
    this.actions = referentialActionsFor(context);
  }

  writerFor(table: Table): TableWriter {
    return new PartWriter(this.context, table, this.actions, this.journals.get(table));
  }

  finish(): void {
    this.actions.settle();
  }
}

class PartWriter extends TableWriter {
  constructor(
    context: Context,
    table: Table,
    actions: ReferentialActions,
    private readonly journal: WriteJournal | undefined,
  ) {
    super(context, table, undefined, actions);
  }

  override insert(row: Row): number {
    const tid = super.insert(row) as number;
    this.journal?.noteWritten(tid);
    return tid;
  }

  override update(tid: number, before: Row, after: Row): number {
    this.journal?.noteReplaced(this.context, tid);
    const moved = super.update(tid, before, after);
    this.journal?.noteWritten(moved);
    return moved;
  }

  override delete(tid: number, before: Row | undefined): void {
    this.journal?.noteReplaced(this.context, tid);
    super.delete(tid, before);
  }

  /** Foreign keys wait for `StatementWrites.finish`. */
  override finish(): void {}
}
