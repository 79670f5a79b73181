/**
 * The one way that a statement changes rows. NOT NULL, CHECK and UNIQUE are enforced row by row. Foreign keys are
 * settled in `finish`, so that a statement may add a child before its parent, or delete both.
 */
import type { Context } from '../../planner/context.js';
import type { BulkLoader, Table } from '../../storage/table/table.js';
import { type RookError, sqlError } from '../../types/error.js';
import type { Row, Value } from '../../types/value.js';
import type { RowWriter } from '../statement-plan.js';
import { ReferentialActions } from './referential-actions.js';
import { rulesOf, type TableRules } from './table-rules.js';

const ROWS_PER_TICK = 1024;

export function notNullViolation({ name, columns }: Table['definition'], position: number): RookError {
  const message = `null value in column "${columns[position].name}" of relation "${name}" violates not-null constraint`;
  return sqlError('notNullViolation', message);
}

export function referentialActionsFor(context: Context): ReferentialActions {
  return new ReferentialActions(context, (table, actions) => new TableWriter(context, table, undefined, actions));
}

export class TableWriter implements RowWriter {
  private readonly rules: TableRules;
  private readonly checks: ((row: Row) => Value)[];
  private readonly generators: ((row: Row) => Value)[];
  private defaults?: (((row: Row) => Value) | undefined)[];
  private written = 0;

  /**
   * A writer with a `loader` only inserts, and nothing may read the table until it has finished. One that carries out a
   * referential action adds what follows from it to the same `actions`.
   */
  constructor(
    protected readonly context: Context,
    private readonly table: Table,
    private readonly loader?: BulkLoader,
    private actions?: ReferentialActions,
  ) {
    this.rules = rulesOf(context, table);
    this.checks = this.rules.checks.map(({ expression }) => expression.within(context));
    this.generators = this.rules.generated.map(({ expression }) => expression.within(context));
  }

  /** Whether `delete` has a use for the row. */
  get hasChildren(): boolean {
    return this.rules.toChildren.length > 0;
  }

  defaultValue(position: number): Value {
    const evaluate = ((this.defaults ??= [])[position] ??= this.rules
      .defaultOf(this.context, position)
      ?.within(this.context));
    return evaluate ? evaluate([]) : null;
  }

  /** Fills in the row's generated columns, and returns that same row. */
  generate(row: Row): Row {
    const { generated } = this.rules;
    for (let i = 0; i < generated.length; i++) row[generated[i].position] = this.generators[i](row);
    return row;
  }

  validate(row: Row): void {
    const { notNull, checks } = this.rules;
    for (let i = 0; i < notNull.length; i++) {
      if (row[notNull[i]] === null) throw notNullViolation(this.table.definition, notNull[i]);
    }
    for (let i = 0; i < checks.length; i++) {
      if (this.checks[i](row) !== false) continue;
      throw sqlError(
        'checkViolation',
        `new row for relation "${this.table.definition.name}" violates check constraint "${checks[i].name}"`,
      );
    }
  }

  /** Returns the row's tid, except in a bulk load. */
  insert(row: Row): number | undefined {
    this.validate(this.generate(row));
    const tid = this.loader ? void this.loader.add(row) : this.table.insert(row);
    this.changed(undefined, row);
    return tid;
  }

  update(tid: number, before: Row, after: Row): number {
    this.validate(this.generate(after));
    const moved = this.table.update(tid, after);
    this.changed(before, after);
    return moved;
  }

  delete(tid: number, before: Row | undefined): void {
    this.table.delete(tid);
    this.changed(before, undefined);
  }

  private changed(before: Row | undefined, after: Row | undefined): void {
    if (++this.written % ROWS_PER_TICK === 0) this.context.tick();
    const { toParents, toChildren } = this.rules;
    if (after && toParents.length > 0) {
      for (const key of toParents) {
        if (before && key.child.sameKey(before, after)) continue;
        const childKey = key.child.keyOf(after);
        const cannotLookYet = this.loader !== undefined && key.parent.table === this.table;
        if (cannotLookYet || key.lacksParent(childKey)) this.pending().expectParent(key, childKey);
      }
    }
    if (before) {
      for (const key of toChildren)
        if (!after || !key.parent.sameKey(before, after)) this.pending().parentChanged(key, before, after);
    }
  }

  private pending(): ReferentialActions {
    return (this.actions ??= referentialActionsFor(this.context));
  }

  finish(): void {
    this.loader?.finish();
    this.actions?.settle();
  }
}
