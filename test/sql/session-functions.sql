CREATE TABLE "My Table" (id SERIAL, n INT);

SELECT currval('"My Table_id_seq"');
--| ERROR 55000: currval of sequence "My Table_id_seq" is not yet defined in this session

SELECT lastval();
--| ERROR 55000: lastval is not yet defined in this session

SELECT setval(pg_get_serial_sequence('public."My Table"', 'id'), 41), nextval('"My Table_id_seq"'), lastval();
--| setval | nextval | lastval
--| 41 | 42 | 42

SELECT setval('"My Table_id_seq"', 7, false), currval('"My Table_id_seq"'), nextval('"My Table_id_seq"');
--| setval | currval | nextval
--| 7 | 42 | 7

SELECT setval('"My Table_id_seq"', 0);
--| ERROR 22003: setval: value 0 is out of bounds for sequence "My Table_id_seq" (1..2147483647)

SELECT nextval('"My Table"');
--| ERROR 42809: "My Table" is not a sequence

SELECT nextval('"My Table_id_sq"');
--| ERROR 42P01: relation "My Table_id_sq" does not exist
--| HINT: did you mean "My Table_id_seq"?

SELECT pg_get_serial_sequence('"My Table"', 'n');
--| pg_get_serial_sequence
--| NULL

-- A seed repeats its numbers.
SELECT setseed(0.5);
--| setseed
--|

CREATE TABLE first_draw AS SELECT n, random() AS r FROM generate_series(1, 1000) n;
--| CREATE TABLE 1000

SELECT setseed(0.5);
--| setseed
--|

CREATE TABLE second_draw AS SELECT n, random() AS r FROM generate_series(1, 1000) n;
--| CREATE TABLE 1000

SELECT count(DISTINCT r), round(avg(r)::numeric, 1), min(r) >= 0 AND max(r) < 1 FROM first_draw NATURAL JOIN second_draw;
--| count | round | ?column?
--| 1000 | 0.5 | true

SELECT min(r), max(r) FROM (SELECT random(1, 6) AS r FROM generate_series(1, 500)) draws;
--| min | max
--| 1 | 6

SELECT setseed(2);
--| ERROR 22023: setseed parameter 2 is out of allowed range [-1,1]

SELECT (now() AT TIME ZONE 'Asia/Tokyo') - localtimestamp AS ahead;
--| ahead
--| 09:00:00

SELECT to_timestamp('2000-12-05 10:00 -03:30', 'YYYY-MM-DD HH24:MI TZH:TZM') AS in_utc;
--| in_utc
--| 2000-12-05 13:30:00
