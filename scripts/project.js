/** Where the project is, and how its files are listed. Every script works from the root, whatever the caller's directory. */
import { existsSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** The files under `directory` whose paths match, sorted and with forward slashes. */
export function filesUnder(directory, pattern) {
  if (!existsSync(directory)) return [];
  return readdirSync(directory, { recursive: true })
    .map((name) => join(directory, name).replaceAll(sep, '/'))
    .filter((path) => pattern.test(path))
    .sort();
}
