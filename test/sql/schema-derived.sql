-- NOT VALID holds only new rows to a constraint, until VALIDATE.
CREATE TABLE parents (id INT PRIMARY KEY);
CREATE TABLE children (id INT GENERATED ALWAYS AS IDENTITY (START WITH 5), parent INT, age INT DEFAULT 1);
INSERT INTO children (parent, age) VALUES (1, -1);
--| INSERT 1
ALTER TABLE children ADD CONSTRAINT born CHECK (age >= 0) NOT VALID, ADD CONSTRAINT kin FOREIGN KEY (parent) REFERENCES parents NOT VALID;
ALTER TABLE children ADD CONSTRAINT born CHECK (true);
--| ERROR 42710: constraint "born" for relation "children" already exists (at "born")
ALTER TABLE children ADD UNIQUE (age) NOT VALID;
--| ERROR 0A000: only a check or a foreign key can be marked NOT VALID (at "UNIQUE")
INSERT INTO children (id, age) OVERRIDING SYSTEM VALUE VALUES (1, -2);
--| ERROR 23514: new row for relation "children" violates check constraint "born"
INSERT INTO children (id, parent) OVERRIDING SYSTEM VALUE VALUES (1, 2);
--| ERROR 23503: insert or update on table "children" violates foreign key constraint "kin": key (parent)=(2) is not present in table "parents"
ALTER TABLE children VALIDATE CONSTRAINT born;
--| ERROR 23514: check constraint "born" of relation "children" is violated by some row (at "born")
ALTER TABLE children VALIDATE CONSTRAINT kin;
--| ERROR 23503: insert or update on table "children" violates foreign key constraint "kin": key (parent)=(1) is not present in table "parents" (at "kin")
ALTER TABLE children VALIDATE CONSTRAINT absent;
--| ERROR 42704: constraint "absent" of relation "children" does not exist (at "absent")
--| HINT: its constraints are born, kin
INSERT INTO parents VALUES (1);
--| INSERT 1
ALTER TABLE children VALIDATE CONSTRAINT kin;

-- LIKE.
CREATE TABLE bare (LIKE children, note TEXT);
INSERT INTO bare (id, parent) VALUES (1, 9) RETURNING *;
--| id | parent | age | note
--| 1 | 9 | NULL | NULL
--| INSERT 1
INSERT INTO bare (parent) VALUES (9);
--| ERROR 23502: null value in column "id" of relation "bare" violates not-null constraint
CREATE TABLE whole (LIKE children INCLUDING ALL);
INSERT INTO whole (parent) VALUES (9) RETURNING *;
--| id | parent | age
--| 5 | 9 | 1
--| INSERT 1
INSERT INTO whole (age) VALUES (-1);
--| ERROR 23514: new row for relation "whole" violates check constraint "born"
CREATE TABLE twice (LIKE children, age INT);
--| ERROR 42701: column "age" specified more than once (at "twice")
CREATE TABLE keys (k INT PRIMARY KEY, LIKE parents INCLUDING INDEXES);
--| ERROR 42P16: multiple primary keys for table "keys" are not allowed (at "PRIMARY")
--| HINT: a key of several columns is written once: PRIMARY KEY (a, b)

-- Generated columns.
CREATE TABLE lines (id INT PRIMARY KEY, total NUMERIC(8, 2) GENERATED ALWAYS AS (price * amount) STORED CHECK (total < 1000),
  price NUMERIC, amount INT DEFAULT 1, tag TEXT GENERATED ALWAYS AS ('#' || id::text) STORED UNIQUE);
INSERT INTO lines (id, price) VALUES (1, 2.555) RETURNING *;
--| id | total | price | amount | tag
--| 1 | 2.56 | 2.555 | 1 | #1
--| INSERT 1
INSERT INTO lines VALUES (2, DEFAULT, 3, 4), (3, DEFAULT, NULL, 1);
--| INSERT 2
INSERT INTO lines VALUES (4, 1, 3, 4);
--| ERROR 428C9: cannot insert a non-DEFAULT value into column "total" (at "1,")
--| HINT: it is GENERATED ALWAYS; leave it out
UPDATE lines SET total = 1;
--| ERROR 428C9: column "total" can only be updated to DEFAULT (at "1")
UPDATE lines SET amount = 1000;
--| ERROR 23514: new row for relation "lines" violates check constraint "lines_total_check"
UPDATE lines SET amount = amount + 1, total = DEFAULT WHERE id = 2 RETURNING total, (SELECT count(*) FROM lines l WHERE l.total < lines.total);
--| total | count
--| 15.00 | 2
--| UPDATE 1
INSERT INTO lines (id, price) VALUES (1, 7) ON CONFLICT (tag) DO UPDATE SET price = excluded.total + 1 RETURNING *;
--| id | total | price | amount | tag
--| 1 | 8.00 | 8.00 | 1 | #1
--| INSERT 1
ALTER TABLE lines ADD rate INT DEFAULT 2, ADD taxed NUMERIC GENERATED ALWAYS AS (price * rate) STORED;
ALTER TABLE lines RENAME price TO cost;
UPDATE lines SET cost = 5 WHERE id = 3;
--| UPDATE 1
SELECT * FROM lines ORDER BY id;
--| id | total | cost | amount | tag | rate | taxed
--| 1 | 8.00 | 8.00 | 1 | #1 | 2 | 16.00
--| 2 | 15.00 | 3 | 5 | #2 | 2 | 6
--| 3 | 5.00 | 5 | 1 | #3 | 2 | 10
ALTER TABLE lines ALTER cost TYPE INT;
--| ERROR 0A000: cannot alter type of a column used by generated column "total" (at "cost")
ALTER TABLE lines ALTER total SET DEFAULT 1;
--| ERROR 42601: column "total" of relation "lines" is a generated column (at "total")
ALTER TABLE lines ADD again NUMERIC GENERATED ALWAYS AS (total) STORED;
--| ERROR 42P17: cannot use generated column "total" in column generation expression (at "total)")
ALTER TABLE lines ADD chance FLOAT GENERATED ALWAYS AS (random()) STORED;
--| ERROR 42P17: functions in column generation expressions must be immutable (at "random())")
--| HINT: the result may depend only on the row: not on the clock, the time zone, a sequence or the text of a label
ALTER TABLE lines ADD two INT DEFAULT 1 GENERATED ALWAYS AS (1) STORED;
--| ERROR 42601: more than one default value or identity specified for column "two" (at "GENERATED")
ALTER TABLE lines DROP rate;
--| ERROR 2BP01: cannot drop column rate of table lines because other objects depend on it (at "rate")
--| HINT: CASCADE would also drop column taxed of table lines
ALTER TABLE lines DROP rate CASCADE;
--| NOTICE: drop cascades to column taxed of table lines
SELECT * FROM lines ORDER BY id;
--| id | total | cost | amount | tag
--| 1 | 8.00 | 8.00 | 1 | #1
--| 2 | 15.00 | 3 | 5 | #2
--| 3 | 5.00 | 5 | 1 | #3

-- Materialized views.
CREATE MATERIALIZED VIEW dear (line, sum) AS SELECT id, total FROM lines WHERE total > 6;
--| CREATE MATERIALIZED VIEW 2
CREATE MATERIALIZED VIEW later AS SELECT * FROM dear WITH NO DATA;
CREATE VIEW over_later AS SELECT count(*) FROM later;
CREATE UNIQUE INDEX ON later (line);
SELECT * FROM later WHERE line = 1;
--| ERROR 55000: materialized view "later" has not been populated
--| HINT: use REFRESH MATERIALIZED VIEW
SELECT * FROM over_later;
--| ERROR 55000: materialized view "later" has not been populated
--| HINT: use REFRESH MATERIALIZED VIEW
UPDATE lines SET cost = 9;
--| UPDATE 3
SELECT * FROM dear ORDER BY line;
--| line | sum
--| 1 | 8.00
--| 2 | 15.00
ALTER TABLE lines RENAME total TO due;
ALTER TABLE lines RENAME TO items;
ALTER MATERIALIZED VIEW dear RENAME TO costly;
REFRESH MATERIALIZED VIEW costly;
REFRESH MATERIALIZED VIEW later;
SELECT * FROM later ORDER BY line;
--| line | sum
--| 1 | 9.00
--| 2 | 45.00
--| 3 | 9.00
BEGIN;
REFRESH MATERIALIZED VIEW later WITH NO DATA;
ROLLBACK;
SELECT * FROM over_later;
--| count
--| 3
INSERT INTO later VALUES (9, 9);
--| ERROR 42809: cannot change materialized view "later"
--| HINT: REFRESH MATERIALIZED VIEW runs its query again
UPDATE later SET sum = 0;
--| ERROR 42809: cannot change materialized view "later"
--| HINT: REFRESH MATERIALIZED VIEW runs its query again
DELETE FROM later;
--| ERROR 42809: cannot change materialized view "later"
--| HINT: REFRESH MATERIALIZED VIEW runs its query again
TRUNCATE later;
--| ERROR 42809: "later" is not a table (at "later")
ALTER TABLE later ADD x INT;
--| ERROR 42809: "later" is not a table (at "later")
--| HINT: it is a materialized view: use ALTER MATERIALIZED VIEW
DROP TABLE later;
--| ERROR 42809: "later" is not a table (at "later")
--| HINT: it is a materialized view: use DROP MATERIALIZED VIEW
DROP VIEW later;
--| ERROR 42809: "later" is not a view (at "later")
--| HINT: it is a materialized view: use DROP MATERIALIZED VIEW
DROP TABLE items;
--| ERROR 2BP01: cannot drop table items because other objects depend on it (at "items")
--| HINT: CASCADE would also drop materialized view costly, materialized view later, view over_later
ALTER TABLE items DROP due;
--| ERROR 2BP01: cannot drop column due of table items because other objects depend on it (at "due")
--| HINT: CASCADE would also drop materialized view costly, materialized view later, view over_later
DROP MATERIALIZED VIEW costly;
--| ERROR 2BP01: cannot drop materialized view costly because other objects depend on it (at "costly")
--| HINT: CASCADE would also drop materialized view later, view over_later
CREATE MATERIALIZED VIEW kin AS TABLE bare;
--| CREATE MATERIALIZED VIEW 1
DROP TABLE bare CASCADE;
--| NOTICE: drop cascades to materialized view kin
DROP MATERIALIZED VIEW IF EXISTS kin;
--| NOTICE: materialized view "kin" does not exist, skipping
SELECT table_name FROM information_schema.tables WHERE table_schema = 'public' ORDER BY 1;
--| table_name
--| children
--| items
--| over_later
--| parents
--| whole

-- A long name is cut, and means the same wherever it is written.
CREATE TABLE a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_and_on (id INT);
--| NOTICE: identifier "a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_and_on" will be truncated to "a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_a"
ALTER TABLE a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_and_on
  ADD CONSTRAINT "a_table_whose_name_goes_on_and_on_id_parents_id_and_yet_more_words_fk" FOREIGN KEY (id) REFERENCES parents;
--| NOTICE: identifier "a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_and_on" will be truncated to "a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_a"
--| NOTICE: identifier "a_table_whose_name_goes_on_and_on_id_parents_id_and_yet_more_words_fk" will be truncated to "a_table_whose_name_goes_on_and_on_id_parents_id_and_yet_more_wo"
INSERT INTO a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_and_on VALUES (2);
--| ERROR 23503: insert or update on table "a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_a" violates foreign key constraint "a_table_whose_name_goes_on_and_on_id_parents_id_and_yet_more_wo": key (id)=(2) is not present in table "parents"
ALTER TABLE a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_a
  DROP CONSTRAINT "a_table_whose_name_goes_on_and_on_id_parents_id_and_yet_more_words_fk";
--| NOTICE: identifier "a_table_whose_name_goes_on_and_on_id_parents_id_and_yet_more_words_fk" will be truncated to "a_table_whose_name_goes_on_and_on_id_parents_id_and_yet_more_wo"
INSERT INTO a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_and_on VALUES (2) RETURNING id;
--| id
--| 2
--| INSERT 1
CREATE TABLE a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_and_off (id INT);
--| NOTICE: identifier "a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_and_off" will be truncated to "a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_a"
--| ERROR 42P07: relation "a_table_whose_name_goes_on_and_on_and_on_and_on_and_on_and_on_a" already exists (at "a_table_whose_name_g")
