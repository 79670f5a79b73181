/** The log's records one by one, for people to look at. Recovery reads whole transactions, with `log-reader.ts`. */
import type { DiskFile } from '../file/disk.js';
import { blankPage } from '../page/page.js';
import {
  COMMIT_RECORD,
  LOG_HEADER_SIZE,
  PAGE_RECORD,
  RECORD,
  RECORD_HEADER_SIZE,
  decodeLogHeader,
  runningChecksumOf,
} from './log-format.js';
import { LogReader } from './log-reader.js';
import type { WriteAheadLog } from './write-ahead-log.js';

export interface ListedRecord {
  readonly kind: 'page' | 'commit';
  /** The log's transactions are counted from 1. */
  readonly transaction: number;
  readonly offset: number;
  /** The record's bytes, with its header. */
  readonly size: number;
  /** These two mean nothing in a commit record. */
  readonly fileId: number;
  readonly pageNumber: number;
  readonly isCommitted: boolean;
}

/** Follows the running checksum from the log's header for as long as it holds. */
function* chainedRecords(file: DiskFile, committedEnd: number): Iterable<ListedRecord> {
  const header = blankPage(RECORD_HEADER_SIZE);
  const field = (at: number) => header.view.getUint32(at, true);
  file.read(header.bytes, 0, LOG_HEADER_SIZE, 0);
  let checksum = decodeLogHeader(header.bytes)?.checksum;
  let transaction = 1;
  let offset = LOG_HEADER_SIZE;
  while (checksum !== undefined && file.read(header.bytes, 0, RECORD_HEADER_SIZE, offset) === RECORD_HEADER_SIZE) {
    checksum = runningChecksumOf(header, 0, checksum);
    if (checksum !== field(RECORD.runningChecksum) || ![PAGE_RECORD, COMMIT_RECORD].includes(field(RECORD.kind)))
      return;
    const kind = field(RECORD.kind) === PAGE_RECORD ? 'page' : 'commit';
    const size = RECORD_HEADER_SIZE + field(RECORD.length);
    const place = { fileId: field(RECORD.fileId), pageNumber: field(RECORD.pageNumber) };
    yield { kind, transaction, offset, size, ...place, isCommitted: offset < committedEnd };
    if (kind === 'commit' && offset >= committedEnd) return;
    if (kind === 'commit') transaction++;
    offset += size;
  }
}

/**
 * The commits of the snapshot, and then the records of a transaction that has not committed: the caller's own if it
 * `isWriting`, and else another writer's or one that a crash has cut short. Needs a lock that keeps checkpoints away.
 */
export function listRecords(log: WriteAheadLog, isWriting: boolean): ListedRecord[] {
  const { file, committed } = log;
  if (!file || log.state !== 'current' || committed.offset === 0) return [];
  const records = [...chainedRecords(file, committed.offset)];
  const committedCount = records.findLastIndex(({ isCommitted }) => isCommitted) + 1;
  // Records that a savepoint has rolled back stay in the file until others overwrite them.
  if (isWriting) return records.slice(0, committedCount + log.recordCount);
  const hasLaterCommit = new LogReader(file).readCommit(committed) !== undefined;
  return hasLaterCommit ? records.slice(0, committedCount) : records;
}

/** All the bytes of a record. Those that a torn log lacks are zeros. */
export function readRecord({ file }: WriteAheadLog, { offset, size }: ListedRecord): Buffer {
  const bytes = Buffer.alloc(size);
  file?.read(bytes, 0, size, offset);
  return bytes;
}
