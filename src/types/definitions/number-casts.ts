/** The casts among the six number types. A cast to a wider type is implicit, and one to a narrower is an assignment. */
import { Decimal } from '../decimal.js';
import { sqlError } from '../error.js';
import {
  floatToDecimal,
  type FloatTypeName,
  isJavaScriptNumber,
  parseFloatingPoint,
  roundHalfEven,
  toReal,
} from '../float.js';
import { checkInteger, INTEGER_RANGES, integerFromWhole, integerOutOfRange, type IntegerTypeName } from '../integer.js';
import type { SqlType, TypeName } from '../sql-type.js';
import type { CastRule } from '../type-definition.js';
import type { Integer } from '../value.js';

type Conversion = CastRule['convert'];

const NARROWEST_FIRST: readonly TypeName[] = ['smallint', 'int', 'bigint', 'numeric', 'real', 'float'];

export function castBetweenNumbers(from: SqlType, to: SqlType): CastRule | undefined {
  const fromWidth = NARROWEST_FIRST.indexOf(from.name);
  const toWidth = NARROWEST_FIRST.indexOf(to.name);
  if (fromWidth < 0 || toWidth < 0) return undefined;
  const context = fromWidth < toWidth ? 'implicit' : 'assignment';
  if (!(to.name in INTEGER_RANGES))
    return {
      context,
      convert: to.name === 'numeric' ? toNumeric(from, to) : toFloatType(from, to.name as FloatTypeName),
    };
  return fromWidth < toWidth ? { context } : { context, convert: toIntegerType(from, to.name as IntegerTypeName) };
}

function toNumeric(from: SqlType, to: SqlType): Conversion {
  if (from.name in INTEGER_RANGES) return (value: Integer) => new Decimal(value, 0);
  return (value: number) => {
    if (to.precision !== undefined && Math.abs(value) === Infinity)
      throw sqlError('numericValueOutOfRange', 'numeric field overflow');
    return isJavaScriptNumber(from) ? Decimal.parse(String(value)) : floatToDecimal(value, from.name as FloatTypeName);
  };
}

function toIntegerType(from: SqlType, name: IntegerTypeName): Conversion {
  if (from.name in INTEGER_RANGES) return (value: Integer) => checkInteger(value, name);
  if (from.name === 'numeric') return (value: Decimal) => checkInteger(value.round(0).unscaled, name);
  return (value: number) => {
    if (!Number.isFinite(value)) throw integerOutOfRange(name);
    return checkInteger(integerFromWhole(roundHalfEven(value)), name);
  };
}

function toFloatType(from: SqlType, to: FloatTypeName): Conversion {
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
