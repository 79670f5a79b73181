CREATE TABLE big (id INT PRIMARY KEY, kind INT, name TEXT);
CREATE TABLE small (id INT, big INT);
INSERT INTO big SELECT i, i % 100, 'n' || i FROM generate_series(1, 30000) AS i;
--| INSERT 30000
INSERT INTO small SELECT i, i * 7 FROM generate_series(1, 20) AS i;
--| INSERT 20
CREATE INDEX by_kind ON big (kind, name DESC);

EXPLAIN SELECT * FROM big WHERE id = 5 AND name <> 'x';
--| QUERY PLAN
--| Filter (big.name <> 'x')  (rows=1)
--|   ->  Index Scan using big_pkey on big  (rows=1)
--|         Index Cond: (big.id = 5)
EXPLAIN SELECT * FROM big WHERE id BETWEEN 10 AND 20;
--| QUERY PLAN
--| Index Scan using big_pkey on big  (rows=3333)
--|   Index Cond: ((big.id >= 10) AND (big.id <= 20))
EXPLAIN SELECT * FROM big WHERE id > 10;
--| QUERY PLAN
--| Filter (big.id > 10)  (rows=10000)
--|   ->  Seq Scan on big  (rows=30000)
EXPLAIN SELECT * FROM big WHERE id = 1 OR id IN (2, 3);
--| QUERY PLAN
--| Index Scan using big_pkey on big  (rows=3)
--|   Index Cond: (big.id IN (1, 2, 3))
EXPLAIN SELECT * FROM big WHERE kind = 3 ORDER BY name LIMIT 5;
--| QUERY PLAN
--| Limit  (rows=5)
--|   ->  Index Scan Backward using by_kind on big  (rows=1098)
--|         Index Cond: (big.kind = 3)
EXPLAIN SELECT * FROM big ORDER BY name LIMIT 5;
--| QUERY PLAN
--| Limit  (rows=5)
--|   ->  Top-N Sort  (rows=30000)
--|         Sort Key: big.name
--|         ->  Seq Scan on big  (rows=30000)
EXPLAIN SELECT min(id), max(kind) FROM big;
--| QUERY PLAN
--| Compute (SubPlan 1), (SubPlan 2)  (rows=1)
--|   ->  Result  (rows=1)
--|   SubPlan 1
--|     ->  Limit  (rows=1)
--|           ->  Filter (big.id IS NOT NULL)  (rows=22500)
--|                 ->  Index Scan using big_pkey on big  (rows=30000)
--|   SubPlan 2
--|     ->  Limit  (rows=1)
--|           ->  Filter (big.kind IS NOT NULL)  (rows=22500)
--|                 ->  Index Scan Backward using by_kind on big  (rows=30000)
EXPLAIN SELECT * FROM big b JOIN small s ON b.id = s.big;
--| QUERY PLAN
--| Nested Loop  (rows=20)
--|   ->  Seq Scan on small s  (rows=20)
--|   ->  Index Scan using big_pkey on big b  (rows=1)
--|         Index Cond: (b.id = s.big)
EXPLAIN SELECT count(*) FROM big x JOIN big y ON x.name = y.name WHERE y.kind = 1;
--| QUERY PLAN
--| Aggregate  (rows=1)
--|   ->  Hash Join  (rows=1205771)
--|         Hash Cond: (x.name = y.name)
--|         ->  Seq Scan on big x  (rows=30000)
--|         ->  Index Scan using by_kind on big y  (rows=1098)
--|               Index Cond: (y.kind = 1)
EXPLAIN SELECT * FROM big WHERE NOT EXISTS (SELECT 1 FROM small WHERE small.big = big.id);
--| QUERY PLAN
--| Hash Anti Join  (rows=15000)
--|   Hash Cond: (big.id = small.big)
--|   ->  Seq Scan on big  (rows=30000)
--|   ->  Seq Scan on small  (rows=20)
EXPLAIN SELECT (SELECT count(*) FROM small WHERE small.big = big.id) FROM big;
--| QUERY PLAN
--| Compute (SubPlan 1)  (rows=30000)
--|   ->  Seq Scan on big  (rows=30000)
--|   SubPlan 1
--|     ->  Aggregate  (rows=1)
--|           ->  Hash Join  (rows=1)
--|                 Hash Cond: (big.id = small.big)
--|                 Hash Table: built once
--|                 ->  Result  (rows=1)
--|                 ->  Seq Scan on small  (rows=20)
EXPLAIN UPDATE big SET name = upper(name) WHERE id = 1;
--| QUERY PLAN
--| Update on big
--|   ->  Index Scan using big_pkey on big  (rows=1)
--|         Index Cond: (big.id = 1)

-- An index answers for values that its column cannot hold.
SELECT id FROM big WHERE id > 1.5 AND id < 3.5;
--| id
--| 2
--| 3
SELECT id FROM big WHERE id = 2.4 OR id = 5.0 OR id = 3000000000;
--| id
--| 5
SELECT id FROM big WHERE id IN (3, NULL, 1, 3) ORDER BY id DESC;
--| id
--| 3
--| 1
SELECT name FROM big WHERE kind = 3 ORDER BY name LIMIT 2;
--| name
--| n10003
--| n1003
SELECT min(id), max(kind), max(id) FROM big WHERE id < 0;
--| min | max | max
--| NULL | NULL | NULL
