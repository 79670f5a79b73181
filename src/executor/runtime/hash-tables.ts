/**
 * The hash tables of GROUP BY and of joins. Entries are numbered from 0 and chained through typed arrays; their values
 * lie in `columns`, one array each, which generated code reads, compares and fills itself.
 *
 * What does not fit in `work_mem` is split by hash into partitions on disk, and each is then taken by itself.
 * A spilled row has its hash in front.
 *
 * Some tables cannot be split: one that is probed again and again, and one whose rows all share a key. When the heap
 * has no more room for such a table, the values of its later entries are paged to disk, and only their chains stay.
 */
import type { Context } from '../../planner/context.js';
import type { HashKey } from '../../types/type-definition.js';
import type { Row, Value } from '../../types/value.js';
import { MemoryBudget, rowBytes } from './memory-budget.js';
import { RowBuffer, ROWS_FOR_LOOKUPS } from './row-buffer.js';
import { SpilledRows } from './spill.js';
import { hashText } from './text/utf8.js';

const END_OF_CHAIN = -1;
/** The largest typed array that V8 still allocates cheaply, on its own heap. */
const FIRST_CAPACITY = 16;
const PARTITION_BITS = 5;
/** Rows that are still together after this many splits share their hash, and no split will part them. */
const DEEPEST_SPLIT = 4;
/** An entry costs two words in `links`, and two in `heads`. */
const BYTES_PER_ENTRY = 16;

/** Once a join has spilled, holding more rows than this would only make work for the garbage collector. */
const SPILL_BATCH_ROWS = 4096;

const float = new Float64Array(1);
const floatWords = new Int32Array(float.buffer);

export function hashNumber(value: number | bigint): number {
  const number = Number(value);
  if ((number | 0) === number) return number | 0;
  if (typeof value === 'bigint') return Number(BigInt.asIntN(32, value ^ (value >> 32n)));
  if (number !== number) return 0;
  float[0] = number;
  return floatWords[0] ^ Math.imul(floatWords[1], 0x85ebca6b);
}

export function hashKey(key: HashKey): number {
  return typeof key === 'string' ? hashText(key) : hashNumber(typeof key === 'boolean' ? Number(key) : key);
}

/** Folds one key's hash into a row's, so that every bit of it reaches the low ones. */
export function mixHash(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/**
 * The hash of a key that is one 32-bit integer. No two integers share it, so equal hashes are equal keys. Neighbours
 * stay near each other, which suits the cache, and a dense range has no collisions.
 */
export function hashInteger(value: number): number {
  return value ^ (Math.imul(value >>> 12, 0x9e3779b1) >>> 20);
}

function partitionOf(hash: number, depth: number): number {
  return Math.imul(mixHash(hash, depth + 1), 0x85ebca6b) >>> (32 - PARTITION_BITS);
}

function newPartitions(context: Context): SpilledRows[] {
  return Array.from({ length: 1 << PARTITION_BITS }, () => new SpilledRows(context));
}

abstract class HashTable {
  readonly columns: Value[][] = [];
  count = 0;
  /** The first entry of each bucket. A hash's bucket is `hash & mask`. */
  heads = new Int32Array(FIRST_CAPACITY).fill(END_OF_CHAIN);
  mask = FIRST_CAPACITY - 1;
  /** Two words for each entry, so that they share a cache line: its hash, and the next entry of its chain. */
  links = new Int32Array(FIRST_CAPACITY);
  protected readonly budget: MemoryBudget;
  /** The values of the entries past the end of `columns`. */
  private paged?: RowBuffer;
  protected depth = 0;

  constructor(
    protected readonly context: Context,
    width: number,
    protected readonly spills: boolean,
  ) {
    while (this.columns.length < width) this.columns.push([]);
    this.budget = new MemoryBudget(spills ? context.workMemory : Infinity);
  }

  /** A value of an entry that is past the end of `columns`. */
  pagedValue(entry: number, column: number): Value {
    return (this.paged as RowBuffer).at(entry - this.columns[0].length)[column];
  }

  /** Keeps the values that were pushed last: in memory while there is room, and on disk after that. */
  protected keepOrPage(bytes: number): void {
    if (this.paged) this.paged.add(this.columns.map((column) => column.pop() as Value));
    else if (this.budget.take(bytes + BYTES_PER_ENTRY) && this.columns.length > 0)
      this.paged = new RowBuffer(this.context, 0, ROWS_FOR_LOOKUPS);
  }

  protected append(hash: number): number {
    if (2 * this.count === this.links.length) {
      const links = new Int32Array(2 * this.links.length);
      links.set(this.links);
      this.links = links;
    }
    this.links[2 * this.count] = hash;
    return this.count++;
  }

  /** Chains all entries anew, each chain in the order that its entries were added. */
  protected link(): void {
    this.heads = new Int32Array(this.links.length).fill(END_OF_CHAIN);
    this.mask = this.heads.length - 1;
    for (let entry = this.count - 1; entry >= 0; entry--) this.prepend(entry);
  }

  /** Appends an entry that can be found at once. */
  protected insert(hash: number): number {
    const entry = this.append(hash);
    if (this.heads.length === this.links.length) this.prepend(entry);
    else this.link();
    return entry;
  }

  private prepend(entry: number): void {
    const bucket = this.links[2 * entry] & this.mask;
    this.links[2 * entry + 1] = this.heads[bucket];
    this.heads[bucket] = entry;
  }

  /** Keeps the column arrays themselves, which generated code holds on to. */
  protected clear(): void {
    for (const column of this.columns) column.length = 0;
    this.count = 0;
    this.paged = undefined;
    this.budget.reset(this.context.workMemory);
    this.links = new Int32Array(FIRST_CAPACITY);
  }
}

/**
 * The table of a GROUP BY. Once it is `full`, its groups still take their rows, and the rows of any other group are
 * deferred to disk.
 */
export class GroupTable extends HashTable {
  full = false;
  private filling?: SpilledRows[];
  private readonly waiting: { rows: SpilledRows; depth: number }[] = [];
  private current?: SpilledRows;

  add(hash: number, bytes: number): number {
    const entry = this.insert(hash);
    this.grow(BYTES_PER_ENTRY + bytes);
    return entry;
  }

  /** Counts bytes that a group's state has gained. */
  grow(bytes: number): void {
    if (this.budget.take(bytes) && this.spills) this.full = true;
  }

  defer(row: Row): void {
    this.filling ??= newPartitions(this.context);
    this.filling[partitionOf(row[0] as number, this.depth)].add(row);
  }

  /** Empties the table for the next partition of deferred rows, if there is one. */
  nextPartition(): boolean {
    for (const rows of this.filling ?? [])
      if (rows.count > 0) this.waiting.push({ rows: rows.seal(), depth: this.depth + 1 });
    this.filling = undefined;
    const partition = this.waiting.pop();
    if (!partition) return false;
    this.clear();
    this.link();
    this.full = false;
    this.current = partition.rows;
    this.depth = partition.depth;
    return true;
  }

  deferred(): Iterable<Row[]> {
    return this.current?.batches() ?? [];
  }
}

/** Rows without repeats, where each has to be told at once whether it is new, as in a recursive UNION. */
export class SeenRows extends HashTable {
  constructor(context: Context, width: number) {
    super(context, width, false);
  }

  /** Adds an entry, whose values the caller has just pushed onto `columns`. */
  add(hash: number, bytes: number): number {
    this.keepOrPage(bytes);
    return this.insert(hash);
  }
}

interface JoinPartitions {
  readonly build: SpilledRows[];
  readonly probe: SpilledRows[];
}

/**
 * The table of a hash join. Once it has `spilled`, all of its rows are on disk and every probing row is deferred too,
 * as in a Grace hash join.
 */
export class JoinTable extends HashTable {
  spilled = false;
  private filling?: JoinPartitions;
  private readonly waiting: { build: SpilledRows; probe: SpilledRows; depth: number }[] = [];
  private current?: SpilledRows;

  /** Adds an entry, whose values the caller has just pushed onto `columns`. */
  add(hash: number, bytes: number): void {
    this.append(hash);
    if (!this.spills) this.keepOrPage(bytes);
    else if (this.budget.take(bytes + BYTES_PER_ENTRY) || (this.spilled && this.count === SPILL_BATCH_ROWS))
      this.moveToDisk();
  }

  /** Ends the build. */
  seal(): this {
    if (this.filling) this.moveToDisk();
    else this.link();
    return this;
  }

  private moveToDisk(): void {
    this.spilled = true;
    this.filling ??= { build: newPartitions(this.context), probe: newPartitions(this.context) };
    const row: Row = [];
    for (let entry = 0; entry < this.count; entry++) {
      row[0] = this.links[2 * entry];
      for (let i = 0; i < this.columns.length; i++) row[i + 1] = this.columns[i][entry];
      this.filling.build[partitionOf(this.links[2 * entry], this.depth)].add(row);
    }
    this.clear();
  }

  defer(row: Row): void {
    this.filling?.probe[partitionOf(row[0] as number, this.depth)].add(row);
  }

  /** Loads the next partition of a spilled table, if there is one. A partition that is still too large is split again. */
  nextPartition(): boolean {
    for (;;) {
      const { filling } = this;
      filling?.build.forEach((build, i) => {
        const probe = filling.probe[i];
        if (build.count + probe.count > 0)
          this.waiting.push({ build: build.seal(), probe: probe.seal(), depth: this.depth + 1 });
      });
      this.filling = undefined;
      const partition = this.waiting.pop();
      if (!partition) return false;
      this.depth = partition.depth;
      const split = this.load(partition.build);
      this.current = partition.probe;
      if (!split) return true;
      for (const batch of this.deferred()) for (const row of batch) this.defer(row);
    }
  }

  /** Fills the table from a partition. Returns whether the rows did not fit, and went back to disk. */
  private load(rows: SpilledRows): boolean {
    this.clear();
    const splits = this.depth < DEEPEST_SPLIT;
    if (!splits) this.budget.reset(Infinity);
    for (const batch of rows.batches()) {
      for (const row of batch) {
        for (let i = 0; i < this.columns.length; i++) this.columns[i].push(row[i + 1]);
        this.append(row[0] as number);
        const bytes = rowBytes(row) - rowBytes([]);
        if (!splits) this.keepOrPage(bytes);
        else if (this.budget.take(bytes + BYTES_PER_ENTRY)) this.moveToDisk();
      }
    }
    return this.seal().filling !== undefined;
  }

  deferred(): Iterable<Row[]> {
    return this.current?.batches() ?? [];
  }
}
