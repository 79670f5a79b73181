/** What queries, INSERT, UPDATE and DELETE have in common: each is a query, and something done with its rows. */
import { constantRows } from '../executor/compile/constant-rows.js';
import { compileQuery } from '../executor/compile/program.js';
import type { Context } from '../planner/context.js';
import type { Branch } from '../planner/plan/plan.js';
import type { Row } from '../types/value.js';
import type { Result } from './result.js';

export interface StatementPlan {
  /** The top line of EXPLAIN, for a statement that changes a table. */
  readonly title?: string;
  /** The statement's query, which has been through the planner. */
  readonly query: Branch;
  execute(context: Context, batches: Iterable<Row[]>): Result;
}

export function compileRows(query: Branch, workMemory: number): (context: Context) => Iterable<Row[]> {
  const given = constantRows(query);
  return given ? (context) => [given(context.parameters)] : compileQuery(query, workMemory).run;
}
