/**
 * JSON and JSONB. A value of either is its output text, and a tuple holds that as UTF-8. JSON keeps the text that it was
 * given. JSONB has the one form that `json/parse-json.ts` describes.
 */
import { Decimal } from '../decimal.js';
import { sqlError } from '../error.js';
import { jsonToJavaScript } from '../json/javascript-json.js';
import { kindOf } from '../json/json-text.js';
import { checkJson, parseJsonb } from '../json/parse-json.js';
import { NUMERIC, type SqlType } from '../sql-type.js';
import { compareText } from '../text.js';
import { type CastRule, castsIn, defineType, named, type TypeDefinition } from '../type-definition.js';
import type { Value } from '../value.js';
import { appendJsonb, jsonbComparator, jsonbHashKey } from './jsonb-order.js';
import { castBetweenNumbers } from './number-casts.js';

/** SQL cannot compare JSON. The engine can, by its text, as when it groups by a column that a primary key determines. */
const json: TypeDefinition<string> = {
  spellings: ['json'],
  names: named('json'),
  modifiers: null,
  category: 'json',
  isPreferred: false,
  cast: castsIn({
    'json to jsonb': { context: 'assignment', convert: parseJsonb },
    'jsonb to json': { context: 'assignment' },
  }),
  parse: checkJson,
  formatter: () => String,
  isBareLiteral: () => false,
  toJavaScript: () => jsonToJavaScript,
  comparator: () => compareText,
  hashKey: () => undefined,
  sortableBytes: () => (key, value) => key.appendText(value),
  storage: () => ({ as: 'text' }),
  formatVersion: 2,
};

export const jsonType = defineType({ ...json, lacksEquality: true });

function expectKind(text: string, kind: 'number' | 'boolean', to: SqlType): string {
  const found = kindOf(text);
  if (found === kind) return text;
  const label = found === 'number' ? 'numeric' : found;
  throw sqlError('invalidParameterValue', `cannot cast jsonb ${label} to type ${to.name}`);
}

function castFromJsonb(to: SqlType): CastRule | undefined {
  if (to.name === 'boolean')
    return { context: 'explicit', convert: (text: string) => expectKind(text, 'boolean', to) === 'true' };
  const fromNumeric = castBetweenNumbers(NUMERIC, to);
  if (!fromNumeric) return undefined;
  const narrow = (to.name === 'numeric' ? (value: Decimal) => value : fromNumeric.convert) as (value: Decimal) => Value;
  return { context: 'explicit', convert: (text: string) => narrow(Decimal.parse(expectKind(text, 'number', to))) };
}

export const jsonbType = defineType<string>({
  ...json,
  spellings: ['jsonb'],
  names: named('jsonb'),
  category: 'jsonb',
  cast: (from, to) => (from.name === 'jsonb' ? castFromJsonb(to) : undefined),
  parse: parseJsonb,
  comparator: jsonbComparator,
  hashKey: () => jsonbHashKey,
  sortableBytes: () => appendJsonb,
});

/** A whole row on its way into a JSON function, as in `json_agg(t)`. Its value is the row as a JSON object. */
export const recordType = defineType<string>({
  ...json,
  spellings: [],
  names: named('record', 'record', 'JSON'),
  category: 'record',
  cast: () => undefined,
});
