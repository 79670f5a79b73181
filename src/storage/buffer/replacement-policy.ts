import { Frame } from './frame.js';

/** Decides which page leaves the pool. It keeps the occupied frames in a ring, whose first frame is the next in line. */
export abstract class ReplacementPolicy {
  /** Not a frame of the pool: it stands between the ring's last frame and its first. */
  protected readonly anchor = new Frame(-1, Buffer.alloc(0));

  /** Notes a use of the frame. */
  abstract touch(frame: Frame): void;

  /** An unpinned frame, if there is one. It stays in the ring. */
  abstract chooseVictim(): Frame | undefined;

  admit(frame: Frame): void {
    frame.referenced = false;
    this.insertAfter(this.anchor.previous, frame);
  }

  /** Makes the frame the next victim. A scan does this to the pages it has passed, and so spares the hot set. */
  demote(frame: Frame): void {
    this.remove(frame);
    frame.referenced = false;
    this.insertAfter(this.anchor, frame);
  }

  remove(frame: Frame): void {
    frame.previous.next = frame.next;
    frame.next.previous = frame.previous;
  }

  /** From the next in line to the last. */
  frames(): Frame[] {
    const frames = [];
    for (let frame = this.anchor.next; frame !== this.anchor; frame = frame.next) frames.push(frame);
    return frames;
  }

  protected moveToBack(frame: Frame): void {
    this.remove(frame);
    this.insertAfter(this.anchor.previous, frame);
  }

  private insertAfter(before: Frame, frame: Frame): void {
    frame.previous = before;
    frame.next = before.next;
    before.next.previous = frame;
    before.next = frame;
  }
}
