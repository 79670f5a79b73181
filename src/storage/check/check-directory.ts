/** `rookdb check`: reads a snapshot of a whole directory, writes nothing, and goes on past damage to report it all. */
import { RookError, SQLSTATE } from '../../types/error.js';
import type { FileSystem } from '../file/file-system.js';
import type { PageFile } from '../pager/page-file.js';
import { Storage } from '../storage.js';
import type { HeapTable } from '../table/heap-table.js';
import { checkHeap } from './check-heap.js';
import { checkIndex } from './check-index.js';
import type { EntryDigest } from './entry-digest.js';

const POOL_SIZE = 8 * 1024 * 1024;
const MAX_PROBLEMS_PER_FILE = 20;

interface CheckReport {
  readonly problems: string[];
  databases: number;
  tables: number;
  indexes: number;
  pages: number;
  rows: number;
}

/** What the action failed with, if it did. Bytes that make no sense can send a read out of its page. */
function problemOf(file: PageFile, action: () => void): string | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof RookError) return error.message;
    if (error instanceof RangeError) return `file "${file.path}" is damaged: a page points outside itself`;
    throw error;
  }
}

/** A walk stops at the first damage, so after one the other pages' checksums are verified one by one. */
function checkFile(file: PageFile, report: CheckReport, walk: () => void): void {
  let pageCount = 0;
  const first = problemOf(file, () => {
    report.pages += pageCount = file.pageCount;
    walk();
  });
  if (first === undefined) return;
  const problems = new Set([first]);
  for (let pageNumber = 1; pageNumber < pageCount; pageNumber++) {
    problems.add(problemOf(file, () => file.bulkRead(pageNumber)) ?? first);
  }
  report.problems.push(...[...problems].slice(0, MAX_PROBLEMS_PER_FILE));
  const more = problems.size - MAX_PROBLEMS_PER_FILE;
  if (more > 0) report.problems.push(`file "${file.path}" has ${more} more damaged pages`);
}

function checkTable(table: HeapTable, report: CheckReport): void {
  let digests: EntryDigest[] = [];
  report.tables++;
  checkFile(table.heap.file, report, () => {
    digests = checkHeap(table);
    report.rows += table.rowCount;
  });
  table.indexes.forEach((index, position) => {
    report.indexes++;
    checkFile(index.tree.file, report, () => checkIndex(index, digests[position]));
  });
}

/** Checks all that the open transaction sees. */
export function checkStorage(storage: Storage, report = emptyReport()): CheckReport {
  for (const database of storage.catalog.databaseNames()) {
    report.databases++;
    for (const { name } of storage.catalog.tables(database)) checkTable(storage.table(database, name), report);
  }
  return report;
}

function emptyReport(): CheckReport {
  return { problems: [], databases: 0, tables: 0, indexes: 0, pages: 0, rows: 0 };
}

/** Throws only if the directory is not one that this version can check. */
export function checkDirectory(directory: string, fileSystem?: FileSystem): CheckReport {
  const report = emptyReport();
  const onWarning = (message: string) => report.problems.push(message);
  // What a crash leaves is sound.
  const onRecovery = () => {};
  let storage: Storage | undefined;
  try {
    storage = Storage.open(directory, { readOnly: true, bufferPoolSize: POOL_SIZE, fileSystem, onWarning, onRecovery });
    storage.begin();
    checkStorage(storage, report);
  } catch (error) {
    if (!(error instanceof RookError) || error.code !== SQLSTATE.dataCorrupted) throw error;
    report.problems.push(error.message);
  } finally {
    storage?.close();
  }
  return report;
}
