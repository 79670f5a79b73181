-- A grouping set makes NULL the output that is its key, be it a constant or the twin of another output.
CREATE TABLE u (x INT);
INSERT INTO u VALUES (1), (2), (2);
--| INSERT 3
SELECT 'all', count(*) FROM u GROUP BY ROLLUP (1) ORDER BY 1;
--| ?column? | count
--| all | 3
--| NULL | 3
SELECT 1 AS a, 1 AS b, sum(x + 1) FROM u GROUP BY ROLLUP (a) ORDER BY 1;
--| a | b | sum
--| 1 | 1 | 8
--| NULL | 1 | 8
SELECT 1 AS a, 1 AS b, count(*) FROM u GROUP BY CUBE (a, b) ORDER BY 1, 2;
--| a | b | count
--| 1 | 1 | 3
--| 1 | NULL | 3
--| NULL | 1 | 3
--| NULL | NULL | 3
SELECT 1 + 1 AS two, grouping(1 + 1), count(*) FROM u GROUP BY ROLLUP (1 + 1) ORDER BY 1 + 1 DESC;
--| two | grouping | count
--| NULL | 1 | 3
--| 2 | 0 | 3
SELECT 7 AS a, grouping(7) FROM u GROUP BY GROUPING SETS ((1), ()) ORDER BY 2;
--| a | grouping
--| 7 | 0
--| NULL | 1
SELECT upper('a') AS a, x, count(*) FROM u GROUP BY GROUPING SETS (1, 2) ORDER BY 1, 2;
--| a | x | count
--| A | NULL | 3
--| NULL | 1 | 1
--| NULL | 2 | 2
SELECT 'all', count(*) FROM u WHERE false GROUP BY ROLLUP (1);
--| ?column? | count
--| NULL | 0
SELECT * FROM (SELECT 1 AS one, x, count(*) FROM u GROUP BY GROUPING SETS (1, 2)) s WHERE one = 1 AND x = 2;
--| one | x | count
SELECT x AS a, x AS b FROM u GROUP BY a, ROLLUP (b) ORDER BY 1, 2;
--| a | b
--| 1 | 1
--| 1 | NULL
--| 2 | 2
--| 2 | NULL
SELECT x + 1 AS a, x + 1 AS b, count(*) FROM u GROUP BY ROLLUP (1, 2) ORDER BY 1, 2;
--| a | b | count
--| 2 | 2 | 1
--| 2 | NULL | 1
--| 3 | 3 | 2
--| 3 | NULL | 2
--| NULL | NULL | 3
SELECT a, b, grouping(a, b) FROM (SELECT x AS a, x AS b FROM u) s GROUP BY ROLLUP (a, b) ORDER BY 1, 2;
--| a | b | grouping
--| 1 | 1 | 0
--| 1 | NULL | 1
--| 2 | 2 | 0
--| 2 | NULL | 1
--| NULL | NULL | 3
SELECT s.*, count(*) FROM (SELECT 'k' AS a, 'k' AS b FROM u) s GROUP BY GROUPING SETS (a, b) ORDER BY 1, 2;
--| a | b | count
--| k | NULL | 3
--| NULL | k | 3
SELECT u.x, count(*) FROM u JOIN u v USING (x) GROUP BY ROLLUP (x) ORDER BY 1;
--| x | count
--| 1 | 1
--| 2 | 4
--| NULL | 5
CREATE TABLE p (id INT PRIMARY KEY, n TEXT);
INSERT INTO p VALUES (1, 'one');
--| INSERT 1
SELECT id AS a, id AS b, id + 1 AS next, n FROM p GROUP BY ROLLUP (b), a ORDER BY 1, 2;
--| a | b | next | n
--| 1 | 1 | 2 | one
--| 1 | NULL | 2 | one
SELECT id AS a, id AS b, n FROM p GROUP BY ROLLUP (a), b ORDER BY 1, 2;
--| a | b | n
--| 1 | 1 | one
--| NULL | 1 | one

-- An aggregate belongs to the query whose columns it reads, and cannot hold another of that query.
SELECT (SELECT max(x) FILTER (WHERE sum(x) > 0)) FROM u;
--| ERROR 42803: aggregate function calls cannot be nested (at "max(x)")
SELECT (SELECT max(x + sum(x))) FROM u;
--| ERROR 42803: aggregate function calls cannot be nested (at "max(x")
SELECT (SELECT string_agg(x::text, ',' ORDER BY min(x))) FROM u;
--| ERROR 42803: aggregate function calls cannot be nested (at "string_agg(x::text,")
SELECT (SELECT max(x + (SELECT sum(x)))) FROM u;
--| ERROR 42803: aggregate function calls cannot be nested (at "max(x")
SELECT (SELECT (SELECT max(u.x + sum(v.x))) FROM u v) FROM u;
--| ERROR 42803: aggregate function calls cannot be nested (at "max(u.x")
SELECT (SELECT max(v.x + sum(u.x)) FROM u v) FROM u;
--| max
--| 7
SELECT (SELECT max(x) FILTER (WHERE x < 2)) FROM u;
--| max
--| 1
