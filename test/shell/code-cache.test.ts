import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import { compileBundle, writeCache } from '../../src/shell/load-bundle.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('code cache');

function cachedBundle() {
  const directory = scratchDirectory();
  const url = pathToFileURL(`${directory}/`).href;
  const bundle = join(directory, 'engine.bundle.js');
  fs.writeFileSync(bundle, "'old'");
  const compile = () => compileBundle('engine', url);
  writeCache('engine', url, compile());
  const cache = join(
    directory,
    fs.readdirSync(directory).find((name) => name.endsWith('.cache')),
  );
  return { bundle, cache, compile };
}

/** V8 says nothing of a cache that it was never offered. */
const wasOffered = (script) => script.cachedDataRejected !== undefined;

test('a sound cache is used, and is named for its platform', () => {
  const { cache, compile } = cachedBundle();
  assert.is(compile().cachedDataRejected, false);
  assert.match(cache, `${process.version}-${process.platform}-${process.arch}`);
});

test('a bundle that has changed runs its new code, even at the same length', () => {
  const { bundle, compile } = cachedBundle();
  fs.writeFileSync(bundle, "'new'");
  assert.is(compile().runInThisContext(), 'new');
});

test('a cache that is damaged, cut short or unreadable never reaches V8', () => {
  const { cache, compile } = cachedBundle();
  const sound = fs.readFileSync(cache);
  for (let at = 8; at < sound.length; at += 7) {
    for (const damaged of [sound.with(at, sound[at] ^ 1), sound.subarray(0, at - 8)]) {
      fs.writeFileSync(cache, damaged);
      assert.not(wasOffered(compile()));
    }
  }
  fs.rmSync(cache);
  fs.mkdirSync(cache);
  assert.not(wasOffered(compile()));
});

test.run();
