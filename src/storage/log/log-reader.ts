/**
 * Reads whole transactions from the log. This is all there is to recovery: a process that opens the directory after a
 * crash reads the log just as one does that catches up with another's commits.
 */
import type { DiskFile } from '../file/disk.js';
import { blankPage, pageOver } from '../page/page.js';
import {
  COMMIT_RECORD,
  PAGE_RECORD,
  RECORD,
  RECORD_HEADER_SIZE,
  runningChecksumOf,
  payloadChecksumOf,
} from './log-format.js';

const MAX_READ_AHEAD = 256 * 1024;

/** A place between records. */
export interface LogPosition {
  readonly offset: number;
  /** The running checksum of the record before it. */
  readonly runningChecksum: number;
}

export interface LoggedPage {
  readonly fileId: number;
  readonly pageNumber: number;
  readonly offset: number;
}

export interface LoggedCommit {
  readonly pages: readonly LoggedPage[];
  /** JSON, or empty. */
  readonly catalogChanges: string;
  readonly end: LogPosition;
}

export class LogReader {
  private buffer = blankPage(RECORD_HEADER_SIZE);
  private bufferStart = 0;
  private bufferLength = 0;

  constructor(private readonly file: DiskFile) {}

  /** Lets go of what it has read ahead, which a writer may have changed since. */
  refresh(): this {
    this.bufferLength = 0;
    return this;
  }

  /** The transaction that starts at `from`, if all of it is there and sound. */
  readCommit(from: LogPosition): LoggedCommit | undefined {
    const pages: LoggedPage[] = [];
    let { offset, runningChecksum } = from;
    let sum = 0;
    for (;;) {
      let at = this.load(offset, RECORD_HEADER_SIZE, 0);
      if (at < 0) return undefined;
      const kind = this.field(at, RECORD.kind);
      if (kind !== PAGE_RECORD && kind !== COMMIT_RECORD) return undefined;
      runningChecksum = runningChecksumOf(this.buffer, at, runningChecksum);
      if (runningChecksum !== this.field(at, RECORD.runningChecksum)) return undefined;

      const size = RECORD_HEADER_SIZE + this.field(at, RECORD.length);
      at = this.load(offset, size, Math.min(MAX_READ_AHEAD, 4 * Math.max(size, this.bufferLength)));
      // The header is checked again because it may just have been read again, while a writer overwrote it.
      if (at < 0 || runningChecksum !== this.field(at, RECORD.runningChecksum)) return undefined;
      const checksum = payloadChecksumOf(this.buffer, at);
      if (checksum !== this.field(at, RECORD.payloadChecksum)) return undefined;

      const pageNumber = this.field(at, RECORD.pageNumber);
      if (kind === COMMIT_RECORD) {
        if (pageNumber !== sum) return undefined;
        const catalogChanges = this.buffer.bytes.toString('utf8', at + RECORD_HEADER_SIZE, at + size);
        return { pages, catalogChanges, end: { offset: offset + size, runningChecksum } };
      }
      pages.push({ fileId: this.field(at, RECORD.fileId), pageNumber, offset });
      sum = (sum + checksum) >>> 0;
      offset += size;
    }
  }

  private field(at: number, field: number): number {
    return this.buffer.view.getUint32(at + field, true);
  }

  /** Where in the buffer a range of the log lies, or -1 if the log ends before the range does. */
  private load(offset: number, length: number, readAhead: number): number {
    if (offset >= this.bufferStart && offset + length <= this.bufferStart + this.bufferLength) {
      return offset - this.bufferStart;
    }
    const wanted = Math.max(length, readAhead);
    if (wanted > this.buffer.bytes.length) this.buffer = pageOver(Buffer.allocUnsafe(wanted));
    this.bufferStart = offset;
    this.bufferLength = this.file.read(this.buffer.bytes, 0, wanted, offset);
    return this.bufferLength >= length ? 0 : -1;
  }
}
