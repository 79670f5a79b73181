/**
 * CREATE VIEW. The query is kept as text with each `*` spelled out, so a column added later does not change the view.
 */
import type { CreateView, Query } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import { checkSchema } from '../../planner/relations.js';
import type { ViewDefinition } from '../../storage/catalog/definitions.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { sameName } from '../../types/names.js';
import { type Field, sameBaseType } from '../../types/sql-type.js';
import { typeToSql } from '../../types/type-names.js';
import { prepareQuery } from '../query.js';
import { namesForQuery } from './columns.js';
import { checkKind, claimName, findRelation, hasName } from './namespace.js';
import { sequencesUsedBy } from './sequences.js';
import { applyEdits, prepareToStore, type Edit } from './stored-sql.js';
import { changingColumns } from './view-upkeep.js';
import { tryToBind, viewFields, viewsBuiltOn, type BoundView } from './views.js';

/** A `*` over columns that no name can pick out, such as two of one name in a subquery, stays as it is. */
function freezeStars(context: Context, query: Query, stars: BoundView['stars']): string {
  const edits = stars.map(({ span, text }): Edit => {
    const isTableShorthand = context.sql[span.end - 1] !== '*';
    return { span, text: isTableShorthand ? `SELECT ${text} FROM` : text };
  });
  const textWith = (chosen: Edit[]) => applyEdits(context.sql, chosen, query);
  if (edits.length === 0 || tryToBind(context, textWith(edits))) return textWith(edits);
  return textWith(edits.filter((edit) => tryToBind(context, textWith([edit]))));
}

/** The text to keep of a view's query, and the relations that it names. */
export function storedQueryOf(
  context: Context,
  query: Query,
  { references, stars }: Pick<BoundView, 'references' | 'stars'>,
): Pick<ViewDefinition, 'query' | 'dependsOn'> {
  const sequences = namesOf(sequencesUsedBy(context, query));
  return {
    query: freezeStars(context, query, stars),
    dependsOn: [...new Set([...references.map(({ relation }) => relation), ...sequences])],
  };
}

/** Other views rely on the columns that are there, so a replacement may only add more at the end. */
function checkReplacement(
  context: Context,
  before: ViewDefinition,
  next: ViewDefinition,
  fields: readonly Field[],
): void {
  const refuse = (message: string) =>
    sqlError('invalidTableDefinition', message, { hint: 'drop the view and create it again' });
  const builtOnIt = [before, ...viewsBuiltOn(context, [before.name])].map((view) => view.name);
  if (next.dependsOn.some((name) => hasName(builtOnIt, name))) {
    throw sqlError('invalidObjectDefinition', `view "${before.name}" cannot be built on itself`);
  }
  if (next.columns.length < before.columns.length) throw refuse('cannot drop columns from view');
  const types = viewFields(context, before)?.map((field) => field.type);
  before.columns.forEach((name, index) => {
    if (!sameName(name, next.columns[index]))
      throw refuse(`cannot change name of view column "${name}" to "${next.columns[index]}"`);
    if (types && !sameBaseType(types[index], fields[index].type)) {
      throw refuse(
        `cannot change data type of view column "${name}" from ${typeToSql(types[index])} to ${typeToSql(fields[index].type)}`,
      );
    }
  });
}

export function createView({ name, orReplace, ifNotExists, columns, query }: CreateView, context: Context): void {
  const { storage, database } = context;
  checkSchema(context, name);
  const replaced = orReplace ? findRelation(context, name.text) : undefined;
  if (replaced) checkKind(replaced, 'view', 'DROP', name.start);
  else if (!claimName(context, name, ifNotExists)) return;

  prepareToStore(context, query);
  const prepared = prepareQuery(context, query);
  const { fields } = prepared;
  const before = replaced && storage.catalog.findView(database, replaced.name);
  const view: ViewDefinition = {
    ...before,
    name: replaced?.name ?? name.text,
    columns: namesForQuery(columns, fields, query.start),
    ...storedQueryOf(context, query, prepared),
  };
  pointingAt(name.start, () => {
    const put = () => storage.putView(database, view);
    if (!before) return put();
    checkReplacement(context, before, view, fields);
    // A new column could capture a name in the views that read this one.
    if (view.columns.length === before.columns.length || !viewFields(context, before)) return put();
    changingColumns(context, { name: before.name, columns: before.columns.map((name) => ({ name })) }, undefined, put);
  });
}
