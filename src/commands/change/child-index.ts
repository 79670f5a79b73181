/**
 * A hash index on the children of a foreign key that has no index of its own, kept for one statement. A cascade down a
 * chain would otherwise scan the table once for each link.
 *
 * It holds only hashes and tids, in chained buckets over typed arrays, at about 20 bytes a row outside the heap.
 * Nothing is ever removed: an entry is a candidate, and the row at its tid says whether it still has the key.
 */
import { hashText } from '../../executor/runtime/text/utf8.js';
import type { Context } from '../../planner/context.js';
import type { Row } from '../../types/value.js';
import type { ForeignKey } from './foreign-keys.js';
import { TidSet } from './tid-set.js';

const END_OF_CHAIN = -1;

export class ChildIndex {
  private count = 0;
  private buckets = new Int32Array(0);
  private next = new Int32Array(0);
  private hashes = new Int32Array(0);
  private tids = new Float64Array(0);

  constructor(
    private readonly context: Context,
    private readonly key: ForeignKey,
  ) {
    const width = key.child.positions.length;
    this.resize(key.child.table.rowCount + 1);
    for (const batch of key.childKeys(context)) for (const child of batch) this.add(child, child[width] as number);
  }

  /** Call for each child that is written, since its key or its tid may be new. */
  add(childKey: Row, tid: number): void {
    if (childKey.includes(null)) return;
    if (this.count === this.tids.length) this.resize(2 * this.count);
    this.hashes[this.count] = hashText(String(this.key.child.identify(childKey)));
    this.tids[this.count] = tid;
    this.link(this.count++);
  }

  /** Does what `ForeignKey.findChildren` does, through the hash index. */
  findChildren(sought: Iterable<Row[]>, visit: (tid: number, sought: Row) => void): void {
    const { child } = this.key;
    const found = new TidSet();
    for (const batch of sought) {
      this.context.tick();
      for (const row of batch) {
        const identity = String(child.identify(row));
        const hash = hashText(identity);
        for (let entry = this.buckets[this.bucketOf(hash)]; entry !== END_OF_CHAIN; entry = this.next[entry]) {
          const tid = this.tids[entry];
          const candidate = this.hashes[entry] === hash && !found.has(tid) && child.table.get(tid);
          const childKey = candidate && child.keyOf(candidate);
          if (!childKey || childKey.includes(null) || String(child.identify(childKey)) !== identity) continue;
          found.add(tid);
          visit(tid, row);
        }
      }
    }
  }

  private bucketOf(hash: number): number {
    return (hash >>> 0) % this.buckets.length;
  }

  private link(entry: number): void {
    const bucket = this.bucketOf(this.hashes[entry]);
    this.next[entry] = this.buckets[bucket];
    this.buckets[bucket] = entry;
  }

  private resize(capacity: number): void {
    const { hashes, tids } = this;
    this.buckets = new Int32Array(capacity).fill(END_OF_CHAIN);
    this.next = new Int32Array(capacity);
    this.hashes = new Int32Array(capacity);
    this.tids = new Float64Array(capacity);
    this.hashes.set(hashes);
    this.tids.set(tids);
    for (let entry = 0; entry < this.count; entry++) this.link(entry);
  }
}
