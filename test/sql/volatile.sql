-- A volatile function in a select list runs after ORDER BY, and not for the rows past a LIMIT.
CREATE TABLE t (x INT, k INT);
INSERT INTO t VALUES (3, 1), (1, 2), (4, 1), (2, 2);
--| INSERT 4
CREATE SEQUENCE s;
SELECT x, nextval('s') FROM t ORDER BY x;
--| x | nextval
--| 1 | 1
--| 2 | 2
--| 3 | 3
--| 4 | 4
SELECT x, nextval('s'), currval('s') * 10 AS again FROM t ORDER BY x DESC LIMIT 2;
--| x | nextval | again
--| 4 | 5 | 50
--| 3 | 6 | 60
SELECT x, nextval('s') FROM t ORDER BY x LIMIT 1 OFFSET 2;
--| x | nextval
--| 3 | 9
SELECT x, nextval('s') FROM t ORDER BY x LIMIT 0;
--| x | nextval
SELECT x, nextval('s') FROM t LIMIT 1;
--| x | nextval
--| 3 | 10
SELECT k, sum(x), nextval('s') FROM t GROUP BY k ORDER BY sum(x);
--| k | sum | nextval
--| 2 | 3 | 11
--| 1 | 7 | 12
SELECT x, rank() OVER (ORDER BY x DESC), nextval('s') FROM t ORDER BY x LIMIT 2;
--| x | rank | nextval
--| 1 | 4 | 13
--| 2 | 3 | 14
SELECT DISTINCT ON (k) k, x, nextval('s') FROM t ORDER BY k DESC, x;
--| k | x | nextval
--| 2 | 1 | 15
--| 1 | 3 | 16
(SELECT x, nextval('s') FROM t) ORDER BY x LIMIT 1;
--| x | nextval
--| 1 | 17
SELECT (SELECT nextval('s') FROM t ORDER BY x LIMIT 1), currval('s');
--| nextval | currval
--| 18 | 18
CREATE TABLE numbered (id BIGINT, x INT);
INSERT INTO numbered SELECT nextval('s'), x FROM t ORDER BY x DESC LIMIT 3 RETURNING *;
--| id | x
--| 19 | 4
--| 20 | 3
--| 21 | 2
--| INSERT 3

-- One that the order depends on runs before it, once for each row.
SELECT setval('s', 100);
--| setval
--| 100
SELECT x, nextval('s') AS n FROM t ORDER BY n DESC LIMIT 1;
--| x | n
--| 2 | 104
SELECT x, nextval('s') FROM t ORDER BY nextval('s') DESC LIMIT 1;
--| x | nextval
--| 2 | 108
SELECT DISTINCT nextval('s') FROM t ORDER BY nextval('s') LIMIT 1;
--| nextval
--| 109

-- Two calls are two calls, however alike.
SELECT max(nextval('s')), max(nextval('s')) FROM t;
--| max | max
--| 119 | 120
SELECT k, max(nextval('s')) FROM t GROUP BY k ORDER BY max(nextval('s'));
--| k | max
--| 1 | 123
--| 2 | 124
SELECT count(*) FROM (SELECT nextval('s') AS a, nextval('s') AS b FROM t GROUP BY a, b) s WHERE a <> b;
--| count
--| 4
SELECT currval('s');
--| currval
--| 132
