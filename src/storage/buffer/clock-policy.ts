import type { Frame } from './frame.js';
import { ReplacementPolicy } from './replacement-policy.js';

/**
 * CLOCK, or second chance. A use only sets the frame's reference bit. The hand sweeps the ring, clearing bits, and stops
 * at a frame whose bit was clear.
 */
export class ClockPolicy extends ReplacementPolicy {
  touch(frame: Frame): void {
    frame.referenced = true;
  }

  chooseVictim(): Frame | undefined {
    let firstPinned: Frame | undefined;
    // The anchor is the hand: moving a frame to the back is moving the hand past it.
    for (let frame = this.anchor.next; frame !== this.anchor && frame !== firstPinned; frame = this.anchor.next) {
      if (frame.pins > 0) firstPinned ??= frame;
      else if (frame.referenced) firstPinned = undefined;
      else return frame;
      frame.referenced = false;
      this.moveToBack(frame);
    }
    return undefined;
  }
}
