/**
 * Reads what the Rust RookDB wrote. Its table file is a header page whose first four bytes are the page count, then
 * slotted pages of 8192 bytes, some of them empty. A tuple is its columns in order: INT in four bytes, and TEXT in ten,
 * padded with spaces and cut off where it was longer, even inside a character.
 */
import { StringDecoder } from 'node:string_decoder';
import { sqlError } from '../../types/error.js';
import { INT, TEXT, type Field } from '../../types/sql-type.js';
import type { Row } from '../../types/value.js';
import { damaged, type DiskFile } from '../file/disk.js';
import { blankPage } from '../page/page.js';
import { itemCount, itemLength, itemOffset, slottedPageProblem } from '../page/slotted-page.js';

const PAGE_SIZE = 8192;
const INT_SIZE = 4;
const TEXT_SIZE = 10;
const SPACE = 0x20;

export interface LegacyTable {
  readonly name: string;
  readonly columns: readonly Field[];
}

function membersOf(json: unknown, key: string): [string, unknown][] {
  const members = (json as Record<string, unknown> | null)?.[key];
  if (typeof members === 'object' && members !== null) return Object.entries(members);
  throw damaged(`the old catalog is damaged: an entry has no "${key}"`);
}

function legacyColumn(json: unknown, table: string): Field {
  const { name, data_type: typeName } = (json ?? {}) as Record<string, unknown>;
  const type = new Map([
    ['INT', INT],
    ['TEXT', TEXT],
  ]).get(String(typeName).toUpperCase());
  if (typeof name === 'string' && type) return { name, type };
  const message = `column "${String(name)}" of table "${table}" has type ${String(typeName)}, not INT or TEXT`;
  throw sqlError('featureNotSupported', message, { hint: 'the Rust RookDB stored only those two types' });
}

/** The tables of each database. */
export function legacyDatabases(catalog: unknown): Map<string, LegacyTable[]> {
  const tablesOf = (database: unknown) =>
    membersOf(database, 'tables').map(([name, table]) => ({
      name,
      columns: membersOf(table, 'columns').map(([, column]) => legacyColumn(column, name)),
    }));
  return new Map(membersOf(catalog, 'databases').map(([name, database]) => [name, tablesOf(database)]));
}

function readText(bytes: Buffer, start: number): string {
  let end = start + TEXT_SIZE;
  while (end > start && bytes[end - 1] === SPACE) end--;
  // The decoder holds back a character that is cut short, and is never asked for it.
  return new StringDecoder().write(bytes.subarray(start, end));
}

export function* legacyRows(file: DiskFile, columns: readonly Field[]): IterableIterator<Row> {
  const sizes = columns.map(({ type }) => (type === INT ? INT_SIZE : TEXT_SIZE));
  const tupleSize = sizes.reduce((total, size) => total + size, 0);
  const page = blankPage(PAGE_SIZE);
  const { bytes } = page;
  const read = (pageNumber: number) => {
    if (file.read(bytes, 0, PAGE_SIZE, pageNumber * PAGE_SIZE) === PAGE_SIZE) return;
    throw damaged(`file "${file.path}" is too short: it ends before page ${pageNumber} does`);
  };

  read(0);
  const pageCount = bytes.readUInt32LE(0);
  if (pageCount === 0) throw damaged(`page 0 of file "${file.path}" is damaged: its page count is 0`);
  for (let pageNumber = 1; pageNumber < pageCount; pageNumber++) {
    read(pageNumber);
    if (bytes.every((byte) => byte === 0)) continue;
    const damage = (reason: string) => damaged(`page ${pageNumber} of file "${file.path}" is damaged: ${reason}`);
    const problem = slottedPageProblem(page);
    if (problem) throw damage(problem);
    for (let slot = 0; slot < itemCount(page); slot++) {
      if (itemLength(page, slot) !== tupleSize) throw damage(`item ${slot} is not ${tupleSize} bytes long`);
      let end = itemOffset(page, slot);
      yield sizes.map((size) => {
        end += size;
        return size === INT_SIZE ? bytes.readInt32LE(end - size) : readText(bytes, end - size);
      });
    }
  }
}
