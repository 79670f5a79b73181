/**
 * Syncs an export in the background, so that the disk works while the rest is formatted.
 *
 * As in storage/file/write-back.ts, the sync has a descriptor of its own, which stays open until Node reports that the
 * sync is done. But an export is the user's file: another program may be reading it after it has lost its name, so
 * its space cannot be freed by emptying it. Instead, only a few exports may wait for that report at a time.
 */
import fs from 'node:fs';

/** Windows would refuse to replace an export while such a descriptor is open. */
const MAX_WAITING_EXPORTS = process.platform === 'win32' ? 0 : 4;

const waiting = new Map<string, { readonly descriptor: number; syncs: number }>();

/** `path` is a temporary name, which no other export has. */
export function startWriteBack(path: string): void {
  if (!waiting.has(path) && waiting.size >= MAX_WAITING_EXPORTS) return;
  const file = waiting.get(path) ?? { descriptor: fs.openSync(path, fs.constants.O_WRONLY), syncs: 0 };
  waiting.set(path, file);
  file.syncs++;
  fs.fdatasync(file.descriptor, () => {
    if (--file.syncs > 0) return;
    waiting.delete(path);
    fs.close(file.descriptor, () => {});
  });
}
