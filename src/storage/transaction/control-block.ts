/**
 * The control block: what the writer tells the other processes, in the bytes of `write.lock`. It does the job of the
 * header of SQLite's WAL index. With one small read a process learns whether anything has changed, and a commit is
 * announced here only once it is synced. The block itself is never synced: after a power cut it may be old or torn, and
 * the log decides.
 *
 *   0   checkpoint id (u32): random, and new whenever a checkpoint starts
 *   4   the log's salt (u32)
 *   8   where in the log the last commit ends (f64)
 *   16  where the commit before it ends (f64)
 *   24  the checkpoint's backlog (f64): Infinity while one waits for readers to finish, and else the length of the log
 *       when one was last put off, or 0. The first release keeps a time here, for which both values are harmless
 *   32  whether the last commit was synced (u32)
 *   36  the id of the process that last took the lock (u32), or 0 if it has closed and could not checkpoint
 *   40  CRC-32 of the above
 */
import { crc32 } from 'node:zlib';
import type { DiskFile } from '../file/disk.js';
import { viewOf } from '../tuple/tuple-codec.js';

const CHECKPOINT_ID = 0;
const SALT = 4;
const END = 8;
const PREVIOUS_END = 16;
const BACKLOG = 24;
const IS_SYNCED = 32;
const WRITER = 36;
const CHECKSUM = 40;
const SIZE = 44;
/** A read that overlaps a write may be torn; one that is torn this often really is. */
const READ_ATTEMPTS = 4;

export interface ControlBlock {
  readonly checkpointId: number;
  readonly salt: number;
  readonly end: number;
  readonly previousEnd: number;
  readonly backlog: number;
  readonly isSynced: boolean;
  readonly writer: number;
}

/** The `backlog` that asks new readers to let a waiting checkpoint go first. */
export const DRAINING = Infinity;

/** The `writer` that says that the log was left on purpose, and not by a crash. */
export const NO_WRITER = 0;

export const BLANK_CONTROL_BLOCK: ControlBlock = {
  checkpointId: 0,
  salt: 0,
  end: 0,
  previousEnd: 0,
  backlog: 0,
  isSynced: false,
  writer: 0,
};

/** Reads and writes the control block of a lock file. */
export class ControlFile {
  private latest = BLANK_CONTROL_BLOCK;
  private latestChecksum = -1;
  private readonly bytes = Buffer.alloc(SIZE);
  private readonly body = this.bytes.subarray(0, CHECKSUM);
  private readonly view = viewOf(this.bytes);

  /** Returns the same object for as long as the control block stays the same. */
  read(file: DiskFile | undefined): ControlBlock {
    const { view } = this;
    for (let attempt = 0; attempt < READ_ATTEMPTS && file?.read(this.bytes, 0, SIZE, 0) === SIZE; attempt++) {
      const checksum = view.getUint32(CHECKSUM, true);
      const checkpointId = view.getUint32(CHECKPOINT_ID, true);
      const end = view.getFloat64(END, true);
      if (checksum === this.latestChecksum && checkpointId === this.latest.checkpointId && end === this.latest.end)
        return this.latest;
      if (checksum !== crc32(this.body)) continue;
      this.latestChecksum = checksum;
      return (this.latest = {
        checkpointId,
        salt: view.getUint32(SALT, true),
        end,
        previousEnd: view.getFloat64(PREVIOUS_END, true),
        backlog: view.getFloat64(BACKLOG, true),
        isSynced: view.getUint32(IS_SYNCED, true) === 1,
        writer: view.getUint32(WRITER, true),
      });
    }
    return BLANK_CONTROL_BLOCK;
  }

  /** Only the holder of the writer's lock may call this. */
  write(file: DiskFile, control: ControlBlock): void {
    const { view } = this;
    view.setUint32(CHECKPOINT_ID, control.checkpointId, true);
    view.setUint32(SALT, control.salt, true);
    view.setFloat64(END, control.end, true);
    view.setFloat64(PREVIOUS_END, control.previousEnd, true);
    view.setFloat64(BACKLOG, control.backlog, true);
    view.setUint32(IS_SYNCED, control.isSynced ? 1 : 0, true);
    view.setUint32(WRITER, control.writer, true);
    const checksum = crc32(this.body);
    view.setUint32(CHECKSUM, checksum, true);
    file.write(this.bytes, 0, SIZE, 0);
    this.latest = control;
    this.latestChecksum = checksum;
  }
}
