/** INSERT is a query that gives whole rows of the table, defaults included, and a loop that writes them. */
import { RowBuffer } from '../../executor/runtime/row-buffer.js';
import type { Insert, InsertedRows, Values } from '../../parser/ast/ast.js';
import { coerceToColumn } from '../../planner/bind/coerce.js';
import { bindScan } from '../../planner/bind/from.js';
import { bindQuery, checkValuesWidth } from '../../planner/bind/query.js';
import { innerScope, type Scope } from '../../planner/bind/scope.js';
import { bindWith } from '../../planner/bind/with.js';
import type { Context } from '../../planner/context.js';
import { columnExpr, constant, type Expr, newColumn, substitute } from '../../planner/plan/expression.js';
import { type Branch, singleRow } from '../../planner/plan/plan.js';
import { planQuery } from '../../planner/rewrite/planner.js';
import { estimatedRows } from '../../planner/statistics/estimate.js';
import type { ColumnDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import { RookError, sqlError } from '../../types/error.js';
import type { Row } from '../../types/value.js';
import { wholeSourceOf } from '../query.js';
import type { StatementPlan } from '../statement-plan.js';
import { bindColumnValue, bindDefault, findTarget, writingScope } from './assignments.js';
import { bindOnConflict, type Inserter } from './on-conflict.js';
import { bindReturning, type ReturnedRows } from './returning.js';
import { TableWriter } from './table-writer.js';
import { checkTakesDefault, type Destination, findDestinations, valuesByPosition } from './targets.js';

/** From about this many rows, filling whole pages and sorting index entries beats inserting one by one. */
const BULK_ROWS = 5000;
/** The SQLSTATE classes of errors that one row's values cause. */
const ABOUT_A_VALUE = /^2[12]/;
/** How many such errors are held back, before one is reported at once. */
const MOST_FAILURES = 10_000;

/** A list of plain VALUES, whose cells each take their own column's type. */
function bareValues({ source }: InsertedRows): Values | undefined {
  const isBare = source && !source.with && source.orderBy.length === 0 && !source.limit && !source.offset;
  return isBare && source.body.kind === 'values' ? source.body : undefined;
}

/** The columns that the source's `width` values go to. */
function targetsOf(statement: InsertedRows, table: TableDefinition, width: number): Destination[] {
  const named =
    statement.columns &&
    findDestinations(table, statement.columns, (name) =>
      sqlError('duplicateColumn', `column "${name.text}" specified more than once`, { at: name.start }),
    );
  const targets = named ?? table.columns.map((column, position) => ({ ...column, position }));
  const at =
    bareValues(statement)?.rows[0].at(targets.length)?.start ??
    statement.columns?.at(width)?.start ??
    statement.source?.start;
  const hint = `values: ${width}, columns: ${targets.length}`;
  if (width > targets.length)
    throw sqlError('syntaxError', 'INSERT has more expressions than target columns', { at, hint });
  if (named && width < targets.length)
    throw sqlError('syntaxError', 'INSERT has more target columns than expressions', { at, hint });
  return targets.slice(0, width);
}

function bindSource(statement: InsertedRows, table: TableDefinition, scope: Scope): Branch {
  const defaults = new Map<ColumnDefinition, Expr>();
  const defaultOf = (column: ColumnDefinition) =>
    defaults.get(column) ?? (defaults.set(column, bindDefault(column, scope)).get(column) as Expr);
  const admitted = (column: ColumnDefinition, at: number, bind: () => Expr) => {
    if (column.identity && statement.overriding === 'user') return defaultOf(column);
    if (!column.generated && (column.identity !== 'always' || statement.overriding === 'system')) return bind();
    throw sqlError('generatedAlways', `cannot insert a non-DEFAULT value into column "${column.name}"`, {
      at,
      hint: `it is GENERATED ALWAYS; leave it out${column.generated ? '' : ', or write OVERRIDING SYSTEM VALUE'}`,
    });
  };
  const whole = (targets: readonly Destination[], given: readonly Expr[]) => {
    const written = valuesByPosition(targets, given, (position) => constant(null, table.columns[position].type), scope);
    return table.columns.map((column, position) => written.get(position) ?? defaultOf(column));
  };

  const { source } = statement;
  if (!source) return { plan: singleRow(), outputs: whole([], []) };
  const values = bareValues(statement);
  if (!values) {
    const { plan, outputs } = bindQuery(source, scope);
    const targets = targetsOf(statement, table, outputs.length);
    const given = targets.map((column, i) =>
      admitted(column, source.start, () => coerceToColumn(outputs[i].expr, column, source.start)),
    );
    return { plan, outputs: whole(targets, given) };
  }
  checkValuesWidth(values);
  const targets = targetsOf(statement, table, values.rows[0].length);
  const valuesScope = innerScope(scope, 'VALUES');
  const rows = values.rows.map((row) =>
    row.map((node, i) => {
      if (node.kind !== 'default')
        return admitted(targets[i], node.start, () => bindColumnValue(node, targets[i], valuesScope));
      checkTakesDefault(targets[i], node);
      return defaultOf(targets[i]);
    }),
  );
  const columns = targets.map(({ name, type }) => newColumn(name, type));
  return {
    plan: { kind: 'values', columns, rows },
    outputs: whole(
      targets,
      columns.map((column) => columnExpr(column)),
    ),
  };
}

/** The whole row that MERGE inserts. Its source is one row of VALUES, which may use the columns in scope. */
export function bindInsertedRow(inserted: InsertedRows, table: TableDefinition, scope: Scope): Expr[] {
  const { plan, outputs } = bindSource(inserted, table, scope);
  const cells = new Map(plan.kind === 'values' ? plan.columns.map((column, i) => [column, plan.rows[0][i]]) : []);
  return outputs.map((expr) => substitute(expr, cells));
}

/** Returns how many rows were written. */
function insertInTurn(batches: Iterable<Row[]>, inserter: Inserter, returned: ReturnedRows | undefined): number {
  let rowCount = 0;
  for (const batch of batches) {
    for (const proposed of batch) {
      const insertion = inserter.decide(proposed);
      const tid = insertion && inserter.write(insertion);
      if (!insertion || tid === undefined) continue;
      returned?.add(insertion.row, tid);
      rowCount++;
    }
  }
  return rowCount;
}

/**
 * Inserts for a statement whose DO UPDATE or RETURNING reads the table: every row is evaluated before the first write.
 */
function insertAfterDeciding(
  context: Context,
  batches: Iterable<Row[]>,
  inserter: Inserter,
  returned: ReturnedRows | undefined,
): number {
  const decided = new RowBuffer(context);
  // DO NOTHING may yet leave a row out for repeating an earlier one, and then its RETURNING must not fail.
  const failures = new Map<number, RookError>();
  let width = 0;
  for (const batch of batches) {
    for (const proposed of batch) {
      const insertion = inserter.decide(proposed);
      if (!insertion) continue;
      const { row, replaces = null } = insertion;
      let early: Row = [];
      try {
        early = returned?.lookAhead(row, null) ?? early;
      } catch (error) {
        if (!(error instanceof RookError) || !ABOUT_A_VALUE.test(error.code) || failures.size >= MOST_FAILURES)
          throw error;
        failures.set(decided.count, error);
      }
      width = row.length;
      decided.add([...row, replaces, ...early]);
    }
  }
  let rowCount = 0;
  let position = 0;
  for (const batch of decided.batches()) {
    for (const entry of batch) {
      const row = entry.slice(0, width);
      const failure = failures.get(position++);
      const tid = inserter.write({ row, replaces: (entry[width] as number | null) ?? undefined });
      if (tid === undefined) continue;
      if (failure) throw failure;
      returned?.add(row, tid, entry.slice(width + 1));
      rowCount++;
    }
  }
  return rowCount;
}

export function planInsert(statement: Insert, around: Scope): StatementPlan {
  const { binding } = around;
  const table = findTarget(binding.context, statement.table);
  const root = writingScope(around, table.definition);
  const scope = statement.with ? bindWith(statement.with, root) : root;
  const source = bindSource(statement, table.definition, scope);
  const query = { ...source, plan: planQuery(source.plan) };
  const readsItself = binding.findings.tables.has(table);

  const { onConflict, returning: items, alias } = statement;
  const target = onConflict || items ? bindScan(table, alias && { name: alias }, scope) : undefined;
  const targetScope = innerScope(scope, 'INSERT', target?.names);
  const conflicts = target && onConflict && bindOnConflict(onConflict, target.plan, targetScope);
  const returning = target && items && bindReturning(items, target.plan, targetScope, statement);
  const ahead = Boolean(conflicts?.looksAhead || returning?.looksAhead);
  const isBulk = !target && estimatedRows(query.plan) >= BULK_ROWS;
  const wholeSource = target ? undefined : wholeSourceOf(query);
  return {
    title: `Insert on ${table.definition.name}`,
    query,
    fields: returning?.fields,
    execute(context, batches, writes) {
      if (!writes && wholeSource?.loadInto)
        return { command: 'INSERT', rowCount: wholeSource.loadInto(context, table) };
      const rows = readsItself && !ahead ? new RowBuffer(context).addAll(batches).batches() : batches;
      const writer =
        writes?.writerFor(table) ?? new TableWriter(context, table, isBulk ? table.bulkLoader() : undefined);
      const inserter = conflicts?.start(context, writer, ahead) ?? {
        decide: (row) => ({ row: ahead ? writer.generate(row) : row }),
        write: ({ row }) => writer.insert(row) ?? null,
      };
      const returned = returning?.start(context);
      const rowCount = ahead
        ? insertAfterDeciding(context, rows, inserter, returned)
        : insertInTurn(rows, inserter, returned);
      writer.finish();
      return { command: 'INSERT', rowCount, rows: returned?.stream() };
    },
  };
}
