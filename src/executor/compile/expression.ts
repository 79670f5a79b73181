/** Writes the code that evaluates an expression. This is the only evaluator: checks and defaults go through it too. */
import {
  type CallExpr,
  type CastExpr,
  type Comparison,
  type Expr,
  pseudoconstantValue,
  isSpread,
  listedValues,
  withoutRelabels,
} from '../../planner/plan/expression.js';
import { categoryOf } from '../../types/cast.js';
import { withClock } from '../../types/clock.js';
import { unlessRefused } from '../../types/error.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import { isTextType } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import { QuantifiedSet } from '../runtime/sets/quantified-set.js';
import { anyOf, boxed, type Code, NEVER, type Operand, unboxed, unlessNull } from './code.js';
import { comparison, isUnboxed } from './ordering.js';
import { rawTextTest } from './raw-text.js';
import { alternativesOf } from './row-lists.js';
import { scaledArithmetic, scaledComparison } from './scaled-numeric.js';
import { evaluateSubquery } from './subquery.js';
import { owningText } from './text-results.js';

/** Up to this many items, comparing with each beats a set. */
const SHORT_LIST = 4;

/** What stands in for a NULL's value. A number keeps V8 from boxing the numbers around it. */
function placeholder(type: SqlType): string {
  return definitionOf(type).comparesAs === 'boolean' ? 'false' : isUnboxed(type) ? '0' : 'null';
}

/** The result of `expression`, which is evaluated only if `isNull` does not hold. */
export function nullOr(code: Code, standIn: string, isNull: string, expression: string): Operand {
  if (isNull === NEVER) return { value: code.declare('result', expression), isNull };
  const flag = isNull.includes('||') ? code.declare('isNull', isNull) : isNull;
  return { value: code.declare('result', `${flag} ? ${standIn} : ${expression}`), isNull: flag };
}

/** A variable for an expression whose branches each set it. */
function resultVariable(code: Code, type: SqlType) {
  const operand = {
    value: code.declare('result', placeholder(type), 'let'),
    isNull: code.declare('isNull', 'true', 'let'),
  };
  return {
    operand,
    set: (source: Operand) => `${operand.value} = ${source.value}; ${operand.isNull} = ${source.isNull};`,
  };
}

export function nullTest(code: Code, expr: Expr): string {
  const bare = withoutRelabels(expr);
  return (bare.kind === 'column' && code.access(bare.column).isNull?.()) || evaluate(code, bare).isNull;
}

export function evaluateBoxed(code: Code, expr: Expr): string {
  return boxed(evaluate(code, expr));
}

function evaluateComparison(code: Code, operator: Comparison, left: Expr, right: Expr): Operand {
  const fast = scaledComparison(code, operator, left, right) ?? rawTextTest(code, operator, left, right);
  if (fast) return fast;
  const [first, second] = [evaluate(code, left), evaluate(code, right)];
  return nullOr(
    code,
    'false',
    anyOf(first.isNull, second.isNull),
    comparison(code, left.type, operator, first.value, second.value),
  );
}

function evaluateCall(code: Code, call: CallExpr): Operand {
  const { scalar, args, name } = call;
  const fast =
    scaledArithmetic(code, call) ?? (args.length === 2 ? rawTextTest(code, name, args[0], args[1]) : undefined);
  if (fast) return fast;
  const operands = args.map((arg) => evaluate(code, arg));
  const constants = args.map((arg) => (arg.kind === 'constant' ? arg.value : undefined));
  // A bad pattern is no error until a row meets it.
  const specialized = constants.includes(null) ? undefined : unlessRefused(() => scalar.specialize?.(constants));
  const run = code.constant(specialized ?? scalar.run, 'call');
  const values = operands.map((operand) => (scalar.strict ? operand.value : boxed(operand)));
  const bare =
    scalar.inline && !specialized
      ? `(${scalar.inline(values, run)})`
      : `${run}(${[...(scalar.usesContext ? ['run.context'] : []), ...values].join(', ')})`;
  const invocation = owningText(code, call, operands, bare);
  if (!scalar.strict) return unboxed(code.declare('result', invocation));
  const isNull = anyOf(...operands.map((operand) => operand.isNull));
  if (scalar.neverNull) return nullOr(code, placeholder(call.type), isNull, invocation);
  return unboxed(nullOr(code, 'null', isNull, invocation).value);
}

function evaluateCast(code: Code, expr: CastExpr): Operand {
  const { type, args, convert } = expr;
  const operand = evaluate(code, args[0]);
  if (!convert) return operand;
  const cast = code.constant(convert, 'cast');
  const mayReadClock =
    isTextType(args[0].type.element ?? args[0].type) && categoryOf(type.element ?? type) === 'datetime';
  const invocation = mayReadClock
    ? `${code.constant(withClock, 'withClock')}(run.context, ${cast}, ${operand.value})`
    : owningText(code, expr, [operand], `${cast}(${operand.value})`);
  return nullOr(code, placeholder(type), operand.isNull, invocation);
}

/** AND and OR. The `decisive` value ends the evaluation; without one, any NULL makes the result NULL. */
function evaluateLogical(code: Code, decisive: boolean, operands: readonly (() => Operand)[]): Operand {
  const result = {
    value: code.declare('result', `${!decisive}`, 'let'),
    isNull: code.declare('isNull', 'false', 'let'),
  };
  code.escapable(decisive ? 'or' : 'and', (leave) => {
    for (const operand of operands) {
      code.block('', () => {
        const { value, isNull } = operand();
        const decide = `if (${decisive ? '' : '!'}${value}) { ${result.value} = ${decisive}; ${result.isNull} = false; ${leave} }`;
        code.line(isNull === NEVER ? decide : `if (${isNull}) ${result.isNull} = true; else ${decide}`);
      });
    }
  });
  return result;
}

function evaluateIn(code: Code, expr: Expr): Operand {
  const [operand, ...items] = expr.args;
  const bare = withoutRelabels(operand);
  if (items.length <= SHORT_LIST && bare.kind === 'column' && !items.some(isSpread)) {
    return evaluateLogical(
      code,
      true,
      items.map((item) => () => evaluateComparison(code, '=', operand, item)),
    );
  }
  const build = (parameters: readonly Value[]) =>
    listedValues(items, parameters).reduce(
      (set: QuantifiedSet, value) => set.add(value),
      new QuantifiedSet('=', operand.type),
    );
  const set = items.every((item) => item.kind === 'constant')
    ? code.constant(
        code.onceFor(expr, () => build([])),
        'set',
      )
    : code.derive(expr, build);
  return unboxed(code.declare('result', `${set}.test(${evaluateBoxed(code, operand)})`));
}

function evaluateCase(code: Code, { type, args }: Expr): Operand {
  const { operand, set } = resultVariable(code, type);
  code.escapable('case', (done) => {
    for (let i = 0; i + 1 < args.length; i += 2) {
      code.escapable('when', (skip) => {
        requireAll(code, [args[i]], skip);
        code.line(`${set(evaluate(code, args[i + 1]))} ${done}`);
      });
    }
    code.line(set(evaluate(code, args[args.length - 1])));
  });
  return operand;
}

/** COALESCE, GREATEST and LEAST all pass over NULLs. */
function evaluateChoice(code: Code, { kind, type, args }: Expr): Operand {
  const { operand, set } = resultVariable(code, type);
  code.escapable('choice', (done) => {
    for (const arg of args) {
      code.block('', () => {
        const { value, isNull } = evaluate(code, arg);
        const take = set({ value, isNull: NEVER });
        if (kind === 'coalesce') return code.line(`if (!${isNull}) { ${take} ${done} }`);
        const beats = comparison(code, type, kind === 'greatest' ? '>' : '<', value, operand.value);
        code.line(`if (${unlessNull(isNull, `(${operand.isNull} || ${beats})`)}) { ${take} }`);
      });
    }
  });
  return operand;
}

export function evaluate(code: Code, expr: Expr): Operand {
  const { args } = expr;
  switch (expr.kind) {
    case 'constant':
      return expr.value === null
        ? { value: placeholder(expr.type), isNull: 'true' }
        : { value: code.constant(expr.value), isNull: NEVER };
    case 'parameter':
      return unboxed(code.derive(expr, (parameters) => pseudoconstantValue(expr, parameters)));
    case 'column':
      return code.access(expr.column).read();
    case 'cast':
      return evaluateCast(code, expr);
    case 'call':
      return evaluateCall(code, expr);
    case 'compare':
      return evaluateComparison(code, expr.operator, args[0], args[1]);
    case 'and':
      return evaluateLogical(
        code,
        false,
        args.map((arg) => () => evaluate(code, arg)),
      );
    case 'or':
      return evaluateLogical(code, true, alternativesOf(code, args));
    case 'not': {
      const { value, isNull } = evaluate(code, args[0]);
      return { value: `(!${value})`, isNull };
    }
    case 'isNull':
      return { value: nullTest(code, args[0]), isNull: NEVER };
    case 'isDistinct': {
      const [left, right] = args.map((arg) => evaluate(code, arg));
      const differ = comparison(code, args[0].type, '<>', left.value, right.value);
      return {
        value: code.declare(
          'result',
          `${anyOf(left.isNull, right.isNull)} ? ${left.isNull} !== ${right.isNull} : ${differ}`,
        ),
        isNull: NEVER,
      };
    }
    case 'in':
      return evaluateIn(code, expr);
    case 'case':
      return evaluateCase(code, expr);
    case 'coalesce':
    case 'greatest':
    case 'least':
      return evaluateChoice(code, expr);
    case 'let':
      expr.columns.forEach((column, i) => {
        // The block lets V8 reuse the registers of a long chain's pieces.
        const { operand, set } = resultVariable(code, column.type);
        code.block('', () => code.line(set(evaluate(code, args[i]))));
        code.bindOperand(column, operand);
      });
      return evaluate(code, args[args.length - 1]);
    case 'scalar':
    case 'exists':
    case 'any':
      return evaluateSubquery(code, expr);
  }
}

/** Past this many conditions, each gets a block, so that its variables do not outlive it. */
const MANY_CONDITIONS = 32;

/** Runs `leave` unless every condition is true. */
export function requireAll(code: Code, conditions: readonly Expr[], leave: string): void {
  for (const condition of conditions) {
    const check = () => {
      if (condition.kind === 'and') return requireAll(code, condition.args, leave);
      const { value, isNull } = evaluate(code, condition);
      code.leaveIf(anyOf(isNull, `!${value}`), leave);
    };
    if (conditions.length > MANY_CONDITIONS) code.block('', check);
    else check();
  }
}

/** Writes `body` for the rows on which every condition is true. */
export function where(code: Code, conditions: readonly Expr[], body: () => void): void {
  if (conditions.length === 0) return body();
  code.escapable('where', (leave) => {
    requireAll(code, conditions, leave);
    body();
  });
}
