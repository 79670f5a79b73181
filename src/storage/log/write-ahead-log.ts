/**
 * The redo log of page images, one for the directory. A changed page reaches its file only by a checkpoint, so until
 * then the log holds its latest image, and this class knows where. Undoing is forgetting records.
 */
import { sqlError } from '../../types/error.js';
import { attempt, damaged, type Disk, type DiskFile } from '../file/disk.js';
import type { SyncPurpose } from '../file/file-system.js';
import type { Paths } from '../file/paths.js';
import { FIRST_FORMAT_VERSION, refuseNewerFormat } from '../format-version.js';
import { randomUint32 } from '../random.js';
import {
  LOG_HEADER_SIZE,
  RECORD,
  RECORD_HEADER_SIZE,
  decodeLogHeader,
  encodeLogHeader,
  expandPageRecord,
  longestZeros,
  payloadChecksumOf,
  type LogHeader,
} from './log-format.js';
import { LogReader, type LoggedCommit, type LoggedPage, type LogPosition } from './log-reader.js';
import { RECORD_BUFFER_SIZE, RecordWriter, type PageImage } from './record-writer.js';

const NO_ZEROS = { start: 0, length: 0 };
/** A sync that has to record a longer file costs twice as much, so a busy log is lengthened ahead of need. */
const GROWTH = 512 * 1024;
const COMMITS_BEFORE_GROWTH = 16;
const EMPTY: LogPosition = { offset: 0, runningChecksum: 0 };

/** A page record of the open transaction. */
interface OpenRecord extends LoggedPage {
  readonly number: number;
  readonly end: LogPosition;
  checksum: number;
  /** Whether overwriting the record failed halfway, so that no commit may follow it. */
  isTorn: boolean;
  /** The page's record before this one, which counts again if this one is rolled back. */
  readonly supersedes: LoggedPage | undefined;
}

function addChecksum(sum: number, { checksum }: OpenRecord): number {
  return (sum + checksum) >>> 0;
}

/** What `readHeader` found. An obsolete log is one whose changes a checkpoint has already put in the catalog. */
type LogState = 'missing' | 'empty' | 'unreadable' | 'obsolete' | 'current';

export class WriteAheadLog {
  /** The latest record of each page, by file id and page number. */
  readonly pages = new Map<number, Map<number, LoggedPage | OpenRecord>>();
  state: LogState = 'missing';
  salt = 0;
  /** The end of the last commit, or of the header if there is none. */
  committed = EMPTY;
  /** Whether a sync may have failed on some of the commits, which the next sync must then write again. */
  needsRewrite = false;
  /** Unset until the log is first used, and while there is none. */
  file: DiskFile | undefined;
  /** Called after a page has been read from the log or from its file. It may throw to discard the page. */
  afterPageRead: (() => void) | undefined;

  private readonly headerBytes = Buffer.alloc(LOG_HEADER_SIZE);
  private readonly recordHeader = Buffer.alloc(RECORD_HEADER_SIZE);
  /** Where the last commit record starts. */
  private lastCommitStart = 0;
  private generation = 0;
  private records: OpenRecord[] = [];
  /** How many of those records have reached the file. */
  private writtenCount = 0;
  private transaction = 0;
  private isHeaderSynced = false;
  /** Whether the file may hold bytes of the open transaction. */
  private hasWritten = false;
  private knownSize = 0;
  private commitCount = 0;
  private recordReader: LogReader | undefined;
  private recordWriter: RecordWriter | undefined;

  constructor(
    private readonly disk: Disk,
    private readonly paths: Paths,
    private readonly mode: 'read' | 'write',
  ) {}

  get hasCommits(): boolean {
    return this.committed.offset > LOG_HEADER_SIZE;
  }

  /** How many records the open transaction has. A savepoint is such a count. */
  get recordCount(): number {
    return this.records.length;
  }

  size(): number {
    this.file ??= this.disk.open(this.paths.log, this.mode);
    return this.file?.size() ?? 0;
  }

  /**
   * Whether the file still has the last record that was read from it or written to it. That record's running checksum
   * depends on the header and on every record before it, so neither another log nor an earlier copy of this one has it.
   */
  hasLastKnownRecord(): boolean {
    if (this.writtenCount === 0) return !this.hasCommits || this.hasRecord(this.lastCommitStart, this.committed);
    const { offset, end } = this.records[this.writtenCount - 1];
    return this.hasRecord(offset, end);
  }

  /** Forgets all that was read. The catalog on disk has this generation. */
  restart(generation: number): void {
    this.generation = generation;
    this.pages.clear();
    this.committed = EMPTY;
    this.isHeaderSynced = false;
    this.knownSize = 0;
  }

  /** A reader for one pass over the commits after `committed`; undefined if there can be none. */
  reader(): LogReader | undefined {
    if (!this.hasCommits) this.readHeader();
    return this.state === 'current' ? (this.recordReader ??= new LogReader(this.opened)).refresh() : undefined;
  }

  /** Notes where the pages of a commit lie, which another process wrote or a crash left. */
  replay(commit: LoggedCommit): void {
    for (const page of commit.pages) this.pagesOf(page.fileId).set(page.pageNumber, page);
    this.commitUpTo(commit.end, commit.catalogChanges);
  }

  has(fileId: number, pageNumber: number): boolean {
    return this.pages.get(fileId)?.has(pageNumber) ?? false;
  }

  /** The number of the page's latest record in the open transaction, or -1. */
  openRecordNumber(fileId: number, pageNumber: number): number {
    const record = this.pages.get(fileId)?.get(pageNumber);
    return record && 'number' in record && this.records[record.number] === record ? record.number : -1;
  }

  /** Reads the page's latest image, if the log has one. */
  readPage(fileId: number, pageNumber: number, into: Buffer): boolean {
    const logged = this.pages.get(fileId)?.get(pageNumber);
    if (!logged) return false;
    const { scratch } = this.writer;
    const record = scratch.bytes;
    const size = this.opened.read(record, 0, RECORD_HEADER_SIZE + into.length, logged.offset);
    this.disk.counters.reads++;
    this.disk.counters.pagesRead++;
    this.afterPageRead?.();
    const isSound =
      RECORD_HEADER_SIZE + record.readUInt32LE(RECORD.length) <= size &&
      record.readUInt32LE(RECORD.fileId) === fileId &&
      record.readUInt32LE(RECORD.pageNumber) === pageNumber &&
      record.readUInt32LE(RECORD.payloadChecksum) === payloadChecksumOf(scratch, 0);
    if (!isSound) throw damaged(`the record at byte ${logged.offset} of log "${this.paths.log}" is damaged`);
    expandPageRecord(record, into);
    return true;
  }

  /** Makes the log ready for a transaction's first record. */
  prepare(): void {
    if (this.hasCommits || this.isHeaderSynced) return;
    this.file ??= this.disk.create(this.paths.log);
    this.hasWritten = true;
    this.writeHeader();
    this.file.sync('logHeader');
    if (this.commitCount === 0) this.disk.syncDirectory(this.paths.global, 'newFileName');
    this.isHeaderSynced = true;
  }

  /**
   * Logs a page that has to leave memory before its transaction ends. It takes the place of the page's last record if
   * that has the number `firstReplaceable` or a later one, so a long transaction needs no more log than it has pages.
   */
  spill(page: PageImage, firstReplaceable: number): void {
    const number = this.openRecordNumber(page.fileId, page.pageNumber);
    if (number < firstReplaceable) return void this.append([page]);

    const record = this.records[number];
    const { scratch } = this.writer;
    const buffer = scratch.bytes;
    buffer.set(page.bytes, RECORD_HEADER_SIZE);
    buffer.writeUInt32LE(page.bytes.length, RECORD.length);
    record.checksum = payloadChecksumOf(scratch, 0);
    buffer.writeUInt32LE(record.checksum, RECORD.payloadChecksum);
    record.isTorn = true;
    const length = RECORD_HEADER_SIZE - RECORD.payloadChecksum + page.bytes.length;
    this.write(buffer, RECORD.payloadChecksum, length, record.offset + RECORD.payloadChecksum);
    this.disk.counters.pagesWritten++;
    record.isTorn = false;
  }

  /** Logs the remaining pages and the commit record. If this throws, the caller must `cancelCommit`. */
  commit(pages: Iterable<PageImage>, catalogChanges: string, synchronous: boolean): void {
    if (this.records.some((record) => record.isTorn)) {
      throw sqlError('ioError', `could not commit: an earlier write to "${this.paths.log}" failed`);
    }
    const end = this.append(pages, catalogChanges);
    this.disk.trace?.(
      'log',
      `${this.records.length} page image${this.records.length === 1 ? '' : 's'} and a commit record`,
    );
    if (++this.commitCount > COMMITS_BEFORE_GROWTH && synchronous) this.growPast(end.offset);
    if (synchronous) this.sync('commit');
    this.commitUpTo(end, catalogChanges);
    this.records = [];
    this.writtenCount = 0;
    this.hasWritten = false;
  }

  /** Takes back a commit that failed, and says whether it is certain never to reappear. */
  cancelCommit(): boolean {
    return attempt(() => {
      if (!this.file) return;
      this.cutTail();
      this.sync('commit');
    });
  }

  /** Forgets the open transaction's records from a savepoint on. */
  rewind(recordCount: number): void {
    this.writtenCount = Math.min(this.writtenCount, recordCount);
    while (this.records.length > recordCount) {
      const { fileId, pageNumber, supersedes } = this.records.pop() as OpenRecord;
      if (supersedes) this.pagesOf(fileId).set(pageNumber, supersedes);
      else this.pagesOf(fileId).delete(pageNumber);
    }
  }

  /** Gives back the room that a transaction took before it was rolled back. */
  truncateUncommitted(): void {
    if (this.hasWritten) attempt(() => this.cutTail());
    this.hasWritten = false;
    // Once the writer's lock is given up, another process may write a header of its own.
    this.isHeaderSynced = false;
  }

  sync(purpose: SyncPurpose): void {
    if (this.needsRewrite) this.rewriteCommitted();
    try {
      this.opened.sync(purpose);
    } catch (error) {
      this.needsRewrite = true;
      attempt(() => this.rewriteCommitted());
      throw error;
    }
  }

  /** Empties the log after a checkpoint. With `keepLength` the file stays as long as it is, to be written over. */
  reset(generation: number, keepLength: boolean): void {
    this.restart(generation);
    this.state = 'empty';
    if (keepLength) this.writeHeader();
    else this.file?.resize(0);
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
  }

  private get opened(): DiskFile {
    return this.file as DiskFile;
  }

  private get writer(): RecordWriter {
    return (this.recordWriter ??= new RecordWriter((bytes, length, offset) => this.write(bytes, 0, length, offset)));
  }

  private pagesOf(fileId: number): Map<number, LoggedPage | OpenRecord> {
    let pages = this.pages.get(fileId);
    if (!pages) this.pages.set(fileId, (pages = new Map()));
    return pages;
  }

  private commitUpTo(end: LogPosition, catalogChanges: string): void {
    this.committed = end;
    this.lastCommitStart = end.offset - Buffer.byteLength(catalogChanges) - RECORD_HEADER_SIZE;
  }

  private hasRecord(start: number, end: LogPosition): boolean {
    const { opened, recordHeader } = this;
    if (opened.read(recordHeader, 0, RECORD_HEADER_SIZE, start) < RECORD_HEADER_SIZE) return false;
    if (recordHeader.readUInt32LE(RECORD.runningChecksum) !== end.runningChecksum) return false;
    return end.offset === start + RECORD_HEADER_SIZE || opened.read(recordHeader, 0, 1, end.offset - 1) === 1;
  }

  private readHeader(): void {
    this.committed = EMPTY;
    this.file ??= this.disk.open(this.paths.log, this.mode);
    this.file?.read(this.headerBytes.fill(0), 0, LOG_HEADER_SIZE, 0);
    const header = this.file && decodeLogHeader(this.headerBytes);
    if (!header) {
      this.state = !this.file ? 'missing' : this.headerBytes.some((byte) => byte !== 0) ? 'unreadable' : 'empty';
      return;
    }
    refuseNewerFormat(header.version, FIRST_FORMAT_VERSION, this.paths.log);
    if (header.generation > this.generation) {
      throw sqlError('dataCorrupted', `catalog "${this.paths.catalog}" is older than the log beside it`, {
        hint: `if a backup was copied over this directory, "${this.paths.log}" is stale: restore to an empty directory`,
      });
    }
    if (header.generation < this.generation) this.state = 'obsolete';
    else this.startAfter(header);
  }

  private writeHeader(): void {
    const bytes = encodeLogHeader(this.generation);
    this.opened.write(bytes, 0, bytes.length, 0);
    this.startAfter(decodeLogHeader(bytes) as LogHeader);
  }

  private startAfter(header: LogHeader): void {
    this.state = 'current';
    this.salt = header.salt;
    this.committed = { offset: LOG_HEADER_SIZE, runningChecksum: header.checksum };
  }

  /** With `catalogChanges`, even empty ones, a commit record follows the pages. */
  private append(pages: Iterable<PageImage>, catalogChanges?: string): LogPosition {
    this.prepare();
    const { writer, records } = this;
    const firstNew = records.length;
    if (firstNew === 0) this.transaction = randomUint32();
    writer.start(firstNew === 0 ? this.committed : records[firstNew - 1].end, this.transaction);
    try {
      for (const page of pages) {
        const { offset } = writer.position;
        // A spilled page is logged whole, so that any later image of it fits in its place.
        const checksum = writer.addPage(page, catalogChanges === undefined ? NO_ZEROS : longestZeros(page));
        this.remember(page, offset, writer.position, checksum);
      }
      if (catalogChanges !== undefined) writer.addCommit(records.reduce(addChecksum, 0), catalogChanges);
      writer.flush();
      this.writtenCount = records.length;
    } catch (error) {
      this.rewind(firstNew);
      throw error;
    }
    return writer.position;
  }

  private remember({ fileId, pageNumber }: PageImage, offset: number, end: LogPosition, checksum: number): void {
    const pages = this.pagesOf(fileId);
    const latest = pages.get(pageNumber);
    // Of a committed record only the place is kept, or each would keep all its predecessors alive.
    const isOpen = this.openRecordNumber(fileId, pageNumber) >= 0;
    const supersedes = latest && !isOpen ? { fileId, pageNumber, offset: latest.offset } : latest;
    const number = this.records.length;
    const record = { fileId, pageNumber, offset, number, end, checksum, isTorn: false, supersedes };
    this.records.push(record);
    pages.set(pageNumber, record);
    this.disk.counters.pagesWritten++;
  }

  private write(bytes: Buffer, start: number, length: number, offset: number): void {
    this.hasWritten = true;
    this.disk.counters.writes++;
    this.opened.write(bytes, start, length, offset);
  }

  private growPast(offset: number): void {
    if (offset <= this.knownSize) return;
    this.knownSize = this.opened.size();
    if (offset < this.knownSize) return;
    attempt(() => this.opened.write(Buffer.alloc(GROWTH), 0, GROWTH, offset));
    this.knownSize = offset + GROWTH;
  }

  private cutTail(): void {
    this.knownSize = this.writtenCount = 0;
    if (!this.hasCommits) {
      this.committed = EMPTY;
      this.isHeaderSynced = false;
    }
    this.opened.resize(this.committed.offset);
  }

  /** After a failed sync, the system may take bytes for written that never were. Writing them again makes it try. */
  private rewriteCommitted(): void {
    const { bytes } = this.writer.scratch;
    for (let offset = 0; offset < this.committed.offset; offset += RECORD_BUFFER_SIZE) {
      const length = this.opened.read(bytes, 0, Math.min(RECORD_BUFFER_SIZE, this.committed.offset - offset), offset);
      this.opened.write(bytes, 0, length, offset);
    }
    this.needsRewrite = false;
  }
}
