/**
 * Random numbers. After `setseed`, a session draws them from a generator of its own, so that a script can repeat
 * itself.
 */
import type { Storage } from '../../storage/storage.js';
import { sqlError } from '../../types/error.js';
import { formatFloat } from '../../types/float.js';
import { type Integer, toInteger } from '../../types/value.js';
import type { FunctionContext } from '../context.js';
import { define, overload } from '../definition.js';

const VOLATILE = { usesContext: true, volatility: 'volatile' } as const;
/** Draws that the generator needs before nearby seeds stop looking alike. */
const WARM_UP = 16;

/** Each session has a Storage of its own, which therefore identifies it. */
const seeded = new WeakMap<Storage, () => number>();

/** Chris Doty-Humphrey's sfc32. Two of its 32-bit outputs make one double. */
function generatorFrom(seed: number): () => number {
  const bits = new DataView(Float64Array.of(seed).buffer);
  let [a, b, c, counter] = [0, bits.getInt32(0, true), bits.getInt32(4, true), 1];
  const next = () => {
    const output = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + output) | 0;
    return output;
  };
  for (let i = 0; i < WARM_UP; i++) next();
  return () => ((next() >>> 11) * 2 ** 32 + (next() >>> 0)) / 2 ** 53;
}

function setSeed(context: FunctionContext, seed: number): string {
  if (!(Math.abs(seed) <= 1)) {
    throw sqlError('invalidParameterValue', `setseed parameter ${formatFloat(seed)} is out of allowed range [-1,1]`);
  }
  seeded.set(context.storage, generatorFrom(seed));
  return '';
}

function randomFraction(context: FunctionContext): number {
  return seeded.get(context.storage)?.() ?? Math.random();
}

function randomInteger(context: FunctionContext, low: Integer, high: Integer): Integer {
  if (low > high) throw sqlError('invalidParameterValue', 'lower bound must be less than or equal to upper bound');
  // With 96 random bits, no value of a 64-bit range is noticeably likelier than another.
  const draw = () => BigInt(Math.floor(randomFraction(context) * 2 ** 48));
  return toInteger(BigInt(low) + (((draw() << 48n) | draw()) % (BigInt(high) - BigInt(low) + 1n)));
}

export const randomFunctions = () => [
  define(
    'random',
    'A random number from 0 up to 1, or a random integer between two bounds, both included. Not for secrets.',
    'random(1, 6) BETWEEN 1 AND 6',
    overload(' -> float', randomFraction, VOLATILE),
    overload('int, int -> int', randomInteger, VOLATILE),
    overload('bigint, bigint -> bigint', randomInteger, VOLATILE),
  ),
  define(
    'setseed',
    "Makes the session's random numbers repeatable, from a seed between -1 and 1.",
    'setseed(0.42)',
    overload('float -> text', setSeed, VOLATILE),
  ),
];
