/** What views are built on: which tables, which of their columns, and which other views. */
import type { Query, TableReference } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { parseQuery } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import type { TableDefinition, ViewDefinition } from '../../storage/catalog/definitions.js';
import { RookError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { nameKey, sameName } from '../../types/names.js';
import type { Field } from '../../types/sql-type.js';
import { prepareQuery, type PreparedQuery } from '../query.js';
import { byName, hasName } from './namespace.js';
import { withStoredText } from './stored-sql.js';

export type BoundView = Pick<PreparedQuery, 'fields' | 'references' | 'stars'> & {
  readonly query: Query;
};

/** A table or a view, as far as the names in a query can tell. */
export interface NamedColumns {
  readonly name: string;
  readonly columns: readonly { readonly name: string }[];
}

/** Failures of the machine or the user's Ctrl-C, by SQLSTATE class. They say nothing about the text being bound. */
const NOT_ABOUT_THE_QUERY = /^(53|57|XX)/;

export function bindStored(context: Context, sql: string): BoundView {
  return withStoredText(context, sql, (inner) => {
    // The query is only looked at, so it needs no lock even if it would write.
    inner.requireWriteLock = () => undefined;
    const query = parseQuery(sql);
    const { fields, references, stars } = prepareQuery(inner, query);
    return { query, fields, references, stars };
  });
}

export function tryToBind(context: Context, sql: string): BoundView | undefined {
  try {
    return bindStored(context, sql);
  } catch (error) {
    if (error instanceof RookError && !NOT_ABOUT_THE_QUERY.test(error.code)) return undefined;
    throw error;
  }
}

/** The view's columns, or undefined if it cannot be read, as when it is over a CSV file that has gone. */
export function viewFields(context: Context, view: ViewDefinition): Field[] | undefined {
  const fields = tryToBind(context, view.query)?.fields;
  return fields && view.columns.map((name, index) => ({ name, type: fields[index].type }));
}

/** The views, and the materialized views as if they were views: both depend on what their queries name. */
export function allViews({ storage: { catalog }, database }: Context): ViewDefinition[] {
  const materialized = catalog
    .tables(database)
    .flatMap(({ name, columns, materialized }) =>
      materialized
        ? { name, columns: namesOf(columns), query: materialized.query, dependsOn: materialized.dependsOn }
        : [],
    );
  return [...catalog.views(database), ...materialized];
}

/** Stores a new text for the query of one of `allViews`. */
export function putQuery(
  { storage, database }: Context,
  name: string,
  change: Partial<Pick<ViewDefinition, 'query' | 'dependsOn'>>,
): void {
  const table = storage.catalog.findTable(database, name);
  if (table) storage.alterTable(database, name, { ...table, materialized: { ...table.materialized!, ...change } });
  else storage.putView(database, { ...storage.catalog.findView(database, name)!, ...change });
}

/** The views that name this table or view themselves. */
export function viewsOn(context: Context, relation: string): ViewDefinition[] {
  return byName(allViews(context).filter((view) => hasName(view.dependsOn, relation)));
}

/** The views that need any of these relations, directly or through other views. */
export function viewsBuiltOn(context: Context, relations: readonly string[]): ViewDefinition[] {
  const found = new Map<string, ViewDefinition>();
  const pending = [...relations];
  for (const relation of pending) {
    for (const view of viewsOn(context, relation)) {
      if (!found.has(nameKey(view.name))) pending.push(view.name);
      found.set(nameKey(view.name), view);
    }
  }
  return [...found.values()];
}

/** The views, and then those that are built on them. */
export function withViewsBuiltOn(context: Context, views: readonly ViewDefinition[]): ViewDefinition[] {
  return [...views, ...viewsBuiltOn(context, namesOf(views))];
}

/** Runs `change`. Returns those of `views` that made sense only before it, and the views that are built on them. */
export function viewsBrokenBy(
  context: Context,
  views: readonly ViewDefinition[],
  change: () => void,
): ViewDefinition[] {
  const working = views.filter(({ query }) => tryToBind(context, query));
  change();
  return withViewsBuiltOn(
    context,
    working.filter(({ query }) => !tryToBind(context, query)),
  );
}

/** Each view after those that it is built on. */
export function viewsInOrder(context: Context): ViewDefinition[] {
  const views = new Map(byName(allViews(context)).map((view) => [nameKey(view.name), view]));
  const ordered = new Set<ViewDefinition>();
  const add = (view: ViewDefinition | undefined) => {
    if (!view || ordered.has(view)) return;
    for (const name of view.dependsOn) add(views.get(nameKey(name)));
    ordered.add(view);
  };
  views.forEach(add);
  return [...ordered];
}

/** Where FROM names the relation, and not a WITH query of the same name. */
export function readsOf({ query, references }: BoundView, relation: string): TableReference[] {
  const starts = new Set(
    references
      .filter((each) => each.column === undefined && sameName(each.relation, relation))
      .map(({ span }) => span.start),
  );
  return nodesOfKind(query, 'table').filter(({ name }) => starts.has(name.start));
}

/**
 * The columns of the table that the view uses, in the table's order. `FROM t AS x(a, b)` uses the first two whatever
 * their names, and a `*` may use any.
 */
export function columnsUsed(bound: BoundView, table: NamedColumns): string[] {
  const named = bound.references.flatMap(({ relation, column }) =>
    column !== undefined && sameName(relation, table.name) ? [column] : [],
  );
  const byPosition = Math.max(0, ...readsOf(bound, table.name).map(({ alias }) => alias?.columns?.length ?? 0));
  return table.columns
    .map((column) => column.name)
    .filter((name, index) => bound.stars.length > 0 || index < byPosition || hasName(named, name));
}

export function viewsUsingColumn(context: Context, table: TableDefinition, column: string): ViewDefinition[] {
  return viewsOn(context, table.name).filter((view) =>
    hasName(columnsUsed(bindStored(context, view.query), table), column),
  );
}
