/** Finds tables and columns in the catalog, with the errors for those that are missing. */
import type { Name, ObjectName } from '../parser/ast/ast.js';
import type { ColumnDefinition, TableDefinition } from '../storage/catalog/definitions.js';
import type { Table } from '../storage/table/table.js';
import { type RookError, sqlError } from '../types/error.js';
import { namesOf } from '../types/named.js';
import { didYouMean, sameName } from '../types/names.js';
import type { Context } from './context.js';

/** A database has one schema, `public`. */
export function checkSchema({ storage }: Context, { schema, start }: ObjectName): void {
  if (schema === undefined || sameName(schema, 'public')) return;
  const hint = storage.catalog.findDatabase(schema) && `a statement sees one database; switch with USE ${schema}`;
  throw sqlError('undefinedSchema', `schema "${schema}" does not exist`, { hint, at: start });
}

export function missingRelation(context: Context, name: ObjectName, alsoKnown: readonly string[] = []): RookError {
  const { catalog } = context.storage;
  const known = [
    ...catalog.tables(context.database),
    ...catalog.views(context.database),
    ...context.tableFunctions.filter((each) => each.isTable),
  ];
  const elsewhere = catalog
    .databaseNames()
    .find((database) => database !== context.database && catalog.findTable(database, name.text));
  const hint =
    didYouMean(name.text, [...alsoKnown, ...namesOf(known)]) ??
    (elsewhere && `there is one in database "${elsewhere}"; switch with USE ${elsewhere}`);
  const written = name.schema === undefined ? name.text : `${name.schema}.${name.text}`;
  return sqlError('undefinedTable', `relation "${written}" does not exist`, { hint, at: name.start });
}

/** The stored table of that name in the current database. */
export function findTable(context: Context, name: ObjectName): Table {
  checkSchema(context, name);
  const { storage, database } = context;
  if (storage.catalog.findTable(database, name.text)) return storage.table(database, name.text);
  const isSystem = context.tableFunctions.some((each) => each.isTable && sameName(each.name, name.text));
  if (!isSystem && !storage.catalog.findView(database, name.text)) throw missingRelation(context, name);
  const what = isSystem ? 'a system table, which can only be read' : 'a view, not a table';
  throw sqlError('wrongObjectType', `"${name.text}" is ${what}`, { at: name.start });
}

export function missingColumn(table: TableDefinition, { text, start: at }: Name): RookError {
  const hint = didYouMean(text, namesOf(table.columns));
  return sqlError('undefinedColumn', `column "${text}" of relation "${table.name}" does not exist`, { at, hint });
}

export function findColumn(table: TableDefinition, name: Name): ColumnDefinition {
  const column = table.columns.find((each) => sameName(each.name, name.text));
  if (!column) throw missingColumn(table, name);
  return column;
}

/** The columns of a list in which none may come twice. `repeated` makes the error for one that does. */
export function findColumns(table: TableDefinition, names: readonly Name[], repeated: (name: Name) => RookError) {
  const columns = names.map((name) => findColumn(table, name));
  const again = columns.findIndex((column, index) => columns.indexOf(column) < index);
  if (again >= 0) throw repeated(names[again]);
  return columns;
}
