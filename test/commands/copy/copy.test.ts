/** COPY and read_csv on a real database and real files. */
import { spawn, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { Session } from '../../../src/session/session.js';
import { checkDirectory } from '../../../src/storage/check/check-directory.js';
import { formatterFor } from '../../../src/types/format-value.js';
import { fieldsFor, runs, typedRows } from '../../formats/csv/arbitrary-files.js';
import { refused } from '../../formats/csv/reading.js';
import { scratchDirectory, suite } from '../../support/suite.js';

const test = suite('COPY');

/** Runs `body` in an empty working directory, with a database in `data` that must be sound afterwards. */
function withDatabase(title, body) {
  test(title, () => {
    const previous = process.cwd();
    process.chdir(scratchDirectory());
    const notices = [];
    const session = Session.open('data', { host: { notice: (message) => notices.push(message) } });
    const query = (sql, parameters = []) => {
      const { fields, rows } = session.collect(sql, parameters);
      return rows.map((row) => row.map((value, at) => (value === null ? null : formatterFor(fields[at].type)(value))));
    };
    try {
      session.execute('SET synchronous_commit = off');
      body({ session, query, notices });
      session.close();
      assert.equal(checkDirectory('data').problems, []);
    } finally {
      session.close();
      process.chdir(previous);
    }
  });
}

const lines = (count, line) => Array.from({ length: count }, (_, at) => `${line(at + 1)}\n`).join('');

function stdinOf(content, inline) {
  let rest = Buffer.from(content);
  const read = (into, offset, length) => {
    const copied = rest.copy(into, offset, 0, length);
    rest = rest.subarray(copied);
    return copied;
  };
  return () => ({ source: { read }, inline, firstLine: inline ? 10 : 1 });
}

withDatabase('a bad row fails the whole COPY, and the transaction goes on', ({ query }) => {
  fs.writeFileSync('bad.csv', `${lines(50_000, (id) => `${id},name ${id}`)}x,last\n`);
  for (const layout of ['slotted', 'fixed']) {
    query('BEGIN');
    query(`CREATE TABLE ${layout} (id INT, name VARCHAR(12)) WITH (layout = '${layout}')`);
    query(`INSERT INTO ${layout} VALUES (0, 'kept')`);
    refused(() => query(`COPY ${layout} FROM 'bad.csv'`), /bad.csv, line 50001, column "id".*"x"/);
    assert.equal(query(`SELECT * FROM ${layout}`), [['0', 'kept']]);
    query(`COPY ${layout} FROM 'bad.csv' (ON_ERROR ignore)`);
    query('COMMIT');
    assert.equal(query(`SELECT count(*), sum(id), max(name) FROM ${layout}`), [['50001', '1250025000', 'name 9999']]);
  }
});

withDatabase('constraints are enforced, and their errors name the line', ({ query, session }) => {
  query('CREATE TABLE parent (id INT PRIMARY KEY)');
  query('INSERT INTO parent VALUES (1)');
  query('CREATE TABLE keyed (id INT PRIMARY KEY, parent INT NOT NULL REFERENCES parent)');
  query('CREATE TABLE checked (id INT PRIMARY KEY CHECK (id > 0), parent INT NOT NULL REFERENCES parent)');
  const contentWith = (bad) => `id,parent\n${lines(300, (id) => (id === 200 ? bad : `${id},1`))}`;
  const copy = (table, bad) => {
    fs.writeFileSync('rows.csv', contentWith(bad));
    query(`COPY ${table} FROM 'rows.csv'`);
  };
  for (const table of ['keyed', 'checked']) {
    refused(() => copy(table, '200,'), /line 201: null value in column "parent"/);
    refused(() => copy(table, '100,1'), /line 201: duplicate key/, /line 101 has the same key/);
    refused(() => copy(table, '200,7'), /line 201: .*foreign key/);
    copy(table, '200,1');
    refused(() => copy(table, '200,1'), /line \d+: duplicate key/);
    assert.equal(query(`SELECT count(*) FROM ${table} WHERE id BETWEEN 1 AND 300`), [['300']]);
  }
  refused(() => copy('checked', '-1,1'), /line 201: .*check constraint/);
  session.host.openStdin = stdinOf('400,1\n401,1\n400,1\n', false);
  refused(() => query('COPY keyed FROM STDIN'), /STDIN, line 3: duplicate key/);
});

withDatabase('columns that the file lacks get their defaults', ({ query }) => {
  query("CREATE TABLE t (id SERIAL, name TEXT, kind TEXT DEFAULT 'new', note TEXT)");
  fs.writeFileSync(
    'names.csv',
    lines(100, (n) => `n${n}`),
  );
  query("COPY t (name) FROM 'names.csv'");
  assert.equal(query('SELECT * FROM t WHERE id = 100'), [['100', 'n100', 'new', null]]);
  refused(() => query("COPY t (nmae) FROM 'names.csv'"), /did you mean "name"/);
  refused(() => query("COPY t (name, name) FROM 'names.csv'"), /more than once/);
  refused(() => query("COPY t FROM 'nmes.csv'"), /could not read "nmes.csv"/, /did you mean 'names.csv'/);
  refused(() => query("COPY t FROM '.'"), /it is a directory/);
});

withDatabase('options are checked', ({ query }) => {
  query('CREATE TABLE t (a TEXT, b TEXT)');
  fs.writeFileSync('f.csv', 'a,b\n"",\n');
  query("COPY t FROM 'f.csv' (FORCE_NULL (a), FORCE_NOT_NULL (b))");
  query("COPY t FROM 'f.csv' WITH DELIMITER ',' CSV HEADER");
  assert.equal(query('SELECT * FROM t'), [
    [null, ''],
    ['', null],
  ]);
  const wrong = {
    "FROM 'f.csv' (DELIMETER ';')": /did you mean "DELIMITER"/,
    "FROM 'f.csv' (HEADER, HEADER)": /given twice/,
    "FROM 'f.csv' (HEADER maybe)": /true or false/,
    "FROM 'f.csv' (DELIMITER '\"')": /must differ/,
    "FROM 'f.csv' (SKIP x)": /number of lines/,
    "FROM 'f.csv' (FORCE_NULL (c))": /not being copied/,
    "FROM 'f.csv' (FORMAT text, QUOTE '''')": /does not apply/,
    "FROM 'f.csv' (FORMAT binary)": /not supported/,
    "FROM 'f.csv' (REJECTS 'r.csv')": /needs ON_ERROR ignore/,
    "FROM 'f.csv' (ON_ERROR ignore, REJECTS './f.csv')": /being read/,
    'FROM STDIN': /no standard input/,
    "TO 'o.csv' (SKIP 1)": /COPY TO has no option SKIP/,
    "TO 'o.json' (HEADER)": /does not apply to FORMAT json/,
    "TO 'o.xlsx'": /FORMAT excel/,
    'TO STDOUT': /no standard output/,
  };
  for (const [rest, pattern] of Object.entries(wrong)) refused(() => query(`COPY t ${rest}`), pattern);
});

withDatabase('REJECTS lists the skipped rows', ({ query, notices }) => {
  query('CREATE TABLE t (id INT, name TEXT)');
  fs.writeFileSync('f.csv', 'id,name\n1,a\nx,b\n3\n4,d\n');
  query("COPY t FROM 'f.csv' (ON_ERROR ignore, REJECTS 'rejects.csv')");
  assert.equal(query('SELECT id FROM t').flat(), ['1', '4']);
  assert.match(notices.join(), /skipped 2 bad rows/);
  assert.equal(query(`SELECT line, "column", record FROM 'rejects.csv'`), [
    ['3', 'id', 'x,b'],
    ['4', null, '3'],
  ]);
});

withDatabase("inline data is CSV or pg_dump's text", ({ query, session, notices }) => {
  query('CREATE TABLE t (id INT, name TEXT)');
  const copied = (statement, content) => {
    query('DELETE FROM t');
    session.host.openStdin = stdinOf(content, true);
    query(statement);
    return query('SELECT * FROM t');
  };
  assert.equal(copied('COPY public.t (id, name) FROM stdin', '1\t"a,\\tb\n2\t\\N\n'), [
    ['1', '"a,\tb'],
    ['2', null],
  ]);
  assert.equal(
    copied('COPY public.t (name) FROM stdin', 'name\na,b\n\n').map((row) => row[1]),
    ['name', 'a,b', ''],
  );
  assert.equal(copied('COPY t FROM stdin', 'id,name\n1,"a\\tb"\n'), [['1', 'a\\tb']]);
  assert.equal(copied('COPY t FROM stdin', 'name\tid\na\t1\n'), [['1', 'a']]);
  assert.equal(copied('COPY public.t (id, name) FROM stdin', ''), []);
  refused(() => copied('COPY t FROM stdin', '1,a\nx,b\n'), /line 11/);

  const names = (options, content) => copied(`COPY t FROM stdin ${options}`, content).map((row) => row[1]);
  assert.equal(names("DELIMITER '|'", '1|a\\tb\\|\n2|\\N\n3|\n'), ['a\tb|', null, '']);
  assert.equal(names("(DELIMITER ',', NULL 'none')", '1,a\\\\b\n2,none\n'), ['a\\b', null]);
  assert.equal(names("(DELIMITER '|', HEADER)", 'id|name\n1|\\N\n'), [null]);
  assert.is(names("DELIMITER '|'", `${'1|a\n'.repeat(40_000)}2|\\N\n`).filter((name) => name === null).length, 1);
  assert.equal(names("DELIMITER '|' CSV", '1|a\\tb\n'), ['a\\tb']);
  assert.equal(names("DELIMITER '|'", '1|"a|b"\n2|C:\\Users\n'), ['a|b', 'C:\\Users']);
  assert.equal(names("(DELIMITER ',', NULL '\\N')", '1,"a"\n2,\\N\n'), ['a', null]);
  assert.equal(names("DELIMITER '|'", '1|C:\\temp\\new\n'), ['C:\\temp\\new']);
  for (const [cell, stored, count] of [
    ['', null, 1],
    ['"a"', 'a', 1],
    ['a', 'a', 0],
  ]) {
    notices.length = 0;
    assert.equal(names("DELIMITER '|'", `1|${cell}\n`), [stored]);
    assert.is(notices.filter((notice) => /read as CSV; FORMAT text/.test(notice)).length, count);
  }
});

withDatabase('a table of text that repeats its header loads back', ({ query }) => {
  query('CREATE TABLE t (a TEXT, b TEXT)');
  query("INSERT INTO t VALUES ('kg', 'm')");
  query('INSERT INTO t SELECT n::text, n::text FROM generate_series(1, 2000) AS s (n)');
  query("INSERT INTO t VALUES ('a', 'b')");
  query("COPY t TO 'f.csv'");
  assert.equal(query("SELECT * FROM 'f.csv'"), query('SELECT * FROM t'));
});

withDatabase('a file needs no table', ({ query, notices }) => {
  fs.writeFileSync('f.csv', `id;zip;price\n${lines(3000, (id) => `${id};0${id};${id},5`)}`);
  assert.equal(
    query("DESCRIBE 'f.csv'").map(([name, type]) => `${name} ${type}`),
    ['id INT', 'zip TEXT', 'price DOUBLE PRECISION'],
  );
  notices.length = 0;
  query("CREATE TABLE t AS SELECT * FROM 'f.csv'");
  assert.equal(notices, ['f.csv: column "price" is read with a decimal comma, as "1,5" on line 2 shows']);
  query("INSERT INTO t SELECT * FROM 'f.csv'");
  assert.equal(query("SELECT count(*), max(t.zip) FROM t JOIN 'f.csv' f USING (id, price)"), [['6000', '0999']]);
  assert.equal(
    query("SELECT * FROM read_csv($1, header => false, all_text => true, null => 'zip') LIMIT 1", ['f.csv']),
    [['id', null, 'price']],
  );
  fs.writeFileSync('joined.csv', `id,name\n${lines(100, (id) => `${id},a`)}`.repeat(3));
  assert.equal(query("SELECT count(*) FROM read_csv('joined.csv', summary_rows => 'skip')"), [['300']]);
  refused(() => query("SELECT * FROM read_csv('f.csv', sep => ';')"), /did you mean "delimiter"/);
  refused(() => query("SELECT * FROM read_csv('f.csv', true)"), /name each option/);
});

withDatabase('a named pipe is read once, even for inference', ({ query }) => {
  fs.writeFileSync('big.csv', `id,note\n${lines(60_000, (id) => `${id},${'x'.repeat(80)}`)}`);
  assert.is(spawnSync('mkfifo', ['pipe']).status, 0);
  spawn('sh', ['-c', 'cat big.csv > pipe'], { stdio: 'ignore' });
  assert.equal(query("SELECT count(*), max(id) FROM 'pipe'"), [['60000', '60000']]);
});

withDatabase('a long COPY reports progress and can be cancelled', ({ query, session }) => {
  query('CREATE TABLE t (id INT, name TEXT)');
  fs.writeFileSync(
    'f.csv',
    lines(100_000, (id) => `${id},some name`),
  );
  let latest;
  session.host.progress = (progress) => (latest = progress);
  session.host.isCancelled = () => latest?.rows > 20_000;
  refused(() => query("COPY t FROM 'f.csv'"), /cancel/);
  assert.ok(latest.task === 'COPY t' && latest.fraction > 0.2 && latest.fraction < 1);
  latest = undefined;
  assert.equal(query('SELECT count(*) FROM t'), [['0']]);
});

withDatabase('COPY TO writes each format', ({ query, session, notices }) => {
  query('CREATE TABLE t (id INT, name TEXT)');
  query("INSERT INTO t VALUES (1, '=é'), (2, NULL)");
  const written = (rest, encoding = 'utf8') => {
    query(`COPY t ${rest}`);
    const path = /'(.*?)'/.exec(rest)[1];
    return (path.endsWith('.gz') ? gunzipSync(fs.readFileSync(path)) : fs.readFileSync(path)).toString(encoding);
  };
  assert.is(written("TO 'o.csv'"), 'id,name\n1,=é\n2,\n');
  assert.match(notices.pop(), /1 text cell.*FORMAT excel/);
  assert.is(written("(name, id) TO 'o.tsv.gz' (HEADER false)"), '=é\t1\n\t2\n');
  assert.is(written("TO 'o.csv' (FORMAT excel, DELIMITER ';')"), "\ufeffid;name\r\n1;'=é\r\n2;\r\n");
  assert.is(
    written("TO 'o.csv' (FORCE_QUOTE *, NULL 'NA', ENCODING 'latin1')", 'latin1'),
    'id,name\n"1","=é"\n"2",NA\n',
  );
  assert.is(written("TO 'o.jsonl'"), '{"id":1,"name":"=é"}\n{"id":2,"name":null}\n');
  assert.is(written("TO 'o' (FORMAT text)"), '1\t=é\n2\t\\N\n');
  refused(() => query("COPY t TO 'o.csv' (ENCODING 'sjis')"), /"é" has no equivalent/);
  query("COPY (SELECT 'a,b' AS name UNION ALL SELECT ',') TO 'one.tsv'");
  assert.equal(query("SELECT * FROM 'one.tsv'").flat(), ['a,b', ',']);
  let output = '';
  session.host.writeStdout = (bytes) => (output += Buffer.from(bytes));
  query('COPY (SELECT max(id) FROM t) TO STDOUT');
  assert.is(output, 'max\n2\n');
});

withDatabase('COPY TO replaces a file only when it is complete', ({ query }) => {
  fs.writeFileSync('o.csv', 'before', { mode: 0o600 });
  fs.symlinkSync('o.csv', 'link.csv');
  refused(() => query("COPY (SELECT 1 / (90000 - n) FROM generate_series(1, 90000) n) TO 'o.csv'"), /division by zero/);
  assert.equal(
    [fs.readFileSync('o.csv', 'utf8'), fs.readdirSync('.').sort()],
    ['before', ['data', 'link.csv', 'o.csv']],
  );
  query("COPY (SELECT 1 AS n) TO 'link.csv'");
  assert.equal([fs.readFileSync('o.csv', 'utf8'), fs.statSync('o.csv').mode & 0o777], ['n\n1\n', 0o600]);
  refused(() => query("COPY (SELECT 1) TO 'nowhere/o.csv'"), /no such file or directory/);
  refused(() => query("COPY (SELECT 1) TO 'data'"), /it is a directory/);
});

withDatabase("COPY TO never writes among the database's files", ({ query }) => {
  query('CREATE TABLE t (id INT)');
  query('CHECKPOINT');
  fs.symlinkSync('data/base/main', 'tables');
  fs.symlinkSync('data/global/new.csv', 'dangling.csv');
  for (const path of [
    'data/global/catalog.json',
    'data/base/main/t.dat',
    'tables/x.csv',
    'tables/../x.csv',
    'dangling.csv',
  ]) {
    refused(() => query(`COPY t TO '${path}'`), /database's own files/);
  }
  fs.writeFileSync('f.csv', '1\n');
  refused(() => query("COPY t FROM 'f.csv' (ON_ERROR ignore, REJECTS 'tables/t.dat')"), /database's own files/);
  query("COPY t TO 'data/beside.csv'");
});

withDatabase('export and import give back the same table, for every type', ({ query, session }) => {
  const property = fc.property(typedRows, fc.constantFrom('o.csv', 'o.tsv', 'o.csv.gz'), ({ types, rows }, path) => {
    query('BEGIN');
    try {
      query(`CREATE TABLE t (${types.map((type, at) => `c${at} ${type}`).join(', ')})`);
      const formatters = fieldsFor(types).map(({ type }) => formatterFor(type));
      const texts = [...rows, types.map(() => null)].map((row) =>
        row.map((value, at) => (value === null ? null : formatters[at](value))),
      );
      const insert = session.prepare(`INSERT INTO t VALUES (${types.map((_, at) => `$${at + 1}`).join(', ')})`);
      const repeated = [...texts, ...texts, ...texts];
      for (const row of repeated) session.execute(insert, row);
      const before = query('SELECT * FROM t');
      query(`COPY t TO '${path}'`);
      query('DELETE FROM t');
      query(`COPY t FROM '${path}'`);
      assert.equal(
        query('SELECT * FROM t')
          .map((row) => JSON.stringify(row))
          .sort(),
        before.map((row) => JSON.stringify(row)).sort(),
      );
    } finally {
      query('ROLLBACK');
    }
  });
  fc.assert(property, runs(80));
});

test.run();
