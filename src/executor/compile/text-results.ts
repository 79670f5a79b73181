import type { Expr } from '../../planner/plan/expression.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import { ownText } from '../runtime/text/own-text.js';
import { boxed, type Code, type Operand } from './code.js';

/** Whether values are strings of any length, as those of the text and JSON types are. */
function holdsText(type: SqlType): boolean {
  return definitionOf(type).storage(type).as === 'text';
}

/** Wraps the `invocation` of a call or cast that gives text, so that the result's memory can be told from its length. */
export function owningText(code: Code, { type, args }: Expr, operands: readonly Operand[], invocation: string): string {
  if (!holdsText(type)) return invocation;
  const source = args.findIndex((arg) => holdsText(arg.type));
  return `${code.constant(ownText, 'ownText')}(${invocation}, ${source < 0 ? 'null' : boxed(operands[source])})`;
}
