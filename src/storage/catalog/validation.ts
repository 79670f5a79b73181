/** The rules that a name or a table must meet before the catalog takes it. */
import { sqlError } from '../../types/error.js';
import { MAX_COLUMNS, MAX_COLUMN_NAME_LENGTH, MAX_OBJECT_NAME_LENGTH } from '../../types/limits.js';
import { nameKey } from '../../types/names.js';
import { MAX_FILE_STEM_BYTES, fileStem } from '../file/paths.js';
import { maxSlotsPerPage } from '../page/fixed-page.js';
import { PAGE_SIZES } from '../page/page.js';
import { layoutOf } from '../tuple/tuple-layout.js';
import { allIndexes, type TableDefinition } from './definitions.js';

const MAX_EXTENT_PAGES = 1024;
const SHOWN_NAME_LENGTH = 30;

function checkLength(what: string, name: string, limit: number): void {
  if (name === '') throw sqlError('invalidName', `a ${what} name cannot be empty`);
  if (!name.isWellFormed() || name.includes('\0')) {
    throw sqlError('invalidName', `a ${what} name cannot hold a NUL or half of a surrogate pair`);
  }
  if (name.length <= limit || (name.length <= 2 * limit && Array.from(name).length <= limit)) return;
  const shown = name.slice(0, SHOWN_NAME_LENGTH).toWellFormed();
  throw sqlError('nameTooLong', `${what} name "${shown}..." is too long: the limit is ${limit} characters`);
}

export function checkName(what: string, name: string): void {
  checkLength(what, name, MAX_OBJECT_NAME_LENGTH);
  if (Buffer.byteLength(fileStem(name)) <= MAX_FILE_STEM_BYTES) return;
  throw sqlError(
    'nameTooLong',
    `${what} name "${name}" is too long: its file name would pass the limit of ${MAX_FILE_STEM_BYTES} bytes`,
    { hint: 'punctuation takes three bytes in a file name, and characters outside ASCII up to twelve' },
  );
}

function isIntegerWithin(value: number, minimum: number, maximum: number): boolean {
  return Number.isInteger(value) && value >= minimum && value <= maximum;
}

function checkOptions({ columns, options }: TableDefinition): void {
  const { layout, pageSize, extentPages, slotsPerPage } = options;
  const invalid = (message: string, hint?: string) => sqlError('invalidParameterValue', message, { hint });
  if (layout !== 'slotted' && layout !== 'fixed') throw invalid("layout must be 'slotted' or 'fixed'");
  if (!PAGE_SIZES.includes(pageSize)) throw invalid(`page_size must be one of ${PAGE_SIZES.join(', ')}`);
  if (!isIntegerWithin(extentPages, 1, MAX_EXTENT_PAGES)) {
    throw invalid(`extent_pages must be between 1 and ${MAX_EXTENT_PAGES}`);
  }
  if (layout === 'slotted') {
    if (slotsPerPage !== undefined)
      throw invalid('slots_per_page is for the fixed layout only', "add layout = 'fixed'");
    return;
  }
  const tupleSize = layoutOf(columns, layout).paddedSize as number;
  const maxSlots = maxSlotsPerPage(pageSize, tupleSize);
  if (maxSlots === 0) {
    throw sqlError('invalidTableDefinition', `a record of ${tupleSize} bytes does not fit a page of ${pageSize}`, {
      hint: "each character is given four bytes; use shorter columns, a larger page_size, or layout = 'slotted'",
    });
  }
  if (slotsPerPage !== undefined && !isIntegerWithin(slotsPerPage, 1, maxSlots)) {
    throw invalid(`slots_per_page must be between 1 and ${maxSlots}, the most records that fit a page`);
  }
}

export function checkTable(definition: TableDefinition): void {
  checkName('table', definition.name);
  if (definition.columns.length > MAX_COLUMNS) {
    throw sqlError('tooManyColumns', `tables can have at most ${MAX_COLUMNS} columns`);
  }
  const columns = new Set<string>();
  for (const { name } of definition.columns) {
    checkLength('column', name, MAX_COLUMN_NAME_LENGTH);
    if (columns.has(nameKey(name))) throw sqlError('duplicateColumn', `column "${name}" specified more than once`);
    columns.add(nameKey(name));
  }
  for (const index of allIndexes(definition)) {
    checkName('index', index.name);
    const missing = index.columns.find(({ name, expression }) => !expression && !columns.has(nameKey(name)));
    if (missing) throw sqlError('undefinedColumn', `column "${missing.name}" named in key does not exist`);
  }
  checkOptions(definition);
}
