-- How text is read. PostgreSQL gives the same rows and codes for all of this file.

SELECT 'it''s', E'tab\there \'q\' \\ \x41\101\u00e9\U0001F600\xC3\xA9', N'n ' || '|', $$a'b;$$, $x$ $$ $x$, 'back\slash';
--| ?column? | ?column? | ?column? | ?column? | ?column? | ?column?
--| it's | tab	here 'q' \ AAé😀é | n| | a'b; |  $$  | back\slash
SELECT 'one '   -- a comment between
  'string', E'a'
  '\x62';
--| ?column? | ?column?
--| one string | ab
SELECT 'a' 'b';
--| ERROR 42601: syntax error at or near "'b'": expected ",", FROM, WHERE, GROUP BY, ORDER BY, LIMIT or the end of the statement (at "'b'")
SELECT /* outer /* inner; */ still a comment; */ 1 -- ;
  + 1;
--| ?column?
--| 2
SELECT 1.5, .5, 5., 1e2, 1.5E-1, 1_000, 0x1F, 0o17, 0b101;
--| ?column? | ?column? | ?column? | ?column? | ?column? | ?column? | ?column? | ?column? | ?column?
--| 1.5 | 0.5 | 5 | 100 | 0.15 | 1000 | 31 | 15 | 5
SELECT 12abc;
--| ERROR 42601: trailing junk after numeric literal at or near "12abc" (at "12abc")
--| HINT: a name that starts with a digit needs double quotes
SELECT E'\xff';
--| ERROR 22021: invalid byte sequence for encoding "UTF8": \xff (at "\xff'")
SELECT E'\u00';
--| ERROR 22025: invalid Unicode escape (at "\u00'")
--| HINT: write \uXXXX or \UXXXXXXXX
SELECT 1 AS größe, 2 AS 名前, 3 AS "a ""b""", 4 AS select, 5 a$1;
--| größe | 名前 | a "b" | select | a$1
--| 1 | 2 | 3 | 4 | 5
SELECT 1 AS "";
--| ERROR 42601: a quoted name cannot be empty (at """")
--| HINT: the empty string is written ''

-- Precedence and association
SELECT 1<-1, 2*-3, 2 - -3, 2+-+3, 1<>-1, 7-2-1, 2^3^2, -2^2, 1 + 2 * 3 % 4, - - 1, @ -5 + 1, ~1 + 1;
--| ?column? | ?column? | ?column? | ?column? | ?column? | ?column? | ?column? | ?column? | ?column? | ?column? | ?column? | ?column?
--| false | -6 | 5 | -1 | true | 4 | 64 | 4 | 3 | 1 | 4 | -3
SELECT -2147483648 / 2, 'a' || 1 + 2, 1 + 2 || 'a', 1 << 1 + 1, 5 & 3 | 8;
--| ?column? | ?column? | ?column? | ?column? | ?column?
--| -1073741824 | a3 | 3a | 4 | 9
SELECT -2147483648::int;
--| ERROR 22003: integer out of range
SELECT NOT false AND false, NOT 1 = 2, true OR true AND false, NOT NULL IS NULL, 1 = 1 IS TRUE, true = NOT false;
--| ?column? | ?column? | ?column? | ?column? | ?column? | ?column?
--| false | true | true | false | true | true
SELECT 1 IS NULL = false, 1 ISNULL, 1 NOTNULL, NULL::boolean IS NOT UNKNOWN, 1 IS DISTINCT FROM 1 + 1;
--| ?column? | ?column? | ?column? | ?column? | ?column?
--| true | false | true | false | true
SELECT 2 BETWEEN 1 AND 3 AND false, 2 NOT BETWEEN SYMMETRIC 3 AND 1, 1 + 1 IN (2) = true, 'a' || 'b' LIKE 'a' || '%';
--| ?column? | ?column? | ?column? | ?column?
--| false | false | true | true
SELECT 'a%' LIKE 'a!%' ESCAPE '!', 'A' NOT ILIKE 'a', 'abc' SIMILAR TO '(a|b)%', 'b' < 'a' COLLATE "C";
--| ?column? | ?column? | ?column? | ?column?
--| true | false | true | false
SELECT 1 < 2 < 3;
--| ERROR 42601: syntax error at or near "<": comparisons do not chain (at "<")
--| HINT: join them with AND, or use BETWEEN

-- Functions with syntax of their own
SELECT substring('abcdef' FROM 2 FOR 3), substring('abcdef' FOR 2), substring('abcdef', 5), position('c' IN 'abc'),
  overlay('abcdef' PLACING 'X' FROM 2 FOR 3), left('abc', 1), right('abc', 1), pg_catalog.upper('a'), "lower"('A');
--| substring | substring | substring | position | overlay | left | right | upper | lower
--| bcd | ab | ef | 3 | aXef | a | c | A | a
SELECT trim('  a '), trim(LEADING 'x' FROM 'xax'), trim(TRAILING FROM ' a '), trim('x' FROM 'xax'), trim('xax', 'x');
--| btrim | ltrim | rtrim | btrim | btrim
--| a | ax |  a | a | a
SELECT extract(YEAR FROM DATE '2024-02-29'), extract('dow' FROM TIMESTAMP(0) WITHOUT TIME ZONE '2024-02-29 10:00');
--| extract | extract
--| 2024 | 4
SELECT INTERVAL '3' DAY, INTERVAL '1.5' SECOND, DOUBLE PRECISION '1.5', NUMERIC(3, 1) '1.25', '1'::pg_catalog.int4;
--| interval | interval | float8 | numeric | int4
--| 3 days | 00:00:01.5 | 1.5 | 1.3 | 1

SELECT make_interval(1, days => 10, secs => 1.5), EXISTS (SELECT FROM (VALUES (1)) t), 1 at;
--| make_interval | exists | at
--| 1 year 10 days 00:00:01.5 | true | 1
SELECT make_interval(dais => 1);
--| ERROR 42883: make_interval has no such argument (at "dais")
--| HINT: its arguments are years, months, weeks, days, hours, mins, secs: each once, and those with names last
SELECT extract(HOUR FROM TIMESTAMP '2024-01-01 10:00' AT TIME ZONE 'UTC' AT TIME ZONE 'UTC');
--| extract
--| 10

-- Statements of one shape share a plan, but not the constants that the parser supplies.
SELECT substring('abcdef' FOR 2), make_interval(1, days => 2), INTERVAL '1' DAY, extract('YEAR' FROM DATE '2024-02-03');
--| substring | make_interval | interval | extract
--| ab | 1 year 2 days | 1 day | 2024
SELECT substring('abcdef' FOR 3), make_interval(2, days => 3), INTERVAL '2' DAY, extract('DAY' FROM DATE '2024-02-03');
--| substring | make_interval | interval | extract
--| abc | 2 years 3 days | 2 days | 3
SELECT substring('abcdef' FOR 4), make_interval(3, days => 4), INTERVAL '3' DAY, extract('DAY' FROM DATE '2024-02-03');
--| substring | make_interval | interval | extract
--| abcd | 3 years 4 days | 3 days | 3
SELECT substring('abcdef' FOR 5), make_interval(4, days => 5), INTERVAL '3' DAY, extract('DAY' FROM DATE '2024-02-04');
--| substring | make_interval | interval | extract
--| abcde | 4 years 5 days | 3 days | 4

-- How PostgreSQL writes an IN list back
SELECT 'b'::varchar::text = ANY ((ARRAY['a'::character varying, 'b'::character varying])::text[]), 3 <> ALL (ARRAY[1, 2]);
--| ?column? | ?column?
--| true | true

-- A parenthesis may open a query, an expression or a join.
SELECT ((SELECT 1)), ((SELECT 1) + 1), ((SELECT 1) UNION SELECT 1), 2 IN ((SELECT 1), 2), 2 IN ((SELECT 1) UNION (SELECT 2));
--| ?column? | ?column? | ?column? | ?column? | ?column?
--| 1 | 2 | 1 | true | true
SELECT * FROM (((SELECT 1 a) x JOIN (VALUES (1)) y (b) ON a = b) CROSS JOIN (((SELECT 3 c))) z);
--| a | b | c
--| 1 | 1 | 3
SELECT * FROM (SELECT 1 a) x LEFT JOIN (SELECT 2 b) y JOIN (SELECT 2 c) z ON b = c ON a = b;
--| a | b | c
--| 1 | NULL | NULL
(SELECT a FROM (VALUES (1, 2), (2, 1)) t (a, b)) ORDER BY b;
--| a
--| 2
--| 1
((VALUES (3), (1), (2)) ORDER BY 1) LIMIT 2;
--| column1
--| 1
--| 2
SELECT 1 UNION ALL SELECT 2 INTERSECT SELECT 3;
--| ?column?
--| 1
VALUES (1), (2), (3) ORDER BY 1 OFFSET 1 ROW FETCH FIRST ROW ONLY;
--| column1
--| 2
VALUES (1), (2) ORDER BY 1 OFFSET 1 LIMIT ALL;
--| column1
--| 2

CREATE TABLE if (values INT, "select" INT, set INT, row INT, over INT, filter INT, between INT, position INT);
INSERT INTO if (values, set) VALUES (1, 2);
--| INSERT 1
INSERT INTO public.if (SELECT 5);
--| INSERT 1
UPDATE if SET set = values + 1, row = 1 WHERE position IS NULL;
--| UPDATE 2
SELECT values, if.select, public.if.set, row FROM ONLY public.if ORDER BY values FOR UPDATE;
--| values | select | set | row
--| 1 | NULL | 2 | 1
--| 5 | NULL | 6 | 1
DROP TABLE if;
BEGIN ISOLATION LEVEL READ COMMITTED, READ ONLY;
CREATE TABLE t (a INT);
--| ERROR 25006: cannot write in a read-only transaction
ABORT;
