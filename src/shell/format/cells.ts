/** Turns a result's rows into the text that the formats for people show. */
import { formatterFor } from '../../types/format-value.js';
import type { Field } from '../../types/sql-type.js';
import { isNumericType, typeToSql } from '../../types/type-names.js';
import type { Row } from '../../types/value.js';
import { displayWidth, visibleLine, visibleLines } from '../text/display-text.js';

/** A value's text, in which the line feed is the only control character. */
export type Cell = string | null;

export interface Column {
  readonly name: string;
  readonly type: string;
  readonly alignRight: boolean;
}

export const NULL_TEXT = 'NULL';
export const LINE_BREAK_MARK = '↵';

export function columnsOf(fields: readonly Field[]): Column[] {
  return fields.map(({ name, type }) => ({
    name: visibleLine(name),
    type: type.name === 'unknown' ? 'text' : typeToSql(type).toLowerCase().replace('double precision', 'double'),
    alignRight: isNumericType(type),
  }));
}

/** The text NULL comes in quotes, so that it differs from a NULL even without colour. */
export function cellMaker(fields: readonly Field[]): (row: Row) => Cell[] {
  const formatters = fields.map(({ type }) => formatterFor(type));
  return (row) =>
    formatters.map((format, column) => {
      const value = row[column];
      if (value === null) return null;
      return value === NULL_TEXT ? `'${NULL_TEXT}'` : visibleLines(format(value));
    });
}

/** A cell's lines. All but the last end in a mark. */
export function linesOf(cell: Cell): string[] {
  return (cell ?? NULL_TEXT).replaceAll('\n', `${LINE_BREAK_MARK}\n`).split('\n');
}

export function cellWidth(cell: Cell): number {
  if (cell === null) return NULL_TEXT.length;
  if (!cell.includes('\n')) return displayWidth(cell);
  return linesOf(cell).reduce((widest, line) => Math.max(widest, displayWidth(line)), 0);
}

export function headingWidth({ name, type }: Column): number {
  return Math.max(displayWidth(name), type.length);
}
