-- Expressions are the same only if their whole structure is. Each pair here differs in one place.
CREATE TABLE u (x INT);
INSERT INTO u VALUES (1), (2), (2);
--| INSERT 3
SELECT 'a' IN (SELECT 'a') AS a, 'z' IN (SELECT 'a') AS z;
--| a | z
--| true | false
SELECT '1' < ANY (SELECT x FROM u) AS a, '2' < ANY (SELECT x FROM u) AS b, NULL < ANY (SELECT x FROM u) AS c;
--| a | b | c
--| true | false | NULL
SELECT (1, 'a') IN (SELECT 1, 'a') AS a, (1, 'z') IN (SELECT 1, 'a') AS z;
--| a | z
--| true | false
SELECT (1, 2) = (SELECT 1, 2) AS a, (1, 3) = (SELECT 1, 2) AS b, (1, 2) < (SELECT 1, 2) AS c;
--| a | b | c
--| true | false | false
SELECT count(*) FILTER (WHERE 'a' IN (SELECT 'a')) AS a, count(*) FILTER (WHERE 'z' IN (SELECT 'a')) AS z FROM u;
--| a | z
--| 3 | 0
SELECT bool_or('a' IN (SELECT 'a')) OVER () AS a, bool_or('z' IN (SELECT 'a')) OVER () AS z;
--| a | z
--| true | false
SELECT (WITH w AS (SELECT 1 AS n) SELECT (SELECT n FROM w)) AS a, (WITH w AS (SELECT 2 AS n) SELECT (SELECT n FROM w)) AS b;
--| a | b
--| 1 | 2
SELECT (SELECT x FROM u ORDER BY x LIMIT 1) AS a, (SELECT x FROM u ORDER BY x DESC LIMIT 1) AS b;
--| a | b
--| 1 | 2
SELECT (SELECT count(*) FROM (SELECT x FROM u LIMIT 1) s) AS a, (SELECT count(*) FROM (SELECT x FROM u OFFSET 1) s) AS b;
--| a | b
--| 1 | 2
SELECT (SELECT count(x) FROM u) AS a, (SELECT count(DISTINCT x) FROM u) AS b;
--| a | b
--| 3 | 2
SELECT (SELECT a FROM (VALUES (1, 2)) v (a, b)) AS a, (SELECT b FROM (VALUES (1, 2)) v (a, b)) AS b;
--| a | b
--| 1 | 2
SELECT (SELECT count(*) FROM u JOIN u v ON u.x > v.x) AS a, (SELECT count(*) FROM u LEFT JOIN u v ON u.x > v.x) AS b;
--| a | b
--| 2 | 3
SELECT (SELECT sum(x) OVER (ORDER BY x ROWS CURRENT ROW) FROM u OFFSET 2) AS a,
  (SELECT sum(x) OVER (ORDER BY x RANGE CURRENT ROW) FROM u OFFSET 2) AS b;
--| a | b
--| 2 | 4

-- A type's length or precision is part of a constant.
CREATE TABLE typed AS SELECT 1.5::numeric(5,1) AS a, 1.5::numeric(9,1) AS b, NULL::varchar(1) AS c, NULL::varchar(9) AS d;
--| CREATE TABLE 1
INSERT INTO typed VALUES (1, 1234567.8, 'c', 'longer') RETURNING *;
--| a | b | c | d
--| 1.0 | 1234567.8 | c | longer
--| INSERT 1

CREATE TABLE doomed AS SELECT * FROM u;
--| CREATE TABLE 3
DELETE FROM doomed WHERE ('z' IN (SELECT 'a') AND x = 1) OR ('a' IN (SELECT 'a') AND x = 2) RETURNING x;
--| x
--| 2
--| 2
--| DELETE 2

-- How an expression is spelled does not matter.
SELECT (SELECT count(*) FROM u v WHERE v.x = u.x) AS n FROM u GROUP BY (select COUNT(*) from u v where (v.x = u.x)) ORDER BY 1;
--| n
--| 1
--| 2
SELECT DISTINCT (SELECT max(g) FROM generate_series(1, x) g) AS n FROM u ORDER BY (SELECT max(g) FROM generate_series(1,x) g);
--| n
--| 1
--| 2
SELECT NOT (x > 1) AS small, count(*) FROM u GROUP BY x > 1 ORDER BY 1;
--| small | count
--| false | 2
--| true | 1
