/** Definitions written back as the SQL that makes them, for SHOW CREATE and for a dump. */
import { quoteName } from '../../parser/lexer/quote-name.js';
import type {
  ColumnDefinition,
  ForeignKeyDefinition,
  IndexDefinition,
  ReferentialAction,
  SequenceDefinition,
  TableDefinition,
  ViewDefinition,
} from '../../storage/catalog/definitions.js';
import { namesOf } from '../../types/named.js';
import { BIGINT, type SqlType } from '../../types/sql-type.js';
import { typeToSql } from '../../types/type-names.js';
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

/** `identityOptions` is what goes in parentheses after AS IDENTITY. */
export function columnSql(column: ColumnDefinition, identityOptions: string): string {
  const head = `${quoteName(column.name)} ${typeToSql(column.type)}`;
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

export function checkSql(name: string, expression: string): string {
  return `CONSTRAINT ${quoteName(name)} CHECK (${expression})`;
}

export function referenceSql({ referencedTable, referencedColumns }: ForeignKeyDefinition): string {
  return `REFERENCES ${quoteName(referencedTable)} ${nameList(referencedColumns)}`;
}

export function foreignKeySql(key: ForeignKeyDefinition): string {
  return clauses(
    `CONSTRAINT ${quoteName(key.name)} FOREIGN KEY ${nameList(key.columns)} ${referenceSql(key)}`,
    key.onDelete !== 'noAction' && `ON DELETE ${ACTIONS[key.onDelete]}`,
    key.onUpdate !== 'noAction' && `ON UPDATE ${ACTIONS[key.onUpdate]}`,
  );
}

export function tableSql(name: string, elements: readonly string[], options: string): string {
  return `${clauses(`CREATE TABLE ${quoteName(name)} (\n  ${elements.join(',\n  ')}\n)`, options)};`;
}

export function indexColumnsSql({ columns }: IndexDefinition): string {
  return columns
    .map(({ name, descending, nullsFirst }) =>
      clauses(
        quoteName(name),
        descending && 'DESC',
        nullsFirst !== descending && (nullsFirst ? 'NULLS FIRST' : 'NULLS LAST'),
      ),
    )
    .join(', ');
}

/** The indexes that are not part of a constraint. */
export function indexesSql({ name, indexes }: TableDefinition): string[] {
  return indexes
    .filter((index) => !index.constraint)
    .map(
      (index) =>
        `CREATE ${index.unique ? 'UNIQUE ' : ''}INDEX ${quoteName(index.name)} ON ${quoteName(name)} (${indexColumnsSql(index)});`,
    );
}

export function viewSql({ name, columns, query }: ViewDefinition): string {
  return `CREATE VIEW ${quoteName(name)} ${nameList(columns)} AS\n${query};`;
}
