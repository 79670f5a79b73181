-- JSON keeps its text. JSONB has one form: keys by length and once each, the fewest escapes, and exact numbers.
SELECT v::json AS json, v::jsonb AS jsonb FROM (VALUES (' {"b":1,  "aa":[ ],"a":{ },"b":2} '), ('{"é":1,"z":2,"zz":3,"zzz":4}'),
  ('"\u00e9\/\ud83d\ude00\u0001\n"'), ('[1.50,1e3,1.50E1,12e-4,-0,-0.0,0e5,-0.5]'), ('123456789012345678901234567890.123456789')) AS t (v);
--| json | jsonb
--|  {"b":1,  "aa":[ ],"a":{ },"b":2}  | {"a": {}, "b": 2, "aa": []}
--| {"é":1,"z":2,"zz":3,"zzz":4} | {"z": 2, "zz": 3, "é": 1, "zzz": 4}
--| "\u00e9\/\ud83d\ude00\u0001\n" | "é/😀\u0001\n"
--| [1.50,1e3,1.50E1,12e-4,-0,-0.0,0e5,-0.5] | [1.50, 1000, 15.0, 0.0012, 0, 0.0, 0, -0.5]
--| 123456789012345678901234567890.123456789 | 123456789012345678901234567890.123456789
SELECT '{"a":1,}'::json;
--| ERROR 22P02: invalid input syntax for type json (at "'{"a":1,}'::json")
--| HINT: expected a key in double quotes, but found "}", at character 8 of the JSON
SELECT '[1 2]'::jsonb;
--| ERROR 22P02: invalid input syntax for type json (at "'[1")
--| HINT: expected "," or "]", but found "2", at character 4 of the JSON
SELECT '01'::jsonb;
--| ERROR 22P02: invalid input syntax for type json (at "'01'::jsonb")
--| HINT: expected a JSON value, but found "01", at character 1 of the JSON
SELECT '"\x"'::json;
--| ERROR 22P02: invalid input syntax for type json (at "'"\x"'::json")
--| HINT: a backslash starts no valid escape sequence, at character 2 of the JSON
SELECT ''::jsonb;
--| ERROR 22P02: invalid input syntax for type json (at "''::jsonb")
--| HINT: expected a JSON value, but found the end of the input, at character 1 of the JSON
SELECT '"\u0000"'::json AS nul, '"\ud83d"'::json AS half, '1e1000000'::json AS huge;
--| nul | half | huge
--| "\u0000" | "\ud83d" | 1e1000000
SELECT '"\u0000"'::jsonb;
--| ERROR 22P05: unsupported Unicode escape sequence (at "'"\u0000"'::jsonb")
--| HINT: \u0000 cannot be converted to text
SELECT '"\ud83d"'::jsonb;
--| ERROR 22P02: invalid input syntax for type json (at "'"\ud83d"'::jsonb")
--| HINT: a Unicode high surrogate must be followed by a low surrogate
SELECT '["\u0000"]'::json ->> 0;
--| ERROR 22P05: unsupported Unicode escape sequence
--| HINT: \u0000 cannot be converted to text
SELECT '1e1000000'::jsonb;
--| ERROR 22003: value overflows numeric format (at "'1e1000000'::jsonb")
--| HINT: a NUMERIC has at most 131072 digits before the point and 16383 after it

-- Casts.
SELECT '2.5'::jsonb::int AS i, '1.50'::jsonb::numeric AS n, '1e2'::jsonb::float8 AS f, 'true'::jsonb::boolean AS b, '{"b":1,"a":2}'::json::jsonb::json AS j;
--| i | n | f | b | j
--| 3 | 1.50 | 100 | true | {"a": 2, "b": 1}
SELECT '"1"'::jsonb::int;
--| ERROR 22023: cannot cast jsonb string to type int
SELECT '99999'::jsonb::smallint;
--| ERROR 22003: smallint out of range
SELECT '1'::json::int;
--| ERROR 42846: cannot cast type json to integer (at "'1'::json::int")

-- Order and equality.
SELECT v::jsonb AS v FROM (VALUES ('{"b":1,"aa":1}'), ('{"a":1,"c":1}'), ('{"z":9}'), ('{}'), ('[1,1]'), ('[[]]'), ('[null]'), ('[]'), ('true'), ('false'),
  ('10'), ('9.5'), ('-1'), ('"b"'), ('"ab"'), ('null')) AS t (v) ORDER BY 1;
--| v
--| []
--| null
--| "ab"
--| "b"
--| -1
--| 9.5
--| 10
--| false
--| true
--| [null]
--| [[]]
--| [1, 1]
--| {}
--| {"z": 9}
--| {"a": 1, "c": 1}
--| {"b": 1, "aa": 1}
SELECT '{"a":[1.0]}'::jsonb = '{"a":[1]}' AS equal, count(DISTINCT v::jsonb) FROM (VALUES ('[10, 1.0]'), ('[10.0, 1]'), ('[1, 1]'), ('"1.0"'), ('"1"')) AS t (v);
--| equal | count
--| true | 4
CREATE TABLE docs (id INT PRIMARY KEY, j JSON, b JSONB UNIQUE);
INSERT INTO docs VALUES (1, '{"a": {"b":[10,  "x", null]}, "k":1, "k":2}', '{"a": {"b":[10, "x", null]}, "k":1}'), (2, ' [1, "two"] ', '[1, "two"]'), (3, '"s"', '"s"'), (4, NULL, NULL);
--| INSERT 4
INSERT INTO docs VALUES (5, NULL, '[1.0, "two"]');
--| ERROR 23505: duplicate key value violates unique constraint "docs_b_key"
--| HINT: key (b)=([1.0, "two"]) already exists
SELECT j = j FROM docs;
--| ERROR 42883: operator does not exist: json = json (at "=")
--| HINT: convert one side with CAST or ::
SELECT j IN ('1', '2') FROM docs;
--| ERROR 42883: could not identify an equality operator for type json (at "j")
--| HINT: cast it to JSONB or to text
SELECT count(DISTINCT j) FROM docs;
--| ERROR 42883: could not identify an equality operator for type json (at "count(DISTINCT")
--| HINT: cast it to JSONB or to text
SELECT count(*) FROM docs GROUP BY j;
--| ERROR 42883: could not identify an equality operator for type json (at "j")
--| HINT: cast it to JSONB or to text
SELECT id, j FROM docs GROUP BY id ORDER BY id;
--| id | j
--| 1 | {"a": {"b":[10,  "x", null]}, "k":1, "k":2}
--| 2 |  [1, "two"]
--| 3 | "s"
--| 4 | NULL

-- Fields, elements and paths.
SELECT j -> 'a' AS a, j ->> 'k' AS k, j -> 0 AS first, j ->> -1 AS last, j #> '{a,b,-2}' AS path, j #>> '{a,b,2}' AS nothing, j #>> '{}' AS whole FROM docs ORDER BY id;
--| a | k | first | last | path | nothing | whole
--| {"b":[10,  "x", null]} | 2 | NULL | NULL | "x" | NULL | {"a": {"b":[10,  "x", null]}, "k":1, "k":2}
--| NULL | NULL | 1 | two | NULL | NULL | [1, "two"]
--| NULL | NULL | NULL | NULL | NULL | NULL | s
--| NULL | NULL | NULL | NULL | NULL | NULL | NULL
SELECT b -> 'a' AS a, b ->> 'k' AS k, b -> 0 AS first, b ->> -1 AS last, b #> '{a,b,-2}' AS path, b #> '{a,NULL}' AS nothing, b #>> '{}' AS whole FROM docs ORDER BY id;
--| a | k | first | last | path | nothing | whole
--| {"b": [10, "x", null]} | 1 | NULL | NULL | "x" | NULL | {"a": {"b": [10, "x", null]}, "k": 1}
--| NULL | NULL | 1 | two | NULL | NULL | [1, "two"]
--| NULL | NULL | "s" | s | NULL | NULL | s
--| NULL | NULL | NULL | NULL | NULL | NULL | NULL
SELECT b['a']['b'][1] AS deep, b['1'] AS second, b[0] AS first, jsonb_extract_path_text(b, 'a', 'b', '0') AS ten, json_typeof(j), jsonb_typeof(b -> 'k') FROM docs ORDER BY id;
--| deep | second | first | ten | json_typeof | jsonb_typeof
--| "x" | NULL | NULL | 10 | object | number
--| NULL | "two" | 1 | NULL | array | NULL
--| NULL | NULL | NULL | NULL | string | NULL
--| NULL | NULL | NULL | NULL | NULL | NULL
SELECT json_array_length(' [ ] ') AS none, jsonb_array_length('[1,[2,3],"],\\"]') AS three;
--| none | three
--| 0 | 3
SELECT jsonb_array_length('{}');
--| ERROR 22023: cannot get array length of a non-array

-- Containment and keys.
SELECT a::jsonb @> b::jsonb AS contains, b::jsonb <@ a::jsonb AS contained FROM (VALUES ('[1,2]', '[2,2.0,1]'), ('[1,2]', '1'), ('1', '[1]'), ('[[1,2]]', '[1]'), ('{"a":[1]}', '{"a":1}'),
  ('{"a":[{"x":1,"y":2}],"b":2}', '{"a":[{"y":2}]}'), ('{"a":1}', '{}'), ('{}', '[]'), ('[1,2,3,4,5,[6]]', '[5,4,3,2,1.0,[]]'), ('[1,2,3,4,5]', '[1,2,3,4,6]')) AS t (a, b);
--| contains | contained
--| true | true
--| true | true
--| false | false
--| false | false
--| false | false
--| true | true
--| true | true
--| false | false
--| true | true
--| false | false
SELECT b ? 'k' AS k, b ? 'two' AS two, b ?| ARRAY['s', 'a'] AS some, b ?& ARRAY['a', 'k', NULL] AS every FROM docs ORDER BY id;
--| k | two | some | every
--| true | false | true | true
--| false | true | false | false
--| false | false | true | false
--| NULL | NULL | NULL | NULL

-- Changing.
SELECT '{"a":1,"b":2}'::jsonb || '{"a":3}' AS merged, '[]'::jsonb || '{"a":1}' AS appended, '1'::jsonb || '[2]' AS joined;
--| merged | appended | joined
--| {"a": 3, "b": 2} | [{"a": 1}] | [1, 2]
SELECT '{"a":1,"b":2}'::jsonb - 'a' AS key, '["a",1,"a"]'::jsonb - 'a' AS strings, '[1,2,3]'::jsonb - -1 AS last, '{"a":1,"b":2}'::jsonb - ARRAY['a', 'b'] AS keys, '{"a":[1,2]}'::jsonb #- '{a,0}' AS path;
--| key | strings | last | keys | path
--| {"b": 2} | [1] | [1, 2] | {} | {"a": [2]}
SELECT jsonb_set('{"a":[1,2]}', p::text[], '0') AS set, jsonb_set('{"a":[1,2]}', p::text[], '0', false) AS replaced FROM (VALUES ('{a}'), ('{b}'), ('{a,-1}'), ('{a,9}'), ('{a,-9}'), ('{x,y}'), ('{a,0,0}'), ('{}')) AS t (p);
--| set | replaced
--| {"a": 0} | {"a": 0}
--| {"a": [1, 2], "b": 0} | {"a": [1, 2]}
--| {"a": [1, 0]} | {"a": [1, 0]}
--| {"a": [1, 2, 0]} | {"a": [1, 2]}
--| {"a": [0, 1, 2]} | {"a": [1, 2]}
--| {"a": [1, 2]} | {"a": [1, 2]}
--| {"a": [1, 2]} | {"a": [1, 2]}
--| {"a": [1, 2]} | {"a": [1, 2]}
SELECT jsonb_insert('[1,2]', '{1}', '0') AS before, jsonb_insert('[1,2]', '{1}', '0', true) AS after, jsonb_set_lax('{"a":1}', '{a}', NULL) AS lax, jsonb_set_lax('{"a":1}', '{a}', NULL, true, 'delete_key') AS deleted;
--| before | after | lax | deleted
--| [1, 0, 2] | [1, 2, 0] | {"a": null} | {}
SELECT jsonb_insert('{"a":1}', '{a}', '0');
--| ERROR 22023: cannot replace existing key
--| HINT: use jsonb_set to replace the value of a key
SELECT jsonb_set('[1]', '{x}', '0');
--| ERROR 22P02: path element at position 1 is not an integer: "x"
SELECT jsonb_set('[[1]]', '{0,NULL}', '0');
--| ERROR 22004: path element at position 2 is null
SELECT '1'::jsonb - 'a';
--| ERROR 22023: cannot delete from scalar
SELECT json_strip_nulls(' {"a":null, "b":[null, {"c":null}], "\u0064":"null", "e":null}') AS json, jsonb_strip_nulls('{"a":null,"b":{"c":1,"d":null},"e":2}') AS jsonb;
--| json | jsonb
--| {"b":[null,{}],"d":"null"} | {"b": {"c": 1}, "e": 2}
SELECT jsonb_pretty('{"a":[1,{"b":[]}],"c":{}}');
--| jsonb_pretty
--| {
--|     "a": [
--|         1,
--|         {
--|             "b": [
--|             ]
--|         }
--|     ],
--|     "c": {
--|     }
--| }

-- Building.
SELECT to_json('a"b'::text) AS t, to_json(1.50) AS n, to_json(1e20::float8) AS f, to_jsonb(1e20::float8) AS fb, to_json('NaN'::float8) AS nan, to_json(true) AS b,
  to_json(TIMESTAMP '2020-01-02 03:04:05.6') AS ts, to_json(DATE '2020-01-02') AS d, to_json(ARRAY[[1, NULL], [3, 4]]) AS a, to_jsonb(ARRAY['x', 'y']) AS ab;
--| t | n | f | fb | nan | b | ts | d | a | ab
--| "a\"b" | 1.50 | 1e+20 | 100000000000000000000 | "NaN" | true | "2020-01-02T03:04:05.6" | "2020-01-02" | [[1,null],[3,4]] | ["x", "y"]
SELECT json_build_object('b', 1, 'a', NULL, 3, ARRAY[1], true, '{"x":1}'::json), jsonb_build_object('b', 1, 'a', NULL, 'b', '{"x":1}'::json), json_build_array(1, 'a', NULL), jsonb_build_array();
--| json_build_object | jsonb_build_object | json_build_array | jsonb_build_array
--| {"b" : 1, "a" : null, "3" : [1], "true" : {"x":1}} | {"a": null, "b": {"x": 1}} | [1, "a", null] | []
SELECT jsonb_build_object('a');
--| ERROR 22023: argument list must have even number of elements
--| HINT: the arguments of jsonb_build_object are keys and values in turn
SELECT jsonb_build_object(NULL, 1);
--| ERROR 22023: null value not allowed for object key
SELECT jsonb_build_object(ARRAY[1], 1);
--| ERROR 22023: key value must be scalar, not array, composite, or json
SELECT json_object('{a,1,b,NULL}') AS flat, jsonb_object('{{a,1},{b,2}}') AS pairs, jsonb_object('{a,b}', '{1,2}') AS two;
--| flat | pairs | two
--| {"a" : "1", "b" : null} | {"a": "1", "b": "2"} | {"a": "1", "b": "2"}
SELECT jsonb_object('{a}');
--| ERROR 2202E: array must have even number of elements
SELECT array_to_json(ARRAY[[1, 2], [3, 4]], true), row_to_json(ROW(1, ROW('a', NULL)), true);
--| array_to_json | row_to_json
--| [[1,2],
--|  [3,4]] | {"f1":1,
--|  "f2":{"f1":"a","f2":null}}

-- Aggregates and whole rows.
CREATE TABLE flocks (id INT PRIMARY KEY, name TEXT);
CREATE TABLE birds (flock INT, "Name" TEXT);
INSERT INTO flocks VALUES (1, 'rooks'), (2, 'wrens'), (3, NULL);
--| INSERT 3
INSERT INTO birds VALUES (1, 'Ada'), (1, NULL), (3, 'Cy');
--| INSERT 3
SELECT json_agg(name), json_agg(name ORDER BY id DESC) AS reversed, jsonb_agg(name) FILTER (WHERE id > 5) AS none, json_object_agg(id, name), jsonb_object_agg(id % 2, name) FROM flocks;
--| json_agg | reversed | none | json_object_agg | jsonb_object_agg
--| ["rooks", "wrens", null] | [null, "wrens", "rooks"] | NULL | { "1" : "rooks", "2" : "wrens", "3" : null } | {"0": "wrens", "1": null}
SELECT jsonb_agg(DISTINCT "Name") FILTER (WHERE flock = 1) @> '[null, "Ada"]' AS both, jsonb_array_length(jsonb_agg(DISTINCT nullif(flock, 1))) AS two FROM birds;
--| both | two
--| true | 2
SELECT jsonb_agg(name) OVER (ORDER BY id ROWS 1 PRECEDING) FROM flocks;
--| jsonb_agg
--| ["rooks"]
--| ["rooks", "wrens"]
--| ["wrens", null]
SELECT jsonb_object_agg(name, id) FROM flocks;
--| ERROR 22023: null value not allowed for object key
SELECT json_agg(f) FROM flocks f;
--| json_agg
--| [{"id":1,"name":"rooks"},
--|  {"id":2,"name":"wrens"},
--|  {"id":3,"name":null}]
SELECT to_json(flocks), to_jsonb(flocks.*), to_json(ROW(flocks.*, 0)), (SELECT row_to_json(x) FROM (SELECT id AS n) x) AS outer_column FROM flocks WHERE id = 1;
--| to_json | to_jsonb | to_json | outer_column
--| {"id":1,"name":"rooks"} | {"id": 1, "name": "rooks"} | {"f1":1,"f2":"rooks","f3":0} | {"n":1}
SELECT to_jsonb(f) AS flock, jsonb_agg(b ORDER BY b."Name") AS birds FROM flocks f LEFT JOIN birds b ON b.flock = f.id GROUP BY f.id ORDER BY f.id;
--| flock | birds
--| {"id": 1, "name": "rooks"} | [{"Name": "Ada", "flock": 1}, {"Name": null, "flock": 1}]
--| {"id": 2, "name": "wrens"} | [null]
--| {"id": 3, "name": null} | [{"Name": "Cy", "flock": 3}]
SELECT f.id, to_json(b) FROM flocks f LEFT JOIN (SELECT "Name" FROM birds WHERE "Name" IS NULL) b ON f.id = 1 ORDER BY 1;
--| id | to_json
--| 1 | {"Name":null}
--| 2 | NULL
--| 3 | NULL
SELECT to_json(name) FROM flocks name ORDER BY id;
--| to_json
--| "rooks"
--| "wrens"
--| NULL
SELECT row_to_json(1);
--| ERROR 42883: function row_to_json(integer) does not exist (at "row_to_json(1)")
--| HINT: row_to_json takes (record), (record, boolean); you might need to add explicit type casts
SELECT f FROM flocks f;
--| ERROR 0A000: a whole row as a value is not supported here (at "f")
--| HINT: name its columns, or write to_jsonb(f)

-- Expanding.
SELECT * FROM json_each('{"b":[1, 2], "a":null, "b":"x"}');
--| key | value
--| b | [1, 2]
--| a | null
--| b | "x"
SELECT * FROM jsonb_each_text('{"b":[1,2], "a":null, "c":"x"}');
--| key | value
--| a | NULL
--| b | [1, 2]
--| c | x
SELECT e ->> 'n' AS n, value, to_json(e) FROM jsonb_array_elements('[{"n":1},{"n":"two"}]') AS e;
--| n | value | to_json
--| 1 | {"n": 1} | {"n": 1}
--| two | {"n": "two"} | {"n": "two"}
SELECT * FROM json_array_elements_text('["a", null, 1.0]') WITH ORDINALITY AS t (v, n);
--| v | n
--| a | 1
--| NULL | 2
--| 1.0 | 3
SELECT id, jsonb_object_keys(b) FROM docs WHERE id IN (1, 4);
--| id | jsonb_object_keys
--| 1 | a
--| 1 | k
SELECT * FROM jsonb_array_elements('{}');
--| ERROR 22023: cannot call jsonb_array_elements on a non-array
SELECT * FROM jsonb_to_recordset('[{"a":1,"B":"x","c":[[1,"2"],[3,null]],"d":"s","e":"2020-01-02"},{"a":null,"B":{"k":1},"c":"{7}","d":null}]') AS t (a INT, "B" TEXT, c INT[], d JSONB, e DATE);
--| a | B | c | d | e
--| 1 | x | {{1,2},{3,NULL}} | "s" | 2020-01-02
--| NULL | {"k": 1} | {7} | NULL | NULL
SELECT * FROM json_to_record('{"a":1.256,"b":{"k": 1},"a":2.256}') AS (a NUMERIC(4, 2), b JSON);
--| a | b
--| 2.26 | {"k": 1}
SELECT * FROM jsonb_to_record('{"a":[[1],2]}') AS t (a INT[]);
--| ERROR 22P02: malformed JSON array
--| HINT: expected a JSON array
SELECT * FROM jsonb_to_record('{"a":1}') AS t;
--| ERROR 42601: a column definition list is required for jsonb_to_record (at "jsonb_to_record('{"a")
--| HINT: call it as jsonb_to_record(jsonb) AS alias (column type, ...)
SELECT * FROM jsonb_each('{"a":1}') AS t (a INT, b INT);
--| ERROR 42601: a column definition list is not allowed for jsonb_each (at "jsonb_each('{"a":1}'")
--| HINT: call it as jsonb_each(jsonb)

-- Limits, and what is refused by name.
SELECT length((repeat('[', 1000) || repeat(']', 1000))::jsonb::text) AS deepest;
--| deepest
--| 2000
SELECT repeat('[', 1001)::jsonb;
--| ERROR 54001: JSON is nested past the limit of 1000
SELECT repeat('{"a":', 100000)::json;
--| ERROR 54001: JSON is nested past the limit of 1000
SELECT jsonb_build_array((repeat('[', 1000) || repeat(']', 1000))::jsonb);
--| ERROR 54001: JSON is nested past the limit of 1000
SELECT jsonb_set('[0]', '{0}', (repeat('[', 1000) || repeat(']', 1000))::jsonb);
--| ERROR 54001: JSON is nested past the limit of 1000
SELECT '{}'::jsonb @? '$.a';
--| ERROR 0A000: the JSON path operator @? is not supported (at "@?")
--| HINT: use @>, ? or #>
SELECT jsonb_path_query('{}', '$.a');
--| ERROR 0A000: function jsonb_path_query is not supported (at "jsonb_path_query('{}")
SELECT * FROM jsonb_path_query('{}', '$.a');
--| ERROR 0A000: function jsonb_path_query is not supported (at "jsonb_path_query('{}")

-- VARIADIC arrays, one column of a function, and the columns of a table.
SELECT jsonb_build_array(VARIADIC ARRAY[[1, 2], [3, NULL]]) AS flat, json_build_object(VARIADIC '{}'::text[]) AS empty, jsonb_build_array(VARIADIC NULL::int[]) AS nothing,
  jsonb_extract_path('{"a":[7]}', VARIADIC '{a,0}') AS path, concat_ws('-', VARIADIC ARRAY[1, NULL, 2]), format('%s %s', VARIADIC ARRAY['a', 'b']);
--| flat | empty | nothing | path | concat_ws | format
--| [1, 2, 3, null] | {} | NULL | 7 | 1-2 | a b
SELECT jsonb_set('{}', '{a}', '1', create_if_missing => false) AS kept, jsonb_set_lax('{"a":1}', '{a}', NULL, null_value_treatment => 'delete_key') AS deleted;
--| kept | deleted
--| {} | {}
SELECT jsonb_insert('[]', replacement => '1');
--| ERROR 42883: jsonb_insert needs the argument path (at "('[]',")
--| HINT: its arguments are jsonb_in, path, replacement, insert_after: each once, and those with names last
SELECT jsonb_build_array(VARIADIC 1);
--| ERROR 42804: VARIADIC argument must be an array (at "jsonb_build_array(VA")
SELECT upper(VARIADIC ARRAY['a']);
--| ERROR 42883: function upper takes no VARIADIC argument (at "upper(VARIADIC")
SELECT id, (jsonb_each(b)).key, (jsonb_each_text(b)).value FROM docs WHERE id = 1;
--| id | key | value
--| 1 | a | {"b": [10, "x", null]}
--| 1 | k | 1
SELECT (jsonb_each('{}')).missing;
--| ERROR 42703: jsonb_each returns no column "missing" (at "missing")
SELECT array_to_json(array_agg(f ORDER BY id)) FROM flocks f;
--| array_to_json
--| [{"id":1,"name":"rooks"},{"id":2,"name":"wrens"},{"id":3,"name":null}]
SELECT * FROM json_populate_recordset(NULL::flocks, '[{"id":7,"other":1},{"name":"jays"}]');
--| id | name
--| 7 | NULL
--| NULL | jays
SELECT * FROM jsonb_populate_record(NULL::record, '{"x":1}') AS (x INT, y TEXT);
--| x | y
--| 1 | NULL
SELECT * FROM jsonb_populate_record(NULL::flocks, '{"id":"x"}');
--| ERROR 22P02: invalid input syntax for type integer: "x"
SELECT * FROM jsonb_populate_record(ROW(1, 'a')::flocks, '{}');
--| ERROR 0A000: jsonb_populate_record is not supported with another first argument than NULL::table or NULL::record (at "jsonb_populate_recor")
UPDATE flocks SET name = 'crows' WHERE id = 2 RETURNING to_jsonb(flocks);
--| to_jsonb
--| {"id": 2, "name": "crows"}
--| UPDATE 1
SELECT to_json(to_timestamp(0)) AS instant;
--| instant
--| "1970-01-01T00:00:00+00:00"
SELECT to_json(TIMESTAMPTZ '2020-01-02 03:04:05.6+02') AS utc, to_json(TIMESTAMPTZ 'infinity') AS never, to_json(TIMESTAMPTZ '0044-03-15 BC') AS bc;
--| utc | never | bc
--| "2020-01-02T01:04:05.6+00:00" | "infinity" | "0044-03-15T00:00:00+00:00 BC"

-- Assigning to a subscript makes what is missing on the way.
CREATE TABLE settings (id INT, b JSONB);
INSERT INTO settings VALUES (1, '{"a":[0]}'), (2, NULL), (3, NULL), (4, '{"a":1}');
--| INSERT 4
UPDATE settings SET b['a'][2]['k'] = '"v"', b['z'] = NULL WHERE id IN (1, 2) RETURNING b;
--| b
--| {"a": [0, null, {"k": "v"}], "z": null}
--| {"a": [null, null, {"k": "v"}], "z": null}
--| UPDATE 2
UPDATE settings SET b[1] = '1' WHERE id = 3 RETURNING b;
--| b
--| [null, 1]
--| UPDATE 1
UPDATE settings SET b[-3] = '1' WHERE id = 3;
--| ERROR 22023: path element at position 1 is out of range: -3
UPDATE settings SET b['a']['k'] = '1' WHERE id = 4;
--| ERROR 22023: cannot replace existing key
--| HINT: the path leads through a scalar, which has no keys or elements
UPDATE settings SET b[NULL] = '1';
--| ERROR 22004: jsonb subscript in assignment must not be null
SELECT DISTINCT j FROM docs;
--| ERROR 42883: could not identify an equality operator for type json
--| HINT: cast it to JSONB or to text
SELECT id FROM docs ORDER BY j;
--| ERROR 42883: could not identify an equality operator for type json
--| HINT: cast it to JSONB or to text
CREATE INDEX ON docs (j);
--| ERROR 42704: data type json has no default operator class for access method "btree" (at "j)")
--| HINT: use JSONB
CREATE TABLE keyed (j JSON PRIMARY KEY);
--| ERROR 42704: data type json has no default operator class for access method "btree" (at "PRIMARY")
--| HINT: use JSONB
