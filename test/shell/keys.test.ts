import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { KeyDecoder } from '../../src/shell/io/keys.js';
import { suite } from '../support/suite.js';

const test = suite('keys');
const names = (input) => new KeyDecoder().push(input).map((key) => key.name);

test('text and Enter in one chunk are split', () => {
  assert.equal(names('a;\r'), ['a', ';', 'enter']);
  assert.equal(names('a\r\nb\n\n'), ['a', 'enter', 'b', 'enter', 'enter']);
});

test('Backspace is not Delete', () => {
  assert.equal(names('\x7f\b\x1b[3~'), ['backspace', 'backspace', 'delete']);
});

test('arrows, modifiers and control keys', () => {
  assert.equal(names('\x1b[A\x1bOB\x1b[1;5C\x1b[1;3D\x1b\x1b[D'), ['up', 'down', 'ctrl-right', 'alt-left', 'alt-left']);
  assert.equal(names('\x01\x1f\x1bb\x1b\r\x1b\x7f\x1b[Z'), [
    'ctrl-a',
    'ctrl-_',
    'alt-b',
    'alt-enter',
    'alt-backspace',
    'shift-tab',
  ]);
});

test('an unknown sequence types nothing', () => {
  assert.equal(new KeyDecoder().push('\x1b[15~'), [{ name: 'unknown' }]);
});

test('a lone Escape waits, and then is a key', () => {
  const decoder = new KeyDecoder();
  assert.equal(decoder.push('\x1b'), []);
  assert.ok(decoder.isWaiting);
  assert.equal(decoder.giveUpWaiting(), [{ name: 'escape' }]);
});

test('a tab completes when typed, and is text when the rest of its line comes with it', () => {
  assert.equal(names('sel\t'), ['s', 'e', 'l', 'tab']);
  assert.equal(new KeyDecoder().push('a\tb\r')[1], { name: 'paste', text: '\t' });
});

test('a bracketed paste arrives whole, wherever its chunks end', () => {
  const input = "x\x1b[200~SELECT\t'é';\r\n\x03\x1b[Aend\r\x1b[201~\x1b[C";
  const expected = [
    { name: 'x', text: 'x' },
    { name: 'paste', text: "SELECT\t'é';\n\x03\x1b[Aend\n" },
    { name: 'right' },
  ];
  const property = fc.property(fc.uniqueArray(fc.nat(input.length)), (cuts) => {
    const decoder = new KeyDecoder();
    const edges = [0, ...cuts.sort((a, b) => a - b), input.length];
    assert.equal(
      edges.slice(1).flatMap((end, at) => decoder.push(input.slice(edges[at], end))),
      expected,
    );
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});

test.run();
