import type { Expr } from '../../planner/plan/expression.js';
import { isTextType } from '../../types/type-names.js';
import { ownText } from '../runtime/text/own-text.js';
import { boxed, type Code, type Operand } from './code.js';

/** Wraps the `invocation` of a call or cast that gives text, so that the result's memory can be told from its length. */
export function owningText(code: Code, { type, args }: Expr, operands: readonly Operand[], invocation: string): string {
  if (!isTextType(type)) return invocation;
  const source = args.findIndex((arg) => isTextType(arg.type));
  return `${code.constant(ownText, 'ownText')}(${invocation}, ${source < 0 ? 'null' : boxed(operands[source])})`;
}
