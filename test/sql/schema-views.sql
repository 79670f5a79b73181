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

-- A view that groups by a primary key needs that key.
CREATE TABLE author (id INT PRIMARY KEY, name TEXT);
INSERT INTO author VALUES (1, 'Ann');
--| INSERT 1
CREATE VIEW by_key AS SELECT id, name, count(*) FROM author GROUP BY id;
CREATE VIEW over_by_key AS SELECT name FROM by_key;
CREATE VIEW in_subquery AS SELECT (SELECT name FROM author GROUP BY id LIMIT 1) AS name;
CREATE VIEW by_both AS SELECT id, name FROM author GROUP BY id, name;
ALTER TABLE author DROP CONSTRAINT author_pkey;
--| ERROR 2BP01: cannot drop constraint author_pkey on table author because other objects depend on it (at "author_pkey")
--| HINT: CASCADE would also drop view by_key, view in_subquery, view over_by_key
ALTER TABLE author ADD PRIMARY KEY (id, name), DROP CONSTRAINT author_pkey;
--| ERROR 2BP01: cannot drop constraint author_pkey on table author because other objects depend on it (at "author_pkey")
--| HINT: CASCADE would also drop view by_key, view in_subquery, view over_by_key
TABLE over_by_key;
--| name
--| Ann
ALTER TABLE author DROP CONSTRAINT author_pkey CASCADE;
--| NOTICE: drop cascades to view by_key, view in_subquery, view over_by_key
TABLE over_by_key;
--| ERROR 42P01: relation "over_by_key" does not exist (at "over_by_key")
TABLE in_subquery;
--| ERROR 42P01: relation "in_subquery" does not exist (at "in_subquery")
TABLE by_both;
--| id | name
--| 1 | Ann

-- A column that a view gains captures no name in the views that read it.
CREATE VIEW narrow AS SELECT id FROM author;
CREATE VIEW beside AS SELECT name FROM narrow, author;
CREATE VIEW joined AS SELECT count(*) FROM narrow NATURAL JOIN author;
CREATE VIEW nested AS SELECT (SELECT name FROM narrow) AS name FROM author;
CREATE OR REPLACE VIEW narrow AS SELECT id, 'other' AS name FROM author;
SELECT * FROM beside, joined, nested;
--| name | count | name
--| Ann | 1 | Ann

-- Whatever draws on a sequence depends on it.
CREATE TABLE counted (id INT GENERATED BY DEFAULT AS IDENTITY);
CREATE VIEW next_count AS SELECT nextval('counted_id_seq');
ALTER TABLE counted ALTER id DROP IDENTITY;
--| ERROR 2BP01: cannot drop sequence counted_id_seq because other objects depend on it (at "id")
--| HINT: first drop view next_count
DROP VIEW next_count;
ALTER TABLE author ALTER id SET DEFAULT nextval('counted_id_seq');
ALTER TABLE counted ALTER id DROP IDENTITY;
--| ERROR 2BP01: cannot drop sequence counted_id_seq because other objects depend on it (at "id")
--| HINT: first drop default value for column id of table author
CREATE SEQUENCE ceiling_value START 100;
ALTER TABLE author ADD CHECK (id < nextval('ceiling_value'));
ALTER SEQUENCE ceiling_value RENAME TO roof;
INSERT INTO author VALUES (2, 'Bo');
--| INSERT 1
DROP SEQUENCE roof;
--| ERROR 2BP01: cannot drop sequence roof because other objects depend on it (at "roof")
--| HINT: CASCADE would also drop constraint author_id_check on table author
DROP SEQUENCE roof CASCADE;
--| NOTICE: drop cascades to constraint author_id_check on table author
INSERT INTO author VALUES (200, 'Cy');
--| INSERT 1
