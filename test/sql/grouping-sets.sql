CREATE TABLE sales (id INT PRIMARY KEY, region TEXT, item TEXT, n INT);

-- The set without keys gives its row even when there is no input.
SELECT region, count(*), sum(n) FROM sales GROUP BY ROLLUP (region);
--| region | count | sum
--| NULL | 0 | NULL

INSERT INTO sales VALUES (1, 'north', 'x', 1), (2, 'north', 'y', 2), (3, 'south', 'x', 3), (4, NULL, 'x', 4);
--| INSERT 4

-- GROUPING tells a total from a group whose key is NULL.
SELECT region, item, sum(n), grouping(region, item) FROM sales GROUP BY ROLLUP (region, item) ORDER BY 4, 1, 2;
--| region | item | sum | grouping
--| north | x | 1 | 0
--| north | y | 2 | 0
--| south | x | 3 | 0
--| NULL | x | 4 | 0
--| north | NULL | 3 | 1
--| south | NULL | 3 | 1
--| NULL | NULL | 4 | 1
--| NULL | NULL | 10 | 3

SELECT region, item, count(*) FROM sales GROUP BY CUBE (region, item) HAVING grouping(region) = 1 ORDER BY 2;
--| region | item | count
--| NULL | x | 3
--| NULL | y | 1
--| NULL | NULL | 4

-- An aggregate still sees the column that the set leaves out.
SELECT upper(region), max(region) FROM sales GROUP BY GROUPING SETS (1, ()) ORDER BY 1, 2;
--| upper | max
--| NORTH | north
--| SOUTH | south
--| NULL | south
--| NULL | NULL

SELECT item FROM sales GROUP BY ROLLUP (id);
--| ERROR 42803: column "sales.item" must appear in the GROUP BY clause or be used in an aggregate function (at "item")

SELECT grouping(n) FROM sales GROUP BY region;
--| ERROR 42803: arguments to GROUPING must be grouping expressions of the associated query level

SELECT (SELECT region) FROM sales GROUP BY ROLLUP (region);
--| ERROR 0A000: a subquery cannot use "region", which only some grouping sets have
--| HINT: put the grouped query in FROM

SELECT 1 FROM sales GROUP BY CUBE (id, id, id, id, id, id, id, id, id, id, id, id, id);
--| ERROR 54001: too many grouping sets present (maximum 4096) (at "CUBE")

SELECT count(DISTINCT (region, item)), count((region, item)) FROM sales;
--| count | count
--| 4 | 4
