/**
 * A file of pages on disk, with the file of checksums beside it: a CRC-32 (u32) for each page, in page order. A page is
 * never handed out unverified. Because the checksum lies outside its page, a lost or misplaced write is caught too.
 */
import { crc32 } from 'node:zlib';
import type { Counters } from '../counters.js';
import { damaged, type DiskFile } from '../file/disk.js';
import type { SyncPurpose } from '../file/file-system.js';
import { FIRST_FORMAT_VERSION, refuseNewerFormat } from '../format-version.js';
import { declaredFormatVersion } from '../page/header-page.js';

export const CHECKSUM_SIZE = 4;
const CHECKSUMS_PER_BLOCK = 1024;
const WRITE_BACK_BYTES = 4 * 1024 * 1024;

export class ChecksummedFile {
  private readonly blocks = new Map<number, Buffer>();
  private bytesSinceWriteBack = 0;
  /** The number of the page after the last one that was appended since the last sync, or 0. */
  private appendedEnd = 0;

  constructor(
    private readonly pages: DiskFile,
    private readonly checksums: DiskFile,
    private readonly pageSize: number,
    private readonly counters: Counters,
  ) {}

  get path(): string {
    return this.pages.path;
  }

  /** Reads consecutive pages in one call. Returns how many in a row are sound, and throws if the first is not. */
  read(firstPage: number, buffers: readonly Buffer[]): number {
    const present = this.pages.readScattered(buffers, firstPage * this.pageSize);
    this.counters.reads++;
    this.counters.pagesRead += present;
    if (present === 0) throw damaged(`file "${this.path}" is too short: it ends before page ${firstPage} does`);
    if (firstPage === 0) refuseNewerFormat(declaredFormatVersion(buffers[0]), FIRST_FORMAT_VERSION, this.path);

    let sound = 0;
    while (sound < present && this.matches(firstPage + sound, crc32(buffers[sound]))) sound++;
    if (sound > 0) return sound;
    if (this.storedChecksum(firstPage) === undefined) {
      throw damaged(`file "${this.checksums.path}" is too short: it has no checksum for page ${firstPage}`);
    }
    throw damaged(`page ${firstPage} of file "${this.path}" is damaged: its checksum does not match`);
  }

  /** Writes consecutive pages in one call, and their checksums in another. */
  write(firstPage: number, run: Buffer): void {
    const count = run.length / this.pageSize;
    const sums = Buffer.allocUnsafe(count * CHECKSUM_SIZE);
    for (let i = 0; i < count; i++) {
      sums.writeUInt32LE(crc32(run.subarray(i * this.pageSize, (i + 1) * this.pageSize)), i * CHECKSUM_SIZE);
    }
    this.blocks.clear();
    this.pages.write(run, 0, run.length, firstPage * this.pageSize);
    this.checksums.write(sums, 0, sums.length, firstPage * CHECKSUM_SIZE);
    this.counters.writes++;
    this.counters.pagesWritten += count;
    this.bytesSinceWriteBack += run.length;
    if (this.bytesSinceWriteBack < WRITE_BACK_BYTES) return;
    this.bytesSinceWriteBack = 0;
    this.pages.startWriteBack();
  }

  /** As `write`, for a bulk load. Its pages are nowhere else, so it must not go on past a gap. */
  append(firstPage: number, run: Buffer): void {
    this.requireAppendedPages();
    this.write(firstPage, run);
    this.appendedEnd = firstPage + run.length / this.pageSize;
  }

  /** The length of the file of pages, in bytes. */
  size(): number {
    return this.pages.size();
  }

  /** Gives the file a length of `lengthInPages`, and drops the checksums past `pageCount`. */
  setLength(pageCount: number, lengthInPages: number): void {
    if (pageCount < this.appendedEnd) this.appendedEnd = 0;
    if (this.pages.size() !== lengthInPages * this.pageSize) this.pages.resize(lengthInPages * this.pageSize);
    if (this.checksums.size() > pageCount * CHECKSUM_SIZE) this.checksums.resize(pageCount * CHECKSUM_SIZE);
  }

  sync(purpose: SyncPurpose): void {
    this.requireAppendedPages();
    this.bytesSinceWriteBack = this.appendedEnd = 0;
    this.pages.sync(purpose);
    this.checksums.sync(purpose);
  }

  close(): void {
    this.pages.close();
    this.checksums.close();
  }

  /** A copy from the last checkpoint differs from the right file in nothing but its length. */
  private requireAppendedPages(): void {
    const { pages, checksums, appendedEnd } = this;
    if (appendedEnd === 0) return;
    if (pages.size() >= appendedEnd * this.pageSize && checksums.size() >= appendedEnd * CHECKSUM_SIZE) return;
    throw damaged(`file "${this.path}" or its checksums were cut short or overwritten during a bulk load`);
  }

  private matches(pageNumber: number, checksum: number): boolean {
    if (this.storedChecksum(pageNumber) === checksum) return true;
    // Another process may have appended the page since its block of checksums was read.
    this.blocks.delete(Math.floor(pageNumber / CHECKSUMS_PER_BLOCK));
    return this.storedChecksum(pageNumber) === checksum;
  }

  private storedChecksum(pageNumber: number): number | undefined {
    const blockNumber = Math.floor(pageNumber / CHECKSUMS_PER_BLOCK);
    let block = this.blocks.get(blockNumber);
    if (!block) {
      const size = CHECKSUMS_PER_BLOCK * CHECKSUM_SIZE;
      block = Buffer.allocUnsafe(size);
      block = block.subarray(0, this.checksums.read(block, 0, size, blockNumber * size));
      this.blocks.set(blockNumber, block);
    }
    const at = (pageNumber % CHECKSUMS_PER_BLOCK) * CHECKSUM_SIZE;
    return at + CHECKSUM_SIZE <= block.length ? block.readUInt32LE(at) : undefined;
  }
}
