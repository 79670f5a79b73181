/** REAL and DOUBLE PRECISION. A value is a number, which for REAL is one that 32 bits hold exactly. */
import { formatFloat, formatReal, parseFloatingPoint, shortestReal } from '../float.js';
import { castBetweenNumbers } from './number-casts.js';
import { FLOAT, REAL } from '../sql-type.js';
import { checkModifier, defineType, named, type TypeDefinition } from '../type-definition.js';

/** FLOAT(p) asks for a mantissa of at least p bits. */
const [REAL_BITS, FLOAT_BITS] = [24, 53];

/** NaN equals itself and follows every number. */
function compareFloats(left: number, right: number): number {
  if (left < right) return -1;
  if (left > right) return 1;
  return left === right ? 0 : Number(Number.isNaN(left)) - Number(Number.isNaN(right));
}

const double: TypeDefinition<number> = {
  spellings: ['double precision', 'double', 'float', 'float8'],
  names: () => ({ label: 'double precision', internal: 'float8', sql: 'DOUBLE PRECISION' }),
  modifiers: {
    maxCount: 1,
    resolve([bits], spelling) {
      if (bits === undefined) return FLOAT;
      if (spelling !== 'float') return undefined;
      return checkModifier(bits, 1, FLOAT_BITS, 'FLOAT precision') <= REAL_BITS ? REAL : FLOAT;
    },
    fit: () => undefined,
  },
  category: 'number',
  isPreferred: true,
  cast: castBetweenNumbers,
  parse: (text) => parseFloatingPoint(text, 'float'),
  formatter: () => formatFloat,
  // Unquoted, NaN and Infinity would be names, and -0 would be the integer 0.
  isBareLiteral: (text) => /\d$/.test(text) && text !== '-0',
  toJavaScript: () => undefined,
  comparator: () => compareFloats,
  hashKey: () => undefined,
  sortableBytes: () => (key, value) => key.appendFloat(value),
  storage: () => ({ as: 'f64' }),
  formatVersion: 1,
  comparesAs: 'float',
  hasPlainOutput: true,
};

export const floatType = defineType(double);

/** Its sortable bytes are a double's, so an index can be searched for a double without rounding it. */
export const realType = defineType<number>({
  ...double,
  spellings: ['real', 'float4'],
  names: named('real', 'float4', 'REAL'),
  modifiers: null,
  isPreferred: false,
  parse: (text) => parseFloatingPoint(text, 'real'),
  formatter: () => formatReal,
  toJavaScript: () => shortestReal,
  storage: () => ({ as: 'f32' }),
});
