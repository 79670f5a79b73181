/**
 * Builds long text from many small pieces. It joins them in runs, so that memory follows the length of the text and not
 * the number of pieces, and it stops as soon as the text passes the limit for one value.
 */
import { checkTextSize, checkValueSize } from '../../types/text.js';

const PIECES_PER_RUN = 4096;

export class TextBuilder {
  private done = '';
  private pieces: string[] = [];
  private length = 0;

  append(piece: string): void {
    checkValueSize((this.length += piece.length));
    if (this.pieces.push(piece) < PIECES_PER_RUN) return;
    this.done += this.pieces.join('');
    this.pieces = [];
  }

  toString(): string {
    return checkTextSize(this.done + this.pieces.join(''));
  }
}
