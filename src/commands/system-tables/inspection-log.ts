/** The inspection tables of the write-ahead log. */
import { imagesOf, summarizeLog } from '../../storage/inspect/log-records.js';
import { sqlError } from '../../types/error.js';
import { BIGINT, BOOLEAN, BYTEA, INT, TEXT } from '../../types/sql-type.js';
import { inspectionTable } from './inspection-table.js';

export const rookWal = inspectionTable({
  name: 'rook_wal',
  description: 'A row for each record of the write-ahead log: a page image, or a commit.',
  columns: {
    record: BIGINT,
    transaction: BIGINT,
    kind: TEXT,
    committed: BOOLEAN,
    database: TEXT,
    relation: TEXT,
    page: BIGINT,
    log_offset: BIGINT,
    length: INT,
    catalog_changes: TEXT,
  },
  rows: ({ storage }) =>
    summarizeLog(storage).map(({ transaction, kind, isCommitted, owner, pageNumber, offset, size, changes }, at) => ({
      record: at + 1,
      transaction,
      kind,
      committed: isCommitted,
      database: owner?.database,
      relation: owner?.name,
      page: kind === 'page' ? pageNumber : undefined,
      log_offset: offset,
      length: size,
      catalog_changes: changes,
    })),
});

export const rookWalPage = inspectionTable({
  name: 'rook_wal_page',
  description: 'One row, with the page that a record of the log holds, and the image that it replaces.',
  parameters: { record: BIGINT },
  columns: { old_bytes: BYTEA, bytes: BYTEA },
  rows({ storage }, [number]) {
    const records = summarizeLog(storage);
    const record = records[Number(number) - 1];
    if (!record) {
      const hint = records.length > 0 ? `its records are 1 to ${records.length}` : 'it is empty';
      throw sqlError('invalidParameterValue', `the log has no record ${Number(number)}`, { hint });
    }
    const images = imagesOf(storage, records, record);
    return images
      ? [{ old_bytes: images.before && new Uint8Array(images.before), bytes: new Uint8Array(images.after) }]
      : [];
  },
});

export const rookCheckpoint = inspectionTable({
  name: 'rook_checkpoint',
  description: 'One row: the length of the log up to its last commit, and the length at which a checkpoint is due.',
  columns: { log_bytes: BIGINT, due_at_bytes: BIGINT },
  rows: ({ storage: { store, checkpointSize } }) => [
    { log_bytes: store.log.hasCommits ? store.log.committed.offset : 0, due_at_bytes: checkpointSize },
  ],
});
