-- Input: capitals, braces, and a hyphen or none after any group of four digits.
SELECT v::uuid FROM (VALUES ('A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'), ('{a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11}'),
  ('a0eebc999c0b4ef8bb6d6bb9bd380a11'), ('a0ee-bc99-9c0b-4ef8-bb6d-6bb9-bd38-0a11'),
  ('{a0eebc99-9c0b4ef8-bb6d6bb9-bd380a11}')) AS forms (v);
--| v
--| a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11
--| a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11
--| a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11
--| a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11
--| a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11
SELECT ''::uuid;
--| ERROR 22P02: invalid input syntax for type uuid: "" (at "''::uuid")
SELECT 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a1'::uuid;
--| ERROR 22P02: invalid input syntax for type uuid: "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a1" (at "'a0eebc99-9c0b-4ef8-")
SELECT 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a111'::uuid;
--| ERROR 22P02: invalid input syntax for type uuid: "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a111" (at "'a0eebc99-9c0b-4ef8-")
SELECT 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11-'::uuid;
--| ERROR 22P02: invalid input syntax for type uuid: "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11-" (at "'a0eebc99-9c0b-4ef8-")
SELECT 'a0e-ebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid;
--| ERROR 22P02: invalid input syntax for type uuid: "a0e-ebc99-9c0b-4ef8-bb6d-6bb9bd380a11" (at "'a0e-ebc99-9c0b-4ef8")
SELECT 'a0eebc99--9c0b-4ef8-bb6d-6bb9bd380a11'::uuid;
--| ERROR 22P02: invalid input syntax for type uuid: "a0eebc99--9c0b-4ef8-bb6d-6bb9bd380a11" (at "'a0eebc99--9c0b-4ef8")
SELECT '{a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid;
--| ERROR 22P02: invalid input syntax for type uuid: "{a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11" (at "'{a0eebc99-9c0b-4ef8")
SELECT ' a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid;
--| ERROR 22P02: invalid input syntax for type uuid: " a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11" (at "'")
SELECT 'g0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid;
--| ERROR 22P02: invalid input syntax for type uuid: "g0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11" (at "'g0eebc99-9c0b-4ef8-")
SELECT 1::uuid;
--| ERROR 42846: cannot cast type integer to uuid (at "1::uuid")
SELECT NULL::uuid(4);
--| ERROR 42601: type modifier is not allowed for type "uuid" (at "uuid(4)")

-- Order is that of the bytes, with or without an index.
CREATE TABLE account (id UUID PRIMARY KEY, name TEXT);
INSERT INTO account VALUES ('ffffffff-ffff-ffff-ffff-ffffffffffff', 'last'), (uuid '00000000000000000000000000000000', 'nil'),
  ('80000000-0000-0000-0000-000000000001', 'high'), ('7FFFFFFF-0000-0000-0000-00000000000A', 'low');
--| INSERT 4
INSERT INTO account VALUES ('{7fffffff00000000000000000000000a}', 'twice');
--| ERROR 23505: duplicate key value violates unique constraint "account_pkey"
--| HINT: key (id)=(7fffffff-0000-0000-0000-00000000000a) already exists
SELECT * FROM account ORDER BY id;
--| id | name
--| 00000000-0000-0000-0000-000000000000 | nil
--| 7fffffff-0000-0000-0000-00000000000a | low
--| 80000000-0000-0000-0000-000000000001 | high
--| ffffffff-ffff-ffff-ffff-ffffffffffff | last
SELECT id FROM account ORDER BY name DESC;
--| id
--| 00000000-0000-0000-0000-000000000000
--| 7fffffff-0000-0000-0000-00000000000a
--| ffffffff-ffff-ffff-ffff-ffffffffffff
--| 80000000-0000-0000-0000-000000000001
SELECT name FROM account WHERE id = '7FFFFFFF00000000000000000000000A';
--| name
--| low
SELECT name FROM account WHERE id > '7fffffff-0000-0000-0000-00000000000a' ORDER BY id DESC;
--| name
--| last
--| high
SELECT name FROM account WHERE id IN ('00000000000000000000000000000000', '{FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF}') ORDER BY 1;
--| name
--| last
--| nil
SELECT name FROM account WHERE id = 'nonsense';
--| ERROR 22P02: invalid input syntax for type uuid: "nonsense" (at "'nonsense'")
SELECT name FROM account WHERE id = name;
--| ERROR 42883: operator does not exist: uuid = text (at "=")
--| HINT: convert one side with CAST or ::
SELECT name FROM account WHERE id LIKE '8%';
--| ERROR 42883: operator does not exist: uuid LIKE unknown (at "LIKE")
--| HINT: you might need to add explicit type casts
SELECT 'urn:uuid:' || id AS urn, id::varchar(8) AS head, pg_typeof(id)::text AS type FROM account WHERE id::text LIKE '8%';
--| urn | head | type
--| urn:uuid:80000000-0000-0000-0000-000000000001 | 80000000 | uuid
SELECT data_type, udt_name FROM information_schema.columns WHERE table_name = 'account' AND column_name = 'id';
--| data_type | udt_name
--| uuid | uuid

-- Foreign keys, joins and groups.
CREATE TABLE visit (n INT, account UUID REFERENCES account ON UPDATE CASCADE ON DELETE SET NULL);
INSERT INTO visit VALUES (1, '80000000000000000000000000000001'), (2, '80000000-0000-0000-0000-000000000001'), (3, NULL),
  (4, '00000000-0000-0000-0000-000000000000');
--| INSERT 4
INSERT INTO visit VALUES (5, '80000000-0000-0000-0000-000000000002');
--| ERROR 23503: insert or update on table "visit" violates foreign key constraint "visit_account_fkey": key (account)=(80000000-0000-0000-0000-000000000002) is not present in table "account"
CREATE TABLE mismatched (account TEXT REFERENCES account);
--| ERROR 42804: foreign key constraint "mismatched_account_fkey" cannot be implemented (at "REFERENCES")
--| HINT: key columns "account" and "id" are of incompatible types: text and uuid
UPDATE account SET id = '90000000-0000-0000-0000-000000000001' WHERE name = 'high';
--| UPDATE 1
SELECT n, name FROM visit LEFT JOIN account a ON a.id = visit.account ORDER BY n;
--| n | name
--| 1 | high
--| 2 | high
--| 3 | NULL
--| 4 | nil
SELECT account, count(*) FROM visit GROUP BY account ORDER BY account DESC;
--| account | count
--| NULL | 1
--| 90000000-0000-0000-0000-000000000001 | 2
--| 00000000-0000-0000-0000-000000000000 | 1
SELECT id FROM account EXCEPT SELECT account FROM visit ORDER BY 1;
--| id
--| 7fffffff-0000-0000-0000-00000000000a
--| ffffffff-ffff-ffff-ffff-ffffffffffff
INSERT INTO account VALUES ('00000000000000000000000000000000', 'zero') ON CONFLICT (id) DO UPDATE SET name = excluded.name RETURNING *;
--| id | name
--| 00000000-0000-0000-0000-000000000000 | zero
--| INSERT 1

-- Text becomes a UUID only by a cast.
CREATE TABLE imported (id TEXT);
INSERT INTO imported SELECT id FROM account;
--| INSERT 4
INSERT INTO visit (account) SELECT id FROM imported;
--| ERROR 42804: column "account" is of type uuid but expression is of type text (at "SELECT")
--| HINT: convert it with CAST(... AS UUID)
ALTER TABLE imported ALTER id TYPE UUID;
--| ERROR 42804: column "id" cannot be cast automatically to type uuid (at "id")
--| HINT: you might need to add USING id::UUID
ALTER TABLE imported ALTER id TYPE UUID USING upper(id)::uuid;
SELECT count(*) FROM imported JOIN account USING (id);
--| count
--| 4

-- gen_random_uuid() goes wherever a UUID does.
CREATE TABLE token (id UUID PRIMARY KEY DEFAULT gen_random_uuid(), n INT);
INSERT INTO token (n) VALUES (1), (2);
--| INSERT 2
INSERT INTO token VALUES (gen_random_uuid(), 3), ('00000000000000000000000000000004', 4), (DEFAULT, 5);
--| INSERT 3
INSERT INTO token SELECT gen_random_uuid(), n FROM generate_series(6, 8) AS n;
--| INSERT 3
WITH fresh AS (SELECT gen_random_uuid() AS id) INSERT INTO token SELECT id, 9 FROM fresh;
--| INSERT 1
INSERT INTO token SELECT gen_random_uuid(), 10 UNION ALL SELECT gen_random_uuid(), 11;
--| INSERT 2
INSERT INTO token VALUES (coalesce(NULL, gen_random_uuid()), 12);
--| INSERT 1
UPDATE token SET id = gen_random_uuid() WHERE n = 4;
--| UPDATE 1
ALTER TABLE token ADD COLUMN secret UUID NOT NULL DEFAULT gen_random_uuid();
SELECT count(DISTINCT id) AS ids, count(DISTINCT secret) AS secrets FROM token WHERE id::text LIKE '________-____-4%';
--| ids | secrets
--| 12 | 12
SELECT count(*) FROM token WHERE id = gen_random_uuid() OR gen_random_uuid() IN (id, secret);
--| count
--| 0
SELECT count(*) FROM token WHERE id NOT IN (SELECT gen_random_uuid());
--| count
--| 12
SELECT DISTINCT pg_typeof(coalesce(account, gen_random_uuid()))::text AS type FROM visit;
--| type
--| uuid
INSERT INTO token (id) VALUES (gen_random_uuid()::text);
--| ERROR 42804: column "id" is of type uuid but expression is of type text (at "gen_random_uuid()::t")
--| HINT: convert it with CAST(... AS UUID)
INSERT INTO token (n) VALUES (gen_random_uuid());
--| ERROR 42804: column "n" is of type integer but expression is of type text (at "gen_random_uuid())")
--| HINT: convert it with CAST(... AS INT)
