-- Functions that work through long text in pieces give what they give for short text.
SELECT initcap(repeat('ab cD,', 20000)) = repeat('Ab Cd,', 20000) AS initcap;
--| initcap
--| true
SELECT quote_literal(repeat('a''', 40000)) = '''' || repeat('a''''', 40000) || '''' AS literal;
--| literal
--| true
SELECT quote_ident(repeat('a"', 40000)) = '"' || repeat('a""', 40000) || '"' AS name;
--| name
--| true
SELECT n, '[' || split_part('a,,b,,', ',,', n) || ']' AS part FROM generate_series(-4, 4) n WHERE n <> 0;
--| n | part
--| -4 | []
--| -3 | [a]
--| -2 | [b]
--| -1 | []
--| 1 | [a]
--| 2 | [b]
--| 3 | []
--| 4 | []
