import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { filesUnder } from '../../scripts/project.js';
import { suite } from '../support/suite.js';

const test = suite('package.json');

test("every script is plain commands joined by &&, which Windows' cmd runs too", () => {
  const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const command of Object.values(scripts).flatMap((script) => script.split(' && '))) {
    assert.match(command, /^(node|eslint|prettier|tsc) [\w ./=-]+$/);
  }
});

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const sources = filesUnder('src', /\.tsx?$/).map((path) => readFileSync(path, 'utf8'));

/** The packages whose names `pattern` finds in src. */
function packagesNamed(pattern) {
  const names = sources.flatMap((text) => Array.from(text.matchAll(pattern), ([, name]) => name));
  return [...new Set(names)].sort();
}

test('`dependencies` are the packages that src loads at run time', () => {
  assert.equal(Object.keys(dependencies), packagesNamed(/\bload(?:\.resolve)?\('([\w-]+)'\)/g));
});

test('a package that src imports is bundled: its licence is in dist, and users do not install it', () => {
  const licences = readFileSync('dist/THIRD-PARTY-LICENSES.txt', 'utf8');
  const imported = packagesNamed(/^import (?!type )[^;]* from '([\w-]+)(?:\/[\w/-]+)?';/gm);
  assert.ok(imported.includes('chevrotain'));
  for (const name of imported) {
    assert.ok(name in devDependencies, name);
    assert.match(licences, new RegExp(`^${name} \\d`, 'm'));
  }
});

test('chevrotain, whose private members the parser uses, is pinned exactly', () => {
  assert.match(devDependencies.chevrotain, /^\d+\.\d+\.\d+$/);
});

test.run();
