CREATE TABLE sale (id INT PRIMARY KEY, city TEXT, price NUMERIC(8, 2), units INT, weight FLOAT);
INSERT INTO sale VALUES (1, 'Oslo', 10.50, 2, 0.5), (2, 'São Paulo', 3.25, 4, 'NaN'), (3, 'Oslo', 10.50, NULL, 1.5),
  (4, NULL, NULL, 1, -0.0), (5, 'São Paulo', 7.00, 4, 'NaN'), (6, NULL, 1.01, 9, 0);
--| INSERT 6

SELECT city, count(*), count(units), count(DISTINCT price), sum(price * units), avg(price), min(price) FROM sale GROUP BY city ORDER BY city;
--| city | count | count | count | sum | avg | min
--| Oslo | 2 | 1 | 1 | 21.00 | 10.5000000000000000 | 10.50
--| São Paulo | 2 | 2 | 2 | 41.00 | 5.1250000000000000 | 3.25
--| NULL | 2 | 2 | 1 | 9.09 | 1.01000000000000000000 | 1.01
SELECT count(*), sum(units), max(city) FROM sale WHERE id > 100;
--| count | sum | max
--| 0 | NULL | NULL
SELECT weight, count(*) FROM sale GROUP BY 1 ORDER BY 1;
--| weight | count
--| 0 | 2
--| 0.5 | 1
--| 1.5 | 1
--| NaN | 2
SELECT units % 2 AS odd, string_agg(city, '/' ORDER BY id DESC), sum(id) FILTER (WHERE price > 5) FROM sale GROUP BY odd HAVING count(*) > 1 ORDER BY 1;
--| odd | string_agg | sum
--| 0 | São Paulo/São Paulo/Oslo | 6
--| 1 | NULL | NULL
SELECT id, city FROM sale GROUP BY id HAVING sum(units) = 9;
--| id | city
--| 6 | NULL
SELECT DISTINCT ON (city) city, id FROM sale ORDER BY city NULLS FIRST, id DESC;
--| city | id
--| NULL | 6
--| Oslo | 3
--| São Paulo | 5
SELECT id, sum(units) OVER (PARTITION BY city ORDER BY id), rank() OVER w FROM sale WINDOW w AS (ORDER BY price DESC NULLS LAST) ORDER BY id;
--| id | sum | rank
--| 1 | 2 | 1
--| 2 | 4 | 4
--| 3 | 2 | 1
--| 4 | 1 | 6
--| 5 | 8 | 3
--| 6 | 10 | 5
SELECT id FROM sale ORDER BY price DESC, id LIMIT 2 OFFSET 1;
--| id
--| 1
--| 3

SELECT units FROM sale EXCEPT ALL SELECT 4 ORDER BY 1;
--| units
--| 1
--| 2
--| 4
--| 9
--| NULL
SELECT units FROM sale INTERSECT SELECT id FROM sale UNION SELECT 2.5 UNION SELECT '7' ORDER BY 1;
--| units
--| 1
--| 2
--| 2.5
--| 4
--| 7
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT * FROM n LIMIT 3;
--| i
--| 1
--| 2
--| 3
WITH RECURSIVE ring(i) AS (SELECT 0 UNION SELECT (i + 2) % 3 FROM ring) SELECT * FROM ring;
--| i
--| 0
--| 2
--| 1
WITH once AS (SELECT random() AS r) SELECT x.r = y.r AS same FROM once x, once y;
--| same
--| true

SELECT city, price FROM sale GROUP BY city;
--| ERROR 42803: column "sale.price" must appear in the GROUP BY clause or be used in an aggregate function (at "price")
SELECT * FROM sale WHERE sum(units) > 1;
--| ERROR 42803: aggregate functions are not allowed in WHERE (at "sum(units)")
--| HINT: a condition on an aggregate goes in HAVING
SELECT sum(max(units)) FROM sale;
--| ERROR 42803: aggregate function calls cannot be nested (at "max(units))")
SELECT DISTINCT city FROM sale ORDER BY id;
--| ERROR 42P10: for SELECT DISTINCT, ORDER BY expressions must appear in select list (at "id")
SELECT city FROM sale ORDER BY 2;
--| ERROR 42P10: ORDER BY position 2 is not in select list (at "2")
SELECT id FROM sale LIMIT -1;
--| ERROR 2201W: LIMIT must not be negative
SELECT id FROM sale UNION SELECT city FROM sale;
--| ERROR 42804: UNION types integer and text cannot be matched (at "SELECT")
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 0.5 FROM n) SELECT * FROM n;
--| ERROR 42804: recursive query "n" column 1 has type integer in non-recursive term but type numeric overall (at "SELECT")
--| HINT: cast the output of the non-recursive term to the wider type
