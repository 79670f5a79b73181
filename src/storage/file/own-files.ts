/**
 * The one guard for every path that a user names for writing: it must not lead to the files of the open data directory.
 *
 * A path has many spellings, through links, mounts and disks that ignore case. So links are followed as the system
 * follows them, and what they reach is compared by device and inode number, which no spelling changes.
 */
import { lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { sqlError } from '../../types/error.js';

const OWN_DIRECTORIES = ['global', 'base'];
/** As many as Linux follows, after which the write itself fails. */
const MAX_LINKS = 40;

/** What this process cannot reach, it cannot write either, and the write will say why. */
function ifReachable<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

/** Where a write to `path` would land. Its last parts need not exist, and a link may point at nothing yet. */
export function realTarget(path: string, budget = { links: MAX_LINKS }): string {
  const real = ifReachable(() => realpathSync.native(path));
  if (real !== undefined) return real;
  if (dirname(path) === path) return resolve(path);
  const directory = realTarget(dirname(path), budget);
  const entry = join(directory, basename(path));
  const link = budget.links > 0 ? ifReachable(() => readlinkSync(entry)) : undefined;
  if (link === undefined) return entry;
  budget.links--;
  // `join` would take a `..` in the link by its text, where the system first follows the links before it.
  return realTarget(isAbsolute(link) ? link : directory + sep + link, budget);
}

/** Equal for two paths to one file. The real path stands in where there is no file, or the disk has no inode numbers. */
export function identityOf(path: string): string {
  const status = ifReachable(() => statSync(path, { bigint: true }));
  return status?.ino ? `${status.dev}:${status.ino}` : realTarget(path);
}

/** The entries under `directory` that can have a name elsewhere: links and directories, and with `withFiles` all. */
function* entriesUnder(directory: string, withFiles: boolean, depth: number): Generator<string> {
  for (const entry of ifReachable(() => readdirSync(directory, { withFileTypes: true })) ?? []) {
    const path = join(directory, entry.name);
    if (withFiles || !entry.isFile()) yield path;
    if (!entry.isFile() && depth > 1) yield* entriesUnder(path, withFiles, depth - 1);
  }
}

/**
 * Whether `name`, in the data directory, is `global` or `base` in another case. Inode numbers cannot tell when that
 * directory is yet to be made, nor on disks that make up a number for each spelling.
 */
function spellsOwnDirectory(root: string, name: string): boolean {
  const own = OWN_DIRECTORIES.find((each) => each.toUpperCase() === name.toUpperCase());
  if (own === undefined) return false;
  const names = ifReachable(() => readdirSync(root)) ?? [];
  const diskTellsThemApart = names.includes(name) || !ifReachable(() => lstatSync(join(root, name)));
  return name === own || !names.includes(own) || !diskTellsThemApart;
}

function isAmongOwnFiles(root: string, path: string): boolean {
  const target = realTarget(path);
  const status = ifReachable(() => statSync(target));
  const hasHardLinks = status !== undefined && status.isFile() && status.nlink > 1;
  const directories = OWN_DIRECTORIES.map((name) => join(root, name));
  const own = new Set(directories.flatMap((each) => [each, ...entriesUnder(each, hasHardLinks, 2)]).map(identityOf));
  const rootIdentity = identityOf(root);
  for (let inner = target; inner !== dirname(inner); inner = dirname(inner)) {
    if (own.has(identityOf(inner))) return true;
    if (spellsOwnDirectory(root, basename(inner)) && identityOf(dirname(inner)) === rootIdentity) return true;
  }
  return false;
}

/** Throws if a write to `path` would change or add to `global/` or `base/` of the data directory `root`. */
export function refuseOwnFiles(root: string, path: string): void {
  if (!isAmongOwnFiles(root, path)) return;
  const message = `could not write "${path}": it is inside the data directory, among the database's own files`;
  throw sqlError('insufficientPrivilege', message, { hint: 'choose a path outside global/ and base/' });
}
