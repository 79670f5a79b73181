/**
 * What uses an enum or a domain, and how it follows a change. A column carries its enum's labels, and defaults, checks,
 * indexes and views are text that names types and spells labels.
 */
import { compileRowExpression } from '../../executor/row-expression.js';
import type { Expression, Query, Span } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { stringValue } from '../../parser/grammar/token-values.js';
import { endOfToken, lex } from '../../parser/lexer/lexer.js';
import { StringLiteral } from '../../parser/lexer/tokens.js';
import { parseExpression, parseQuery } from '../../parser/parse.js';
import { bindExpression } from '../../planner/bind/expression.js';
import { rowScope } from '../../planner/bind/index-expressions.js';
import type { Context } from '../../planner/context.js';
import { allIndexes, type TableDefinition, type UserTypeDefinition } from '../../storage/catalog/definitions.js';
import type { SqlArray } from '../../types/array.js';
import { enumerationIn, enumTypeOf, userTypeSql } from '../../types/definitions/enum-type.js';
import { RookError, SQLSTATE, unlessRefused } from '../../types/error.js';
import { formatterFor } from '../../types/format-value.js';
import { positionOf } from '../../types/named.js';
import { sameName } from '../../types/names.js';
import { parseValue } from '../../types/parse-value.js';
import { quoteLiteral } from '../../types/quote.js';
import { arrayOf, type Enumeration, type SqlType, TEXT } from '../../types/sql-type.js';
import type { Row } from '../../types/value.js';
import { prepareQuery } from '../query.js';
import { alterTable } from './alter-table.js';
import {
  changeColumn,
  changeTable,
  type Dependent,
  dependentConstraint,
  dependentViews,
  dropDependents,
  editedIndexes,
} from './dependents.js';
import { ownChecks, valueTable } from './domains.js';
import { applyEdits, expressionsOfIndex, expressionsOfTable, withExpressions, withStoredText } from './stored-sql.js';
import type { Renaming } from './view-upkeep.js';
import { allViews, putQuery, viewsInOrder, withViewsBuiltOn } from './views.js';

/** The places where a cast names an enum or a domain. */
export function typesNamedIn(tree: Expression | Query): (Span & { readonly text: string })[] {
  return nodesOfKind(tree, 'cast').flatMap(({ type }) => (type.element ?? type).written ?? []);
}

function mentionsOfType(tree: Expression | Query, name: string): Span[] {
  return typesNamedIn(tree).filter(({ text }) => sameName(text, name));
}

/** Edits all the SQL in the catalog, each view after those that it reads. What `edit` leaves alone is not written. */
function editStoredSql(
  context: Context,
  editExpression: (sql: string, table: TableDefinition, type?: SqlType) => string,
  editQuery: (sql: string) => string,
): void {
  const { storage, database } = context;
  const differ = (left: object, right: object) => JSON.stringify(left) !== JSON.stringify(right);
  for (const userType of storage.catalog.types(database)) {
    if (!userType.domain) continue;
    const { default: value, checks } = userType.domain;
    const table = valueTable(userType.type);
    const domain = {
      ...userType.domain,
      default: value && editExpression(value, table, userType.type),
      checks: checks.map((check) => ({ ...check, expression: editExpression(check.expression, table) })),
    };
    if (differ(domain, userType.domain)) storage.putType(database, { ...userType, domain });
  }
  for (const table of storage.catalog.tables(database)) {
    const next = withExpressions(table, (sql, type) => editExpression(sql, table, type));
    if (differ(expressionsOfTable(next), expressionsOfTable(table))) storage.alterTable(database, table.name, next);
  }
  for (const view of viewsInOrder(context)) {
    const query = editQuery(view.query);
    if (query !== view.query) putQuery(context, view.name, { query });
  }
}

/** Gives the enum, and every column, index and domain of it, new labels or a new name. */
export function replaceEnumeration(
  context: Context,
  name: string,
  next: Enumeration,
  { ranksChange = false } = {},
): void {
  const { storage, database } = context;
  const isOld = (type?: SqlType) => type !== undefined && enumerationIn(type)?.name === name;
  const retyped = <Typed extends { type?: SqlType }>(each: Typed): Typed =>
    isOld(each.type) ? { ...each, type: enumTypeOf(next, each.type?.name === 'array') } : each;
  for (const userType of storage.catalog.types(database))
    if (isOld(userType.type)) storage.putType(database, retyped(userType));
  for (const table of storage.catalog.tables(database)) {
    if (![...table.columns, ...table.indexes.flatMap(({ columns }) => columns)].some(({ type }) => isOld(type)))
      continue;
    const indexes = table.indexes.map((index) => ({ ...index, columns: index.columns.map(retyped) }));
    const rewrite = ranksChange ? (row: Row) => row : undefined;
    storage.alterTable(database, table.name, { ...table, columns: table.columns.map(retyped), indexes }, { rewrite });
  }
}

export function renameType(context: Context, userType: UserTypeDefinition, to: string): void {
  const { storage, database } = context;
  const { name: from, type, domain } = userType;
  storage.dropType(database, from);
  storage.putType(database, { ...userType, name: to });
  if (!domain) replaceEnumeration(context, from, { ...type.enumeration!, name: to });
  for (const { name, columns } of storage.catalog.tables(database)) {
    for (const column of columns) if (column.domain === from) changeColumn(context, name, column.name, { domain: to });
  }
  const edit = (sql: string, tree: Expression | Query) =>
    applyEdits(
      sql,
      mentionsOfType(tree, from).map((span) => ({ span, text: userTypeSql(to) })),
    );
  editStoredSql(
    context,
    (sql) => edit(sql, parseExpression(sql)),
    (sql) => edit(sql, parseQuery(sql)),
  );
}

/** The text of a label, or of an array of labels, with one of them renamed. */
function withRenamedLabel(text: string, { from, to }: Renaming): string {
  if (text === from) return to;
  const array = unlessRefused(() => parseValue(text, arrayOf(TEXT)) as SqlArray);
  return array?.elements.includes(from)
    ? formatterFor(arrayOf(TEXT))(array.map((each) => (each === from ? to : each)))
    : text;
}

/** Where binding the text finds a literal that its type cannot read, if that is what stops it. */
function unreadableLiteralIn(context: Context, sql: string, bind: (context: Context) => unknown): number | undefined {
  return withStoredText(context, sql, (inner) => {
    try {
      bind(inner);
    } catch (error) {
      if (!(error instanceof RookError)) throw error;
      if (error.code === SQLSTATE.invalidTextRepresentation && error.position) return error.position - 1;
    }
    return undefined;
  });
}

/**
 * Only the binder knows whether `'draft'` is a label of this enum or some other text. So this runs once the label has
 * been renamed: each literal that the binder then refuses is one that meant the old label.
 */
export function followRenamedLabel(context: Context, renaming: Renaming): void {
  const mend = (sql: string, bind: (context: Context) => unknown): string => {
    const at = sql.includes("'") || sql.includes('$') ? unreadableLiteralIn(context, sql, bind) : undefined;
    const token = at === undefined ? undefined : lex(sql).find(({ startOffset }) => startOffset === at);
    if (token?.tokenType !== StringLiteral) return sql;
    const text = withRenamedLabel(stringValue(token), renaming);
    if (text === stringValue(token)) return sql;
    return mend(
      applyEdits(sql, [{ span: { start: token.startOffset, end: endOfToken(token) }, text: quoteLiteral(text) }]),
      bind,
    );
  };
  const bindIn = (table: TableDefinition, type?: SqlType) => (inner: Context) => {
    const expression = parseExpression(inner.sql);
    if (type) compileRowExpression(inner, table, expression, { type, clause: 'DEFAULT' });
    else bindExpression(expression, rowScope(inner, table, 'CHECK').scope);
  };
  editStoredSql(
    context,
    (sql, table, type) => mend(sql, bindIn(table, type)),
    (sql) => mend(sql, (inner) => prepareQuery(inner, parseQuery(inner.sql))),
  );
}

/** What is dropped for an earlier dependent may take a later one with it, so each looks whether it is still there. */
function dependentsInTable(context: Context, table: TableDefinition, name: string): Dependent[] {
  const names = (sql?: string) => sql !== undefined && mentionsOfType(parseExpression(sql), name).length > 0;
  const columns = table.columns.filter(
    ({ type, domain, generated }) => enumerationIn(type)?.name === name || domain === name || names(generated),
  );
  const place = (text: string) => ({ text, start: 0, end: 0 });
  const dropColumn = (column: string) => {
    if (positionOf(context.storage.catalog.findTable(context.database, table.name)!.columns, column) < 0) return;
    const action = { kind: 'dropColumn', name: place(column), ifExists: false, cascade: true } as const;
    alterTable({ name: place(table.name), ifExists: false, actions: [action] }, context);
  };
  return [
    ...table.columns
      .filter((column) => !columns.includes(column) && names(column.default))
      .map((column) => ({
        description: `default value for column ${column.name} of table ${table.name}`,
        drop: () => changeColumn(context, table.name, column.name, { default: undefined }),
      })),
    ...ownChecks(table)
      .filter(({ expression }) => names(expression))
      .map((check) => dependentConstraint(context, table.name, check.name)),
    ...allIndexes(table)
      .filter((index) => expressionsOfIndex(index).some(names))
      .map((index) => ({
        description: `index ${index.name}`,
        drop: () =>
          changeTable(context, table.name, (current) =>
            editedIndexes(current, (each) => (each.name === index.name ? undefined : each)),
          ),
      })),
    ...columns.map((column) => ({
      description: `column ${column.name} of table ${table.name}`,
      drop: () => dropColumn(column.name),
    })),
  ];
}

export function dependentsOfType(context: Context, name: string): Dependent[] {
  const { storage, database } = context;
  const { catalog } = storage;
  const inTable = (table: TableDefinition | undefined) => (table ? dependentsInTable(context, table, name) : []);
  const views = allViews(context).filter(
    (view) =>
      mentionsOfType(parseQuery(view.query), name).length > 0 ||
      inTable(catalog.findTable(database, view.name)).length > 0,
  );
  const domains = catalog.types(database).filter(({ type, domain }) => {
    const texts = [domain?.default ?? [], domain?.checks.map(({ expression }) => expression) ?? []].flat();
    return (
      domain &&
      (enumerationIn(type)?.name === name || texts.some((sql) => mentionsOfType(parseExpression(sql), name).length > 0))
    );
  });
  const dropDomain = (domain: string) => {
    dropDependents(context, `type ${domain}`, dependentsOfType(context, domain), true);
    storage.dropType(database, domain);
  };
  return [
    ...dependentViews(context, withViewsBuiltOn(context, views)),
    ...catalog
      .tables(database)
      .filter(({ materialized }) => !materialized)
      .flatMap(inTable),
    ...domains.map((domain) => ({
      description: `type ${domain.name}`,
      drop: () => catalog.findType(database, domain.name) && dropDomain(domain.name),
    })),
  ];
}
