-- An index on an array does not answer for a cast of it, whose order or equality may differ.
CREATE TABLE t (a numeric[] PRIMARY KEY);
INSERT INTO t VALUES ('{9}'), ('{10}'), ('{1.4}');
--| INSERT 3
SELECT a FROM t WHERE a::text[] > '{5}';
--| a
--| {9}
SELECT a FROM t WHERE a::numeric(2)[] = '{1}';
--| a
--| {1.4}

CREATE VIEW v AS SELECT a FROM t;
CREATE OR REPLACE VIEW v AS SELECT a::text[] FROM t;
--| ERROR 42P16: cannot change data type of view column "a" from NUMERIC[] to TEXT[] (at "v")
--| HINT: drop the view and create it again
SELECT data_type, udt_name FROM information_schema.columns WHERE table_name = 't';
--| data_type | udt_name
--| ARRAY | _numeric
