/** Constant folding: what gives the same value in every run of a plan is worked out once, while binding. */
import { lengthOf } from '../../functions/accumulator.js';
import { withClock } from '../../types/clock.js';
import { unlessRefused } from '../../types/error.js';
import { clockTimestamp } from '../../types/timestamp.js';
import { typeToSql } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { type CallExpr, type CastExpr, constant, type Expr } from '../plan/expression.js';

/** A plan keeps its constants, and binding copies them into keys, where nothing counts their memory. */
const LONGEST_FOLDED = 256 * 1024;

/** `'today'::date` as a stable function, like `current_date`. It is worked out once for each transaction. */
function stableCall(expr: CallExpr | CastExpr, compute: () => Value): CallExpr {
  const { type, args } = expr;
  let last: { readonly now: number; readonly value: Value } | undefined;
  const valueIn = (context: Context) => {
    const now = context.now();
    if (last?.now !== now) last = { now, value: withClock(context, compute, undefined) };
    return last.value;
  };
  return {
    kind: 'call',
    type,
    args,
    name: expr.kind === 'call' ? expr.name : typeToSql(type).toLowerCase(),
    scalar: {
      argumentTypes: args.map((arg) => arg.type),
      returns: type,
      strict: true,
      neverNull: true,
      volatility: 'stable',
      usesContext: true,
      run: (context) => valueIn(context as Context),
    },
  };
}

/** The constant that `expr` comes to, unless computing it reads the clock: a plan outlives the moment it was made in. */
export function computedNow(expr: CallExpr | CastExpr, compute: () => Value, at?: number): Expr {
  const clock = {
    wasRead: false,
    now() {
      this.wasRead = true;
      return clockTimestamp();
    },
  };
  const value = withClock(clock, compute, undefined);
  return clock.wasRead ? stableCall(expr, compute) : constant(value, expr.type, at);
}

/** As `computedNow`, but a failure waits until a row really needs the value, and so does a very long text or array. */
export function folded(expr: CallExpr | CastExpr, compute: () => Value): Expr {
  const result = unlessRefused(() => computedNow(expr, compute)) ?? expr;
  const isLong = result.kind === 'constant' && lengthOf(result.value) > LONGEST_FOLDED;
  return isLong && expr.kind === 'call' ? expr : result;
}
