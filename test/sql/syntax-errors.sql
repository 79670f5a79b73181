-- An error points at its place, says what was expected, and hints where it can.

SELEC 1;
--| ERROR 42601: syntax error at or near "SELEC": expected a statement, such as SELECT, INSERT or CREATE TABLE (at "SELEC")
--| HINT: did you mean "SELECT"?
SELECT * FORM t;
--| ERROR 42601: syntax error at or near "FORM": expected ",", FROM, WHERE, GROUP BY, ORDER BY, LIMIT or the end of the statement (at "FORM")
--| HINT: did you mean "FROM"?
SELECT a FORM t;
--| ERROR 42601: syntax error at or near "t": expected ",", FROM, WHERE, GROUP BY, ORDER BY, LIMIT or the end of the statement (at "t")
--| HINT: did you mean "FROM" in place of "FORM"?
SELECT * FROM t WHER a = 1;
--| ERROR 42601: syntax error at or near "a": expected JOIN, ",", WHERE, GROUP BY, ORDER BY, LIMIT or the end of the statement (at "a")
--| HINT: did you mean "WHERE" in place of "WHER"?
SELECT * FROM t WHERE a BETWEN 1 AND 2;
--| ERROR 42601: syntax error at or near "BETWEN": expected GROUP BY, ORDER BY, LIMIT or the end of the statement (at "BETWEN")
--| HINT: did you mean "BETWEEN"?
CREATE TABEL t (a INT);
--| ERROR 42601: syntax error at or near "TABEL": expected TABLE, UNLOGGED TABLE, INDEX, UNIQUE INDEX, VIEW, OR REPLACE VIEW, MATERIALIZED VIEW or DATABASE (at "TABEL")
--| HINT: did you mean "TABLE"?
CREATE TABLE t (a INT NOT NUL);
--| ERROR 42601: syntax error at or near "NUL": expected NULL (at "NUL)")
--| HINT: did you mean "NULL"?
INSERT INTO t VALUE (1);
--| ERROR 42601: syntax error at or near "VALUE": expected AS, "(", OVERRIDING, DEFAULT VALUES or a query (at "VALUE")
--| HINT: did you mean "VALUES"?
SELECT FROM t;
--| ERROR 0A000: a SELECT without columns is not supported (at "FROM")
--| HINT: write * or a list of columns after SELECT
SELECT a, FROM t;
--| ERROR 42601: syntax error at or near "FROM": expected an expression (at "FROM")
--| HINT: remove the comma before it
SELECT * FROM t WHERE;
--| ERROR 42601: syntax error at end of input: expected an expression (at "")
SELECT * FROM;
--| ERROR 42601: syntax error at end of input: expected a table (at "")
SELECT * FROM t ORDER a;
--| ERROR 42601: syntax error at or near "a": expected BY (at "a")
SELECT * FROM t JOIN u;
--| ERROR 42601: syntax error at end of input: expected "(", an alias, JOIN, ON or USING (at "")
SELECT (1 + 2;
--| ERROR 42601: syntax error at end of input: expected "," or ")" (at "")
SELECT CASE WHEN a THEN 1;
--| ERROR 42601: syntax error at end of input: expected WHEN, ELSE or END (at "")
SELECT {;
--| ERROR 42601: syntax error at or near "{": expected an expression (at "{")
CREATE TABLE t (a, b);
--| ERROR 42601: syntax error at or near ",": expected a type (at ",")
CREATE TABLE t (order INT);
--| ERROR 42601: syntax error at or near "order": expected a name, a constraint or LIKE (at "order")
--| HINT: ORDER is a reserved word: to use it as a name, write "order" in double quotes
SELECT desc FROM t;
--| ERROR 42601: syntax error at or near "desc": expected an expression (at "desc")
--| HINT: DESC is a reserved word: to use it as a name, write "desc" in double quotes
SELECT a FROM t SELECT b FROM u;
--| ERROR 42601: syntax error at or near "SELECT": expected JOIN, ",", WHERE, GROUP BY, ORDER BY, LIMIT or the end of the statement (at "SELECT")
--| HINT: is a semicolon missing before it?
UPDATE t SET t.a = 1;
--| ERROR 42601: syntax error at or near ".": expected "=" (at ".a")
--| HINT: the column that SET assigns is written without its table
COPY t FROM data.csv;
--| ERROR 42601: syntax error at or near "data": expected STDIN or a quoted string (at "data.csv")
--| HINT: put the file's path in single quotes
SELECT 1 AS 'one';
--| ERROR 42601: syntax error at or near "'one'": expected a name (at "'one'")
--| HINT: names are quoted with "double quotes", and single quotes make a string
SELECT $1, ?;
--| ERROR 42601: a statement cannot have both ? and $1 parameters (at "?")
SELECT $0;
--| ERROR 42P02: there is no parameter $0 (at "$0")
--| HINT: the first is $1
SELECT other.upper('a');
--| ERROR 3F000: schema "other" does not exist (at "other.upper('a')")
SELECT * FROM main.public.t;
--| ERROR 0A000: a reference to another database is not supported (at "main.public.t")
--| HINT: switch to it with USE, and name only the table
SELECT sum(a) OVER (ROWS BETWEEN 1 FOLLOWING AND CURRENT ROW) FROM t;
--| ERROR 42P20: frame cannot end before it starts (at "ROWS")

-- Habits from other databases
SELECT TOP 3 a FROM t;
--| ERROR 42601: syntax error at or near "3": expected ",", FROM, WHERE, GROUP BY, ORDER BY, LIMIT or the end of the statement (at "3")
--| HINT: put LIMIT at the end of the query
SELECT a FROM t LIMIT 1, 2;
--| ERROR 42601: LIMIT #,# syntax is not supported (at ",")
--| HINT: write LIMIT count OFFSET skipped
SELECT [a b] FROM t;
--| ERROR 42601: syntax error at or near "[": expected an expression (at "[a")
--| HINT: names are quoted with "double quotes"
CREATE TABLE t (a INT AUTO_INCREMENT);
--| ERROR 42601: syntax error at or near "AUTO_INCREMENT": expected "(", a constraint, COLLATE, "," or ")" (this looks like a MySQL dump, and RookDB reads PostgreSQL's dialect) (at "AUTO_INCREMENT)")
--| HINT: write SERIAL as the type, or GENERATED BY DEFAULT AS IDENTITY after it
INSERT OR REPLACE INTO t VALUES (1);
--| ERROR 42601: syntax error at or near "OR": expected INTO (at "OR")
--| HINT: write INSERT INTO ... ON CONFLICT
ALTER TABLE t MODIFY a INT;
--| ERROR 42601: syntax error at or near "MODIFY": expected RENAME TO, ADD, DROP, ALTER, RENAME, VALIDATE, CLUSTER or RESET (this looks like a MySQL dump, and RookDB reads PostgreSQL's dialect) (at "MODIFY")
--| HINT: write ALTER COLUMN ... TYPE, or RENAME COLUMN ... TO

-- What PostgreSQL has and RookDB lacks is refused by name.
CREATE TRIGGER g AFTER INSERT ON t EXECUTE FUNCTION f();
--| ERROR 0A000: CREATE TRIGGER is not supported (at "TRIGGER")
CREATE OR REPLACE FUNCTION f() RETURNS INT AS $$ SELECT 1; $$ LANGUAGE sql;
--| ERROR 0A000: CREATE FUNCTION is not supported (at "FUNCTION")
CREATE TEMP TABLE t (a INT);
--| ERROR 0A000: CREATE TEMPORARY TABLE is not supported (at "TEMP")
--| HINT: create an ordinary one, and drop it when done
CREATE SCHEMA s;
--| ERROR 0A000: CREATE SCHEMA is not supported (at "SCHEMA")
--| HINT: each database has the one schema "public": use CREATE DATABASE to keep tables apart
CREATE DATABASE d WITH ENCODING 'LATIN1';
--| ERROR 0A000: CREATE DATABASE with encoding LATIN1 is not supported (at "ENCODING")
--| HINT: every database starts empty and is UTF-8; a name with spaces needs double quotes
CREATE TABLE t (a TIME(3) WITH TIME ZONE);
--| ERROR 0A000: type time with time zone is not supported (at "TIME(3)")
--| HINT: use TIME
CREATE TABLE t (a TIMETZ);
--| ERROR 0A000: type timetz is not supported (at "TIMETZ)")
--| HINT: use TIME
CREATE TABLE t (a TEXT COLLATE "en_US");
--| ERROR 0A000: collation "en_US" is not supported (at ""en_US")")
--| HINT: text sorts by code point, as with COLLATE "C"
CREATE TABLE t (a INT REFERENCES u DEFERRABLE INITIALLY DEFERRED);
--| ERROR 0A000: a deferred constraint is not supported (at "DEFERRABLE")
--| HINT: constraints are checked as each statement ends
CREATE TABLE t (a INT REFERENCES u MATCH FULL);
--| ERROR 0A000: MATCH FULL is not supported (at "FULL)")
CREATE TABLE t (a INT UNIQUE NULLS NOT DISTINCT);
--| ERROR 0A000: NULLS NOT DISTINCT is not supported (at "NULLS")
CREATE TABLE t (a INT, EXCLUDE USING gist (a WITH =));
--| ERROR 0A000: an exclusion constraint is not supported (at "USING")
CREATE TABLE t (a INT) PARTITION BY RANGE (a);
--| ERROR 0A000: partitioning is not supported (at "PARTITION")
CREATE TABLE t (a INT) INHERITS (u);
--| ERROR 0A000: INHERITS is not supported (at "INHERITS")
CREATE SEQUENCE s CYCLE;
--| ERROR 0A000: a sequence that cycles is not supported (at "CYCLE")
CREATE VIEW v AS SELECT 1 WITH CHECK OPTION;
--| ERROR 0A000: WITH options or CHECK OPTION for a view is not supported (at "WITH")
ALTER TABLE t DISABLE TRIGGER ALL;
--| ERROR 0A000: ALTER TABLE ... DISABLE is not supported (at "DISABLE")
ALTER TABLE t SET (page_size = 4096);
--| ERROR 42P01: relation "t" does not exist (at "t")
ALTER VIEW v RENAME COLUMN a TO b;
--| ERROR 0A000: this form of ALTER VIEW is not supported (at "COLUMN")
SELECT make_date(year => 1, month => 2, day => 3);
--| ERROR 0A000: a named argument to this function is not supported (at "=>")
SELECT INTERVAL '1 2' DAY TO HOUR;
--| ERROR 0A000: restricting the fields of an interval is not supported (at "INTERVAL")
--| HINT: write the units inside: INTERVAL '1 day 2 hours'
SELECT B'01';
--| ERROR 0A000: a bit string is not supported (at "B'01'")
--| HINT: for bytes, write X'1F'
SELECT U&'\00e9';
--| ERROR 0A000: a U&'' string is not supported (at "U&'\00e9'")
--| HINT: write E'\u00e9'
SELECT count(t.*) FROM (VALUES (1)) AS t;
--| ERROR 0A000: a whole row as a value is not supported here (at "t.*)")
--| HINT: name its columns, or write to_jsonb(t)
SELECT a FROM t TABLESAMPLE SYSTEM (1);
--| ERROR 0A000: TABLESAMPLE is not supported (at "TABLESAMPLE")
SELECT a FROM t ORDER BY a FETCH FIRST 1 ROW WITH TIES;
--| ERROR 0A000: FETCH ... WITH TIES is not supported (at "WITH")
--| HINT: filter on rank() in a subquery
PREPARE p AS SELECT 1;
--| ERROR 0A000: PREPARE is not supported (at "PREPARE")
--| HINT: the library has prepared statements, and the shell reuses plans by itself
SET LOCAL work_mem = '1MB';
--| ERROR 0A000: SET LOCAL is not supported (at "work_mem")
--| HINT: use SET, and RESET afterwards
EXPLAIN (FORMAT json) SELECT 1;
--| ERROR 0A000: EXPLAIN option FORMAT is not supported (at "FORMAT")
--| HINT: the options are ANALYZE and CODE
COPY t FROM PROGRAM 'cat';
--| ERROR 0A000: COPY ... PROGRAM is not supported (at "PROGRAM")
COPY t FROM 'f.csv' WHERE a > 0;
--| ERROR 0A000: COPY ... WHERE is not supported (at "WHERE")
--| HINT: write INSERT INTO t SELECT * FROM 'file' WHERE ...
-- Valid PostgreSQL is refused by name.
SELECT FROM u;
--| ERROR 0A000: a SELECT without columns is not supported (at "FROM")
--| HINT: write * or a list of columns after SELECT
SELECT UNION SELECT;
--| ERROR 0A000: a SELECT without columns is not supported (at "UNION")
--| HINT: write * or a list of columns after SELECT
SELECT make_interval(days := 2);
--| ERROR 0A000: a named argument with := is not supported (at ":=")
--| HINT: write => in its place, or give the arguments in order
SELECT 1 AS U&"a";
--| ERROR 0A000: a U&"" name is not supported (at "&"a"")
SELECT INTERVAL '1.234' SECOND(2);
--| ERROR 0A000: a precision for the seconds of an interval is not supported (at "(2)")
CREATE TABLE child () INHERITS (parent);
--| ERROR 0A000: INHERITS is not supported (at ")")
CREATE TABLE typed OF pair;
--| ERROR 0A000: a typed table is not supported (at "OF")
ALTER TABLE t ADD CHECK (a > 0) NO INHERIT;
--| ERROR 0A000: NO INHERIT is not supported (at "NO")
ALTER TABLE t ALTER CONSTRAINT c DEFERRABLE;
--| ERROR 0A000: ALTER CONSTRAINT is not supported (at "CONSTRAINT")
SELECT OPERATOR(pg_catalog.-) 2;
--| ERROR 0A000: OPERATOR(schema.operator) as a prefix is not supported (at "-)")
--| HINT: write the operator by itself
