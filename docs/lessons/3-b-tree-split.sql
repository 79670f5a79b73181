-- Lesson 3: a B+tree split. See README.md for how to run it.
CREATE DATABASE lesson;
USE lesson;

\echo 1. A small index is one leaf. Each entry is a key and the ctid of its row, and the
\echo entries are in key order, wherever the rows lie.
CREATE TABLE birds (ring INT PRIMARY KEY) WITH (page_size = 4096);
INSERT INTO birds VALUES (30), (10), (20);
\pages birds_pkey 1

\echo
\echo 2. With 271 entries the leaf is full.
INSERT INTO birds SELECT 10 * n FROM generate_series(4, 271) AS n;
\tree birds_pkey

\echo
\echo 3. One more key does not fit, so the leaf splits in the middle. The root stays on
\echo page 1, and becomes the parent of both halves: a B+tree grows at the top.
\trace on
INSERT INTO birds VALUES (15);
\trace off
\tree birds_pkey

\echo
\echo 4. The root holds one separator: just enough bytes to tell the two leaves apart.
\pages birds_pkey 1

\echo
\echo 5. A search reads one page of each level.
\trace on
SELECT * FROM birds WHERE ring = 2000;
\trace off

USE main;
DROP DATABASE lesson;
