/** The `markdown` format: a GitHub table in which every value stays plain text. */
import type { Output } from '../io/output.js';
import { type Cell, type Column, NULL_TEXT } from './cells.js';
import type { CellWriter } from './formats.js';

/** An underscore between letters or digits starts no emphasis, so `user_id` stays as it is. */
const MARKUP = /[\\`*[\]|~$]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])/g;

function escapeMarkup(cell: Cell): string {
  if (cell === null) return NULL_TEXT;
  const escaped = cell.replace(MARKUP, '\\$&').replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return escaped.replaceAll('\n', '<br>');
}

export function markdownWriter(columns: readonly Column[], output: Output, header: boolean): CellWriter {
  const writeLine = (texts: string[]) => output.write(`| ${texts.join(' | ')} |\n`);
  if (header) {
    writeLine(columns.map(({ name }) => escapeMarkup(name)));
    writeLine(columns.map(({ alignRight }) => (alignRight ? '---:' : '---')));
  }
  return {
    write: (cells) => writeLine(cells.map(escapeMarkup)),
    finish: () => undefined,
  };
}
