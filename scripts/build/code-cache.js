/**
 * Writes V8's code cache for the binary's bundles. V8 caches only the functions that have run, so this first runs some
 * everyday statements, and draws a prompt.
 */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const DIST = pathToFileURL('dist/').href;

const { outputFiles } = await build({ entryPoints: ['src/shell/load-bundle.ts'], format: 'esm', write: false });
const { cachePath, compileBundle, loadBundle } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);

async function cache(name, exercise) {
  const script = compileBundle(name, DIST);
  await exercise(await loadBundle(name, DIST, script));
  writeFileSync(cachePath(name, DIST), script.createCachedData());
}

await cache('command', async ({ main }) => {
  const directory = mkdtempSync(join(tmpdir(), 'rookdb-build-'));
  const csv = join(directory, 'rows.csv');
  const run = (...args) => main(['-D', join(directory, 'data'), ...args]);
  try {
    writeFileSync(csv, 'id,name\n1,a\n2,b\n');
    await run('-c', `CREATE TABLE t (id INT, name TEXT); COPY t FROM '${csv.replaceAll("'", "''")}'`);
    await run('-c', "INSERT INTO t VALUES (3, 'c'); SELECT 1; SHOW DATABASES");
    await run('--format', 'csv', '-c', 'SELECT name, count(*) FROM t WHERE id > 1 GROUP BY name ORDER BY 1 LIMIT 5');
  } finally {
    rmSync(directory, { recursive: true });
  }
});

await cache('interactive', () => {});
