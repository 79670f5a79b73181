/** The syntax trees of queries, and of what their FROM clauses list. */
import type { Plannable } from './data-statement-nodes.js';
import type { Expression, Name, ObjectName, Span, WindowSpecification } from './expression-nodes.js';

/** A body with its WITH, ORDER BY and LIMIT. `TABLE t` arrives as `SELECT * FROM t`, and FETCH FIRST as LIMIT. */
export interface Query extends Span {
  readonly kind: 'query';
  readonly with?: With;
  readonly body: QueryBody;
  readonly orderBy: readonly OrderItem[];
  readonly limit?: Expression;
  readonly offset?: Expression;
  /** FOR UPDATE or FOR SHARE: no one else may write until this transaction ends. */
  readonly locking?: 'wait' | 'nowait';
}

export type QueryBody = Select | Values | SetOperation | Query;

export interface With {
  readonly recursive: boolean;
  readonly tables: readonly CommonTable[];
}

export interface CommonTable {
  readonly name: Name;
  readonly columns?: readonly Name[];
  readonly materialized?: boolean;
  readonly query: Plannable;
}

export interface OrderItem {
  readonly expression: Expression;
  readonly descending: boolean;
  /** Unset unless NULLS FIRST or NULLS LAST was written. */
  readonly nullsFirst?: boolean;
}

export interface Select extends Span {
  readonly kind: 'select';
  readonly distinct: boolean;
  readonly distinctOn?: readonly Expression[];
  readonly items: readonly SelectItem[];
  /** Set only where INTO is misplaced: a statement that may have it arrives as CREATE TABLE AS. */
  readonly into?: { readonly name: ObjectName };
  readonly from: readonly FromItem[];
  readonly where?: Expression;
  readonly groupBy: readonly Expression[];
  readonly having?: Expression;
  readonly windows: readonly { readonly name: Name; readonly specification: WindowSpecification }[];
}

export type SelectItem = Star | { readonly kind: 'item'; readonly expression: Expression; readonly alias?: Name };

export interface Star extends Span {
  readonly kind: 'star';
  readonly table?: ObjectName;
}

export interface Values extends Span {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expression[])[];
}

/** A chain of these leans left and may be of any length, so walk `left` in a loop. */
export interface SetOperation extends Span {
  readonly kind: 'setOperation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly left: QueryBody;
  readonly right: QueryBody;
}

export type FromItem = TableReference | DerivedTable | FunctionTable | Join;

export interface Alias {
  readonly name: Name;
  readonly columns?: readonly Name[];
}

export interface TableReference extends Span {
  readonly kind: 'table';
  readonly name: ObjectName;
  readonly alias?: Alias;
}

export interface DerivedTable extends Span {
  readonly kind: 'derived';
  readonly query: Query;
  readonly lateral: boolean;
  readonly alias?: Alias;
}

/** `generate_series(1, 3)` or `read_csv('f', header => true)`. `FROM 'f.csv'` arrives as `read_csv('f.csv')`. */
export interface FunctionTable extends Span {
  readonly kind: 'function';
  readonly name: string;
  readonly args: readonly { readonly name?: Name; readonly value: Expression }[];
  readonly ordinality: boolean;
  readonly alias?: Alias;
}

export interface Join extends Span {
  readonly kind: 'join';
  readonly type: 'inner' | 'left' | 'right' | 'full' | 'cross';
  readonly left: FromItem;
  readonly right: FromItem;
  readonly natural: boolean;
  readonly on?: Expression;
  readonly using?: readonly Name[];
  /** `(a JOIN b ON ...) AS j` */
  readonly alias?: Alias;
}
