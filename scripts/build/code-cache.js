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
const { compileBundle, loadBundle, writeCache } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);

async function cache(name, exercise) {
  const script = compileBundle(name, DIST);
  await exercise(await loadBundle(name, DIST, script));
  writeCache(name, DIST, script);
}

const directory = mkdtempSync(join(tmpdir(), 'rookdb-build-'));
try {
  await cache('command', ({ main }) => main(['--format', 'csv', '-c', '', '--version']));

  await cache('engine', ({ runToEnd }) => {
    const csv = join(directory, 'rows.csv');
    const run = (format, sql) =>
      runToEnd({ directory: join(directory, 'data'), sources: [{ sql }], format, header: true });
    writeFileSync(csv, 'id,name\n1,a\n2,b\n');
    run('table', `CREATE TABLE t (id INT, name TEXT); COPY t FROM '${csv.replaceAll("'", "''")}'`);
    run('table', "INSERT INTO t VALUES (3, 'c'); SELECT 1; SHOW DATABASES");
    run('csv', 'SELECT name, count(*) FROM t WHERE id > 1 GROUP BY name ORDER BY 1 LIMIT 5');
  });

  await cache('interactive', ({ runShell }) => {
    Object.assign(process.env, { TERM: 'xterm', ROOKDB_HISTORY: join(directory, 'history') });
    process.stdin.setRawMode = () => {};
    return runShell(
      {
        listen(listener) {
          listener({ kind: 'idle', state: { database: 'main', inTransaction: false } });
          process.stdin.emit('data', 'SELECT 1');
          setImmediate(() => listener({ kind: 'closed', exitCode: 0 }));
        },
        send() {},
        cancel() {},
      },
      join(directory, 'data'),
    );
  });
} finally {
  rmSync(directory, { recursive: true });
}
process.exit(0);
