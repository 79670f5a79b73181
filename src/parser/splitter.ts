/**
 * Cuts a script into statements at the semicolons that stand outside strings, quoted names and comments.
 *
 * Text may arrive in chunks that end anywhere. The splitter remembers what it is inside of, so it reads each character
 * once however long the statement is, and it gives out a statement as soon as its semicolon has arrived.
 *
 * The lexical rules (lexemes.ts) say what starts at each place. Only the search for the end of a string, quoted name or
 * block comment is written again here, because it must go on in the next chunk, and a property test holds it to the
 * lexer. Calling `lex` on each chunk, with the unfinished statement before it, takes 5 times as long for 200,000 short
 * INSERTs, and 8 s against 1 ms for one string of 16 MiB (CPU time, best of three, chunks of 64 KiB, Node 20).
 */
import { sqlError } from '../types/error.js';
import { MAX_VALUE_BYTES } from '../types/limits.js';
import {
  BACKSLASH,
  MAX_DOLLAR_TAG_LENGTH,
  MINUS,
  QUOTE,
  SEMICOLON,
  endOfDollarTag,
  endOfWord,
  isLetterE,
  isSpace,
} from './lexer/characters.js';
import { type Lexeme, endOfLexeme, endOfLine, endOfSpace, lexemeAt } from './lexer/lexemes.js';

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

/** What the splitter is in the middle of. All but `code` may go on over any number of chunks. */
type Inside = 'code' | 'longWord' | 'quotes' | 'escapeString' | 'lineComment' | 'blockComment' | 'command';

const NONE = -1;
/** Words and whole numbers up to a space, comma or parenthesis. They open nothing, so they are passed in one step. */
const PLAIN_RUN = /[\w ,()]*[ ,()]/y;
const LINE_END = /[\r\n]/g;

/**
 * A lexeme that starts before this offset is of the same kind whatever text comes next. The lexical rules never look
 * past white space or a semicolon to tell, nor further than the length of a dollar quote's tag.
 */
function settledLength(text: string): number {
  const least = Math.max(text.length - MAX_DOLLAR_TAG_LENGTH, 0);
  let length = text.length;
  while (length > least && text[length - 1] !== ';' && !isSpace(text.charCodeAt(length - 1))) length--;
  return length;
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
  /** No lexeme that starts here or later in `text` is read until more text has come. */
  private settled = 0;
  private ended = false;

  private inside: Inside = 'code';
  /** Set after an `E'...'`, since a quote that comes next continues that string, escapes and all. */
  private followsEscapeString = false;
  private closingQuote = '';
  private commentDepth = 0;
  private commentPosition: ScriptPosition | undefined;

  /** Where the piece being read began, and its text from earlier chunks. */
  private opened: ScriptPosition | undefined;
  private earlierText = '';
  /** Set while the rest of a piece that was too long is being skipped. */
  private refused = false;

  private line = 1;
  private lineStart = 0;
  private nextLineEnd = NONE;
  /** Whether `text` holds a carriage return. Lines are found faster if it does not. */
  private hasReturns = false;
  /** The offset in the script just past the last carriage return. A line feed there ends no further line. */
  private afterReturn = NONE;

  constructor(private readonly options: { readonly commands: boolean } = { commands: true }) {}

  push(chunk: string): void {
    this.positionAt(this.at);
    if (this.opened && !this.refused) this.earlierText += this.text.slice(this.openedAt(), this.at);
    this.base += this.at;
    this.text = this.text.slice(this.at) + chunk;
    this.at = 0;
    this.settled = settledLength(this.text);
    this.hasReturns = this.text.includes('\r');
    this.nextLineEnd = this.findLineEnd(0);
  }

  /** Says that no more text will come, so the last statement needs no semicolon. */
  end(): void {
    this.ended = true;
    this.settled = this.text.length;
  }

  /** Once `next` has returned undefined: whether a statement, command or block comment is still open. */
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
        return this.readTo(endOfLine) ? this.close('command') : undefined;
      case 'longWord':
      case 'lineComment':
        this.readTo(this.inside === 'longWord' ? endOfWord : endOfLine);
        return undefined;
      case 'blockComment':
        return this.readBlockComment();
      case 'quotes':
        return this.readQuotes();
      case 'escapeString':
        return this.readEscapeString();
    }
  }

  private readCode(): ScriptPiece | undefined {
    const { text, settled } = this;
    let at = endOfSpace(text, this.at);
    while (at < settled) {
      this.at = at;
      const code = text.charCodeAt(at);
      if (code === SEMICOLON) {
        const piece = this.close('statement');
        this.at++;
        return piece;
      }
      const lexeme = lexemeAt(text, at);
      if (lexeme === 'comment') return this.enterComment(code === MINUS ? 'lineComment' : 'blockComment');
      if (!this.opened) {
        this.opened = this.positionAt(at);
        if (code === BACKSLASH && this.options.commands) return this.enter('command', at + 1);
      }
      if (lexeme === 'string' || lexeme === 'quotedName' || lexeme === 'dollarString') return this.enterQuotes(lexeme);
      this.followsEscapeString = false;
      PLAIN_RUN.lastIndex = at;
      const end = PLAIN_RUN.test(text) ? PLAIN_RUN.lastIndex : endOfLexeme(lexeme, text, at);
      // The next chunk may go on with this word, and a `$$` or `e'` there would then open no string.
      if (end === text.length && lexeme === 'word' && endOfWord(text, at) === end) return this.enter('longWord', end);
      at = endOfSpace(text, end);
    }
    this.at = at;
    return undefined;
  }

  private enter(inside: Inside, bodyStart: number): undefined {
    this.inside = inside;
    this.at = bodyStart;
    if (inside !== 'lineComment') this.followsEscapeString = false;
  }

  private enterQuotes(lexeme: Lexeme): undefined {
    const { text, at } = this;
    const first = text.charCodeAt(at);
    const opener = lexeme === 'string' ? text.indexOf("'", at) : at;
    const bodyStart = 1 + (lexeme === 'dollarString' ? endOfDollarTag(text, at) : opener);
    this.closingQuote = text.slice(opener, bodyStart);
    this.enter(
      isLetterE(first) || (first === QUOTE && this.followsEscapeString) ? 'escapeString' : 'quotes',
      bodyStart,
    );
  }

  private enterComment(kind: 'lineComment' | 'blockComment'): undefined {
    this.commentPosition = this.positionAt(this.at);
    this.commentDepth = 1;
    this.enter(kind, this.at + 2);
  }

  /** Returns whether the end that `endOf` looks for lies within the text that has come. */
  private readTo(endOf: (text: string, start: number) => number): boolean {
    this.at = endOf(this.text, this.at);
    if (this.at === this.text.length) return false;
    this.inside = 'code';
    return true;
  }

  /** A doubled quote needs no care: it closes one run of quoted text and opens the next. */
  private readQuotes(): undefined {
    const close = this.text.indexOf(this.closingQuote, this.at);
    if (close < 0) {
      this.at = Math.max(this.at, this.text.length - this.closingQuote.length + 1);
    } else {
      this.at = close + this.closingQuote.length;
      this.inside = 'code';
    }
  }

  private readEscapeString(): undefined {
    while (this.at < this.text.length) {
      const code = this.text.charCodeAt(this.at);
      if (code === BACKSLASH && this.at + 1 === this.text.length) return;
      this.at += code === BACKSLASH ? 2 : 1;
      if (code === QUOTE) {
        this.inside = 'code';
        this.followsEscapeString = true;
        return;
      }
    }
  }

  private readBlockComment(): undefined {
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
    this.followsEscapeString = false;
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

  private findLineEnd(from: number): number {
    if (!this.hasReturns) return this.text.indexOf('\n', from);
    LINE_END.lastIndex = from;
    return LINE_END.test(this.text) ? LINE_END.lastIndex - 1 : NONE;
  }

  /** Counts the lines up to `offset`, which never goes back. */
  private positionAt(offset: number): ScriptPosition {
    while (this.nextLineEnd !== NONE && this.nextLineEnd < offset) {
      const end = this.base + this.nextLineEnd;
      const isReturn = this.text[this.nextLineEnd] === '\r';
      if (isReturn || end !== this.afterReturn) this.line++;
      if (isReturn) this.afterReturn = end + 1;
      this.lineStart = end + 1;
      this.nextLineEnd = this.findLineEnd(this.nextLineEnd + 1);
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
