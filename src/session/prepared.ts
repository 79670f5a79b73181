/**
 * A prepared statement: its syntax tree, and a compiled plan for each mix of parameter types that it has run with. A
 * plan is used again until the catalog, the database, `work_mem`, the time zone or the rough size of one of its tables
 * changes.
 */
import { type Plannable, planStatement } from '../commands/plannable.js';
import type { Result } from '../commands/result.js';
import { compileRows } from '../commands/statement-plan.js';
import type { Statement } from '../parser/ast/ast.js';
import { tokenize } from '../parser/lexer/highlight.js';
import { type LiteralSlots, newBinding } from '../planner/bind/binding.js';
import type { Context } from '../planner/context.js';
import type { Table } from '../storage/table/table.js';
import { withClock } from '../types/clock.js';
import { sqlError } from '../types/error.js';
import type { ZoneSettings } from '../types/session-zone.js';
import type { SqlType } from '../types/sql-type.js';

/** One statement keeps a plan for at most this many mixes of parameter types. */
const MOST_PLANS = 8;
/** A table may grow or shrink this much besides doubling or halving, before its plans are made anew. */
const ROW_SLACK = 64;
const PAGE_SLACK = 4;

function countParameters(sql: string): number {
  const marks = /[$?]/.test(sql) ? tokenize(sql).filter(({ kind }) => kind === 'parameter') : [];
  return marks.reduce((count, { text }) => (text === '?' ? count + 1 : Math.max(count, Number(text.slice(1)))), 0);
}

/** A compiled plan, with all that was assumed in making it. */
interface CachedPlan {
  readonly catalogVersion: number;
  readonly database: string;
  readonly workMemory: number;
  readonly zoneSettings: ZoneSettings;
  readonly parameterTypes: readonly SqlType[];
  readonly sizes: readonly { readonly table: Table; readonly rows: number; readonly pages: number }[];
  run(context: Context): Result;
}

function sameTypes(left: readonly SqlType[], right: readonly SqlType[]): boolean {
  for (let i = 0; i < left.length; i++) if (left[i] !== right[i]) return false;
  return left.length === right.length;
}

function isStillValid(plan: CachedPlan, context: Context): boolean {
  if (plan.catalogVersion !== context.storage.catalog.version || plan.database !== context.database) return false;
  for (const { table, rows, pages } of plan.sizes) {
    const { rowCount } = table;
    if (rowCount > 2 * rows + ROW_SLACK || rows > 2 * rowCount + ROW_SLACK || table.pageCount > 2 * pages + PAGE_SLACK)
      return false;
  }
  return plan.workMemory === context.workMemory && plan.zoneSettings === context.zoneSettings;
}

export class Prepared {
  /** Whether the statement has been bound at least once, so that `literals` says which of them became parameters. */
  bound = false;
  /** Whether the statement has turned out to need the writer's lock, as a SELECT that calls `nextval` does. */
  writes = false;
  private parameterCount?: number;
  private readonly plans: CachedPlan[] = [];

  constructor(
    readonly sql: string,
    readonly statement: Statement,
    readonly literals?: LiteralSlots,
  ) {}

  /** Whether the statement is likely to run without being compiled. */
  get isCompiled(): boolean {
    return this.plans.length > 0;
  }

  checkParameterCount(given: number): void {
    const wanted = (this.parameterCount ??= countParameters(this.sql));
    if (given === wanted) return;
    throw sqlError(
      'undefinedParameter',
      `the statement takes ${wanted} parameter${wanted === 1 ? '' : 's'}, but got ${given}`,
    );
  }

  run(statement: Plannable, context: Context): Result {
    const { plans } = this;
    let at = 0;
    while (at < plans.length && !sameTypes(plans[at].parameterTypes, context.parameterTypes)) at++;
    if (at < plans.length && isStillValid(plans[at], context)) return plans[at].run(context);

    const binding = newBinding(context, this.literals);
    const plan = planStatement(statement, binding);
    this.bound = true;
    const { database, workMemory, zoneSettings, parameterTypes } = context;
    const rows = compileRows(plan.query, workMemory);
    const sizes = [...binding.findings.tables].map((table) => ({
      table,
      rows: table.rowCount,
      pages: table.pageCount,
    }));
    const execute = (later: Context) => plan.execute(later, rows(later));
    const run = (later: Context) => withClock(later, execute, later);
    if (!binding.findings.transient)
      plans[at % MOST_PLANS] = {
        catalogVersion: context.storage.catalog.version,
        database,
        workMemory,
        zoneSettings,
        parameterTypes,
        sizes,
        run,
      };
    return run(context);
  }
}
