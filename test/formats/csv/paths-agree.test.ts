/** The fast paths of reading a file against their references, with windows so small that records keep crossing them. */
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { statedDialect } from '../../../src/formats/csv/detect/detect-dialect.js';
import { nearestDouble } from '../../../src/formats/csv/scan/long-float.js';
import { fitsFloat } from '../../../src/formats/csv/spelling/number-text.js';
import { parseRecords } from '../../../src/formats/csv/records/reference-parser.js';
import { Decimal } from '../../../src/types/decimal.js';
import { RookError } from '../../../src/types/error.js';
import { suite } from '../../support/suite.js';
import { awkwardText, fieldsFor, fileOf, runs, typedFile, written } from './arbitrary-files.js';
import { EAGER, infer, load, PLAIN, setupOf } from './reading.js';

const test = suite('CSV paths agree');

const windowBytes = fc.oneof(fc.integer({ min: 1, max: 200 }), fc.constant(4096));

function outcome(read) {
  try {
    const { byLoop, rows, ...rest } = read();
    return rest;
  } catch (error) {
    if (!(error instanceof RookError)) throw error;
    return error.message;
  }
}

test('both paths read the fields that csv-parse reads', () => {
  const files = fc
    .record({
      width: fc.integer({ min: 1, max: 4 }),
      delimiter: fc.constantFrom(',', ';', '\t', '|', '§', '::'),
      escape: fc.constantFrom('"', '"', '\\'),
    })
    .chain(({ width, delimiter, escape }) => {
      const record = fc.array(written(awkwardText, delimiter, escape), { minLength: width, maxLength: width });
      return fc.tuple(fc.constant({ width, delimiter, escape }), fileOf(record, delimiter));
    });
  let byLoop = 0;
  const property = fc.property(files, windowBytes, ([{ width, delimiter, escape }, body], windowBytes) => {
    const content = `${Array(width).fill('x').join(delimiter)}\n${body}`;
    const options = { delimiter, escape, header: 'false', null: '', on_error: 'ignore' };
    const dialect = statedDialect(setupOf('', options).options);
    const cast = (text, { quoting }) => (text === '' && !quoting ? null : text);
    const expected = parseRecords(Buffer.from(content), dialect, { cast }).filter((record) => record.length === width);
    const columns = fieldsFor(Array(width).fill('TEXT'));
    for (const path of [PLAIN, EAGER]) {
      const read = load(content, columns, options, { ...path, windowBytes });
      // Only csv-parse passes over a last line of spaces that has no line end.
      assert.equal(/[\r\n][^\S\r\n]+$/.test(content) ? read.values.slice(0, expected.length) : read.values, expected);
      byLoop += read.byLoop;
    }
  });
  fc.assert(property, runs(300));
  assert.ok(byLoop > 300, `the loop read only ${byLoop} records`);
});

test('the generated loop gives the values, lines, rejects and notices of the plain path', () => {
  let byLoop = 0;
  const property = fc.property(typedFile, windowBytes, ({ types, options, content }, windowBytes) => {
    const read = (sizes) => {
      const result = load(content, fieldsFor(types), options, sizes);
      byLoop += result.byLoop;
      return result;
    };
    assert.equal(
      outcome(() => read({ ...EAGER, windowBytes })),
      outcome(() => read(PLAIN)),
    );
  });
  fc.assert(property, runs(500));
  assert.ok(byLoop > 500, `the loop read only ${byLoop} records`);
});

test('long decimals become the nearest double, or are left to the runtime', () => {
  const printed = fc
    .tuple(fc.double({ min: 1e-5, max: 1e14, noNaN: true }), fc.integer({ min: 15, max: 19 }))
    .map(([value, digits]) => value.toPrecision(digits));
  const any = fc
    .tuple(fc.bigInt({ min: 1n, max: 10n ** 19n }), fc.integer({ min: 1, max: 22 }))
    .map(([digits, scale]) => new Decimal(digits, scale).toString());
  // Halfway between two doubles, and on either side of that.
  const nearTie = fc
    .tuple(fc.bigInt({ min: 2n ** 52n, max: 2n ** 53n - 1n }), fc.constantFrom('5', '50', '499', '501'))
    .map((parts) => parts.join('.'));
  let decided = 0;
  const property = fc.property(fc.oneof(printed, any, nearTie), fc.boolean(), (text, mustReadBack) => {
    const value = nearestDouble(Buffer.from(text), 0, text.length, text.split('.')[1]?.length ?? 0, mustReadBack);
    if (Number.isNaN(value)) return;
    decided++;
    assert.is(value, Number(text));
    assert.ok(!mustReadBack || fitsFloat(text));
  });
  fc.assert(property, runs(5000));
  assert.ok(decided > 2500, `only ${decided} were decided`);
});

test('inference on bytes finds the types that inference on text finds', () => {
  const property = fc.property(typedFile, windowBytes, ({ options, content }, windowBytes) => {
    const fast = outcome(() => infer(content, options, { ...EAGER, windowBytes }));
    assert.equal(
      fast,
      outcome(() => infer(content, options, PLAIN)),
    );
    // An inferred type holds every value of its column.
    assert.equal(fast.rejects?.filter(([message]) => !/expected \d+ field|quote|row of/.test(message)) ?? [], []);
  });
  fc.assert(property, runs(400));
});

test('damaged files give rows or a RookError, and the same on both paths', () => {
  const damage = fc.array(
    fc.tuple(fc.nat(), fc.constantFrom(...Buffer.from('"\\,;\t\r\n\0 .e-'), 0xff, 0xc2, 0xe2, 0x80)),
    { maxLength: 6 },
  );
  const start = fc.constantFrom('', '', '', 'efbbbf', 'fffe', 'feff', '1f8b08', '7365703d3b0a');
  const options = fc.constantFrom(
    {},
    {},
    { on_error: 'ignore' },
    { format: 'text', on_error: 'ignore' },
    { skip: '2' },
    { quote: '' },
    { encoding: 'sjis' },
    { header: 'true' },
  );
  const property = fc.property(
    typedFile,
    damage,
    start,
    options,
    windowBytes,
    ({ types, content }, damage, start, options, windowBytes) => {
      const body = Buffer.from(content);
      for (const [at, byte] of damage) body[at % (body.length || 1)] = byte;
      const bytes = Buffer.concat([Buffer.from(start, 'hex'), body]);
      for (const read of [
        (sizes) => load(bytes, fieldsFor(types), options, sizes),
        (sizes) => infer(bytes, options, sizes),
      ]) {
        assert.equal(
          outcome(() => read({ ...EAGER, windowBytes })),
          outcome(() => read(PLAIN)),
        );
      }
    },
  );
  fc.assert(property, runs(300));
});

test.run();
