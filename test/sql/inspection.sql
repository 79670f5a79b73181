-- A slotted page through insert, delete, reuse and compaction.
CREATE TABLE t (id INT PRIMARY KEY, name TEXT) WITH (page_size = 4096, extent_pages = 2);
SELECT * FROM rook_tables;
--| name | layout | page_size | extent_pages | rows | pages | used_pages | free_pages | extents | file_size | live_bytes | space_amplification | index_size
--| t | slotted | 4096 | 2 | 0 | 2 | 2 | 0 | 1 | 8192 | 0 | NULL | 8192
INSERT INTO t VALUES (1, 'Ada'), (2, NULL), (3, 'Grace'), (4, 'Edsger');
--| INSERT 4
DELETE FROM t WHERE id IN (1, 3);
--| DELETE 2
SELECT slot, state, item_offset, length, bytes, data FROM rook_items('t', 1);
--| slot | state | item_offset | length | bytes | data
--| 0 | dead | 4087 | 0 | NULL | NULL
--| 1 | live | 4081 | 6 | \x040200000000 | (2, NULL)
--| 2 | dead | 4070 | 0 | NULL | NULL
--| 3 | live | 4058 | 12 | \x000400000006456473676572 | (4, 'Edsger')
SELECT fields FROM rook_items('t', 1) WHERE slot = 3;
--| fields
--| [{"name":"flags","offset":0,"length":1,"value":null},{"name":"id","offset":1,"length":4,"value":"4"},{"name":"name","offset":5,"length":7,"value":"Edsger"}]
INSERT INTO t VALUES (5, 'Barbara') RETURNING ctid;
--| ctid
--| (1,0)
--| INSERT 1
VACUUM t;
SHOW PAGE 1 OF t;
--| property | value
--| page | 1
--| kind | slotted
--| lower | 40
--| upper | 4065
--| free_bytes | 4025
--| live_items | 3
--| dead_items | 1
--| slot 0 | offset 4083, length 13: (5, 'Barbara')
--| slot 1 | offset 4077, length 6: (2, NULL)
--| slot 2 | offset 0, length 0: dead
--| slot 3 | offset 4065, length 12: (4, 'Edsger')

-- Overflow chains and the free list.
INSERT INTO t VALUES (6, repeat('x', 5000)), (7, repeat('y', 9000));
--| INSERT 2
DELETE FROM t WHERE id = 6;
--| DELETE 1
SELECT * FROM rook_pages('t');
--| page | extent | kind | lower | upper | free_bytes | live_items | dead_items | fill | next_page
--| 0 | 0 | header | NULL | NULL | 3968 | 0 | 0 | 0.031 | NULL
--| 1 | 0 | slotted | 48 | 4047 | 3999 | 4 | 1 | 0.021 | NULL
--| 2 | 1 | free | NULL | NULL | 4096 | 0 | 0 | 0 | 3
--| 3 | 1 | free | NULL | NULL | 4096 | 0 | 0 | 0 | NULL
--| 4 | 2 | overflow | NULL | NULL | 0 | 0 | 0 | 1 | 5
--| 5 | 2 | overflow | NULL | NULL | 0 | 0 | 0 | 1 | 6
--| 6 | 3 | overflow | NULL | NULL | 3233 | 0 | 0 | 0.211 | NULL
SELECT slot, state, overflow_page, length(data) FROM rook_items('t', 1) WHERE state = 'overflow';
--| slot | state | overflow_page | length
--| 4 | overflow | 4 | 9007
SHOW PAGE 4 OF t;
--| property | value
--| page | 4
--| kind | overflow
--| free_bytes | 0
--| next_page | 5
SHOW TABLE STATISTICS t;
--| property | value
--| name | t
--| layout | slotted
--| page_size | 4096
--| extent_pages | 2
--| rows | 4
--| pages | 7
--| used_pages | 5
--| free_pages | 2
--| extents | 4
--| file_size | 32768
--| live_bytes | 9038
--| space_amplification | 3.63
--| index_size | 8192
--| indexes | 1
VACUUM;
SELECT pages, free_pages FROM rook_tables;
--| pages | free_pages
--| 5 | 0
SELECT count(*), min(page) FROM rook_pages('t', 2, 99);
--| count | min
--| 3 | 2
SELECT octet_length(bytes) FROM rook_page_bytes('t', 0);
--| octet_length
--| 4096

-- The fixed layout.
CREATE TABLE f (id SMALLINT, code CHAR(1)) WITH (layout = 'fixed', slots_per_page = 3);
INSERT INTO f SELECT n, 'a' FROM generate_series(1, 7) AS n;
--| INSERT 7
DELETE FROM f WHERE id IN (2, 4);
--| DELETE 2
SELECT slot, state, item_offset, bytes, data FROM rook_items('f', 1);
--| slot | state | item_offset | bytes | data
--| 0 | live | 17 | \x010001000161000000 | (1, 'a')
--| 1 | free | 26 | NULL | NULL
--| 2 | live | 35 | \x010003000161000000 | (3, 'a')
INSERT INTO f VALUES (8, 'b'), (9, 'c'), (10, 'd') RETURNING ctid;
--| ctid
--| (1,1)
--| (2,0)
--| (3,1)
--| INSERT 3
SELECT page, kind, live_items, free_bytes, fill FROM rook_pages('f');
--| page | kind | live_items | free_bytes | fill
--| 0 | header | 0 | 8064 | 0.016
--| 1 | fixed | 3 | 0 | 1
--| 2 | fixed | 3 | 0 | 1
--| 3 | fixed | 2 | 9 | 0.667
CREATE TABLE g (note TEXT) WITH (layout = 'fixed');
--| ERROR 42P16: column "note" has no bounded size, which the fixed layout needs (at "g")
--| HINT: declare it as VARCHAR(n), or use layout = 'slotted'
CREATE TABLE g (note VARCHAR(9000)) WITH (layout = 'fixed');
--| ERROR 42P16: a record of 36004 bytes does not fit a page of 8192 (at "g")
--| HINT: each character is given four bytes; use shorter columns, a larger page_size, or layout = 'slotted'
CREATE TABLE g (n INT) WITH (layout = 'fixed', slots_per_page = 9000);
--| ERROR 22023: slots_per_page must be between 1 and 1334, the most records that fit a page (at "g")

-- Indexes and buffers.
INSERT INTO t SELECT n, 'x' FROM generate_series(10, 700) AS n;
--| INSERT 691
SELECT * FROM rook_indexes;
--| name | table_name | columns | is_unique | pages | free_pages | levels | file_size
--| t_pkey | t | id | true | 5 | 0 | 2 | 24576
SELECT level, kind, parent, entries, first_key FROM rook_index_pages('t_pkey');
--| level | kind | parent | entries | first_key
--| 1 | interior | NULL | 3 | (2)
--| 0 | leaf | 1 | 271 | (2)
--| 0 | leaf | 1 | 271 | (277)
--| 0 | leaf | 1 | 153 | (548)
BEGIN;
DELETE FROM f WHERE id = 7;
--| DELETE 1
SELECT file, page, pins FROM rook_buffers WHERE dirty ORDER BY page;
--| file | page | pins
--| main/f.dat | 0 | 0
--| main/f.dat | 3 | 0
BACKUP TO 'nowhere';
--| ERROR 25001: BACKUP cannot run in a transaction that has uncommitted changes (at "'nowhere'")
ROLLBACK;
SELECT hits > 0, syncs > 0, frees, pool_size, policy FROM rook_stats;
--| ?column? | ?column? | frees | pool_size | policy
--| true | true | 2 | 67108864 | clock

-- Mistakes.
SELECT * FROM rook_pages('tt');
--| ERROR 42P01: table "tt" does not exist
--| HINT: did you mean "t"?
SELECT * FROM rook_pages();
--| ERROR 42883: wrong arguments for rook_pages (at "rook_pages()")
--| HINT: call it as rook_pages(table [, first, last])
SELECT * FROM rook_items('t', 99);
--| ERROR 22023: table "t" has no page 99
--| HINT: its pages are 0 to 6
SELECT * FROM rook_index_pages('t_pky');
--| ERROR 42P01: index "t_pky" does not exist
--| HINT: did you mean "t_pkey"?
SHOW PAGE 99 OF t;
--| ERROR 22023: table "t" has no page 99
--| HINT: its pages are 0 to 6
VACUUM nothing;
--| ERROR 42P01: relation "nothing" does not exist (at "nothing")
