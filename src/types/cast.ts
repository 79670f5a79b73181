/**
 * Which types convert to which, and how. The rules are PostgreSQL's: an implicit cast happens anywhere, an assignment
 * cast when a value is stored in a column, and an explicit one only for CAST and `::`.
 */
import { Decimal } from './decimal.js';
import { sqlError } from './error.js';
import {
  type FloatTypeName,
  floatToDecimal,
  isJavaScriptNumber,
  JAVASCRIPT_NUMBER,
  parseFloatingPoint,
  roundHalfEven,
  toReal,
} from './float.js';
import { formatterFor } from './format-value.js';
import { checkInteger, integerFromWhole, integerOutOfRange, type IntegerTypeName } from './integer.js';
import { Interval } from './interval.js';
import { parseValue } from './parse-value.js';
import { sameType, type SqlType, TEXT, type TypeName } from './sql-type.js';
import { fitText, trimPadding } from './text.js';
import { dateOf, roundTime, roundTimestamp, timeOf, timestampOf } from './timestamp.js';
import { isIntegerType, isNumericType, isTextType, typeLabel } from './type-names.js';
import type { Integer, Value } from './value.js';

export type CastContext = 'implicit' | 'assignment' | 'explicit';
export type Cast = (value: Value) => Value;

/** One step of a cast, typed for the values that it gets. */
type Step = (value: never) => Value;

const CONTEXTS: readonly CastContext[] = ['implicit', 'assignment', 'explicit'];

/** A number converts implicitly to any type later in this list. */
const NUMBER_WIDTHS: readonly TypeName[] = ['smallint', 'int', 'bigint', 'numeric', 'real', 'float'];

const OTHER_CASTS: Partial<Record<`${TypeName} ${TypeName}`, readonly [CastContext, Step]>> = {
  'int boolean': ['explicit', (value: number) => value !== 0],
  'boolean int': ['explicit', Number],
  'date timestamp': ['implicit', (days: number) => timestampOf(days, 0)],
  'timestamp date': ['assignment', dateOf],
  'timestamp time': ['assignment', timeOf],
  'time interval': ['implicit', (time: number) => new Interval(0, 0, time)],
  'interval time': ['assignment', (interval: Interval) => timeOf(interval.microseconds)],
};

function widens(from: SqlType, to: SqlType): boolean {
  return NUMBER_WIDTHS.indexOf(from.name) < NUMBER_WIDTHS.indexOf(to.name);
}

/** The least deliberate context in which the cast is allowed. */
function contextNeeded(from: SqlType, to: SqlType): CastContext | undefined {
  if (from.name === to.name || from.name === 'unknown') return 'implicit';
  if (isNumericType(from) && isNumericType(to)) return widens(from, to) ? 'implicit' : 'assignment';
  if (isTextType(to)) return isTextType(from) ? 'implicit' : 'assignment';
  if (isTextType(from)) return 'explicit';
  return OTHER_CASTS[`${from.name} ${to.name}`]?.[0];
}

export function canCast(from: SqlType, to: SqlType, context: CastContext): boolean {
  const needed = contextNeeded(from, to);
  return needed !== undefined && CONTEXTS.indexOf(needed) <= CONTEXTS.indexOf(context);
}

/** Converts values that are not NULL. Undefined when they need no change. */
export function castFor(from: SqlType, to: SqlType, context: CastContext): Cast | undefined {
  if (sameType(from, to)) return undefined;
  if (!canCast(from, to, context)) {
    throw sqlError('cannotCoerce', `cannot cast type ${typeLabel(from)} to ${typeLabel(to)}`);
  }
  const convert = conversion(from, to) as Cast | undefined;
  const fit = fitting(to, context) as Cast | undefined;
  return convert && fit ? (value) => fit(convert(value)) : (convert ?? fit);
}

/** Changes the kind of value, whatever the target's length or precision. */
function conversion(from: SqlType, to: SqlType): Step | undefined {
  if (from.name === to.name) return undefined;
  if (from.name === 'unknown' || isTextType(from)) {
    if (isTextType(to)) return from.name === 'char' ? trimPadding : undefined;
    const unbounded = { name: to.name };
    return (text: string) => parseValue(text, unbounded);
  }
  if (isTextType(to)) return formatterFor(from);
  if (!isNumericType(from) || !isNumericType(to)) return OTHER_CASTS[`${from.name} ${to.name}`]?.[1];
  if (isIntegerType(to)) return toIntegerType(from, to);
  if (to.name !== 'numeric') return toFloatType(from, to.name as FloatTypeName);
  if (isIntegerType(from)) return (value: Integer) => new Decimal(value, 0);
  return (value: number) => {
    if (to.precision !== undefined && Math.abs(value) === Infinity)
      throw sqlError('numericValueOutOfRange', 'numeric field overflow');
    return isJavaScriptNumber(from) ? Decimal.parse(String(value)) : floatToDecimal(value, from.name as FloatTypeName);
  };
}

function toIntegerType(from: SqlType, to: SqlType): Step | undefined {
  const name = to.name as IntegerTypeName;
  if (isIntegerType(from)) return widens(from, to) ? undefined : (value: Integer) => checkInteger(value, name);
  if (from.name === 'numeric') return (value: Decimal) => checkInteger(value.round(0).unscaled, name);
  return (value: number) => {
    if (!Number.isFinite(value)) throw integerOutOfRange(name);
    return checkInteger(integerFromWhole(roundHalfEven(value)), name);
  };
}

function toFloatType(from: SqlType, to: FloatTypeName): Step | undefined {
  if (from.name === 'numeric') {
    return (value: Decimal) => {
      const float = to === 'real' ? Math.fround(value.toNumber()) : value.toNumber();
      // Reading the text gives the same number, or the error for one that is out of range.
      return Number.isFinite(float) && (float !== 0 || value.unscaled === 0)
        ? float
        : parseFloatingPoint(`${value}`, to);
    };
  }
  if (to === 'real') return (value: Integer) => toReal(Number(value));
  return from.name === 'bigint' ? Number : undefined;
}

/** Applies the target's length or precision. */
function fitting(to: SqlType, context: CastContext): Step | undefined {
  const { length, precision, scale } = to;
  if (length !== undefined) return (text: string) => fitText(text, to, context === 'explicit');
  if (precision === undefined || isJavaScriptNumber(to)) return undefined;
  if (to.name === 'numeric') return (value: Decimal) => value.fit(precision, scale!);
  if (to.name === 'time') return (time: number) => roundTime(time, precision);
  return (timestamp: Integer) => roundTimestamp(timestamp, precision);
}

type TypeCategory = 'number' | 'string' | 'datetime' | TypeName;

/** Types of one category can stand in for one another. */
export function categoryOf(type: SqlType): TypeCategory {
  if (isNumericType(type)) return 'number';
  if (isTextType(type)) return 'string';
  return type.name === 'date' || type.name === 'time' || type.name === 'timestamp' ? 'datetime' : type.name;
}

/** The type that the branches of a UNION, CASE or VALUES share, if any. Literals alone make TEXT. */
export function commonType(types: readonly SqlType[]): SqlType | undefined {
  let common: SqlType | undefined;
  for (const type of types) {
    if (type.name === 'unknown' || type.name === common?.name) continue;
    if (common && categoryOf(common) !== categoryOf(type)) return undefined;
    if (common && canCast(type, common, 'implicit')) continue;
    if (common && !canCast(common, type, 'implicit')) return undefined;
    common = type;
  }
  if (!common) return TEXT;
  const fractional = types.filter(({ name }) => name === 'float' || name === 'real' || name === 'numeric');
  if (fractional.length > 0 && fractional.every(isJavaScriptNumber)) return JAVASCRIPT_NUMBER;
  return types.every((type) => sameType(type, common)) ? common : { name: common.name };
}
