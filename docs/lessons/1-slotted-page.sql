-- Lesson 1: a slotted page. See README.md for how to run it.
CREATE DATABASE lesson;
USE lesson;

\echo 1. Three rows go to page 1, since page 0 is the header. The page fills from both
\echo ends: an ItemId (i) for each row from the start, and the tuples from the end.
CREATE TABLE birds (id INT, name TEXT);
INSERT INTO birds VALUES (1, 'rook'), (2, 'raven'), (3, 'jackdaw');
\pages birds 1

\echo
\echo 2. Deleting the raven moves nothing. Its ItemId gets the length 0, and its bytes
\echo are a hole (x). The free space, upper - lower, stays the same.
DELETE FROM birds WHERE name = 'raven';
\pages birds 1

\echo
\echo 3. Compaction slides the jackdaw over the hole. Its offset changes and its slot
\echo does not, so an index that points to it stays right. That is what ItemIds are for.
VACUUM birds;
\pages birds 1

\echo
\echo 4. The next row takes the dead slot. A ctid is a page and a slot.
INSERT INTO birds VALUES (4, 'jay');
SELECT ctid, * FROM birds;

USE main;
DROP DATABASE lesson;
