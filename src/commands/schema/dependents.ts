/** What stands in the way of a DROP. With CASCADE it goes too, with a notice; without, the DROP is refused. */
import type { Context } from '../../planner/context.js';
import type {
  CheckDefinition,
  ColumnDefinition,
  IndexDefinition,
  TableDefinition,
  ViewDefinition,
} from '../../storage/catalog/definitions.js';
import { sqlError } from '../../types/error.js';
import { sameName } from '../../types/names.js';
import { type keysTo } from '../change/foreign-keys.js';
import { hasName } from './namespace.js';
import { usesOfSequence } from './sequences.js';
import { viewsBuiltOn } from './views.js';

export interface Dependent {
  /** The dependent object as messages name it, such as `view recent_orders`. */
  readonly description: string;
  drop(): void;
}

const MAX_LISTED = 5;

export function changeTable(
  { storage, database }: Context,
  name: string,
  change: (table: TableDefinition) => Partial<TableDefinition>,
): void {
  const table = storage.catalog.findTable(database, name)!;
  storage.alterTable(database, table.name, { ...table, ...change(table) });
}

export function changeColumn(context: Context, table: string, column: string, change: Partial<ColumnDefinition>): void {
  changeTable(context, table, ({ columns }) => ({
    columns: columns.map((each) => (each.name === column ? { ...each, ...change } : each)),
  }));
}

/** The change to a table that edits its indexes, built or not. `edit` gives undefined for one that goes. */
export function editedIndexes(
  { indexes, unbuiltIndexes }: TableDefinition,
  edit: (index: IndexDefinition) => IndexDefinition | undefined,
): Pick<TableDefinition, 'indexes' | 'unbuiltIndexes'> {
  const edited = (index: IndexDefinition) => edit(index) ?? [];
  return { indexes: indexes.flatMap(edited), unbuiltIndexes: unbuiltIndexes?.flatMap(edited) };
}

/** Removes a check or a foreign key. No two constraints of a table have the same name. */
export function removeConstraint(context: Context, table: string, name: string): void {
  const isOther = (each: { name: string; ofColumn?: string }) =>
    each.ofColumn !== undefined || !sameName(each.name, name);
  changeTable(context, table, ({ checks, foreignKeys }) => ({
    checks: checks.filter(isOther),
    foreignKeys: foreignKeys.filter(isOther),
  }));
}

export function dependentConstraint(context: Context, table: string, name: string): Dependent {
  return { description: `constraint ${name} on table ${table}`, drop: () => removeConstraint(context, table, name) };
}

export function dependentViews({ storage, database }: Context, views: readonly ViewDefinition[]): Dependent[] {
  return views.map(({ name }) =>
    storage.catalog.findTable(database, name)
      ? { description: `materialized view ${name}`, drop: () => storage.dropTable(database, name) }
      : { description: `view ${name}`, drop: () => storage.dropView(database, name) },
  );
}

export function dependentKeys(context: Context, keys: ReturnType<typeof keysTo>): Dependent[] {
  return keys.map(({ owner, key }) => dependentConstraint(context, owner.name, key.name));
}

/** The views, defaults and checks that draw on any of these sequences, but for those of tables that are going anyway. */
export function dependentsOfSequences(
  context: Context,
  sequences: readonly string[],
  goingTables: readonly string[] = [],
): Dependent[] {
  if (sequences.length === 0) return [];
  const drawsOnThem = (user: ColumnDefinition | CheckDefinition) =>
    sequences.some((name) => usesOfSequence(user, name).length > 0);
  const tables = context.storage.catalog.tables(context.database).filter(({ name }) => !hasName(goingTables, name));
  return [
    ...dependentViews(context, viewsBuiltOn(context, sequences)),
    ...tables.flatMap((table) => [
      ...table.columns.filter(drawsOnThem).map(({ name }) => ({
        description: `default value for column ${name} of table ${table.name}`,
        drop: () => changeColumn(context, table.name, name, { default: undefined }),
      })),
      ...table.checks.filter(drawsOnThem).map(({ name }) => dependentConstraint(context, table.name, name)),
    ]),
  ];
}

/** One object may depend on the target in several ways. */
function distinct(dependents: readonly Dependent[]): Dependent[] {
  return [...new Map(dependents.map((each) => [each.description, each])).values()];
}

function listOf(dependents: readonly Dependent[]): string {
  const descriptions = distinct(dependents).map(({ description }) => description);
  const more = descriptions.length > MAX_LISTED ? ` and ${descriptions.length - MAX_LISTED} more` : '';
  return descriptions.slice(0, MAX_LISTED).join(', ') + more;
}

export function refuseDependents(
  target: string,
  dependents: readonly Dependent[],
  hintFor: (list: string) => string,
): void {
  if (dependents.length === 0) return;
  throw sqlError('dependentObjectsStillExist', `cannot drop ${target} because other objects depend on it`, {
    hint: hintFor(listOf(dependents)),
  });
}

export function dropDependents(
  context: Context,
  target: string,
  dependents: readonly Dependent[],
  cascade: boolean,
): void {
  if (!cascade) refuseDependents(target, dependents, (list) => `CASCADE would also drop ${list}`);
  if (dependents.length > 0) context.notice(`drop cascades to ${listOf(dependents)}`);
  for (const dependent of distinct(dependents)) dependent.drop();
}
