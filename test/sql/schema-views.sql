-- A view keeps its meaning whatever happens to its tables. PostgreSQL gives the same rows and codes for all of this file.

CREATE TABLE a (id INT PRIMARY KEY, x TEXT, spare INT);
CREATE TABLE b (id INT, y TEXT);
INSERT INTO a VALUES (1, 'x1'), (2, 'x2');
--| INSERT 2
INSERT INTO b VALUES (1, 'y1'), (3, 'y3');
--| INSERT 2

CREATE VIEW everything AS SELECT * FROM b;
CREATE VIEW shorthand AS TABLE b;
CREATE VIEW joined (key) AS SELECT a.id, x, y FROM a JOIN b ON a.id = b.id;
CREATE VIEW merged AS SELECT * FROM (SELECT id, x FROM a) s JOIN b USING (id);
CREATE VIEW natural_join AS SELECT count(*) AS n FROM a NATURAL JOIN b;
CREATE VIEW nested AS SELECT x FROM a WHERE EXISTS (SELECT 1 FROM b WHERE y > 'y' AND x = 'x1');
CREATE VIEW by_position AS SELECT second FROM a AS t (first, second) WHERE first = 2;
CREATE VIEW shadowed AS WITH c AS (SELECT 9 AS id) SELECT a.id + c.id AS total FROM a, c ORDER BY total LIMIT 1;
CREATE VIEW twins AS SELECT count(*) AS n FROM (SELECT * FROM a, b) pairs;
CREATE VIEW on_views AS SELECT key, everything.y FROM joined, everything WHERE key = id;
CREATE VIEW report AS
  SELECT (SELECT string_agg(y, ' ' ORDER BY id) FROM everything) AS everything, (SELECT max(y) FROM shorthand) AS shorthand,
    (SELECT x || y FROM joined) AS joined, (SELECT id || x || y FROM merged) AS merged, (TABLE natural_join) AS natural_join,
    (TABLE nested) AS nested, (TABLE by_position) AS by_position, (TABLE shadowed) AS shadowed, (TABLE twins) AS twins,
    (SELECT y FROM on_views) AS on_views;
TABLE report;
--| everything | shorthand | joined | merged | natural_join | nested | by_position | shadowed | twins | on_views
--| y1 y3 | y3 | x1y1 | 1x1y1 | 1 | x1 | x2 | 10 | 4 | y1

-- The new column could capture x, make it ambiguous, and change what NATURAL joins on.
ALTER TABLE b ADD x TEXT DEFAULT 'from b';
TABLE report;
--| everything | shorthand | joined | merged | natural_join | nested | by_position | shadowed | twins | on_views
--| y1 y3 | y3 | x1y1 | 1x1y1 | 1 | x1 | x2 | 10 | 4 | y1
SELECT * FROM everything ORDER BY id;
--| id | y
--| 1 | y1
--| 3 | y3

ALTER TABLE a RENAME id TO y;
TABLE report;
--| everything | shorthand | joined | merged | natural_join | nested | by_position | shadowed | twins | on_views
--| y1 y3 | y3 | x1y1 | 1x1y1 | 1 | x1 | x2 | 10 | 4 | y1
ALTER TABLE b RENAME y TO why;
TABLE report;
--| everything | shorthand | joined | merged | natural_join | nested | by_position | shadowed | twins | on_views
--| y1 y3 | y3 | x1y1 | 1x1y1 | 1 | x1 | x2 | 10 | 4 | y1
ALTER TABLE a RENAME x TO ex;
ALTER TABLE a RENAME TO c;
ALTER TABLE b RENAME TO "the b";
ALTER VIEW everything RENAME TO all_of_b;
TABLE report;
--| everything | shorthand | joined | merged | natural_join | nested | by_position | shadowed | twins | on_views
--| y1 y3 | y3 | x1y1 | 1x1y1 | 1 | x1 | x2 | 10 | 4 | y1
SELECT * FROM joined;
--| key | x | y
--| 1 | x1 | y1

ALTER TABLE "the b" DROP x;
ALTER TABLE c DROP ex;
--| ERROR 2BP01: cannot drop column ex of table c because other objects depend on it (at "ex")
--| HINT: CASCADE would also drop view by_position, view joined, view merged, view nested, view twins and 2 more
ALTER TABLE c ALTER ex TYPE VARCHAR(5);
--| ERROR 0A000: cannot alter type of a column used by a view (at "ex")
--| HINT: drop view "by_position", and create it again afterwards
DROP TABLE c;
--| ERROR 2BP01: cannot drop table c because other objects depend on it (at "c")
--| HINT: CASCADE would also drop view by_position, view joined, view merged, view natural_join, view nested and 4 more
DROP VIEW joined;
--| ERROR 2BP01: cannot drop view joined because other objects depend on it (at "joined")
--| HINT: CASCADE would also drop view on_views, view report
DROP TABLE joined;
--| ERROR 42809: "joined" is not a table (at "joined")
--| HINT: it is a view: use DROP VIEW
ALTER TABLE joined ADD z INT;
--| ERROR 42809: "joined" is not a table (at "joined")
--| HINT: it is a view: use ALTER VIEW
CREATE INDEX ON joined (x);
--| ERROR 42809: "joined" is a view, not a table (at "joined")
TRUNCATE joined;
--| ERROR 42809: "joined" is a view, not a table (at "joined")
TABLE report;
--| everything | shorthand | joined | merged | natural_join | nested | by_position | shadowed | twins | on_views
--| y1 y3 | y3 | x1y1 | 1x1y1 | 1 | x1 | x2 | 10 | 4 | y1

DROP VIEW on_views, report, joined;
ALTER TABLE c DROP ex CASCADE;
--| NOTICE: drop cascades to view by_position, view merged, view nested, view twins
SELECT table_name FROM information_schema.tables WHERE table_schema = 'public' AND table_type = 'VIEW' ORDER BY 1;
--| table_name
--| all_of_b
--| natural_join
--| shadowed
--| shorthand
DROP TABLE "the b", c CASCADE;
--| NOTICE: drop cascades to view all_of_b, view natural_join, view shorthand, view shadowed
SELECT count(*) FROM information_schema.tables WHERE table_schema = 'public';
--| count
--| 0

CREATE TABLE t (a INT, b TEXT);
INSERT INTO t VALUES (1, 'one');
--| INSERT 1
CREATE VIEW v AS SELECT a FROM t;
CREATE VIEW w AS SELECT * FROM v;
CREATE VIEW v AS SELECT 1;
--| ERROR 42P07: relation "v" already exists (at "v")
CREATE OR REPLACE VIEW v AS SELECT a + 1 AS a, b FROM t;
SELECT * FROM w;
--| a
--| 2
CREATE OR REPLACE VIEW v AS SELECT a FROM t;
--| ERROR 42P16: cannot drop columns from view (at "v")
--| HINT: drop the view and create it again
CREATE OR REPLACE VIEW v AS SELECT a AS z, b FROM t;
--| ERROR 42P16: cannot change name of view column "a" to "z" (at "v")
--| HINT: drop the view and create it again
CREATE OR REPLACE VIEW v AS SELECT b AS a, b FROM t;
--| ERROR 42P16: cannot change data type of view column "a" from INT to TEXT (at "v")
--| HINT: drop the view and create it again
CREATE OR REPLACE VIEW t AS SELECT 1;
--| ERROR 42809: "t" is not a view (at "t")
--| HINT: it is a table: use DROP TABLE
CREATE VIEW u AS SELECT a, a FROM t;
--| ERROR 42701: column "a" specified more than once (at "SELECT")
--| HINT: give the column another name with AS
CREATE VIEW u (p, q) AS SELECT 1;
--| ERROR 42601: more column names were given than the query has columns (at "q)")
CREATE VIEW u AS SELECT * FROM nowhere;
--| ERROR 42P01: relation "nowhere" does not exist (at "nowhere")
SELECT column_name, data_type, is_nullable FROM information_schema.columns WHERE table_name = 'v' ORDER BY ordinal_position;
--| column_name | data_type | is_nullable
--| a | integer | YES
--| b | text | YES

CREATE SEQUENCE s;
CREATE VIEW counter AS SELECT nextval('s') AS n;
SELECT data_type FROM information_schema.columns WHERE table_name = 'counter';
--| data_type
--| bigint
ALTER SEQUENCE s RENAME TO s2;
TABLE counter;
--| n
--| 1
DROP SEQUENCE s2;
--| ERROR 2BP01: cannot drop sequence s2 because other objects depend on it (at "s2")
--| HINT: CASCADE would also drop view counter
DROP SEQUENCE s2 CASCADE;
--| NOTICE: drop cascades to view counter
TABLE counter;
--| ERROR 42P01: relation "counter" does not exist (at "counter")
