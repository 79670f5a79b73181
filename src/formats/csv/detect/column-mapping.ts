/** Decides which field of a file goes to which column of a table, and says so wherever that is not obvious. */
import { sqlError } from '../../../types/error.js';
import { shown } from '../../../types/input-text.js';
import { nameKey } from '../../../types/names.js';
import type { Field } from '../../../types/sql-type.js';
import { namedColumns } from '../../column-names.js';
import { counted, listed, listedNames } from '../messages.js';
import type { ReadOptions } from '../read-options.js';

export interface Mapping {
  /** For each column, its field, or -1 if the file lacks it. */
  readonly fields: readonly number[];
  readonly notices: readonly string[];
}

/** `where` is the header's place, for messages, and `linesToSkip` is how many lines come before the data. */
export function mapHeader(
  cells: readonly string[],
  columns: readonly Field[],
  options: ReadOptions,
  { where, linesToSkip }: { where: string; linesToSkip: number },
): Mapping {
  const named = namedColumns(cells, columns);
  const inOrder = columns.map((_, position) => position);
  const isInPlace = cells.length === columns.length && named.every((column, field) => column < 0 || column === field);
  const wanted = listedNames(columns.map(({ name }) => name));
  if (options.header === 'match' && !(isInPlace && !named.includes(-1))) {
    throw sqlError('badCopyFileFormat', `${where}: the header has ${listedNames(cells)}, and must have ${wanted}`);
  }
  if (isInPlace) {
    const renamed = inOrder.filter((at) => named[at] < 0).map((at) => `${shown(cells[at])} as "${columns[at].name}"`);
    const notice = `${where} is a header with other names, so its columns are taken by position: ${listed(renamed)}`;
    return { fields: inOrder, notices: renamed.length > 0 ? [notice] : [] };
  }
  if (named.every((column) => column < 0)) {
    const problem = `the header names none of the columns, and has ${counted(cells.length, 'field')}`;
    throw sqlError('badCopyFileFormat', `${where}: ${problem} for ${counted(columns.length, 'column')}`, {
      hint: `it has ${listedNames(cells)}, and the columns are ${wanted}`,
    });
  }

  const fields = columns.map(() => -1);
  named.forEach((column, field) => {
    if (column < 0) return;
    if (fields[column] >= 0) {
      throw sqlError('badCopyFileFormat', `${where}: the header names column "${nameKey(cells[field])}" twice`, {
        hint: `to take the fields by position, use ${options.spell('skip', `${linesToSkip}`)}, ${options.spell('header', 'false')}`,
      });
    }
    fields[column] = field;
  });
  const extra = cells.flatMap((cell, field) => (named[field] >= 0 ? [] : cell ? shown(cell) : `field ${field + 1}`));
  const missing = columns.filter((_, column) => fields[column] < 0).map(({ name }) => name);
  const notices = [];
  if (extra.length > 0) notices.push(`${where}: left out what no column takes: ${listed(extra)}`);
  if (missing.length > 0)
    notices.push(`${where}: the header lacks ${listedNames(missing)}, left NULL or at its default`);
  return { fields, notices };
}
