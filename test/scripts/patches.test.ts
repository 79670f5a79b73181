import { build } from 'esbuild';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as assert from 'uvu/assert';
import { checkPatchesWereUsed, patchPackages } from '../../scripts/build/patches.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('build patches');
const READS_DEV = "export const isDev = () => process.env['DEV'] === 'true';";

/** The bundle of one file, or the message that the build fails with. */
function bundled(file, text) {
  const path = join(scratchDirectory(), file);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return build({ entryPoints: [path], plugins: [patchPackages], write: false, logLevel: 'silent' }).then(
    ({ outputFiles }) => outputFiles[0].text,
    ({ message }) => message,
  );
}

test("a patch changes its package's file, and no file of the same name outside node_modules", async () => {
  assert.match(await bundled('node_modules/ink/build/utils.js', READS_DEV), 'isDev = () => false');
  assert.match(await bundled('src/ink/build/utils.js', READS_DEV), 'process.env');
});

test('a patch whose text has gone fails the build', async () => {
  assert.match(await bundled('node_modules/ink/build/utils.js', 'export {};'), 'ink/build/utils.js does not match');
});

test('so does a patch whose file has gone', () => {
  assert.throws(() => checkPatchesWereUsed(['node_modules/commander/lib/command.js']), /ink\/build\/utils.js does not/);
});

test.run();
