/** Table functions and system tables as the planner sees them. They are defined in `commands`. */
import type { Table } from '../storage/table/table.js';
import type { Field, SqlType } from '../types/sql-type.js';
import type { Row, Value } from '../types/value.js';
import type { Context } from './context.js';

/** Rows that come from somewhere other than a table's pages. */
export interface RowSource {
  readonly fields: readonly Field[];
  /** Set when a row is one value, which the function's alias then stands for, whatever the field is called. */
  readonly isScalar?: boolean;
  readonly estimatedRows: number;
  /** The types that the arguments are cast to before `open` gets them. */
  readonly argumentTypes: readonly SqlType[];
  /** Set when `fields` depends on something outside the catalog, so that no plan over it may be reused. */
  readonly transient?: boolean;
  /** A field that is not `needed` may be left NULL. */
  open(context: Context, args: readonly Value[], needed?: readonly boolean[]): Iterable<Row[]>;
  /** A fast path: adds all the rows to a table whose columns have the types of `fields`, and returns how many. */
  loadInto?(context: Context, table: Table): number;
}

export interface SourceArgument {
  /** The argument's name in lower case, if it is written as `name => value`. */
  readonly name?: string;
  readonly type: SqlType;
  /** Set when the argument is a constant or a parameter. */
  readonly value?: Value;
  readonly start: number;
}

/** A function in FROM, or a system table, which is one that takes no arguments and needs no parentheses. */
export interface TableFunction {
  /** The name is in lower case, with its schema if it has one: `information_schema.tables`. */
  readonly name: string;
  readonly signature: string;
  readonly description: string;
  readonly isTable?: boolean;
  /** Set when the call gives the fields, as in `AS t (a INT)` or in `f(NULL::t, ...)`. `bind` then gets them. */
  readonly columnsFrom?: 'alias' | 'firstArgument';
  bind(context: Context, args: readonly SourceArgument[], definitions?: readonly Field[]): RowSource;
}
