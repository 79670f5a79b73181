-- What is stored does not depend on the zone of the session that writes it.
CREATE TABLE events (
  seconds INT,
  utc TIMESTAMP GENERATED ALWAYS AS (to_timestamp(seconds)) STORED,
  instant TIMESTAMPTZ GENERATED ALWAYS AS (to_timestamp(seconds)) STORED
);
INSERT INTO events VALUES (0);
--| INSERT 1
CREATE MATERIALIZED VIEW made_in_utc AS SELECT to_timestamp(60) AS t, to_timestamp(60) - interval '1 hour' AS before;
--| CREATE MATERIALIZED VIEW 1
SET TIME ZONE 'Asia/Tokyo';
INSERT INTO events VALUES (0);
--| INSERT 1
ALTER TABLE events ADD added TIMESTAMP GENERATED ALWAYS AS (timezone('UTC', to_timestamp(seconds))) STORED;
SELECT * FROM events;
--| seconds | utc | instant | added
--| 0 | 1970-01-01 00:00:00 | 1970-01-01 09:00:00+09 | 1970-01-01 00:00:00
--| 0 | 1970-01-01 00:00:00 | 1970-01-01 09:00:00+09 | 1970-01-01 00:00:00

-- A materialized view keeps its types, and can be refreshed in any zone.
CREATE MATERIALIZED VIEW made_in_tokyo AS SELECT to_timestamp(60) AS t;
--| CREATE MATERIALIZED VIEW 1
REFRESH MATERIALIZED VIEW made_in_utc;
RESET timezone;
REFRESH MATERIALIZED VIEW made_in_tokyo;
SELECT * FROM made_in_utc, made_in_tokyo;
--| t | before | t
--| 1970-01-01 00:01:00 | 1969-12-31 23:01:00 | 1970-01-01 00:01:00+00
