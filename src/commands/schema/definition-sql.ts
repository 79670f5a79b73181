/** Definitions written back as the SQL that makes them, for SHOW CREATE and for a dump. */
import { quoteName } from '../../parser/lexer/quote-name.js';
import {
  allIndexes,
  type CheckDefinition,
  type ColumnDefinition,
  type ForeignKeyDefinition,
  type IndexDefinition,
  type ReferentialAction,
  type SequenceDefinition,
  type TableDefinition,
  type UserTypeDefinition,
  type ViewDefinition,
} from '../../storage/catalog/definitions.js';
import { userTypeSql } from '../../types/definitions/enum-type.js';
import { namesOf } from '../../types/named.js';
import { valueToSql } from '../../types/quote.js';
import { BIGINT, type SqlType, TEXT } from '../../types/sql-type.js';
import { typeToSql } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import { defaultBounds } from './sequences.js';

const ACTIONS: Record<ReferentialAction, string> = {
  noAction: 'NO ACTION',
  restrict: 'RESTRICT',
  cascade: 'CASCADE',
  setNull: 'SET NULL',
  setDefault: 'SET DEFAULT',
};

/** Joins the parts that are there. */
export function clauses(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}

/** Backslashes and control characters, which an editor, a terminal or a server's settings could otherwise alter. */
const NEEDS_ESCAPE = /[\\\p{Cc}]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

export function literalSql(value: Value, type: SqlType): string {
  const sql = valueToSql(value, type);
  if (sql[0] !== "'") return sql;
  const escaped = sql.replace(
    NEEDS_ESCAPE,
    (each) => SHORT_ESCAPES[each] ?? `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return escaped.length === sql.length ? sql : `E${escaped}`;
}

export function nameList(names: readonly string[]): string {
  return `(${names.map(quoteName).join(', ')})`;
}

/** The options that differ from what a sequence of the type has anyway. */
export function sequenceOptionsSql(
  { start, increment, minimum, maximum }: SequenceDefinition,
  type: SqlType = BIGINT,
): string {
  const defaults = defaultBounds(type, increment);
  return clauses(
    start !== (increment > 0 ? minimum : maximum) && `START WITH ${start}`,
    increment !== 1 && `INCREMENT BY ${increment}`,
    minimum !== defaults.minimum && `MINVALUE ${minimum}`,
    maximum !== defaults.maximum && `MAXVALUE ${maximum}`,
  );
}

export function generatedSql({ identity }: ColumnDefinition): string {
  return identity === 'always' ? 'ALWAYS' : 'BY DEFAULT';
}

export function declaredTypeSql({ type, domain }: ColumnDefinition): string {
  return domain ? userTypeSql(domain) : typeToSql(type);
}

/** `identityOptions` is what goes in parentheses after AS IDENTITY. */
export function columnSql(column: ColumnDefinition, identityOptions: string): string {
  const head = `${quoteName(column.name)} ${declaredTypeSql(column)}`;
  if (column.generated)
    return clauses(head, column.notNull && 'NOT NULL', `GENERATED ALWAYS AS (${column.generated}) STORED`);
  if (column.identity)
    return clauses(head, `GENERATED ${generatedSql(column)} AS IDENTITY`, identityOptions && `(${identityOptions})`);
  // After DEFAULT, an expression with IS, IN, AND and the like needs parentheses.
  const value =
    column.default &&
    (/^(-?[\w.]+|'[^']*'|\w+\([^()]*\))$/.test(column.default) ? column.default : `(${column.default})`);
  return clauses(head, column.notNull && 'NOT NULL', value && `DEFAULT ${value}`);
}

export function keySql(index: IndexDefinition): string {
  return `CONSTRAINT ${quoteName(index.name)} ${index.constraint === 'primaryKey' ? 'PRIMARY KEY' : 'UNIQUE'} ${nameList(namesOf(index.columns))}`;
}

export function checkSql({ name, expression, notValid }: CheckDefinition): string {
  return clauses(`CONSTRAINT ${quoteName(name)} CHECK (${expression})`, notValid && 'NOT VALID');
}

export function referenceSql({ referencedTable, referencedColumns }: ForeignKeyDefinition): string {
  return `REFERENCES ${quoteName(referencedTable)} ${nameList(referencedColumns)}`;
}

export function foreignKeySql(key: ForeignKeyDefinition): string {
  return clauses(
    `CONSTRAINT ${quoteName(key.name)} FOREIGN KEY ${nameList(key.columns)} ${referenceSql(key)}`,
    key.onDelete !== 'noAction' && `ON DELETE ${ACTIONS[key.onDelete]}`,
    key.onUpdate !== 'noAction' && `ON UPDATE ${ACTIONS[key.onUpdate]}`,
    key.notValid && 'NOT VALID',
  );
}

export function tableSql(name: string, elements: readonly string[], options: string): string {
  return `${clauses(`CREATE TABLE ${quoteName(name)} (\n  ${elements.join(',\n  ')}\n)`, options)};`;
}

export function indexColumnsSql({ columns }: IndexDefinition): string {
  return columns
    .map(({ name, expression, operatorClass, descending, nullsFirst }) =>
      clauses(
        expression ? `(${expression})` : quoteName(name),
        operatorClass,
        descending && 'DESC',
        nullsFirst !== descending && (nullsFirst ? 'NULLS FIRST' : 'NULLS LAST'),
      ),
    )
    .join(', ');
}

/** The indexes that are not part of a constraint. */
export function indexesSql(table: TableDefinition): string[] {
  return allIndexes(table)
    .filter((index) => !index.constraint)
    .map((index) => {
      const head = `CREATE ${index.unique ? 'UNIQUE ' : ''}INDEX ${quoteName(index.name)} ON ${quoteName(table.name)}`;
      const { method, predicate } = index;
      return `${clauses(head, method && `USING ${method}`, `(${indexColumnsSql(index)})`, predicate && `WHERE ${predicate}`)};`;
    });
}

export function viewSql({ name, columns, query }: ViewDefinition): string {
  return `CREATE VIEW ${quoteName(name)} ${nameList(columns)} AS\n${query};`;
}

export function materializedViewSql(
  { name, columns }: TableDefinition,
  query: string,
  options: string,
  withData: boolean,
): string {
  const head = clauses(`CREATE MATERIALIZED VIEW ${quoteName(name)}`, nameList(namesOf(columns)), options);
  return `${head} AS\n${query}${withData ? '' : '\nWITH NO DATA'};`;
}

export function userTypeDefinitionSql({ name, type, domain }: UserTypeDefinition): string {
  if (!domain)
    return `CREATE TYPE ${userTypeSql(name)} AS ENUM (${type.enumeration!.labels.map((label) => literalSql(label, TEXT)).join(', ')});`;
  const head = `CREATE DOMAIN ${userTypeSql(name)} AS ${typeToSql(type)}`;
  return `${clauses(head, domain.notNull && 'NOT NULL', domain.default && `DEFAULT (${domain.default})`, ...domain.checks.map(checkSql))};`;
}
