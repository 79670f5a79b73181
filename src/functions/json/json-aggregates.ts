/** The aggregates that gather a group into a JSON array or object. Unlike most others, they keep NULLs. */
import { noteAllocation } from '../../types/heap-guard.js';
import { BYTES_PER_PART, checkLimits, enclose, type Member, quoteJson } from '../../types/json/json-text.js';
import { MAX_VALUE_BYTES } from '../../types/limits.js';
import type { SqlType } from '../../types/sql-type.js';
import { checkValueSize } from '../../types/text.js';
import type { Value } from '../../types/value.js';
import type { Accumulator } from '../accumulator.js';
import { type AggregateOverload, define } from '../definition.js';
import { arrayOf, objectOf } from './build.js';
import { JSON_TYPES, type JsonTypeName } from './path.js';
import { jsonWriterFor, keyWriterFor } from './to-json.js';

/** Keeps one part for each row, and joins them at the end. */
class Gather<Part extends string | Member> implements Accumulator {
  private readonly parts: Part[] = [];
  private length = 0;

  constructor(
    private readonly partOf: (first: Value, second: Value) => Part,
    private readonly join: (parts: readonly Part[]) => string,
  ) {}

  add(first: Value, second: Value): void {
    this.keep(this.partOf(first, second));
  }

  private keep(part: Part): void {
    const length = typeof part === 'string' ? part.length : part[0].length + part[1].length;
    if ((this.length += length) > MAX_VALUE_BYTES) checkValueSize(this.length);
    noteAllocation(BYTES_PER_PART + length);
    this.parts.push(part);
  }

  merge(later: this): void {
    for (const part of later.parts) this.keep(part);
  }

  result(): Value {
    return this.parts.length === 0 ? null : this.join(this.parts);
  }

  heldLength(): number {
    return this.length + this.parts.length * BYTES_PER_PART;
  }
}

/** PostgreSQL's `json_agg` starts a line for each row or array after the first. */
function joinOnLines(parts: readonly string[]): string {
  return arrayOf(
    'json',
    parts.map((part, i) => (i === 0 || part === 'null' ? part : `\n ${part}`)),
  );
}

function joinWithSpaces(members: readonly Member[]): string {
  const written = members.map(([key, value]) => ` ${quoteJson(key)} : ${value}`);
  written[written.length - 1] += ' ';
  return checkLimits(enclose('{}', written, ','));
}

function gatherArray(target: JsonTypeName, [type]: readonly SqlType[]): Accumulator {
  const usesLines = target === 'json' && (type.name === 'record' || type.element !== undefined);
  return new Gather(jsonWriterFor(type, target), usesLines ? joinOnLines : (parts) => arrayOf(target, parts));
}

function gatherObject(target: JsonTypeName, [keyType, valueType]: readonly SqlType[]): Accumulator {
  const [keyOf, valueOf] = [keyWriterFor(keyType, target), jsonWriterFor(valueType, target)];
  return new Gather<Member>(
    (key, value) => [keyOf(key), valueOf(value)],
    target === 'json' ? joinWithSpaces : (members) => objectOf(target, members),
  );
}

function gathering(signature: string, create: AggregateOverload['create']): AggregateOverload {
  return { signature, create, takesNulls: true, keepsInput: true };
}

export const jsonAggregates = () =>
  JSON_TYPES.flatMap((type) => [
    define(
      `${type}_agg`,
      'The values, NULLs included, as an array. A value may be a whole row.',
      `${type}_agg(x ORDER BY x)`,
      gathering(`any -> ${type}`, (types) => gatherArray(type, types)),
    ),
    define(
      `${type}_object_agg`,
      'The keys and values as an object.',
      `${type}_object_agg(x, label ORDER BY x)`,
      gathering(`any, any -> ${type}`, (types) => gatherObject(type, types)),
    ),
  ]);
