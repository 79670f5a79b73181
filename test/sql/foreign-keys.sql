CREATE TABLE parent (id INT PRIMARY KEY);
CREATE TABLE follows (id INT PRIMARY KEY, parent BIGINT REFERENCES parent ON DELETE CASCADE ON UPDATE CASCADE);
CREATE TABLE forgets (follows INT REFERENCES follows ON DELETE SET NULL);
CREATE TABLE holds (parent INT REFERENCES parent ON DELETE RESTRICT);
CREATE INDEX ON holds (parent);
INSERT INTO parent VALUES (3), (2), (1);
--| INSERT 3
INSERT INTO follows VALUES (10, 1), (20, 2), (30, NULL);
--| INSERT 3
INSERT INTO forgets VALUES (10), (20);
--| INSERT 2
INSERT INTO follows VALUES (40, 9000000000);
--| ERROR 23503: insert or update on table "follows" violates foreign key constraint "follows_parent_fkey": key (parent)=(9000000000) is not present in table "parent"
UPDATE follows SET parent = 8 WHERE id = 10;
--| ERROR 23503: insert or update on table "follows" violates foreign key constraint "follows_parent_fkey": key (parent)=(8) is not present in table "parent"

-- Each child moves once, although the new key of one parent is the old key of another.
UPDATE parent SET id = id + 1;
--| UPDATE 3
SELECT * FROM follows ORDER BY id;
--| id | parent
--| 10 | 2
--| 20 | 3
--| 30 | NULL
INSERT INTO holds VALUES (3);
--| INSERT 1
DELETE FROM parent;
--| ERROR 23503: update or delete on table "parent" violates foreign key constraint "holds_parent_fkey": key (id)=(3) is still referenced from table "holds"
UPDATE parent SET id = 30 WHERE id = 3;
--| ERROR 23503: update or delete on table "parent" violates foreign key constraint "holds_parent_fkey": key (id)=(3) is still referenced from table "holds"
DELETE FROM parent WHERE id = 2;
--| DELETE 1
SELECT * FROM follows ORDER BY id;
--| id | parent
--| 20 | 3
--| 30 | NULL
SELECT * FROM forgets ORDER BY 1;
--| follows
--| 20
--| NULL

-- Keys are checked when the statement ends, and a cascade may be of any depth.
CREATE TABLE chain (id INT PRIMARY KEY, next INT REFERENCES chain ON DELETE CASCADE);
CREATE INDEX ON chain (next);
INSERT INTO chain SELECT i, nullif(i + 1, 20001) FROM generate_series(1, 20000) AS i;
--| INSERT 20000
INSERT INTO chain VALUES (-1, -2);
--| ERROR 23503: insert or update on table "chain" violates foreign key constraint "chain_next_fkey": key (next)=(-2) is not present in table "chain"
DELETE FROM chain WHERE id = 19999;
--| DELETE 1
SELECT * FROM chain;
--| id | next
--| 20000 | NULL

CREATE TABLE pair (a TEXT, b NUMERIC, UNIQUE (b, a));
CREATE TABLE of_pair (a VARCHAR(3), b INT, FOREIGN KEY (a, b) REFERENCES pair (a, b));
INSERT INTO pair VALUES ('x', 2.0), ('x', 1.5);
--| INSERT 2
INSERT INTO of_pair VALUES ('x', 2), ('y', NULL);
--| INSERT 2
INSERT INTO of_pair VALUES ('y', 2);
--| ERROR 23503: insert or update on table "of_pair" violates foreign key constraint "of_pair_a_b_fkey": key (a, b)=(y, 2) is not present in table "pair"
DELETE FROM pair WHERE b = 1.5;
--| DELETE 1
DELETE FROM pair;
--| ERROR 23503: update or delete on table "pair" violates foreign key constraint "of_pair_a_b_fkey": key (a, b)=(x, 2) is still referenced from table "of_pair"
