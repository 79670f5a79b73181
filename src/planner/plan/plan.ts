/**
 * Query plans. The binder writes them with `join` and `scan`; the planner turns every `join` into a `hashJoin` or a
 * `nestedLoop`, and some scans into index scans. A node may use columns that it does not produce: those come from a
 * query around it, or from the outer side of a nested loop.
 */
import type { ResolvedAggregate, ResolvedWindowFunction } from '../../functions/catalog.js';
import type { WindowFrame, FrameBound } from '../../parser/ast/ast.js';
import type { IndexDefinition } from '../../storage/catalog/definitions.js';
import type { Table } from '../../storage/table/table.js';
import type { RowSource } from '../row-source.js';
import type { Column, Expr } from './expression.js';

export interface Computed {
  readonly column: Column;
  readonly expr: Expr;
}

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface SortKey extends Direction {
  readonly column: Column;
}

export interface Scan {
  readonly kind: 'scan';
  readonly table: Table;
  readonly alias: string;
  /** The table's columns in order, then `ctid`. */
  readonly columns: readonly Column[];
}

export interface Bound {
  readonly value: Expr;
  readonly inclusive: boolean;
}

/** Finds at least the rows that `conditions` ask for; the conditions are then checked on each. */
export interface IndexScan extends Omit<Scan, 'kind'> {
  readonly kind: 'indexScan';
  readonly index: IndexDefinition;
  /** Values for the leading columns. The next column is limited by `among`, or by `low` and `high`. */
  readonly equal: readonly Expr[];
  readonly among?: readonly Expr[];
  readonly low?: Bound;
  readonly high?: Bound;
  readonly backward: boolean;
  readonly conditions: readonly Expr[];
}

export interface Values {
  readonly kind: 'values';
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Expr[])[];
}

export interface FunctionScan {
  readonly kind: 'function';
  readonly name: string;
  readonly source: RowSource;
  readonly args: readonly Expr[];
  /** The arguments that the source took in when it was bound, as `read_csv` does its path. */
  readonly options: readonly { readonly name?: string; readonly expr: Expr }[];
  /** The source's fields, then the row's number. */
  readonly columns: readonly Column[];
}

export interface Filter {
  readonly kind: 'filter';
  readonly input: Plan;
  readonly conditions: readonly Expr[];
}

/** Adds columns to those of its input. */
export interface Project {
  readonly kind: 'project';
  readonly input: Plan;
  readonly computed: readonly Computed[];
}

export type JoinType = 'inner' | 'left' | 'full' | 'semi' | 'anti';

/** In a `nestedLoop`, `right` runs once for each row of `left`, and the type is never `full`. */
export interface Join {
  readonly kind: 'join' | 'nestedLoop';
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  readonly conditions: readonly Expr[];
}

/** Builds a hash table of `right` and probes it with each row of `left`. */
export interface HashJoin {
  readonly kind: 'hashJoin';
  readonly type: JoinType | 'right';
  readonly left: Plan;
  readonly right: Plan;
  readonly keys: readonly { readonly left: Expr; readonly right: Expr }[];
  readonly conditions: readonly Expr[];
  /** The join runs many times in one statement and `right` is the same each time, so its table is built once. */
  readonly reused: boolean;
}

export interface AggregateCall {
  readonly column: Column;
  readonly name: string;
  readonly aggregate: ResolvedAggregate;
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  readonly filter?: Expr;
  readonly orderBy: readonly (Direction & { readonly expr: Expr })[];
}

/** A group that is a plain column of the input keeps that column's identity. DISTINCT is this with no calls. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: Plan;
  readonly groups: readonly Computed[];
  readonly calls: readonly AggregateCall[];
}

export interface FrameEdge {
  readonly kind: FrameBound['kind'];
  readonly offset?: Expr;
}

export interface WindowCall {
  readonly column: Column;
  readonly name: string;
  readonly function: ResolvedWindowFunction;
  readonly args: readonly Column[];
  readonly filter?: Column;
  readonly frame: Pick<WindowFrame, 'unit' | 'exclude'> & { readonly from: FrameEdge; readonly to: FrameEdge };
}

export interface Window {
  readonly kind: 'window';
  readonly input: Plan;
  readonly partition: readonly Column[];
  readonly order: readonly SortKey[];
  readonly calls: readonly WindowCall[];
}

export interface Limit {
  readonly kind: 'limit';
  readonly input: Plan;
  readonly count?: Expr;
  readonly offset?: Expr;
}

export interface Sort {
  readonly kind: 'sort';
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  /** The LIMIT above the sort, if there is one. Rows past it need not be kept, which makes this a top-N sort. */
  readonly top?: Pick<Limit, 'count' | 'offset'>;
}

/** Keeps the first row of each run of equal keys in sorted input. */
export interface Unique {
  readonly kind: 'unique';
  readonly input: Plan;
  readonly keys: readonly Column[];
}

/** Gives each row `times` times. */
export interface Repeat {
  readonly kind: 'repeat';
  readonly input: Plan;
  readonly times: Expr;
}

/** A plan with the expressions that make its result. */
export interface Branch {
  readonly plan: Plan;
  readonly outputs: readonly Expr[];
}

export interface Append {
  readonly kind: 'append';
  readonly columns: readonly Column[];
  readonly branches: readonly Branch[];
}

/**
 * A WITH query. One that has no name is the materialized inner side of a nested loop. Every reference shares this
 * object.
 */
export interface CommonTable extends Branch {
  readonly name?: string;
  readonly materialized?: boolean;
  references: number;
}

/** Reads rows that are computed once for the statement, however often they are read. */
export interface Stored {
  readonly kind: 'stored';
  readonly columns: readonly Column[];
  readonly table: CommonTable;
}

export interface Recursive {
  readonly kind: 'recursive';
  readonly columns: readonly Column[];
  readonly seed: Branch;
  readonly step: Branch;
  readonly distinct: boolean;
  /** Stands for the rows of the last round, so that whatever reads them counts as depending on the recursion. */
  readonly lastRound: Column;
}

export interface WorkTable {
  readonly kind: 'workTable';
  readonly columns: readonly Column[];
  readonly lastRound: Column;
}

export type Plan =
  | Scan
  | IndexScan
  | Values
  | FunctionScan
  | Filter
  | Project
  | Join
  | HashJoin
  | Aggregate
  | Window
  | Limit
  | Sort
  | Unique
  | Repeat
  | Append
  | Stored
  | Recursive
  | WorkTable;

/** One row of no columns: what a SELECT without FROM reads. */
export function singleRow(): Values {
  return { kind: 'values', columns: [], rows: [[]] };
}

export function filter(input: Plan, conditions: readonly Expr[]): Plan {
  return conditions.length === 0 ? input : { kind: 'filter', input, conditions };
}

export function project(input: Plan, computed: readonly Computed[]): Plan {
  return computed.length === 0 ? input : { kind: 'project', input, computed };
}

export function joined(type: JoinType, left: Plan, right: Plan, conditions: readonly Expr[] = []): Join {
  return { kind: 'join', type, left, right, conditions };
}

/** The plans directly below a node. */
export function inputsOf(plan: Plan): readonly Plan[] {
  if ('input' in plan) return [plan.input];
  if ('left' in plan) return [plan.left, plan.right];
  return branchesOf(plan).map((branch) => branch.plan);
}

function branchesOf(plan: Plan): readonly Branch[] {
  if (plan.kind === 'append') return plan.branches;
  if (plan.kind === 'recursive') return [plan.seed, plan.step];
  return plan.kind === 'stored' ? [plan.table] : [];
}

function present(exprs: readonly (Expr | undefined)[]): Expr[] {
  return exprs.filter((expr) => expr !== undefined);
}

export function aggregateInputs(call: AggregateCall): Expr[] {
  return present([...call.args, call.filter, ...call.orderBy.map(({ expr }) => expr)]);
}

/** The expressions that a node itself evaluates. */
export function expressionsOf(plan: Plan): readonly Expr[] {
  switch (plan.kind) {
    case 'values':
      return plan.rows.flat();
    case 'function':
      return plan.args;
    case 'indexScan':
    case 'filter':
    case 'join':
    case 'nestedLoop':
      return plan.conditions;
    case 'hashJoin':
      return [...plan.keys.flatMap((key) => [key.left, key.right]), ...plan.conditions];
    case 'project':
      return plan.computed.map(({ expr }) => expr);
    case 'aggregate':
      return [...plan.groups.map(({ expr }) => expr), ...plan.calls.flatMap(aggregateInputs)];
    case 'window':
      return present(plan.calls.flatMap(({ frame }) => [frame.from.offset, frame.to.offset]));
    case 'limit':
      return present([plan.count, plan.offset]);
    case 'sort':
      return present([plan.top?.count, plan.top?.offset]);
    case 'repeat':
      return [plan.times];
    default:
      return branchesOf(plan).flatMap((branch) => branch.outputs);
  }
}
