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
  | 'citext'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'timestamptz'
  | 'interval'
  | 'inet'
  | 'cidr'
  | 'bytea'
  | 'uuid'
  | 'json'
  | 'jsonb'
  | 'record'
  | 'tid'
  | 'oid'
  | 'enum'
  | 'array'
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
   * text as it was first released, but converts without a cast wherever the other type is wanted. The same goes
   * for a TIMESTAMP that stands for TIMESTAMPTZ: see `functions/datetime/unzoned-results.ts`.
   */
  readonly standsFor?: TypeName;
  /** Set exactly for an array: the type of its elements, with their modifiers. That is never an array itself. */
  readonly element?: SqlType;
  /**
   * Set on the UNKNOWN type of a parameter that is a JavaScript array or object (see `structured-parameter.ts`), and
   * gives the type that it takes where its place calls for none.
   */
  readonly suggests?: SqlType;
  /** Set for an enum, once its name has been looked up. */
  readonly enumeration?: Enumeration;
  /**
   * Set only in a syntax tree, for a type that is not built in: its name, and where that stands. It passes for an enum
   * until `resolveUserType` finds the enum or domain in the catalog.
   */
  readonly written?: { readonly text: string; readonly start: number; readonly end: number };
}

/** The labels of an enum, in order. `definitions/enum-type.ts` says what their ranks are for. */
export interface Enumeration {
  readonly name: string;
  readonly labels: readonly string[];
  readonly ranks: readonly number[];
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
export const JSONB: SqlType = { name: 'jsonb' };
export const TID: SqlType = { name: 'tid' };
export const UNKNOWN: SqlType = { name: 'unknown' };

export function sameType(left: SqlType, right: SqlType): boolean {
  return (
    left.name === right.name &&
    left.length === right.length &&
    left.precision === right.precision &&
    left.scale === right.scale &&
    left.standsFor === right.standsFor &&
    left.enumeration?.name === right.enumeration?.name &&
    (!left.element || sameType(left.element, right.element!))
  );
}

/** Whether two types differ in their modifiers at most. */
export function sameBaseType(left: SqlType, right: SqlType): boolean {
  if (left.enumeration?.name !== right.enumeration?.name) return false;
  return left.name === right.name && (!left.element || sameBaseType(left.element, right.element!));
}

/** The type with no limit on its length or precision. */
export function withoutModifiers({ name, standsFor, element, enumeration }: SqlType): SqlType {
  if (enumeration) return { name, enumeration };
  if (element) return arrayOf(withoutModifiers(element));
  return standsFor ? { name, standsFor } : { name };
}

/** The type without its modifiers, and standing for no other. */
export function baseType({ name, element, enumeration }: SqlType): SqlType {
  if (enumeration) return { name, enumeration };
  return element ? arrayOf(baseType(element)) : { name };
}

/** An array of arrays has the type of those arrays, and only more dimensions. */
export function arrayOf(element: SqlType): SqlType {
  return element.element ? element : { name: 'array', element };
}

/** The type that a value has where nothing calls for another. For a quoted literal that is TEXT. */
export function settledType(type: SqlType): SqlType {
  return type.name === 'unknown' ? (type.suggests ?? TEXT) : type;
}
