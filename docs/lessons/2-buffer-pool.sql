-- Lesson 2: the buffer pool. See README.md for how to run it.
CREATE DATABASE lesson;
USE lesson;
CREATE TABLE birds (id INT PRIMARY KEY, notes TEXT);
INSERT INTO birds SELECT n, repeat('.', 1000) FROM generate_series(1, 400) AS n;
CHECKPOINT;
-- Turning the pool off empties it of all but the headers.
SET buffer_manager = off;
SET buffer_manager = on;

\echo 1. The pool is cold. To find a row, a page of the index and one of the table have
\echo to be read from their files: two misses.
\io on
SELECT length(notes) FROM birds WHERE id = 200;

\echo
\echo 2. The next row lies in the same pages, so nothing is read.
SELECT length(notes) FROM birds WHERE id = 199;
\io off

\echo
\echo 3. A change is made in the pool. The page is dirty (D) until the commit logs it.
BEGIN;
UPDATE birds SET notes = 'seen' WHERE id = 200;
\buffers
COMMIT;

\echo
\echo 4. A pool of 16 pages cannot hold a table of 50. A scan that kept its pages would
\echo push out all the others, so it evicts its own as it goes. The hot pages stay.
SET buffer_pool_size = '128kB';
\trace on
SELECT sum(length(notes)) FROM birds;
\trace off
\buffers

\echo
\echo 5. Lookups keep their pages, since they may well be wanted again. So the pool fills,
\echo and then each page that comes in evicts one that has not been used lately.
SELECT sum((SELECT length(notes) FROM birds WHERE id = n)) FROM generate_series(1, 160, 8) AS n;
\buffers

RESET buffer_pool_size;
USE main;
DROP DATABASE lesson;
