/**
 * uvu's `suite`, made strict. uvu exits 0 when a hook throws, when a test throws something that is not an Error, and
 * when a suite never runs. Here a test counts as passed only if its body was seen to return.
 */
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { suite as uvuSuite } from 'uvu';

let declared = 0;
let passed = 0;
let brokenHooks = 0;
let scratchRoot;

process.on('exit', () => {
  if (scratchRoot) rmSync(scratchRoot, { recursive: true, force: true });
  const failed = declared - passed + brokenHooks;
  console.log(`tally: ${passed} of ${passed + failed}`);
  if (failed > 0 || declared === 0) process.exitCode = 1;
});

export function suite(name) {
  const inner = uvuSuite(name);
  const test = (title, body) => {
    declared++;
    inner(title, async (context) => {
      try {
        await body(context);
      } catch (thrown) {
        throw thrown instanceof Error ? thrown : new Error(`threw ${String(thrown)}`);
      }
      passed++;
    });
  };
  const strictHook = (register) => (hook) =>
    register(async (context) => {
      try {
        await hook(context);
      } catch (thrown) {
        brokenHooks++;
        console.error(thrown);
        throw thrown;
      }
    });
  return Object.assign(test, { before: strictHook(inner.before), after: strictHook(inner.after), run: inner.run });
}

/** A new empty directory, removed when the process ends. */
export function scratchDirectory() {
  scratchRoot ??= mkdtempSync(join(tmpdir(), 'rookdb-test-'));
  return mkdtempSync(join(scratchRoot, 'case-'));
}

/** The bytes of every file under a directory, by its path there. */
export function contentsOf(directory) {
  const files = readdirSync(directory, { recursive: true }).filter((name) => statSync(join(directory, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(directory, name), 'base64')]));
}
