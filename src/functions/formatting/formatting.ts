/** Conversions between values and text by a template. */
import { Decimal } from '../../types/decimal.js';
import { sqlError } from '../../types/error.js';
import { floatToDecimal, formatFloat, RELIABLE_DIGITS } from '../../types/float.js';
import { instantOf } from '../../types/instant.js';
import type { Interval } from '../../types/interval.js';
import { sessionZone } from '../../types/session-zone.js';
import { timestampOf } from '../../types/timestamp.js';
import type { Integer, Value } from '../../types/value.js';
import { READS_ZONE } from '../datetime/datetime-arithmetic.js';
import { define, overload, prepared, type ScalarOverload } from '../definition.js';
import { compileDatetimeReader } from './datetime-from-text.js';
import { compileDatetimeFormat, compileInstantFormat } from './datetime-to-text.js';
import { NumberTemplate } from './number-to-text.js';

const MAX_TEMPLATE_LENGTH = 10_000;
const SIZE_UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'];
/** A size moves on to the next unit when it would show as this or more. */
const SIZE_LIMIT = 10 * 1024;

function byTemplate<Input>(
  signature: string,
  prepare: (template: string) => (value: Input) => Value,
  options?: typeof READS_ZONE,
): ScalarOverload {
  const checked = (template: string) => {
    if (template.length <= MAX_TEMPLATE_LENGTH) return prepare(template);
    throw sqlError('programLimitExceeded', `a template may have at most ${MAX_TEMPLATE_LENGTH} characters`);
  };
  return prepared(signature, 1, checked, { mayBeNull: true, ...options });
}

function numberFormat<Input>(type: string, format: (template: NumberTemplate, value: Input) => string): ScalarOverload {
  return byTemplate<Input>(`${type}, text -> text`, (text) => {
    const template = new NumberTemplate(text);
    return (value) => format(template, value);
  });
}

function roundToEven(value: Decimal, scale: number): Decimal {
  const [cut, rounded] = [value.truncate(scale), value.round(scale)];
  const isHalf = value.add(value).compare(cut.add(rounded)) === 0;
  return isHalf && BigInt(cut.unscaled) % 2n === 0n ? cut : rounded;
}

function floatFormat(type: 'real' | 'float'): ScalarOverload {
  return numberFormat(type, (template, value: number) => {
    if (!Number.isFinite(value)) return formatFloat(value);
    const wholeDigits = Math.abs(value).toFixed(0).length;
    // The binary value decides the rounding: 2.675 is a little less than that, and shows as 2.67.
    const exact = Math.abs(value) < 1e21 ? Decimal.parse(value.toFixed(100)) : floatToDecimal(value, type);
    const reliableDecimals = Math.max(RELIABLE_DIGITS[type] - wholeDigits, 0);
    return template.format(exact, (shifted, decimals) => roundToEven(shifted, Math.min(decimals, reliableDecimals)));
  });
}

/**
 * Takes the digits, point and sign, and passes over currency and grouping marks. The template sets the decimals kept.
 */
function numberReader(template: string): (text: string) => Value {
  const decimals = template.replace(/^[^.dD]*/, '').replace(/[^09]/g, '').length;
  if (/RN|EEEE|V/i.test(template.replace(/"[^"]*"/g, ''))) {
    throw sqlError('featureNotSupported', 'to_number does not support RN, EEEE or V');
  }
  return (text) => {
    if (template === '') return null;
    const digits = text.replace(/[^\d.]/g, '');
    const value = Decimal.parse(digits === '' ? text : digits);
    const kept = value.truncate(Math.min(value.scale, decimals));
    return /[-<]/.test(text) ? kept.negate() : kept;
  };
}

function readInstant(days: number, time: number, hasOffset: boolean): Integer {
  const timestamp = timestampOf(days, time);
  return hasOffset ? timestamp : instantOf(timestamp, sessionZone());
}

function prettySize(bytes: Decimal): string {
  let unit = 0;
  const inUnit = () => (unit === 0 ? bytes : bytes.divide(new Decimal(1024 ** unit, 0), 0));
  while (unit < SIZE_UNITS.length - 1 && inUnit().abs().toNumber() >= SIZE_LIMIT) unit++;
  return `${inUnit()} ${SIZE_UNITS[unit]}`;
}

export const formattingFunctions = () => [
  define(
    'to_char',
    'A timestamp or interval by a template of `YYYY`, `YY`, `MM`, `Month`, `Mon`, `DD`, `DDD`, `Day`, `Dy`, `D`, `Q`, `WW`, ' +
      '`IYYY`, `IW`, `HH24`, `HH12`, `AM`, `MI`, `SS`, `MS`, `US` and the like. `FM` before a field drops its padding, ' +
      '`th` after it makes an ordinal, and double quotes keep text as it is.',
    "to_char(timestamp '2024-02-01 15:04', 'FMDay, FMDDth Mon YYYY HH12:MI am')",
    byTemplate<Integer>('timestamp, text -> text', compileDatetimeFormat),
    byTemplate<Integer>('timestamptz, text -> text', compileInstantFormat, READS_ZONE),
    byTemplate<Interval>('interval, text -> text', compileDatetimeFormat),
  ),
  define(
    'to_char',
    'A number by a template: `9` is a digit, `0` a digit or a zero, `.` the point and `,` a group mark. `S`, `MI`, `PL`, `SG` ' +
      'and `PR` place the sign. `FM` drops padding. Also `TH`, `V`, `RN` and `EEEE`.',
    "to_char(-1234.5, 'FM$9,999.00')",
    numberFormat('numeric', (template, value: Decimal) => template.format(value)),
    ...['int', 'bigint'].map((type) =>
      numberFormat(type, (template, value: Integer) => template.format(new Decimal(value, 0))),
    ),
    floatFormat('real'),
    floatFormat('float'),
  ),
  define(
    'to_date',
    'Reads a date by a template of `to_char`.',
    "to_date('05 Dec 2000', 'DD Mon YYYY')",
    byTemplate<string>('text, text -> date', (template) => compileDatetimeReader(template, (days) => days)),
  ),
  define(
    'to_timestamp',
    'Reads an instant by a template of `to_char`. Without an offset, read by `OF` or `TZH`, it is in the zone of the session.',
    "to_timestamp('31/12/2023 11:59 pm', 'DD/MM/YYYY HH12:MI am')",
    byTemplate<string>(
      'text, text -> timestamptz',
      (template) => compileDatetimeReader(template, readInstant),
      READS_ZONE,
    ),
  ),
  define(
    'to_number',
    'Reads a number, passing over currency and group marks, with no more decimals than the template has.',
    "to_number('12,454.8-', '99G999D9S')",
    byTemplate('text, text -> numeric', numberReader),
  ),
  define(
    'pg_size_pretty',
    'A count of bytes in a unit that suits it.',
    'pg_size_pretty(123456789::bigint)',
    overload('numeric -> text', prettySize),
  ),
];
