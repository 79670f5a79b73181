/** A subquery that stayed an expression is a function of its outer columns. One that has none runs at most once. */
import {
  columnsOf,
  outerColumnsOf,
  outerColumnsOfSubquery,
  outputsOf,
  usesAny,
  usesOnly,
} from '../../planner/plan/dependencies.js';
import {
  type Column,
  compare,
  type CompareExpr,
  conjuncts,
  type Expr,
  type SubqueryExpr,
  TRUE,
} from '../../planner/plan/expression.js';
import type { Plan } from '../../planner/plan/plan.js';
import { planSubquery, stored } from '../../planner/rewrite/planner.js';
import { sqlError } from '../../types/error.js';
import { QuantifiedSet } from '../runtime/sets/quantified-set.js';
import { RowSet } from '../runtime/sets/row-set.js';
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

/** Writes the filling of a set from the subquery's rows, and returns what writes a test of `probe` against it. */
function defineAsSet(code: Code, plan: Plan, newSet: string, probe: readonly Expr[], member: readonly Expr[]) {
  const value = (exprs: readonly Expr[]) => {
    const fields = exprs.map((expr) => evaluateBoxed(code, expr));
    return fields.length === 1 ? fields[0] : `[${fields.join(', ')}]`;
  };
  const fill = defineSubquery(code, [], () => {
    const set = code.declare('set', newSet);
    produce(code, planSubquery(plan), columnsOf(member), () => code.line(`${set}.add(${value(member)});`));
    code.line(`return ${set};`);
  });
  return () => `(${fill()}).test(${value(probe)})`;
}

/** An ANY that compares a value, or equates a row, with the same rows each time needs only one pass over them. */
function defineByLookup(code: Code, { plan, body }: SubqueryExpr): (() => string) | undefined {
  const own = outputsOf(plan);
  // A field that is compared with a literal NULL has been folded to NULL.
  const tests = conjuncts(body).map((test) => (test.kind === 'constant' ? compare('=', test, TRUE) : test));
  const isLookup = (test: Expr): test is CompareExpr =>
    test.kind === 'compare' && !usesAny(test.args[0], own) && usesOnly(test.args[1], own);
  if (tests.length === 0 || !tests.every(isLookup)) return undefined;
  const [probe, member] = [0, 1].map((side) => tests.map(({ args }) => args[side]));
  const types = probe.map(({ type }) => type);
  if (tests.length > 1 && tests.some(({ operator }) => operator !== '=')) return undefined;
  const newSet =
    tests.length === 1
      ? `new ${code.constant(QuantifiedSet, 'QuantifiedSet')}('${tests[0].operator}', ${code.constant(types[0], 'type')}, run.context)`
      : `new ${code.constant(RowSet, 'RowSet')}(${code.constant(types, 'types')}, run.context)`;
  return defineAsSet(code, plan, newSet, probe, member);
}

function define(code: Code, subquery: SubqueryExpr): () => string {
  const { kind, body, operands } = subquery;
  const isSameEachTime = outerColumnsOf(subquery.plan).size === 0;
  const byLookup = kind === 'any' && isSameEachTime && defineByLookup(code, subquery);
  if (byLookup) return byLookup;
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
