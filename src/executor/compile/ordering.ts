/** Code that compares two values of one type, neither of them NULL. */
import type { Comparison } from '../../planner/plan/expression.js';
import { comparatorFor } from '../../types/compare.js';
import type { SqlType, TypeName } from '../../types/sql-type.js';
import type { Code } from './code.js';

export const OPERATORS: Record<Comparison, string> = {
  '=': '===',
  '<>': '!==',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
};

const NATIVELY_ORDERED: readonly TypeName[] = [
  'smallint',
  'int',
  'bigint',
  'boolean',
  'date',
  'time',
  'timestamp',
  'tid',
];

/** Text whose equality is that of its bytes. CHAR is not: its padding does not count. */
export function isPlainText({ name }: SqlType): boolean {
  return name === 'text' || name === 'varchar';
}

export function isFloat({ name }: SqlType): boolean {
  return name === 'float' || name === 'real';
}

/** Whether the type's values are JavaScript primitives other than strings. */
export function isUnboxed(type: SqlType): boolean {
  return NATIVELY_ORDERED.includes(type.name) || isFloat(type);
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
