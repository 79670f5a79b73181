/**
 * The shape of an entry in the function table. Each function or operator is described once, with its overloads, and
 * the binder, the code generator, completion and the reference page all read that one description.
 *
 * An overload's signature is text such as `text, int -> text`. `any` accepts every type, and `any...` one or more.
 * `anynonarray` accepts every type but an array. `anyelement` and `anyarray` are polymorphic: within one call they
 * stand for one type, which is the one that the arguments have in common, and for an array of it.
 */
import type { SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import type { Accumulator } from './accumulator.js';
import type { WindowPartition } from './window-functions.js';

/** Each implementation declares the kinds of value that its signature promises. */
type Implementation = (...args: never[]) => Value;

export interface Overload {
  readonly signature: string;
}

export interface ScalarBehaviour {
  readonly run: Implementation;
  /** Set when `run` wants to see NULL arguments. Otherwise any NULL makes the result NULL. */
  readonly takesNulls?: boolean;
  /** Set when `run` may return NULL although no argument is. */
  readonly mayBeNull?: boolean;
  /** The result's type, when the signature does not say all of it. */
  readonly returns?: SqlType;
  readonly volatility?: 'stable' | 'volatile';
  /** `run` gets the FunctionContext before its arguments. */
  readonly usesContext?: boolean;
  /** The statement needs the writer's lock. */
  readonly writes?: boolean;
  /** A JavaScript expression over variable names. It may call `run` for the slow or failing case. */
  readonly inline?: (args: string[], run: string) => string;
  /** A `run` prepared for the arguments that are constant. The others are undefined. */
  readonly specialize?: (constants: readonly (Value | undefined)[]) => Implementation | undefined;
}

export interface ScalarOverload extends Overload {
  readonly bind: (types: readonly SqlType[]) => ScalarBehaviour;
}

export interface AggregateOverload extends Overload {
  readonly create: (types: readonly SqlType[]) => Accumulator;
  /** Set when the accumulator also wants the rows whose first argument is NULL. */
  readonly takesNulls?: boolean;
  /** Set when the accumulator grows with every row, so that its memory has to be counted. */
  readonly keepsInput?: boolean;
}

export interface WindowOverload extends Overload {
  /** The function's value for one row of a partition. */
  readonly valueAt: (partition: WindowPartition, row: number) => Value;
}

export interface Definition<Kind extends Overload> {
  /** The name, then its aliases. */
  readonly names: readonly string[];
  readonly description: string;
  /** An expression that uses the function. The reference page shows it with its result. */
  readonly example: string;
  readonly overloads: readonly Kind[];
}

export function define<Kind extends Overload>(
  names: string,
  description: string,
  example: string,
  ...overloads: Kind[]
): Definition<Kind> {
  return { names: names.split(' '), description, example, overloads };
}

export function overload(
  signature: string,
  run: Implementation,
  options?: Omit<ScalarBehaviour, 'run'>,
): ScalarOverload {
  return { signature, bind: () => ({ run, ...options }) };
}

/** An overload with `any` arguments, whose implementation depends on their types. */
export function polymorphic(
  signature: string,
  implement: (types: readonly SqlType[]) => Implementation,
  options?: Omit<ScalarBehaviour, 'run'>,
): ScalarOverload {
  return { signature, bind: (types) => ({ run: implement(types), ...options }) };
}

/**
 * An overload with a text argument that has to be compiled first: a pattern, a format or the name of a field.
 * `prepare` returns the implementation for one such text. A constant is prepared once, and otherwise the last is kept.
 */
export function prepared(
  signature: string,
  position: number,
  prepare: (text: string) => Implementation,
  options?: Omit<ScalarBehaviour, 'run'>,
): ScalarOverload {
  let last: { text: string; run: Implementation } | undefined;
  const run: Implementation = (...args) => {
    const text: string = args[position];
    if (last?.text !== text) last = { text, run: prepare(text) };
    return last.run(...args);
  };
  const specialize = (constants: readonly (Value | undefined)[]) => {
    const text = constants[position];
    return typeof text === 'string' ? prepare(text) : undefined;
  };
  return overload(signature, run, { specialize, ...options });
}
