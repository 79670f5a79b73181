-- Partial and expression indexes.
CREATE TABLE users (id INT PRIMARY KEY, email VARCHAR(40), team INT, gone DATE, active BOOLEAN DEFAULT true, visits INT DEFAULT 0);
INSERT INTO users (id, email, team) SELECT i, 'User' || i, i % 5 FROM generate_series(1, 500) i;
--| INSERT 500
CREATE UNIQUE INDEX users_email ON users USING btree (lower((email)::text)) WHERE (gone IS NULL);
CREATE UNIQUE INDEX ON users ((team + 1));
--| ERROR 23505: duplicate key value violates unique constraint "users_expr_idx" (at "users")
--| HINT: key (team + 1)=(1) already exists
CREATE UNIQUE INDEX one_idle ON users (team) WHERE NOT active;
CREATE INDEX ON users (team, (id * 2) DESC, abs(visits));
DROP INDEX users_team_expr_abs_idx;
CREATE INDEX doubled ON users (team, (users.id * 2) DESC);
INSERT INTO users (id, email) VALUES (501, 'USER7');
--| ERROR 23505: duplicate key value violates unique constraint "users_email"
--| HINT: key (lower((email)::text))=(user7) already exists
INSERT INTO users (id, email, gone) VALUES (501, 'USER7', '2020-01-01'), (502, NULL, NULL), (503, NULL, NULL);
--| INSERT 3
UPDATE users SET gone = NULL WHERE id = 501;
--| ERROR 23505: duplicate key value violates unique constraint "users_email"
--| HINT: key (lower((email)::text))=(user7) already exists
UPDATE users SET gone = '2021-01-01' WHERE id = 7;
--| UPDATE 1
UPDATE users SET gone = NULL WHERE id = 501;
--| UPDATE 1
SELECT id FROM users WHERE lower(email) = 'user7' AND gone IS NULL;
--| id
--| 501
SELECT id FROM users WHERE lower(email) = 'user7' ORDER BY id;
--| id
--| 7
--| 501
SELECT id FROM users WHERE lower(email) IN ('user8', 'user9', 'none') AND gone IS NULL ORDER BY id;
--| id
--| 8
--| 9
SELECT id FROM users WHERE team = 2 AND id * 2 BETWEEN 10 AND 34.5 ORDER BY id;
--| id
--| 7
--| 12
--| 17
SELECT w, id FROM (VALUES ('user7'), ('x')) v (w) LEFT JOIN users ON lower(email) = w AND gone IS NULL ORDER BY w;
--| w | id
--| user7 | 501
--| x | NULL
UPDATE users SET active = false WHERE id IN (1, 2);
--| UPDATE 2
UPDATE users SET active = false WHERE id = 6;
--| ERROR 23505: duplicate key value violates unique constraint "one_idle"
--| HINT: key (team)=(1) already exists
SELECT count(*), min(team), max(team) FROM users WHERE active = false;
--| count | min | max
--| 2 | 1 | 2
SELECT count(*) FROM users WHERE team = 1;
--| count
--| 100
DELETE FROM users WHERE id > 20 AND id < 500;
--| DELETE 479

-- ON CONFLICT names such an index by its expressions and its condition.
INSERT INTO users (id, email) VALUES (600, 'uSER3') ON CONFLICT (lower(email)) DO NOTHING;
--| ERROR 42P10: there is no unique constraint matching the ON CONFLICT specification (at "ON")
INSERT INTO users (id, email) VALUES (600, 'uSER3') ON CONFLICT (email) WHERE gone IS NULL DO NOTHING;
--| ERROR 42P10: there is no unique constraint matching the ON CONFLICT specification (at "ON")
INSERT INTO users (id, email) VALUES (600, 'uSER3'), (601, 'new') ON CONFLICT (lower(email)) WHERE gone IS NULL
  DO UPDATE SET visits = users.visits + 1 RETURNING id, visits;
--| id | visits
--| 3 | 1
--| 601 | 0
--| INSERT 2
INSERT INTO users (id, team, active) VALUES (602, 1, false), (603, 1, true) ON CONFLICT (team) WHERE NOT active DO NOTHING RETURNING id;
--| id
--| 603
--| INSERT 1
INSERT INTO users (id, email) VALUES (604, 'NEW') ON CONFLICT DO NOTHING RETURNING id;
--| id
--| INSERT 0
CREATE TABLE teams (id INT REFERENCES users (team));
--| ERROR 42830: there is no unique constraint matching given keys for referenced table "users" (at "users")
--| HINT: a foreign key must refer to a PRIMARY KEY or to UNIQUE columns

-- What an index cannot hold.
CREATE INDEX ON users ((random()));
--| ERROR 42P17: functions in index expressions must be immutable (at "random()))")
--| HINT: the result may depend only on the row: not on the clock, the time zone, a sequence or the text of a label
CREATE INDEX ON users (id) WHERE gone < current_date;
--| ERROR 42P17: functions in index predicates must be immutable (at "gone")
--| HINT: the result may depend only on the row: not on the clock, the time zone, a sequence or the text of a label
CREATE INDEX ON users ((email::date));
--| ERROR 42P17: functions in index expressions must be immutable (at "email::date))")
--| HINT: the result may depend only on the row: not on the clock, the time zone, a sequence or the text of a label
CREATE INDEX ON users (id) WHERE id IN (SELECT 1);
--| ERROR 0A000: cannot use a subquery in index predicates (at "id")
CREATE INDEX ON users (id) WHERE team;
--| ERROR 42804: argument of WHERE must be type boolean, not type integer (at "team")
CREATE INDEX ON users (lower(absent));
--| ERROR 42703: column "absent" does not exist (at "absent))")
CREATE INDEX ON users ((1 / (id - 3)));
--| ERROR 22012: division by zero (at "users")
CREATE UNIQUE INDEX ON users USING gin (email);
--| ERROR 0A000: access method "gin" does not support unique indexes (at "gin")

-- Indexes follow their columns.
ALTER TABLE users RENAME email TO address;
ALTER TABLE users RENAME gone TO left_on;
ALTER TABLE users ALTER id TYPE BIGINT, ALTER address TYPE TEXT;
INSERT INTO users (id, address) VALUES (5000000000, 'User1');
--| ERROR 23505: duplicate key value violates unique constraint "users_email"
--| HINT: key (lower((address)::text))=(user1) already exists
INSERT INTO users (id, address, team) VALUES (5000000000, 'big', 1);
--| INSERT 1
SELECT id FROM users WHERE team = 1 AND id * 2 > 1300;
--| id
--| 5000000000
ALTER TABLE users ALTER active TYPE INT USING 1;
--| ERROR 42804: default for column "active" cannot be cast automatically to type integer (at "active")
--| HINT: DROP DEFAULT first, and SET DEFAULT afterwards
CREATE TABLE copied (extra INT, LIKE users INCLUDING ALL EXCLUDING DEFAULTS);
INSERT INTO copied (id, address) VALUES (1, 'a'), (2, 'A');
--| ERROR 23505: duplicate key value violates unique constraint "copied_lower_idx"
--| HINT: key (lower((address)::text))=(a) already exists
INSERT INTO copied (id, address) VALUES (1, 'a') RETURNING *;
--| extra | id | address | team | left_on | active | visits
--| NULL | 1 | a | NULL | NULL | NULL | NULL
--| INSERT 1
ALTER TABLE users DROP left_on;
INSERT INTO users (id, address) VALUES (700, 'User1');
--| INSERT 1
DROP INDEX users_email;
--| ERROR 42704: index "users_email" does not exist (at "users_email")
VACUUM users;

-- JSON has no order, and an instant in an index means the same in every time zone.
CREATE TABLE events (id INT PRIMARY KEY, at TIMESTAMPTZ, raw JSON, doc JSONB, kind TEXT GENERATED ALWAYS AS (doc ->> 'kind') STORED);
CREATE INDEX ON events (raw);
--| ERROR 42704: data type json has no default operator class for access method "btree" (at "raw)")
--| HINT: use JSONB
ALTER TABLE events ADD UNIQUE (raw);
--| ERROR 42704: data type json has no default operator class for access method "btree" (at "UNIQUE")
--| HINT: use JSONB
CREATE UNIQUE INDEX ON events ((doc ->> 'key')) WHERE doc @> '{"live": true}';
CREATE INDEX ON events USING gin (doc jsonb_path_ops);
--| NOTICE: gin index "events_doc_idx" is recorded but not built: queries read the table without it
CREATE INDEX ON events ((at::date));
--| ERROR 42P17: functions in index expressions must be immutable (at "at::date))")
--| HINT: the result may depend only on the row: not on the clock, the time zone, a sequence or the text of a label
CREATE INDEX ON events (((at AT TIME ZONE 'UTC')::date));
SET TimeZone = 'Asia/Tokyo';
CREATE UNIQUE INDEX recent ON events (kind) WHERE at >= '2024-01-01';
SET TimeZone = 'UTC';
INSERT INTO events (id, at, doc) VALUES (1, '2023-12-31 16:00', '{"kind": "a", "key": 1, "live": true}');
--| INSERT 1
INSERT INTO events (id, at, doc) VALUES (2, '2023-12-31 17:00', '{"kind": "a"}');
--| ERROR 23505: duplicate key value violates unique constraint "recent"
--| HINT: key (kind)=(a) already exists
INSERT INTO events (id, at, doc) VALUES (2, '2023-12-31 14:00', '{"kind": "a", "key": "1", "live": true}');
--| ERROR 23505: duplicate key value violates unique constraint "events_expr_idx"
--| HINT: key (doc ->> 'key')=(1) already exists
INSERT INTO events (id, at, doc) VALUES (2, '2023-12-31 14:00', '{"kind": "a", "key": 1}') RETURNING kind;
--| kind
--| a
--| INSERT 1
