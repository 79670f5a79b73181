/** Shorthand for driving the storage manager without SQL. */
import * as assert from 'uvu/assert';
import { DEFAULT_STORAGE_OPTIONS } from '../../../src/storage/catalog/definitions.js';
import { checkStorage } from '../../../src/storage/check/check-directory.js';
import { Storage } from '../../../src/storage/storage.js';
import { decodeTuple } from '../../../src/storage/tuple/tuple-codec.js';
import { typeFromSql } from '../../../src/types/type-names.js';
import { SimulatedDisk } from './simulated-disk.js';

/** A column is a name, or `[name, { descending, nullsFirst }]`. */
export function indexOn(name, columns, unique = false) {
  const orders = columns.map((column) => [column].flat());
  return {
    name,
    unique,
    columns: orders.map(([name, order]) => ({ name, descending: false, nullsFirst: false, ...order })),
  };
}

export function tableOf(name, columns = { id: 'INT', v: 'TEXT' }, { indexes = [], ...options } = {}) {
  return {
    name,
    columns: Object.entries(columns).map(([name, type]) => ({ name, type: typeFromSql(type) })),
    options: { ...DEFAULT_STORAGE_OPTIONS, ...options },
    indexes,
    checks: [],
    foreignKeys: [],
  };
}

export function openInMemory(options = {}) {
  return Storage.open('/data', { fileSystem: new SimulatedDisk(), ...options });
}

export function write(storage, action) {
  storage.beginWrite();
  try {
    const result = action();
    storage.commit();
    return result;
  } finally {
    storage.rollback();
  }
}

export function load(table, count, rowOf) {
  const loader = table.bulkLoader();
  for (let i = 0; i < count; i++) loader.add(rowOf(i));
  loader.finish();
  return table;
}

/** `[tid, row]` for each tuple of a cursor. */
export function entriesOf(table, cursor = table.scan()) {
  const entries = [];
  while (cursor.next()) {
    for (let i = 0; i < cursor.count; i++) {
      entries.push([cursor.tid(i), decodeTuple(table.layout, cursor.bytes, cursor.offsets[i], cursor.view)]);
    }
  }
  return entries;
}

export function rowsOf(table, cursor = table.scan()) {
  return entriesOf(table, cursor).map(([, row]) => row);
}

/** In a transaction of its own. */
export function committedRows(storage, name) {
  return storage.readOptimistically(() => rowsOf(storage.table('main', name)));
}

export function assertSound(storage) {
  assert.equal(checkStorage(storage).problems, []);
}

export function assertFails(action, code, pattern = /./) {
  let error;
  try {
    action();
  } catch (thrown) {
    error = thrown;
  }
  assert.is(error?.code, code, `expected ${code}, got ${error?.stack ?? 'no error'}`);
  assert.match(`${error.message}\n${error.hint}`, pattern);
}
