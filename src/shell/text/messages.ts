/** Errors and notices as the user sees them: the place, the cause, the line with a caret, and a hint. */
import { RookError, sqlError } from '../../types/error.js';
import { displayWidth, showControls, visibleLine, visibleLines } from './display-text.js';
import type { Palette } from './palette.js';

/** A point in a script. */
export interface Place {
  /** Unset for what was typed at the prompt. */
  readonly file: string | undefined;
  readonly line: number;
  /** Counted from 1, in characters. */
  readonly column: number;
  /** The line's text on either side of the point. */
  readonly before: string;
  readonly after: string;
}

/** A longer line is shown only around the caret. */
const WIDEST_EXCERPT = 160;

export const OPEN_TRANSACTION_WARNING = 'a transaction is open: COMMIT it, or Ctrl-D again to roll back and leave';

const SYSTEM_CAUSES = new Map([
  ['ENOENT', 'no such file or directory'],
  ['EACCES', 'permission denied'],
  ['EISDIR', 'it is a directory'],
  ['ENOTDIR', 'a part of the path is not a directory'],
  ['ENOSPC', 'no space left on device'],
  ['EROFS', 'read-only file system'],
]);

export function systemCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The error for a failed system call. `action` completes "could not ...". */
export function fileError(action: string, error: unknown): RookError {
  const code = systemCode(error) ?? '';
  const condition = code === 'ENOENT' ? 'undefinedFile' : code === 'ENOSPC' ? 'diskFull' : 'ioError';
  return sqlError(condition, `could not ${action}: ${SYSTEM_CAUSES.get(code) ?? (error as Error).message}`);
}

/** Makes a system call, and throws its `fileError` if it fails. */
export function tryingTo<Result>(action: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw fileError(action, error);
  }
}

export function asRookError(error: unknown): RookError {
  if (error instanceof RookError) return error;
  return sqlError('internalError', `internal error: ${error instanceof Error ? error.message : String(error)}`);
}

function excerpt({ line, before, after }: Place, width: number, palette: Palette): string {
  const gutter = `  ${line} | `;
  const room = Math.max(Math.min(width - gutter.length - 1, WIDEST_EXCERPT), 20);
  const characters = (text: string) => Array.from(showControls(text.toWellFormed().replaceAll('\t', '    ')));
  let left = characters(before.slice(-2 * room));
  let right = characters(after.slice(0, 2 * room));
  const leftRoom = Math.max(room - right.length, Math.floor(room / 2));
  if (left.length > leftRoom) left = ['…', ...left.slice(1 - leftRoom)];
  if (left.length + right.length > room) right = [...right.slice(0, room - left.length - 1), '…'];
  const caret = ' '.repeat(displayWidth(left.join(''))) + palette.red('^');
  return `${palette.faint(gutter)}${left.join('')}${right.join('')}\n${palette.faint('| '.padStart(gutter.length))}${caret}\n`;
}

export function describeError(error: RookError, place: Place | undefined, palette: Palette, width = Infinity): string {
  const where = place?.file === undefined ? '' : `${visibleLine(place.file)}:${place.line}:${place.column}: `;
  const label = palette.strong(palette.red('ERROR:'));
  return (
    `${where}${label} ${visibleLines(error.message)} ${palette.faint(`[${error.code}]`)}\n` +
    (place ? excerpt(place, width, palette) : '') +
    (error.hint ? `${palette.blue('HINT:')} ${visibleLines(error.hint)}\n` : '')
  );
}

export function describeNotice(message: string, palette: Palette): string {
  return `${palette.orange('NOTICE:')} ${visibleLines(message)}\n`;
}
