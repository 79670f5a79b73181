/**
 * Cuts a script into statements at the semicolons that stand outside strings, quoted names and comments.
 *
 * Text may arrive in chunks that end anywhere. The splitter remembers what it is inside of, so it reads each character
 * once however long the statement is, and it gives out a statement as soon as its semicolon has arrived.
 */
import { sqlError } from '../types/error.js';
import { MAX_VALUE_BYTES } from '../types/limits.js';
import {
  BACKSLASH,
  BACKTICK,
  DOLLAR,
  DOUBLE_QUOTE,
  MINUS,
  QUOTE,
  SEMICOLON,
  SLASH,
  STAR,
  endOfDollarTag,
  isDigit,
  isLetterE,
  isLineEnd,
  isSpace,
  isWordStart,
} from './lexer/characters.js';

/** A place in the script. `start` counts from 0, `line` and `column` from 1, all in UTF-16 units. */
export interface ScriptPosition {
  readonly start: number;
  readonly line: number;
  readonly column: number;
}

export interface ScriptPiece extends ScriptPosition {
  /** A `command` starts with a backslash where a statement could start, and runs to the end of its line. */
  readonly kind: 'statement' | 'command';
  /** Without the comments before it, and without its semicolon or line break. */
  readonly text: string;
}

type Inside = 'code' | 'quotes' | 'escapeString' | 'lineComment' | 'blockComment' | 'command';

/** What came just before, where that changes what a quote or a dollar sign means. */
type After = 'other' | 'word' | 'letterE' | 'escapeString';

const NONE = -1;
const LINE_END = /[\r\n]/g;

function findLineEnd(text: string, from: number): number {
  LINE_END.lastIndex = from;
  return LINE_END.test(text) ? LINE_END.lastIndex - 1 : NONE;
}

export function statementTooLong() {
  return sqlError('programLimitExceeded', `statement is longer than the limit of ${MAX_VALUE_BYTES / 2 ** 20} MiB`);
}

export class StatementSplitter {
  /** The latest chunk, after whatever was left unread of the one before. */
  private text = '';
  private at = 0;
  /** The offset of `text` in the script. */
  private base = 0;
  private ended = false;

  private inside: Inside = 'code';
  private after: After = 'other';
  private closingQuote = '';
  private commentDepth = 0;
  private commentPosition: ScriptPosition | undefined;

  /** Where the piece being read began, and its text from earlier chunks. */
  private opened: ScriptPosition | undefined;
  private earlierText = '';
  private refused = false;

  private line = 1;
  private lineStart = 0;
  private nextLineEnd = NONE;
  /** The offset in the script just past the last carriage return. A line feed there ends no further line. */
  private afterReturn = NONE;

  constructor(private readonly options: { readonly commands: boolean } = { commands: true }) {}

  push(chunk: string): void {
    this.positionAt(this.at);
    if (this.opened && !this.refused) this.earlierText += this.text.slice(this.openedAt(), this.at);
    this.base += this.at;
    this.text = this.text.slice(this.at) + chunk;
    this.at = 0;
    this.nextLineEnd = findLineEnd(this.text, 0);
  }

  /** Says that no more text will come, so the last statement needs no semicolon. */
  end(): void {
    this.ended = true;
  }

  /** Once `next` has run dry: whether a statement, command or block comment is still open. */
  get pending(): boolean {
    return this.opened !== undefined || this.inside === 'blockComment' || this.at < this.text.length;
  }

  /** Where the open piece began, or else the place of the first character not yet read. */
  get position(): ScriptPosition {
    return this.opened ?? this.positionAt(this.at);
  }

  /** The next whole piece, or undefined if that takes more text. A piece past the limit throws once and is skipped. */
  next(): ScriptPiece | undefined {
    for (;;) {
      const { at, inside } = this;
      const piece = at < this.text.length ? this.advance() : undefined;
      if (piece) return piece;
      if (this.at === at && this.inside === inside) break;
    }
    if (this.ended) return this.finish();
    if (this.earlierText.length > MAX_VALUE_BYTES) {
      this.earlierText = '';
      this.refused = true;
      throw statementTooLong();
    }
    return undefined;
  }

  /**
   * Between pieces: the text up to and including the next line feed, as it stands, for the data after a COPY. If the
   * line has not all arrived, the part that has; so it is empty only when more text is needed.
   */
  takeLine(): string {
    const lineFeed = this.text.indexOf('\n', this.at);
    const line = this.text.slice(this.at, lineFeed < 0 ? undefined : lineFeed + 1);
    this.at += line.length;
    return line;
  }

  /** Reads on until the state changes, a piece ends, or what comes next cannot be told without more text. */
  private advance(): ScriptPiece | undefined {
    switch (this.inside) {
      case 'code':
        return this.readCode();
      case 'command':
        return this.readToLineEnd() ? this.close('command') : undefined;
      case 'lineComment':
        this.readToLineEnd();
        return undefined;
      case 'blockComment':
        this.readBlockComment();
        return undefined;
      case 'quotes':
        this.readQuotes();
        return undefined;
      case 'escapeString':
        this.readEscapeString();
        return undefined;
    }
  }

  private readCode(): ScriptPiece | undefined {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const code = text.charCodeAt(this.at);
      if (isSpace(code)) {
        if (this.after !== 'escapeString') this.after = 'other';
        continue;
      }
      if (code === SEMICOLON) {
        const piece = this.close('statement');
        this.at++;
        return piece;
      }
      if (code === MINUS || code === SLASH) {
        if (this.mustWaitFor(this.at + 1) || this.enterComment(code)) return undefined;
      }
      if (!this.opened) {
        this.opened = this.positionAt(this.at);
        if (code === BACKSLASH && this.options.commands) return this.enter('command', 1);
      }
      const inWord = this.after === 'word' || this.after === 'letterE';
      if (isWordStart(code) || (inWord && (isDigit(code) || code === DOLLAR))) {
        this.after = !inWord && isLetterE(code) ? 'letterE' : 'word';
      } else if (code === QUOTE && (this.after === 'letterE' || this.after === 'escapeString')) {
        return this.enter('escapeString', 1);
      } else if (code === QUOTE || code === DOUBLE_QUOTE || code === BACKTICK) {
        return this.enterQuotes(text[this.at]);
      } else {
        this.after = 'other';
        if (code !== DOLLAR) continue;
        const endOfTag = endOfDollarTag(text, this.at);
        if (this.mustWaitFor(endOfTag)) return undefined;
        if (text.charCodeAt(endOfTag) === DOLLAR) return this.enterQuotes(text.slice(this.at, endOfTag + 1));
      }
    }
    return undefined;
  }

  private mustWaitFor(offset: number): boolean {
    return offset >= this.text.length && !this.ended;
  }

  private enter(inside: Inside, openerLength: number): undefined {
    this.inside = inside;
    this.at += openerLength;
    if (inside !== 'lineComment' || this.after !== 'escapeString') this.after = 'other';
  }

  private enterQuotes(quote: string): undefined {
    this.closingQuote = quote;
    this.enter('quotes', quote.length);
  }

  private enterComment(first: number): boolean {
    if (this.text.charCodeAt(this.at + 1) !== (first === MINUS ? MINUS : STAR)) return false;
    this.commentPosition = this.positionAt(this.at);
    this.commentDepth = 1;
    this.enter(first === MINUS ? 'lineComment' : 'blockComment', 2);
    return true;
  }

  private readToLineEnd(): boolean {
    while (this.at < this.text.length && !isLineEnd(this.text.charCodeAt(this.at))) this.at++;
    if (this.at === this.text.length) return false;
    this.inside = 'code';
    return true;
  }

  /** A doubled quote needs no care: it closes one run of quoted text and opens the next. */
  private readQuotes(): void {
    const close = this.text.indexOf(this.closingQuote, this.at);
    if (close < 0) {
      this.at = Math.max(this.at, this.text.length - this.closingQuote.length + 1);
    } else {
      this.at = close + this.closingQuote.length;
      this.inside = 'code';
    }
  }

  private readEscapeString(): void {
    while (this.at < this.text.length) {
      const code = this.text.charCodeAt(this.at);
      if (code === BACKSLASH && this.at + 1 === this.text.length) return;
      this.at += code === BACKSLASH ? 2 : 1;
      if (code === QUOTE) {
        this.inside = 'code';
        this.after = 'escapeString';
        return;
      }
    }
  }

  private readBlockComment(): void {
    while (this.commentDepth > 0 && this.at + 1 < this.text.length) {
      const change = this.text.startsWith('/*', this.at) ? 1 : this.text.startsWith('*/', this.at) ? -1 : 0;
      this.commentDepth += change;
      this.at += change === 0 ? 1 : 2;
    }
    if (this.commentDepth === 0) this.inside = 'code';
  }

  /** A comment that never closes may have swallowed statements, so it goes to the parser, which refuses it. */
  private finish(): ScriptPiece | undefined {
    const { inside, opened, commentPosition } = this;
    this.at = this.text.length;
    this.inside = 'code';
    if (inside === 'blockComment' && !opened && commentPosition) {
      return { kind: 'statement', text: '/*', ...commentPosition };
    }
    return this.close(inside === 'command' ? 'command' : 'statement');
  }

  private close(kind: ScriptPiece['kind']): ScriptPiece | undefined {
    const { opened, refused } = this;
    this.after = 'other';
    if (!opened) return undefined;
    const text = this.earlierText + this.text.slice(this.openedAt(), this.at);
    this.opened = undefined;
    this.earlierText = '';
    this.refused = false;
    return refused ? undefined : { kind, text, start: opened.start, line: opened.line, column: opened.column };
  }

  private openedAt(): number {
    return Math.max(0, (this.opened?.start ?? 0) - this.base);
  }

  /** Counts the lines up to `offset`, which never goes back. */
  private positionAt(offset: number): ScriptPosition {
    while (this.nextLineEnd !== NONE && this.nextLineEnd < offset) {
      const end = this.base + this.nextLineEnd;
      const isReturn = this.text[this.nextLineEnd] === '\r';
      if (isReturn || end !== this.afterReturn) this.line++;
      if (isReturn) this.afterReturn = end + 1;
      this.lineStart = end + 1;
      this.nextLineEnd = findLineEnd(this.text, this.nextLineEnd + 1);
    }
    const start = this.base + offset;
    return { start, line: this.line, column: start - this.lineStart + 1 };
  }
}

/** The statements of a whole text, in which a backslash means nothing. Empty statements are left out. */
export function splitStatements(sql: string): ScriptPiece[] {
  const splitter = new StatementSplitter({ commands: false });
  splitter.push(sql);
  splitter.end();
  const statements: ScriptPiece[] = [];
  for (let piece = splitter.next(); piece; piece = splitter.next()) statements.push(piece);
  return statements;
}
