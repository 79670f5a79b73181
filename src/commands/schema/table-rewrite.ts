/**
 * The columns that one ALTER TABLE drops, retypes and adds. A tuple holds every column, so these changes are gathered,
 * and the table is rewritten once for them all. Each new value is computed from the row as it was.
 */
import { compileRowExpression } from '../../executor/row-expression.js';
import type { ColumnSpecification, Expression, Name } from '../../parser/ast/ast.js';
import { quoteName } from '../../parser/lexer/quote-name.js';
import { parseExpression } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import { findColumn } from '../../planner/relations.js';
import type { ColumnDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import { canCast, castFor } from '../../types/cast.js';
import { RookError, sqlError } from '../../types/error.js';
import { namesOf, positionOf } from '../../types/named.js';
import { sameType, type SqlType } from '../../types/sql-type.js';
import { typeLabel, typeToSql } from '../../types/type-names.js';
import type { Row, Value } from '../../types/value.js';
import { keysTo } from '../change/foreign-keys.js';
import { identitySequence } from './alter-column.js';
import { checkColumnNames, checkStorable, defaultSql, defineColumn } from './columns.js';
import { checkKeyTypes } from './constraints.js';
import { verifyConstraints, verifyNotNull } from './existing-rows.js';
import { hasName } from './namespace.js';
import { checkNewColumn, mentionsOfColumn } from './rename.js';
import { changeSequence } from './sequences.js';
import { withStoredText } from './stored-sql.js';
import { changingColumns } from './view-upkeep.js';
import { viewsUsingColumn } from './views.js';

type Computation = (oldRow: Row) => Value;

function cannotCast(what: string, type: SqlType, hint: string): RookError {
  return sqlError('datatypeMismatch', `${what} cannot be cast automatically to type ${typeLabel(type)}`, { hint });
}

function conversion(
  context: Context,
  table: TableDefinition,
  name: Name,
  type: SqlType,
  using?: Expression,
): Computation {
  const column = findColumn(table, name);
  if (using) return compileRowExpression(context, table, using, { type, clause: 'USING', cast: 'assignment' }).evaluate;
  if (!canCast(column.type, type, 'assignment')) {
    const hint = `you might need to add USING ${quoteName(column.name)}::${typeToSql(type)}`;
    throw cannotCast(`column "${column.name}"`, type, hint);
  }
  const position = table.columns.indexOf(column);
  const cast = castFor(column.type, type, 'assignment');
  return (row) => (cast && row[position] !== null ? cast(row[position]) : row[position]);
}

function checkDefaultFits(context: Context, column: ColumnDefinition, type: SqlType): void {
  const { default: sql } = column;
  if (sql === undefined) return;
  try {
    withStoredText(context, sql, (inner) => defaultSql(inner, parseExpression(sql), type));
  } catch (error) {
    if (!(error instanceof RookError)) throw error;
    throw cannotCast(`default for column "${column.name}"`, type, 'DROP DEFAULT first, and SET DEFAULT afterwards');
  }
}

export class TableRewrite {
  private readonly dropped = new Set<string>();
  private readonly newTypes = new Map<string, SqlType>();
  private readonly added: ColumnDefinition[] = [];
  /**
   * How each changed column gets its new value. They are evaluated in this order for each row, which matters for
   * `nextval`.
   */
  private readonly computations = new Map<string, Computation>();

  constructor(
    private readonly context: Context,
    private readonly name: string,
  ) {}

  /** The table in the catalog, whose columns until `run` are those that the statement began with. */
  get stored(): TableDefinition {
    return this.context.storage.catalog.findTable(this.context.database, this.name)!;
  }

  /** The table with the columns that it will have. */
  get planned(): TableDefinition {
    const { stored, dropped, newTypes } = this;
    const kept = stored.columns
      .filter(({ name }) => !dropped.has(name))
      .map((column) => (newTypes.has(column.name) ? { ...column, type: newTypes.get(column.name)! } : column));
    return { ...stored, columns: [...kept, ...this.added] };
  }

  /** Drops a column, to which nothing in the catalog may refer any more. */
  drop(column: string): void {
    this.dropped.add(column);
  }

  retype(name: Name, type: SqlType, using: Expression | undefined): void {
    const { context, stored: table } = this;
    const column = findColumn(table, name);
    if (!sameType(findColumn(this.planned, name).type, column.type))
      throw sqlError('featureNotSupported', `cannot alter type of column "${column.name}" twice`);
    checkStorable(type, column.name);
    const convert = conversion(context, table, name, type, using);
    if (column.identity) changeSequence(context, identitySequence({ context, table, column }), { type });
    checkDefaultFits(context, column, type);
    const [view] = viewsUsingColumn(context, table, column.name);
    if (view) {
      throw sqlError('featureNotSupported', 'cannot alter type of a column used by a view', {
        hint: `drop view "${view.name}", and create it again afterwards`,
      });
    }
    this.newTypes.set(column.name, type);
    this.computations.set(column.name, convert);
  }

  /** Each row gets a default of its own, which matters for `nextval` and `random`. */
  add(written: ColumnSpecification): void {
    const { context, planned } = this;
    checkNewColumn(planned, written.name);
    checkColumnNames([written.name], namesOf(planned.columns));
    const column = defineColumn(context, this.name, written);
    const { default: sql = 'NULL', type } = column;
    const value = withStoredText(context, sql, (inner) =>
      compileRowExpression(inner, undefined, parseExpression(sql), { type, clause: 'DEFAULT', cast: 'assignment' }),
    );
    this.added.push(column);
    this.computations.set(column.name, value.evaluate);
  }

  /** Rewrites the rows, if any column changes, and holds the new values to the constraints. */
  run(): void {
    if (this.dropped.size === 0 && this.computations.size === 0) return;
    const { context, stored, planned } = this;
    if (planned.columns.length === 0)
      throw sqlError('featureNotSupported', 'a table without columns is not supported', { hint: 'use DROP TABLE' });
    const sources = planned.columns.map(({ name }) => positionOf(stored.columns, name));
    const computed = [...this.computations].map(([name, compute]) => ({
      position: positionOf(planned.columns, name),
      compute,
    }));
    const rewrite = (oldRow: Row) => {
      const row = sources.map((source) => (source < 0 ? null : oldRow[source]));
      for (const { position, compute } of computed) row[position] = compute(oldRow);
      return row;
    };
    const change = () => void context.storage.alterTable(context.database, this.name, planned, { rewrite });
    if (this.added.length > 0) changingColumns(context, stored, undefined, change);
    else change();
    const [computedNames, retyped] = [[...this.computations.keys()], [...this.newTypes.keys()]];
    this.dropped.clear();
    this.newTypes.clear();
    this.computations.clear();
    this.added.length = 0;
    for (const { name, notNull } of planned.columns)
      if (notNull && computedNames.includes(name)) verifyNotNull(context, planned, name);
    this.verifyRetyped(planned, retyped);
  }

  private verifyRetyped(table: TableDefinition, retyped: readonly string[]): void {
    const { context } = this;
    const isAffected = (columns: readonly string[]) => columns.some((name) => hasName(retyped, name));
    const foreignKeys = table.foreignKeys.filter((key) => isAffected(key.columns));
    for (const key of foreignKeys)
      checkKeyTypes(table, key, context.storage.catalog.findTable(context.database, key.referencedTable)!);
    const checks = table.checks.filter((check) => retyped.some((name) => mentionsOfColumn(check, name).length > 0));
    verifyConstraints(context, table, { checks, foreignKeys });
    for (const { owner, key } of keysTo(context, table.name)) {
      if (!isAffected(key.referencedColumns)) continue;
      checkKeyTypes(owner, key, table);
      verifyConstraints(context, owner, { checks: [], foreignKeys: [key] });
    }
  }
}
