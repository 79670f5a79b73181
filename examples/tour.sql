-- A short tour of RookDB:  npm start -- examples/tour.sql
-- It works in a database of its own, which it replaces on each run.

DROP DATABASE IF EXISTS rookdb_tour;
CREATE DATABASE rookdb_tour;
USE rookdb_tour;

\echo
\echo 1. Tables, with keys and constraints
CREATE TABLE birds (
  id SERIAL PRIMARY KEY,
  name TEXT NOT NULL UNIQUE,
  wingspan_cm NUMERIC(4, 1) CHECK (wingspan_cm > 0)
);
CREATE TABLE sightings (
  id INT PRIMARY KEY,
  bird_id INT NOT NULL REFERENCES birds ON DELETE CASCADE,
  seen DATE,
  flock INT
);

\echo
\echo 2. Rows from CSV, and from a query
COPY birds (name, wingspan_cm) FROM STDIN;
name,wingspan_cm
rook,90
raven,125.5
jackdaw,70
chough,
\.
INSERT INTO sightings
SELECT n, 1 + n * n % 7 % 4, DATE '2024-01-01' + n % 366, 1 + n % 23
FROM generate_series(1, 20000) AS n;

\echo
\echo 3. A join, a group and a window
SELECT b.name, b.wingspan_cm, count(s.id) AS sightings, sum(s.flock) AS birds_seen,
       rank() OVER (ORDER BY count(s.id) DESC) AS place
FROM birds b LEFT JOIN sightings s ON s.bird_id = b.id
GROUP BY b.name, b.wingspan_cm
ORDER BY place, b.name;

\echo
\echo 4. A transaction, rolled back
BEGIN;
DELETE FROM birds WHERE name = 'rook';
ROLLBACK;

\echo
\echo 5. A lookup by key, and the B+tree that serves it
EXPLAIN SELECT * FROM sightings WHERE id = 12345;
\tree sightings_pkey

\echo
\echo 6. The pages of a table, and the inside of one
\pages sightings
\echo
DELETE FROM birds WHERE name = 'chough';
\pages birds 1

\echo
\echo To look around:  npm start -- -d rookdb_tour
