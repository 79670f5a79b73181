CREATE TABLE stock (id INT PRIMARY KEY, amount INT CHECK (amount >= 0), note TEXT DEFAULT 'new', serial SERIAL);
CREATE TABLE moves (id INT, delta INT);
INSERT INTO stock (id, amount, note) VALUES (1, 10, 'a'), (2, 5, 'b'), (3, 7, 'c'), (9, 9, 'z');
--| INSERT 4
INSERT INTO moves VALUES (1, 5), (2, -5), (3, 0), (4, 4), (5, -1), (NULL, -1);
--| INSERT 6
-- The first clause that fits is taken, and only its values are computed.
MERGE INTO stock s USING moves m ON s.id = m.id
WHEN MATCHED AND delta = 0 THEN DO NOTHING
WHEN NOT MATCHED AND delta > 0 THEN INSERT (id, amount) VALUES (id, delta)
WHEN MATCHED AND amount + delta = 0 THEN DELETE
WHEN MATCHED THEN UPDATE SET amount = amount + delta + 0 / delta, note = DEFAULT;
--| MERGE 3
SELECT *, currval('stock_serial_seq') FROM stock ORDER BY id;
--| id | amount | note | serial | currval
--| 1 | 15 | new | 1 | 5
--| 3 | 7 | c | 3 | 5
--| 4 | 4 | new | 5 | 5
--| 9 | 9 | z | 4 | 5

-- Subqueries and the source see the table as it was.
WITH doubled AS (SELECT id * 3 AS id FROM stock)
MERGE INTO stock USING doubled d ON stock.id = d.id
WHEN MATCHED THEN UPDATE SET (amount, note) = ((SELECT sum(amount) FROM stock), NULL)
WHEN NOT MATCHED THEN INSERT VALUES (d.id, (SELECT count(*) FROM stock), DEFAULT, 0);
--| MERGE 4
WITH gone AS (DELETE FROM moves WHERE id = 1 RETURNING *)
MERGE INTO stock USING gone JOIN moves USING (id) ON stock.id = gone.id WHEN MATCHED THEN UPDATE SET amount = moves.delta;
--| MERGE 1
MERGE INTO moves USING (VALUES (1)) one ON false WHEN NOT MATCHED THEN INSERT DEFAULT VALUES;
--| MERGE 1
SELECT * FROM stock ORDER BY id;
--| id | amount | note | serial
--| 1 | 5 | new | 1
--| 3 | 35 | NULL | 3
--| 4 | 4 | new | 5
--| 9 | 35 | NULL | 4
--| 12 | 4 | new | 0
--| 27 | 4 | new | 0

MERGE INTO stock USING (VALUES (1), (1)) v (id) ON stock.id = v.id WHEN MATCHED THEN DELETE;
--| ERROR 21000: MERGE command cannot affect row a second time
--| HINT: see that at most one source row matches each row of the target
MERGE INTO stock USING (VALUES (1), (1)) v (id) ON stock.id = v.id WHEN MATCHED THEN DO NOTHING;
--| MERGE 0
MERGE INTO stock USING (VALUES (50), (50)) v (id) ON stock.id = v.id WHEN NOT MATCHED THEN INSERT VALUES (v.id);
--| ERROR 23505: duplicate key value violates unique constraint "stock_pkey"
--| HINT: key (id)=(50) already exists
MERGE INTO stock USING (VALUES (1), (3)) v (id) ON stock.id = v.id WHEN MATCHED THEN UPDATE SET amount = 2 - v.id;
--| ERROR 23514: new row for relation "stock" violates check constraint "stock_amount_check"
MERGE INTO stock USING moves ON false WHEN NOT MATCHED THEN INSERT VALUES (stock.id);
--| ERROR 42P01: missing FROM-clause entry for table "stock" (at "stock.id)")
MERGE INTO stock USING moves ON true WHEN MATCHED THEN DELETE WHEN MATCHED AND delta > 0 THEN DELETE;
--| ERROR 42601: unreachable WHEN clause specified after unconditional WHEN clause (at "WHEN")
MERGE INTO stock USING moves ON true WHEN MATCHED THEN INSERT VALUES (1);
--| ERROR 42601: syntax error at or near "INSERT": expected UPDATE SET, DELETE or DO NOTHING (at "INSERT")
--| HINT: is a semicolon missing before it?
MERGE INTO stock USING stock ON true WHEN MATCHED THEN DELETE;
--| ERROR 42712: table name "stock" specified more than once (at "stock")
--| HINT: give one of them an alias
MERGE INTO stock USING moves ON true WHEN MATCHED AND count(*) > 0 THEN DELETE;
--| ERROR 42803: aggregate functions are not allowed in MERGE WHEN conditions (at "count(*)")
CREATE TABLE orders (item INT REFERENCES stock ON DELETE CASCADE);
INSERT INTO orders VALUES (1), (3);
--| INSERT 2
MERGE INTO stock USING (SELECT 1 AS id) v ON stock.id = v.id WHEN MATCHED THEN DELETE;
--| MERGE 1
MERGE INTO orders USING (SELECT 77 AS id) v ON item = id WHEN NOT MATCHED THEN INSERT VALUES (id);
--| ERROR 23503: insert or update on table "orders" violates foreign key constraint "orders_item_fkey": key (item)=(77) is not present in table "stock"
SELECT count(*), sum(amount), (SELECT sum(item) FROM orders) AS items FROM stock;
--| count | sum | items
--| 5 | 82 | 3
CREATE TABLE squares (n INT PRIMARY KEY, square INT GENERATED ALWAYS AS (n * n) STORED);
WITH added AS (INSERT INTO squares VALUES (2) RETURNING square) TABLE added;
--| square
--| 4
MERGE INTO squares USING (VALUES (2), (3)) v (k) ON n = k WHEN MATCHED THEN UPDATE SET n = 5 WHEN NOT MATCHED THEN INSERT VALUES (k);
--| MERGE 2
SELECT * FROM squares ORDER BY n;
--| n | square
--| 3 | 9
--| 5 | 25

-- Unlike PostgreSQL: what later versions added.
MERGE INTO stock USING moves ON true WHEN NOT MATCHED BY SOURCE THEN DELETE;
--| ERROR 0A000: WHEN NOT MATCHED BY SOURCE is not supported (at "BY")
MERGE INTO stock USING moves ON true WHEN MATCHED THEN DELETE RETURNING *;
--| ERROR 0A000: MERGE ... RETURNING is not supported (at "RETURNING")
CREATE MATERIALIZED VIEW frozen AS TABLE squares;
--| CREATE MATERIALIZED VIEW 2
MERGE INTO frozen USING (VALUES (3)) v (k) ON n = k WHEN MATCHED THEN DELETE;
--| ERROR 42809: cannot change materialized view "frozen"
--| HINT: REFRESH MATERIALIZED VIEW runs its query again
WITH d AS (DELETE FROM frozen) SELECT 1;
--| ERROR 42809: cannot change materialized view "frozen"
--| HINT: REFRESH MATERIALIZED VIEW runs its query again
