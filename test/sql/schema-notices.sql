-- What changes no answer is accepted with a notice.
CREATE EXTENSION IF NOT EXISTS "uuid-ossp" WITH SCHEMA public;
--| NOTICE: skipped CREATE EXTENSION uuid-ossp: its functions are built in
CREATE EXTENSION pgcrypto VERSION '1.3' CASCADE;
--| NOTICE: skipped CREATE EXTENSION pgcrypto: gen_random_uuid, gen_random_bytes, digest and hmac are built in
CREATE EXTENSION pg_trgm;
--| NOTICE: skipped CREATE EXTENSION pg_trgm: a GIN or GiST index can name its operator classes, and is recorded but not built
CREATE EXTENSION postgis;
--| ERROR 0A000: extension "postgis" is not supported (at "postgis")
--| HINT: those accepted are plpgsql, pgcrypto, uuid-ossp, citext, pg_trgm, btree_gin, btree_gist, pg_stat_statements
DROP EXTENSION IF EXISTS plpgsql;
--| NOTICE: skipped DROP EXTENSION: no extension is ever installed
DROP EXTENSION citext CASCADE;
--| ERROR 0A000: DROP EXTENSION ... CASCADE is not supported (at "CASCADE")
COMMENT ON EXTENSION pgcrypto IS 'cryptographic functions';
--| NOTICE: skipped COMMENT: RookDB keeps no comment on such an object
SELECT uuid_generate_v3(uuid_ns_dns(), 'www.example.com'), uuid_generate_v5(uuid_ns_dns(), 'www.example.com'), uuid_nil();
--| uuid_generate_v3 | uuid_generate_v5 | uuid_nil
--| 5df41881-3aed-3515-88a7-2f4a814cf09e | 2ed6657d-e927-568b-95e1-2665a8aea6a2 | 00000000-0000-0000-0000-000000000000
SELECT substr(uuid_generate_v1()::text, 15, 1), uuid_generate_v4() <> uuid_generate_v4(), digest('abc', 'md5'), length(gen_random_bytes(5));
--| substr | ?column? | digest | length
--| 1 | true | \x900150983cd24fb0d6963f7d28e17f72 | 5
CREATE UNLOGGED TABLE notes (id INT PRIMARY KEY WITH (fillfactor = 90) USING INDEX TABLESPACE pg_default,
  key UUID DEFAULT public.uuid_generate_v4(), title TEXT CONSTRAINT titled CHECK (title <> ''), tags TEXT[])
  WITH (fillfactor = '70', autovacuum_enabled = false, page_size = 4096) TABLESPACE pg_default;
--| NOTICE: ignored UNLOGGED, which changes no answer
--| NOTICE: ignored TABLESPACE, which changes no answer
--| NOTICE: ignored fillfactor, which changes no answer
--| NOTICE: ignored fillfactor, which changes no answer
--| NOTICE: ignored autovacuum_enabled, which changes no answer
CREATE TABLE typo (id INT) WITH (filfactor = 70);
--| ERROR 22023: unrecognized parameter "filfactor" (at "filfactor")
--| HINT: the options are page_size, extent_pages, layout, slots_per_page
CREATE INDEX CONCURRENTLY by_title ON notes USING btree ("title" text_pattern_ops DESC NULLS LAST) INCLUDE (id) WITH (fillfactor = 50);
--| NOTICE: ignored INCLUDE, which changes no answer
--| NOTICE: ignored fillfactor, which changes no answer
--| NOTICE: ignored text_pattern_ops, which changes no answer
ALTER TABLE notes CLUSTER ON by_title, SET LOGGED, SET (fillfactor = 50), ALTER title SET STATISTICS 100;
--| NOTICE: ignored LOGGED, which changes no answer
--| NOTICE: ignored SET STATISTICS, which changes no answer
--| NOTICE: ignored CLUSTER ON, which changes no answer
--| NOTICE: ignored fillfactor, which changes no answer
ALTER TABLE notes CLUSTER ON absent;
--| ERROR 42704: index "absent" for table "notes" does not exist (at "absent")
ALTER TABLE notes SET (page_size = 8192);
--| ERROR 0A000: changing the storage options of a table is not supported (at "page_size")
--| HINT: use CREATE TABLE ... WITH (...) AS SELECT
ALTER TABLE notes ENABLE ROW LEVEL SECURITY;
--| ERROR 0A000: ALTER TABLE ... ENABLE is not supported (at "ENABLE")
CREATE INDEX by_tag ON notes USING gin (tags);
--| NOTICE: gin index "by_tag" is recorded but not built: queries read the table without it
CREATE INDEX ON notes USING gist (title public.gist_trgm_ops);
--| NOTICE: gist index "notes_title_idx" is recorded but not built: queries read the table without it
CREATE INDEX words ON notes USING GIN (to_tsvector('english', title)) WHERE id > 0;
--| NOTICE: gin index "words" is recorded but not built: queries read the table without it
CREATE INDEX ON notes USING hnsw (tags);
--| ERROR 0A000: index method "hnsw" is not supported (at "hnsw")
CREATE TABLE by_tag (id INT);
--| ERROR 42P07: relation "by_tag" already exists (at "by_tag")
ALTER INDEX by_tag RENAME TO tagged;
ALTER TABLE notes RENAME title TO heading;
INSERT INTO notes VALUES (1, uuid_nil(), 'a', '{x}');
--| INSERT 1
SHOW INDEXES FROM notes;
--| name | table | columns | unique | constraint
--| by_title | notes | heading DESC NULLS LAST | false | NULL
--| notes_pkey | notes | id | true | PRIMARY KEY
--| notes_title_idx | notes | heading gist_trgm_ops USING gist (not built) | false | NULL
--| tagged | notes | tags USING gin (not built) | false | NULL
--| words | notes | (to_tsvector('english', heading)) USING gin (not built) WHERE id > 0 | false | NULL

-- Comments are kept.
CREATE VIEW headings AS SELECT heading FROM notes;
CREATE TYPE state AS ENUM ('open', 'shut');
CREATE SEQUENCE counter;
COMMENT ON TABLE public.notes IS 'It''s all here;
on two lines';
COMMENT ON COLUMN public.notes.heading IS 'Short';
COMMENT ON COLUMN notes.id IS 'Gone again';
COMMENT ON COLUMN notes.id IS NULL;
COMMENT ON CONSTRAINT titled ON notes IS 'Not empty';
COMMENT ON INDEX tagged IS 'For @>';
COMMENT ON VIEW headings IS 'A view';
COMMENT ON COLUMN headings.heading IS 'Its column';
COMMENT ON TYPE state IS 'A type';
COMMENT ON SEQUENCE counter IS 'A sequence';
COMMENT ON TABLE absent IS 'Skipped';
--| NOTICE: skipped COMMENT: table "absent" does not exist
COMMENT ON COLUMN other.notes.id IS 'Skipped';
--| NOTICE: skipped COMMENT: column "notes.id" does not exist
COMMENT ON FUNCTION f(int) IS 'Skipped';
--| NOTICE: skipped COMMENT: RookDB keeps no comment on such an object
CREATE OR REPLACE VIEW headings AS SELECT heading, id FROM notes;
ALTER TABLE notes RENAME TO memos;
SHOW CREATE TABLE memos;
--| sql
--| CREATE TABLE memos (
--|   id INT NOT NULL,
--|   key UUID DEFAULT (public.uuid_generate_v4()),
--|   heading TEXT,
--|   tags TEXT[],
--|   CONSTRAINT notes_pkey PRIMARY KEY (id),
--|   CONSTRAINT titled CHECK (heading <> '')
--| ) WITH (page_size = 4096);
--| CREATE INDEX by_title ON memos (heading DESC NULLS LAST);
--| CREATE INDEX tagged ON memos USING gin (tags);
--| CREATE INDEX notes_title_idx ON memos USING gist (heading gist_trgm_ops);
--| CREATE INDEX words ON memos USING gin ((to_tsvector('english', heading))) WHERE id > 0;
--| COMMENT ON TABLE memos IS E'It''s all here;\non two lines';
--| COMMENT ON COLUMN memos.heading IS 'Short';
--| COMMENT ON CONSTRAINT titled ON memos IS 'Not empty';
--| COMMENT ON INDEX tagged IS 'For @>';
SHOW CREATE VIEW headings;
--| sql
--| CREATE VIEW headings (heading, id) AS
--| SELECT heading, id FROM memos;
--| COMMENT ON VIEW headings IS 'A view';
--| COMMENT ON COLUMN headings.heading IS 'Its column';

-- The planner uses a partial index only where its condition is sure to hold.
CREATE TABLE jobs (id INT, s state, owner TEXT);
INSERT INTO jobs SELECT i, 'open', 'o' || i FROM generate_series(1, 100) i;
--| INSERT 100
CREATE INDEX open_jobs ON jobs (id) WHERE s = 'open';
CREATE INDEX owners ON jobs (upper(owner)) WHERE owner IS NOT NULL;
EXPLAIN SELECT * FROM jobs WHERE s = 'open' ORDER BY id LIMIT 1;
--| QUERY PLAN
--| Limit  (rows=1)
--|   ->  Filter (jobs.s = 'open')  (rows=9)
--|         ->  Index Scan using open_jobs on jobs  (rows=100)
EXPLAIN SELECT * FROM jobs WHERE s = 'shut' AND id = 1;
--| QUERY PLAN
--| Filter ((jobs.s = 'shut') AND (jobs.id = 1))  (rows=1)
--|   ->  Seq Scan on jobs  (rows=100)
EXPLAIN SELECT * FROM jobs WHERE upper(owner) = 'O7';
--| QUERY PLAN
--| Index Scan using owners on jobs  (rows=10)
--|   Index Cond: (upper(jobs.owner) = 'O7')
EXPLAIN SELECT * FROM jobs WHERE lower(owner) = 'o7';
--| QUERY PLAN
--| Filter (lower(jobs.owner) = 'o7')  (rows=10)
--|   ->  Seq Scan on jobs  (rows=100)
CREATE INDEX ON jobs ((s::text));
--| ERROR 42P17: functions in index expressions must be immutable (at "s::text))")
--| HINT: the result may depend only on the row: not on the clock, the time zone, a sequence or the text of a label

-- A label can be used in the transaction that adds it. Some of PostgreSQL's forms are refused by name.
BEGIN;
ALTER TYPE state ADD VALUE 'ajar' AFTER 'open';
SELECT enum_range('ajar'::state, NULL);
--| enum_range
--| {ajar,shut}
COMMIT;
CREATE TYPE pair AS (a INT, b INT);
--| ERROR 0A000: CREATE TYPE other than AS ENUM is not supported (at "pair")
CREATE TYPE span AS RANGE (subtype = INT);
--| ERROR 0A000: CREATE TYPE other than AS ENUM is not supported (at "span")
CREATE TYPE "Interval" AS ENUM ('day');
--| ERROR 0A000: a type with the name of the built-in type interval is not supported (at ""Interval"")
CREATE DOMAIN whole AS INT;
ALTER DOMAIN whole ADD CHECK (VALUE > 0);
--| ERROR 0A000: this form of ALTER DOMAIN is not supported (at "ADD")
SELECT '{1}'::whole[];
--| ERROR 0A000: an array of a domain is not supported (at "whole[]")
CREATE TABLE virtual (a INT, b INT GENERATED ALWAYS AS (a) VIRTUAL);
--| ERROR 0A000: a virtual generated column is not supported (at "GENERATED")
--| HINT: add STORED
ALTER TABLE memos SET SCHEMA other;
--| ERROR 0A000: ALTER TABLE ... SET SCHEMA is not supported (at "SCHEMA")
ALTER TABLE memos ALTER id DROP EXPRESSION;
--| ERROR 0A000: ALTER COLUMN ... DROP EXPRESSION is not supported (at "EXPRESSION")
ALTER MATERIALIZED VIEW m RENAME a TO b;
--| ERROR 0A000: this form of ALTER MATERIALIZED VIEW is not supported (at "a")

-- The first release skipped every COMMENT, also one whose name lacks the quotes that it needs.
COMMENT ON TABLE user IS 'Skipped';
--| NOTICE: skipped COMMENT: a name that is a reserved word needs double quotes
COMMENT ON COLUMN order.id IS 'Skipped';
--| NOTICE: skipped COMMENT: a name that is a reserved word needs double quotes
