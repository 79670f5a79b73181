/** Code that hashes keys and finds them in a hash table, for grouping and for joins alike. */
import type { Expr } from '../../planner/plan/expression.js';
import { hashKeyFor } from '../../types/compare.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import { hashInteger, hashKey, hashNumber, mixHash } from '../runtime/hash-tables.js';
import { hashText, hashUtf8, utf8EqualsText } from '../runtime/text/utf8.js';
import { boxed, type Code, NEVER, type Operand } from './code.js';
import { evaluate, evaluateBoxed } from './expression.js';
import { comparison, isPlainText, isUnboxed } from './ordering.js';
import { rawText } from './raw-text.js';
import { pushAll } from './rows.js';

const NULL_HASH = 0x5bd1e995;

/** An evaluated key. `hash` and `equals` are for when it is not NULL. */
export interface Key {
  readonly isNull: string;
  hash(): string;
  equals(stored: string): string;
  /** Set when the key is a 32-bit integer, so that `hash` is the key itself. */
  readonly isInteger?: boolean;
  /** Writes what it takes to have the key as a value, which may be `null`. */
  value(): string;
}

export function keyOfOperand(code: Code, type: SqlType, operand: Operand): Key {
  const { value, isNull } = operand;
  const { comparesAs } = definitionOf(type);
  const hash = () => {
    if (comparesAs === 'int32') return value;
    if (comparesAs === 'boolean') return `(${value} ? 1 : 0)`;
    if (isUnboxed(type)) return `${code.constant(hashNumber, 'hashNumber')}(${value})`;
    if (isPlainText(type)) return `${code.constant(hashText, 'hashText')}(${value})`;
    const keyOf = hashKeyFor(type);
    return `${code.constant(hashKey, 'hashKey')}(${keyOf ? `${code.constant(keyOf, 'keyOf')}(${value})` : value})`;
  };
  return {
    isNull,
    hash,
    isInteger: comparesAs === 'int32',
    equals: (stored) => comparison(code, type, '=', stored, value),
    value: () => boxed(operand),
  };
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

/** Whether keys that are not NULL are equal as soon as their hashes are. */
export function hashIdentifies(keys: readonly Key[]): boolean {
  return keys.length === 1 && keys[0].isInteger === true;
}

export function hashOf(code: Code, keys: readonly Key[]): string {
  const part = (key: Key) => (key.isNull === NEVER ? key.hash() : `${key.isNull} ? ${NULL_HASH} : ${key.hash()}`);
  if (hashIdentifies(keys))
    return code.declare('hash', `${code.constant(hashInteger, 'hashInteger')}(${part(keys[0])})`);
  const mix = code.constant(mixHash, 'mixHash');
  return keys.reduce((hash, key) => code.declare('hash', `${mix}(${hash}, ${part(key)})`), '0');
}

/**
 * Finds the entry of a GroupTable or SeenRows with these keys, where NULL equals NULL, and returns the variable with its number.
 * `onMissing` writes what happens when there is none; it is handed the hash, and what adds the entry.
 */
export function findGroup(
  code: Code,
  table: string,
  arrays: readonly string[],
  keys: readonly Key[],
  types: readonly SqlType[],
  onMissing: (hash: string, add: (extraBytes?: number) => void) => void,
  storedKey = (column: number, entry: string) => `${arrays[column]}[${entry}]`,
): string {
  const hash = hashOf(code, keys);
  const entry = code.declare('entry', `${table}.heads[${hash} & ${table}.mask]`, 'let');
  const same = keys.map((key, i) => {
    const stored = storedKey(i, entry);
    // One integer has the same hash as NULL, so only that hash calls for a look at the key.
    if (hashIdentifies(keys))
      return `(${hash} !== ${hashInteger(NULL_HASH)} || ${key.isNull} === (${stored} === null))`;
    const equal = `${stored} !== null && ${key.equals(stored)}`;
    return key.isNull === NEVER ? equal : `(${key.isNull} ? ${stored} === null : ${equal})`;
  });
  code.line(
    `while (${entry} >= 0 && !(${[`${table}.links[2 * ${entry}] === ${hash}`, ...same].join(' && ')})) ${entry} = ${table}.links[2 * ${entry} + 1];`,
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
