/**
 * A small file that says "the log holds commits", from the first commit after a checkpoint until the next checkpoint. It
 * is how a missing log is noticed in a copy that left out `*.log` and `*.lock`, as many backup tools and ignore files do.
 *
 * It is written after the log's header is durable, and is never synced itself: a marker that a power cut loses or tears is
 * no marker. It is named as a pending file of id 0, which no table has, so every release's checkpoint clears it away.
 */
import type { Disk } from '../file/disk.js';
import type { Paths } from '../file/paths.js';

/** The text is padded to this length, so that a new marker covers all of an old one. */
const SIZE = 128;

export interface LogMarker {
  /** The generation of the catalog that the log continues. */
  readonly generation: number;
  /** The log's salt. It is left out unless the commit was synced, since a log that lost its commits gets a new one. */
  readonly salt?: number;
  /** The inode number of `catalog.json`, in decimal. */
  readonly catalog?: string;
}

export function writeLogMarker(disk: Disk, paths: Paths, generation: number, salt: number | undefined): void {
  const marker: LogMarker = { generation, salt, catalog: disk.status(paths.catalog)?.inode.toString() };
  const line = Buffer.from(`${JSON.stringify(marker).padEnd(SIZE - 1)}\n`);
  disk.create(paths.logMarker).closeAfter((file) => file.write(line, 0, SIZE, 0));
}

export function readLogMarker(disk: Disk, paths: Paths): LogMarker | undefined {
  const bytes = disk.readWhole(paths.logMarker);
  if (!bytes) return undefined;
  try {
    const marker = JSON.parse(bytes.toString()) as LogMarker;
    return typeof marker.generation === 'number' ? marker : undefined;
  } catch {
    return undefined;
  }
}
