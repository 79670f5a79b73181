/** Lays log records out in a buffer, each with its running checksum, so that a commit is one write. */
import { PAGE_SIZES, copyBytes, pageOver, type Page } from '../page/page.js';
import {
  COMMIT_RECORD,
  PAGE_RECORD,
  RECORD,
  RECORD_HEADER_SIZE,
  runningChecksumOf,
  payloadChecksumOf,
} from './log-format.js';
import type { LogPosition } from './log-reader.js';

export const RECORD_BUFFER_SIZE = 4 * (RECORD_HEADER_SIZE + Math.max(...PAGE_SIZES));

export interface PageImage extends Page {
  readonly fileId: number;
  readonly pageNumber: number;
}

export class RecordWriter {
  /** Others may use this buffer between `flush` and the next `start`. */
  readonly scratch = pageOver(Buffer.allocUnsafeSlow(RECORD_BUFFER_SIZE));
  /** The place in the log after the last record that was added. */
  position: LogPosition = { offset: 0, runningChecksum: 0 };
  private buffer = this.scratch;
  private used = 0;
  private transaction = 0;

  constructor(private readonly write: (bytes: Buffer, length: number, offset: number) => void) {}

  start(position: LogPosition, transaction: number): void {
    this.position = position;
    this.transaction = transaction;
    this.buffer = this.scratch;
    this.used = 0;
  }

  /** Leaves out the given zeros, and returns the payload's checksum. */
  addPage({ bytes, fileId, pageNumber }: PageImage, zeros: { start: number; length: number }): number {
    const length = bytes.length - zeros.length;
    const payload = this.makeRoom(length);
    copyBytes(bytes, 0, zeros.start, this.buffer.bytes, payload);
    copyBytes(bytes, zeros.start + zeros.length, length - zeros.start, this.buffer.bytes, payload + zeros.start);
    return this.finishRecord(PAGE_RECORD, fileId, pageNumber, length, zeros.start);
  }

  addCommit(checksumSum: number, catalogChanges: string): void {
    const length = catalogChanges === '' ? 0 : Buffer.byteLength(catalogChanges);
    const payload = this.makeRoom(length);
    if (length > 0) this.buffer.bytes.write(catalogChanges, payload);
    this.finishRecord(COMMIT_RECORD, 0, checksumSum, length, 0);
  }

  flush(): void {
    if (this.used > 0) this.write(this.buffer.bytes, this.used, this.position.offset - this.used);
    this.used = 0;
  }

  /** Returns where the next record's payload goes. */
  private makeRoom(length: number): number {
    const size = RECORD_HEADER_SIZE + length;
    if (this.used + size > RECORD_BUFFER_SIZE) this.flush();
    if (size > RECORD_BUFFER_SIZE) this.buffer = pageOver(Buffer.allocUnsafe(size));
    return this.used + RECORD_HEADER_SIZE;
  }

  /** Fills in the header of a record whose payload is in place, and returns the payload's checksum. */
  private finishRecord(kind: number, fileId: number, pageNumber: number, length: number, zerosStart: number): number {
    const { buffer, used: at } = this;
    const { view } = buffer;
    view.setUint32(at + RECORD.kind, kind, true);
    view.setUint32(at + RECORD.transaction, this.transaction, true);
    view.setUint32(at + RECORD.fileId, fileId, true);
    view.setUint32(at + RECORD.pageNumber, pageNumber, true);
    view.setUint32(at + RECORD.length, length, true);
    view.setUint32(at + RECORD.zerosStart, zerosStart, true);
    const runningChecksum = runningChecksumOf(buffer, at, this.position.runningChecksum);
    const checksum = payloadChecksumOf(buffer, at);
    view.setUint32(at + RECORD.runningChecksum, runningChecksum, true);
    view.setUint32(at + RECORD.payloadChecksum, checksum, true);
    this.position = { offset: this.position.offset + RECORD_HEADER_SIZE + length, runningChecksum };
    this.used += RECORD_HEADER_SIZE + length;
    return checksum;
  }
}
