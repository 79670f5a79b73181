import type { Page } from '../page/page.js';
import { viewOf } from '../tuple/tuple-codec.js';

/** A file whose pages the buffer pool holds. */
export interface PooledFile {
  readonly fileId: number;
  readonly pageSize: number;
  /** The page table: the frames that hold this file's pages, by page number. */
  readonly frames: Map<number, Frame>;
  /** Rises whenever a page of the file may have changed. */
  changeCount: number;
  /** Reads consecutive pages from the file itself, and returns how many of them it could: at least one. */
  readFromDisk(firstPage: number, frames: readonly Frame[]): number;
}

export const UNKNOWN_SPACE = -1;

/** Room for one page in the buffer pool. */
export class Frame implements Page {
  readonly view: DataView;
  /** Unset while the frame is free, or lives on only for those who have it pinned. */
  file: PooledFile | undefined = undefined;
  fileId = 0;
  pageNumber = 0;
  pins = 0;
  dirty = false;
  /** The serial number of the savepoint under which the page last got an undo record. */
  lastSavedSerial = 0;

  /** The replacement policy's reference bit, and its links in the ring of frames. */
  referenced = false;
  next: Frame = this;
  previous: Frame = this;

  /** The heap caches a slotted page's free space here, so as not to walk its ItemIds for every tuple. */
  reclaimableSpace = UNKNOWN_SPACE;
  /** No slot before this one is unused. */
  usedSlots = 0;

  constructor(
    readonly id: number,
    readonly bytes: Buffer,
  ) {
    this.view = viewOf(bytes);
  }

  /** Forgets those two figures. Call it when the page changes without the heap's knowledge. */
  clearSpaceCache(): void {
    this.reclaimableSpace = UNKNOWN_SPACE;
    this.usedSlots = 0;
  }
}
