CREATE TABLE a (id INT PRIMARY KEY, k INT, label TEXT);
CREATE TABLE b (id INT PRIMARY KEY, k INT, amount NUMERIC(6, 2));
INSERT INTO a VALUES (1, 10, 'one'), (2, 20, 'two'), (3, NULL, 'three'), (4, 20, 'four');
--| INSERT 4
INSERT INTO b VALUES (1, 20, 1.50), (2, 20, 2.25), (3, 30, 4), (5, NULL, 8);
--| INSERT 4

-- NULL keys match nothing, and outer joins keep them.
SELECT a.id, b.id FROM a JOIN b ON a.k = b.k ORDER BY 1, 2;
--| id | id
--| 2 | 1
--| 2 | 2
--| 4 | 1
--| 4 | 2
SELECT a.id, b.id FROM a LEFT JOIN b ON a.k = b.k AND amount > 2 ORDER BY 1, 2;
--| id | id
--| 1 | NULL
--| 2 | 2
--| 3 | NULL
--| 4 | 2
SELECT a.id, b.id FROM a RIGHT JOIN b ON a.k = b.k ORDER BY 2, 1;
--| id | id
--| 2 | 1
--| 4 | 1
--| 2 | 2
--| 4 | 2
--| NULL | 3
--| NULL | 5
SELECT k, a.id, b.id FROM a FULL JOIN b USING (k) ORDER BY 1, 2, 3;
--| k | id | id
--| 10 | 1 | NULL
--| 20 | 2 | 1
--| 20 | 2 | 2
--| 20 | 4 | 1
--| 20 | 4 | 2
--| 30 | NULL | 3
--| NULL | 3 | NULL
--| NULL | NULL | 5
SELECT a.id, b.id FROM a FULL JOIN b ON a.id > b.id + 2 ORDER BY 1, 2;
--| id | id
--| 1 | NULL
--| 2 | NULL
--| 3 | NULL
--| 4 | 1
--| NULL | 2
--| NULL | 3
--| NULL | 5
SELECT * FROM a NATURAL JOIN b;
--| id | k | label | amount
--| 2 | 20 | two | 2.25
SELECT count(*) FROM a, b, a AS again;
--| count
--| 64
SELECT a.id FROM a LEFT JOIN b ON a.k = b.k WHERE b.id IS NULL ORDER BY 1;
--| id
--| 1
--| 3

-- A constant from the padded side is NULL too.
SELECT a.id, found FROM a LEFT JOIN (SELECT k, 'yes' AS found FROM b WHERE id = 1) s USING (k) ORDER BY 1;
--| id | found
--| 1 | NULL
--| 2 | yes
--| 3 | NULL
--| 4 | yes
SELECT id, best FROM a LEFT JOIN LATERAL (SELECT amount AS best FROM b WHERE b.k = a.k ORDER BY 1 DESC LIMIT 1) s ON true ORDER BY 1;
--| id | best
--| 1 | NULL
--| 2 | 2.25
--| 3 | NULL
--| 4 | 2.25
SELECT id, n FROM a, generate_series(3, id) AS n ORDER BY 1, 2;
--| id | n
--| 3 | 3
--| 4 | 3
--| 4 | 4

-- Subqueries
SELECT id FROM a WHERE k IN (SELECT k FROM b) ORDER BY 1;
--| id
--| 2
--| 4
SELECT id FROM a WHERE k NOT IN (SELECT k FROM b);
--| id
SELECT id FROM a WHERE k NOT IN (SELECT k FROM b WHERE k IS NOT NULL);
--| id
--| 1
SELECT id FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE b.k = a.k) ORDER BY 1;
--| id
--| 1
--| 3
SELECT id, k < ALL (SELECT k FROM b WHERE id < 5) AS below_all, k >= ANY (SELECT k FROM b) AS reaches_one FROM a ORDER BY 1;
--| id | below_all | reaches_one
--| 1 | true | NULL
--| 2 | false | true
--| 3 | NULL | NULL
--| 4 | false | true
SELECT id, (SELECT sum(amount) FROM b WHERE b.k = a.k), (SELECT count(*) FROM b WHERE b.k = a.k) FROM a ORDER BY 1;
--| id | sum | count
--| 1 | NULL | 0
--| 2 | 3.75 | 2
--| 3 | NULL | 0
--| 4 | 3.75 | 2
SELECT id FROM a WHERE (id, k) IN (SELECT id, k FROM b);
--| id
--| 2
SELECT (SELECT id FROM b WHERE k = 20);
--| ERROR 21000: more than one row returned by a subquery used as an expression
SELECT (SELECT max(a.k)) FROM a;
--| max
--| 20

-- Names
SELECT id FROM a, b;
--| ERROR 42702: column reference "id" is ambiguous (at "id")
--| HINT: write a.id or b.id
SELECT a.id FROM a AS first;
--| ERROR 42P01: missing FROM-clause entry for table "a" (at "a.id")
--| HINT: here that table goes by its alias "first"
SELECT lable FROM a;
--| ERROR 42703: column "lable" does not exist (at "lable")
--| HINT: did you mean "label"?
SELECT * FROM a WHERE label = "one";
--| ERROR 42703: column "one" does not exist (at ""one"")
--| HINT: double quotes make a name; text goes in single quotes
SELECT * FROM a, a;
--| ERROR 42712: table name "a" specified more than once (at "a")
--| HINT: give one of them an alias
SELECT * FROM a JOIN b USING (label);
--| ERROR 42703: column "label" specified in USING clause does not exist in right table (at "label)")
SELECT * FROM a WHERE label = 1;
--| ERROR 42883: operator does not exist: text = integer (at "=")
--| HINT: convert one side with CAST or ::
