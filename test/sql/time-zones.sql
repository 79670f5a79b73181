-- While zoned_results is off, now() and its kind are instants that show as TIMESTAMP.
SELECT pg_typeof(now()), pg_typeof(current_timestamp(3)), pg_typeof(date_trunc('month', date '2024-02-10'));
--| pg_typeof | pg_typeof | pg_typeof
--| timestamp without time zone | timestamp without time zone | timestamp without time zone
SELECT to_timestamp(0), to_timestamp(0)::text, to_timestamp(0) + interval '1 day' AS later;
--| to_timestamp | to_timestamp | later
--| 1970-01-01 00:00:00 | 1970-01-01 00:00:00 | 1970-01-02 00:00:00
SELECT (to_timestamp(0) + interval '1 day') AT TIME ZONE 'Asia/Tokyo', to_timestamp(0) = '1970-01-01 02:00+02';
--| timezone | ?column?
--| 1970-01-02 09:00:00 | true
SELECT max(coalesce(NULL::timestamp, to_timestamp(0))) AT TIME ZONE 'Asia/Tokyo';
--| timezone
--| 1970-01-01 09:00:00
SELECT timestamp '2024-07-01' AT TIME ZONE 'UTC', timestamp '2024-07-01' AT TIME ZONE 'Europe/Paris';
--| timezone | timezone
--| 2024-07-01 00:00:00 | 2024-06-30 22:00:00+00
SELECT d, d AT TIME ZONE 'EST' FROM generate_series(date '2024-01-01', date '2024-01-02', '1 day') AS d;
--| d | timezone
--| 2024-01-01 00:00:00 | 2023-12-31 19:00:00
--| 2024-01-02 00:00:00 | 2024-01-01 19:00:00
SELECT nullif('2024-01-01', now()) AS shown, now() < 'infinity' AS earlier;
--| shown | earlier
--| 2024-01-01 00:00:00 | true
SELECT to_timestamp('infinity'::float);
--| ERROR 22008: timestamp out of range
CREATE VIEW epoch AS SELECT to_timestamp(0) AS t;
SELECT t FROM epoch;
--| t
--| 1970-01-01 00:00:00
SET zoned_results = on;
SELECT t, pg_typeof(current_timestamp(3)), pg_typeof(localtimestamp), to_timestamp('infinity'::float) FROM epoch;
--| t | pg_typeof | pg_typeof | to_timestamp
--| 1970-01-01 00:00:00+00 | timestamp with time zone | timestamp without time zone | infinity
RESET zoned_results;

-- Columns, indexes and infinity.
CREATE TABLE event (at TIMESTAMP(3) WITH TIME ZONE PRIMARY KEY, due TIMESTAMPTZ DEFAULT '2024-01-01');
INSERT INTO event (at) VALUES ('infinity'), ('-infinity'), ('2024-06-01 12:00:00.12345 America/New_York');
--| INSERT 3
INSERT INTO event (at) VALUES ('2024-06-01 16:00:00.123Z');
--| ERROR 23505: duplicate key value violates unique constraint "event_pkey"
--| HINT: key (at)=(2024-06-01 16:00:00.123+00) already exists
SET TIME ZONE 'Asia/Kolkata';
SHOW zoned_results;
--| zoned_results
--| on
INSERT INTO event (at) VALUES ('1850-01-01 00:00 UTC');
--| INSERT 1
SELECT *, isfinite(at), date_part('year', at), to_char(at, 'HH24:MI TZ OF') FROM event ORDER BY at;
--| at | due | isfinite | date_part | to_char
--| -infinity | 2024-01-01 05:30:00+05:30 | false | -Infinity | NULL
--| 1850-01-01 05:53:28+05:53:28 | 2024-01-01 00:00:00+05:30 | true | 1850 | 05:53 LMT +05:53
--| 2024-06-01 21:30:00.123+05:30 | 2024-01-01 05:30:00+05:30 | true | 2024 | 21:30 IST +05:30
--| infinity | 2024-01-01 05:30:00+05:30 | false | Infinity | NULL
SELECT min(at), max(at) FROM event WHERE at > date '1900-01-01';
--| min | max
--| 2024-06-01 21:30:00.123+05:30 | infinity
SELECT max(at)::date FROM event;
--| ERROR 0A000: infinite dates and timestamps are not supported
--| HINT: use TIMESTAMPTZ, NULL, or a far date such as 9999-12-31
SELECT max(at) - min(at) FROM event;
--| ERROR 22008: cannot subtract infinite timestamps

-- Gaps and overlaps.
SET TimeZone = 'America/New_York';
SELECT timestamptz '2024-03-10 02:30' AS skipped, timestamptz '2024-11-03 01:30' AS repeated;
--| skipped | repeated
--| 2024-03-10 03:30:00-04 | 2024-11-03 01:30:00-05
SELECT t + interval '1 day', t + interval '24 hours' FROM (VALUES (timestamptz '2024-03-09 12:00')) AS v(t);
--| ?column? | ?column?
--| 2024-03-10 12:00:00-04 | 2024-03-10 13:00:00-04
SELECT t, date_trunc('hour', t), date_trunc('day', t), extract(timezone_hour FROM t)
FROM generate_series(timestamptz '2024-11-03 00:30', '2024-11-03 02:30', '1 hour') AS t;
--| t | date_trunc | date_trunc | extract
--| 2024-11-03 00:30:00-04 | 2024-11-03 00:00:00-04 | 2024-11-03 00:00:00-04 | -4
--| 2024-11-03 01:30:00-04 | 2024-11-03 01:00:00-04 | 2024-11-03 00:00:00-04 | -4
--| 2024-11-03 01:30:00-05 | 2024-11-03 01:00:00-05 | 2024-11-03 00:00:00-04 | -5
--| 2024-11-03 02:30:00-05 | 2024-11-03 02:00:00-05 | 2024-11-03 00:00:00-04 | -5
SELECT age(timestamptz '2024-04-01', timestamptz '2024-03-01'), timestamptz '2024-04-01' - timestamptz '2024-03-01';
--| age | ?column?
--| 1 mon | 30 days 23:00:00
SELECT make_timestamptz(2024, 7, 1, 0, 0, 0, '+2'), to_timestamp('2024-07-01', 'YYYY-MM-DD');
--| make_timestamptz | to_timestamp
--| 2024-06-30 18:00:00-04 | 2024-07-01 00:00:00-04

-- Ways to name a zone.
SET TIME ZONE -3.5;
SHOW TIME ZONE;
--| timezone
--| <-03:30>+03:30
SET TIME ZONE 'CET-1CEST,M3.5.0,M10.5.0/3';
SELECT timestamptz '2024-03-31 00:59Z', timestamptz '2024-03-31 01:00Z';
--| timestamptz | timestamptz
--| 2024-03-31 01:59:00+01 | 2024-03-31 03:00:00+02
SET TIME ZONE INTERVAL '-08:00' HOUR TO MINUTE;
SHOW TIME ZONE;
--| timezone
--| <-08>+08
SET TIME ZONE 'Mars/Olympus';
--| ERROR 22023: invalid value for parameter "timezone": "Mars/Olympus" (at "'Mars/Olympus'")
--| HINT: it takes a zone such as 'Europe/Paris', or hours east of Greenwich
SET TIME ZONE LOCAL;
SELECT timestamptz '2010-07-01 MSK', timestamptz '2012-07-01 MSK', timestamptz '2024-07-01 00:00 GMT+8';
--| timestamptz | timestamptz | timestamptz
--| 2010-06-30 21:00:00+00 | 2012-06-30 20:00:00+00 | 2024-07-01 08:00:00+00
SELECT timestamptz '2024-07-01 00:00+16';
--| ERROR 22009: time zone displacement out of range: "2024-07-01 00:00+16" (at "'2024-07-01")
SELECT timestamptz '2024-07-01 00:00 Europe/Nowhere';
--| ERROR 22023: time zone "europe/nowhere" not recognized (at "'2024-07-01")
--| HINT: write a name such as 'Europe/Paris', or an abbreviation such as 'CET'

-- In UTC, an index of local times answers for instants.
CREATE TABLE visit (at TIMESTAMP PRIMARY KEY);
INSERT INTO visit VALUES ('2024-03-10 02:30'), ('2024-03-10 03:30');
--| INSERT 2
EXPLAIN SELECT * FROM visit WHERE at = timestamptz '2024-03-10 03:30';
--| QUERY PLAN
--| Index Scan using visit_pkey on visit  (rows=1)
--|   Index Cond: (visit.at::timestamptz = '2024-03-10 03:30:00+00')
SELECT * FROM visit WHERE at > timestamptz '2024-03-10 04:00+01' AND at < timestamptz 'infinity';
--| at
--| 2024-03-10 03:30:00
SET TIME ZONE 'America/New_York';
SELECT * FROM visit WHERE at = timestamptz '2024-03-10 03:30';
--| at
--| 2024-03-10 02:30:00
--| 2024-03-10 03:30:00
