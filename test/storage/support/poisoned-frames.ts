/**
 * Checks the buffer pool's rule that an unpinned frame is good only until the next call into the pool. Importing this
 * module turns the check on for the process; the engine has no code for it, and so pays nothing otherwise.
 *
 * A real pool breaks a frame only when it happens to evict it, so a test with a large pool forgives any misuse. Here
 * each call first moves the pages of all frames whose time is up to new frames, and poisons the old ones:
 *
 *   the frame                    throws when its bytes are read, a field is set, or it is passed to the pool
 *   a DataView of its bytes      throws, because the ArrayBuffer under it has been transferred to the new frame
 *   a Buffer or a part of one    is empty for the same reason: its elements are undefined, and writes are lost
 *
 * Nothing is evicted that would not have been, so the counters and the order of replacement stay as they are.
 */
import { BufferPool } from '../../../src/storage/buffer/buffer-pool.js';
import { FrameAllocator } from '../../../src/storage/buffer/frame-allocator.js';
import { Frame } from '../../../src/storage/buffer/frame.js';

/** Real frames lie inside a slab, so code that forgets `byteOffset` has to fail here too. */
const BYTE_OFFSET = 8;

function refuse() {
  throw new Error('a frame was used after its time was up: pin it, or ask for the page again');
}

const POISON = new Proxy({}, { get: refuse, set: refuse });

/** The frames that each pool has handed out, and that have not been poisoned yet. */
const framesInUse = new WeakMap();
let isInsidePool = false;

/** Gives the frame's page and its place in the pool to a new frame. */
function moveAndPoison(pool, frame) {
  const { buffer, length } = frame.bytes;
  const moved = new Frame(frame.id, Buffer.from(structuredClone(buffer, { transfer: [buffer] }), BYTE_OFFSET));
  Object.assign(moved, frame, { bytes: moved.bytes, view: moved.view });
  const { file } = frame;
  if (file) {
    file.frames.set(frame.pageNumber, moved);
    if (file.headerFrame === frame) file.headerFrame = moved;
    frame.previous.next = frame.next.previous = moved;
    if (pool.dirtyFrames.delete(frame)) pool.dirtyFrames.add(moved);
  } else {
    const { freeList } = pool.memory.classOf(length);
    if (freeList.includes(frame)) freeList[freeList.indexOf(frame)] = moved;
  }
  Object.freeze(Object.assign(frame, { file: undefined, pageNumber: NaN, bytes: POISON, view: POISON }));
}

/** `wanted` is the frame that the call is about, which stays good. */
function poisonUnpinnedFrames(pool, wanted) {
  const frames = framesInUse.get(pool);
  for (const frame of frames) {
    if (frame === wanted || frame.pins > 0) continue;
    frames.delete(frame);
    moveAndPoison(pool, frame);
  }
}

/** Has `before` run ahead of each call of a method from outside the pool, and notes the frames that the call returns. */
function intercept(method, before) {
  const original = BufferPool.prototype[method];
  if (!original) throw new Error(`the buffer pool has no method ${method}`);
  BufferPool.prototype[method] = function (...args) {
    if (isInsidePool) return original.apply(this, args);
    if (args[0]?.bytes === POISON) refuse();
    if (!framesInUse.has(this)) framesInUse.set(this, new Set());
    before(this, ...args);
    isInsidePool = true;
    try {
      const result = original.apply(this, args);
      if (Array.isArray(result)) for (const frame of result) framesInUse.get(this).add(frame);
      else if (result) framesInUse.get(this).add(result);
      return result;
    } finally {
      isInsidePool = false;
    }
  };
}

for (const method of ['fetch', 'overwrite']) {
  intercept(method, (pool, file, pageNumber) => poisonUnpinnedFrames(pool, file.frames.get(pageNumber)));
}
for (const method of ['modify', 'touch']) {
  intercept(method, (pool, frame) => {
    poisonUnpinnedFrames(pool, frame);
    framesInUse.get(pool).add(frame);
  });
}
for (const method of ['load', 'discard', 'discardFrom', 'flush', 'writeThrough', 'resize']) {
  intercept(method, (pool) => poisonUnpinnedFrames(pool));
}
// These two take no frame away from anybody.
for (const method of ['pin', 'unpin']) intercept(method, () => {});
// At the end of a transaction, the time of the pinned frames is up too.
intercept('releaseAllPins', (pool) => {
  for (const frame of pool.detached) pool.memory.abandon(frame);
  pool.detached.clear();
  for (const frame of framesInUse.get(pool)) frame.pins = 0;
  poisonUnpinnedFrames(pool);
});

// An ArrayBuffer can be transferred only as a whole, so each frame needs its own.
const { allocate } = FrameAllocator.prototype;
FrameAllocator.prototype.allocate = function (pageSize) {
  const frame = allocate.call(this, pageSize);
  if (frame.bytes.byteOffset === BYTE_OFFSET) return frame;
  return new Frame(frame.id, Buffer.from(new ArrayBuffer(BYTE_OFFSET + pageSize), BYTE_OFFSET));
};
