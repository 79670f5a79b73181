-- CREATE TABLE, CREATE INDEX, DROP and TRUNCATE. PostgreSQL gives the same rows and codes for all of this file.

CREATE TABLE artist (id SERIAL PRIMARY KEY, name TEXT NOT NULL UNIQUE, born DATE CHECK (born > '1000-01-01'));
CREATE TABLE album (
  id INT GENERATED ALWAYS AS IDENTITY (START WITH 100 INCREMENT BY 10),
  artist_id INT REFERENCES artist ON DELETE CASCADE,
  title VARCHAR(20) DEFAULT 'untitled',
  price NUMERIC(5, 2) DEFAULT 1 + 2 * 3 NOT NULL,
  PRIMARY KEY (id),
  UNIQUE (artist_id, title),
  CHECK (album.price > 0 OR title IS NULL)
);
INSERT INTO artist (name) VALUES ('Ada'), ('Bo') RETURNING id;
--| id
--| 1
--| 2
--| INSERT 2
INSERT INTO album (artist_id) VALUES (1), (2) RETURNING *;
--| id | artist_id | title | price
--| 100 | 1 | untitled | 7.00
--| 110 | 2 | untitled | 7.00
--| INSERT 2

-- Constraints get PostgreSQL's names.
INSERT INTO artist (name) VALUES ('Ada');
--| ERROR 23505: duplicate key value violates unique constraint "artist_name_key"
--| HINT: key (name)=(Ada) already exists
INSERT INTO artist (name, born) VALUES ('Old', '0900-01-01');
--| ERROR 23514: new row for relation "artist" violates check constraint "artist_born_check"
INSERT INTO album (artist_id) VALUES (1);
--| ERROR 23505: duplicate key value violates unique constraint "album_artist_id_title_key"
--| HINT: key (artist_id, title)=(1, untitled) already exists
INSERT INTO album (artist_id) VALUES (9);
--| ERROR 23503: insert or update on table "album" violates foreign key constraint "album_artist_id_fkey": key (artist_id)=(9) is not present in table "artist"
INSERT INTO album (price) VALUES (0);
--| ERROR 23514: new row for relation "album" violates check constraint "album_check"
CREATE TABLE twice (a INT CHECK (a > 0) CHECK (a < 9), b INT PRIMARY KEY UNIQUE);
ALTER TABLE twice DROP CONSTRAINT twice_a_check1, DROP CONSTRAINT twice_a_check, DROP CONSTRAINT twice_pkey;
ALTER TABLE twice DROP CONSTRAINT twice_b_key;
--| ERROR 42704: constraint "twice_b_key" of relation "twice" does not exist (at "twice_b_key")
CREATE TABLE a_table_with_a_name_that_is_nearly_as_long_as_any_can_be (and_a_column_with_a_long_name_too INT UNIQUE);
ALTER TABLE a_table_with_a_name_that_is_nearly_as_long_as_any_can_be
  DROP CONSTRAINT a_table_with_a_name_that_is_n_and_a_column_with_a_long_name_key;

-- Keywords that are not reserved are names.
CREATE TABLE type (name TEXT, type TEXT, date DATE, timestamp TIMESTAMP, key INT, value INT, index INT, text TEXT);
INSERT INTO type (key, value, date) VALUES (1, 2, '2024-02-29');
--| INSERT 1
SELECT key, value data, date FROM type index WHERE index.index IS NULL;
--| key | data | date
--| 1 | 2 | 2024-02-29

-- A foreign key may refer to a key of its own table that is written later.
CREATE TABLE node (parent INT REFERENCES node, id INT PRIMARY KEY);
INSERT INTO node VALUES (2, 1);
--| ERROR 23503: insert or update on table "node" violates foreign key constraint "node_parent_fkey": key (parent)=(2) is not present in table "node"

CREATE TABLE artist (a INT);
--| ERROR 42P07: relation "artist" already exists (at "artist")
CREATE TABLE IF NOT EXISTS artist (a INT);
--| NOTICE: relation "artist" already exists, skipping
CREATE TABLE artist_pkey (a INT);
--| ERROR 42P07: relation "artist_pkey" already exists (at "artist_pkey")
CREATE TABLE elsewhere.t (a INT);
--| ERROR 3F000: schema "elsewhere" does not exist (at "elsewhere.t")
CREATE TABLE t (a INT, A TEXT);
--| ERROR 42701: column "A" specified more than once (at "A")
CREATE TABLE t (ctid INT);
--| ERROR 42701: column name "ctid" conflicts with a system column name (at "ctid")
CREATE TABLE t (a INTEGR);
--| ERROR 42704: type "integr" does not exist (at "INTEGR)")
--| HINT: did you mean "integer"?
CREATE TABLE t (a INT PRIMARY KEY, b INT PRIMARY KEY);
--| ERROR 42P16: multiple primary keys for table "t" are not allowed (at "PRIMARY")
--| HINT: a key of several columns is written once: PRIMARY KEY (a, b)
CREATE TABLE t (a INT, PRIMARY KEY (b));
--| ERROR 42703: column "b" of relation "t" does not exist (at "b))")
CREATE TABLE t (a INT, UNIQUE (a, a));
--| ERROR 42701: column "a" appears twice in unique constraint (at "a))")
CREATE TABLE t (a INT NULL NOT NULL);
--| ERROR 42601: conflicting NULL/NOT NULL declarations for column "a" (at "NOT")
CREATE TABLE t (a INT DEFAULT 1 DEFAULT 2);
--| ERROR 42601: more than one default value or identity specified for column "a" (at "DEFAULT")
CREATE TABLE t (a SERIAL DEFAULT 1);
--| ERROR 42601: more than one default value or identity specified for column "a" (at "DEFAULT")
CREATE TABLE t (a INT DEFAULT 'one');
--| ERROR 22P02: invalid input syntax for type integer: "one" (at "'one')")
CREATE TABLE t (a INT DEFAULT true);
--| ERROR 42804: argument of DEFAULT must be type integer, not type boolean (at "true)")
CREATE TABLE t (a INT DEFAULT (SELECT 1));
--| ERROR 0A000: cannot use a subquery in DEFAULT (at "(SELECT")
CREATE TABLE t (a INT, b INT DEFAULT a);
--| ERROR 0A000: cannot use column reference in DEFAULT expression (at "a)")
CREATE TABLE t (a INT DEFAULT nextval('nowhere'));
--| ERROR 42P01: relation "nowhere" does not exist (at "'nowhere'))")
CREATE TABLE t (a INT CHECK (a));
--| ERROR 42804: argument of CHECK must be type boolean, not type integer (at "a))")
CREATE TABLE t (a INT CHECK (b > 0));
--| ERROR 42703: column "b" does not exist (at "b")
CREATE TABLE t (a INT CHECK (sum(a) > 0));
--| ERROR 42803: aggregate functions are not allowed in CHECK (at "sum(a)")
CREATE TABLE t (a INT CHECK (a IN (SELECT 1)));
--| ERROR 0A000: cannot use a subquery in CHECK (at "a")
CREATE TABLE t (a INT CONSTRAINT c CHECK (a > 0), CONSTRAINT c CHECK (a < 9));
--| ERROR 42710: constraint "c" for relation "t" already exists (at "c")
CREATE TABLE t (a INT CONSTRAINT artist UNIQUE);
--| ERROR 42P07: relation "artist" already exists (at "artist")
CREATE TABLE t (a TEXT GENERATED ALWAYS AS IDENTITY);
--| ERROR 22023: the type of a sequence or identity column must be smallint, integer or bigint (at "a")
CREATE TABLE t (a INT REFERENCES nowhere);
--| ERROR 42P01: relation "nowhere" does not exist (at "nowhere)")
CREATE TABLE t (a INT REFERENCES twice);
--| ERROR 42704: there is no primary key for referenced table "twice" (at "twice)")
CREATE TABLE t (a DATE REFERENCES artist (born));
--| ERROR 42830: there is no unique constraint matching given keys for referenced table "artist" (at "artist")
--| HINT: a foreign key must refer to a PRIMARY KEY or to UNIQUE columns
CREATE TABLE t (a TEXT REFERENCES artist);
--| ERROR 42804: foreign key constraint "t_a_fkey" cannot be implemented (at "REFERENCES")
--| HINT: key columns "a" and "id" are of incompatible types: text and integer
CREATE TABLE t (a NUMERIC REFERENCES artist);
--| ERROR 42804: foreign key constraint "t_a_fkey" cannot be implemented (at "REFERENCES")
--| HINT: key columns "a" and "id" are of incompatible types: numeric and integer
CREATE TABLE t (a INT, b INT, FOREIGN KEY (a, b) REFERENCES artist);
--| ERROR 42830: number of referencing and referenced columns for foreign key disagree (at "FOREIGN")
CREATE TABLE t (a INT) WITH (page_sise = 4096);
--| ERROR 22023: unrecognized parameter "page_sise" (at "page_sise")
--| HINT: did you mean "page_size"?

-- A statement that failed left no sequence behind.
CREATE TABLE t (a SERIAL, b INT REFERENCES nowhere);
--| ERROR 42P01: relation "nowhere" does not exist (at "nowhere)")
SELECT nextval('t_a_seq');
--| ERROR 42P01: relation "t_a_seq" does not exist

CREATE TABLE copied AS SELECT id, upper(name) AS shout, 'x' AS tag, NULL AS nothing FROM artist;
--| CREATE TABLE 2
SELECT * FROM copied ORDER BY id;
--| id | shout | tag | nothing
--| 1 | ADA | x | NULL
--| 2 | BO | x | NULL
CREATE TABLE named (first) AS VALUES (1, 2.50) WITH NO DATA;
SELECT table_name, column_name, data_type FROM information_schema.columns
WHERE table_name IN ('copied', 'named') ORDER BY 1, ordinal_position;
--| table_name | column_name | data_type
--| copied | id | integer
--| copied | shout | text
--| copied | tag | text
--| copied | nothing | text
--| named | first | integer
--| named | column2 | numeric
CREATE TABLE t (a, b) AS SELECT 1;
--| ERROR 42601: more column names were given than the query has columns (at "b)")
CREATE TABLE t AS SELECT 1 AS a, 2 AS a;
--| ERROR 42701: column "a" specified more than once (at "SELECT")
--| HINT: give the column another name with AS
CREATE TABLE t AS SELECT 1 / (id - 2) AS a FROM artist;
--| ERROR 22012: division by zero
SELECT * FROM t;
--| ERROR 42P01: relation "t" does not exist (at "t")

CREATE INDEX ON album (title DESC, price);
CREATE INDEX ON album (title DESC, price);
DROP INDEX album_title_price_idx, album_title_price_idx1;
CREATE UNIQUE INDEX one_title ON album (title);
--| ERROR 23505: duplicate key value violates unique constraint "one_title" (at "one_title")
--| HINT: key (title)=(untitled) already exists
CREATE INDEX artist ON album (title);
--| ERROR 42P07: relation "artist" already exists (at "artist")
CREATE INDEX IF NOT EXISTS artist ON album (title);
--| NOTICE: relation "artist" already exists, skipping
CREATE INDEX i ON album (titel);
--| ERROR 42703: column "titel" of relation "album" does not exist (at "titel)")
--| HINT: did you mean "title"?
DROP INDEX album_pkey;
--| ERROR 2BP01: cannot drop index album_pkey because constraint album_pkey on table album requires it (at "album_pkey")
--| HINT: use ALTER TABLE ... DROP CONSTRAINT
DROP INDEX nowhere;
--| ERROR 42704: index "nowhere" does not exist (at "nowhere")
DROP INDEX album;
--| ERROR 42809: "album" is not an index (at "album")
--| HINT: it is a table: use DROP TABLE
CREATE UNIQUE INDEX by_shout ON copied USING btree (shout);
CREATE TABLE fan (shout TEXT REFERENCES copied (shout));
DROP INDEX by_shout;
--| ERROR 2BP01: cannot drop index by_shout because other objects depend on it (at "by_shout")
--| HINT: CASCADE would also drop constraint fan_shout_fkey on table fan
DROP INDEX by_shout CASCADE;
--| NOTICE: drop cascades to constraint fan_shout_fkey on table fan
INSERT INTO fan VALUES ('anyone');
--| INSERT 1

TRUNCATE artist;
--| ERROR 0A000: cannot truncate a table referenced in a foreign key constraint (at "artist")
--| HINT: table "album" references "artist": truncate both at once, or add CASCADE
TRUNCATE artist CASCADE;
--| NOTICE: truncate cascades to table "album"
INSERT INTO artist (name) VALUES ('Cy') RETURNING id > 2 AS goes_on;
--| goes_on
--| true
--| INSERT 1
TRUNCATE TABLE album, artist RESTART IDENTITY;
INSERT INTO artist (name) VALUES ('Di') RETURNING id;
--| id
--| 1
--| INSERT 1
INSERT INTO album (artist_id) VALUES (1) RETURNING id;
--| id
--| 100
--| INSERT 1

DROP TABLE artist;
--| ERROR 2BP01: cannot drop table artist because other objects depend on it (at "artist")
--| HINT: CASCADE would also drop constraint album_artist_id_fkey on table album
DROP TABLE twice, nowhere;
--| ERROR 42P01: table "nowhere" does not exist (at "nowhere")
DROP TABLE IF EXISTS twice, nowhere, twice;
--| NOTICE: table "nowhere" does not exist, skipping
DROP VIEW artist;
--| ERROR 42809: "artist" is not a view (at "artist")
--| HINT: it is a table: use DROP TABLE
DROP TABLE node;
DROP TABLE artist CASCADE;
--| NOTICE: drop cascades to constraint album_artist_id_fkey on table album
INSERT INTO album (artist_id) VALUES (9) RETURNING artist_id;
--| artist_id
--| 9
--| INSERT 1
SELECT nextval('artist_id_seq');
--| ERROR 42P01: relation "artist_id_seq" does not exist

BEGIN;
DROP TABLE album;
CREATE TABLE album (other INT);
ROLLBACK;
SELECT count(title) FROM album;
--| count
--| 2

CREATE TABLE every_type (
  a SMALLINT NOT NULL, b INT DEFAULT 5, c BIGINT GENERATED BY DEFAULT AS IDENTITY, d REAL, e DOUBLE PRECISION, f NUMERIC,
  g DECIMAL(7, 2), h BOOLEAN, i TEXT, j CHARACTER VARYING(9), k CHAR(3), l DATE, m TIME(2),
  n TIMESTAMP WITHOUT TIME ZONE, o INTERVAL, p BYTEA
);
SELECT column_name, ordinal_position, column_default, is_nullable, data_type, character_maximum_length, numeric_precision,
  numeric_precision_radix, numeric_scale, datetime_precision, udt_name, is_identity, identity_generation
FROM information_schema.columns WHERE table_name = 'every_type' ORDER BY ordinal_position;
--| column_name | ordinal_position | column_default | is_nullable | data_type | character_maximum_length | numeric_precision | numeric_precision_radix | numeric_scale | datetime_precision | udt_name | is_identity | identity_generation
--| a | 1 | NULL | NO | smallint | NULL | 16 | 2 | 0 | NULL | int2 | NO | NULL
--| b | 2 | 5 | YES | integer | NULL | 32 | 2 | 0 | NULL | int4 | NO | NULL
--| c | 3 | NULL | NO | bigint | NULL | 64 | 2 | 0 | NULL | int8 | YES | BY DEFAULT
--| d | 4 | NULL | YES | real | NULL | 24 | 2 | NULL | NULL | float4 | NO | NULL
--| e | 5 | NULL | YES | double precision | NULL | 53 | 2 | NULL | NULL | float8 | NO | NULL
--| f | 6 | NULL | YES | numeric | NULL | NULL | 10 | NULL | NULL | numeric | NO | NULL
--| g | 7 | NULL | YES | numeric | NULL | 7 | 10 | 2 | NULL | numeric | NO | NULL
--| h | 8 | NULL | YES | boolean | NULL | NULL | NULL | NULL | NULL | bool | NO | NULL
--| i | 9 | NULL | YES | text | NULL | NULL | NULL | NULL | NULL | text | NO | NULL
--| j | 10 | NULL | YES | character varying | 9 | NULL | NULL | NULL | NULL | varchar | NO | NULL
--| k | 11 | NULL | YES | character | 3 | NULL | NULL | NULL | NULL | bpchar | NO | NULL
--| l | 12 | NULL | YES | date | NULL | NULL | NULL | NULL | 0 | date | NO | NULL
--| m | 13 | NULL | YES | time without time zone | NULL | NULL | NULL | NULL | 2 | time | NO | NULL
--| n | 14 | NULL | YES | timestamp without time zone | NULL | NULL | NULL | NULL | 6 | timestamp | NO | NULL
--| o | 15 | NULL | YES | interval | NULL | NULL | NULL | NULL | 6 | interval | NO | NULL
--| p | 16 | NULL | YES | bytea | NULL | NULL | NULL | NULL | NULL | bytea | NO | NULL
SELECT table_name, table_type FROM information_schema.tables WHERE table_schema = 'public' ORDER BY 1;
--| table_name | table_type
--| a_table_with_a_name_that_is_nearly_as_long_as_any_can_be | BASE TABLE
--| album | BASE TABLE
--| copied | BASE TABLE
--| every_type | BASE TABLE
--| fan | BASE TABLE
--| named | BASE TABLE
--| type | BASE TABLE
