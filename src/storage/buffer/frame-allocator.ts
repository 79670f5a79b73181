/** The memory of the buffer pool. Frames of any page size are cut from slabs as they are first needed, and reused. */
import { Frame } from './frame.js';

/** Slabs grow with the pool, so that a short session allocates little. */
const SLAB_SIZES = [64 * 1024, 256 * 1024, 1024 * 1024];

interface SizeClass {
  readonly freeList: Frame[];
  slab: Buffer;
}

export class FrameAllocator {
  /** Bytes in frames, free ones included. */
  private allocated = 0;
  private nextId = 0;
  private readonly classes = new Map<number, SizeClass>();

  constructor(public capacity: number) {}

  /** Returns a frame if one can be had within the capacity. */
  tryAllocate(pageSize: number): Frame | undefined {
    this.dropFreeFrames(0);
    if (this.allocated > this.capacity) return undefined;
    const frame = this.classOf(pageSize).freeList.pop();
    if (frame) return frame;
    this.dropFreeFrames(pageSize);
    return this.allocated + pageSize <= this.capacity ? this.allocate(pageSize) : undefined;
  }

  /** Returns a frame even if that takes the pool over its capacity for a while. */
  allocate(pageSize: number): Frame {
    const sizeClass = this.classOf(pageSize);
    const reused = sizeClass.freeList.pop();
    if (reused) return reused;
    if (sizeClass.slab.length === 0) {
      sizeClass.slab = Buffer.allocUnsafeSlow(SLAB_SIZES.findLast((size) => size <= this.allocated) ?? SLAB_SIZES[0]);
    }
    const frame = new Frame(this.nextId++, sizeClass.slab.subarray(0, pageSize));
    sizeClass.slab = sizeClass.slab.subarray(pageSize);
    this.allocated += pageSize;
    return frame;
  }

  free(frame: Frame): void {
    this.classOf(frame.bytes.length).freeList.push(frame);
  }

  /** Stops counting a frame and never reuses it, so whoever still refers to it may keep it. */
  abandon(frame: Frame): void {
    this.allocated -= frame.bytes.length;
  }

  /** Lets go of free frames until `wanted` more bytes fit the capacity. */
  dropFreeFrames(wanted: number): void {
    if (this.allocated + wanted <= this.capacity) return;
    for (const { freeList } of this.classes.values()) {
      while (freeList.length > 0 && this.allocated + wanted > this.capacity) this.abandon(freeList.pop() as Frame);
    }
  }

  private classOf(pageSize: number): SizeClass {
    let sizeClass = this.classes.get(pageSize);
    if (!sizeClass) this.classes.set(pageSize, (sizeClass = { freeList: [], slab: Buffer.alloc(0) }));
    return sizeClass;
  }
}
