/** What stands in the way of a DROP. With CASCADE it goes too, with a notice; without, the DROP is refused. */
import type {
  ColumnDefinition,
  ForeignKeyDefinition,
  TableDefinition,
  ViewDefinition,
} from '../../storage/catalog/definitions.js';
import { sqlError } from '../../types/error.js';
import { sameName } from '../../types/names.js';
import type { Context } from '../context.js';
import { usesOfSequence } from './sequences.js';

export interface Dependent {
  /** Such as `view recent_orders`. */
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

export function dependentViews({ storage, database }: Context, views: readonly ViewDefinition[]): Dependent[] {
  const names = new Set(views.map((view) => view.name));
  return [...names].map((name) => ({ description: `view ${name}`, drop: () => storage.dropView(database, name) }));
}

/** The foreign keys that refer to a table, with the table that each is on. */
export function keysTo(
  { storage, database }: Context,
  table: string,
): { owner: TableDefinition; key: ForeignKeyDefinition }[] {
  return storage.catalog
    .referencingTables(database, table)
    .flatMap((owner) =>
      owner.foreignKeys.filter((key) => sameName(key.referencedTable, table)).map((key) => ({ owner, key })),
    );
}

export function dependentKeys(context: Context, keys: ReturnType<typeof keysTo>): Dependent[] {
  return keys.map(({ owner, key }) => ({
    description: `constraint ${key.name} on table ${owner.name}`,
    drop: () =>
      changeTable(context, owner.name, ({ foreignKeys }) => ({
        foreignKeys: foreignKeys.filter(({ name }) => name !== key.name),
      })),
  }));
}

/** The defaults that draw on any of these sequences, but for those of columns that are going anyway. */
export function dependentDefaults(
  context: Context,
  sequences: readonly string[],
  isGoing: (table: string, column: string) => boolean,
): Dependent[] {
  const dependents: Dependent[] = [];
  for (const table of sequences.length > 0 ? context.storage.catalog.tables(context.database) : []) {
    for (const column of table.columns) {
      if (column.default === undefined || !sequences.some((name) => usesOfSequence(column, name).length > 0)) continue;
      if (isGoing(table.name, column.name)) continue;
      const withoutDefault = (each: ColumnDefinition) =>
        each.name === column.name ? { ...each, default: undefined } : each;
      dependents.push({
        description: `default value for column ${column.name} of table ${table.name}`,
        drop: () => changeTable(context, table.name, ({ columns }) => ({ columns: columns.map(withoutDefault) })),
      });
    }
  }
  return dependents;
}

export function dropDependents(
  context: Context,
  target: string,
  dependents: readonly Dependent[],
  cascade: boolean,
): void {
  if (dependents.length === 0) return;
  const more = dependents.length > MAX_LISTED ? ` and ${dependents.length - MAX_LISTED} more` : '';
  const list =
    dependents
      .slice(0, MAX_LISTED)
      .map(({ description }) => description)
      .join(', ') + more;
  if (!cascade) {
    throw sqlError('dependentObjectsStillExist', `cannot drop ${target} because other objects depend on it`, {
      hint: `CASCADE would also drop ${list}`,
    });
  }
  context.notice(`drop cascades to ${list}`);
  for (const dependent of dependents) dependent.drop();
}
