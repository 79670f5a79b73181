/** RookDB's storage manager without SQL. Whatever is exported here has to keep working in every later release. */
export {
  createDatabase,
  createTable,
  dropTable,
  initCatalog,
  loadCatalog,
  lookupTable,
  saveCatalog,
  selectDatabase,
  showDatabases,
  showTables,
} from './storage/api/catalog-operations.js';
export {
  allocatePage,
  createPage,
  deallocatePage,
  flush,
  initTable,
  pageCount,
  pin,
  readPage,
  stats,
  sync,
  unpin,
  writePage,
} from './storage/api/file-operations.js';
export {
  addTuple,
  compactPage,
  deleteTuple,
  getTuple,
  initPage,
  pageFreeSpace,
  searchTuples,
} from './storage/api/tuple-operations.js';
export type {
  BufferStats,
  Catalog,
  CatalogOptions,
  Column,
  FoundTuple,
  PinnedPage,
  Table,
  TableOptions,
  TableStats,
  TupleId,
  Value,
} from './storage/api/types.js';
