-- The questions that migrations ask before they act.
CREATE TABLE "Owner" (id SERIAL PRIMARY KEY, name TEXT NOT NULL UNIQUE CHECK (name <> ''));
CREATE TABLE pets (owner INT REFERENCES "Owner", kind TEXT);
CREATE INDEX pets_by_kind ON pets (kind);
CREATE VIEW kinds AS SELECT kind FROM pets;
SELECT conname, contype FROM pg_constraint WHERE conrelid = 'public."Owner"'::regclass AND contype <> 'n' ORDER BY 1;
--| conname | contype
--| Owner_name_check | c
--| Owner_name_key | u
--| Owner_pkey | p
SELECT conname FROM pg_catalog.pg_constraint WHERE confrelid = to_regclass('"Owner"') AND connamespace = 'public'::regnamespace;
--| conname
--| pets_owner_fkey
SELECT relname, relkind FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE nspname = 'public' ORDER BY 1;
--| relname | relkind
--| Owner | r
--| Owner_id_seq | S
--| Owner_name_key | i
--| Owner_pkey | i
--| kinds | v
--| pets | r
--| pets_by_kind | i
SELECT attname, attnum, attnotnull::text FROM pg_attribute
WHERE attrelid IN ('"Owner"'::regclass, 'kinds'::regclass) AND attnum > 0 AND NOT attisdropped ORDER BY 1;
--| attname | attnum | attnotnull
--| id | 1 | true
--| kind | 1 | false
--| name | 2 | true
SELECT tablename FROM pg_tables WHERE schemaname = 'public' UNION ALL SELECT viewname FROM pg_views WHERE schemaname = 'public' ORDER BY 1;
--| tablename
--| Owner
--| kinds
--| pets
SELECT indexname FROM pg_indexes WHERE tablename = 'pets';
--| indexname
--| pets_by_kind
SELECT constraint_name, constraint_type, column_name
FROM information_schema.table_constraints JOIN information_schema.key_column_usage k USING (constraint_name)
WHERE k.table_schema = 'public' ORDER BY 1;
--| constraint_name | constraint_type | column_name
--| Owner_name_key | UNIQUE | name
--| Owner_pkey | PRIMARY KEY | id
--| pets_owner_fkey | FOREIGN KEY | owner
SELECT to_regclass('public.pets_by_kind'), to_regclass('"pets"'), to_regclass('nonesuch'), to_regtype('int4'), to_regtype('nonesuch');
--| to_regclass | to_regclass | to_regclass | to_regtype | to_regtype
--| pets_by_kind | pets | NULL | integer | NULL
DO $$ BEGIN
  FOR attempt IN 1..2 LOOP
    IF NOT EXISTS (SELECT 1 FROM pg_constraint WHERE conname = 'known_kind' AND conrelid = 'pets'::regclass) THEN
      ALTER TABLE pets ADD CONSTRAINT known_kind CHECK (kind <> '');
      RAISE NOTICE 'added in attempt %', attempt;
    END IF;
  END LOOP;
END $$;
--| NOTICE: added in attempt 1
DO $$ BEGIN
  FOR attempt IN 1..2 LOOP
    BEGIN
      CREATE TYPE "public"."Size" AS ENUM('small', 'large');
    EXCEPTION WHEN duplicate_object THEN RAISE NOTICE 'there in attempt %', attempt;
    END;
    IF NOT EXISTS (SELECT FROM pg_enum WHERE enumtypid = '"Size"'::regtype AND enumlabel = 'medium') THEN
      ALTER TYPE "Size" ADD VALUE 'medium' BEFORE 'large';
    END IF;
  END LOOP;
END $$;
--| NOTICE: there in attempt 2
SELECT typname, typtype, enumlabel FROM pg_type t JOIN pg_enum ON enumtypid = t.oid ORDER BY enumsortorder;
--| typname | typtype | enumlabel
--| Size | e | small
--| Size | e | medium
--| Size | e | large
CREATE DOMAIN positive AS INT CHECK (VALUE > 0);
DO $$ DECLARE size "Size" := 'medium'; n positive := 1; BEGIN RAISE NOTICE '% %', size, size < 'large'; n := n - 1; END $$;
--| NOTICE: medium t
--| ERROR 23514: value for domain positive violates check constraint "positive_check" (at "n")
DO $$ DECLARE size "Size"; BEGIN size := 'huge'; END $$;
--| ERROR 22P02: invalid input value for enum "Size": "huge" (at "size")

-- Unlike PostgreSQL: what is refused by name.
SELECT * FROM pg_roles;
--| ERROR 0A000: the system table pg_roles is not supported (at "pg_roles")
SELECT * FROM information_schema.routines;
--| ERROR 0A000: the system table information_schema.routines is not supported (at "information_schema.r")
CREATE TABLE kept AS SELECT oid FROM pg_class;
--| ERROR 0A000: type oid is not supported (at "kept")
--| HINT: use BIGINT
SELECT conrelid::regclass FROM pg_constraint;
--| ERROR 0A000: type regclass is not supported (at "regclass")
--| HINT: use TEXT
CREATE TABLE documents (words tsvector);
--| ERROR 0A000: type tsvector is not supported (at "tsvector)")
--| HINT: use TEXT, and search it with ILIKE or ~
SELECT to_tsvector('a');
--| ERROR 0A000: function to_tsvector is not supported (at "to_tsvector('a')")
SELECT btrim('a'::bytea, 'b'::bytea);
--| ERROR 0A000: function btrim(bytea, bytea) is not supported (at "btrim('a'::bytea,")
SELECT rank(3) WITHIN GROUP (ORDER BY owner) FROM pets;
--| ERROR 0A000: rank as a hypothetical-set aggregate is not supported (at "rank(3)")
INSERT INTO kinds VALUES ('cat');
--| ERROR 0A000: changing rows through the view "kinds" is not supported (at "kinds")
--| HINT: change the table that it reads
