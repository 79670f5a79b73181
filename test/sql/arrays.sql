-- Text input and output
SELECT '{ a , "b c" ,"", NULL, "NULL", nu\ll, \"x\\ , y\ }'::text[], '{t,no,NULL}'::boolean[], '{"\\x00ff"}'::bytea[];
--| text | bool | bytea
--| {a,"b c","",NULL,"NULL","null","\"x\\","y "} | {t,f,NULL} | {"\\x00ff"}
SELECT '[0:1][-1:0]={{1,2},{3,4}}'::int[], ' [2] = {1,2} '::int[], '{ }'::date[], '{1.005}'::numeric(5, 2)[];
--| int4 | int4 | date | numeric
--| [0:1][-1:0]={{1,2},{3,4}} | {1,2} | {} | {1.01}
SELECT '{abcd}'::varchar(3)[], '{a}'::char(3) ARRAY, '{1}'::_int8, CAST('{1}' AS int ARRAY[3]), '{1}'::int[2][];
--| varchar | bpchar | int8 | int4 | int4
--| {abc} | {"a  "} | {1} | {1} | {1}
SELECT '[1,2]'::int[];
--| ERROR 22P02: malformed array literal: "[1,2]" (at "'[1,2]'::int[]")
--| HINT: elements stand in braces, as in '{1,2,3}', and only bounds in "[]"
SELECT '{1,}'::int[];
--| ERROR 22P02: malformed array literal: "{1,}" (at "'{1,}'::int[]")
--| HINT: unexpected "}"
SELECT '{{1,2},{3}}'::int[];
--| ERROR 22P02: malformed array literal: "{{1,2},{3}}" (at "'{{1,2},{3}}'::int[]")
--| HINT: the lists of one dimension must all have the same length
SELECT '{{1},2}'::int[];
--| ERROR 22P02: malformed array literal: "{{1},2}" (at "'{{1},2}'::int[]")
--| HINT: the lists of one dimension must all have the same length
SELECT '{"a}'::text[];
--| ERROR 22P02: malformed array literal: "{"a}" (at "'{"a}'::text[]")
--| HINT: it ends too early
SELECT '[1:3]={1,2}'::int[];
--| ERROR 22P02: malformed array literal: "[1:3]={1,2}" (at "'[1:3]={1,2}'::int[]")
--| HINT: the bounds do not match the contents
SELECT '[2:1]={}'::int[];
--| ERROR 2202E: upper bound cannot be less than lower bound (at "'[2:1]={}'::int[]")
SELECT '{1,x}'::int[];
--| ERROR 22P02: invalid input syntax for type integer: "x" (at "'{1,x}'::int[]")
SELECT '{{{{{{{1}}}}}}}'::int[];
--| ERROR 54000: number of array dimensions (7) exceeds the maximum allowed (6) (at "'{{{{{{{1}}}}}}}'::i")
SELECT '[2147483647:2147483647]={1}'::int[];
--| ERROR 54000: array lower bound is too large: 2147483647 (at "'[2147483647:2147483")

-- Constructors
SELECT ARRAY[1, 2.5, NULL], ARRAY[[1, 2], [3, 4]], ARRAY['1', 2]::text[], ARRAY[]::int[], ARRAY[NULL], ARRAY[NULL::int[]];
--| array | array | array | array | array | array
--| {1,2.5,NULL} | {{1,2},{3,4}} | {1,2} | {} | {NULL} | {}
SELECT ARRAY[ARRAY[n, n + 1], '{0,0}'] FROM generate_series(1, 2) n;
--| array
--| {{1,2},{0,0}}
--| {{2,3},{0,0}}
SELECT ARRAY(SELECT n FROM generate_series(1, m) n ORDER BY n DESC) FROM generate_series(0, 3) m;
--| array
--| {}
--| {1}
--| {2,1}
--| {3,2,1}
SELECT ARRAY[];
--| ERROR 42P18: cannot determine type of empty array (at "ARRAY[]")
--| HINT: cast it to the type that you want, as in ARRAY[]::int[]
SELECT ARRAY[1, 'x'::text];
--| ERROR 42804: ARRAY types integer and text cannot be matched (at "ARRAY[1,")
SELECT ARRAY[[1], [2, 3]];
--| ERROR 2202E: multidimensional arrays must have array expressions with matching dimensions (at "ARRAY[[1],")
SELECT ARRAY[[[[[[[1]]]]]]];
--| ERROR 54000: number of array dimensions (7) exceeds the maximum allowed (6) (at "ARRAY[[[[[[[1]]]]]]]")
SELECT array_fill(0, ARRAY[100000, 100000]);
--| ERROR 54000: array size exceeds the maximum allowed (16777216)
SELECT array_fill(repeat('x', 1000000), ARRAY[100000]) IS NULL;
--| ERROR 54000: value exceeds the limit of 128 MiB

-- Columns, subscripts and slices
CREATE TABLE posts (id int PRIMARY KEY, tags varchar(5)[] DEFAULT '{}' CHECK (cardinality(tags) < 4), grid int[][]);
INSERT INTO posts VALUES (1, '{sql,db}', '{{1,2,3},{4,5,6}}'), (2, ARRAY['db', NULL], '[0:1]={7,8}'), (3, DEFAULT, NULL);
--| INSERT 3
INSERT INTO posts VALUES (4, '{toolong}');
--| ERROR 22001: value too long for type character varying(5) (at "'{toolong}')")
INSERT INTO posts VALUES (4, '{a,b,c,d}');
--| ERROR 23514: new row for relation "posts" violates check constraint "posts_tags_check"
INSERT INTO posts VALUES (4, NULL, ARRAY['1']);
--| ERROR 42804: column "grid" is of type integer[] but expression is of type text[] (at "ARRAY['1'])")
--| HINT: convert it with CAST(... AS INT[])
SELECT tags[1], tags[9], grid[2][3], grid[0], grid[NULL], tags[1.6] FROM posts ORDER BY id;
--| tags | tags | grid | grid | grid | tags
--| sql | NULL | 6 | NULL | NULL | db
--| db | NULL | NULL | 7 | NULL | NULL
--| NULL | NULL | NULL | NULL | NULL | NULL
SELECT grid[:1], grid[2:][2], grid[1:2][2:9], grid[5:6], (tags[2:])[1] FROM posts ORDER BY id;
--| grid | grid | grid | grid | tags
--| {{1,2,3}} | {{4,5}} | {{2,3},{5,6}} | {} | db
--| {7,8} | {} | {} | {} | NULL
--| NULL | NULL | NULL | NULL | NULL
SELECT id[1] FROM posts;
--| ERROR 42804: cannot subscript type integer because it does not support subscripting (at "id[1]")
SELECT tags[true] FROM posts;
--| ERROR 42804: array subscript must have type integer (at "true]")

-- ANY and ALL
SELECT 'db' = ANY (tags), 'sql' <> ALL (tags), 'dbms' ~ ANY (tags), 4 < ALL (grid), 7.0 = ANY (grid) FROM posts ORDER BY id;
--| ?column? | ?column? | ?column? | ?column? | ?column?
--| true | false | true | false | false
--| true | NULL | true | true | true
--| false | true | false | NULL | NULL
SELECT id FROM posts WHERE id = ANY ('{1,3,NULL}') AND id <> ALL ('{}') ORDER BY id;
--| id
--| 1
--| 3
SELECT 1 = ANY (NULL::int[]), NULL::int = ANY ('{}'), 2 = ANY (ARRAY[[1], [2]]), '4' = ANY (ARRAY[grid, grid]::text[]) FROM posts WHERE id = 1;
--| ?column? | ?column? | ?column? | ?column?
--| NULL | false | true | true
SELECT count(*) FROM generate_series(1, 3000) n WHERE n <> ALL (array_fill(7, ARRAY[2000]) || 8);
--| count
--| 2998
SELECT 1 = ANY (1);
--| ERROR 42809: op ANY/ALL (array) requires array on right side (at "1")
SELECT 'a'::text = ANY (grid) FROM posts;
--| ERROR 42883: operator does not exist: text = integer (at "'a'::text")
--| HINT: convert one side with CAST or ::

-- Operators
SELECT tags || 'x'::text, 'x'::varchar || tags, tags || '{y,z}', tags || NULL, tags @> '{db}', tags && ARRAY['sql'::varchar] FROM posts ORDER BY id;
--| ?column? | ?column? | ?column? | ?column? | ?column? | ?column?
--| {sql,db,x} | {x,sql,db} | {sql,db,y,z} | {sql,db} | true | true
--| {db,NULL,x} | {x,db,NULL} | {db,NULL,y,z} | {db,NULL} | true | false
--| {x} | {x} | {y,z} | {} | false | false
SELECT 'a'::varchar || 'b', 1 || 'b', 5 #-1, ARRAY[1] || 2.5, '[0:0]={1}'::int[] || ARRAY[2];
--| ?column? | ?column? | ?column? | ?column? | ?column?
--| ab | 1b | -6 | {1,2.5} | [0:1]={1,2}
SELECT ARRAY[1] OPERATOR(pg_catalog.||) 2, 1 OPERATOR(public.=) ANY ('{1}'), 2 OPERATOR(*) 3 + 4, 1 operator;
--| ?column? | ?column? | ?column? | operator
--| {1,2} | true | 14 | 1
SELECT ARRAY[1] || 'x'::text;
--| ERROR 42883: operator does not exist: integer[] || text (at "||")
--| HINT: you might need to add explicit type casts
SELECT ARRAY[[1, 2]] || ARRAY[3];
--| ERROR 2202E: cannot concatenate incompatible arrays
SELECT regexp_match('ab', '(a)(x)?'), regexp_match('a', 'b'), regexp_split_to_array('a1b22c', '\d+');
--| regexp_match | regexp_match | regexp_split_to_array
--| {a,NULL} | NULL | {a,b,c}
SELECT regexp_matches('a1b22', '([a-z])(\d+)', 'g');
--| regexp_matches
--| {a,1}
--| {b,22}

-- Order, equality and indexes
CREATE TABLE paths (path numeric(3, 1)[] UNIQUE);
INSERT INTO paths VALUES ('{1,5}'), ('{1}'), ('{}'), ('{1,NULL}'), ('{{1,5}}'), ('[0:1]={1,5}'), ('{2}'), (NULL);
--| INSERT 8
INSERT INTO paths SELECT ARRAY[3, n / 10.0] FROM generate_series(1, 500) n;
--| INSERT 500
INSERT INTO paths VALUES ('{1.0,5.0}');
--| ERROR 23505: duplicate key value violates unique constraint "paths_path_key"
--| HINT: key (path)=({1.0,5.0}) already exists
SELECT path FROM paths ORDER BY path LIMIT 7;
--| path
--| {}
--| {1.0}
--| [0:1]={1.0,5.0}
--| {1.0,5.0}
--| {{1.0,5.0}}
--| {1.0,NULL}
--| {2.0}
SELECT path FROM paths WHERE path > '{1}' AND path < '{1.04,0}' ORDER BY path;
--| path
--| [0:1]={1.0,5.0}
--| {1.0,5.0}
--| {{1.0,5.0}}
--| {1.0,NULL}
SELECT min(path), max(path), count(DISTINCT path[1:1]) FROM paths;
--| min | max | count
--| {} | {3.0,50.0} | 6
SELECT ARRAY[1.0] UNION SELECT ARRAY[1] UNION SELECT '{1.00}';
--| array
--| {1.0}
SELECT ARRAY[1] IN ('{1}', '{2}'), ARRAY[1, NULL] = ARRAY[1, NULL], coalesce(NULL, ARRAY[1], ARRAY[1.5]), nullif(ARRAY[1], '{1}');
--| ?column? | ?column? | coalesce | nullif
--| true | true | {1} | NULL
WITH RECURSIVE walk (n, seen) AS (SELECT 0, ARRAY[0] UNION ALL SELECT (n + 2) % 5, seen || (n + 2) % 5 FROM walk WHERE (n + 2) % 5 <> ALL (seen)) SELECT max(seen) FROM walk;
--| max
--| {0,2,4,1,3}

-- Rows to arrays, and back
SELECT id, tag, n FROM posts LEFT JOIN unnest(tags) WITH ORDINALITY AS t (tag, n) ON true ORDER BY id, n;
--| id | tag | n
--| 1 | sql | 1
--| 1 | db | 2
--| 2 | db | 1
--| 2 | NULL | 2
--| 3 | NULL | NULL
SELECT * FROM unnest(ARRAY[1, 2, 3], ARRAY['a'], NULL::date[]) WITH ORDINALITY;
--| unnest | unnest | unnest | ordinality
--| 1 | a | NULL | 1
--| 2 | NULL | NULL | 2
--| 3 | NULL | NULL | 3
SELECT unnest(grid), generate_subscripts(grid, 1, true) FROM posts WHERE id = 2;
--| unnest | generate_subscripts
--| 7 | 1
--| 8 | 0
SELECT array_agg(tags[2] ORDER BY id), array_agg(DISTINCT grid[0]), array_agg(id) FILTER (WHERE false), array_agg(ARRAY[id, 0] ORDER BY id DESC) FROM posts;
--| array_agg | array_agg | array_agg | array_agg
--| {db,NULL,NULL} | {7,NULL} | NULL | {{3,0},{2,0},{1,0}}
SELECT array_agg(tags[1]) OVER (ORDER BY id ROWS 1 PRECEDING) FROM posts ORDER BY id;
--| array_agg
--| {sql}
--| {sql,db}
--| {db,NULL}
SELECT array_agg(tags) FROM posts;
--| ERROR 2202E: cannot accumulate arrays of different dimensionality
SELECT unnest(1);
--| ERROR 42883: function unnest(integer) does not exist (at "unnest(1)")
--| HINT: unnest takes (anyarray)

-- Grouping by elements, and functions of one value in FROM
SELECT unnest(tags) AS tag, count(*), unnest(array_agg(id ORDER BY id)) FROM posts GROUP BY tag ORDER BY 1, 3;
--| tag | count | unnest
--| db | 2 | 1
--| db | 2 | 2
--| sql | 1 | 1
--| NULL | 1 | 2
SELECT upper(unnest(tags)), count(*) FROM posts GROUP BY ROLLUP (unnest(tags)) ORDER BY 2, unnest(tags);
--| upper | count
--| SQL | 1
--| NULL | 1
--| DB | 2
--| NULL | 4
SELECT unnest(array_agg(id)) FROM posts GROUP BY 1;
--| ERROR 42803: aggregate functions are not allowed in GROUP BY (at "1")
SELECT id, part, n FROM posts, regexp_match(tags[1], '(.)(.)') WITH ORDINALITY AS m (part, n) ORDER BY id;
--| id | part | n
--| 1 | {s,q} | 1
--| 2 | {d,b} | 1
--| 3 | NULL | 1
SELECT percentile_cont(ARRAY[0.25, NULL, 1]) WITHIN GROUP (ORDER BY id), percentile_disc('{{0.5}}'::float[]) WITHIN GROUP (ORDER BY tags[1]) FROM posts;
--| percentile_cont | percentile_disc
--| {1.5,NULL,3} | {{db}}
SELECT percentile_cont('0.5') WITHIN GROUP (ORDER BY id), percentile_disc('0.5') WITHIN GROUP (ORDER BY tags[1]) FROM posts;
--| percentile_cont | percentile_disc
--| 2 | db

-- Assigning to a part
CREATE TABLE parts (id int PRIMARY KEY, a int[], b varchar(2)[], j jsonb);
INSERT INTO parts (id, a[2], a[4], b[1:2][1:2]) VALUES (1, 20, 40, '{a,b,c,d}') RETURNING *;
--| id | a | b | j
--| 1 | [2:4]={20,NULL,40} | {{a,b},{c,d}} | NULL
--| INSERT 1
UPDATE parts SET a[0] = a[4] + 1, a[:1] = a[3:], b[2][1] = 'x', j['k'][1] = '7' RETURNING *;
--| id | a | b | j
--| 1 | [0:4]={NULL,40,20,NULL,40} | {{a,b},{x,d}} | {"k": [null, 7]}
--| UPDATE 1
UPDATE parts SET (a[1], b[1:1][2:2]) = (SELECT 5, ARRAY['y']), a[9:9] = NULL RETURNING a, b;
--| a | b
--| [0:4]={NULL,5,20,NULL,40} | {{a,y},{x,d}}
--| UPDATE 1
INSERT INTO parts (id, a) SELECT 1, '{9}' ON CONFLICT (id) DO UPDATE SET a[2] = excluded.a[1] RETURNING a;
--| a
--| [0:4]={NULL,5,9,NULL,40}
--| INSERT 1
MERGE INTO parts USING (VALUES (1), (2)) AS v (n) ON id = n WHEN MATCHED THEN UPDATE SET a[3] = n WHEN NOT MATCHED THEN INSERT (id, a[n]) VALUES (n, n);
--| MERGE 2
SELECT a FROM parts ORDER BY id;
--| a
--| [0:4]={NULL,5,9,1,40}
--| [2:2]={2}
UPDATE parts SET a = '{}', a[1] = 1;
--| ERROR 42601: multiple assignments to same column "a" (at "a[1]")
UPDATE parts SET a[1] = DEFAULT;
--| ERROR 0A000: cannot set an array element to DEFAULT (at "DEFAULT")
UPDATE parts SET a[NULL] = 1;
--| ERROR 22004: array subscript in assignment must not be null
UPDATE parts SET a[1:3] = '{1}';
--| ERROR 2202E: source array too small
UPDATE parts SET a[2000000000] = 1;
--| ERROR 54000: array size exceeds the maximum allowed (16777216)
UPDATE parts SET b[3][1] = 'z' WHERE id = 1;
--| ERROR 2202E: array subscript out of range
UPDATE parts SET b[1][1] = 'long';
--| ERROR 22001: value too long for type character varying(2) (at "'long'")
UPDATE parts SET id[1] = 1;
--| ERROR 42804: cannot subscript type integer because it does not support subscripting (at "id[1]")

-- Spills
SET work_mem = '64kB';
SELECT count(*), sum(cardinality(a)), count(DISTINCT a), min(a) FROM (SELECT array_agg(nullif(n % 7, 0)) AS a FROM generate_series(1, 20000) n GROUP BY n % 5000) g;
--| count | sum | count | min
--| 5000 | 20000 | 7 | {1,3,5,NULL}
SELECT ARRAY[n % 100, n]::text[] AS a FROM generate_series(1, 20000) n ORDER BY a DESC OFFSET 19998;
--| a
--| {0,1000}
--| {0,100}
