/** Code that hashes keys and finds them in a hash table, for grouping and for joins alike. */
import { hashKeyFor } from '../../types/compare.js';
import type { SqlType, TypeName } from '../../types/sql-type.js';
import type { Expr } from '../plan/expression.js';
import { hashKey, hashNumber, mixHash } from '../runtime/hash-tables.js';
import { valueBytes } from '../runtime/spill.js';
import { hashText, hashUtf8, utf8EqualsText } from '../runtime/utf8.js';
import { boxed, type Code, NEVER, type Operand } from './code.js';
import { evaluate, evaluateBoxed } from './expression.js';
import { comparison, isPlainText, isUnboxed } from './ordering.js';
import { rawText } from './raw-text.js';

const THEIR_OWN_HASH: readonly TypeName[] = ['smallint', 'int', 'date'];
const NULL_HASH = 0x5bd1e995;
/** An array's slot, and room for the array to grow. */
const BYTES_PER_SLOT = 12;

/** An evaluated key. `hash` and `equals` are for when it is not NULL. */
export interface Key {
  readonly isNull: string;
  hash(): string;
  equals(stored: string): string;
  /** Writes what it takes to have the key as a value, which may be `null`. */
  value(): string;
}

export function keyOfOperand(code: Code, type: SqlType, operand: Operand): Key {
  const { value, isNull } = operand;
  const hash = () => {
    if (THEIR_OWN_HASH.includes(type.name)) return value;
    if (type.name === 'boolean') return `(${value} ? 1 : 0)`;
    if (isUnboxed(type)) return `${code.constant(hashNumber, 'hashNumber')}(${value})`;
    if (isPlainText(type)) return `${code.constant(hashText, 'hashText')}(${value})`;
    return `${code.constant(hashKey, 'hashKey')}(${code.constant(hashKeyFor(type), 'keyOf')}(${value}))`;
  };
  return { isNull, hash, equals: (stored) => comparison(code, type, '=', stored, value), value: () => boxed(operand) };
}

export function evaluateKey(code: Code, expr: Expr): Key {
  const raw = rawText(code, expr);
  if (!raw) return keyOfOperand(code, expr.type, evaluate(code, expr));
  const text = `${raw.bytes}, ${raw.start}, ${raw.length}`;
  return {
    isNull: raw.isNull,
    hash: () => `${code.constant(hashUtf8, 'hashUtf8')}(${text})`,
    equals: (stored) => `${code.constant(utf8EqualsText, 'utf8EqualsText')}(${text}, ${stored})`,
    value: () => evaluateBoxed(code, expr),
  };
}

export function hashOf(code: Code, keys: readonly Key[]): string {
  const mix = code.constant(mixHash, 'mixHash');
  const part = (key: Key) => (key.isNull === NEVER ? key.hash() : `${key.isNull} ? ${NULL_HASH} : ${key.hash()}`);
  return keys.reduce((hash, key) => code.declare('hash', `${mix}(${hash}, ${part(key)})`), '0');
}

/** Names the column arrays of `table`. */
export function declareColumns(code: Code, table: string, hint: string, count: number, first = 0): string[] {
  return Array.from({ length: count }, (_, i) => code.declare(hint, `${table}.columns[${first + i}]`));
}

/** Adds the values to the arrays, and returns the memory that they take. */
export function pushAll(
  code: Code,
  arrays: readonly string[],
  values: readonly string[],
  types: readonly SqlType[],
): string {
  const sizes = arrays.flatMap((array, i) => {
    const value = code.declare('value', values[i]);
    code.line(`${array}.push(${value});`);
    return isUnboxed(types[i]) ? [] : `${code.constant(valueBytes, 'valueBytes')}(${value})`;
  });
  return [arrays.length * BYTES_PER_SLOT, ...sizes].join(' + ');
}

/**
 * Finds the entry of a GroupTable with these keys, where NULL equals NULL, and returns the variable with its number.
 * `onMissing` writes what happens when there is none; it is handed the hash, and what adds the entry.
 */
export function findGroup(
  code: Code,
  table: string,
  arrays: readonly string[],
  keys: readonly Key[],
  types: readonly SqlType[],
  onMissing: (hash: string, add: (extraBytes?: number) => void) => void,
): string {
  const hash = hashOf(code, keys);
  const entry = code.declare('entry', `${table}.heads[${hash} & ${table}.mask]`, 'let');
  const same = keys.map((key, i) => {
    const stored = `${arrays[i]}[${entry}]`;
    const equal = `${stored} !== null && ${key.equals(stored)}`;
    return key.isNull === NEVER ? equal : `(${key.isNull} ? ${stored} === null : ${equal})`;
  });
  code.line(
    `while (${entry} >= 0 && !(${[`${table}.hashes[${entry}] === ${hash}`, ...same].join(' && ')})) ${entry} = ${table}.next[${entry}];`,
  );
  code.block(`if (${entry} < 0)`, () =>
    onMissing(hash, (extraBytes = 0) => {
      const bytes = pushAll(
        code,
        arrays,
        keys.map((key) => key.value()),
        types,
      );
      code.line(`${entry} = ${table}.add(${hash}, ${bytes} + ${extraBytes});`);
    }),
  );
  return entry;
}
