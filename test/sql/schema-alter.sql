-- ALTER TABLE and sequences. PostgreSQL gives the same rows and codes for all of this file.

CREATE TABLE t (id INT, name TEXT, score TEXT);
INSERT INTO t VALUES (1, 'a', '10'), (2, 'b', '20'), (3, NULL, '20');
--| INSERT 3

ALTER TABLE t ADD COLUMN seen BOOLEAN NOT NULL DEFAULT false, ADD n SERIAL, ADD note TEXT;
SELECT * FROM t ORDER BY id;
--| id | name | score | seen | n | note
--| 1 | a | 10 | false | 1 | NULL
--| 2 | b | 20 | false | 2 | NULL
--| 3 | NULL | 20 | false | 3 | NULL
ALTER TABLE t ADD needed INT NOT NULL;
--| ERROR 23502: column "needed" of relation "t" contains null values (at "needed")
--| HINT: give those rows a value first, or give a new column a DEFAULT
ALTER TABLE t ADD same INT DEFAULT 1 UNIQUE;
--| ERROR 23505: duplicate key value violates unique constraint "t_same_key" (at "same")
--| HINT: key (same)=(1) already exists
ALTER TABLE t ADD low INT DEFAULT 0 CHECK (low > 0);
--| ERROR 23514: check constraint "t_low_check" of relation "t" is violated by some row (at "low")
ALTER TABLE t ADD name TEXT;
--| ERROR 42701: column "name" of relation "t" already exists (at "name")
ALTER TABLE t ADD IF NOT EXISTS name TEXT;
--| NOTICE: column "name" of relation "t" already exists, skipping
ALTER TABLE nowhere ADD a INT;
--| ERROR 42P01: relation "nowhere" does not exist (at "nowhere")
ALTER TABLE IF EXISTS nowhere ADD a INT;
--| NOTICE: relation "nowhere" does not exist, skipping

-- An action that fails undoes those before it.
ALTER TABLE t DROP note, DROP nowhere;
--| ERROR 42703: column "nowhere" of relation "t" does not exist (at "nowhere")
ALTER TABLE t DROP note, DROP COLUMN IF EXISTS nowhere, DROP n;
--| NOTICE: column "nowhere" of relation "t" does not exist, skipping
SELECT nextval('t_n_seq');
--| ERROR 42P01: relation "t_n_seq" does not exist

ALTER TABLE t ADD PRIMARY KEY (name);
--| ERROR 23502: column "name" of relation "t" contains null values (at "PRIMARY")
--| HINT: give those rows a value first, or give a new column a DEFAULT
ALTER TABLE t ADD UNIQUE (score);
--| ERROR 23505: duplicate key value violates unique constraint "t_score_key" (at "UNIQUE")
--| HINT: key (score)=(20) already exists
ALTER TABLE t ADD CHECK (id < 3);
--| ERROR 23514: check constraint "t_id_check" of relation "t" is violated by some row (at "CHECK")
ALTER TABLE t ADD PRIMARY KEY (id), ADD CONSTRAINT short CHECK (length(name) < 3);
ALTER TABLE t ADD PRIMARY KEY (score);
--| ERROR 42P16: multiple primary keys for table "t" are not allowed (at "PRIMARY")
--| HINT: a key of several columns is written once: PRIMARY KEY (a, b)
ALTER TABLE t ADD CONSTRAINT short CHECK (true);
--| ERROR 42710: constraint "short" for relation "t" already exists (at "short")
INSERT INTO t (id) VALUES (NULL);
--| ERROR 23502: null value in column "id" of relation "t" violates not-null constraint

ALTER TABLE t ALTER name SET NOT NULL;
--| ERROR 23502: column "name" of relation "t" contains null values (at "name")
--| HINT: give those rows a value first, or give a new column a DEFAULT
ALTER TABLE t ALTER id DROP NOT NULL;
--| ERROR 42P16: column "id" is in a primary key (at "id")
ALTER TABLE t ALTER score SET NOT NULL, ALTER score SET DEFAULT '7', ALTER seen DROP NOT NULL, ALTER seen DROP DEFAULT;
INSERT INTO t (id) VALUES (4) RETURNING *;
--| id | name | score | seen
--| 4 | NULL | 7 | NULL
--| INSERT 1
ALTER TABLE t ALTER id SET DEFAULT 'x';
--| ERROR 22P02: invalid input syntax for type integer: "x" (at "'x'")

ALTER TABLE t ALTER score DROP DEFAULT;
ALTER TABLE t ALTER score TYPE INT;
--| ERROR 42804: column "score" cannot be cast automatically to type integer (at "score")
--| HINT: you might need to add USING score::INT
ALTER TABLE t ALTER score TYPE INT USING name::int;
--| ERROR 22P02: invalid input syntax for type integer: "a" (at "score")
ALTER TABLE t ALTER score TYPE INT USING nullif(score::int, 7);
--| ERROR 23502: column "score" of relation "t" contains null values (at "score")
--| HINT: give those rows a value first, or give a new column a DEFAULT
ALTER TABLE t ALTER score TYPE INT USING score::int * id;
ALTER TABLE t ALTER score TYPE NUMERIC(2, 1);
--| ERROR 22003: numeric field overflow (at "score")
--| HINT: a field with precision 2, scale 1 must round to an absolute value less than 10^1
ALTER TABLE t ALTER COLUMN score SET DATA TYPE NUMERIC(4, 1);
ALTER TABLE t ALTER name TYPE TEXT USING name || 'long';
--| ERROR 23514: check constraint "short" of relation "t" is violated by some row (at "name")
ALTER TABLE t ALTER name TYPE INT USING 1;
--| ERROR 42883: function length(integer) does not exist (at "name")
--| HINT: length takes (text), (bytea); you might need to add explicit type casts
ALTER TABLE t ALTER id TYPE BIGINT USING id % 2;
--| ERROR 23505: duplicate key value violates unique constraint "t_pkey" (at "id")
--| HINT: key (id)=(0) already exists
ALTER TABLE t ALTER seen SET DEFAULT true;
ALTER TABLE t ALTER seen TYPE DATE USING NULL;
--| ERROR 42804: default for column "seen" cannot be cast automatically to type date (at "seen")
--| HINT: DROP DEFAULT first, and SET DEFAULT afterwards
SELECT * FROM t WHERE id >= 2 ORDER BY id;
--| id | name | score | seen
--| 2 | b | 40.0 | false
--| 3 | NULL | 60.0 | false
--| 4 | NULL | 28.0 | NULL

CREATE TABLE child (t_id INT, extra INT);
INSERT INTO child VALUES (1), (9), (NULL);
--| INSERT 3
ALTER TABLE child ADD FOREIGN KEY (t_id) REFERENCES t;
--| ERROR 23503: insert or update on table "child" violates foreign key constraint "child_t_id_fkey": key (t_id)=(9) is not present in table "t" (at "FOREIGN")
DELETE FROM child WHERE t_id = 9;
--| DELETE 1
ALTER TABLE child ADD FOREIGN KEY (t_id) REFERENCES t ON UPDATE CASCADE;
ALTER TABLE t ALTER id TYPE TEXT;
--| ERROR 42804: foreign key constraint "child_t_id_fkey" cannot be implemented (at "id")
--| HINT: key columns "t_id" and "id" are of incompatible types: integer and text
ALTER TABLE t ALTER id TYPE BIGINT USING id + 100;
--| ERROR 23503: insert or update on table "child" violates foreign key constraint "child_t_id_fkey": key (t_id)=(1) is not present in table "t" (at "id")
ALTER TABLE t ALTER id TYPE BIGINT;

-- Keys, checks and indexes follow a rename.
ALTER TABLE t RENAME id TO "the key";
ALTER TABLE t RENAME COLUMN name TO label;
ALTER TABLE t RENAME TO parent;
ALTER TABLE child RENAME t_id TO parent_id;
UPDATE parent SET "the key" = 11 WHERE "the key" = 1;
--| UPDATE 1
SELECT parent_id FROM child ORDER BY 1;
--| parent_id
--| 11
--| NULL
INSERT INTO child VALUES (1);
--| ERROR 23503: insert or update on table "child" violates foreign key constraint "child_t_id_fkey": key (parent_id)=(1) is not present in table "parent"
INSERT INTO parent VALUES (5, 'long', 0);
--| ERROR 23514: new row for relation "parent" violates check constraint "short"
ALTER TABLE parent RENAME label TO score;
--| ERROR 42701: column "score" of relation "parent" already exists (at "score")
ALTER TABLE parent RENAME nowhere TO x;
--| ERROR 42703: column "nowhere" of relation "parent" does not exist (at "nowhere")
ALTER TABLE parent RENAME TO child;
--| ERROR 42P07: relation "child" already exists (at "child")
ALTER TABLE parent RENAME CONSTRAINT t_pkey TO parent_key;
ALTER TABLE parent RENAME CONSTRAINT short TO brief;
ALTER TABLE parent RENAME CONSTRAINT short TO brief;
--| ERROR 42704: constraint "short" of relation "parent" does not exist (at "short")
--| HINT: its constraints are parent_key, brief
ALTER INDEX parent_key RENAME TO parent_pkey;
INSERT INTO parent VALUES (2, 'b', 0);
--| ERROR 23505: duplicate key value violates unique constraint "parent_pkey"
--| HINT: key (the key)=(2) already exists

ALTER TABLE parent DROP CONSTRAINT parent_pkey;
--| ERROR 2BP01: cannot drop constraint parent_pkey on table parent because other objects depend on it (at "parent_pkey")
--| HINT: CASCADE would also drop constraint child_t_id_fkey on table child
ALTER TABLE parent DROP "the key";
--| ERROR 2BP01: cannot drop column the key of table parent because other objects depend on it (at ""the")
--| HINT: CASCADE would also drop constraint child_t_id_fkey on table child
ALTER TABLE parent DROP CONSTRAINT breif;
--| ERROR 42704: constraint "breif" of relation "parent" does not exist (at "breif")
--| HINT: did you mean "brief"?
ALTER TABLE parent DROP CONSTRAINT IF EXISTS breif;
--| NOTICE: constraint "breif" of relation "parent" does not exist, skipping
ALTER TABLE parent DROP label;
ALTER TABLE parent DROP CONSTRAINT brief;
--| ERROR 42704: constraint "brief" of relation "parent" does not exist (at "brief")
--| HINT: its constraints are parent_pkey
ALTER TABLE parent DROP "the key" CASCADE;
--| NOTICE: drop cascades to constraint child_t_id_fkey on table child
INSERT INTO child VALUES (77);
--| INSERT 1

CREATE TABLE tree (id INT PRIMARY KEY, up INT REFERENCES tree);
ALTER TABLE tree RENAME TO forest;
ALTER TABLE forest RENAME id TO node;
INSERT INTO forest VALUES (1, 1), (2, 1);
--| INSERT 2
INSERT INTO forest VALUES (3, 9);
--| ERROR 23503: insert or update on table "forest" violates foreign key constraint "tree_up_fkey": key (up)=(9) is not present in table "forest"
ALTER TABLE forest DROP node;
--| ERROR 2BP01: cannot drop column node of table forest because other objects depend on it (at "node")
--| HINT: CASCADE would also drop constraint tree_up_fkey on table forest

CREATE SEQUENCE down INCREMENT BY -2 MINVALUE -3;
SELECT nextval('down'), nextval('down');
--| nextval | nextval
--| -1 | -3
SELECT nextval('down');
--| ERROR 2200H: nextval: reached minimum value of sequence "down" (-3)
ALTER SEQUENCE down RESTART;
SELECT nextval('down');
--| nextval
--| -1
CREATE SEQUENCE down;
--| ERROR 42P07: relation "down" already exists (at "down")
CREATE SEQUENCE s INCREMENT 0;
--| ERROR 22023: INCREMENT must not be zero (at "s")
CREATE SEQUENCE s START 0;
--| ERROR 22023: START value (0) cannot be less than MINVALUE (1) (at "s")
CREATE SEQUENCE s MINVALUE 5 MAXVALUE 5;
--| ERROR 22023: MINVALUE (5) must be less than MAXVALUE (5) (at "s")
CREATE SEQUENCE s AS SMALLINT MAXVALUE 40000;
--| ERROR 22023: MINVALUE or MAXVALUE is out of range for sequence data type smallint (at "s")
CREATE SEQUENCE s AS TEXT;
--| ERROR 22023: the type of a sequence or identity column must be smallint, integer or bigint (at "s")
CREATE SEQUENCE s START 1 START 2;
--| ERROR 42601: conflicting or redundant options (at "START")
CREATE SEQUENCE s AS INTEGER START WITH 5 INCREMENT BY 1 NO MINVALUE NO MAXVALUE CACHE 1;
CREATE TABLE ticket (id INT DEFAULT nextval('public.s'::regclass), who TEXT);
ALTER SEQUENCE s RENAME TO "Ticket's number";
INSERT INTO ticket DEFAULT VALUES RETURNING id;
--| id
--| 5
--| INSERT 1
ALTER SEQUENCE "Ticket's number" INCREMENT BY 10;
INSERT INTO ticket DEFAULT VALUES RETURNING id;
--| id
--| 15
--| INSERT 1
ALTER SEQUENCE "Ticket's number" MAXVALUE 10;
--| ERROR 22023: the current value (15) cannot be greater than MAXVALUE (10) (at ""Ticket's")
ALTER SEQUENCE "Ticket's number" RESTART WITH 100 START WITH 1 INCREMENT BY 3;
INSERT INTO ticket DEFAULT VALUES RETURNING id;
--| id
--| 100
--| INSERT 1
DROP SEQUENCE "Ticket's number";
--| ERROR 2BP01: cannot drop sequence Ticket's number because other objects depend on it (at ""Ticket's")
--| HINT: CASCADE would also drop default value for column id of table ticket
DROP SEQUENCE "Ticket's number" CASCADE;
--| NOTICE: drop cascades to default value for column id of table ticket
INSERT INTO ticket DEFAULT VALUES RETURNING id;
--| id
--| NULL
--| INSERT 1
ALTER SEQUENCE down OWNED BY ticket.id;
ALTER TABLE ticket RENAME id TO number;
ALTER TABLE ticket RENAME TO stub;
ALTER TABLE stub DROP number;
SELECT nextval('down');
--| ERROR 42P01: relation "down" does not exist

CREATE TABLE person (id SMALLINT, name TEXT);
ALTER TABLE person ALTER id ADD GENERATED ALWAYS AS IDENTITY;
--| ERROR 55000: column "id" of relation "person" must be declared NOT NULL before identity can be added (at "id")
ALTER TABLE person ALTER id RESTART;
--| ERROR 55000: column "id" of relation "person" is not an identity column (at "id")
ALTER TABLE person ALTER id SET NOT NULL;
ALTER TABLE person ALTER id ADD GENERATED ALWAYS AS IDENTITY (SEQUENCE NAME public.people START WITH 32767);
INSERT INTO person (name) VALUES ('last') RETURNING id;
--| id
--| 32767
--| INSERT 1
INSERT INTO person (name) VALUES ('one too many');
--| ERROR 2200H: nextval: reached maximum value of sequence "people" (32767)
ALTER TABLE person ALTER id TYPE INT;
INSERT INTO person (name) VALUES ('room again') RETURNING id;
--| id
--| 32768
--| INSERT 1
INSERT INTO person VALUES (1, 'own');
--| ERROR 428C9: cannot insert a non-DEFAULT value into column "id" (at "1,")
--| HINT: it is GENERATED ALWAYS; leave it out, or write OVERRIDING SYSTEM VALUE
ALTER TABLE person ALTER id SET GENERATED BY DEFAULT, ALTER id RESTART WITH 7;
INSERT INTO person VALUES (1, 'own'), (DEFAULT, 'given') RETURNING id;
--| id
--| 1
--| 7
--| INSERT 2
ALTER TABLE person ALTER id SET DEFAULT 1;
--| ERROR 42601: column "id" of relation "person" is an identity column (at "id")
--| HINT: DROP IDENTITY first
ALTER TABLE person ALTER id DROP NOT NULL;
--| ERROR 42601: column "id" of relation "person" is an identity column (at "id")
--| HINT: DROP IDENTITY first
ALTER TABLE person ALTER id TYPE TEXT;
--| ERROR 22023: the type of a sequence or identity column must be smallint, integer or bigint (at "id")
DROP SEQUENCE people;
--| ERROR 2BP01: cannot drop sequence people because column id requires it (at "people")
--| HINT: use ALTER TABLE ... ALTER COLUMN ... DROP IDENTITY
ALTER TABLE person ALTER id DROP IDENTITY;
ALTER TABLE person ALTER id DROP IDENTITY IF EXISTS;
--| NOTICE: column "id" of relation "person" is not an identity column, skipping
SELECT nextval('people');
--| ERROR 42P01: relation "people" does not exist

-- The actions of one statement run in passes, and every USING sees the row as it was.
CREATE TABLE pair (a INT, b INT, c TEXT DEFAULT 'x' CHECK (c <> ''));
INSERT INTO pair VALUES (1, 2, '7'), (3, 4, '8');
--| INSERT 2
ALTER TABLE pair ALTER a TYPE BIGINT USING b, ALTER b TYPE BIGINT USING a;
TABLE pair;
--| a | b | c
--| 2 | 1 | 7
--| 4 | 3 | 8
ALTER TABLE pair ALTER c SET DEFAULT 5, ALTER c TYPE INT USING c::int + a, DROP CONSTRAINT pair_c_check, ALTER c DROP DEFAULT;
INSERT INTO pair (a, b) VALUES (5, 6) RETURNING *;
--| a | b | c
--| 5 | 6 | 5
--| INSERT 1
ALTER TABLE pair DROP b, ALTER a TYPE TEXT USING a || '-' || b;
TABLE pair;
--| a | c
--| 2-1 | 9
--| 4-3 | 12
--| 5-6 | 5
ALTER TABLE pair ADD CHECK (d > 0), ALTER d SET DEFAULT 9, ALTER d SET NOT NULL, ADD d INT DEFAULT 1;
ALTER TABLE pair ADD c TEXT DEFAULT 'new', DROP c;
INSERT INTO pair (a) VALUES ('z');
--| INSERT 1
TABLE pair;
--| a | d | c
--| 2-1 | 1 | new
--| 4-3 | 1 | new
--| 5-6 | 1 | new
--| z | 9 | new
ALTER TABLE pair ALTER d SET NOT NULL, ALTER d DROP NOT NULL;
INSERT INTO pair (d) VALUES (NULL);
--| ERROR 23502: null value in column "d" of relation "pair" violates not-null constraint
ALTER TABLE pair ADD CONSTRAINT pair_d_check CHECK (d < 0), ALTER d TYPE INT USING -d, DROP CONSTRAINT pair_d_check;
ALTER TABLE pair ALTER d TYPE INT USING d * 10, ALTER d TYPE INT USING d * 2;
SELECT d FROM pair;
--| d
--| -2
--| -2
--| -2
--| -18
CREATE SEQUENCE pair_numbers;
ALTER TABLE pair ADD x INT DEFAULT nextval('pair_numbers'), ADD y INT DEFAULT nextval('pair_numbers'), ALTER d TYPE BIGINT USING nextval('pair_numbers'), DROP a, DROP c, DROP CONSTRAINT pair_d_check;
TABLE pair;
--| d | x | y
--| 1 | 2 | 3
--| 4 | 5 | 6
--| 7 | 8 | 9
--| 10 | 11 | 12
ALTER TABLE pair ADD FOREIGN KEY (up) REFERENCES pair, ADD PRIMARY KEY (x), ADD up INT DEFAULT 2;
ALTER TABLE pair ALTER x TYPE TEXT, ALTER up TYPE TEXT;
ALTER TABLE pair ALTER x TYPE INT USING x::int + 100, ALTER up TYPE INT USING up::int + 100;
TABLE pair;
--| d | x | y | up
--| 1 | 102 | 3 | 102
--| 4 | 105 | 6 | 102
--| 7 | 108 | 9 | 102
--| 10 | 111 | 12 | 102
ALTER TABLE pair ALTER y TYPE INT USING d - d, ALTER d TYPE INT USING 1 / (y - 3);
--| ERROR 22012: division by zero (at "y")
ALTER TABLE pair ALTER y RESTART WITH 50, ALTER y ADD GENERATED ALWAYS AS IDENTITY, ALTER y SET NOT NULL, ALTER y DROP DEFAULT;
INSERT INTO pair (x, up) VALUES (1, 1) RETURNING y;
--| y
--| 50
--| INSERT 1
ALTER TABLE pair DROP d, DROP up, DROP x, DROP y, ADD only_one INT DEFAULT 1;
TABLE pair;
--| only_one
--| 1
--| 1
--| 1
--| 1
--| 1
ALTER TABLE pair ADD e INT, ALTER missing TYPE INT;
--| ERROR 42703: column "missing" of relation "pair" does not exist (at "missing")
DROP TABLE pair;
