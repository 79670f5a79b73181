/** `\e`: hands text to the user's own editor. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sqlError } from '../../types/error.js';

export function editExternally(text: string): string {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const editor = process.env.EDITOR || process.env.VISUAL || (process.platform === 'win32' ? 'notepad' : 'vi');
  const directory = mkdtempSync(join(tmpdir(), 'rookdb-edit-'));
  const path = join(directory, 'statement.sql');
  try {
    writeFileSync(path, text === '' ? '' : `${text}\n`, { mode: 0o600 });
    // $EDITOR may have arguments of its own, so a shell reads it. The path goes in as data.
    const { status } =
      process.platform === 'win32'
        ? spawnSync(`${editor} "${path}"`, { shell: true, stdio: 'inherit' })
        : spawnSync('/bin/sh', ['-c', `${editor} "$1"`, 'sh', path], { stdio: 'inherit' });
    if (status !== 0) {
      throw sqlError('ioError', `the editor "${editor}" failed`, {
        hint: 'set EDITOR to the command that opens yours',
      });
    }
    return readFileSync(path, 'utf8')
      .replace(/^\ufeff/, '')
      .replace(/\r\n?/g, '\n')
      .trimEnd();
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
