/** The data that follows a COPY in a script, with each kind of line end and with reads that stop anywhere. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { readFully } from '../../src/formats/decode.js';
import { Script } from '../../src/shell/script/script.js';
import { rookdb } from '../support/batch.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('data in a script');

for (const [name, end] of Object.entries({ LF: '\n', CRLF: '\r\n', CR: '\r' })) {
  test(`lines end in ${name}`, () => {
    const text = ['COPY t FROM stdin; -- rows', '1,a', '', '2,b', '\\.', "SELECT 'x", "y';", ''].join(end);
    for (const size of [1, 2, 3, 7, text.length]) {
      const pieces = text.match(new RegExp(`[^]{1,${size}}`, 'g'));
      const script = new Script('f.sql', () => pieces.shift());
      assert.is(script.next().text, 'COPY t FROM stdin');
      const data = Buffer.alloc(100);
      const length = readFully(script.openData(assert.unreachable).source, data, 0, data.length);
      assert.is(data.toString('utf8', 0, length), ['1,a', '', '2,b', ''].join(end));
      assert.is(script.next().text, `SELECT 'x${end}y'`);
      assert.is(script.next(), undefined);
    }
  });

  test(`an error names its line and column where lines end in ${name}`, () => {
    const path = join(scratchDirectory(), 'f.sql');
    writeFileSync(path, ['select 1;', 'select', '  nope;', ''].join(end));
    assert.match(rookdb([path]).stderr, 'f.sql:3:3');
  });
}

test.run();
