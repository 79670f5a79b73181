/** Renames a relation, a column or a constraint, together with every mention of it in the catalog. */
import { type Name, type RenameRelation, type Span } from '../../parser/ast/ast.js';
import { quoteName } from '../../parser/lexer/quote-name.js';
import { parseQuery } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import { findColumn } from '../../planner/relations.js';
import type {
  CheckDefinition,
  ColumnDefinition,
  ForeignKeyDefinition,
  TableDefinition,
} from '../../storage/catalog/definitions.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { didYouMean, sameName } from '../../types/names.js';
import { checkColumnNames } from './columns.js';
import { checkConstraintName, constraintNames } from './constraints.js';
import { changeTable, editedIndexes } from './dependents.js';
import { checkKind, claimName, hasName, targetRelation } from './namespace.js';
import { ownedSequences, sequenceArgumentSql, sequencesNamedIn, usesOfSequence } from './sequences.js';
import { applyEdits, mentionsOfColumn, withExpressions } from './stored-sql.js';
import { changingColumns, renamed, renamingRelation, type Renaming } from './view-upkeep.js';
import { putQuery, viewsOn } from './views.js';

function changeKeysTo(
  context: Context,
  table: string,
  change: (key: ForeignKeyDefinition) => Partial<ForeignKeyDefinition>,
): void {
  for (const { name } of [...context.storage.catalog.referencingTables(context.database, table)]) {
    changeTable(context, name, ({ foreignKeys }) => ({
      foreignKeys: foreignKeys.map((key) => (sameName(key.referencedTable, table) ? { ...key, ...change(key) } : key)),
    }));
  }
}

function renameTable(context: Context, { from, to }: Renaming): void {
  const { storage, database } = context;
  const sequences = ownedSequences(context, storage.catalog.findTable(database, from)!);
  changeTable(context, from, () => ({ name: to }));
  changeKeysTo(context, from, () => ({ referencedTable: to }));
  for (const sequence of sequences)
    storage.putSequence(database, { ...sequence, ownedBy: { ...sequence.ownedBy!, table: to } });
}

function renameView({ storage, database }: Context, { from, to }: Renaming): void {
  const view = storage.catalog.findView(database, from)!;
  storage.dropView(database, from);
  storage.putView(database, { ...view, name: to });
}

function renameIndex({ storage, database }: Context, renaming: Renaming): void {
  const { table } = storage.catalog.findIndex(database, renaming.from)!;
  const indexes = editedIndexes(table, (index) => ({ ...index, name: renamed(index.name, renaming) }));
  storage.alterTable(
    database,
    table.name,
    { ...table, ...indexes },
    { renamedIndexes: new Map([[renaming.from, renaming.to]]) },
  );
}

function renameSequence(context: Context, { from, to }: Renaming): void {
  const { storage, database } = context;
  const sequence = storage.catalog.findSequence(database, from)!;
  storage.dropSequence(database, from);
  storage.putSequence(database, { ...sequence, name: to });
  const toNewName = (span: Span) => ({ span, text: sequenceArgumentSql(to) });
  for (const view of viewsOn(context, from)) {
    const uses = sequencesNamedIn(parseQuery(view.query)).filter(({ name }) => sameName(name, from));
    const edits = uses.map(({ span }) => toNewName(span));
    const query = applyEdits(view.query, edits);
    putQuery(context, view.name, { query, dependsOn: view.dependsOn.map((name) => renamed(name, { from, to })) });
  }
  const renamedIn = (user: ColumnDefinition | CheckDefinition, sql: string) =>
    applyEdits(sql, usesOfSequence(user, from).map(toNewName));
  for (const { name, columns, checks } of [...storage.catalog.tables(database)]) {
    if (![...columns, ...checks].some((user) => usesOfSequence(user, from).length > 0)) continue;
    changeTable(context, name, () => ({
      columns: columns.map((column) => ({ ...column, default: column.default && renamedIn(column, column.default) })),
      checks: checks.map((check) => ({ ...check, expression: renamedIn(check, check.expression) })),
    }));
  }
}

export function renameRelation({ relation: kind, name, ifExists, to }: RenameRelation, context: Context): void {
  const relation = targetRelation(context, name, ifExists);
  if (!relation) return;
  // As in PostgreSQL, ALTER TABLE renames any kind of relation.
  if (kind !== 'table') checkKind(relation, kind, 'ALTER', name.start);
  if (!isRespelling(relation.name, to)) claimName(context, to);
  const renaming = { from: relation.name, to: to.text };
  pointingAt(to.start, () => {
    if (relation.kind === 'sequence') return renameSequence(context, renaming);
    if (relation.kind === 'index') {
      const { table, index } = context.storage.catalog.findIndex(context.database, relation.name)!;
      return index.constraint ? renameConstraint(context, table, name, to) : renameIndex(context, renaming);
    }
    renamingRelation(context, renaming, () => (relation.kind === 'view' ? renameView : renameTable)(context, renaming));
  });
}

/** Names keep their spelling, so a name may be changed to itself in another case. */
function isRespelling(from: string, to: Name): boolean {
  return from !== to.text && sameName(from, to.text);
}

export function renameColumn(context: Context, table: TableDefinition, name: Name, to: Name): void {
  const renaming = { from: findColumn(table, name).name, to: to.text };
  if (!isRespelling(renaming.from, to)) checkNewColumn(table, to);
  const rename = (column: string) => renamed(column, renaming);
  changingColumns(context, table, renaming, () => {
    changeTable(context, table.name, (current) => {
      const edited = withExpressions(current, (sql) =>
        applyEdits(
          sql,
          mentionsOfColumn(sql, renaming.from).map((span) => ({ span, text: quoteName(to.text) })),
        ),
      );
      return {
        columns: edited.columns.map((column) => ({ ...column, name: rename(column.name) })),
        ...editedIndexes(edited, (index) => ({
          ...index,
          columns: index.columns.map((each) => ({ ...each, name: rename(each.name) })),
        })),
        checks: edited.checks.map((check) => ({ ...check, ofColumn: check.ofColumn && rename(check.ofColumn) })),
        foreignKeys: edited.foreignKeys.map((key) => ({ ...key, columns: key.columns.map(rename) })),
      };
    });
    changeKeysTo(context, table.name, (key) => ({ referencedColumns: key.referencedColumns.map(rename) }));
    for (const sequence of ownedSequences(context, table, renaming.from)) {
      context.storage.putSequence(context.database, { ...sequence, ownedBy: { table: table.name, column: to.text } });
    }
  });
}

export function checkNewColumn(table: TableDefinition, name: Name): void {
  const existing = namesOf(table.columns);
  if (hasName(existing, name.text)) {
    throw sqlError('duplicateColumn', `column "${name.text}" of relation "${table.name}" already exists`, {
      at: name.start,
    });
  }
  checkColumnNames([name]);
}

export function missingConstraint(table: TableDefinition, { text, start }: Name) {
  const names = constraintNames(table);
  const hint =
    didYouMean(text, names) ?? (names.length > 0 ? `its constraints are ${names.slice(0, 8).join(', ')}` : undefined);
  return sqlError('undefinedObject', `constraint "${text}" of relation "${table.name}" does not exist`, {
    at: start,
    hint,
  });
}

export function renameConstraint(context: Context, table: TableDefinition, name: Name, to: Name): void {
  const from = constraintNames(table).find((each) => sameName(each, name.text));
  if (from === undefined) throw missingConstraint(table, name);
  const isKey = table.indexes.some((index) => index.constraint && index.name === from);
  if (!isRespelling(from, to)) {
    if (isKey) claimName(context, to);
    checkConstraintName(table, to);
  }
  const renaming = { from, to: to.text };
  if (isKey) return renameIndex(context, renaming);
  changeTable(context, table.name, ({ checks, foreignKeys }) => ({
    checks: checks.map((check) => (check.ofColumn ? check : { ...check, name: renamed(check.name, renaming) })),
    foreignKeys: foreignKeys.map((key) => ({ ...key, name: renamed(key.name, renaming) })),
  }));
}
