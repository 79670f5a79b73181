import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { suite } from '../support/suite.js';

const test = suite('package.json');

test("every script is plain commands joined by &&, which Windows' cmd runs too", () => {
  const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const command of Object.values(scripts).flatMap((script) => script.split(' && '))) {
    assert.match(command, /^(node|eslint|prettier|tsc) [\w ./=-]+$/);
  }
});

test.run();
