/** A subquery that stayed an expression is a function of its outer columns. One that has none runs at most once. */
import { sqlError } from '../../types/error.js';
import {
  columnsOf,
  outerColumnsOf,
  outerColumnsOfSubquery,
  outputsOf,
  usesAny,
  usesOnly,
} from '../plan/dependencies.js';
import type { Column, CompareExpr, SubqueryExpr } from '../plan/expression.js';
import { planSubquery, stored } from '../plan/planner.js';
import { QuantifiedSet } from '../runtime/quantified-set.js';
import { type Code, NEVER, type Operand, unboxed, unlessNull } from './code.js';
import { evaluate, evaluateBoxed } from './expression.js';
import { produce } from './pipeline.js';

function tooManyRows(): Error {
  return sqlError('cardinalityViolation', 'more than one row returned by a subquery used as an expression');
}

/** What writes a call of the function, or a read of its kept result. */
function defineSubquery(code: Code, outer: readonly Column[], body: () => void): () => string {
  const call = code.define('function', 'subquery', outer, [], body);
  if (outer.length > 0) return call;
  const slot = code.cacheSlot();
  return () => `${slot} !== undefined ? ${slot} : (${slot} = ${call()})`;
}

function defineAsSet(code: Code, subquery: SubqueryExpr, test: CompareExpr): () => string {
  const [left, right] = test.args;
  const fill = defineSubquery(code, [], () => {
    const set = code.declare(
      'set',
      `new ${code.constant(QuantifiedSet, 'QuantifiedSet')}('${test.operator}', ${code.constant(left.type, 'type')})`,
    );
    produce(code, planSubquery(subquery.plan), columnsOf([right]), () =>
      code.line(`${set}.add(${evaluateBoxed(code, right)});`),
    );
    code.line(`return ${set};`);
  });
  return () => `(${fill()}).test(${evaluateBoxed(code, left)})`;
}

function define(code: Code, subquery: SubqueryExpr): () => string {
  const { kind, body, operands } = subquery;
  const own = outputsOf(subquery.plan);
  const isSameEachTime = outerColumnsOf(subquery.plan).size === 0;
  if (
    kind === 'any' &&
    isSameEachTime &&
    body.kind === 'compare' &&
    !usesAny(body.args[0], own) &&
    usesOnly(body.args[1], own)
  ) {
    return defineAsSet(code, subquery, body);
  }
  const planned = planSubquery(subquery.plan);
  const plan = kind === 'any' && isSameEachTime ? stored(planned) : planned;
  const eachRow = (consume: () => void) => produce(code, plan, columnsOf([body]), consume);
  return defineSubquery(code, [...outerColumnsOfSubquery(subquery), ...operands], () => {
    const result = code.declare('result', kind === 'scalar' ? 'undefined' : 'false', 'let');
    eachRow(() => {
      if (kind === 'exists') return code.line('return true;');
      if (kind === 'scalar') {
        code.line(`if (${result} !== undefined) throw ${code.constant(tooManyRows, 'tooManyRows')}();`);
        return code.line(`${result} = ${evaluateBoxed(code, body)};`);
      }
      const { value, isNull } = evaluate(code, body);
      code.line(`if (${unlessNull(isNull, value)}) return true;`);
      if (isNull !== NEVER) code.line(`if (${isNull}) ${result} = null;`);
    });
    code.line(`return ${result} ?? null;`);
  });
}

export function evaluateSubquery(code: Code, subquery: SubqueryExpr): Operand {
  const call = code.onceFor(subquery, () => define(code, subquery));
  subquery.operands.forEach((operand, i) => code.bindOperand(operand, evaluate(code, subquery.args[i])));
  const result = code.declare('result', call());
  return subquery.kind === 'exists' ? { value: result, isNull: NEVER } : unboxed(result);
}
