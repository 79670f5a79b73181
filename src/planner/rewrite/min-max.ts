import { BIGINT } from '../../types/sql-type.js';
import { isVolatilePlan } from '../plan/dependencies.js';
import { columnExpr, constant, type Expr, isNull, not, withoutRelabels } from '../plan/expression.js';
import { type Aggregate, type Computed, filter, type Plan, project, singleRow } from '../plan/plan.js';
import { chooseIndex } from './index-choice.js';

/** Answers a query of nothing but `min` and `max` by reading one end of an index for each, where indexes allow. */
export function minMaxByIndex({ input, groups, calls }: Aggregate): Plan | undefined {
  const [scan, conditions] = input.kind === 'filter' ? [input.input, input.conditions] : [input, []];
  if (groups.length > 0 || calls.length === 0 || scan.kind !== 'scan' || isVolatilePlan(input)) return undefined;
  const computed: Computed[] = [];
  for (const call of calls) {
    if ((call.name !== 'min' && call.name !== 'max') || call.filter) return undefined;
    const argument = withoutRelabels(call.args[0]);
    if (argument.kind !== 'column' || !scan.columns.includes(argument.column)) return undefined;
    const { column } = argument;
    const keys = [{ column, descending: call.name === 'max', nullsFirst: false }];
    const present = [...conditions, not(isNull(argument))];
    if (!chooseIndex(scan, present, keys)?.ordered) return undefined;
    const plan: Plan = {
      kind: 'limit',
      input: { kind: 'sort', input: filter(scan, present), keys },
      count: constant(1, BIGINT),
    };
    const expr: Expr = {
      kind: 'scalar',
      type: call.column.type,
      args: [],
      plan,
      body: columnExpr(column),
      operands: [],
    };
    computed.push({ column: call.column, expr });
  }
  return project(singleRow(), computed);
}
