/** DROP TABLE, VIEW, INDEX and SEQUENCE. What one statement drops may depend on itself in any way. */
import type { Drop, ObjectName, RelationKind } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import { checkSchema } from '../../planner/relations.js';
import { allIndexes, type IndexDefinition, type TableDefinition } from '../../storage/catalog/definitions.js';
import { pointingAt, type RookError, sqlError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { didYouMean } from '../../types/names.js';
import { keysTo } from '../change/foreign-keys.js';
import { isKeyOn } from '../change/key-lookup.js';
import {
  changeTable,
  dependentKeys,
  dependentsOfSequences,
  dependentViews,
  dropDependents,
  editedIndexes,
} from './dependents.js';
import { checkKind, findRelation, hasName, skipOrRefuse } from './namespace.js';
import { ownedSequences, owningColumn } from './sequences.js';
import { viewsBrokenBy, viewsBuiltOn } from './views.js';

function allOfKind({ storage: { catalog }, database }: Context, kind: RelationKind): readonly { name: string }[] {
  if (kind === 'view') return catalog.views(database);
  if (kind === 'sequence') return catalog.sequences(database);
  return kind === 'index' ? catalog.tables(database).flatMap(allIndexes) : catalog.tables(database);
}

function resolve(context: Context, { relation: kind, ifExists }: Drop, name: ObjectName): string[] {
  if (!ifExists) checkSchema(context, name);
  const relation = hasName(['public'], name.schema ?? 'public') ? findRelation(context, name.text) : undefined;
  if (relation) {
    checkKind(relation, kind, 'DROP', name.start);
    return [relation.name];
  }
  const hint = didYouMean(name.text, namesOf(allOfKind(context, kind)));
  const condition = kind === 'index' ? 'undefinedObject' : 'undefinedTable';
  skipOrRefuse(
    context,
    ifExists,
    sqlError(condition, `${kind} "${name.text}" does not exist`, { at: name.start, hint }),
  );
  return [];
}

function dropTables(context: Context, names: readonly string[], cascade: boolean): void {
  const { storage, database } = context;
  const sequences = names
    .flatMap((name) => ownedSequences(context, storage.catalog.findTable(database, name)!))
    .map(({ name }) => name);
  const keys = names.flatMap((name) => keysTo(context, name));
  const dependents = [
    ...dependentViews(
      context,
      viewsBuiltOn(context, names).filter(({ name }) => !hasName(names, name)),
    ),
    ...dependentKeys(
      context,
      keys.filter(({ owner }) => !hasName(names, owner.name)),
    ),
    ...dependentsOfSequences(context, sequences, names),
  ];
  const kind = names.length > 0 ? findRelation(context, names[0])!.kind : 'table';
  dropDependents(context, `${kind} ${names.join(', ')}`, dependents, cascade);
  for (const name of names) storage.dropTable(database, name);
  for (const name of sequences) storage.dropSequence(database, name);
}

function dropViews(context: Context, names: readonly string[], cascade: boolean): void {
  const dependents = dependentViews(
    context,
    viewsBuiltOn(context, names).filter(({ name }) => !hasName(names, name)),
  );
  dropDependents(context, `view ${names.join(', ')}`, dependents, cascade);
  for (const name of names) context.storage.dropView(context.database, name);
}

/**
 * Drops an index, whether of a constraint or not. A foreign key needs it only if no other index would serve. A view
 * needs a primary key if it groups by that, and selects the table's other columns.
 */
export function removeIndex(context: Context, table: TableDefinition, index: IndexDefinition, cascade: boolean): void {
  const remaining = editedIndexes(table, (each) => (each.name === index.name ? undefined : each));
  const stranded = keysTo(context, table.name).filter(
    ({ key }) => !remaining.indexes.some((other) => isKeyOn(other, key.referencedColumns)),
  );
  const target = index.constraint ? `constraint ${index.name} on table ${table.name}` : `index ${index.name}`;
  const candidates = index.constraint === 'primaryKey' ? viewsBuiltOn(context, [table.name]) : [];
  const views = viewsBrokenBy(context, candidates, () => changeTable(context, table.name, () => remaining));
  dropDependents(context, target, [...dependentViews(context, views), ...dependentKeys(context, stranded)], cascade);
}

/** The error for an object that only ALTER TABLE can drop, with `action`, because it is a part of its `owner`. */
function required(target: string, owner: string, action: string): RookError {
  const hint = `use ALTER TABLE ... ${action}`;
  return sqlError('dependentObjectsStillExist', `cannot drop ${target} because ${owner} requires it`, { hint });
}

function dropIndexes(context: Context, names: readonly string[], cascade: boolean): void {
  for (const name of names) {
    const { table, index } = context.storage.catalog.findIndex(context.database, name)!;
    if (index.constraint)
      throw required(`index ${name}`, `constraint ${name} on table ${table.name}`, 'DROP CONSTRAINT');
    removeIndex(context, table, index, cascade);
  }
}

function dropSequences(context: Context, names: readonly string[], cascade: boolean): void {
  const { storage, database } = context;
  for (const name of names) {
    const column = owningColumn(context, storage.catalog.findSequence(database, name)!);
    if (column?.identity) throw required(`sequence ${name}`, `column ${column.name}`, 'ALTER COLUMN ... DROP IDENTITY');
  }
  dropDependents(context, `sequence ${names.join(', ')}`, dependentsOfSequences(context, names), cascade);
  for (const name of names) storage.dropSequence(database, name);
}

const DROPPERS = {
  table: dropTables,
  view: dropViews,
  'materialized view': dropTables,
  index: dropIndexes,
  sequence: dropSequences,
};

export function drop(statement: Drop, context: Context): void {
  const names = [...new Set(statement.names.flatMap((name) => resolve(context, statement, name)))];
  pointingAt(statement.names[0].start, () => DROPPERS[statement.relation](context, names, statement.cascade));
}
