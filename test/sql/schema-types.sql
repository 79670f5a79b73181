-- Enums, as Prisma and Drizzle write them.
CREATE TYPE "public"."Role" AS ENUM ('USER', 'ADMIN');
CREATE TYPE mood AS ENUM ('sad', 'fine', 'happy');
CREATE TYPE nothing AS ENUM ();
CREATE TYPE mood AS ENUM ('x');
--| ERROR 42710: type "mood" already exists (at "mood")
CREATE TYPE long AS ENUM ('0123456789012345678901234567890123456789012345678901234567890123');
--| ERROR 42602: invalid enum label (at "'0123456789012345678")
--| HINT: a label has at most 63 bytes
CREATE TABLE people (id INT PRIMARY KEY, role "public"."Role" NOT NULL DEFAULT 'USER', m mood DEFAULT 'sad'::public.mood,
  past mood[] DEFAULT '{sad,fine}', note TEXT DEFAULT 'sad', CHECK (m <> 'sad' OR note IN ('sad', 'low')));
CREATE TYPE people AS ENUM ('x');
--| ERROR 42710: type "people" already exists (at "people")
CREATE TABLE typo (m moood);
--| ERROR 42704: type "moood" does not exist (at "moood)")
--| HINT: did you mean "mood"?
CREATE INDEX ON people (m);
CREATE INDEX sad_people ON people (id) WHERE m = 'sad';
CREATE VIEW low AS SELECT id, 'sad'::mood AS floor, 'sad' AS word FROM people WHERE m IN ('sad', 'fine');
INSERT INTO people (id) VALUES (1);
--| INSERT 1
INSERT INTO people VALUES (2, 'ADMIN', 'happy', ARRAY['happy', NULL]::mood[]), (3, 'USER', 'fine', '{}'), (4, 'USER', NULL, NULL);
--| INSERT 3
INSERT INTO people (id, m) VALUES (5, 'Happy');
--| ERROR 22P02: invalid input value for enum mood: "Happy" (at "'Happy')")
--| HINT: did you mean "happy"?
INSERT INTO people (id, m) VALUES (5, 'happy'::text);
--| ERROR 42804: column "m" is of type mood but expression is of type text (at "'happy'::text)")
--| HINT: convert it with CAST(... AS "mood")
SELECT * FROM people ORDER BY m DESC;
--| id | role | m | past | note
--| 4 | USER | NULL | NULL | sad
--| 2 | ADMIN | happy | {happy,NULL} | sad
--| 3 | USER | fine | {} | sad
--| 1 | USER | sad | {sad,fine} | sad
SELECT id FROM people WHERE m > 'sad' ORDER BY m;
--| id
--| 3
--| 2
SELECT min(m), max(m), count(DISTINCT m), array_agg(m ORDER BY m), greatest(min(m), 'fine'), pg_typeof(min(role))::text FROM people;
--| min | max | count | array_agg | greatest | pg_typeof
--| sad | happy | 3 | {sad,fine,happy,NULL} | fine | "Role"
SELECT m, count(*) FROM (SELECT m FROM people UNION ALL SELECT unnest(past) FROM people UNION ALL SELECT 'sad') s GROUP BY m ORDER BY m;
--| m | count
--| sad | 3
--| fine | 2
--| happy | 2
--| NULL | 2
SELECT a.id, b.id FROM people a JOIN people b ON a.m = ANY (b.past) ORDER BY 1, 2;
--| id | id
--| 1 | 1
--| 2 | 2
--| 3 | 1
SELECT CASE m WHEN 'sad' THEN 'happy' ELSE m END, coalesce(m, 'fine'), m::text || '!', rank() OVER (ORDER BY m) FROM people ORDER BY id;
--| m | coalesce | ?column? | rank
--| happy | sad | sad! | 1
--| happy | happy | happy! | 3
--| fine | fine | fine! | 2
--| NULL | fine | NULL | 4
SELECT m = role FROM people;
--| ERROR 42883: operator does not exist: mood = "Role" (at "=")
--| HINT: convert one side with CAST or ::
SELECT m = note FROM people;
--| ERROR 42883: operator does not exist: mood = text (at "=")
--| HINT: convert one side with CAST or ::
SELECT m::"Role" FROM people;
--| ERROR 42846: cannot cast type mood to "Role" (at "m::"Role"")
SELECT m::int FROM people;
--| ERROR 42846: cannot cast type mood to integer (at "m::int")
SELECT mood 'fine' BETWEEN 'sad' AND 'happy', 'fine'::text::mood, '{happy}'::mood[] > '{sad}';
--| ?column? | mood | ?column?
--| true | fine | true
SELECT enum_first(NULL::mood), enum_last(m), enum_range(m), enum_range('fine', m), enum_range(NULL, m) FROM people ORDER BY id;
--| enum_first | enum_last | enum_range | enum_range | enum_range
--| sad | happy | {sad,fine,happy} | {} | {sad}
--| sad | happy | {sad,fine,happy} | {fine,happy} | {sad,fine,happy}
--| sad | happy | {sad,fine,happy} | {fine} | {sad,fine}
--| sad | happy | {sad,fine,happy} | {fine,happy} | {sad,fine,happy}
SELECT enum_range(NULL::nothing);
--| enum_range
--| {}
SELECT enum_first(NULL::nothing);
--| ERROR 55000: enum nothing contains no values
SELECT enum_first(1);
--| ERROR 42883: function enum_first(integer) does not exist (at "enum_first(1)")
--| HINT: enum_first takes (anyenum); you might need to add explicit type casts

-- New labels leave rows and indexes as they are.
ALTER TYPE mood ADD VALUE 'glad' BEFORE 'happy';
ALTER TYPE mood ADD VALUE 'grim' BEFORE 'sad';
ALTER TYPE mood ADD VALUE 'wild';
ALTER TYPE mood ADD VALUE 'wild';
--| ERROR 42710: enum label "wild" already exists (at "'wild'")
ALTER TYPE mood ADD VALUE IF NOT EXISTS 'wild';
--| NOTICE: enum label "wild" already exists, skipping
ALTER TYPE mood ADD VALUE 'calm' AFTER 'none';
--| ERROR 22023: "none" is not an existing enum label (at "'none'")
ALTER TYPE nothing ADD VALUE 'something';
INSERT INTO people (id, m) VALUES (5, 'glad'), (6, 'grim'), (7, 'wild');
--| INSERT 3
SELECT id, m FROM people WHERE m < 'wild' ORDER BY m;
--| id | m
--| 6 | grim
--| 1 | sad
--| 3 | fine
--| 5 | glad
--| 2 | happy
BEGIN;
ALTER TYPE mood RENAME VALUE 'glad' TO 'merry';
ALTER TYPE mood RENAME TO temper;
SELECT m, pg_typeof(m)::text FROM people WHERE id = 5;
--| m | pg_typeof
--| merry | temper
ROLLBACK;
SELECT m, pg_typeof(m)::text FROM people WHERE id = 5;
--| m | pg_typeof
--| glad | mood

-- Defaults, checks, indexes and views follow a rename. Text that only looks like a label stays.
ALTER TYPE mood RENAME VALUE 'sad' TO 'it''s blue';
ALTER TYPE mood RENAME VALUE 'sad' TO 'x';
--| ERROR 22023: "sad" is not an existing enum label (at "'sad'")
ALTER TYPE mood RENAME VALUE 'fine' TO 'happy';
--| ERROR 42710: enum label "happy" already exists (at "'happy'")
ALTER TYPE mood RENAME TO "Role";
--| ERROR 42710: type "Role" already exists (at ""Role"")
ALTER TYPE mood RENAME TO "Temper";
INSERT INTO people (id) VALUES (8) RETURNING *;
--| id | role | m | past | note
--| 8 | USER | it's blue | {"it's blue",fine} | sad
--| INSERT 1
INSERT INTO people (id, note) VALUES (9, 'no');
--| ERROR 23514: new row for relation "people" violates check constraint "people_check"
SELECT * FROM low ORDER BY id;
--| id | floor | word
--| 1 | it's blue | sad
--| 3 | it's blue | sad
--| 8 | it's blue | sad
SELECT id FROM people WHERE m = 'it''s blue' AND id > 0 ORDER BY id;
--| id
--| 1
--| 8

-- How Prisma removes a label.
CREATE TYPE "Role_new" AS ENUM ('ADMIN', 'GUEST', 'USER');
ALTER TABLE people ALTER role DROP DEFAULT;
ALTER TABLE people ALTER role TYPE "Role_new";
--| ERROR 42804: column "role" cannot be cast automatically to type "Role_new" (at "role")
--| HINT: you might need to add USING role::"Role_new"
ALTER TABLE people ALTER COLUMN role TYPE "Role_new" USING (role::text::"Role_new");
ALTER TYPE "Role" RENAME TO "Role_old";
ALTER TYPE "Role_new" RENAME TO "Role";
DROP TYPE "Role_old";
ALTER TABLE people ALTER role SET DEFAULT 'GUEST';
SELECT DISTINCT role FROM people ORDER BY role;
--| role
--| ADMIN
--| USER
CREATE TABLE roles AS SELECT DISTINCT role FROM people;
--| CREATE TABLE 2
ALTER TABLE roles ADD PRIMARY KEY (role);
ALTER TABLE people ADD FOREIGN KEY (role) REFERENCES roles;
ALTER TABLE people ADD FOREIGN KEY (m) REFERENCES roles;
--| ERROR 42804: foreign key constraint "people_m_fkey" cannot be implemented (at "FOREIGN")
--| HINT: key columns "m" and "role" are of incompatible types: "Temper" and "Role"
INSERT INTO people (id, m) VALUES (9, 'wild');
--| ERROR 23503: insert or update on table "people" violates foreign key constraint "people_role_fkey": key (role)=(GUEST) is not present in table "roles"
SELECT data_type, udt_name FROM information_schema.columns WHERE table_name = 'people' ORDER BY ordinal_position;
--| data_type | udt_name
--| integer | int4
--| USER-DEFINED | Role
--| USER-DEFINED | Temper
--| ARRAY | _Temper
--| text | text

-- Dropping.
CREATE TYPE size AS ENUM ('s', 'l');
CREATE DOMAIN small AS size CHECK (VALUE = 's');
CREATE TABLE shirts (id INT, a size, b size[], c small, d TEXT DEFAULT 's'::size, CHECK (d::size = 's'));
CREATE VIEW sizes AS SELECT enum_range(NULL::size);
CREATE VIEW shirt_sizes AS SELECT a FROM shirts;
INSERT INTO shirts VALUES (1, 's', '{l}', 's');
--| INSERT 1
DROP TYPE size;
--| ERROR 2BP01: cannot drop type size because other objects depend on it (at "size")
--| HINT: CASCADE would also drop view sizes, default value for column d of table shirts, constraint shirts_d_check on table shirts, column a of table shirts, column b of table shirts and 2 more
DROP DOMAIN size;
--| ERROR 42809: "size" is not a domain (at "size")
DROP TYPE IF EXISTS absent, size CASCADE;
--| NOTICE: type "absent" does not exist, skipping
--| NOTICE: drop cascades to view sizes, default value for column d of table shirts, constraint shirts_d_check on table shirts, column a of table shirts, column b of table shirts and 2 more
--| NOTICE: drop cascades to view shirt_sizes
INSERT INTO shirts VALUES (2, 'xl'), (3, DEFAULT);
--| INSERT 2
SELECT * FROM shirts;
--| id | d
--| 1 | s
--| 2 | xl
--| 3 | NULL
SELECT * FROM sizes;
--| ERROR 42P01: relation "sizes" does not exist (at "sizes")
DROP TYPE small;
--| ERROR 42704: type "small" does not exist (at "small")

-- Domains.
CREATE DOMAIN positive AS INT NOT NULL DEFAULT 1 CHECK (VALUE > 0) CONSTRAINT modest CHECK (VALUE < 100);
CREATE DOMAIN code VARCHAR(3) CHECK (VALUE ~ '^[a-z]+$');
CREATE DOMAIN keyed AS INT UNIQUE;
--| ERROR 42601: a domain can have only NOT NULL, a default and checks (at "keyed")
CREATE DOMAIN broken AS INT CHECK (other > 0);
--| ERROR 42703: column "other" does not exist (at "other")
SELECT 5::positive + 1, 'abcd'::code, NULL::code;
--| ?column? | code | code
--| 6 | abc | NULL
SELECT 0::positive;
--| ERROR 23514: value for domain positive violates check constraint "positive_check"
SELECT NULL::positive;
--| ERROR 23502: domain positive does not allow null values
SELECT (id * 20)::positive FROM people ORDER BY id;
--| ERROR 23514: value for domain positive violates check constraint "modest"
CREATE TABLE stock (n positive, c code, other positive DEFAULT 7);
INSERT INTO stock (c) VALUES ('ab') RETURNING *;
--| n | c | other
--| 1 | ab | 7
--| INSERT 1
INSERT INTO stock VALUES (100);
--| ERROR 23514: new row for relation "stock" violates check constraint "modest"
INSERT INTO stock VALUES (NULL);
--| ERROR 23502: null value in column "n" of relation "stock" violates not-null constraint
UPDATE stock SET c = 'A';
--| ERROR 23514: new row for relation "stock" violates check constraint "code_check"
ALTER TABLE stock RENAME n TO amount;
ALTER TABLE stock ALTER other DROP DEFAULT, ALTER other DROP NOT NULL;
ALTER DOMAIN positive RENAME TO counted;
INSERT INTO stock (c) VALUES ('cd') RETURNING *;
--| amount | c | other
--| 1 | cd | 1
--| INSERT 1
UPDATE stock SET other = NULL;
--| ERROR 23502: null value in column "other" of relation "stock" violates not-null constraint
UPDATE stock SET amount = 0;
--| ERROR 23514: new row for relation "stock" violates check constraint "positive_check"
ALTER TABLE stock ADD more counted, ADD plain INT DEFAULT 0;
ALTER TABLE stock ALTER c TYPE TEXT;
UPDATE stock SET c = 'A' RETURNING *;
--| amount | c | other | more | plain
--| 1 | A | 7 | 1 | 0
--| 1 | A | 1 | 1 | 0
--| UPDATE 2
DROP DOMAIN counted;
--| ERROR 2BP01: cannot drop type counted because other objects depend on it (at "counted")
--| HINT: CASCADE would also drop column amount of table stock, column other of table stock, column more of table stock
DROP DOMAIN code;
CREATE DOMAIN seven AS INT DEFAULT 7;
CREATE TABLE sevens (a seven, b seven DEFAULT NULL);
INSERT INTO sevens DEFAULT VALUES RETURNING *;
--| a | b
--| 7 | NULL
--| INSERT 1
