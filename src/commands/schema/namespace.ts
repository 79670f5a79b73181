/** Tables, views, indexes and sequences share the names of a database. This finds them, and makes up new names. */
import type { ObjectName, RelationKind } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { parseQuery } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import { checkSchema, missingRelation } from '../../planner/relations.js';
import { type RookError, sqlError } from '../../types/error.js';
import { MAX_OBJECT_NAME_LENGTH } from '../../types/limits.js';
import { nameKey, sameName } from '../../types/names.js';
import { compareText } from '../../types/text.js';
import { isBuiltInType } from '../../types/type-names.js';

export interface Relation {
  readonly kind: RelationKind;
  /** The relation's name, as it was spelled when the relation was created. */
  readonly name: string;
}

export function findRelation({ storage: { catalog }, database }: Context, name: string): Relation | undefined {
  const table = catalog.findTable(database, name);
  if (table) return { kind: table.materialized ? 'materialized view' : 'table', name: table.name };
  const view = catalog.findView(database, name);
  if (view) return { kind: 'view', name: view.name };
  const sequence = catalog.findSequence(database, name);
  if (sequence) return { kind: 'sequence', name: sequence.name };
  const index = catalog.findIndex(database, name)?.index;
  return index && { kind: 'index', name: index.name };
}

export function isRelation(context: Context, name: string): boolean {
  return findRelation(context, name) !== undefined;
}

/** The relation that a statement is about. With IF EXISTS, a missing one is a notice and gives undefined. */
export function targetRelation(context: Context, name: ObjectName, ifExists: boolean): Relation | undefined {
  checkSchema(context, name);
  const relation = findRelation(context, name.text);
  if (relation) return relation;
  if (!ifExists) throw missingRelation(context, name);
  context.notice(`relation "${name.text}" does not exist, skipping`);
  return undefined;
}

/** Throws the error, unless IF EXISTS or IF NOT EXISTS `allows` it. Then it is only a notice. */
export function skipOrRefuse(context: Context, allows: boolean, error: RookError): void {
  if (!allows) throw error;
  context.notice(`${error.message}, skipping`);
}

function withArticle(kind: RelationKind): string {
  return kind === 'index' ? 'an index' : `a ${kind}`;
}

export function checkKind(relation: Relation, expected: RelationKind, verb: string, at: number): void {
  if (relation.kind === expected) return;
  const hint = `it is ${withArticle(relation.kind)}: use ${verb} ${relation.kind.toUpperCase()}`;
  throw sqlError('wrongObjectType', `"${relation.name}" is not ${withArticle(expected)}`, { at, hint });
}

/** A stored relation hides the system table of its name, so the views that read that table would change their meaning. */
function checkHidesNothing(
  { storage: { catalog }, database, tableFunctions }: Context,
  { text, start: at }: ObjectName,
): void {
  if (!tableFunctions.some(({ name, isTable }) => isTable && sameName(name, text))) return;
  const reader = [
    ...catalog.views(database),
    ...catalog.tables(database).flatMap(({ name, materialized }) => (materialized ? { name, ...materialized } : [])),
  ].find(({ query }) => nodesOfKind(parseQuery(query), 'table').some(({ name }) => sameName(name.text, text)));
  if (!reader) return;
  throw sqlError('duplicateTable', `relation "${text}" already exists`, {
    at,
    hint: `it is a system table, which view "${reader.name}" reads`,
  });
}

/** Whether a relation of this name can be created. With IF NOT EXISTS, a name in use is a notice and gives false. */
export function claimName(context: Context, name: ObjectName, ifNotExists = false): boolean {
  checkSchema(context, name);
  if (!findRelation(context, name.text)) {
    checkHidesNothing(context, name);
    return true;
  }
  if (!ifNotExists) throw sqlError('duplicateTable', `relation "${name.text}" already exists`, { at: name.start });
  context.notice(`relation "${name.text}" already exists, skipping`);
  return false;
}

/** In PostgreSQL each table is also a type, so a type cannot be spelled exactly as a table is. */
export function claimTypeName(context: Context, name: ObjectName): void {
  const { text, start: at } = name;
  checkSchema(context, name);
  const relation = findRelation(context, text);
  const isRowType = relation?.name === text && relation.kind !== 'index' && relation.kind !== 'sequence';
  if (isRowType || context.storage.catalog.findType(context.database, text))
    throw sqlError('duplicateObject', `type "${text}" already exists`, { at });
  if (isBuiltInType(nameKey(text)))
    throw sqlError(
      'featureNotSupported',
      `a type with the name of the built-in type ${nameKey(text)} is not supported`,
      { at },
    );
}

/** PostgreSQL's names, such as `album_title_key`: the longer part is cut to fit, and a number makes the name unique. */
export function generateName(
  table: string,
  columns: readonly string[],
  label: string,
  isTaken: (name: string) => boolean,
): string {
  for (let number = 0; ; number++) {
    const suffix = number === 0 ? label : `${label}${number}`;
    const [first, second] = [table, columns.join('_')].map((part) => [...part].slice(0, MAX_OBJECT_NAME_LENGTH));
    const join = () => [first.join(''), second.join(''), suffix].filter((part) => part !== '').join('_');
    while (Buffer.byteLength(join()) > MAX_OBJECT_NAME_LENGTH) (first.length > second.length ? first : second).pop();
    if (!isTaken(join())) return join();
  }
}

/** Sorts by name, because the catalog's own order depends on what was changed last. */
export function byName<Named extends { readonly name: string }>(items: readonly Named[]): Named[] {
  return items.toSorted((left, right) => compareText(left.name, right.name));
}

export function hasName(names: readonly string[], name: string): boolean {
  return names.some((each) => sameName(each, name));
}
