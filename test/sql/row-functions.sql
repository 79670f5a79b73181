CREATE TABLE t (n INT, r FLOAT);

INSERT INTO t SELECT generate_series(1, 3), random();
--| INSERT 3

SELECT count(DISTINCT r) FROM t;
--| count
--| 3

-- Several functions advance side by side.
SELECT n, generate_series(1, n), string_to_table('a,b', ',') FROM t ORDER BY 1, 2, 3;
--| n | generate_series | string_to_table
--| 1 | 1 | a
--| 1 | NULL | b
--| 2 | 1 | a
--| 2 | 2 | b
--| 3 | 1 | a
--| 3 | 2 | b
--| 3 | 3 | NULL

SELECT generate_series(1, count(*)) FROM t ORDER BY 1 DESC LIMIT 2;
--| generate_series
--| 3
--| 2

SELECT sum(generate_series(1, 3));
--| ERROR 0A000: set-returning functions are not allowed in aggregate function calls (at "generate_series(1,")
--| HINT: put it in FROM: SELECT * FROM generate_series(start, stop [, step])

SELECT n FROM t WHERE generate_series(1, 3) = 1;
--| ERROR 0A000: set-returning functions are not allowed in WHERE (at "generate_series(1,")
--| HINT: put it in FROM: SELECT * FROM generate_series(start, stop [, step])

SELECT generate_series(1, 3) GROUP BY 1;
--| generate_series
--| 1
--| 2
--| 3

SELECT * FROM generate_series(1, 2, 0.5) a, generate_series(2, 1, -1) b ORDER BY 1, 2;
--| a | b
--| 1 | 1
--| 1 | 2
--| 1.5 | 1
--| 1.5 | 2
--| 2.0 | 1
--| 2.0 | 2

SELECT * FROM generate_series(date '2024-01-31', date '2024-03-31', '1 month');
--| generate_series
--| 2024-01-31 00:00:00
--| 2024-02-29 00:00:00
--| 2024-03-29 00:00:00

SELECT * FROM generate_series(9223372036854775806, 9223372036854775807);
--| generate_series
--| 9223372036854775806
--| 9223372036854775807

SELECT * FROM generate_series(1, 1000000000000) LIMIT 1;
--| generate_series
--| 1

SELECT * FROM generate_series(1, NULL);
--| generate_series

SELECT * FROM generate_series(1, 3, 0);
--| ERROR 22023: step size cannot equal zero

SELECT * FROM generate_series(date '2024-01-01', date '2024-01-03');
--| ERROR 42883: function generate_series(date, date) does not exist (at "generate_series(date")
--| HINT: generate_series takes (int, int), (int, int, int), (bigint, bigint), (bigint, bigint, bigint), (numeric, numeric), (numeric, numeric, numeric), (timestamp, timestamp, interval), (timestamptz, timestamptz, interval)

SELECT * FROM regexp_split_to_table('a, b,,c', ',\s*');
--| regexp_split_to_table
--| a
--| b
--|
--| c

SELECT * FROM regexp_split_to_table('a😀', '');
--| regexp_split_to_table
--| a
--| 😀

SELECT * FROM string_to_table('a,,b', ',', '');
--| string_to_table
--| a
--| NULL
--| b

-- LIMIT ends a series that has no end.
SELECT generate_series(timestamptz '2024-01-01', 'infinity', '1 second') AS t LIMIT 2;
--| t
--| 2024-01-01 00:00:00+00
--| 2024-01-01 00:00:01+00
