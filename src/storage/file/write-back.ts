/**
 * Syncs a file in the background, so that the disk works while the program goes on writing.
 *
 * The sync has a descriptor of its own, because a write error is reported once to each descriptor, and the background
 * must not take the report that the writer's last sync is owed. That descriptor stays open until Node says that its syncs
 * are done: closed earlier, its number could belong to another file by the time a queued sync runs.
 */
import fs from 'node:fs';

/** Node says nothing until the program returns to the event loop, so the descriptors that wait for it need a limit. */
const MAX_DESCRIPTORS = 24;

const descriptors = new Set<number>();

export class WriteBack {
  private descriptor: number | undefined;
  private unfinishedSyncs = 0;

  constructor(private readonly path: string) {}

  /** Promises nothing, and does nothing if too many descriptors are waiting. */
  start(): void {
    if (this.descriptor === undefined && descriptors.size >= MAX_DESCRIPTORS) return;
    const descriptor = (this.descriptor ??= fs.openSync(this.path, fs.constants.O_WRONLY));
    descriptors.add(descriptor);
    this.unfinishedSyncs++;
    fs.fdatasync(descriptor, () => {
      if (--this.unfinishedSyncs > 0) return;
      this.descriptor = undefined;
      descriptors.delete(descriptor);
      fs.close(descriptor, () => {});
    });
  }
}

/** Call it after removing a file, whose space a waiting descriptor would otherwise keep taken. */
export function freeRemovedFiles(): void {
  for (const descriptor of descriptors) {
    const { nlink, size } = fs.fstatSync(descriptor);
    if (nlink === 0 && size > 0) fs.ftruncateSync(descriptor, 0);
  }
}
