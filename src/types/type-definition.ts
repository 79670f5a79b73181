/**
 * All that the engine knows about a SQL type. Only the fast paths are optional, so the compiler lists what a new type
 * lacks. `V` is what holds the type's values in memory. No member is ever handed a NULL.
 *
 * A member that takes the `SqlType` may depend on its modifiers. Those that return a function are asked once for a
 * column, and the function is then called for each value.
 */
import { sqlError } from './error.js';
import type { SortKeyBuffer } from './sort-key.js';
import type { SqlType, TypeName } from './sql-type.js';
import type { Value } from './value.js';

export interface TypeDefinition<V = Value> {
  /** What SQL may call the type, in lower case. */
  readonly spellings: readonly string[];
  readonly names: (type: SqlType) => TypeNames;
  /** Null for a type that takes no numbers in parentheses. */
  readonly modifiers: Modifiers<V> | null;
  /** Types of one category can stand in for one another. A type that is like no other gives its own name. */
  readonly category: 'number' | 'string' | 'datetime' | TypeName;
  /** Whether a call that could take several types of the category leans to this one. */
  readonly isPreferred: boolean;
  /** The casts into or out of the type. Those to and from text need no rule: they use `formatter` and `parse`. */
  readonly cast: (from: SqlType, to: SqlType) => CastRule | undefined;

  /** Reads text by PostgreSQL's input rules, and applies the type's modifiers as an assignment does. */
  readonly parse: (text: string, type: SqlType) => V;
  /** Writes text that `parse` reads back unchanged. */
  readonly formatter: (type: SqlType) => (value: V) => string;
  /** Whether SQL reads this output text as the value without quotes around it. */
  readonly isBareLiteral: (text: string) => boolean;
  /** Makes what the library hands to a program. Undefined when values go out as they are. */
  readonly toJavaScript: (type: SqlType) => ((value: V) => unknown) | undefined;

  /** Set when SQL may not compare, group or sort the values. The engine still can, by the three members below. */
  readonly lacksEquality?: boolean;
  /** Orders two values: the result is negative, zero or positive. */
  readonly comparator: (type: SqlType) => (left: V, right: V) => number;
  /** Makes keys that a Map finds equal exactly when the values are. Undefined when each value is its own key. */
  readonly hashKey: (type: SqlType) => ((value: V) => HashKey) | undefined;
  /** Appends bytes that sort as the values do, and are never a prefix of another value's. Indexes store them. */
  readonly sortableBytes: (type: SqlType) => (key: SortKeyBuffer, value: V) => void;

  readonly storage: (type: SqlType) => Storage<V>;
  /** The lowest version of the file format that can hold a column of the type. */
  readonly formatVersion: number;

  /**
   * A fast path: values are JavaScript primitives that are equal and ordered as this kind is, so generated code
   * compares and hashes them inline, and an index copies their keys from the page. `integer` is an `Integer`.
   */
  readonly comparesAs?: 'boolean' | 'int32' | 'integer' | 'float' | 'text' | 'paddedText';
  /**
   * A fast path: the output is ASCII, never empty, and free of `,`, `;`, `|`, quotes and control characters, so CSV
   * never has to quote it. It takes at most 96 characters for a type of fixed width, and otherwise about three
   * for each stored byte.
   */
  readonly hasPlainOutput?: boolean;
}

export interface TypeNames {
  /** In PostgreSQL's messages and `information_schema`, without modifiers: `character varying`. */
  readonly label: string;
  /** In PostgreSQL's catalog, which is also the name of a result column that is a cast to the type: `varchar`. */
  readonly internal: string;
  /** In a column's definition, in a form that PostgreSQL reads too: `VARCHAR(20)`. The catalog file stores this. */
  readonly sql: string;
}

export interface Modifiers<V> {
  readonly maxCount: number;
  /** The type that a spelling and its numbers, perhaps none, stand for. Undefined if the spelling allows no numbers. */
  readonly resolve: (numbers: readonly number[], spelling: string) => SqlType | undefined;
  /** Makes a value fit the type's length or precision. Undefined when every value does. */
  readonly fit: (type: SqlType, context: CastContext) => ((value: V) => V) | undefined;
}

/** An implicit cast happens anywhere, an assignment cast on the way into a column, and an explicit one for CAST. */
export type CastContext = 'implicit' | 'assignment' | 'explicit';

export interface CastRule {
  /** The least deliberate context that allows the cast. */
  readonly context: CastContext;
  /** Takes a value of the source type, and ignores the target's modifiers. Unset when values need no change. */
  readonly convert?: (value: never) => Value;
}

export type HashKey = string | number | bigint | boolean;

export type NumberStorage = 'u8' | 'i16' | 'i32' | 'i64' | 'f32' | 'f64';

/** How a value lies in a tuple: as a little-endian number, as UTF-8, or as the type's own codec writes it. */
export interface Storage<V = Value> {
  readonly as: NumberStorage | 'text' | Codec<V>;
  /** Set when values are Decimals, which an `i64` holds as integers at this scale. */
  readonly scale?: number;
  /** Where sizes vary, the most bytes that a value can take. The fixed layout refuses a column that has no limit. */
  readonly maxSize?: number;
  /** The form of the type that has such a limit, for the hint of that refusal. */
  readonly boundedForm?: string;
}

/** `view` is over the same memory as `bytes`. A value that `read` returns must share none of it. */
export interface Codec<V = Value> {
  /** The bytes that every value takes, or how to find those that one takes. */
  readonly size: number | ((value: V) => number);
  readonly read: (bytes: Buffer, start: number, length: number, view: DataView) => V;
  readonly write: (bytes: Buffer, start: number, value: V, view: DataView) => void;
}

/** Checks a definition against `V`, and then forgets `V`: the engine only gives it values that it made itself. */
export function defineType<V extends Value>(definition: TypeDefinition<V>): TypeDefinition {
  return definition as unknown as TypeDefinition;
}

/** The `names` of a type whose SQL is a word, and then its modifiers if it has any. */
export function named(label: string, internal = label, word = internal.toUpperCase()): TypeDefinition['names'] {
  return ({ length, precision, scale }) => {
    const modifiers = [length, precision, scale].filter((modifier) => modifier !== undefined);
    return { label, internal, sql: modifiers.length === 0 ? word : `${word}(${modifiers.join(',')})` };
  };
}

/** The `cast` of a type with a fixed list of casts. */
export function castsIn(rules: Partial<Record<`${TypeName} to ${TypeName}`, CastRule>>): TypeDefinition['cast'] {
  return (from, to) => rules[`${from.name} to ${to.name}`];
}

export function checkModifier(value: number, minimum: number, maximum: number, what: string): number {
  if (Number.isInteger(value) && value >= minimum && value <= maximum) return value;
  throw sqlError('invalidParameterValue', `${what} must be between ${minimum} and ${maximum}`);
}

/** The order of JavaScript's own `<`. */
export function compareNatively<V extends number | bigint | boolean | string>(left: V, right: V): number {
  return left < right ? -1 : left > right ? 1 : 0;
}
