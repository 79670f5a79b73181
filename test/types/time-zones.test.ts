import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { open } from '../../src/index.js';
import { RookError } from '../../src/types/error.js';
import { formatInstant } from '../../src/types/instant.js';
import { multiplyIntegers } from '../../src/types/integer.js';
import { parseInstant } from '../../src/types/parse-datetime.js';
import { parseIsoInstant } from '../../src/types/parse-iso.js';
import { UTC } from '../../src/types/time-zone.js';
import { requireZone } from '../../src/types/zone-names.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('time zones');

const forAll = (arbitrary, check, numRuns = 1000) => fc.assert(fc.property(arbitrary, check), { seed: 1, numRuns });
const valueOf = (db, sql, ...parameters) => db.query(sql, parameters, { rowMode: 'array' }).rows[0][0];

test('any text is refused with an SQL error, or read as an instant whose output reads back', () => {
  const piece = fc.constantFrom(
    ...'2024-02-29 294246-12-31 4714-11-24 1999.366 J0 Feb 10 99999999999 23:59:60 24:00 1:2:3.4567891 T pm BC'.split(
      ' ',
    ),
    ...'+ - : . / +15:59 -0800 +99 Z MSK utc+167 a1b Europe/Paris Etc/GMT+5 x/y infinity epoch constructor é'.split(
      ' ',
    ),
  );
  const text = fc.array(fc.tuple(piece, fc.constantFrom(' ', ' ', '')), { maxLength: 4 });
  let accepted = 0;
  const check = ([start, pieces]) => {
    let instant;
    try {
      instant = parseInstant(start + pieces.flat().join(''));
    } catch (error) {
      return assert.instance(error, RookError);
    }
    accepted++;
    assert.is(parseInstant(formatInstant(instant, UTC)), instant);
  };
  forAll(fc.tuple(fc.constantFrom('', '2024-03-31 '), text), check, 5000);
  assert.ok(accepted > 500);
});

test("an instant's text in any zone reads back, by the fast path and by the reference", () => {
  const zone = fc.constantFrom('Europe/Dublin', 'Australia/Lord_Howe', 'Pacific/Apia', 'AAA3BBB', 'UTC');
  forAll(fc.tuple(fc.integer({ min: -6e12, max: 2e13 }), zone), ([milliseconds, name]) => {
    const instant = multiplyIntegers(milliseconds, 1000);
    const text = formatInstant(instant, requireZone(name));
    assert.is(parseInstant(text), instant);
    assert.is(parseIsoInstant(text) ?? instant, instant);
    assert.is(parseIsoInstant(new Date(milliseconds).toISOString()), instant);
  });
});

test("a prepared statement follows its session's zone, and no other session's", () => {
  const [tokyo, utc] = [open(scratchDirectory()), open(scratchDirectory())];
  const statement = tokyo.prepare("SELECT timestamptz '2024-01-01' AS t");
  assert.equal(statement.get().t, new Date('2024-01-01T00:00Z'));
  tokyo.exec("SET TIME ZONE 'Asia/Tokyo'");
  assert.equal(statement.get().t, new Date('2023-12-31T15:00Z'));
  for (const { t } of tokyo.prepare('SELECT to_timestamp(n)::text AS t FROM generate_series(1, 1100) AS n').iterate()) {
    assert.match(t, /\+09$/);
    assert.is(valueOf(utc, 'SELECT $1::timestamptz::text', '2024-01-01'), '2024-01-01 00:00:00+00');
  }
  for (const db of [tokyo, utc]) db.close();
});

test('a Date is an instant, going in and coming out', () => {
  const db = open(scratchDirectory());
  const date = new Date('2024-11-03T05:30:00.123Z');
  assert.is(valueOf(db, 'SELECT $1', date), '2024-11-03 05:30:00.123');
  assert.is(valueOf(db, "SELECT $1 AT TIME ZONE 'Asia/Tokyo'", date), '2024-11-03 14:30:00.123');
  db.exec("SET TIME ZONE 'America/New_York'; CREATE TABLE t (a TIMESTAMPTZ)");
  assert.equal(valueOf(db, 'INSERT INTO t VALUES ($1) RETURNING a', date), date);
  assert.equal(valueOf(db, 'SELECT $1::timestamptz[]', [date]), [date]);
  assert.is(valueOf(db, 'INSERT INTO t VALUES ($1) RETURNING a', -Infinity), -Infinity);
  db.close();
});

test('COPY honours offsets, and reads what it wrote', () => {
  const directory = scratchDirectory();
  const [db, file] = [open(join(directory, 'db')), join(directory, 'times.csv')];
  writeFileSync(file, 'a\n2024-07-01 12:00:00+05:30\n2024-07-01T12:00:00Z\n31/07/2024 12:00\ninfinity\n');
  db.exec(`SET TIME ZONE 'Europe/Paris'; CREATE TABLE t (a TIMESTAMPTZ)`);
  const written = 'a\n2024-07-01 08:30:00+02\n2024-07-01 14:00:00+02\n2024-07-31 12:00:00+02\ninfinity\n';
  for (let round = 0; round < 2; round++) {
    db.exec(`DELETE FROM t; COPY t FROM '${file}' (FORMAT csv, HEADER); COPY t TO '${file}' (FORMAT csv, HEADER)`);
    assert.is(readFileSync(file, 'utf8'), written);
  }
  db.close();
});

test('only a TIMESTAMPTZ that is stored raises the format version', () => {
  const versionAfter = (sql) => {
    const directory = scratchDirectory();
    const db = open(directory);
    db.exec(sql);
    db.close();
    return JSON.parse(readFileSync(join(directory, 'global', 'catalog.json'), 'utf8')).format_version;
  };
  const unzoned = `CREATE TABLE t (a TIMESTAMP DEFAULT now(), b TIMESTAMP DEFAULT current_timestamp(3));
    INSERT INTO t DEFAULT VALUES; CREATE TABLE u AS SELECT now(); CREATE VIEW v AS SELECT now()`;
  assert.is(versionAfter(unzoned), 1);
  assert.is(versionAfter('CREATE TABLE t (a TIMESTAMPTZ)'), 2);
});

test.run();
