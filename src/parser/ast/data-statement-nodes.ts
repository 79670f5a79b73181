/** The syntax trees of INSERT, UPDATE, DELETE, MERGE and COPY. */
import type { Expression, Name, ObjectName, Span, Subscript } from './expression-nodes.js';
import type { FromItem, Query, SelectItem, With } from './query-nodes.js';

interface Change extends Span {
  readonly with?: With;
  readonly table: ObjectName;
  readonly alias?: Name;
  readonly returning?: readonly SelectItem[];
}

/** The statements that go through the planner. */
export type Plannable = Query | Insert | Update | Delete | Merge;

/** A column that is written to, or with subscripts a part of it: `tags[1]`. */
export interface ColumnTarget extends Name {
  readonly subscripts?: readonly Subscript[];
}

export interface InsertedRows {
  readonly columns?: readonly ColumnTarget[];
  readonly overriding?: 'system' | 'user';
  /** Unset for DEFAULT VALUES. */
  readonly source?: Query;
}

export interface Insert extends Change, InsertedRows {
  readonly kind: 'insert';
  readonly onConflict?: OnConflict;
}

export interface OnConflict extends Span {
  /** The columns or expressions of the unique index, and a condition that implies its predicate. */
  readonly keys?: readonly Expression[];
  readonly predicate?: Expression;
  readonly constraint?: Name;
  /** Unset for DO NOTHING. */
  readonly update?: { readonly assignments: readonly Assignment[]; readonly where?: Expression };
}

/** `a = 1`, or `(a, b) = (1, 2)` with a row or a subquery as the value. */
export interface Assignment {
  readonly columns: readonly ColumnTarget[];
  readonly value: Expression;
}

export interface Update extends Change {
  readonly kind: 'update';
  readonly assignments: readonly Assignment[];
  readonly from: readonly FromItem[];
  readonly where?: Expression;
}

export interface Delete extends Change {
  readonly kind: 'delete';
  /** The tables after USING. */
  readonly from: readonly FromItem[];
  readonly where?: Expression;
}

export interface Merge extends Omit<Change, 'returning'> {
  readonly kind: 'merge';
  readonly source: FromItem;
  readonly on: Expression;
  readonly clauses: readonly MergeClause[];
}

/** `WHEN [NOT] MATCHED [AND condition] THEN action` */
export interface MergeClause extends Span {
  readonly matched: boolean;
  readonly condition?: Expression;
  readonly action:
    | { readonly kind: 'update'; readonly assignments: readonly Assignment[] }
    | ({ readonly kind: 'insert' } & InsertedRows)
    | { readonly kind: 'delete' | 'nothing' };
}

/**
 * An option of COPY or of CREATE TABLE's WITH, under its lower-case name. A word, number or string is its text, a
 * list of those is an array, and a bare option has no value. COPY's older spellings arrive as their newer ones.
 */
export interface Option extends Span {
  readonly name: string;
  readonly value?: string | readonly string[];
}

export interface CopyFrom extends Span {
  readonly kind: 'copyFrom';
  readonly table: ObjectName;
  readonly columns?: readonly Name[];
  /** Unset for STDIN. */
  readonly path?: Name;
  readonly options: readonly Option[];
}

export interface CopyTo extends Span {
  readonly kind: 'copyTo';
  readonly source: Query | { readonly kind: 'table'; readonly table: ObjectName; readonly columns?: readonly Name[] };
  /** Unset for STDOUT. */
  readonly path?: Name;
  readonly options: readonly Option[];
}
