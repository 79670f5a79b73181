/**
 * Remembers what the files of tables and indexes looked like when a connection first relied on them, to tell later whether
 * somebody has removed, replaced or overwritten one. A checkpoint changes them, so the stamps last from one to the next.
 *
 * A new modification time proves nothing, since another process's bulk load appends to the same file. It is only the
 * reason to compare the parts that nothing but a checkpoint changes: the header, and the checksums of the pages it counts.
 */
import { crc32 } from 'node:zlib';
import type { Disk } from '../file/disk.js';
import type { FileStatus } from '../file/file-system.js';
import type { FilePair } from '../file/paths.js';
import { HEADER } from '../page/header-page.js';
import { CHECKSUM_SIZE } from './checksummed-file.js';

const MAX_CHECKSUMS_COMPARED = 16 * 1024;

interface Stamp {
  readonly paths: readonly string[];
  statuses: readonly FileStatus[];
  /** Unset for a pending file, which has no header until a checkpoint writes one. */
  readonly digest: number | undefined;
}

export class FileStamps {
  private readonly stamps = new Map<number, Stamp>();

  constructor(private readonly disk: Disk) {}

  fileIds(): Iterable<number> {
    return this.stamps.keys();
  }

  has(fileId: number): boolean {
    return this.stamps.has(fileId);
  }

  /** Files that are missing get no stamp: whoever reads them reports that as damage. */
  take(fileId: number, { pages, checksums }: FilePair, isPending: boolean): void {
    const paths = [pages, checksums];
    const statuses = paths.flatMap((path) => this.disk.status(path) ?? []);
    if (statuses.length < paths.length) return;
    this.stamps.set(fileId, { paths, statuses, digest: isPending ? undefined : this.digestOf(paths, statuses) });
  }

  forget(fileId: number): void {
    this.stamps.delete(fileId);
  }

  clear(): void {
    this.stamps.clear();
  }

  /** What has happened to a file since its stamp was taken, if anything. Only an open file is sure to keep its inode. */
  changeOf(fileId: number, isOpen: boolean): string | undefined {
    const stamp = this.stamps.get(fileId);
    if (!stamp) return undefined;
    const statuses: FileStatus[] = [];
    let touched: string | undefined;
    for (const [part, path] of stamp.paths.entries()) {
      const status = this.disk.status(path);
      const old = stamp.statuses[part];
      if (!status) return `"${path}" was removed or renamed`;
      if (isOpen && status.inode !== old.inode) return `"${path}" was replaced`;
      if (status.changed !== old.changed || status.size !== old.size) touched ??= path;
      statuses.push(status);
    }
    if (touched && stamp.digest !== undefined && stamp.digest !== this.digestOf(stamp.paths, statuses)) {
      return `"${touched}" was overwritten`;
    }
    stamp.statuses = statuses;
    return undefined;
  }

  private digestOf([pages, checksums]: readonly string[], [{ size }]: readonly FileStatus[]): number {
    // The header's own checksum is left out: with it, every sound header would have the same CRC.
    const header = this.readStart(pages, HEADER.checksum);
    const pageCount = header.readUInt32LE(HEADER.pageCount);
    const isWhole = size >= pageCount * header.readUInt32LE(HEADER.pageSize);
    const sums = this.readStart(checksums, Math.min(pageCount, MAX_CHECKSUMS_COMPARED) * CHECKSUM_SIZE);
    return crc32(Buffer.concat([header, sums]), Number(isWhole));
  }

  private readStart(path: string, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    this.disk.open(path, 'read')?.closeAfter((file) => file.read(bytes, 0, length, 0));
    return bytes;
  }
}
