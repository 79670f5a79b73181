/**
 * The columns that one ALTER TABLE drops, retypes and adds. A tuple holds every column, so these changes are gathered,
 * and the table is rewritten once for them all. Each new value is computed from the row as it was.
 */
import { compileGenerated, compileRowExpression } from '../../executor/row-expression.js';
import type { ColumnSpecification, Expression, Name } from '../../parser/ast/ast.js';
import { quoteName } from '../../parser/lexer/quote-name.js';
import { parseExpression } from '../../parser/parse.js';
import { findUserType, resolveUserType } from '../../planner/bind/user-types.js';
import type { Context } from '../../planner/context.js';
import { findColumn } from '../../planner/relations.js';
import type { ColumnDefinition, IndexDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import { canCast, castFor } from '../../types/cast.js';
import { RookError, sqlError } from '../../types/error.js';
import { namesOf, positionOf } from '../../types/named.js';
import { baseType, sameType, type SqlType } from '../../types/sql-type.js';
import { typeLabel, typeToSql } from '../../types/type-names.js';
import type { Row, Value } from '../../types/value.js';
import { keysTo } from '../change/foreign-keys.js';
import { identitySequence } from './alter-column.js';
import { checkColumnNames, checkStorable, defaultSql, defineColumn, requireOrder } from './columns.js';
import { checkKeyTypes } from './constraints.js';
import { domainOf, withChecksOfDomains } from './domains.js';
import { verifyConstraints, verifyNotNull } from './existing-rows.js';
import { columnsGeneratedFrom, withGenerated } from './generated-columns.js';
import { bindImmutable } from './immutable-expressions.js';
import { hasName } from './namespace.js';
import { checkNewColumn } from './rename.js';
import { changeSequence } from './sequences.js';
import { mentionsOfColumn, withStoredText } from './stored-sql.js';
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

/** The index with the types that its expressions have over the table's new columns. */
function withTypesOfKeys(context: Context, table: TableDefinition, index: IndexDefinition): IndexDefinition {
  const typeOf = (sql: string) =>
    withStoredText(context, sql, (inner) =>
      baseType(bindImmutable(inner, table, parseExpression(sql), 'index expressions').type),
    );
  if (index.predicate) typeOf(index.predicate);
  for (const { name, expression } of index.columns)
    requireOrder(expression ? typeOf(expression) : table.columns[positionOf(table.columns, name)].type);
  return {
    ...index,
    columns: index.columns.map((key) => (key.expression ? { ...key, type: typeOf(key.expression) } : key)),
  };
}

export class TableRewrite {
  private readonly dropped = new Set<string>();
  private readonly newTypes = new Map<string, Pick<ColumnDefinition, 'type' | 'domain' | 'notNull' | 'default'>>();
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
      .map((column) => (newTypes.has(column.name) ? { ...column, ...newTypes.get(column.name) } : column));
    return { ...stored, columns: [...kept, ...this.added] };
  }

  /** Drops a column, to which nothing in the catalog may refer any more. */
  drop(column: string): void {
    this.dropped.add(column);
  }

  retype(name: Name, written: SqlType, using: Expression | undefined): void {
    const { context, stored: table } = this;
    const type = resolveUserType(context, written);
    const column = findColumn(table, name);
    const [generated] = columnsGeneratedFrom(this.planned, column.name);
    if (generated)
      throw sqlError(
        'featureNotSupported',
        `cannot alter type of a column used by generated column "${generated.name}"`,
      );
    if (column.generated && using)
      throw sqlError('featureNotSupported', 'USING for a generated column is not supported');
    if (!sameType(findColumn(this.planned, name).type, column.type))
      throw sqlError('featureNotSupported', `cannot alter type of column "${column.name}" twice`);
    checkStorable(type, column.name);
    const convert = conversion(context, table, name, type, using);
    if (column.identity) changeSequence(context, identitySequence({ context, table, column }), { type });
    const userType = findUserType(context, written);
    const [oldDomain, domain] = [domainOf(context, column), userType?.domain];
    const ownDefault = column.default === oldDomain?.default ? undefined : column.default;
    checkDefaultFits(context, { ...column, default: ownDefault }, type);
    const [view] = viewsUsingColumn(context, table, column.name);
    if (view) {
      throw sqlError('featureNotSupported', 'cannot alter type of a column used by a view', {
        hint: `drop view "${view.name}", and create it again afterwards`,
      });
    }
    this.newTypes.set(column.name, {
      type,
      domain: domain && userType?.name,
      notNull: column.notNull || domain?.notNull || undefined,
      default: ownDefault ?? domain?.default,
    });
    this.computations.set(column.name, convert);
  }

  /** Each row gets a default of its own, which matters for `nextval` and `random`. */
  add(written: ColumnSpecification): void {
    const { context, planned } = this;
    checkNewColumn(planned, written.name);
    checkColumnNames([written.name], namesOf(planned.columns));
    const columns = [...planned.columns, defineColumn(context, this.name, written)];
    const column = withGenerated(context, { ...planned, columns }, written).columns[columns.length - 1];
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
    const { context, stored } = this;
    const reshaped = withChecksOfDomains(context, this.planned);
    const planned = {
      ...reshaped,
      indexes: reshaped.indexes.map((index) => withTypesOfKeys(context, reshaped, index)),
    };
    if (planned.columns.length === 0)
      throw sqlError('featureNotSupported', 'a table without columns is not supported', { hint: 'use DROP TABLE' });
    const sources = planned.columns.map(({ name }) => positionOf(stored.columns, name));
    const computed = [...this.computations].map(([name, compute]) => ({
      position: positionOf(planned.columns, name),
      compute,
    }));
    const generated = planned.columns.flatMap(({ name, type, generated: sql }, position) => {
      if (sql === undefined || !this.computations.has(name)) return [];
      const compile = (inner: Context) => compileGenerated(inner, planned, parseExpression(sql), type);
      return { position, compute: withStoredText(context, sql, compile).evaluate };
    });
    const rewrite = (oldRow: Row) => {
      const row = sources.map((source) => (source < 0 ? null : oldRow[source]));
      for (const { position, compute } of computed) row[position] = compute(oldRow);
      for (const { position, compute } of generated) row[position] = compute(row);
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
    const checks = planned.checks.filter(({ ofColumn }) => ofColumn !== undefined && computedNames.includes(ofColumn));
    verifyConstraints(context, planned, { checks, foreignKeys: [] });
    this.verifyRetyped(planned, retyped);
  }

  private verifyRetyped(table: TableDefinition, retyped: readonly string[]): void {
    const { context } = this;
    const isAffected = (columns: readonly string[]) => columns.some((name) => hasName(retyped, name));
    const foreignKeys = table.foreignKeys.filter((key) => isAffected(key.columns));
    for (const key of foreignKeys)
      checkKeyTypes(table, key, context.storage.catalog.findTable(context.database, key.referencedTable)!);
    const checks = table.checks.filter((check) =>
      retyped.some((name) => mentionsOfColumn(check.expression, name).length > 0),
    );
    verifyConstraints(context, table, { checks, foreignKeys });
    for (const { owner, key } of keysTo(context, table.name)) {
      if (!isAffected(key.referencedColumns)) continue;
      checkKeyTypes(owner, key, table);
      verifyConstraints(context, owner, { checks: [], foreignKeys: [key] });
    }
  }
}
