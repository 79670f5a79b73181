CREATE TABLE item (
  id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  code VARCHAR(4) NOT NULL UNIQUE,
  stock INT DEFAULT 0 CHECK (stock >= 0)
);
INSERT INTO item (code, stock) VALUES ('a', 5), ('b', DEFAULT) RETURNING *;
--| id | code | stock
--| 1 | a | 5
--| 2 | b | 0
--| INSERT 2
INSERT INTO item VALUES (7, 'c', 1);
--| ERROR 428C9: cannot insert a non-DEFAULT value into column "id" (at "7,")
--| HINT: it is GENERATED ALWAYS; leave it out, or write OVERRIDING SYSTEM VALUE
INSERT INTO item OVERRIDING SYSTEM VALUE VALUES (7, 'c', 1);
--| INSERT 1

-- A statement that fails leaves nothing behind.
INSERT INTO item (code, stock) VALUES ('d', 1), ('e', -1);
--| ERROR 23514: new row for relation "item" violates check constraint "item_stock_check"
INSERT INTO item (code) VALUES ('d'), ('a');
--| ERROR 23505: duplicate key value violates unique constraint "item_code_key"
--| HINT: key (code)=(a) already exists
INSERT INTO item (code) VALUES (NULL);
--| ERROR 23502: null value in column "code" of relation "item" violates not-null constraint
INSERT INTO item (code) VALUES ('fifth');
--| ERROR 22001: value too long for type character varying(4) (at "'fifth')")
INSERT INTO item (code, stock) VALUES ('d', 'many');
--| ERROR 22P02: invalid input syntax for type integer: "many" (at "'many')")
INSERT INTO item (code, stock) VALUES ('d', true);
--| ERROR 42804: column "stock" is of type integer but expression is of type boolean (at "true)")
--| HINT: convert it with CAST(... AS INT)
INSERT INTO item (code, stok) VALUES ('d', 1);
--| ERROR 42703: column "stok" of relation "item" does not exist (at "stok)")
--| HINT: did you mean "stock"?
INSERT INTO item (code) VALUES ('d', 1);
--| ERROR 42601: INSERT has more expressions than target columns (at "1)")
--| HINT: values: 2, columns: 1
SELECT count(*) FROM item;
--| count
--| 3

INSERT INTO item (code, stock) VALUES ('a', 2), ('z', 3) ON CONFLICT (code) DO UPDATE SET stock = item.stock + excluded.stock RETURNING code, stock;
--| code | stock
--| a | 7
--| z | 3
--| INSERT 2
INSERT INTO item (code) VALUES ('a'), ('y'), ('y') ON CONFLICT DO NOTHING;
--| INSERT 1
INSERT INTO item (code) VALUES ('x'), ('x') ON CONFLICT (code) DO UPDATE SET stock = 1;
--| ERROR 21000: ON CONFLICT DO UPDATE command cannot affect row a second time
--| HINT: two of the proposed rows have the same key
INSERT INTO item (code) VALUES ('a') ON CONFLICT (stock) DO NOTHING;
--| ERROR 42P10: there is no unique constraint matching the ON CONFLICT specification (at "ON")

-- No statement sees its own changes.
INSERT INTO item (code, stock) SELECT code || '2', stock FROM item;
--| INSERT 5
UPDATE item SET stock = stock + (SELECT max(stock) FROM item) WHERE code LIKE '_2' RETURNING code, stock;
--| code | stock
--| a2 | 14
--| b2 | 7
--| c2 | 8
--| z2 | 10
--| y2 | 7
--| UPDATE 5
UPDATE item SET (code, stock) = (SELECT 'new', 1) WHERE code = 'z';
--| UPDATE 1
UPDATE item SET stock = v.n FROM (VALUES ('a', 100), ('a', 100), ('q', 1)) AS v(code, n) WHERE v.code = item.code RETURNING item.code, v.n;
--| code | n
--| a | 100
--| UPDATE 1
DELETE FROM item i USING item j WHERE i.code = j.code || '2' RETURNING j.code;
--| code
--| a
--| b
--| c
--| y
--| DELETE 4
UPDATE item SET id = 1;
--| ERROR 428C9: column "id" can only be updated to DEFAULT (at "1")
UPDATE item SET stock = 1, stock = 2;
--| ERROR 42601: multiple assignments to same column "stock" (at "stock")
SELECT code, stock FROM item ORDER BY code;
--| code | stock
--| a | 100
--| b | 0
--| c | 1
--| new | 1
--| y | 0
--| z2 | 10

-- Every subquery sees the table as it was when the statement began.
CREATE TABLE tally (id INT PRIMARY KEY, n INT);
CREATE VIEW tally_total AS SELECT sum(n) AS total FROM tally;
INSERT INTO tally VALUES (1, 10), (2, 20) RETURNING id, (SELECT count(*) FROM tally);
--| id | count
--| 1 | 0
--| 2 | 0
--| INSERT 2
INSERT INTO tally VALUES (3, 30), (1, 0), (2, 0) ON CONFLICT (id) DO UPDATE SET n = (SELECT sum(n) FROM tally t WHERE t.id <> excluded.id)
  RETURNING *, (SELECT n FROM tally t WHERE t.id = tally.id) AS was;
--| id | n | was
--| 3 | 30 | NULL
--| 1 | 20 | 10
--| 2 | 10 | 20
--| INSERT 3
INSERT INTO tally VALUES (4, 40), (1, 1), (2, 2) ON CONFLICT (id) DO UPDATE SET n = excluded.n WHERE (SELECT total FROM tally_total) = 60 RETURNING *;
--| id | n
--| 4 | 40
--| 1 | 1
--| 2 | 2
--| INSERT 3
WITH old AS (SELECT * FROM tally) UPDATE tally SET n = n + 1 RETURNING id, n, n IN (SELECT n FROM old) AS seen, (TABLE tally_total);
--| id | n | seen | ?column?
--| 1 | 2 | true | 73
--| 2 | 3 | false | 73
--| 3 | 31 | false | 73
--| 4 | 41 | false | 73
--| UPDATE 4
UPDATE tally SET n = v.n FROM (VALUES (1, 5), (1, 5), (2, 6)) v(id, n) WHERE v.id = tally.id
  RETURNING v.id, (SELECT sum(t.n) + v.n FROM tally t WHERE t.id <= v.id);
--| id | ?column?
--| 1 | 7
--| 2 | 11
--| UPDATE 2
INSERT INTO tally VALUES (4, 0), (4, 1) ON CONFLICT (id) DO UPDATE SET id = (SELECT max(id) + 1 FROM tally) RETURNING *;
--| id | n
--| 5 | 41
--| 4 | 1
--| INSERT 2
INSERT INTO tally VALUES (4, 0), (4, 1) ON CONFLICT (id) DO UPDATE SET n = (SELECT max(n) FROM tally);
--| ERROR 21000: ON CONFLICT DO UPDATE command cannot affect row a second time
--| HINT: two of the proposed rows have the same key
INSERT INTO tally VALUES (8, 0), (8, 1) ON CONFLICT (id) DO UPDATE SET n = (SELECT max(n) FROM tally);
--| ERROR 21000: ON CONFLICT DO UPDATE command cannot affect row a second time
--| HINT: two of the proposed rows have the same key
INSERT INTO tally VALUES (6, 1), (6, 0), (1, 0) ON CONFLICT DO NOTHING RETURNING id, (SELECT count(*) FROM tally) / n AS share;
--| id | share
--| 6 | 5
--| INSERT 1
INSERT INTO tally VALUES (7, 0) ON CONFLICT DO NOTHING RETURNING (SELECT count(*) FROM tally) / n;
--| ERROR 22012: division by zero
INSERT INTO tally SELECT id + 10, n FROM tally WHERE id < 3 RETURNING id, EXISTS (SELECT 1 FROM tally t WHERE t.id = tally.id - 1) AS follows;
--| id | follows
--| 11 | false
--| 12 | false
--| INSERT 2
DELETE FROM tally WHERE id > 3 RETURNING id, (SELECT count(*) FROM tally t WHERE t.id <= tally.id);
--| id | count
--| 4 | 4
--| 5 | 5
--| 6 | 6
--| 11 | 7
--| 12 | 8
--| DELETE 5
SELECT * FROM tally ORDER BY id;
--| id | n
--| 1 | 5
--| 2 | 6
--| 3 | 31

-- The new ctid is known only after the write. A subquery beside it still sees the table as it was.
CREATE TABLE placed (n INT);
INSERT INTO placed VALUES (1), (2) RETURNING ctid::text || (SELECT count(*) FROM placed) AS seen;
--| seen
--| (1,0)0
--| (1,1)0
--| INSERT 2
UPDATE placed SET n = n + 1 RETURNING ctid::text || (SELECT sum(n) FROM placed) AS seen;
--| seen
--| (1,0)3
--| (1,1)3
--| UPDATE 2
INSERT INTO placed VALUES (9) RETURNING (SELECT n FROM placed p WHERE p.ctid = placed.ctid) AS n;
--| n
--| 9
--| INSERT 1
