import type { Frame } from './frame.js';
import { ReplacementPolicy } from './replacement-policy.js';

/** LRU. Every use moves the frame to the back, so the first unpinned frame is the least recently used. */
export class LruPolicy extends ReplacementPolicy {
  touch(frame: Frame): void {
    this.moveToBack(frame);
  }

  chooseVictim(): Frame | undefined {
    let frame = this.anchor.next;
    while (frame !== this.anchor && frame.pins > 0) frame = frame.next;
    return frame === this.anchor ? undefined : frame;
  }
}
