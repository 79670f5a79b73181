/** Fast paths that test a text column's bytes in the page, without decoding them. */
import {
  type Comparison,
  type ConstantExpr,
  type Expr,
  pseudoconstantValue,
  isPseudoconstant,
  MIRRORED,
  type ParameterExpr,
  withoutRelabels,
} from '../../planner/plan/expression.js';
import type { Value } from '../../types/value.js';
import { bytesAt, bytesContain, compareBytes } from '../runtime/text/utf8.js';
import { anyOf, type Code, NEVER, type Operand, type RawText } from './code.js';
import { nullOr } from './expression.js';
import { isPlainText, OPERATORS } from './ordering.js';

/** A LIKE pattern that is plain text, with or without a `%` at either end. */
const SIMPLE_PATTERN = /^(%?)([^%_\\]+)(%?)$/;

export function rawText(code: Code, expr: Expr): RawText | undefined {
  const bare = withoutRelabels(expr);
  return bare.kind === 'column' && isPlainText(expr.type) ? code.access(bare.column).raw?.() : undefined;
}

function encoded(code: Code, expr: ConstantExpr | ParameterExpr): Operand {
  const encode = (value: Value) => (value === null ? null : Buffer.from(value as string));
  if (expr.kind === 'constant')
    return { value: code.constant(encode(expr.value), 'utf8'), isNull: expr.value === null ? 'true' : NEVER };
  const name = code.derive({}, (parameters) => encode(pseudoconstantValue(expr, parameters)));
  return { value: name, isNull: `(${name} === null)` };
}

function rawComparison(code: Code, operator: Comparison, column: Expr, given: Expr): Operand | undefined {
  const raw = isPseudoconstant(given) ? rawText(code, column) : undefined;
  if (!raw || !isPseudoconstant(given)) return undefined;
  const { bytes, start, length } = raw;
  const other = encoded(code, given);
  const equal = () =>
    `(${length} === ${other.value}.length && ${code.constant(bytesAt, 'bytesAt')}(${bytes}, ${start}, ${other.value}))`;
  const order = () =>
    `${code.constant(compareBytes, 'compareBytes')}(${bytes}, ${start}, ${length}, ${other.value}) ${OPERATORS[operator]} 0`;
  return nullOr(
    code,
    'false',
    anyOf(raw.isNull, other.isNull),
    operator === '=' ? equal() : operator === '<>' ? `!${equal()}` : order(),
  );
}

function rawLike(code: Code, negated: boolean, column: Expr, pattern: Expr): Operand | undefined {
  const parts =
    pattern.kind === 'constant' && typeof pattern.value === 'string' ? SIMPLE_PATTERN.exec(pattern.value) : null;
  const raw = parts && rawText(code, column);
  if (!raw) return undefined;
  const { bytes, start, length } = raw;
  const [, openStart, text, openEnd] = parts;
  const part = code.constant(Buffer.from(text), 'utf8');
  const room = `${length} ${openStart || openEnd ? '>=' : '==='} ${part}.length`;
  const test =
    openStart && openEnd
      ? `${code.constant(bytesContain, 'bytesContain')}(${bytes}, ${start}, ${length}, ${part})`
      : `(${room} && ${code.constant(bytesAt, 'bytesAt')}(${bytes}, ${start}${openStart ? ` + ${length} - ${part}.length` : ''}, ${part}))`;
  return nullOr(code, 'false', raw.isNull, negated ? `!${test}` : test);
}

/** A comparison or LIKE between a text column and a constant or parameter, if `operator` and its operands are that. */
export function rawTextTest(code: Code, operator: string, left: Expr, right: Expr): Operand | undefined {
  if (operator === '~~' || operator === '!~~') return rawLike(code, operator === '!~~', left, right);
  if (!Object.hasOwn(OPERATORS, operator)) return undefined;
  const comparison = operator as Comparison;
  return rawComparison(code, comparison, left, right) ?? rawComparison(code, MIRRORED[comparison], right, left);
}
