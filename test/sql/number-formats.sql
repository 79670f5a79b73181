-- A point with no decimals after it is left out.
SELECT to_char(100, 'FM999.') AS a, to_char(100, '999D') AS b, to_char(100, 'FM999.9') AS c, to_char(10000, '999.') AS d;
--| a | b | c | d
--| 100 |  100 | 100. |  ###.
SELECT to_char(1e20::float8, '999999999999999999999D9') AS a, to_char(1e6::real, '9999999D99') AS b;
--| a | b
--|  100000000000000000000 |  1000000
SELECT i, '[' || to_char(i * interval '1 mon', 'rm') || ']' AS month FROM (VALUES (-13), (-12), (-1), (0), (1), (12)) v (i);
--| i | month
--| -13 | [xii ]
--| -12 | [i   ]
--| -1 | [xii ]
--| 0 | []
--| 1 | [i   ]
--| 12 | [xii ]
SELECT lcm(9999 * 10::numeric ^ 131068 + (10::numeric ^ 131068 - 1), 2);
--| ERROR 22003: value overflows numeric format
--| HINT: a NUMERIC has at most 131072 digits before the point and 16383 after it
SELECT lcm(1.20, 0.9), gcd(1.20, 0.9);
--| lcm | gcd
--| 3.60 | 0.30
