-- What migrations write.
CREATE TABLE owners (id INT PRIMARY KEY, name TEXT NOT NULL, credit NUMERIC(6, 2));
CREATE TABLE pets (id INT PRIMARY KEY, owner INT);
INSERT INTO owners VALUES (1, 'Ada', 1.5), (2, 'O''Neil; --', NULL), (3, 'Cleo', 30);
--| INSERT 3
DO $$ BEGIN
  ALTER TABLE "pets" ADD CONSTRAINT "pets_owner_fk" FOREIGN KEY ("owner") REFERENCES "public"."owners"("id");
EXCEPTION WHEN duplicate_object THEN null;
END $$;
DO $$ BEGIN
  ALTER TABLE "pets" ADD CONSTRAINT "pets_owner_fk" FOREIGN KEY ("owner") REFERENCES "public"."owners"("id");
EXCEPTION WHEN duplicate_object THEN RAISE NOTICE 'again: %', SQLSTATE;
END $$;
--| NOTICE: again: 42710
DO LANGUAGE plpgsql $body$ BEGIN
  IF NOT EXISTS (SELECT FROM information_schema.columns WHERE table_name = 'pets' AND column_name = 'kind') THEN
    ALTER TABLE pets ADD COLUMN kind TEXT DEFAULT 'cat';
    INSERT INTO pets (id, owner, kind) VALUES (1, 1, 'dog');
  END IF;
END; $body$;
DO 'BEGIN RAISE NOTICE ''kind: %'', (SELECT kind FROM pets); END' LANGUAGE 'plpgsql';
--| NOTICE: kind: dog

-- Variables, and the conversions of assignment.
DO $$
DECLARE
  n INT := 2.6; step CONSTANT INT NOT NULL DEFAULT n * 2; word VARCHAR(3) = 'abc'; flag BOOLEAN := 'yes';
  amount owners.credit%TYPE := 1.005; twin amount%TYPE := 7; day DATE := '2024-02-28'; nothing TEXT;
BEGIN
  n:=-n; day = day + 1;
  RAISE NOTICE '% % % % % % % % 100%%', n, step, word, flag, amount, twin, day, nothing;
  n := count(*) FROM owners;
  RAISE NOTICE '%', n;
END $$;
--| NOTICE: -3 6 abc t 1.01 7.00 2024-02-29 <NULL> 100%
--| NOTICE: 3
DO $$ DECLARE word VARCHAR(3); BEGIN word := 'abcd'; END $$;
--| ERROR 22001: value too long for type character varying(3) (at "word")
DO $$ DECLARE n INT; BEGIN n := 'x'; END $$;
--| ERROR 22P02: invalid input syntax for type integer: "x" (at "n")
DO $$ DECLARE n CONSTANT INT := 1; BEGIN n := 2; END $$;
--| ERROR 22005: variable "n" is declared CONSTANT (at "n")
DO $$ DECLARE n INT NOT NULL := 1; BEGIN n := NULL; END $$;
--| ERROR 22004: null value cannot be assigned to variable "n" declared NOT NULL (at "n")
DO $$ DECLARE n INT; BEGIN n := id FROM owners; END $$;
--| ERROR 21000: query returned more than one row (at "n")
DO $$ DECLARE n nonesuch; BEGIN END $$;
--| ERROR 42704: type "nonesuch" does not exist (at "nonesuch;")
DO $$ BEGIN missing := 1; END $$;
--| ERROR 42601: "missing" is not a known variable (at "missing")
--| HINT: list it after DECLARE
DO $$ <<outer_block>> DECLARE n INT := 1; BEGIN
  DECLARE n INT := n + 10; BEGIN outer_block.n := 5; RAISE NOTICE '% %', n, outer_block.n; END;
  RAISE NOTICE '%', n;
END outer_block $$;
--| NOTICE: 11 5
--| NOTICE: 5

-- Inside SQL a variable is a value, whatever it holds.
DO $$ DECLARE wanted TEXT := 'O''Neil; --'; key INT; one INT := 1; BEGIN
  SELECT id INTO key FROM owners WHERE name = wanted;
  INSERT INTO pets VALUES (key * 10, key, wanted || ''');');
  CREATE TABLE chosen AS SELECT wanted, id + one AS next FROM owners GROUP BY id + one ORDER BY 2 LIMIT one;
END $$;
SELECT * FROM pets, chosen ORDER BY id;
--| id | owner | kind | wanted | next
--| 1 | 1 | dog | O'Neil; -- | 2
--| 20 | 2 | O'Neil; --'); | O'Neil; -- | 2
DO $$ DECLARE id INT := 1; BEGIN DELETE FROM pets WHERE id = id; END $$;
--| ERROR 42702: column reference "id" is ambiguous (at "id")
--| HINT: it could be a variable or a column: rename the variable, or write the column with its table
DO $$ DECLARE kind TEXT := 'fish'; BEGIN UPDATE pets p SET kind = 'eel' WHERE p.id = 20; INSERT INTO pets (id, kind) VALUES (3, kind); END $$;
DO $$ DECLARE n INT := 1; BEGIN CREATE VIEW v AS SELECT n; END $$;
--| ERROR 42703: column "n" does not exist (at "n;")
DO $$ BEGIN PERFORM $1; END $$;
--| ERROR 42P02: there is no parameter $1 (at "$1;")

-- INTO and FOUND.
DO $$ DECLARE a INT; b TEXT; r RECORD; whole owners%ROWTYPE; bare owners; n BIGINT; BEGIN
  RAISE NOTICE '%', FOUND;
  SELECT INTO a, b id, name FROM owners ORDER BY id DESC; RAISE NOTICE '% % %', a, b, FOUND;
  SELECT id, name FROM owners WHERE false INTO a, b; RAISE NOTICE '% % %', a, b, FOUND;
  SELECT * INTO STRICT r FROM owners WHERE id = 2; RAISE NOTICE '% % % %', r, r.name, r IS NULL, r IS NOT NULL;
  SELECT * INTO whole FROM owners WHERE id = 1; whole.credit := 2.345; bare := whole; RAISE NOTICE '%', bare;
  SELECT * INTO r FROM pets WHERE false; RAISE NOTICE '% %', r IS NULL, r.kind;
  UPDATE pets SET owner = 3 WHERE id < 10; GET DIAGNOSTICS n = ROW_COUNT; RAISE NOTICE '% %', n, FOUND;
  INSERT INTO pets (id) VALUES (4) RETURNING id, kind INTO a, b; RAISE NOTICE '% %', a, b;
  PERFORM FROM pets WHERE id = 99; RAISE NOTICE '%', FOUND;
  WITH gone AS (DELETE FROM pets WHERE id = 4 RETURNING 1) SELECT count(*) INTO n FROM gone; RAISE NOTICE '%', n;
END $$;
--| NOTICE: f
--| NOTICE: 3 Cleo t
--| NOTICE: <NULL> <NULL> f
--| NOTICE: (2,"O'Neil; --",) O'Neil; -- f f
--| NOTICE: (1,Ada,2.35)
--| NOTICE: t <NULL>
--| NOTICE: 2 t
--| NOTICE: 4 cat
--| NOTICE: f
--| NOTICE: 1
DO $$ DECLARE a INT; BEGIN SELECT id INTO STRICT a FROM owners; END $$;
--| ERROR P0003: query returned more than one row (at "SELECT")
DO $$ DECLARE a INT; BEGIN SELECT id INTO STRICT a FROM owners WHERE false; END $$;
--| ERROR P0002: query returned no rows (at "SELECT")
DO $$ DECLARE a INT; BEGIN UPDATE pets SET owner = 1 RETURNING id INTO a; END $$;
--| ERROR P0003: query returned more than one row (at "UPDATE")
DO $$ DECLARE a INT; BEGIN DELETE FROM pets INTO a; END $$;
--| ERROR 42601: INTO used with a command that cannot return data (at "DELETE")
DO $$ BEGIN SELECT 1; END $$;
--| ERROR 42601: query has no destination for result data (at "SELECT")
--| HINT: add INTO, or write PERFORM in place of SELECT to discard the rows
DO $$ DECLARE r RECORD; BEGIN RAISE NOTICE '%', r.id; END $$;
--| ERROR 55000: record "r" is not assigned yet (at "id;")
DO $$ DECLARE r RECORD; BEGIN SELECT 1 AS one INTO r; RAISE NOTICE '%', r.onr; END $$;
--| ERROR 42703: record "r" has no field "onr" (at "onr;")
--| HINT: did you mean "one"?

-- Branches and loops.
DO $$ DECLARE seen TEXT := ''; n INT := 0; BEGIN
  FOR i IN 1..4 LOOP
    IF i = 1 THEN seen := seen || 'a'; ELSIF (CASE WHEN i = 2 THEN true END) THEN seen := seen || 'b'; ELSE seen := seen || 'c'; END IF;
    CASE i WHEN 1, 2 THEN seen := seen || '<'; WHEN 3 THEN NULL; ELSE seen := seen || '>'; END CASE;
  END LOOP;
  FOR i IN REVERSE 10 .. n BY 4 LOOP seen := seen || i; END LOOP;
  FOR i IN 1..0 LOOP seen := 'never'; END LOOP;
  RAISE NOTICE '% %', seen, FOUND;
  WHILE n < 5 LOOP n := n + 1; CONTINUE WHEN n % 2 = 0; RAISE NOTICE 'odd %', n; END LOOP;
  <<rows>> LOOP
    FOR j IN 1..9 LOOP n := n + 1; CONTINUE rows WHEN n < 8; EXIT rows WHEN j = 2; END LOOP;
  END LOOP rows;
  <<part>> BEGIN EXIT part; RAISE NOTICE 'skipped'; END;
  CASE WHEN n = 9 THEN RAISE NOTICE 'nine'; RETURN; END CASE;
  RAISE NOTICE 'not reached';
END $$;
--| NOTICE: a<b<cc>1062 f
--| NOTICE: odd 1
--| NOTICE: odd 3
--| NOTICE: odd 5
--| NOTICE: nine
DO $$ BEGIN CASE 1 WHEN 2 THEN NULL; END CASE; END $$;
--| ERROR 20000: case not found (at "CASE")
--| HINT: the CASE statement has no ELSE
DO $$ BEGIN FOR i IN 1..NULL LOOP END LOOP; END $$;
--| ERROR 22004: upper bound of FOR loop cannot be null (at "FOR")
DO $$ BEGIN FOR i IN 1..2 BY 0 LOOP END LOOP; END $$;
--| ERROR 22023: BY value of FOR loop must be greater than zero (at "FOR")
-- A loop does not see the rows that its body adds.
DO $$ DECLARE r RECORD; a INT; b TEXT; BEGIN
  FOR r IN SELECT * FROM owners ORDER BY id LOOP INSERT INTO owners VALUES (r.id + 10, upper(r.name)); END LOOP;
  FOR a, b IN (SELECT id, name FROM owners WHERE id > 11 ORDER BY id) LOOP RAISE NOTICE '% %', a, b; END LOOP;
  FOR r IN DELETE FROM owners WHERE id > 12 RETURNING id LOOP RAISE NOTICE 'deleted %', r.id; END LOOP;
END $$;
--| NOTICE: 12 O'NEIL; --
--| NOTICE: 13 CLEO
--| NOTICE: deleted 13

DO $$ DECLARE t TEXT; names TEXT[] := ARRAY['a', NULL]; BEGIN
  names := names || 'c'::text;
  FOREACH t IN ARRAY names LOOP RAISE NOTICE '% % % %', t, names[1], t = ANY (names), names; END LOOP;
END $$;
--| NOTICE: a a t {a,NULL,c}
--| NOTICE: <NULL> a <NULL> {a,NULL,c}
--| NOTICE: c a t {a,NULL,c}

DO $$ DECLARE r owners%ROWTYPE; BEGIN
  LOCK TABLE owners;
  SELECT 50 AS id, 'Eve' AS name INTO r; INSERT INTO owners SELECT r.*;
  RAISE NOTICE '%', (SELECT name FROM owners WHERE id = 50);
END $$;
--| NOTICE: Eve

-- EXECUTE.
DO $$ DECLARE t TEXT; r RECORD; n INT; BEGIN
  FOR t IN VALUES ('odd "name"'), ('plain') LOOP
    EXECUTE format('CREATE TABLE %I (v TEXT); INSERT INTO %1$I VALUES (%L)', t, 'it''s');
    EXECUTE format('INSERT INTO %I VALUES ($1 || $2)', t) USING t, '!';
    EXECUTE 'SELECT count(*) + $1 FROM ' || quote_ident(t) INTO n USING 100;
    FOR r IN EXECUTE format('SELECT %s v FROM %I WHERE v <> $1', CASE t WHEN 'plain' THEN '0 AS pad,' END, t) USING 'it''s' LOOP
      RAISE NOTICE '% %', n, r.v;
    END LOOP;
  END LOOP;
END $$;
--| NOTICE: 102 odd "name"!
--| NOTICE: 102 plain!
DO $$ DECLARE n INT := 1; BEGIN EXECUTE 'SELECT n'; END $$;
--| ERROR 42703: column "n" does not exist (at "EXECUTE")
DO $$ BEGIN EXECUTE NULL; END $$;
--| ERROR 22004: query string argument of EXECUTE is null (at "EXECUTE")

-- A handler starts from the state before its block, but variables keep their values.
CREATE TABLE log (n INT PRIMARY KEY);
DO $$ DECLARE x INT := 0; BEGIN
  INSERT INTO log VALUES (1);
  BEGIN
    x := 1; INSERT INTO log VALUES (2); CREATE TABLE undone (a INT); DROP TABLE chosen; INSERT INTO log VALUES (1);
  EXCEPTION WHEN division_by_zero OR SQLSTATE '23505' THEN INSERT INTO log VALUES (10 + x);
  END;
  FOR i IN 1..3 LOOP
    BEGIN INSERT INTO log VALUES (20 + i); x := 1 / (i - 2); EXCEPTION WHEN data_exception THEN RAISE NOTICE '%: %', SQLSTATE, SQLERRM; END;
  END LOOP;
END $$;
--| NOTICE: 22012: division by zero
SELECT n, (SELECT count(*) FROM chosen) FROM log ORDER BY n;
--| n | count
--| 1 | 1
--| 11 | 1
--| 21 | 1
--| 23 | 1
SELECT * FROM undone;
--| ERROR 42P01: relation "undone" does not exist (at "undone")
DO $$ DECLARE m TEXT; d TEXT; h TEXT; BEGIN
  BEGIN
    RAISE EXCEPTION 'bad %', 1 USING ERRCODE = 'check_violation', DETAIL = 'more', HINT = 'try ' || 2;
  EXCEPTION WHEN unique_violation THEN NULL; WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS m = MESSAGE_TEXT, d = PG_EXCEPTION_DETAIL, h = PG_EXCEPTION_HINT;
    RAISE NOTICE '%/%/%', m, d, h; RAISE LOG 'unseen';
    RAISE;
  END;
EXCEPTION WHEN integrity_constraint_violation THEN RAISE NOTICE '% %', SQLSTATE, SQLERRM;
END $$;
--| NOTICE: bad 1/more/try 2
--| NOTICE: 23514 bad 1
DO $$ BEGIN RAISE unique_violation; END $$;
--| ERROR 23505: unique_violation (at "RAISE")
DO $$ BEGIN RAISE SQLSTATE 'AB123' USING MESSAGE = 'mine'; END $$;
--| ERROR AB123: mine (at "RAISE")
DO $$ BEGIN RAISE; END $$;
--| ERROR 0Z002: RAISE without parameters cannot be used outside an exception handler (at "RAISE;")
DO $$ BEGIN ASSERT 1 = 1; ASSERT 1 = 2, 'not so'; EXCEPTION WHEN OTHERS THEN NULL; END $$;
--| ERROR P0004: not so (at "ASSERT")
DO $$ DECLARE n INT := 1 / 0; BEGIN EXCEPTION WHEN OTHERS THEN NULL; END $$;
--| ERROR 22012: division by zero (at "n")

-- A block is atomic, also inside a transaction and inside another block.
DO $$ BEGIN DELETE FROM log; DO $inner$ BEGIN DROP TABLE log; RAISE 'stop'; END $inner$; END $$;
--| ERROR P0001: stop (at "RAISE")
BEGIN;
DO $$ BEGIN DELETE FROM log WHERE n > 20; END $$;
ROLLBACK;
SELECT count(*) FROM log;
--| count
--| 4
BEGIN READ ONLY;
DO $$ BEGIN RAISE NOTICE '%', (SELECT max(n) FROM log); EXCEPTION WHEN OTHERS THEN NULL; END $$;
--| NOTICE: 23
DO $$ BEGIN DELETE FROM log; END $$;
--| ERROR 25006: cannot write in a read-only transaction
ROLLBACK;

-- Mistakes are found before anything runs.
DO $$ BEGIN RAISE NOTICE 'ran'; IF false THEN SELEC 1; END IF; EXCEPTION WHEN OTHERS THEN NULL; END $$;
--| ERROR 42601: syntax error at or near "SELEC": expected a statement, such as SELECT, INSERT or CREATE TABLE (at "SELEC")
--| HINT: did you mean "SELECT"?
DO $$ BEGIN IF true THEN NULL; END; END $$;
--| ERROR 42601: syntax error at or near "END": expected "END IF" (at "END;")
DO $$ BEGIN NULL END $$;
--| ERROR 42601: syntax error at or near "END": expected ";" (at "END")
DO $$ BEGIN EXIT; END $$;
--| ERROR 42601: EXIT cannot be used outside a loop (at "EXIT;")
DO $$ <<a>> BEGIN LOOP CONTINUE a; END LOOP; END $$;
--| ERROR 42601: block label "a" cannot be used in CONTINUE (at "CONTINUE")
DO $$ BEGIN RAISE NOTICE '% %', 1; END $$;
--| ERROR 42601: too few parameters specified for RAISE (at "RAISE")
DO $$ BEGIN NULL; EXCEPTION WHEN duplicate_objet THEN NULL; END $$;
--| ERROR 42704: unrecognized exception condition "duplicate_objet" (at "duplicate_objet")
--| HINT: did you mean "duplicate_object"?
DO $$ BEGIN RETURN 1; END $$;
--| ERROR 42804: RETURN cannot have a value in a DO block (at "1;")
DO $$ BEGIN VACUUM; END $$;
--| ERROR 25001: VACUUM cannot run inside a DO block (at "VACUUM;")
DO $$ $$;
--| ERROR 42601: syntax error at end of input: expected "BEGIN" (at "$$")

-- Unlike PostgreSQL: what is refused by name, which OTHERS does not hide.
DO $$ BEGIN CREATE TRIGGER t BEFORE INSERT ON log EXECUTE FUNCTION f(); EXCEPTION WHEN OTHERS THEN NULL; END $$;
--| ERROR 0A000: CREATE TRIGGER is not supported (at "TRIGGER")
DO $$ BEGIN IF false THEN CREATE POLICY p ON log USING (true); END IF; RAISE WARNING 'passed' USING HINT = 'over'; END $$;
--| NOTICE: warning: passed (over)
DO $$ BEGIN COMMIT; END $$;
--| ERROR 0A000: transaction control inside a DO block is not supported (at "COMMIT;")
--| HINT: a block is atomic; to undo a part of it, use BEGIN ... EXCEPTION ... END
DO $$ DECLARE c CURSOR FOR SELECT 1; BEGIN END $$;
--| ERROR 0A000: a cursor is not supported (at "CURSOR")
--| HINT: write FOR record IN query LOOP ... END LOOP
DO $$ DECLARE r RECORD; BEGIN SELECT 1 AS a INTO r; PERFORM length(r::text); END $$;
--| ERROR 0A000: a whole record as a value is not supported (at "r::text);")
--| HINT: name its fields, as in r.a
DO $$ #variable_conflict use_column BEGIN END $$;
--| ERROR 0A000: an option such as #variable_conflict is not supported (at "#variable_conflict")
DO LANGUAGE plperl $$ 1 $$;
--| ERROR 0A000: language "plperl" is not supported (at "plperl")
--| HINT: DO runs plpgsql
CREATE TABLE again AS SELECT 'DO $$ BEGIN EXECUTE (TABLE again); END $$';
--| CREATE TABLE 1
DO $$ BEGIN EXECUTE (TABLE again); END $$;
--| ERROR 54001: DO blocks are nested more than 8 deep (at "EXECUTE")
