/** The text at the prompt, and readline's keys for changing it. The cursor only ever stands between graphemes. */
import type { Key } from '../io/keys.js';
import { graphemes } from '../text/display-text.js';
import { widthInEditor } from './editor-layout.js';

export interface EditorText {
  readonly text: string;
  /** Where the cursor stands, as an offset into the text in UTF-16 units. */
  readonly cursor: number;
}

/** No grapheme that a person would type is longer. */
const LONGEST_GRAPHEME = 64;
const WORD_CHARACTER = /[\p{L}\p{N}\p{M}_]/u;

const isWord = (grapheme: string) => WORD_CHARACTER.test(grapheme);
const isNotSpace = (grapheme: string) => grapheme.trim() !== '';

export class TextEditor implements EditorText {
  text = '';
  cursor = 0;
  private undone: EditorText[] = [];
  private killed = '';
  /** Typing a word is one step to undo, kills in a row are yanked together, and Up and Down keep their column. */
  private lastAction: 'type' | 'kill' | 'vertical' | 'other' = 'other';
  private goalColumn = 0;

  private readonly actions = new Map<string, () => void>();

  constructor() {
    const bind = (names: string, action: () => void) =>
      names.split(' ').forEach((name) => this.actions.set(name, action));
    bind('left ctrl-b', () => this.moveTo(this.step(this.cursor, -1)));
    bind('right ctrl-f', () => this.moveTo(this.step(this.cursor, 1)));
    bind('alt-b alt-left ctrl-left', () => this.moveTo(this.pastWord(-1, isWord)));
    bind('alt-f alt-right ctrl-right', () => this.moveTo(this.pastWord(1, isWord)));
    bind('home ctrl-a', () => this.moveTo(this.lineStart()));
    bind('end ctrl-e', () => this.moveTo(this.lineEnd()));
    bind('alt-< ctrl-home', () => this.moveTo(0));
    bind('alt-> ctrl-end', () => this.moveTo(this.text.length));
    bind('backspace', () => this.replace(this.step(this.cursor, -1), this.cursor, ''));
    bind('delete ctrl-d', () => this.replace(this.cursor, this.step(this.cursor, 1), ''));
    bind('ctrl-k', () => this.killTo(this.cursor === this.lineEnd() ? this.step(this.cursor, 1) : this.lineEnd()));
    bind('ctrl-u', () => this.killTo(this.cursor === this.lineStart() ? this.step(this.cursor, -1) : this.lineStart()));
    bind('ctrl-w', () => this.killTo(this.pastWord(-1, isNotSpace)));
    bind('alt-backspace', () => this.killTo(this.pastWord(-1, isWord)));
    bind('alt-d ctrl-delete', () => this.killTo(this.pastWord(1, isWord)));
    bind('alt-u', () => this.changeWord((word) => word.toUpperCase()));
    bind('alt-l', () => this.changeWord((word) => word.toLowerCase()));
    bind('ctrl-y', () => this.insert(this.killed));
    bind('ctrl-t', () => this.transpose());
    bind('alt-enter', () => this.insert('\n'));
    bind('ctrl-_', () => this.undo());
  }

  press({ name, text }: Key): void {
    if (text === undefined) return this.actions.get(name)?.();
    const continuesWord = this.lastAction === 'type' && name !== 'paste' && text !== ' ';
    this.insert(text);
    if (continuesWord) this.undone.pop();
    if (name !== 'paste') this.lastAction = 'type';
  }

  insert(text: string): void {
    this.replace(this.cursor, this.cursor, text);
  }

  replace(start: number, end: number, text: string): void {
    this.lastAction = 'other';
    if (start === end && text === '') return;
    this.undone.push({ text: this.text, cursor: this.cursor });
    this.text = this.text.slice(0, start) + text + this.text.slice(end);
    this.cursor = start + text.length;
  }

  /** Starts afresh, with nothing to undo. */
  reset(text = ''): void {
    this.text = text;
    this.undone = [];
    this.moveTo(text.length);
  }

  moveTo(offset: number): void {
    this.cursor = offset;
    this.lastAction = 'other';
  }

  /** Moves the cursor a line up or down. Returns false if there is no such line. */
  moveVertically(direction: 1 | -1): boolean {
    const beyond = direction < 0 ? this.lineStart() - 1 : this.lineEnd() + 1;
    if (beyond < 0 || beyond > this.text.length) return false;
    if (this.lastAction !== 'vertical') this.goalColumn = widthInEditor(this.text.slice(this.lineStart(), this.cursor));
    this.cursor = this.lineStart(beyond);
    let column = 0;
    for (const grapheme of graphemes(this.text.slice(this.cursor, this.lineEnd()))) {
      if ((column += widthInEditor(grapheme)) > this.goalColumn) break;
      this.cursor += grapheme.length;
    }
    this.lastAction = 'vertical';
    return true;
  }

  lineStart(offset = this.cursor): number {
    return offset === 0 ? 0 : this.text.lastIndexOf('\n', offset - 1) + 1;
  }

  private lineEnd(): number {
    const end = this.text.indexOf('\n', this.cursor);
    return end < 0 ? this.text.length : end;
  }

  private graphemeBeside(offset: number, direction: 1 | -1): string {
    const [start, end] =
      direction < 0 ? [Math.max(offset - LONGEST_GRAPHEME, 0), offset] : [offset, offset + LONGEST_GRAPHEME];
    return [...graphemes(this.text.slice(start, end))].at(direction < 0 ? -1 : 0) ?? '';
  }

  private step(offset: number, direction: 1 | -1): number {
    return offset + direction * this.graphemeBeside(offset, direction).length;
  }

  /** The offset of the far side of the next word in that direction. */
  private pastWord(direction: 1 | -1, belongs: (grapheme: string) => boolean): number {
    let offset = this.cursor;
    for (let inWord = false; ;) {
      const grapheme = this.graphemeBeside(offset, direction);
      if (grapheme === '' || (inWord && !belongs(grapheme))) return offset;
      inWord = belongs(grapheme);
      offset += direction * grapheme.length;
    }
  }

  private killTo(offset: number): void {
    const [start, end] = [Math.min(offset, this.cursor), Math.max(offset, this.cursor)];
    if (start === end) return;
    const earlier = this.lastAction === 'kill' ? this.killed : '';
    const text = this.text.slice(start, end);
    this.killed = offset < this.cursor ? text + earlier : earlier + text;
    this.replace(start, end, '');
    this.lastAction = 'kill';
  }

  private changeWord(change: (word: string) => string): void {
    const end = this.pastWord(1, isWord);
    this.replace(this.cursor, end, change(this.text.slice(this.cursor, end)));
  }

  private transpose(): void {
    const middle = this.cursor === this.lineEnd() ? this.step(this.cursor, -1) : this.cursor;
    const [start, end] = [this.step(middle, -1), this.step(middle, 1)];
    if (start < middle) this.replace(start, end, this.text.slice(middle, end) + this.text.slice(start, middle));
  }

  private undo(): void {
    const earlier = this.undone.pop();
    if (!earlier) return;
    this.text = earlier.text;
    this.moveTo(earlier.cursor);
  }
}
