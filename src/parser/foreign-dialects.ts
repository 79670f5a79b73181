/** Recognises the statements of a MySQL or SQLite dump once they have failed, so that the error gives the real cause. */
import type { RookError } from '../types/error.js';
import { lex } from './lexer/lexer.js';
import { outline } from './lexer/outline.js';
import { Comment } from './lexer/tokens.js';

/** The classes of errors that another dialect can cause: of syntax and names, of features, and of settings. */
const MAY_BE_OF_DIALECT = /^(42|0A|22023)/;
const MOST_TOKENS = 10_000;

/** Patterns over a statement's outline. None matches a statement that PostgreSQL accepts. */
const dialects = (): [name: string, outlines: RegExp[]][] => [
  [
    'MySQL',
    [
      /^CREATE (TEMPORARY )?TABLE .*(\) ENGINE |\) (DEFAULT )?CHARSET |[^(,] (AUTO_INCREMENT|UNSIGNED) |, (UNIQUE )?KEY "" \( "" )/,
      /^ALTER TABLE \S+ (MODIFY |(DISABLE|ENABLE) KEYS |ADD (UNIQUE )?KEY "" \( )/,
      /^CREATE (DATABASE|SCHEMA) .* (CHARACTER SET|CHARSET|DEFAULT COLLATE) /,
      /^CREATE (ALGORITHM|DEFINER) = /,
      /^(LOCK TABLES \S+ (WRITE|READ)|UNLOCK TABLES|DELIMITER) /,
      /^SET (@|NAMES UTF8|(SQL_MODE|FOREIGN_KEY_CHECKS|UNIQUE_CHECKS|TIME_ZONE|AUTOCOMMIT|CHARACTER_SET_CLIENT) = )/,
      /^# (MYSQL|MARIADB|SEQUEL|PHPMYADMIN|\*+) /,
    ],
  ],
  [
    'SQLite',
    [
      /^PRAGMA /,
      /^CREATE TABLE .*([^(,] AUTOINCREMENT |\) WITHOUT ROWID |\) STRICT $)/,
      /^CREATE (VIRTUAL TABLE|TABLE (IF NOT EXISTS )?\[) /,
      /^DROP TABLE (IF EXISTS )?\[ \S+ \] $/,
      /^(DELETE FROM|INSERT INTO|CREATE TABLE|ANALYZE) SQLITE_(SEQUENCE|STAT\d|SCHEMA|MASTER) /,
    ],
  ],
];

/** Adds to the error of a statement that is written in another database's dialect. Its SQLSTATE stays as it is. */
export function nameForeignDialect(error: RookError, sql: string): void {
  if (!MAY_BE_OF_DIALECT.test(error.code)) return;
  const text = outline(lex(sql, MOST_TOKENS).filter(({ tokenType }) => tokenType !== Comment));
  const [name] = dialects().find(([, outlines]) => outlines.some((pattern) => pattern.test(text))) ?? [];
  if (name === undefined) return;
  error.message += ` (this looks like a ${name} dump, and RookDB reads PostgreSQL's dialect)`;
  error.hint ??= `have ${name} export the tables as CSV and load them with COPY, or convert the script`;
}
