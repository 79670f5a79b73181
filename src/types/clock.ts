/**
 * The moment that `'now'`, `'today'`, `'yesterday'` and `'tomorrow'` stand for in date input. Within a statement it is
 * the start of the transaction. Reading a value takes nothing but its text, so the clock is set around the reading.
 */
import { clockTimestamp } from './timestamp.js';

export interface Clock {
  /** Microseconds since 1970, in UTC. */
  now(): number;
}

let current: Clock = { now: clockTimestamp };

export function inputInstant(): number {
  return current.now();
}

/** Calls `action(argument)`, with `clock` as the one that date input reads. */
export function withClock<Argument, Result>(
  clock: Clock,
  action: (argument: Argument) => Result,
  argument: Argument,
): Result {
  const outer = current;
  current = clock;
  try {
    return action(argument);
  } finally {
    current = outer;
  }
}
