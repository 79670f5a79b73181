/**
 * A statement with INSERT, UPDATE or DELETE in its WITH. It is cut into parts, which run one after another: each WITH
 * query in turn, with its rows kept for the later ones, and then the main statement. As in PostgreSQL, a change that
 * nothing reads runs after the main statement. planner/bind/earlier-writes.ts gives all the parts one snapshot.
 */
import { RowBuffer } from '../../executor/runtime/row-buffer.js';
import type { CommonTable, Plannable, With } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { readSource } from '../../planner/bind/earlier-writes.js';
import type { Scope } from '../../planner/bind/scope.js';
import {
  bindWith,
  checkDistinctNames,
  type CommonTableName,
  renamedFields,
  withName,
} from '../../planner/bind/with.js';
import type { Context } from '../../planner/context.js';
import { columnExpr, newColumn } from '../../planner/plan/expression.js';
import { findTable } from '../../planner/relations.js';
import { planQuery } from '../../planner/rewrite/planner.js';
import { estimatedRows } from '../../planner/statistics/estimate.js';
import type { Table } from '../../storage/table/table.js';
import { sqlError } from '../../types/error.js';
import { sameName } from '../../types/names.js';
import type { Result } from '../result.js';
import { compileRows, type StatementPlan } from '../statement-plan.js';
import { StatementWrites, WriteJournal } from './statement-writes.js';

type Planner = (statement: Plannable, scope: Scope) => StatementPlan;

/** One WITH query. It holds its rows while the statement runs. */
class Part implements CommonTableName {
  readonly name: string;
  rows: RowBuffer | undefined;
  private readonly fields;
  private readonly batches;

  constructor(
    node: CommonTable,
    readonly plan: StatementPlan,
    { binding }: Scope,
  ) {
    this.name = node.name.text;
    this.fields = plan.fields && renamedFields(node, plan.fields);
    this.batches = compileRows(plan.query, binding.context.workMemory);
  }

  read(at: number): ReturnType<CommonTableName['read']> {
    const { name, fields, plan } = this;
    if (!fields) throw sqlError('featureNotSupported', `WITH query "${name}" does not have a RETURNING clause`, { at });
    const open = () => this.rows?.batches() ?? [];
    const source = { fields, estimatedRows: estimatedRows(plan.query.plan), argumentTypes: [], open };
    const columns = fields.map((field) => newColumn(field.name, field.type));
    return { kind: 'append', columns, branches: [readSource(name, source)] };
  }

  run(context: Context, writes: StatementWrites): void {
    const { rows } = this.plan.execute(context, this.batches(context), writes);
    this.rows = new RowBuffer(context).addAll(rows?.batches ?? []);
  }
}

export function hasChanges(common: With | undefined): common is With {
  return common?.tables.some(({ query }) => query.kind !== 'query') ?? false;
}

function names(tree: object, { name }: CommonTable): boolean {
  return nodesOfKind(tree, 'table').some(
    (each) => each.name.schema === undefined && sameName(each.name.text, name.text),
  );
}

/** A WITH query that only reads, planned to give all its rows. */
function planReading(node: CommonTable, recursive: boolean, scope: Scope): StatementPlan {
  const [entry] = bindWith({ recursive, tables: [node] }, scope).commonTables?.values() ?? [];
  const plan = entry.read(node.name.start);
  const fields = plan.columns;
  return {
    fields,
    query: { plan: planQuery(plan), outputs: fields.map((column) => columnExpr(column)) },
    execute: (_, batches) => ({ command: 'SELECT', rows: { fields, batches } }),
  };
}

/** `main` is the statement without its WITH. */
export function planChangingWith(common: With, main: Plannable, root: Scope, plan: Planner): StatementPlan {
  const { context, findings } = root.binding;
  context.requireWriteLock();
  checkDistinctNames(common);
  const journals = new Map<Table, WriteJournal>();
  findings.earlierWrites = journals;
  /** Parts are planned in the order in which they run, so each knows which tables will have been written before it. */
  const planNext = (statement: Plannable, scope: Scope) => {
    const planned = plan(statement, scope);
    const table = statement.kind === 'query' ? undefined : findTable(context, statement.table);
    if (table && !journals.has(table)) journals.set(table, new WriteJournal(table));
    return planned;
  };

  const before: Part[] = [];
  const unread: [CommonTable, Scope][] = [];
  let scope = root;
  for (const [i, node] of common.tables.entries()) {
    const { query, name } = node;
    if (query.kind === 'merge')
      throw sqlError('featureNotSupported', 'MERGE inside WITH is not supported', { at: query.start });
    if (query.kind !== 'query' && common.recursive && names(query, node)) {
      const message = `recursive query "${name.text}" must not contain data-modifying statements`;
      throw sqlError('invalidRecursion', message, { at: name.start });
    }
    const isRead = names([main, common.tables.slice(i + 1)], node);
    if (!isRead && query.kind !== 'query') unread.push([node, scope]);
    else {
      const planned = query.kind === 'query' ? planReading(node, common.recursive, scope) : planNext(query, scope);
      const part = new Part(node, planned, scope);
      if (isRead) before.push(part);
      scope = withName(scope, part);
    }
  }
  const mainPlan = planNext(main, scope);
  const after = unread.reverse().map(([node, own]) => new Part(node, planNext(node.query, own), own));

  return {
    ...mainPlan,
    parts: [...before, ...after],
    execute(later, batches): Result {
      const writes = new StatementWrites(later, journals);
      try {
        for (const part of before) part.run(later, writes);
        const result = mainPlan.execute(later, batches, writes);
        const rows = result.rows && {
          ...result.rows,
          batches: new RowBuffer(later).addAll(result.rows.batches).batches(),
        };
        for (const part of after) part.run(later, writes);
        writes.finish();
        return { ...result, rows };
      } finally {
        for (const part of [...before, ...after]) part.rows = undefined;
        for (const journal of journals.values()) journal.clear();
      }
    },
  };
}
