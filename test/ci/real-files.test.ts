/** The shared real files, through the built command line. */
import { spawnSync } from 'node:child_process';
import * as assert from 'uvu/assert';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('real CSV files');

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: Infinity });
  assert.is(status, 0, stdout + stderr);
  return stdout;
}

const REAL_FILES = [
  {
    name: 'airports',
    columns: 'iata TEXT, name TEXT, city TEXT, state TEXT, country TEXT, latitude FLOAT, longitude FLOAT',
    condition: "state = 'TX'",
    counts: '3376,209',
  },
  {
    name: 'zipcodes',
    columns: 'zip_code TEXT, latitude FLOAT, longitude FLOAT, city TEXT, state TEXT, county TEXT',
    condition: "zip_code = '00501'",
    counts: '42049,1',
  },
  {
    name: 'seattle-weather',
    columns: 'date DATE, precipitation FLOAT, temp_max FLOAT, temp_min FLOAT, wind FLOAT, weather TEXT',
    condition: "weather = 'snow'",
    counts: '1461,26',
  },
];

for (const { name, columns, condition, counts } of REAL_FILES) {
  test(`${name}.csv loads, with a schema and without, and a new process finds its rows`, () => {
    const directory = scratchDirectory();
    const run = (sql) => node('dist/cli.js', '-D', directory, '--format', 'csv', '--no-header', '-c', sql);
    const path = `'../shared/data/real/${name}.csv'`;
    run(`CREATE TABLE stated (${columns}); COPY stated FROM ${path}; CREATE TABLE inferred AS SELECT * FROM ${path}`);
    assert.is(run(`SELECT count(*), count(*) FILTER (WHERE ${condition}) FROM stated`), `${counts}\n`);
    assert.is(run('SELECT * FROM inferred'), run('SELECT * FROM stated'));
  });
}

test.run();
