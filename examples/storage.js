// The storage manager without SQL. After `npm run build`, run: node examples/storage.js
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as rook from 'rookdb/storage';

const directory = mkdtempSync(join(tmpdir(), 'rookdb-example-'));
const catalog = rook.initCatalog(directory);
rook.createDatabase(catalog, 'school');
rook.selectDatabase(catalog, 'school');
const students = rook.createTable(catalog, 'students', [
  { name: 'id', type: 'INT' },
  { name: 'name', type: 'TEXT' },
]);

// A table finds each row a page with room.
for (let id = 1; id <= 1000; id++) rook.addTuple(students, [id, `student ${id}`]);
rook.sync(students);
console.log('pages:', rook.pageCount(students));
console.log(
  'found:',
  rook.searchTuples(students, ([id]) => id === 700),
);

// In a page, deleting leaves a hole, and compacting closes it. The other tuples keep their slots.
const pinned = rook.pin(students, 1);
console.log('free bytes when full:', rook.pageFreeSpace(pinned.bytes));
for (let slot = 0; slot < 100; slot++) rook.deleteTuple(pinned.bytes, slot);
console.log('after 100 deletes:', rook.pageFreeSpace(pinned.bytes));
rook.compactPage(pinned.bytes);
console.log('after compaction:', rook.pageFreeSpace(pinned.bytes));
console.log('slot 100 still holds:', students.decode(rook.getTuple(pinned.bytes, 100)));
rook.unpin(pinned, true);

// A freed page goes on the free list, and is the next to be allocated.
rook.deallocatePage(students, 2);
console.log('allocated page:', rook.allocatePage(students));

rook.saveCatalog(catalog);
console.log('file:', rook.stats(students));
console.log('buffer pool:', rook.stats(catalog));
catalog.close();
rmSync(directory, { recursive: true });
