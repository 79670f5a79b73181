/**
 * Versions of the format on disk. A directory has the lowest version that can hold all that it has ever stored, so an
 * earlier release can go on opening it for as long as possible. The catalog records that version.
 *
 *   1   what the first release can read
 *   2   all that came later
 *
 * A feature asks for its version in `formatVersionOf` (catalog/definitions.ts) if a table's definition shows that it is
 * used, and otherwise by calling `Storage.requireFormat` in the transaction that stores it.
 */
import { sqlError } from '../types/error.js';

/** A new directory has this version. So do the header pages and the log of any directory: their layout is the same. */
export const FIRST_FORMAT_VERSION = 1;
export const NEWEST_FORMAT_VERSION = 2;

/** `newest` is the highest version of such a file that this release can read. */
export function refuseNewerFormat(version: number, newest: number, path: string): void {
  if (version <= newest) return;
  throw sqlError(
    'featureNotSupported',
    `"${path}" has format version ${version}, which is newer than this RookDB's version ${newest}`,
    { hint: 'open it with a newer release of RookDB' },
  );
}
