/** SHOW PAGE and SHOW TABLE STATISTICS: one thing from the inspection tables, as a list of properties. */
import type { ObjectName } from '../parser/ast/ast.js';
import type { Context } from '../planner/context.js';
import { findTable } from '../planner/relations.js';
import { requirePage, summarizeItems, summarizePage } from '../storage/inspect/table-pages.js';
import { HEADER, HEADER_WIDE } from '../storage/page/header-page.js';
import type { HeapTable } from '../storage/table/heap-table.js';
import { TEXT } from '../types/sql-type.js';
import type { Result } from './result.js';
import { describeRow } from './system-tables/inspection-pages.js';
import { tableFigures } from './system-tables/inspection.js';

type Properties = Record<string, string | number | undefined>;

function tableNamed(context: Context, name: ObjectName): HeapTable {
  return context.storage.table(context.database, findTable(context, name).definition.name);
}

/** A property that does not apply is left out. */
function listing(properties: Properties): Result {
  const fields = ['property', 'value'].map((name) => ({ name, type: TEXT }));
  const rows = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, String(value)]],
  );
  return { command: 'SHOW', rows: { fields, batches: [rows] } };
}

function shapeOf({ definition: { options } }: HeapTable): Properties {
  const { layout, pageSize, extentPages, slotsPerPage } = options;
  return { layout, page_size: pageSize, extent_pages: extentPages, slots_per_page: slotsPerPage };
}

function headerOf(table: HeapTable): Properties {
  const { file } = table.heap;
  const time = (offset: number) => new Date(file.wideField(offset)).toISOString().replace('T', ' ').replace('Z', '');
  return {
    page_count: file.pageCount,
    format_version: file.field(HEADER.formatVersion),
    ...shapeOf(table),
    free_list_head: file.field(HEADER.freeHead),
    free_pages: file.field(HEADER.freeCount),
    insert_page: file.field(HEADER.insertPage),
    rows: table.rowCount,
    created_at: time(HEADER_WIDE.createdAt),
    modified_at: time(HEADER_WIDE.modifiedAt),
  };
}

export function showPage(page: number, name: ObjectName, context: Context): Result {
  const table = tableNamed(context, name);
  requirePage(table, page);
  const { kind, lower, upper, freeBytes, liveItems, deadItems, nextPage } = summarizePage(table, page);
  if (kind === 'header') return listing({ page, kind, ...headerOf(table) });

  const properties: Properties = { page, kind, lower, upper, free_bytes: freeBytes, next_page: nextPage };
  if (kind === 'slotted' || kind === 'fixed')
    Object.assign(properties, { live_items: liveItems, dead_items: deadItems });
  for (const item of summarizeItems(table, page)) {
    if (item.state === 'free') continue;
    const content = item.overflowPage ? `overflows to page ${item.overflowPage}` : (describeRow(table, item) ?? 'dead');
    properties[`slot ${item.slot}`] = `offset ${item.offset}, length ${item.length}: ${content}`;
  }
  return listing(properties);
}

export function showTableStatistics(name: ObjectName, context: Context): Result {
  const table = tableNamed(context, name);
  return listing({
    name: table.definition.name,
    ...shapeOf(table),
    ...tableFigures(table),
    indexes: table.indexes.length,
  });
}
