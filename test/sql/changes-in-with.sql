CREATE TABLE stock (id INT PRIMARY KEY, amount NUMERIC(6, 2) NOT NULL, note TEXT);
CREATE TABLE archive (id INT, amount NUMERIC);
CREATE VIEW total AS SELECT sum(amount) AS amount FROM stock;
INSERT INTO stock SELECT n, n * 10 FROM generate_series(1, 5) n;
--| INSERT 5
WITH moved AS (DELETE FROM stock WHERE id > 4 RETURNING id, amount) INSERT INTO archive SELECT * FROM moved RETURNING *;
--| id | amount
--| 5 | 50.00
--| INSERT 1

-- Every part sees the tables as they were, also through a view, an index or a subquery.
WITH raised AS (UPDATE stock SET amount = amount + 1, note = repeat('x', 3000) WHERE id < 4 RETURNING *)
SELECT s.id, s.amount * 2 AS doubled, r.amount, length(s.note), (SELECT amount FROM total) AS total
FROM stock s LEFT JOIN raised r USING (id) ORDER BY id;
--| id | doubled | amount | length | total
--| 1 | 20.00 | 11.00 | NULL | 100.00
--| 2 | 40.00 | 21.00 | NULL | 100.00
--| 3 | 60.00 | 31.00 | NULL | 100.00
--| 4 | 80.00 | NULL | NULL | 100.00
WITH gone AS (DELETE FROM stock WHERE id = 4 RETURNING id), added AS (INSERT INTO stock SELECT id + 2, 60 FROM gone RETURNING id)
SELECT 'gone', id FROM gone UNION ALL SELECT 'added', id FROM added UNION ALL SELECT 'seen', id FROM stock WHERE id IN (4, 6) ORDER BY 1;
--| ?column? | id
--| added | 6
--| gone | 4
--| seen | 4
WITH new AS (INSERT INTO stock VALUES (1, 0), (7, 70) ON CONFLICT DO NOTHING RETURNING id)
SELECT id FROM new UNION ALL SELECT id FROM stock WHERE id IN (1, 7) ORDER BY 1;
--| id
--| 1
--| 7
WITH u AS (UPDATE stock SET amount = 99 WHERE id = 7 RETURNING id)
INSERT INTO archive SELECT id, 0 FROM u RETURNING (SELECT amount FROM stock WHERE stock.id = archive.id);
--| amount
--| 70.00
--| INSERT 1

-- A change runs once and to its end, whoever reads it. No row is changed twice.
WITH a AS (INSERT INTO archive VALUES (8, 8), (9, 9) RETURNING id) SELECT count(*) FROM (SELECT FROM a, a b LIMIT 0) none;
--| count
--| 0
WITH unread AS (UPDATE archive SET amount = -1) DELETE FROM archive WHERE id = 9;
--| DELETE 1
WITH u AS (UPDATE stock SET amount = 1 WHERE id = 1 RETURNING id) UPDATE stock SET amount = 2 WHERE id <= (SELECT id + 1 FROM u) RETURNING id;
--| id
--| 2
--| UPDATE 1
SELECT id, amount FROM stock UNION ALL SELECT * FROM archive ORDER BY 1, 2;
--| id | amount
--| 1 | 1.00
--| 2 | 2.00
--| 3 | 31.00
--| 5 | -1
--| 6 | 60.00
--| 7 | -1
--| 7 | 99.00
--| 8 | -1
WITH i AS (INSERT INTO stock VALUES (30, 1) RETURNING id) INSERT INTO stock SELECT id, 2 FROM i ON CONFLICT (id) DO UPDATE SET amount = 3;
--| ERROR 21000: the statement cannot affect a row a second time
--| HINT: a change inside its WITH has already written that row

-- A query that two parts read is computed once, and foreign keys wait for the end of the statement.
CREATE SEQUENCE ids;
CREATE TABLE parents (id INT PRIMARY KEY);
CREATE TABLE children (parent INT REFERENCES parents);
WITH RECURSIVE counted (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counted WHERE n < 3),
  fresh (id) AS (SELECT nextval('ids') FROM counted), c AS (INSERT INTO children TABLE fresh RETURNING parent)
INSERT INTO parents SELECT id FROM fresh JOIN c ON parent = id;
--| INSERT 3
WITH p AS (DELETE FROM parents WHERE id = 1 RETURNING id) DELETE FROM children USING p WHERE parent = p.id;
--| DELETE 1
WITH p AS (DELETE FROM parents RETURNING id) SELECT count(*) FROM p;
--| ERROR 23503: update or delete on table "parents" violates foreign key constraint "children_parent_fkey": key (id)=(2) is still referenced from table "children"
WITH a AS (DELETE FROM children RETURNING 1) SELECT 1 / (count(*) - 2) FROM a;
--| ERROR 22012: division by zero
SELECT * FROM parents JOIN children ON parent = id ORDER BY id;
--| id | parent
--| 2 | 2
--| 3 | 3

WITH d AS (DELETE FROM archive) SELECT * FROM d;
--| ERROR 0A000: WITH query "d" does not have a RETURNING clause (at "d")
WITH d AS (DELETE FROM archive), d AS (SELECT 1) SELECT 1;
--| ERROR 42712: WITH query name "d" specified more than once (at "d")
WITH RECURSIVE d AS (INSERT INTO archive SELECT * FROM d RETURNING *) SELECT 1;
--| ERROR 42P19: recursive query "d" must not contain data-modifying statements (at "d")
SELECT * FROM (WITH d AS (DELETE FROM archive RETURNING *) SELECT * FROM d) inside;
--| ERROR 0A000: DELETE inside WITH is not supported here (at "DELETE")
--| HINT: such a WITH has to be the first word of the whole statement
CREATE VIEW emptied AS WITH d AS (DELETE FROM archive RETURNING *) SELECT * FROM d;
--| ERROR 0A000: DELETE inside WITH is not supported here (at "DELETE")
--| HINT: such a WITH has to be the first word of the whole statement
BEGIN READ ONLY;
WITH d AS (DELETE FROM archive RETURNING *) SELECT * FROM d;
--| ERROR 25006: cannot write in a read-only transaction
ROLLBACK;

-- A queue.
WITH next AS (SELECT id FROM stock ORDER BY id FOR UPDATE SKIP LOCKED LIMIT 1),
  taken AS (UPDATE stock SET note = 'taken' FROM next WHERE stock.id = next.id RETURNING stock.id, note)
TABLE taken;
--| id | note
--| 1 | taken
SELECT s.id FROM stock s, parents p WHERE s.id = p.id ORDER BY 1 LIMIT 1 FOR NO KEY UPDATE OF s NOWAIT FOR KEY SHARE OF p;
--| id
--| 2
SELECT 1 FOR READ ONLY;
--| ?column?
--| 1

LOCK stock;
--| ERROR 25P01: LOCK TABLE can only be used in transaction blocks (at "LOCK")
--| HINT: start one with BEGIN
BEGIN;
LOCK TABLE stock, ONLY archive IN SHARE ROW EXCLUSIVE MODE NOWAIT;
LOCK total IN ACCESS SHARE MODE;
LOCK nonesuch;
--| ERROR 42P01: relation "nonesuch" does not exist (at "nonesuch")
ROLLBACK;

-- SELECT INTO.
SELECT id, amount INTO TABLE copied FROM stock WHERE id < 3 UNION ALL SELECT 0, 0 ORDER BY 1;
--| CREATE TABLE 3
TABLE copied;
--| id | amount
--| 0 | 0
--| 1 | 1.00
--| 2 | 2.00
SELECT 1 INTO copied;
--| ERROR 42P07: relation "copied" already exists (at "copied")
SELECT * FROM (SELECT 1 INTO other) inside;
--| ERROR 42601: SELECT ... INTO is not allowed here (at "other)")

-- Unlike PostgreSQL: a refusal, and plans.
SELECT 1 INTO TEMP other FROM stock;
--| ERROR 0A000: SELECT INTO TEMP is not supported (at "other")
--| HINT: use CREATE TABLE ... AS SELECT
EXPLAIN WITH u AS (UPDATE stock SET amount = 0 WHERE id = 1 RETURNING id) SELECT amount FROM stock WHERE id = 1 AND EXISTS (TABLE u);
--| QUERY PLAN
--| Append  (rows=2)
--|   ->  Filter EXISTS (SubPlan 1)  (rows=1)
--|         ->  Filter untouched(stock.ctid)  (rows=1)
--|               ->  Index Scan using stock_pkey on stock  (rows=1)
--|                     Index Cond: (stock.id = 1)
--|         SubPlan 1
--|           ->  Append  (rows=1)
--|                 ->  Function Scan on u  (rows=1)
--|   ->  Filter EXISTS (SubPlan 1)  (rows=1)
--|         ->  Filter (id = 1)  (rows=1)
--|               ->  Function Scan on before-images of stock  (rows=1)
--| CTE u
--|   Update on stock
--|     ->  Index Scan using stock_pkey on stock  (rows=1)
--|           Index Cond: (stock.id = 1)
