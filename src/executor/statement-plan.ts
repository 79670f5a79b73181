/** What queries, INSERT, UPDATE and DELETE have in common: each is a query, and something done with its rows. */
import type { Row } from '../types/value.js';
import { compileQuery } from './compile/program.js';
import { givenRows } from './compile/given-rows.js';
import type { Context, Result } from './context.js';
import type { Branch } from './plan/plan.js';

export interface StatementPlan {
  /** The top line of EXPLAIN, for a statement that changes a table. */
  readonly title?: string;
  /** Has been through the planner. */
  readonly query: Branch;
  execute(context: Context, batches: Iterable<Row[]>): Result;
}

export function compileRows(query: Branch, workMemory: number): (context: Context) => Iterable<Row[]> {
  const given = givenRows(query);
  return given ? (context) => [given(context.parameters)] : compileQuery(query, workMemory).run;
}
