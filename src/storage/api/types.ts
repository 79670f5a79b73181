/** The types of `rookdb/storage`. They name nothing of the engine, so the engine can change under them. */

/** As the library gives them: NUMERIC, dates and times are strings, and a BIGINT beyond 2^53 is a `bigint`. */
export type Value = null | boolean | number | bigint | string | Uint8Array;

export interface CatalogOptions {
  readonly readOnly?: boolean;
  /** Memory for cached pages, in bytes. The default is 64 MiB. */
  readonly bufferPoolSize?: number;
  /** Which page leaves a full pool. The default is `clock`. */
  readonly bufferPolicy?: 'clock' | 'lru';
}

/**
 * An open data directory. Changes made through it form one transaction, which holds the writer's lock from the first
 * change until `sync`, `saveCatalog` or `close`. An operation that throws has changed nothing.
 */
export interface Catalog {
  readonly directory: string;
  /** The selected database; `main` at first. */
  readonly database: string;
  /** Forgets all changes since the last save, and releases all pins. */
  rollback(): void;
  /** Saves all changes, and lets go of the directory. */
  close(): void;
}

export interface Column {
  readonly name: string;
  /** As in SQL: `INT`, `VARCHAR(20)`. */
  readonly type: string;
  readonly notNull?: boolean;
}

/** A column for `createTable`, which also takes the spellings of `catalog.json`. */
export type NewColumn = {
  readonly name: string;
  readonly notNull?: boolean;
  readonly not_null?: boolean;
} & ({ readonly type: string; readonly data_type?: string } | { readonly type?: string; readonly data_type: string });

export interface TableOptions {
  /** The names of the key's columns. They become NOT NULL, and get a unique index. */
  readonly primaryKey?: readonly string[];
  /** The default is `slotted`. */
  readonly layout?: 'slotted' | 'fixed';
  /** 4096, 8192 (the default), 16384, 32768 or 65536. */
  readonly pageSize?: number;
  /** How many pages the file grows by at a time, from 1 to 1024. The default is 16. */
  readonly extentPages?: number;
  /** For the fixed layout. The default is as many as fit. */
  readonly slotsPerPage?: number;
}

/** A table and its file, known by name. */
export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly pageSize: number;
  /** The tuple of a row, as `addTuple` takes it for a page, and `getTuple` gives it. */
  encode(row: readonly Value[]): Uint8Array;
  decode(tuple: Uint8Array): Value[];
}

/** Where a tuple is: what SQL shows as `ctid`. */
export interface TupleId {
  readonly page: number;
  readonly slot: number;
}

export interface FoundTuple extends TupleId {
  readonly row: Value[];
}

/** A page that the buffer pool keeps in memory until `unpin`. */
export interface PinnedPage {
  readonly pageNumber: number;
  /** Changes to these reach the pool when the page is unpinned as dirty. */
  readonly bytes: Uint8Array;
}

export interface TableStats {
  readonly pageSize: number;
  readonly extentPages: number;
  /** The number of pages, the header page included. */
  readonly pages: number;
  readonly freePages: number;
  readonly extents: number;
  /** The file's size in bytes, once the table is saved. */
  readonly fileSize: number;
  readonly rows: number;
  /** The bytes of all live tuples. */
  readonly liveBytes: number;
}

/** The counts run from when the catalog was opened. `reads` and `writes` count calls, each for one page or more. */
export interface BufferStats {
  readonly hits: number;
  readonly misses: number;
  readonly evictions: number;
  readonly reads: number;
  readonly writes: number;
  readonly syncs: number;
  readonly allocations: number;
  readonly frees: number;
  /** Frames that are occupied now, and how many of those are pinned or dirty. */
  readonly frames: number;
  readonly pinned: number;
  readonly dirty: number;
}
