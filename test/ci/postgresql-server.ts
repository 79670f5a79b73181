/** A PostgreSQL cluster of the test's own, from Debian's package: in a temporary directory, on a free loopback port. */
import { execFileSync } from 'node:child_process';
import { chownSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const VERSIONS = '/usr/lib/postgresql';
const LOOPBACK = '127.0.0.1';

function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, LOOPBACK, () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

/** PostgreSQL refuses to run as root. */
function serverAccount() {
  if (process.getuid() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' })));
  return { uid, gid };
}

export async function startPostgresql() {
  const binaries = join(VERSIONS, String(Math.max(...readdirSync(VERSIONS).map(Number))), 'bin');
  const directory = mkdtempSync(join(tmpdir(), 'rookdb-postgresql-'));
  const account = serverAccount();
  if (account.uid !== undefined) chownSync(directory, account.uid, account.gid);
  const [data, port] = [join(directory, 'data'), String(await freePort())];

  // None of the caller's PG* variables or start-up files may steer a client to another server.
  const options = {
    cwd: directory,
    env: { HOME: directory, LC_ALL: 'C' },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: 120_000,
  } as const;
  const run = (program, args, more) =>
    execFileSync(join(binaries, program), args, { ...options, stdio: 'pipe', ...more });
  const connection = (database) => ['-h', LOOPBACK, '-p', port, '-U', 'postgres', '-d', database];

  run('initdb', ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'], account);
  const settings = `-p ${port} -c listen_addresses=${LOOPBACK} -c unix_socket_directories= -c fsync=off`;
  run('pg_ctl', ['start', '-w', '-D', data, '-l', join(directory, 'log'), '-o', settings], account);
  process.on('exit', () => {
    run('pg_ctl', ['stop', '-D', data, '-m', 'immediate'], account);
    rmSync(directory, { recursive: true, force: true });
  });

  return {
    /** Throws at the script's first error. */
    psql: (database, input) =>
      run('psql', [...connection(database), '-XqAt', '-v', 'ON_ERROR_STOP=1', '-f', '-'], { input }),
    dump: (database, ...flags) => run('pg_dump', [...connection(database), ...flags], {}),
  };
}
