/** The file of a table or index, as the inspection tables describe it. Only the pages that are asked for are read. */
import type { Session } from '../../session/index.js';
import { sqlError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { didYouMean, sameName } from '../../types/names.js';
import { readRows } from '../read-rows.js';

export interface PageSummary {
  readonly page: number;
  readonly extent: number;
  readonly kind: 'header' | 'slotted' | 'fixed' | 'overflow' | 'free' | 'map' | 'leaf' | 'interior';
  readonly lower: number | null;
  readonly upper: number | null;
  readonly free_bytes: number;
  readonly live_items: number;
  readonly dead_items: number;
  readonly fill: number;
  readonly next_page: number | null;
}

export interface Item {
  readonly slot: number;
  readonly state: 'live' | 'dead' | 'overflow' | 'free';
  readonly item_offset: number;
  readonly length: number;
  readonly overflow_page: number | null;
  readonly bytes: Uint8Array | null;
  /** The decoded row. */
  readonly data: string | null;
  /** The tuple's fields as JSON text, which `fieldsOf` reads. */
  readonly fields: string | null;
}

/** An entry of a leaf, or a child of an interior page. The first child has no cell, and so no bytes. */
export interface IndexItem {
  readonly slot: number;
  readonly item_offset: number | null;
  readonly length: number | null;
  readonly key: string | null;
  readonly child_page: number | null;
  readonly row_ctid: string | null;
  readonly bytes: Uint8Array | null;
}

interface TupleField {
  readonly name: string;
  readonly offset: number;
  readonly length: number;
  readonly value: string | null;
}

export interface PageContents extends PageSummary {
  readonly items: readonly Item[];
  readonly indexItems: readonly IndexItem[];
  readonly bytes: Uint8Array;
}

interface TableFacts {
  readonly name: string;
  readonly layout: string;
  readonly pageSize: number;
  readonly extentPages: number;
  readonly rows: number;
  readonly pages: number;
}

export interface TableFile extends TableFacts {
  /** Set for an index: the table that its entries point into. */
  readonly table?: TableFile;
  summaries(first: number, count: number): PageSummary[];
  contents(page: number): PageContents;
}

const INDEX_ITEMS =
  'SELECT slot, item_offset, length, key, child_page, row_ctid::text, bytes FROM rook_index_items($1, $2)';

export function isTreePage({ kind }: PageSummary): boolean {
  return kind === 'leaf' || kind === 'interior';
}

export function fieldsOf(item: Item): TupleField[] {
  return JSON.parse(item.fields ?? '[]') as TupleField[];
}

export function openTableFile(session: Session, name: string): TableFile {
  const tables = readRows<TableFacts>(
    session,
    'SELECT name, layout, page_size AS "pageSize", extent_pages AS "extentPages", "rows", pages FROM rook_tables',
  );
  const table = tables.find((each) => sameName(each.name, name));
  if (table) return fileOf(session, table);
  const indexes = readRows<{ name: string; table_name: string; pages: number }>(session, 'SELECT * FROM rook_indexes');
  const index = indexes.find((each) => sameName(each.name, name));
  const indexed = tables.find((each) => each.name === index?.table_name);
  if (!index || !indexed) {
    const hint = didYouMean(name, namesOf([...tables, ...indexes]));
    throw sqlError('undefinedTable', `table or index "${name}" does not exist`, { hint });
  }
  const facts = { ...indexed, name: index.name, layout: 'B+tree', pages: index.pages };
  return { ...fileOf(session, facts), table: fileOf(session, indexed) };
}

function fileOf(session: Session, table: TableFacts): TableFile {
  return {
    ...table,
    summaries(first, count) {
      const last = Math.min(first + count, table.pages) - 1;
      return readRows(session, 'SELECT * FROM rook_pages($1, $2, $3)', table.name, first, last);
    },
    contents(page) {
      const [{ bytes }] = readRows<{ bytes: Uint8Array }>(
        session,
        'SELECT * FROM rook_page_bytes($1, $2)',
        table.name,
        page,
      );
      const [summary] = this.summaries(page, 1);
      const hasItems = summary.kind === 'slotted' || summary.kind === 'fixed';
      const items = hasItems ? readRows<Item>(session, 'SELECT * FROM rook_items($1, $2)', table.name, page) : [];
      const indexItems = isTreePage(summary) ? readRows<IndexItem>(session, INDEX_ITEMS, table.name, page) : [];
      return { ...summary, items, indexItems, bytes };
    },
  };
}
