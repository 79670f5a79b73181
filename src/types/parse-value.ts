/** Text to a value of any type, by PostgreSQL's input rules. What does not read or does not fit is an error. */
import { parseBytea } from './bytea.js';
import { Decimal } from './decimal.js';
import { sqlError } from './error.js';
import { parseFloatingPoint } from './float.js';
import { invalidInput, shown, trimSpace } from './input-text.js';
import { fitsInteger, INTEGER_RANGES, type IntegerTypeName } from './integer.js';
import { MAX_PAGES } from './limits.js';
import { parseDate, parseTime, parseTimestamp } from './parse-datetime.js';
import { parseInterval } from './parse-interval.js';
import { parseIsoDate, parseIsoTimestamp } from './parse-iso.js';
import type { SqlType } from './sql-type.js';
import { fitText } from './text.js';
import { roundTime, roundTimestamp } from './timestamp.js';
import { type Integer, SLOTS_PER_TID_PAGE, toInteger, type Value } from './value.js';

const SHORT_INTEGER = /^-?\d{1,15}$/;
const ANY_INTEGER = /^([+-]?)(\d[\d_]*|0x[\da-f_]+|0o[0-7_]+|0b[01_]+)$/i;
/** More digits than this overflow 64 bits in any base. */
const MAX_INTEGER_DIGITS = 80;

/** Applies the type's length or precision as an assignment does. */
export function parseValue(text: string, type: SqlType): Value {
  switch (type.name) {
    case 'text':
    case 'unknown':
      return text;
    case 'varchar':
    case 'char':
      return fitText(text, type, false);
    case 'smallint':
    case 'int':
    case 'bigint':
      return parseInteger(text, type.name);
    case 'real':
    case 'float':
      return parseFloatingPoint(text, type.name);
    case 'numeric':
      return type.precision === undefined ? Decimal.parse(text) : Decimal.parse(text).fit(type.precision, type.scale!);
    case 'boolean':
      return parseBoolean(text);
    case 'date':
      return parseIsoDate(text) ?? parseDate(text);
    case 'time':
      return roundTime(parseTime(text), type.precision);
    case 'timestamp':
      return roundTimestamp(parseIsoTimestamp(text) ?? parseTimestamp(text), type.precision);
    case 'interval':
      return parseInterval(text);
    case 'bytea':
      return parseBytea(text);
    case 'tid':
      return parseTid(text);
  }
}

function parseInteger(text: string, type: IntegerTypeName): Integer {
  const value = SHORT_INTEGER.test(text) ? Number(text) + 0 : parseAnyInteger(text, type);
  if (value !== undefined && fitsInteger(value, type)) return value;
  throw sqlError(
    'numericValueOutOfRange',
    `value ${shown(text)} is out of range for type ${INTEGER_RANGES[type].label}`,
  );
}

/** Undefined when the number is too long to be worth reading. */
function parseAnyInteger(text: string, type: IntegerTypeName): Integer | undefined {
  const match = ANY_INTEGER.exec(trimSpace(text));
  if (!match || /__|_$/.test(match[2])) throw invalidInput(INTEGER_RANGES[type].label, text);
  const digits = match[2].replaceAll('_', '').replace(/^0+(?=\d)/, '');
  if (digits.length > MAX_INTEGER_DIGITS) return undefined;
  return toInteger(match[1] === '-' ? -BigInt(digits) : BigInt(digits));
}

function parseBoolean(text: string): boolean {
  const word = trimSpace(text).toLowerCase();
  if (word !== '') {
    if ('true'.startsWith(word) || 'yes'.startsWith(word) || word === 'on' || word === '1') return true;
    if ('false'.startsWith(word) || 'no'.startsWith(word) || word === 'off' || word === 'of' || word === '0')
      return false;
  }
  throw invalidInput('boolean', text);
}

function parseTid(text: string): number {
  const [, page, slot] = (/^\(\s*(\d+),\s*(\d+)\)$/.exec(trimSpace(text)) ?? []).map(Number);
  if (!(page <= MAX_PAGES && slot < SLOTS_PER_TID_PAGE)) throw invalidInput('tid', text);
  return page * SLOTS_PER_TID_PAGE + slot;
}
