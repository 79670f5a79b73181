/**
 * Installs what is missing and builds dist, unless it was built from these very files by this version of Node.
 *
 *   node scripts/build.js [--no-types]      --no-types skips the declarations, which take most of the time
 */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { installIfNeeded } from './build/install.js';
import { writeLicences } from './build/licences.js';
import { filesUnder } from './project.js';

const { values } = parseArgs({ options: { 'no-types': { type: 'boolean' } } });

function fingerprint() {
  const hash = createHash('sha256').update(`${process.version} ${process.arch}`);
  const settings = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build.js'];
  for (const path of [...settings, ...filesUnder('scripts/build', /\.\w+$/), ...filesUnder('src', /\.\w+$/)]) {
    hash.update(`\0${path}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** Runs `step` unless its stamp is current. The stamp is written last, so an interrupted step runs again. */
async function unlessCurrent(stamp, step) {
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === sources) return;
  await step();
  writeFileSync(stamp, sources);
}

if (!process.getBuiltinModule) {
  const { engines } = JSON.parse(readFileSync('package.json', 'utf8'));
  console.error(`RookDB needs Node ${engines.node}. This is ${process.version}.`);
  process.exit(1);
}
installIfNeeded();
const sources = fingerprint();
try {
  await unlessCurrent('dist/.bundles-stamp', async () => {
    rmSync('dist', { recursive: true, force: true });
    mkdirSync('dist');
    const { writeBundles } = await import('./build/bundles.js');
    writeLicences(await writeBundles());
    const { status } = spawnSync(process.execPath, ['scripts/build/code-cache.js'], { stdio: ['ignore', 'ignore', 2] });
    if (status !== 0) console.error('The code cache was not written, so rookdb will start more slowly.');
  });
  if (!values['no-types']) {
    await unlessCurrent('dist/.types-stamp', async () => (await import('./build/declarations.js')).writeDeclarations());
  }
} catch (error) {
  // esbuild has already printed its own errors.
  if (!error.errors) console.error(error.message);
  process.exitCode = 1;
}
