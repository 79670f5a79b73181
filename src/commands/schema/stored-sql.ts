/**
 * Defaults, checks and views are kept as the SQL text that the user wrote. This is how such text is read and edited.
 */
import { extensionOfFunction } from '../../functions/extensions.js';
import type { Expression, Name, Query, Span } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { parseExpression } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import {
  allIndexes,
  type IndexDefinition,
  SECOND_FORMAT_VERSION,
  type TableDefinition,
} from '../../storage/catalog/definitions.js';
import { RookError, sqlError } from '../../types/error.js';
import { sameName } from '../../types/names.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';

export interface Edit {
  readonly span: Span;
  readonly text: string;
}

/** The text of `within` with each span replaced. Of edits that overlap, the first to start wins. */
export function applyEdits(sql: string, edits: readonly Edit[], within: Span = { start: 0, end: sql.length }): string {
  let result = '';
  let copied = within.start;
  for (const { span, text } of edits.toSorted((left, right) => left.span.start - right.span.start)) {
    if (span.start < copied) continue;
    result += sql.slice(copied, span.start) + text;
    copied = span.end;
  }
  return result + sql.slice(copied, within.end);
}

/**
 * Call it for text that is going to be stored. That outlives the statement, and so cannot use its parameters. And a
 * release that lacks a type could not read a cast to it, so the text needs the format version that a column would.
 */
export function prepareToStore({ storage }: Context, node: Expression | Query): void {
  for (const { type } of nodesOfKind(node, 'cast')) storage.requireFormat(definitionOf(type).formatVersion);
  if (nodesOfKind(node, 'call').some(({ name }) => extensionOfFunction(name) ?? name.startsWith('enum_')))
    storage.requireFormat(SECOND_FORMAT_VERSION);
  const [parameter] = nodesOfKind(node, 'parameter');
  if (!parameter) return;
  throw sqlError('undefinedParameter', `there is no parameter $${parameter.index + 1}`, {
    at: parameter.start,
    hint: 'a default, a check or a view cannot have parameters',
  });
}

/**
 * Runs `action` with stored text in place of the statement's. Its errors lose their position, which is in that text.
 */
export function withStoredText<Result>(context: Context, sql: string, action: (context: Context) => Result): Result {
  try {
    return action(Object.create(context, { sql: { value: sql } }) as Context);
  } catch (error) {
    if (error instanceof RookError) error.position = undefined;
    throw error;
  }
}

/** The text of an expression over a row. Without the table's name in it, it stays right when the table is renamed. */
export function rowExpressionSql(context: Context, expression: Expression, edits: readonly Edit[] = []): string {
  const qualifiers = nodesOfKind(expression, 'column').flatMap(({ table, start, name }) =>
    table ? [{ span: { start, end: name.start }, text: '' }] : [],
  );
  return applyEdits(context.sql, [...qualifiers, ...edits], expression);
}

/** Where an expression over a row names the column. It has no subqueries, so every name in it is of its own table. */
export function mentionsOfColumn(sql: string, column: string): Name[] {
  return nodesOfKind(parseExpression(sql), 'column')
    .map(({ name }) => name)
    .filter(({ text }) => sameName(text, column));
}

export function expressionsOfIndex({ columns, predicate }: IndexDefinition): string[] {
  return [...columns.map(({ expression }) => expression), predicate].filter((sql) => sql !== undefined);
}

export function indexUsesColumn(index: IndexDefinition, column: string): boolean {
  return (
    index.columns.some(({ name }) => sameName(name, column)) ||
    expressionsOfIndex(index).some((sql) => mentionsOfColumn(sql, column).length > 0)
  );
}

/** Edits every expression of a table. `type` is given for one whose value goes into a column. */
export function withExpressions(
  table: TableDefinition,
  edit: (sql: string, type?: SqlType) => string,
): TableDefinition {
  const editIndex = (index: IndexDefinition) => ({
    ...index,
    columns: index.columns.map((column) => ({ ...column, expression: column.expression && edit(column.expression) })),
    predicate: index.predicate && edit(index.predicate),
  });
  return {
    ...table,
    columns: table.columns.map((column) => ({
      ...column,
      default: column.default && edit(column.default, column.type),
      generated: column.generated && edit(column.generated, column.type),
    })),
    checks: table.checks.map((check) => ({ ...check, expression: edit(check.expression) })),
    indexes: table.indexes.map(editIndex),
    unbuiltIndexes: table.unbuiltIndexes?.map(editIndex),
  };
}

export function expressionsOfTable(table: TableDefinition): string[] {
  return [
    ...table.columns.flatMap((column) => column.default ?? column.generated ?? []),
    ...table.checks.map(({ expression }) => expression),
    ...allIndexes(table).flatMap(expressionsOfIndex),
  ];
}
