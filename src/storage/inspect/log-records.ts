/** The write-ahead log, described for people who want to watch it: whose page each record holds, and what it changed. */
import { unlessRefused } from '../../types/error.js';
import { Catalog, type CatalogChange } from '../catalog/catalog.js';
import { decodeChanges } from '../catalog/entry-json.js';
import { RECORD_HEADER_SIZE, expandPageRecord } from '../log/log-format.js';
import { listRecords, readRecord, type ListedRecord } from '../log/log-listing.js';
import { PAGE_SIZES } from '../page/page.js';
import type { Storage } from '../storage.js';

export interface RecordSummary extends ListedRecord {
  /** Unknown for a file that another connection has made and not committed. */
  readonly owner?: { readonly database: string; readonly name: string; readonly shape: { readonly pageSize: number } };
  /** What a commit did to the catalog. */
  readonly changes?: string;
}

function describeChange(change: CatalogChange): string {
  switch (change.kind) {
    case 'setFormat':
      return `format version ${change.formatVersion}`;
    case 'createDatabase':
      return `add database ${change.database}`;
    case 'dropDatabase':
      return `remove database ${change.database}`;
    case 'add':
      return `add ${change.entry.kind} ${change.entry.definition.name}`;
    default:
      return `${change.kind} ${change.name}`;
  }
}

/** A file goes by its present name, and one that has been dropped by its last. */
export function summarizeLog({ store, catalog }: Storage): RecordSummary[] {
  const { log, pool, paths, openFiles } = store;
  // An optimistic reader takes its lock only when it first goes to the disk.
  pool.beforeMiss?.();
  const logged = new Catalog();
  const records = listRecords(log, store.isWriting).map((record): RecordSummary => {
    if (record.kind === 'page' || !record.isCommitted || record.size === RECORD_HEADER_SIZE) return record;
    const changes = decodeChanges(readRecord(log, record).toString('utf8', RECORD_HEADER_SIZE), paths.log);
    for (const change of changes) if (change.kind === 'add') logged.apply(change);
    return { ...record, changes: changes.map(describeChange).join(', ') };
  });
  const ownerOf = (id: number) => catalog.files.get(id) ?? logged.files.get(id) ?? openFiles.checkpointed.get(id);
  return records.map((record) => (record.kind === 'page' ? { ...record, owner: ownerOf(record.fileId) } : record));
}

/**
 * The page that a record holds, and the image that it replaces: the page's record before it, or else the page in its
 * file. A new page has none. Undefined for a commit record, and where the page's size cannot be told.
 */
export function imagesOf(
  { store, catalog }: Storage,
  records: readonly RecordSummary[],
  record: RecordSummary,
): { before?: Buffer; after: Buffer } | undefined {
  const { kind, fileId, pageNumber, offset, size, owner } = record;
  // A page that is logged before its commit is logged whole.
  const pageSize = owner?.shape.pageSize ?? PAGE_SIZES.find((each) => each === size - RECORD_HEADER_SIZE);
  if (kind === 'commit' || pageSize === undefined) return undefined;
  const imageIn = (logged: ListedRecord) => {
    const page = Buffer.alloc(pageSize);
    expandPageRecord(readRecord(store.log, logged), page);
    return page;
  };
  const imageInFile = () => {
    const file = catalog.files.get(fileId);
    const page = Buffer.alloc(pageSize);
    return file && unlessRefused(() => store.file(file.shape).onDisk().read(pageNumber, [page])) ? page : undefined;
  };
  const earlier = records.findLast(
    (each) => each.offset < offset && each.fileId === fileId && each.pageNumber === pageNumber,
  );
  return { before: earlier ? imageIn(earlier) : imageInFile(), after: imageIn(record) };
}
