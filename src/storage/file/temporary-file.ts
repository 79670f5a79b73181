/** A file for work that outgrows memory. It loses its name as soon as it is open, so not even a crash leaves it behind. */
import { join } from 'node:path';
import type { Disk, DiskFile } from './disk.js';
import { temporaryName } from './paths.js';

export class TemporaryFile {
  size = 0;
  private readonly file: DiskFile;

  /** @param open the files that their owner will close if nobody else does; this one is in it until it is closed */
  constructor(
    disk: Disk,
    directory: string,
    private readonly open: Set<TemporaryFile>,
  ) {
    this.file = disk.create(join(directory, temporaryName()));
    open.add(this);
    disk.removeIfPresent(this.file.path);
  }

  append(bytes: Uint8Array): void {
    this.file.write(bytes, 0, bytes.length, this.size);
    this.size += bytes.length;
  }

  /** Reads less than `length` only at the end of the file. */
  read(into: Uint8Array, offset: number, length: number, position: number): number {
    return this.file.read(into, offset, length, position);
  }

  close(): void {
    if (this.open.delete(this)) this.file.close();
  }
}
