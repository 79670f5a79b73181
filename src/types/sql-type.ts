/** `tid` is the type of `ctid`. `unknown` is a quoted literal or NULL that its context has not typed yet. */
export type TypeName =
  | 'smallint'
  | 'int'
  | 'bigint'
  | 'real'
  | 'float'
  | 'numeric'
  | 'boolean'
  | 'text'
  | 'varchar'
  | 'char'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'interval'
  | 'bytea'
  | 'uuid'
  | 'tid'
  | 'unknown';

export interface SqlType {
  readonly name: TypeName;
  /** Characters, for VARCHAR(n) and CHAR(n). */
  readonly length?: number;
  /** Digits for NUMERIC(p, s); digits of the second's fraction for TIME(p) and TIMESTAMP(p). */
  readonly precision?: number;
  /** Set exactly when a NUMERIC has a precision. */
  readonly scale?: number;
  /**
   * Set on the TEXT result of a function that gives another type in PostgreSQL, and names that type. Such a result is
   * text as it was first released, but converts without a cast wherever the other type is wanted.
   */
  readonly standsFor?: TypeName;
}

/** A named column of a result. */
export interface Field {
  readonly name: string;
  readonly type: SqlType;
}

export const SMALLINT: SqlType = { name: 'smallint' };
export const INT: SqlType = { name: 'int' };
export const BIGINT: SqlType = { name: 'bigint' };
export const REAL: SqlType = { name: 'real' };
export const FLOAT: SqlType = { name: 'float' };
export const NUMERIC: SqlType = { name: 'numeric' };
export const BOOLEAN: SqlType = { name: 'boolean' };
export const TEXT: SqlType = { name: 'text' };
export const DATE: SqlType = { name: 'date' };
export const TIME: SqlType = { name: 'time' };
export const TIMESTAMP: SqlType = { name: 'timestamp' };
export const INTERVAL: SqlType = { name: 'interval' };
export const BYTEA: SqlType = { name: 'bytea' };
export const TID: SqlType = { name: 'tid' };
export const UNKNOWN: SqlType = { name: 'unknown' };

export function sameType(left: SqlType, right: SqlType): boolean {
  return (
    left.name === right.name &&
    left.length === right.length &&
    left.precision === right.precision &&
    left.scale === right.scale &&
    left.standsFor === right.standsFor
  );
}

/** The type with no limit on its length or precision. */
export function withoutModifiers({ name, standsFor }: SqlType): SqlType {
  return standsFor ? { name, standsFor } : { name };
}
