/** The parts that messages about a file share. */
import { RookError, sqlError } from '../../types/error.js';
import { shown } from '../../types/input-text.js';
import { MAX_COLUMNS } from '../../types/limits.js';
import type { Witness } from './spelling/evidence.js';

const LISTED_ITEMS = 8;

export interface Place {
  readonly input: string;
  readonly line: number;
  /** Where the record starts, if the value is on a later line. */
  readonly recordLine?: number;
  /** A column's name, or a field's position from 0. */
  readonly column?: string | number;
}

/** An error in one record. Under ON_ERROR ignore, the record is left out and the rest is loaded. */
export class RecordError extends RookError {
  constructor(
    readonly reason: RookError,
    readonly place: Place,
    hint = reason.hint,
  ) {
    super(reason.code, `${describePlace(place)}: ${reason.message}`, { hint });
  }
}

export function describePlace({ input, line, recordLine = line, column }: Place): string {
  const record = recordLine === line ? '' : ` (in the record from line ${recordLine})`;
  if (column === undefined) return `${input}, line ${line}${record}`;
  return `${input}, line ${line}${record}, ${typeof column === 'string' ? `column "${column}"` : `field ${column + 1}`}`;
}

/** A value with its line, as a notice names it. */
export function cite({ line, text }: Witness): string {
  return `${shown(text)} on line ${line}`;
}

export function tooManyColumns(input: string, width: number): RookError {
  return sqlError('tooManyColumns', `${input} has ${width} columns, and the limit is ${MAX_COLUMNS}`);
}

export function describeLines(first: number, last: number): string {
  return first === last ? `line ${first}` : `lines ${first} to ${last}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function listed(items: readonly string[]): string {
  const more = items.length > LISTED_ITEMS ? ` and ${items.length - LISTED_ITEMS} more` : '';
  return items.slice(0, LISTED_ITEMS).join(', ') + more;
}

export function listedNames(names: readonly string[]): string {
  return listed(names.map(shown));
}
