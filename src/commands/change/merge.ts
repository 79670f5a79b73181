/**
 * MERGE is a join of the source with the target, which picks a WHEN clause for each row and computes that clause's
 * values. As in an UPDATE, no row changes until the whole query has run.
 */
import { RowBuffer } from '../../executor/runtime/row-buffer.js';
import type { Merge, MergeClause } from '../../parser/ast/ast.js';
import { asOfStatementStart } from '../../planner/bind/earlier-writes.js';
import { bindCondition } from '../../planner/bind/expression.js';
import { bindFrom, bindScan } from '../../planner/bind/from.js';
import { innerScope, joinNames, type Scope, withExactNumbers } from '../../planner/bind/scope.js';
import { bindWith } from '../../planner/bind/with.js';
import { columnExpr, conjuncts, constant, type Expr, isNull, logical } from '../../planner/plan/expression.js';
import { newColumn, not } from '../../planner/plan/expression.js';
import { joined, project, type Scan } from '../../planner/plan/plan.js';
import { planQuery } from '../../planner/rewrite/planner.js';
import { sqlError } from '../../types/error.js';
import { BOOLEAN, INT, type SqlType } from '../../types/sql-type.js';
import type { Row } from '../../types/value.js';
import type { StatementPlan } from '../statement-plan.js';
import { bindAssignments, findTarget, writingScope } from './assignments.js';
import { bindInsertedRow } from './insert.js';
import { TableWriter } from './table-writer.js';
import { TidSet } from './tid-set.js';

/** The values that a clause writes, by the position of their column. */
function bindValues({ action }: MergeClause, target: Scan, scope: Scope): Map<number, Expr> {
  if (action.kind === 'insert') return new Map(bindInsertedRow(action, target.table.definition, scope).entries());
  const { positions, values } = bindAssignments(action.kind === 'update' ? action.assignments : [], target, scope);
  return new Map(positions.map((position, i) => [position, values[i]]));
}

/** A CASE of pairs of condition and result, which is NULL if no condition holds. */
function firstOf(branches: readonly (readonly [Expr, Expr])[], type: SqlType): Expr {
  const otherwise = constant(null, type);
  return branches.length === 0 ? otherwise : { kind: 'case', type, args: [...branches.flat(), otherwise] };
}

function updated(before: Row, change: Row, assignedAt: ReadonlyMap<number, Expr>): Row {
  return before.map((value, position) => (assignedAt.has(position) ? change[position] : value));
}

function checkReachable(clauses: readonly MergeClause[]): void {
  const hidden = clauses.find((clause, i) =>
    clauses.slice(0, i).some((earlier) => earlier.matched === clause.matched && !earlier.condition),
  );
  if (!hidden) return;
  throw sqlError('syntaxError', 'unreachable WHEN clause specified after unconditional WHEN clause', {
    at: hidden.start,
  });
}

export function planMerge(statement: Merge, around: Scope): StatementPlan {
  const { clauses, alias } = statement;
  checkReachable(clauses);
  const table = findTarget(around.binding.context, statement.table);
  const { definition } = table;
  const root = writingScope(around, definition);
  const outer = statement.with ? bindWith(statement.with, root) : root;
  const scan = bindScan(table, alias && { name: alias }, outer);
  const target = asOfStatementStart(scan, outer.binding);
  const source = bindFrom([statement.source], outer);
  const both = joinNames(source.names, target.names, statement.source.start);
  const on = bindCondition(statement.on, withExactNumbers(innerScope(outer, 'JOIN conditions', both)), 'JOIN/ON');
  const join = joined(
    clauses.every(({ matched }) => matched) ? 'inner' : 'left',
    source.plan,
    target.plan,
    conjuncts(on),
  );

  const tid = columnExpr(scan.plan.columns[definition.columns.length]);
  const bound = clauses.map((clause) => {
    const scope = innerScope(outer, 'MERGE WHEN conditions', clause.matched ? both : source.names);
    const tests = [clause.matched ? not(isNull(tid)) : isNull(tid)];
    if (clause.condition) tests.push(bindCondition(clause.condition, withExactNumbers(scope), 'WHEN'));
    return { test: logical('and', tests), values: bindValues(clause, scan.plan, scope) };
  });
  const chosen = newColumn('clause', INT);
  const choice = firstOf(
    bound.map(({ test }, i) => [test, constant(i, INT)]),
    INT,
  );
  const isChosen = (i: number): Expr => {
    return { kind: 'compare', operator: '=', type: BOOLEAN, args: [columnExpr(chosen), constant(i, INT)] };
  };
  const newValues = definition.columns.map(({ type }, position) =>
    firstOf(
      bound.flatMap(({ values }, i) => {
        const value = values.get(position);
        return value ? [[isChosen(i), value] as const] : [];
      }),
      type,
    ),
  );
  const width = newValues.length;

  return {
    title: `Merge on ${definition.name}`,
    query: {
      plan: planQuery(project(join, [{ column: chosen, expr: choice }])),
      outputs: [...newValues, columnExpr(chosen), tid],
    },
    execute(context, batches, writes) {
      const changes = new RowBuffer(context);
      const seen = new TidSet();
      for (const batch of batches) {
        for (const change of batch) {
          const [clause, matched] = change.slice(width) as (number | null)[];
          if (clause === null || clauses[clause].action.kind === 'nothing') continue;
          if (matched !== null && seen.has(matched)) {
            throw sqlError('cardinalityViolation', 'MERGE command cannot affect row a second time', {
              hint: 'see that at most one source row matches each row of the target',
            });
          }
          if (matched !== null) seen.add(matched);
          changes.add(change);
        }
      }
      const writer = writes?.writerFor(table) ?? new TableWriter(context, table);
      for (const batch of changes.batches()) {
        for (const change of batch) {
          const [clause, matched] = change.slice(width) as number[];
          const { kind } = clauses[clause].action;
          if (kind === 'insert') {
            writer.insert(change.slice(0, width));
            continue;
          }
          const before = table.get(matched) as Row;
          if (kind === 'delete') writer.delete(matched, before);
          else writer.update(matched, before, updated(before, change, bound[clause].values));
        }
      }
      writer.finish();
      return { command: 'MERGE', rowCount: changes.count };
    },
  };
}
