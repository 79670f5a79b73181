import { sqlError } from '../types/error.js';

/** Stands in the catalog, the log and every header page. */
export const FORMAT_VERSION = 1;

export function refuseNewerFormat(version: number, path: string): void {
  if (version <= FORMAT_VERSION) return;
  throw sqlError(
    'featureNotSupported',
    `"${path}" has format version ${version}, which is newer than this RookDB's version ${FORMAT_VERSION}`,
    { hint: 'open it with a newer release of RookDB' },
  );
}
