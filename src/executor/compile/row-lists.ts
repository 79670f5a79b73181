/**
 * A fast path for `(a, b) IN ((1, 2), (3, 4), ...)`, which is bound as an OR of ANDs of equalities. When many of an
 * OR's arms equate the same columns with pseudoconstants, one lookup in a `RowSet` stands for them all.
 */
import { expressionKey } from '../../planner/plan/expression-key.js';
import {
  type ConstantExpr,
  type Expr,
  pseudoconstantValue,
  isPseudoconstant,
  type ParameterExpr,
  TRUE,
} from '../../planner/plan/expression.js';
import { canCast } from '../../types/cast.js';
import type { Value } from '../../types/value.js';
import { RowSet } from '../runtime/sets/row-set.js';
import { type Code, type Operand, unboxed } from './code.js';
import { evaluate, evaluateBoxed } from './expression.js';

/** Up to this many rows, comparing with each beats a set. */
const SHORT_LIST = 16;

type Given = ConstantExpr | ParameterExpr;

interface RowList {
  readonly probe: readonly Expr[];
  readonly rows: (readonly Given[])[];
  readonly arms: Expr[];
}

/** A lookup evaluates every field, where AND might have stopped early. So a field must be no more than a widening. */
function isPlain(expr: Expr): boolean {
  if (expr.kind === 'cast') return canCast(expr.args[0].type, expr.type, 'implicit') && isPlain(expr.args[0]);
  return expr.kind === 'column' || isPseudoconstant(expr);
}

function asEquality(test: Expr): readonly [Expr, Given] | undefined {
  // A comparison with a literal NULL has been folded to NULL.
  if (test.kind === 'constant') return [TRUE, test];
  if (test.kind !== 'compare' || test.operator !== '=') return undefined;
  const [field, value] = test.args;
  return isPlain(field) && isPseudoconstant(value) ? [field, value] : undefined;
}

function splitArms(arms: readonly Expr[]): { lists: RowList[]; others: Expr[] } {
  const byProbe = new Map<string, RowList>();
  for (const arm of arms) {
    const pairs = arm.kind === 'and' ? arm.args.map(asEquality) : [undefined];
    if (!pairs.every((pair) => pair !== undefined)) continue;
    const probe = pairs.map(([field]) => field);
    const key = probe.map(expressionKey).join();
    const list = byProbe.get(key) ?? { probe, rows: [], arms: [] };
    byProbe.set(key, list);
    list.rows.push(pairs.map(([, value]) => value));
    list.arms.push(arm);
  }
  const lists = [...byProbe.values()].filter(({ rows }) => rows.length > SHORT_LIST);
  const listed = new Set(lists.flatMap((list) => list.arms));
  return { lists, others: arms.filter((arm) => !listed.has(arm)) };
}

function lookUp(code: Code, list: RowList): Operand {
  const { probe, rows } = list;
  const build = (parameters: readonly Value[]) => {
    const set = new RowSet(probe.map(({ type }) => type));
    for (const row of rows) set.add(row.map((value) => pseudoconstantValue(value, parameters)));
    return set;
  };
  const isConstant = rows.every((row) => row.every(({ kind }) => kind === 'constant'));
  const set = isConstant ? code.constant(build([]), 'set') : code.derive(list, build);
  const fields = probe.map((field) => evaluateBoxed(code, field));
  return unboxed(code.declare('result', `${set}.test([${fields.join(', ')}])`));
}

/** What writes each operand of an OR, with one lookup for each long list of rows among them. */
export function alternativesOf(code: Code, arms: readonly Expr[]): (() => Operand)[] {
  const { lists, others } =
    arms.length > SHORT_LIST ? code.onceFor(arms, () => splitArms(arms)) : { lists: [], others: arms };
  return [...lists.map((list) => () => lookUp(code, list)), ...others.map((arm) => () => evaluate(code, arm))];
}
