/**
 * PostgreSQL's syntax for what RookDB lacks. The grammar holds only what works, so all of this first shows up as a
 * syntax error. The text around that error is then looked up here, and the feature is refused by its name.
 */
import { sqlError, type RookError } from '../../types/error.js';

export function unsupported(feature: string, at: number, hint?: string): RookError {
  return sqlError('featureNotSupported', `${feature} is not supported`, { at, hint });
}

/** `$1` in a feature's name stands for the pattern's first group. */
type Feature = [outline: RegExp, name: string, hint?: string];

/** Patterns over the statement's outline, in which `@` marks the token at which parsing stopped. */
const features = (): Feature[] => [
  [
    /^CREATE (?:OR REPLACE )?@(?:GLOBAL |LOCAL )?TEMP(?:ORARY)? (TABLE|VIEW|SEQUENCE) /,
    'CREATE TEMPORARY $1',
    'create an ordinary one, and drop it when done',
  ],
  [
    /^(CREATE|DROP|ALTER) @SCHEMA /,
    '$1 SCHEMA',
    'each database has the one schema "public": use CREATE DATABASE to keep tables apart',
  ],
  [
    /^((?:CREATE|DROP|ALTER) )(?:OR REPLACE )?@((?:CONSTRAINT |EVENT )?TRIGGER|FUNCTION|PROCEDURE|ROUTINE|AGGREGATE|OPERATOR|CAST|EXTENSION|RULE|POLICY|ROLE|USER|GROUP|TABLESPACE|COLLATION|STATISTICS|PUBLICATION|SUBSCRIPTION|SERVER|LANGUAGE|SYSTEM|TEXT SEARCH|RECURSIVE VIEW|FOREIGN TABLE) /,
    '$1$2',
  ],
  [/^ALTER @DATABASE /, 'ALTER DATABASE'],
  [
    /^@(PREPARE|EXECUTE|DEALLOCATE) /,
    '$1',
    'the library has prepared statements, and the shell reuses plans by itself',
  ],
  [/^@(DECLARE|FETCH|MOVE|CLOSE) /, '$1 (a cursor)'],
  [/WHEN NOT MATCHED @BY (SOURCE|TARGET) /, 'WHEN NOT MATCHED BY $1'],
  [/^MERGE .*@RETURNING /, 'MERGE ... RETURNING'],
  [/^@(CALL|LISTEN|NOTIFY|UNLISTEN|CLUSTER|REINDEX|DISCARD|LOAD|REASSIGN|IMPORT|SECURITY LABEL) /, '$1'],
  [/^(?:COMMIT|ROLLBACK) @(AND CHAIN|PREPARED) /, '$1'],
  [/^SET LOCAL @/, 'SET LOCAL', 'use SET, and RESET afterwards'],
  [/^SET (ROLE|CONSTRAINTS|TRANSACTION) .*@/, 'this form of SET $1'],
  [/^SET SESSION CHARACTERISTICS @/, 'SET SESSION CHARACTERISTICS'],
  [/^DROP DATABASE .*@(?:WITH )?\( FORCE /, 'DROP DATABASE ... FORCE'],
  [/^VACUUM .*@(\(|VERBOSE|FREEZE) /, 'an option of VACUUM'],
  [/^EXPLAIN (?:ANALY[SZ]E )?@VERBOSE /, 'EXPLAIN VERBOSE'],
  [/^EXPLAIN .*@(CREATE|COPY) /, 'EXPLAIN $1'],
  [/^COPY .*(?:@(PROGRAM|BINARY|FREEZE) )/, 'COPY ... $1'],
  [/^COPY \( @(INSERT|UPDATE|DELETE) /, '$1 inside COPY', 'run it as a statement of its own, with RETURNING'],

  [/INTERVAL (?:@(?:YEAR|MONTH|DAY|HOUR|MINUTE|SECOND) |\w+ @TO )/, 'restricting the fields of an interval'],
  [
    /SELECT (?:ALL )?@(?:FROM |WHERE |UNION |INTERSECT |EXCEPT |\) |$)/,
    'a SELECT without columns',
    'write * or a list of columns after SELECT',
  ],
  [/[(,] \S+ @: ?= /, 'a named argument with :=', 'write => in its place, or give the arguments in order'],
  [/OPERATOR \( \S+ \. @/, 'OPERATOR(schema.operator) as a prefix', 'write the operator by itself'],
  [
    /INTO (?:(?:GLOBAL|LOCAL) @(TEMP\w*)|(TEMP|TEMPORARY|UNLOGGED) @(?:TABLE |\S+ FROM ))/,
    'SELECT INTO $1$2',
    'use CREATE TABLE ... AS SELECT',
  ],
  [/U @& "" /, 'a U&"" name'],
  [/INTERVAL '' SECOND @\( /, 'a precision for the seconds of an interval'],
  [/\] @\. /, 'a field of a composite value'],
  [/GROUP BY @(DISTINCT|ALL) /, 'GROUP BY $1'],
  [/ROWS? @WITH TIES /, 'FETCH ... WITH TIES', 'filter on rank() in a subquery'],
  [/@(TABLESAMPLE|OVERLAPS|VARIADIC|CONCURRENTLY|TABLESPACE|INHERITS|CURRENT_ROLE) /, '$1'],
  [/ORDER BY .*@USING /, 'ORDER BY ... USING', 'use ASC or DESC'],
  [/USING \( [^()]*\) @AS /, 'an alias for USING'],
  [/\) @(SEARCH|CYCLE) /, '$1 in a recursive query'],
  [/ROWS @FROM \( /, 'ROWS FROM'],
  [/WHERE CURRENT @OF /, 'WHERE CURRENT OF'],
  [/IS (?:NOT )?@(JSON|DOCUMENT|NORMALIZED) /, 'IS $1'],
  [/@\. \* |\) @\. /, 'a whole row as a value', 'name its columns'],
  [/\( .*@=> /, 'a named argument to this function'],
  [/SUBSTRING \( .*SIMILAR @/, 'SUBSTRING ... SIMILAR', 'use substring(text FROM regular_expression)'],
  [/\) @INCLUDE \( /, 'INCLUDE'],
  [/@(NULLS (?:NOT )?DISTINCT) /, '$1'],
  [/(?:UNIQUE|KEY) @USING INDEX /, 'USING INDEX'],
  [/@(?:DEFERRABLE) |INITIALLY @DEFERRED /, 'a deferred constraint', 'constraints are checked as each statement ends'],
  [/MATCH @(FULL|PARTIAL) /, 'MATCH $1'],
  [/SET (NULL|DEFAULT) @\( /, 'SET $1 with a list of columns'],
  [/EXCLUDE @(?:USING|\() /, 'an exclusion constraint'],
  [/^CREATE TABLE .*@PARTITION (?:BY|OF) /, 'partitioning'],
  [/^CREATE TABLE .*\( @\) INHERITS /, 'INHERITS'],
  [/^CREATE TABLE .*\( @\) /, 'a table without columns'],
  [/^CREATE TABLE .*@OF /, 'a typed table'],
  [/^(?:CREATE|ALTER) TABLE .*@NO INHERIT /, 'NO INHERIT'],
  [/^CREATE (?:OR REPLACE )?VIEW .*@WITH /, 'WITH options or CHECK OPTION for a view'],
  [/^(?:CREATE|ALTER) .*@CYCLE /, 'a sequence that cycles'],
  [
    /^ALTER TABLE .*@(ENABLE|DISABLE|FORCE|REPLICA IDENTITY|INHERIT|ATTACH PARTITION|DETACH PARTITION|OWNER TO|SET WITHOUT \w+|SET ACCESS METHOD|NOT OF|OF) /,
    'ALTER TABLE ... $1',
  ],
  [/^ALTER TABLE .* ALTER @CONSTRAINT /, 'ALTER CONSTRAINT'],
  [/^ALTER TABLE .* SET @(STORAGE|COMPRESSION|INCREMENT|START|MINVALUE|MAXVALUE) /, 'ALTER COLUMN ... SET $1'],
  [/^ALTER TABLE .* SET @SCHEMA /, 'ALTER TABLE ... SET SCHEMA'],
  [/^ALTER TABLE .* (DROP|SET) @EXPRESSION /, 'ALTER COLUMN ... $1 EXPRESSION'],
  [
    /^ALTER MATERIALIZED VIEW .*@(?:SET|RESET|ALTER|CLUSTER) |^ALTER MATERIALIZED VIEW .*RENAME @/,
    'this form of ALTER MATERIALIZED VIEW',
  ],
  [/^ALTER (VIEW|INDEX) .*@(?:SET|RESET|ALTER|COLUMN) |^ALTER (VIEW) .*RENAME @/, 'this form of ALTER $1$2'],
];

/** The refusal for the feature that the statement was using where parsing stopped, if it is a known one. */
export function recogniseFeature(markedOutline: string, at: number): RookError | undefined {
  for (const [pattern, name, hint] of features()) {
    const match = pattern.exec(markedOutline);
    if (match)
      return unsupported(
        name.replace(/\$(\d)/g, (_, group: string) => match[Number(group)] ?? ''),
        at,
        hint,
      );
  }
  return undefined;
}
