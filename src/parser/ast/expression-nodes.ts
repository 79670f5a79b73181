/** The syntax trees of names and expressions. */
import type { SqlType } from '../../types/sql-type.js';
import type { OrderItem, Query } from './query-nodes.js';

/** Offsets into the statement's text: `text.slice(start, end)` is the node, without parentheses around it. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A name as spelled, without its quotes. */
export interface Name extends Span {
  readonly text: string;
}

/** A table, view, index or sequence, perhaps with a schema: `public.album`. */
export interface ObjectName extends Name {
  readonly schema?: string;
}

export type Expression =
  | Literal
  | Parameter
  | ColumnReference
  | Unary
  | Binary
  | Logical
  | Not
  | IsTest
  | IsDistinct
  | Between
  | InList
  | Quantified
  | Exists
  | Subquery
  | Case
  | Cast
  | Call
  | ArrayConstructor
  | ArraySubquery
  | Subscripted
  | RowConstructor
  | DefaultValue;

/**
 * `text` is a number as written (a minus sign directly before it is folded in), a string's content with its escapes
 * resolved, or `true` or `false`. `DATE '...'`, `INTERVAL '1' DAY` and `X'00'` are casts of a string.
 */
export interface Literal extends Span {
  readonly kind: 'literal';
  readonly type: 'number' | 'string' | 'boolean' | 'null';
  readonly text: string;
}

/** `$1` and the first `?` both have index 0. */
export interface Parameter extends Span {
  readonly kind: 'parameter';
  readonly index: number;
}

export interface ColumnReference extends Span {
  readonly kind: 'column';
  readonly table?: ObjectName;
  readonly name: Name;
  /** Set for `t.*` inside an expression, where `name` is the table's. */
  readonly isWholeRow?: boolean;
}

export interface Unary extends Span {
  readonly kind: 'unary';
  readonly operator: string;
  readonly operand: Expression;
}

/**
 * Operators go by PostgreSQL's symbols: `<>` for `!=`, `~~` for LIKE, `!~~*` for NOT ILIKE. A chain such as
 * `a + b + c` leans left and may be of any length, so walk `left` in a loop.
 */
export interface Binary extends Span {
  readonly kind: 'binary';
  readonly operator: string;
  readonly operatorStart: number;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Logical extends Span {
  readonly kind: 'and' | 'or';
  readonly operands: readonly Expression[];
}

export interface Not extends Span {
  readonly kind: 'not';
  readonly operand: Expression;
}

export interface IsTest extends Span {
  readonly kind: 'is';
  readonly operand: Expression;
  readonly test: 'null' | 'true' | 'false' | 'unknown';
  readonly negated: boolean;
}

export interface IsDistinct extends Span {
  readonly kind: 'isDistinct';
  readonly left: Expression;
  readonly right: Expression;
  readonly negated: boolean;
}

export interface Between extends Span {
  readonly kind: 'between';
  readonly operand: Expression;
  readonly low: Expression;
  readonly high: Expression;
  readonly symmetric: boolean;
  readonly negated: boolean;
}

export interface InList extends Span {
  readonly kind: 'inList';
  readonly operand: Expression;
  readonly items: readonly Expression[];
  readonly negated: boolean;
}

/** `x > ALL (query)` or `x = ANY (array)`. `x IN (query)` is `= ANY`, and `x NOT IN (query)` is `<> ALL`. */
export interface Quantified extends Span {
  readonly kind: 'quantified';
  readonly operand: Expression;
  readonly operator: string;
  readonly quantifier: 'any' | 'all';
  readonly source: Query | Expression;
}

export interface Exists extends Span {
  readonly kind: 'exists';
  readonly query: Query;
}

export interface Subquery extends Span {
  readonly kind: 'subquery';
  readonly query: Query;
}

export interface Case extends Span {
  readonly kind: 'case';
  readonly operand?: Expression;
  readonly branches: readonly { readonly when: Expression; readonly then: Expression }[];
  readonly otherwise?: Expression;
}

export interface Cast extends Span {
  readonly kind: 'cast';
  readonly operand: Expression;
  readonly type: SqlType;
  /** Set where the cast of a whole `ARRAY[...]` was handed down to an item. An item that is an array has its elements cast. */
  readonly ofElements?: boolean;
}

/**
 * A function, aggregate or window function, by its lower-case name. Special syntax arrives as a plain call:
 * `extract('year', x)`, `substring(s, from, count)`, `position(haystack, needle)`, `btrim(s, characters)`,
 * `current_date()`, and `like_escape(pattern, escape)` on the right of a LIKE.
 */
export interface Call extends Span {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
  /** `count(*)` */
  readonly star?: boolean;
  /** Set when the last argument is written `VARIADIC array`. */
  readonly variadic?: boolean;
  /** The `key` of `(json_each(j)).key`. */
  readonly field?: Name;
  readonly distinct?: boolean;
  readonly orderBy?: readonly OrderItem[];
  readonly withinGroup?: readonly OrderItem[];
  readonly filter?: Expression;
  readonly over?: WindowSpecification;
}

/** `OVER w` has only `base`. */
export interface WindowSpecification extends Span {
  readonly base?: Name;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly OrderItem[];
  readonly frame?: WindowFrame;
}

export interface WindowFrame {
  readonly unit: 'rows' | 'range' | 'groups';
  readonly from: FrameBound;
  readonly to: FrameBound;
  readonly exclude?: 'currentRow' | 'group' | 'ties';
}

export interface FrameBound {
  readonly kind: 'unboundedPreceding' | 'preceding' | 'currentRow' | 'following' | 'unboundedFollowing';
  readonly offset?: Expression;
}

/** `ARRAY[a, b]`. In `ARRAY[[a], [b]]` the items are constructors too. */
export interface ArrayConstructor extends Span {
  readonly kind: 'array';
  readonly items: readonly Expression[];
}

/** `ARRAY(SELECT ...)` */
export interface ArraySubquery extends Span {
  readonly kind: 'arraySubquery';
  readonly query: Query;
}

/** `[upper]`, or the slice `[lower:upper]`, of which either bound may be left out. */
export interface Subscript {
  readonly isSlice: boolean;
  readonly lower?: Expression;
  readonly upper?: Expression;
}

/** `a[1][2:3]`. The subscripts apply together, one to each dimension. */
export interface Subscripted extends Span {
  readonly kind: 'subscripted';
  readonly operand: Expression;
  readonly subscripts: readonly Subscript[];
}

/** `(a, b)` or `ROW(a, b)`. */
export interface RowConstructor extends Span {
  readonly kind: 'row';
  readonly items: readonly Expression[];
}

/** The word DEFAULT, which has a meaning only in VALUES and SET. */
export interface DefaultValue extends Span {
  readonly kind: 'default';
}
