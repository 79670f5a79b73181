/** The inspection tables that look inside a file: its pages, their items and their bytes. */
import type { Context } from '../../planner/context.js';
import { summarizeCells, summarizeIndexPages } from '../../storage/inspect/index-pages.js';
import {
  requirePage,
  requirePageOf,
  summarizeItems,
  summarizePage,
  type ItemSummary,
} from '../../storage/inspect/table-pages.js';
import type { HeapTable } from '../../storage/table/heap-table.js';
import { sqlError } from '../../types/error.js';
import { formatterFor } from '../../types/format-value.js';
import { namesOf } from '../../types/named.js';
import { didYouMean } from '../../types/names.js';
import { valueToSql } from '../../types/quote.js';
import { BIGINT, BYTEA, FLOAT, INT, TEXT, TID } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { inspectionTable } from './inspection-table.js';

function tableNamed({ storage, database }: Context, name: Value): HeapTable {
  return storage.table(database, name as string);
}

function indexNamed({ storage, database }: Context, name: string) {
  const found = storage.catalog.findIndex(database, name);
  if (!found) {
    const known = storage.catalog.tables(database).flatMap(({ indexes }) => namesOf(indexes));
    throw sqlError('undefinedTable', `index "${name}" does not exist`, { hint: didYouMean(name, known) });
  }
  const table = storage.table(database, found.table.name);
  const index = table.index(name);
  return { table, index, file: index.tree.file, owner: `index "${index.definition.name}"` };
}

/** The file of the table or index of that name. */
function fileNamed(context: Context, name: Value) {
  if (context.storage.catalog.findIndex(context.database, name as string)) return indexNamed(context, name as string);
  const table = tableNamed(context, name);
  return { table, file: table.heap.file, owner: `table "${table.definition.name}"` };
}

function tableWithPage(context: Context, [name, page]: readonly Value[]): HeapTable {
  const table = tableNamed(context, name);
  requirePage(table, Number(page));
  return table;
}

/** An item's row as SQL would write it: `(1, 'ann', NULL)`. */
export function describeRow({ definition }: HeapTable, { row }: ItemSummary): string | undefined {
  return row && `(${row.map((value, column) => valueToSql(value, definition.columns[column].type)).join(', ')})`;
}

function describeFields({ definition }: HeapTable, { fields, row = [] }: ItemSummary): string | undefined {
  const textOf = (column: number | undefined) =>
    column === undefined || row[column] === null ? null : formatterFor(definition.columns[column].type)(row[column]);
  return fields && JSON.stringify(fields.map(({ column, ...place }) => ({ ...place, value: textOf(column) })));
}

export const rookPages = inspectionTable({
  name: 'rook_pages',
  description: "A row for each page of a table's or index's file, or for those from first to last.",
  parameters: { table: TEXT, first: BIGINT, last: BIGINT },
  optional: 2,
  columns: {
    page: BIGINT,
    extent: BIGINT,
    kind: TEXT,
    lower: INT,
    upper: INT,
    free_bytes: INT,
    live_items: INT,
    dead_items: INT,
    fill: FLOAT,
    next_page: BIGINT,
  },
  *rows(context, [name, first = 0, last = Infinity]) {
    const { table, file } = fileNamed(context, name);
    const end = Math.min(Number(last) + 1, file.pageCount);
    for (let page = Math.max(Number(first), 0); page < end; page++) {
      const { kind, lower, upper, freeBytes, liveItems, deadItems, fill, nextPage } = summarizePage(table, page, file);
      yield {
        page,
        extent: Math.floor(page / table.definition.options.extentPages),
        kind,
        lower,
        upper,
        free_bytes: freeBytes,
        live_items: liveItems,
        dead_items: deadItems,
        fill: Math.round(fill * 1000) / 1000,
        next_page: nextPage,
      };
    }
  },
});

export const rookItems = inspectionTable({
  name: 'rook_items',
  description: 'A row for each ItemId of a slotted page, or each slot of a fixed page, with its bytes and values.',
  parameters: { table: TEXT, page: BIGINT },
  columns: {
    slot: INT,
    state: TEXT,
    item_offset: INT,
    length: INT,
    overflow_page: BIGINT,
    bytes: BYTEA,
    data: TEXT,
    fields: TEXT,
  },
  *rows(context, args) {
    const table = tableWithPage(context, args);
    for (const item of summarizeItems(table, Number(args[1]))) {
      const { slot, state, offset, length, overflowPage, bytes } = item;
      const decoded = { data: describeRow(table, item), fields: describeFields(table, item) };
      yield { slot, state, item_offset: offset, length, overflow_page: overflowPage, bytes, ...decoded };
    }
  },
});

export const rookPageBytes = inspectionTable({
  name: 'rook_page_bytes',
  description: 'One row, with all the bytes of a page of a table or index.',
  parameters: { table: TEXT, page: BIGINT },
  columns: { bytes: BYTEA },
  rows(context, [name, page]) {
    const { file, owner } = fileNamed(context, name);
    requirePageOf(owner, file, Number(page));
    return [{ bytes: new Uint8Array(file.bulkRead(Number(page)).bytes) }];
  },
});

export const rookIndexPages = inspectionTable({
  name: 'rook_index_pages',
  description: "A row for each page of an index's B+tree: the root, then each level from left to right.",
  parameters: { index: TEXT },
  columns: {
    page: BIGINT,
    level: INT,
    kind: TEXT,
    parent: BIGINT,
    entries: INT,
    free_bytes: INT,
    fill: FLOAT,
    first_key: TEXT,
  },
  *rows(context, [name]) {
    const { index, file } = indexNamed(context, name as string);
    for (const { page, level, parent, entries, freeBytes, firstKey } of summarizeIndexPages(index)) {
      const kind = level === 0 ? 'leaf' : 'interior';
      const fill = Math.round(1000 * (1 - freeBytes / file.pageSize)) / 1000;
      yield { page, level, kind, parent, entries, free_bytes: freeBytes, fill, first_key: firstKey };
    }
  },
});

export const rookIndexItems = inspectionTable({
  name: 'rook_index_items',
  description: "A row for each entry of a B+tree's leaf, or each child of an interior page, with its key.",
  parameters: { index: TEXT, page: BIGINT },
  columns: {
    slot: INT,
    item_offset: INT,
    length: INT,
    key: TEXT,
    child_page: BIGINT,
    row_ctid: TID,
    overflow_page: BIGINT,
    bytes: BYTEA,
  },
  *rows(context, [name, page]) {
    const { index, file, owner } = indexNamed(context, name as string);
    requirePageOf(owner, file, Number(page));
    let slot = 0;
    for (const { offset, length, key, child, tid, overflowPage, bytes } of summarizeCells(index, Number(page))) {
      const targets = { child_page: child, row_ctid: tid, overflow_page: overflowPage };
      yield { slot: slot++, item_offset: offset, length, key, bytes, ...targets };
    }
  },
});
