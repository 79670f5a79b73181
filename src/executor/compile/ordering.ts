/** Code that compares two values of one type, neither of them NULL. */
import type { Comparison } from '../../planner/plan/expression.js';
import { comparatorFor } from '../../types/compare.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Code } from './code.js';

export const OPERATORS: Record<Comparison, string> = {
  '=': '===',
  '<>': '!==',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
};

/** Whether values are strings that are equal when their bytes are. CHAR is not such a type: its padding does not count. */
export function isPlainText(type: SqlType): boolean {
  return definitionOf(type).comparesAs === 'text';
}

function isFloat(type: SqlType): boolean {
  return definitionOf(type).comparesAs === 'float';
}

/** Whether the type's values are JavaScript primitives other than strings. */
export function isUnboxed(type: SqlType): boolean {
  const { comparesAs } = definitionOf(type);
  return comparesAs === 'int32' || comparesAs === 'integer' || comparesAs === 'float' || comparesAs === 'boolean';
}

/** In SQL, NaN equals itself and is greater than every number. `x !== x` says that x is NaN. */
function compareFloats(operator: Comparison, left: string, right: string): string {
  switch (operator) {
    case '=':
      return `(${left} === ${right} || (${left} !== ${left} && ${right} !== ${right}))`;
    case '<>':
      return `!${compareFloats('=', left, right)}`;
    case '<=':
      return `(${left} <= ${right} || ${right} !== ${right})`;
    case '>=':
      return compareFloats('<=', right, left);
    case '<':
      return `!${compareFloats('<=', right, left)}`;
    case '>':
      return `!${compareFloats('<=', left, right)}`;
  }
}

export function comparison(code: Code, type: SqlType, operator: Comparison, left: string, right: string): string {
  if (isFloat(type)) return compareFloats(operator, left, right);
  const isEquality = operator === '=' || operator === '<>';
  if (isUnboxed(type) || (isEquality && isPlainText(type))) return `(${left} ${OPERATORS[operator]} ${right})`;
  return `(${code.constant(comparatorFor(type), 'compare')}(${left}, ${right}) ${OPERATORS[operator]} 0)`;
}
