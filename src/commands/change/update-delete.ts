/**
 * UPDATE and DELETE work in two steps. A query finds each row's tid, and for UPDATE its new values, and what RETURNING
 * reads from the table. Only when it has ended do the rows change. So no statement sees its own changes, and no row is
 * changed twice.
 */
import { RowBuffer } from '../../executor/runtime/row-buffer.js';
import type { Delete, Update } from '../../parser/ast/ast.js';
import { untouchedRows } from '../../planner/bind/earlier-writes.js';
import { bindCondition } from '../../planner/bind/expression.js';
import { bindFrom, bindScan } from '../../planner/bind/from.js';
import { innerScope, type Scope, withExactNumbers } from '../../planner/bind/scope.js';
import { bindWith } from '../../planner/bind/with.js';
import { columnExpr, conjuncts } from '../../planner/plan/expression.js';
import { filter } from '../../planner/plan/plan.js';
import { planQuery } from '../../planner/rewrite/planner.js';
import type { Row } from '../../types/value.js';
import type { StatementPlan } from '../statement-plan.js';
import { assigned, bindAssignments, findTarget, writingScope } from './assignments.js';
import { bindReturning } from './returning.js';
import { TableWriter } from './table-writer.js';
import { TidSet } from './tid-set.js';

export function planUpdateOrDelete(statement: Update | Delete, around: Scope): StatementPlan {
  const { binding } = around;
  const table = findTarget(binding.context, statement.table);
  const root = writingScope(around, table.definition);
  const outer = statement.with ? bindWith(statement.with, root) : root;
  const target = bindScan(table, statement.alias && { name: statement.alias }, outer);
  const from = bindFrom(statement.from, outer, untouchedRows(target, binding));
  const scope = innerScope(outer, 'WHERE', from.names);
  const isUpdate = statement.kind === 'update';
  const conditions = statement.where ? conjuncts(bindCondition(statement.where, withExactNumbers(scope))) : [];
  const { positions, values } = bindAssignments(isUpdate ? statement.assignments : [], target.plan, scope);
  const { columns } = target.plan;
  const returning = statement.returning && bindReturning(statement.returning, target.plan, scope, statement);
  const carried = [columns[columns.length - 1], ...(returning?.others ?? [])].map((column) => columnExpr(column));
  const mayRepeat = statement.from.length > 0;
  return {
    title: `${isUpdate ? 'Update' : 'Delete'} on ${table.definition.name}`,
    query: { plan: planQuery(filter(from.plan, conditions)), outputs: [...values, ...carried] },
    fields: returning?.fields,
    execute(context, batches, writes) {
      const returned = returning?.start(context);
      const writer = writes?.writerFor(table) ?? new TableWriter(context, table);
      const found = new RowBuffer(context);
      const seen = mayRepeat ? new TidSet() : undefined;
      for (const batch of batches) {
        for (const change of batch) {
          const tid = change[values.length] as number;
          if (seen?.has(tid)) continue;
          seen?.add(tid);
          if (returned && returning?.looksAhead) {
            const row = writer.generate(assigned(table.get(tid) as Row, positions, change));
            change.push(...returned.lookAhead(row, tid, change.splice(values.length + 1)));
          }
          found.add(change);
        }
      }
      for (const batch of found.batches()) {
        for (const change of batch) {
          let tid = change[values.length] as number;
          let row = isUpdate || returned || writer.hasChildren ? table.get(tid) : undefined;
          if (isUpdate) tid = writer.update(tid, row as Row, (row = assigned(row as Row, positions, change)));
          else writer.delete(tid, row);
          returned?.add(row as Row, tid, change.slice(values.length + 1));
        }
      }
      writer.finish();
      return { command: isUpdate ? 'UPDATE' : 'DELETE', rowCount: found.count, rows: returned?.stream() };
    },
  };
}
