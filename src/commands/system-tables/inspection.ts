/** The inspection tables: the storage manager's state as rows that any query can filter and join. */
import { basename } from 'node:path';
import type { Context } from '../../planner/context.js';
import { levelCount } from '../../storage/inspect/index-pages.js';
import { summarizeFile } from '../../storage/inspect/table-pages.js';
import type { HeapTable } from '../../storage/table/heap-table.js';
import { RookError, SQLSTATE } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { BIGINT, BOOLEAN, FLOAT, INT, TEXT } from '../../types/sql-type.js';
import { compareText } from '../../types/text.js';
import { rookCheckpoint, rookWal, rookWalPage } from './inspection-log.js';
import { rookIndexItems, rookIndexPages, rookItems, rookPageBytes, rookPages } from './inspection-pages.js';
import { inspectionTable } from './inspection-table.js';

function tablesOf({ storage, database }: Context): HeapTable[] {
  const names = namesOf(storage.catalog.tables(database));
  return names.sort(compareText).map((name) => storage.table(database, name));
}

/** One damaged file must not hide the others: it gets a notice, and NULL for what could not be read. */
function unlessDamaged<T>(context: Context, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof RookError) || error.code !== SQLSTATE.dataCorrupted) throw error;
    context.notice(error.message);
    return undefined;
  }
}

/** The figures of `rook_tables`, which SHOW TABLE STATISTICS lists too. */
export function tableFigures({ heap, indexes }: HeapTable) {
  const { rows, pages, freePages, extents, fileSize, liveBytes } = summarizeFile(heap.file);
  return {
    rows,
    pages,
    used_pages: pages - freePages,
    free_pages: freePages,
    extents,
    file_size: fileSize,
    live_bytes: liveBytes,
    space_amplification: liveBytes === 0 ? undefined : Math.round((100 * fileSize) / liveBytes) / 100,
    index_size: indexes.reduce((total, { tree }) => total + summarizeFile(tree.file).fileSize, 0),
  };
}

const rookTables = inspectionTable({
  name: 'rook_tables',
  description: 'A row for each table of the current database: its rows, pages, extents and size.',
  columns: {
    name: TEXT,
    layout: TEXT,
    page_size: INT,
    extent_pages: INT,
    rows: BIGINT,
    pages: BIGINT,
    used_pages: BIGINT,
    free_pages: BIGINT,
    extents: BIGINT,
    file_size: BIGINT,
    live_bytes: BIGINT,
    space_amplification: FLOAT,
    index_size: BIGINT,
  },
  rows: (context) =>
    tablesOf(context).map((table) => {
      const { name, options } = table.definition;
      const shape = { layout: options.layout, page_size: options.pageSize, extent_pages: options.extentPages };
      return { name, ...shape, ...unlessDamaged(context, () => tableFigures(table)) };
    }),
});

const rookIndexes = inspectionTable({
  name: 'rook_indexes',
  description: 'A row for each index of the current database: its key, pages, levels and size.',
  columns: {
    name: TEXT,
    table_name: TEXT,
    columns: TEXT,
    is_unique: BOOLEAN,
    pages: BIGINT,
    free_pages: BIGINT,
    levels: INT,
    file_size: BIGINT,
  },
  *rows(context) {
    for (const table of tablesOf(context)) {
      for (const index of table.indexes) {
        const { name, columns, unique } = index.definition;
        const key = columns
          .map((column) => (column.expression ?? column.name) + (column.descending ? ' DESC' : ''))
          .join(', ');
        const figures = unlessDamaged(context, () => {
          const { pages, freePages, fileSize } = summarizeFile(index.tree.file);
          return { pages, free_pages: freePages, levels: levelCount(index), file_size: fileSize };
        });
        yield { name, table_name: table.definition.name, columns: key, is_unique: unique, ...figures };
      }
    }
  },
});

const rookBuffers = inspectionTable({
  name: 'rook_buffers',
  description: 'A row for each occupied frame of the buffer pool.',
  columns: { frame: INT, file: TEXT, relation: TEXT, page: BIGINT, page_size: INT, pins: INT, dirty: BOOLEAN },
  rows({ storage: { store, catalog } }) {
    const frames = store.pool.frames().sort((left, right) => left.id - right.id);
    return frames.map(({ id, fileId, pageNumber, bytes, pins, dirty }) => {
      const owner = catalog.files.get(fileId);
      const file =
        owner && `${basename(store.paths.database(owner.database))}/${basename(store.paths.home(owner).pages)}`;
      return { frame: id, file, relation: owner?.name, page: pageNumber, page_size: bytes.length, pins, dirty };
    });
  },
});

const rookStats = inspectionTable({
  name: 'rook_stats',
  description: 'One row: what the buffer pool and the disk have done since this session began.',
  columns: {
    hits: BIGINT,
    misses: BIGINT,
    evictions: BIGINT,
    reads: BIGINT,
    writes: BIGINT,
    syncs: BIGINT,
    allocations: BIGINT,
    frees: BIGINT,
    pages_read: BIGINT,
    pages_written: BIGINT,
    pool_size: BIGINT,
    pool_used: BIGINT,
    policy: TEXT,
  },
  rows: ({ storage: { counters, store } }) => [
    {
      ...counters,
      pages_read: counters.pagesRead,
      pages_written: counters.pagesWritten,
      pool_size: store.pool.capacity,
      pool_used: store.pool.usedBytes(),
      policy: store.pool.policyName,
    },
  ],
});

export const INSPECTION_TABLES = [
  rookTables,
  rookIndexes,
  rookPages,
  rookItems,
  rookPageBytes,
  rookIndexPages,
  rookIndexItems,
  rookBuffers,
  rookStats,
  rookWal,
  rookWalPage,
  rookCheckpoint,
];
