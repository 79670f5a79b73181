/**
 * The buffer pool: a bounded cache of pages as the current transaction sees them. A miss reads the page's latest image
 * from the log, or else from its file. A dirty page that is evicted is spilled to the log, never to its file.
 *
 * A frame is good until the next call into the pool, unless it is pinned, so short work needs no pin and can leak none.
 * The same goes for its `bytes` and `view`. Only `pin` and `unpin` do not count as calls. The tests enforce this rule by
 * poisoning frames: see test/storage/support/poisoned-frames.ts.
 *
 * A pinned frame never changes under its reader: the page is copied on write, and the copy takes the frame's place.
 */
import type { Counters } from '../counters.js';
import type { UndoLog } from '../log/undo-log.js';
import type { WriteAheadLog } from '../log/write-ahead-log.js';
import type { Tracer } from '../monitor.js';
import { sealHeaderPage } from '../page/header-page.js';
import { type BeforeImage, BeforeImages } from './before-images.js';
import { ClockPolicy } from './clock-policy.js';
import { FrameAllocator } from './frame-allocator.js';
import type { Frame, PooledFile } from './frame.js';
import { LruPolicy } from './lru-policy.js';
import type { ReplacementPolicy } from './replacement-policy.js';

const DEFAULT_POOL_SIZE = 64 * 1024 * 1024;
const POLICIES = { clock: ClockPolicy, lru: LruPolicy };

export type PolicyName = keyof typeof POLICIES;
export const POLICY_NAMES = Object.keys(POLICIES) as PolicyName[];

/** What to do with a page when its last pin goes. A demoted page is the replacement policy's next victim. */
export type ReplacementHint = 'keep' | 'demote' | 'evict';

function pageRange(first: number, count: number): string {
  return count === 1 ? `page ${first}` : `pages ${first} to ${first + count - 1}`;
}

export class BufferPool {
  policyName: PolicyName = 'clock';
  /** When false, every change is written out at once and no data page is kept. */
  isCaching = true;
  /** Rises when all pins are released at once, so that a late `unpin` can tell that it is late. */
  pinEpoch = 0;
  /** Called before the first read from disk, by a reader that has not taken its lock yet. */
  beforeMiss: (() => void) | undefined;
  trace: Tracer | undefined;
  readonly dirtyFrames = new Set<Frame>();

  private policy: ReplacementPolicy = new ClockPolicy();
  private readonly memory = new FrameAllocator(DEFAULT_POOL_SIZE);
  private pinCount = 0;
  /** Frames that have left the pool but are still pinned. */
  private readonly detached = new Set<Frame>();
  private readonly images = new BeforeImages();

  constructor(
    private readonly log: WriteAheadLog,
    private readonly undo: UndoLog,
    private readonly counters: Counters,
  ) {}

  get capacity(): number {
    return this.memory.capacity;
  }

  /** The occupied frames. */
  frames(): Frame[] {
    return this.policy.frames();
  }

  usedBytes(): number {
    return this.frames().reduce((total, frame) => total + frame.bytes.length, 0);
  }

  resize(capacity: number): void {
    this.memory.capacity = capacity;
    let excess = this.usedBytes() - capacity;
    while (excess > 0) excess -= this.evictOne() ?? excess;
    this.memory.dropFreeFrames(0);
  }

  setPolicy(name: PolicyName): void {
    const frames = this.frames();
    this.policyName = name;
    this.policy = new POLICIES[name]();
    for (const frame of frames) this.policy.admit(frame);
  }

  fetch(file: PooledFile, pageNumber: number): Frame {
    const frame = file.frames.get(pageNumber);
    if (frame === undefined) return this.load(file, pageNumber, 1)[0];
    this.counters.hits++;
    this.policy.touch(frame);
    return frame;
  }

  /** Notes a use of a frame that the caller already has. */
  touch(frame: Frame): void {
    this.policy.touch(frame);
  }

  /** Reads a page that the pool lacks, and in the same call as many of the next `limit - 1` as it also lacks. */
  load(file: PooledFile, firstPage: number, limit: number): Frame[] {
    this.beforeMiss?.();
    const { fileId, pageSize } = file;
    const isLogged = this.log.has(fileId, firstPage);
    const frames = [this.takeFrame(pageSize)];
    let loaded = 0;
    try {
      for (let next = firstPage + 1; !isLogged && frames.length < limit; next++) {
        if (file.frames.has(next) || this.log.has(fileId, next)) break;
        frames.push(this.takeFrame(pageSize));
      }
      loaded = this.log.readPage(fileId, firstPage, frames[0].bytes) ? 1 : file.readFromDisk(firstPage, frames);
    } finally {
      while (frames.length > loaded) this.memory.free(frames.pop() as Frame);
    }
    this.counters.misses += loaded;
    this.trace?.('read', `${pageRange(firstPage, loaded)} from ${isLogged ? 'the log' : 'its file'}`, fileId);
    frames.forEach((frame, i) => this.attach(frame, file, firstPage + i));
    return frames;
  }

  /** Call before changing a page, and change the frame that it returns. */
  modify(frame: Frame): Frame {
    const file = frame.file as PooledFile;
    file.changeCount++;
    if (frame.pins > 0) frame = this.replaceWithCopy(frame, file);
    this.markDirty(frame);
    return frame;
  }

  /** As `modify`, for a page whose old content does not matter. It is all zeros. */
  overwrite(file: PooledFile, pageNumber: number): Frame {
    const cached = file.frames.get(pageNumber);
    const frame = this.modify(cached ?? this.attach(this.takeFrame(file.pageSize), file, pageNumber));
    frame.bytes.fill(0);
    frame.clearSpaceCache();
    return frame;
  }

  pin(frame: Frame): Frame {
    frame.pins++;
    this.pinCount++;
    return frame;
  }

  unpin(frame: Frame, hint: ReplacementHint = 'keep'): void {
    this.pinCount--;
    if (--frame.pins > 0) return;
    if (!frame.file) {
      this.detached.delete(frame);
      this.memory.free(frame);
    } else if (hint === 'evict' && !frame.dirty) {
      this.evict(frame);
    } else if (hint !== 'keep') {
      this.policy.demote(frame);
    }
  }

  releaseAllPins(): void {
    if (this.pinCount === 0) return;
    this.pinEpoch++;
    this.pinCount = 0;
    for (const frame of this.frames()) frame.pins = 0;
    for (const frame of this.detached) this.memory.abandon(frame);
    this.detached.clear();
  }

  /** Writes every dirty page to the log. */
  flush(): void {
    for (const frame of this.dirtyFrames) this.spill(frame);
  }

  /** Without caching, pages leave the pool as soon as a tuple is done with them. Headers stay, like open files. */
  writeThrough(): void {
    if (this.isCaching) return;
    for (const frame of this.frames()) if (frame.pageNumber !== 0 && frame.pins === 0) this.evict(frame);
  }

  /** Readies the dirty pages for a commit, which calls `markAllClean` once they are logged. */
  sealHeaders(): void {
    for (const frame of this.dirtyFrames) if (frame.pageNumber === 0) sealHeaderPage(frame);
  }

  markAllClean(): void {
    for (const frame of this.dirtyFrames) frame.dirty = false;
    this.dirtyFrames.clear();
  }

  /** Drops a page without writing it. */
  discard(file: PooledFile, pageNumber: number): void {
    const frame = file.frames.get(pageNumber);
    file.changeCount++;
    if (frame) this.detach(frame);
  }

  discardFrom(file: PooledFile, firstPage: number): void {
    for (const pageNumber of file.frames.keys()) if (pageNumber >= firstPage) this.discard(file, pageNumber);
  }

  private markDirty(frame: Frame): void {
    if (frame.lastSavedSerial < this.undo.currentSerial) this.save(frame);
    if (frame.dirty) return;
    frame.dirty = true;
    this.dirtyFrames.add(frame);
  }

  /** Adds a page's undo record. A clean page can be dropped and read again; a dirty one needs a before-image. */
  private save(frame: Frame): void {
    const file = frame.file as PooledFile;
    const { pageNumber, lastSavedSerial: previousSerial } = frame;
    frame.lastSavedSerial = this.undo.currentSerial;
    if (!frame.dirty) return this.undo.add({ previousSerial, undo: () => this.discard(file, pageNumber) });

    const image = this.images.take(file, pageNumber, frame.bytes);
    this.undo.add({
      previousSerial,
      undo: () => this.restore(image, previousSerial),
      discard: () => this.images.drop(image),
      compact: () => this.images.chain(image),
    });
  }

  private restore(image: BeforeImage, lastSavedSerial: number): void {
    const { file, pageNumber } = image;
    this.discard(file, pageNumber);
    // Evicting could fail on a full disk, and undoing must not.
    const restored = this.attach(this.memory.allocate(file.pageSize), file, pageNumber);
    this.images.restore(image, restored.bytes);
    restored.lastSavedSerial = lastSavedSerial;
    restored.dirty = true;
    this.dirtyFrames.add(restored);
  }

  private replaceWithCopy(pinned: Frame, file: PooledFile): Frame {
    const copy = this.takeFrame(file.pageSize);
    const { dirty, lastSavedSerial } = pinned;
    this.detach(pinned);
    this.attach(copy, file, pinned.pageNumber);
    copy.bytes.set(pinned.bytes);
    copy.lastSavedSerial = lastSavedSerial;
    copy.dirty = dirty;
    if (dirty) this.dirtyFrames.add(copy);
    return copy;
  }

  /** When every frame is pinned the pool goes over its capacity, by no more than the open cursors hold. */
  private takeFrame(pageSize: number): Frame {
    this.writeThrough();
    for (;;) {
      const frame = this.memory.tryAllocate(pageSize);
      if (frame) return frame;
      if (this.evictOne() === undefined) return this.memory.allocate(pageSize);
    }
  }

  /** Returns the bytes freed, unless every frame is pinned. */
  private evictOne(): number | undefined {
    const victim = this.policy.chooseVictim();
    if (victim) this.evict(victim);
    return victim?.bytes.length;
  }

  private evict(frame: Frame): void {
    this.trace?.('evict', `page ${frame.pageNumber}${frame.dirty ? ', dirty, to the log' : ''}`, frame.fileId);
    if (frame.dirty) this.spill(frame);
    this.counters.evictions++;
    this.detach(frame);
  }

  private spill(frame: Frame): void {
    // Rolling back forgets the newest savepoint's log records, so changes from before it are kept in memory too.
    // That image also stands in for the page's earlier record, which may then be overwritten.
    const predatesSavepoint = frame.lastSavedSerial < this.undo.currentSerial;
    if (predatesSavepoint) this.save(frame);
    if (frame.pageNumber === 0) sealHeaderPage(frame);
    this.log.spill(frame, this.undo.logRecordCountAt(predatesSavepoint ? 1 : 0));
    frame.dirty = false;
    this.dirtyFrames.delete(frame);
  }

  private attach(frame: Frame, file: PooledFile, pageNumber: number): Frame {
    frame.file = file;
    frame.fileId = file.fileId;
    frame.pageNumber = pageNumber;
    frame.lastSavedSerial = this.undo.serialOfSavepointBefore(this.log.openRecordNumber(file.fileId, pageNumber));
    frame.clearSpaceCache();
    file.frames.set(pageNumber, frame);
    this.policy.admit(frame);
    return frame;
  }

  private detach(frame: Frame): void {
    frame.file?.frames.delete(frame.pageNumber);
    frame.file = undefined;
    this.policy.remove(frame);
    if (frame.dirty) this.dirtyFrames.delete(frame);
    frame.dirty = false;
    if (frame.pins > 0) this.detached.add(frame);
    else this.memory.free(frame);
  }
}
