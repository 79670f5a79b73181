/** What queries and changes have in common: each is a query, and something done with its rows. */
import { constantRows } from '../executor/compile/constant-rows.js';
import { compileQuery } from '../executor/compile/program.js';
import type { Context } from '../planner/context.js';
import type { Branch } from '../planner/plan/plan.js';
import type { Table } from '../storage/table/table.js';
import type { Field } from '../types/sql-type.js';
import type { Row } from '../types/value.js';
import type { Result } from './result.js';

/** Takes a table's changes. change/table-writer.ts is the implementation. */
export interface RowWriter {
  /** Whether `delete` has a use for the row. */
  readonly hasChildren: boolean;
  generate(row: Row): Row;
  validate(row: Row): void;
  insert(row: Row): number | undefined;
  update(tid: number, before: Row, after: Row): number;
  delete(tid: number, before: Row | undefined): void;
  finish(): void;
}

export interface SharedWrites {
  writerFor(table: Table): RowWriter;
}

export interface StatementPlan {
  /** The top line of EXPLAIN, for a statement that changes a table. */
  readonly title?: string;
  /** The statement's query, which has been through the planner. */
  readonly query: Branch;
  /** The columns of the result, if the statement returns rows. */
  readonly fields?: readonly Field[];
  /** The queries of a WITH that has changes in it. `execute` runs them too. */
  readonly parts?: readonly { readonly name: string; readonly plan: StatementPlan }[];
  /** If the statement is itself one part of a larger one, it writes through `writes`. */
  execute(context: Context, batches: Iterable<Row[]>, writes?: SharedWrites): Result;
}

export function compileRows(query: Branch, workMemory: number): (context: Context) => Iterable<Row[]> {
  const given = constantRows(query);
  return given ? (context) => [given(context.parameters)] : compileQuery(query, workMemory).run;
}
