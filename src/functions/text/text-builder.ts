/**
 * Builds long text from many small pieces. It joins them in runs, so that memory follows the length of the text and not
 * the number of pieces, and it stops as soon as the text passes the limit for one value.
 */
import { noteAllocation, reserveHeap } from '../../types/heap-guard.js';
import { checkTextSize, checkValueSize } from '../../types/text.js';

const PIECES_PER_RUN = 4096;
const UNITS_PER_RUN = 64 * 1024;

export class TextBuilder {
  length = 0;
  private done = '';
  private pieces: string[] = [];

  append(piece: string): void {
    this.length += piece.length;
    if (this.pieces.push(piece) === PIECES_PER_RUN || this.length - this.done.length > UNITS_PER_RUN) this.endRun();
  }

  private endRun(): void {
    checkValueSize(this.length);
    noteAllocation(this.length - this.done.length);
    this.done += this.pieces.join('');
    this.pieces = [];
  }

  /** More may be appended afterwards. */
  toString(): string {
    this.endRun();
    // The runs are copied into one piece when the text is first read.
    reserveHeap(this.length);
    return checkTextSize(this.done);
  }
}
