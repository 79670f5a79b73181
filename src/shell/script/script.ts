/** A script being read: its statements and commands one at a time, the data that follows a COPY, and places for errors. */
import { isLineEnd } from '../../parser/lexer/characters.js';
import { parseStatement } from '../../parser/parse.js';
import { type ScriptPiece, StatementSplitter } from '../../parser/splitter.js';
import { type ByteSource, clientEncodingOf } from '../../session/index.js';
import { sqlError, unlessRefused } from '../../types/error.js';
import type { Place } from '../text/messages.js';
import type { TextSource } from './script-text.js';

/** How much text is kept from before the latest piece, to show the line of an error. */
const REMEMBERED_CHARACTERS = 4096;
const DATA_CHUNK_CHARACTERS = 64 * 1024;

export const END_OF_DATA = /^\\\.[ \t]*\r?$/m;
const MAY_BECOME_END_OF_DATA = /^(\\(\.[ \t]*\r?)?)?$/;
/** Cuts after each carriage return that ends a line by itself, as on old Macs. */
const AFTER_LONE_RETURN = /(?<=\r)(?!\n)/;

const SETS_ENCODING = /^(RE)?SET\s+(SESSION\s+)?("?client_encoding|NAMES)\b/i;

const SURROGATE_PAIRS = /[\ud800-\udbff][\udc00-\udfff]/g;

function countLineEnds(text: string): number {
  let count = text.includes('\r') ? (text.match(/\r(?!\n)/g)?.length ?? 0) : 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Where the last line of the text starts. */
function lastLineOf(text: string): number {
  let start = text.length;
  while (start > 0 && !isLineEnd(text.charCodeAt(start - 1))) start--;
  return start;
}

export class Script {
  private readonly splitter = new StatementSplitter();
  private ended = false;
  private encoding: string | undefined;
  /** What has been read and not yet given to the splitter, the next part last. */
  private parts: string[] = [];
  /** The text that was read last, from which an error's line is quoted. */
  private recent = '';
  private charactersRead = 0;
  private lineEndsRead = 0;
  private lastLineStart = 0;
  /** Set once the source has failed. The rest of the script cannot be read then. */
  private sourceError: unknown;
  private data: Iterator<string, undefined> | undefined;

  /** `name` is unset for what was typed at the prompt. */
  constructor(
    readonly name: string | undefined,
    private readonly source: TextSource,
    /** Whether the data for COPY FROM STDIN follows the statement, rather than coming from standard input. */
    readonly holdsData = true,
  ) {}

  get isBroken(): boolean {
    return this.sourceError !== undefined;
  }

  next(): ScriptPiece | undefined {
    this.data = undefined;
    for (;;) {
      const piece = this.splitter.next();
      if (piece) this.followEncoding(piece);
      if (piece || this.ended) return piece;
      this.readMore();
    }
  }

  /** The lines after the current statement, up to `\.` or the end of the script. */
  openData(notice: (message: string) => void): { source: ByteSource; inline: true; firstLine: number } {
    const firstLine = this.splitter.position.line + 1;
    const data = (this.data ??= this.dataChunks(notice));
    let bytes = Buffer.alloc(0);
    const read = (into: Uint8Array, offset: number, length: number) => {
      if (bytes.length === 0) bytes = Buffer.from(data.next().value ?? '');
      const count = bytes.copy(into, offset, 0, length);
      bytes = bytes.subarray(count);
      return count;
    };
    return { source: { read }, inline: true, firstLine };
  }

  /** Passes over what a failed COPY left of its data, which must never be run as SQL. */
  skipData(): void {
    this.data ??= this.dataChunks();
    while (!this.data.next().done);
  }

  /** The place `offset` units into a piece. */
  placeIn(piece: ScriptPiece, offset: number): Place {
    const recentStart = this.charactersRead - this.recent.length;
    const around = (from: number, to: number) =>
      this.recent.slice(Math.max(from - recentStart, 0), Math.max(to - recentStart, 0));
    const head = piece.text.slice(0, offset);
    const lineStart = lastLineOf(head);
    const before = (lineStart > 0 ? '' : around(piece.start - piece.column + 1, piece.start)) + head.slice(lineStart);
    const units = lineStart > 0 ? before.length : piece.column - 1 + head.length;
    const end = piece.start + piece.text.length;
    const rest = piece.text.slice(offset, offset + REMEMBERED_CHARACTERS) + around(end, end + REMEMBERED_CHARACTERS);
    return {
      file: this.name,
      line: piece.line + countLineEnds(head),
      column: units - (before.match(SURROGATE_PAIRS)?.length ?? 0) + 1,
      before,
      after: rest.split(/[\r\n]/, 1)[0],
    };
  }

  /** Where reading stopped, if any of the script was read. */
  placeReached(): Place | undefined {
    if (this.charactersRead === 0) return undefined;
    const column = this.charactersRead - this.lastLineStart + 1;
    const end = { start: this.charactersRead, line: this.lineEndsRead + 1, column };
    return this.placeIn({ kind: 'statement', text: '', ...(this.isBroken ? end : this.splitter.position) }, 0);
  }

  /** If the statement is at fault, it says so when it runs. */
  private followEncoding({ text }: ScriptPiece): void {
    if (!SETS_ENCODING.test(text)) return;
    this.encoding = unlessRefused(() => clientEncodingOf(parseStatement(text))) ?? this.encoding;
  }

  /** The splitter's `takeLine` stops only at line feeds, so it is never given text beyond a line that ends otherwise. */
  private nextPart(): string | undefined {
    if (this.parts.length > 0) return this.parts.pop();
    if (this.sourceError) throw this.sourceError;
    let text;
    try {
      text = this.source(this.encoding);
    } catch (error) {
      throw (this.sourceError = error);
    }
    if (text === undefined || !text.includes('\r') || !/\r[^\n]/.test(text)) return text;
    this.parts = text.split(AFTER_LONE_RETURN).reverse();
    return this.parts.pop();
  }

  private readMore(): void {
    const text = this.nextPart();
    if (text === undefined) {
      this.ended = true;
      this.splitter.end();
    } else {
      const finishesLineEnd = text.startsWith('\n') && this.recent.endsWith('\r');
      this.recent = this.recent.slice(-REMEMBERED_CHARACTERS) + text;
      if (lastLineOf(text) > 0) this.lastLineStart = this.charactersRead + lastLineOf(text);
      this.lineEndsRead += countLineEnds(text) - Number(finishesLineEnd);
      this.charactersRead += text.length;
      this.splitter.push(text);
    }
  }

  /** Whether the carriage return that was taken last ends its line. It does not if a line feed comes next. */
  private isLoneReturn(): boolean {
    let next = this.nextPart();
    while (next === '') next = this.nextPart();
    if (next !== undefined) this.parts.push(next);
    return !next?.startsWith('\n');
  }

  /** Takes from the current line until it ends or `isEnough` says so. */
  private takeLine(isEnough: (line: string) => boolean): string {
    let line = this.splitter.takeLine();
    while (!line.endsWith('\n') && !this.ended && !(line.endsWith('\r') ? this.isLoneReturn() : isEnough(line))) {
      this.readMore();
      line += this.splitter.takeLine();
    }
    return line;
  }

  private *dataChunks(notice?: (message: string) => void): Generator<string, undefined> {
    const afterStatement = this.takeLine(() => false);
    let chunk = '';
    for (let atLineStart = true; ;) {
      const line = this.takeLine((part) => (atLineStart ? !MAY_BECOME_END_OF_DATA.test(part) : part !== ''));
      if (line === '') notice?.('no line \\. ends the data, so COPY took the rest of the script');
      if (line === '' || (atLineStart && line[0] === '\\' && END_OF_DATA.test(line))) break;
      atLineStart = line.endsWith('\n') || line.endsWith('\r');
      chunk += line;
      if (chunk.length < DATA_CHUNK_CHARACTERS) continue;
      yield chunk;
      chunk = '';
    }
    if (!/^\s*(--|$)/.test(afterStatement)) {
      throw sqlError('syntaxError', 'COPY FROM STDIN must be the last thing on its line', {
        hint: 'the data starts on the next line, and ends at a line that holds only \\.',
      });
    }
    if (chunk !== '') yield chunk;
  }
}
