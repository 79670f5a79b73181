/** The general aggregates. Over no rows, `count` is 0 and the others are NULL. */
import { comparatorFor } from '../../types/compare.js';
import { Decimal } from '../../types/decimal.js';
import { checkInteger } from '../../types/integer.js';
import type { Interval } from '../../types/interval.js';
import { type Integer, toInteger, type Value } from '../../types/value.js';
import { type Accumulator, Count, DecimalSum, Extreme, Fold, IntegerSum } from '../accumulator.js';
import { type AggregateOverload, define } from '../definition.js';
import { checkOverflow, INTEGER_TYPES } from '../numbers/arithmetic.js';
import { TextBuilder } from '../text/text-builder.js';

const ORDERED_TYPES =
  'smallint int bigint numeric real float text char citext inet date time timestamp timestamptz interval bytea tid'.split(
    ' ',
  );

/** Up to this length, plain concatenation is quicker than a TextBuilder, and wastes little. */
const SHORT_TEXT = 256;

export function aggregate(signature: string, create: AggregateOverload['create']): AggregateOverload {
  return { signature, create };
}

/** Each value comes with the separator that goes before it, so the first one's is kept aside for `merge`. */
class StringAggregate implements Accumulator {
  private text: string | TextBuilder | null = null;
  private firstSeparator: string | null = null;

  add(value: string, separator: string | null): void {
    if (this.text === null) [this.text, this.firstSeparator] = [value, separator];
    else if (typeof this.text !== 'string') {
      if (separator) this.text.append(separator);
      this.text.append(value);
    } else if (this.text.length + (separator?.length ?? 0) + value.length <= SHORT_TEXT)
      this.text += (separator ?? '') + value;
    else {
      const builder = new TextBuilder();
      for (const piece of [this.text, separator ?? '', value]) builder.append(piece);
      this.text = builder;
    }
  }

  merge(later: this): void {
    if (later.text !== null) this.add(later.text.toString(), later.firstSeparator);
  }

  result(): Value {
    return this.text?.toString() ?? null;
  }

  heldLength(): number {
    return this.text?.length ?? 0;
  }
}

const asBigint = (sum: Decimal) => checkInteger(sum.unscaled, 'bigint');
const asNumeric = (sum: Decimal) => sum;
const exactMean = (sum: Decimal, count: number) => sum.divide(new Decimal(count, 0));
const floatMean = (sum: number, count: number) => sum / count;
const intervalMean = (sum: Interval, count: number) => sum.divide(count);
const addReals = (sum: number, value: number) => checkOverflow(Math.fround(sum + value), sum, value);
const addFloats = (sum: number, value: number) => checkOverflow(sum + value, sum, value);
const addIntervals = (sum: Interval, value: Interval) => sum.add(value);

function extreme(direction: 1 | -1): AggregateOverload[] {
  return [...ORDERED_TYPES, 'anyarray', 'anyenum'].map((name) =>
    aggregate(`${name} -> ${name}`, ([type]) => new Extreme(comparatorFor(type), direction)),
  );
}

function bitwise(operate: (left: bigint, right: bigint) => bigint): AggregateOverload[] {
  const combine = (left: Integer, right: Integer) => toInteger(operate(BigInt(left), BigInt(right)));
  return INTEGER_TYPES.map((type) => aggregate(`${type} -> ${type}`, () => new Fold(combine)));
}

export const generalAggregates = () => [
  define(
    'count',
    'The number of rows for `count(*)`, or of values that are not NULL.',
    'count(*)',
    aggregate(' -> bigint', () => new Count()),
    aggregate('any -> bigint', () => new Count()),
  ),
  define(
    'sum',
    'The sum. It is exact for integers and NUMERIC.',
    'sum(x)',
    aggregate('smallint -> bigint', () => new IntegerSum(asBigint)),
    aggregate('int -> bigint', () => new IntegerSum(asBigint)),
    aggregate('bigint -> numeric', () => new IntegerSum(asNumeric)),
    aggregate('numeric -> numeric', () => new DecimalSum(asNumeric)),
    aggregate('real -> real', () => new Fold(addReals)),
    aggregate('float -> float', () => new Fold(addFloats)),
    aggregate('interval -> interval', () => new Fold(addIntervals)),
  ),
  define(
    'avg',
    'The arithmetic mean.',
    'avg(x)',
    ...INTEGER_TYPES.map((type) => aggregate(`${type} -> numeric`, () => new IntegerSum(exactMean))),
    aggregate('numeric -> numeric', () => new DecimalSum(exactMean)),
    aggregate('float -> float', () => new Fold(addFloats, floatMean)),
    aggregate('interval -> interval', () => new Fold(addIntervals, intervalMean)),
  ),
  define('min', 'The least value.', 'min(x)', ...extreme(-1)),
  define('max', 'The greatest value.', 'max(label)', ...extreme(1)),
  define(
    'any_value',
    'Some value that is not NULL.',
    'any_value(label)',
    aggregate('any -> any', () => new Fold((first) => first)),
  ),
  define(
    'bool_and every',
    'Whether all values are true.',
    'bool_and(x > 1)',
    aggregate('boolean -> boolean', () => new Fold((all: boolean, value) => all && value)),
  ),
  define(
    'bool_or',
    'Whether any value is true.',
    'bool_or(x > 1)',
    aggregate('boolean -> boolean', () => new Fold((any: boolean, value) => any || value)),
  ),
  define('bit_and', 'The bitwise AND of the values.', 'bit_and(x)', ...bitwise((left, right) => left & right)),
  define('bit_or', 'The bitwise OR of the values.', 'bit_or(x)', ...bitwise((left, right) => left | right)),
  define('bit_xor', 'The bitwise exclusive OR of the values.', 'bit_xor(x)', ...bitwise((left, right) => left ^ right)),
  define('string_agg', 'Joins the values with a separator.', "string_agg(label, ', ' ORDER BY label DESC)", {
    ...aggregate('text, text -> text', () => new StringAggregate()),
    keepsInput: true,
  }),
];
