/** The text of `\h`. The examples run in this order on an empty directory, which a test checks. */
export interface Topic {
  readonly names: readonly string[];
  readonly summary: string;
  readonly syntax: string;
  readonly example: string;
}

export const TOPICS: readonly Topic[] = [
  {
    names: ['CREATE DATABASE'],
    summary: 'Makes an empty database, in a directory of its own.',
    syntax: 'CREATE DATABASE [IF NOT EXISTS] name',
    example: 'CREATE DATABASE school;',
  },
  {
    names: ['USE'],
    summary: 'Changes the current database. At the start it is main.',
    syntax: 'USE name',
    example: 'USE school;',
  },
  {
    names: ['CREATE TABLE'],
    summary: 'Makes a table, from a list of columns or from a query.',
    syntax: `CREATE TABLE [IF NOT EXISTS] name (column type [constraint ...], ...)
  [WITH (page_size = 8192, extent_pages = 16,
         layout = 'slotted' | 'fixed', slots_per_page = n)]
CREATE TABLE name AS query

type:        SMALLINT  INT  BIGINT  SERIAL  REAL  FLOAT  NUMERIC(p, s)
             BOOLEAN  TEXT  VARCHAR(n)  CHAR(n)  BYTEA  UUID
             DATE  TIME  TIMESTAMP  TIMESTAMPTZ  INTERVAL
constraint:  NOT NULL  DEFAULT value  CHECK (condition)  UNIQUE  PRIMARY KEY
             REFERENCES table [ON DELETE RESTRICT | CASCADE | SET NULL]
             GENERATED {ALWAYS | BY DEFAULT} AS IDENTITY`,
    example: 'CREATE TABLE students (id SERIAL PRIMARY KEY, name TEXT NOT NULL, mark INT);',
  },
  {
    names: ['INSERT'],
    summary: 'Adds rows to a table.',
    syntax: `INSERT INTO table [(column, ...)] {VALUES (value, ...), ... | query}
  [ON CONFLICT [(column, ...)] {DO NOTHING | DO UPDATE SET column = value}]
  [RETURNING expression, ...]`,
    example: "INSERT INTO students (name, mark) VALUES ('Ada', 91), ('Alan', 78);",
  },
  {
    names: ['SELECT', 'VALUES'],
    summary: "Reads rows from tables, views, functions or CSV files (FROM 'file.csv').",
    syntax: `SELECT [DISTINCT [ON (expression, ...)]] expression [AS name], ...
  [FROM source [[LEFT | RIGHT | FULL | CROSS] JOIN source ON condition] ...]
  [WHERE condition] [GROUP BY expression, ...] [HAVING condition]
  [{UNION | INTERSECT | EXCEPT} [ALL] query]
  [ORDER BY expression [DESC] [NULLS {FIRST | LAST}], ...]
  [LIMIT count] [OFFSET count]
VALUES (value, ...), ...`,
    example: 'SELECT name, rank() OVER (ORDER BY mark DESC) FROM students WHERE mark > 50;',
  },
  {
    names: ['WITH'],
    summary: 'Names queries for use in the statement that follows. They may be recursive, or change rows.',
    syntax: 'WITH [RECURSIVE] name [(column, ...)] AS (query | change), ... statement',
    example: `WITH RECURSIVE powers(n) AS
  (SELECT 1 UNION ALL SELECT n * 2 FROM powers WHERE n < 100)
SELECT * FROM powers;`,
  },
  {
    names: ['COPY'],
    summary: `Loads a CSV file into a table, or writes rows to a file. The header and separator are detected. A bad row
      fails the whole load.`,
    syntax: `COPY table [(column, ...)] FROM {'file' | STDIN} [(option value, ...)]
COPY {table | (query)} TO {'file' | STDOUT} [(option value, ...)]

reading:  HEADER  DELIMITER  QUOTE  ESCAPE  NULL  FORCE_NULL  ENCODING  SKIP
          TRIM  DECIMAL  DATEFORMAT  ON_ERROR ignore  REJECTS 'file'
writing:  FORMAT csv | tsv | json | ndjson | excel  HEADER  DELIMITER  NULL`,
    example: `COPY (SELECT name, mark FROM students) TO 'marks.csv' (HEADER true);
COPY students (name, mark) FROM 'marks.csv';`,
  },
  {
    names: ['UPDATE'],
    summary: 'Changes the rows that meet a condition.',
    syntax: `UPDATE table SET column = expression, ... [FROM source, ...]
  [WHERE condition] [RETURNING expression, ...]`,
    example: "UPDATE students SET mark = mark + 1 WHERE name = 'Alan';",
  },
  {
    names: ['DELETE'],
    summary: 'Removes the rows that meet a condition. Later inserts use their space.',
    syntax: 'DELETE FROM table [USING source, ...] [WHERE condition] [RETURNING ...]',
    example: 'DELETE FROM students WHERE mark < 80;',
  },
  {
    names: ['MERGE'],
    summary: 'Updates, deletes or inserts rows, by whether each row of a source has a match in the table.',
    syntax: `MERGE INTO table USING source ON condition
  WHEN MATCHED [AND condition] THEN {UPDATE SET ... | DELETE | DO NOTHING}
  WHEN NOT MATCHED [AND condition] THEN
    {INSERT [(column, ...)] VALUES (value, ...) | DO NOTHING}`,
    example: `MERGE INTO students s USING (VALUES ('Ada', 95)) v (name, mark)
  ON s.name = v.name WHEN MATCHED THEN UPDATE SET mark = v.mark;`,
  },
  {
    names: ['DO'],
    summary: 'Runs a block of PL/pgSQL as one statement: variables, IF, CASE, loops, RAISE and EXECUTE.',
    syntax: `DO $$ [DECLARE name type [:= value]; ...]
BEGIN statement; ...
[EXCEPTION WHEN condition THEN statement; ...]
END $$`,
    example: `DO $$ BEGIN ALTER TABLE students ADD COLUMN mark INT;
EXCEPTION WHEN duplicate_column THEN NULL; END $$;`,
  },
  {
    names: ['CREATE INDEX'],
    summary: 'Builds a B+tree, for lookups, ranges and ordering. \\tree draws it.',
    syntax: 'CREATE [UNIQUE] INDEX [IF NOT EXISTS] [name] ON table (column [DESC], ...)',
    example: 'CREATE INDEX students_by_name ON students (name);',
  },
  {
    names: ['CREATE VIEW'],
    summary: 'Gives a query a name.',
    syntax: 'CREATE [OR REPLACE] VIEW name [(column, ...)] AS query',
    example: 'CREATE VIEW honours AS SELECT name FROM students WHERE mark >= 90;',
  },
  {
    names: ['CREATE SEQUENCE'],
    summary: 'Makes a counter, which nextval advances.',
    syntax: 'CREATE SEQUENCE [IF NOT EXISTS] name [START n] [INCREMENT n]',
    example: "CREATE SEQUENCE tickets START 100;\nSELECT nextval('tickets');",
  },
  {
    names: ['ALTER TABLE'],
    summary: "Changes a table's columns, constraints or name.",
    syntax: `ALTER TABLE table ADD [COLUMN] column type [constraint ...]
                | DROP [COLUMN] column
                | ALTER [COLUMN] column TYPE type [USING expression]
                | ALTER [COLUMN] column {SET | DROP} {NOT NULL | DEFAULT ...}
                | RENAME [COLUMN] column TO name | RENAME TO name
                | ADD [CONSTRAINT name] constraint | DROP CONSTRAINT name`,
    example: 'ALTER TABLE students ADD COLUMN enrolled DATE;',
  },
  {
    names: ['BEGIN', 'COMMIT', 'ROLLBACK'],
    summary: 'Makes statements succeed or fail together. A failed statement undoes only itself.',
    syntax: 'BEGIN [READ ONLY]\nCOMMIT\nROLLBACK',
    example: 'BEGIN;\nDELETE FROM students;\nROLLBACK;',
  },
  {
    names: ['SAVEPOINT', 'RELEASE'],
    summary: 'Marks a point in a transaction to come back to.',
    syntax: 'SAVEPOINT name\nROLLBACK TO [SAVEPOINT] name\nRELEASE [SAVEPOINT] name',
    example: 'BEGIN;\nSAVEPOINT safe;\nUPDATE students SET mark = 0;\nROLLBACK TO safe;\nCOMMIT;',
  },
  {
    names: ['EXPLAIN'],
    summary: 'Shows a plan. ANALYZE runs it and adds rows, time and pages. CODE shows the generated JavaScript.',
    syntax: 'EXPLAIN [ANALYZE | (CODE)] statement',
    example: 'EXPLAIN ANALYZE SELECT * FROM students WHERE id = 1;',
  },
  {
    names: ['SHOW', 'DESCRIBE'],
    summary: 'Shows the catalog, a setting, or how a table is stored.',
    syntax: `SHOW DATABASES | TABLES | INDEXES | ALL | setting
SHOW CREATE TABLE table
SHOW TABLE STATISTICS table
SHOW PAGE number OF table
DESCRIBE {table | 'file.csv'}`,
    example: 'SHOW PAGE 1 OF students;',
  },
  {
    names: ['SET', 'RESET'],
    summary: 'Changes a setting for this session. SHOW ALL lists them.',
    syntax: 'SET setting {= | TO} value\nRESET setting',
    example: "SET buffer_pool_size = '16MB';",
  },
  {
    names: ['VACUUM'],
    summary: 'Compacts a table, and gives its free space back to the operating system.',
    syntax: 'VACUUM [table, ...]',
    example: 'VACUUM students;',
  },
  {
    names: ['CHECKPOINT'],
    summary: "Copies the log into the tables' files, and empties it.",
    syntax: 'CHECKPOINT',
    example: 'CHECKPOINT;',
  },
  {
    names: ['BACKUP'],
    summary: 'Makes a consistent copy of the data directory, while others may write.',
    syntax: "BACKUP TO 'directory'",
    example: "BACKUP TO 'monday';",
  },
  {
    names: ['TRUNCATE'],
    summary: 'Removes all rows at once.',
    syntax: 'TRUNCATE [TABLE] table, ... [RESTART IDENTITY] [CASCADE]',
    example: 'TRUNCATE students;',
  },
  {
    names: ['DROP'],
    summary: 'Removes an object. CASCADE also removes what depends on it.',
    syntax: 'DROP {TABLE | VIEW | INDEX | SEQUENCE} [IF EXISTS] name, ... [CASCADE]\nDROP DATABASE [IF EXISTS] name',
    example: 'DROP TABLE students CASCADE;',
  },
];
