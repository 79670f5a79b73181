/**
 * The last defence against running out of JavaScript heap, which ends the process and cannot be caught.
 *
 * Work that allocates announces it here. After each megabyte the guard looks at the heap's real use, so a small
 * statement never looks. A heap that seems too full is collected and measured again, so garbage fails nothing.
 */
import { type RookError, sqlError } from './error.js';

const MEGABYTE = 2 ** 20;
const BYTES_BETWEEN_LOOKS = MEGABYTE;
/** V8's limit includes its young generation, which is at least this large by default and holds nothing for long. */
const YOUNG_GENERATION_BYTES = 48 * MEGABYTE;
/** V8 may give up once this share of the heap stays in use after a collection. */
const FULL_SHARE = 0.75;
/** A page counts as at least this full. */
const LEAST_PAGE_USE = 0.9;
/** Past this share of the heap, operators spill early. */
const CROWDED_SHARE = 0.5;
/** A statement that has added less than this share is not the reason that the heap is full. */
const BLAMELESS_SHARE = 1 / 32;
/** One value is often in the heap a few times over: as an argument, as a result, and on its way out. */
const LARGEST_VALUE_SHARE = 1 / 4;

let limit: number | undefined;
let collectGarbage: (() => void) | undefined;
let announced = 0;
let lastUse = 0;
let leastUseInStatement = Infinity;
/** The heap use, in bytes, at which another garbage collection is worth its time. */
let nextCollection = 0;

const v8 = () => process.getBuiltinModule('node:v8');

function findLimit(): number {
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`;
  const flag = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=([1-9]\d*)/g)].at(-1)?.[1];
  const megabytes = flag ?? process.getBuiltinModule('node:worker_threads').resourceLimits.maxOldGenerationSizeMb;
  const total = v8().getHeapStatistics().heap_size_limit;
  return Math.min(
    total,
    megabytes ? Number(megabytes) * MEGABYTE : Math.max(total - YOUNG_GENERATION_BYTES, total / 4),
  );
}

/** The bytes that long-lived objects may take in this thread. */
export function heapLimit(): number {
  return (limit ??= findLimit());
}

/** V8 runs out of pages, not of bytes, and values of 100 kB leave a third of each page empty. So pages count too. */
function heapUse(): number {
  let [used, taken] = [0, 0];
  for (const space of v8().getHeapSpaceStatistics()) {
    if (space.space_name === 'new_space') continue;
    used += space.space_used_size;
    taken += space.space_size;
  }
  return Math.max(used, taken * LEAST_PAGE_USE);
}

/** Node hands out the collector only to a context that is made while a flag is set. */
function findCollector(): () => void {
  const fromNewContext = () => process.getBuiltinModule('node:vm').runInNewContext('globalThis.gc') as typeof gc;
  let collector = fromNewContext();
  if (!collector) {
    v8().setFlagsFromString('--expose-gc');
    collector = fromNewContext();
    v8().setFlagsFromString('--no-expose-gc');
  }
  return collector ?? (() => undefined);
}

function outOfHeap(what: string): RookError {
  return sqlError('outOfMemory', `out of memory: ${what} in Node's heap of ${Math.round(heapLimit() / MEGABYTE)} MB`, {
    hint: 'read large results a row at a time, or start Node with a larger --max-old-space-size',
  });
}

function look(coming: number): void {
  announced = 0;
  const full = FULL_SHARE * heapLimit();
  lastUse = heapUse();
  if (lastUse + coming > Math.max(full, nextCollection)) {
    (collectGarbage ??= findCollector())();
    lastUse = heapUse();
    const added = coming + Math.max(lastUse - leastUseInStatement, 0);
    if (lastUse + coming > full && added > BLAMELESS_SHARE * heapLimit()) {
      nextCollection = 0;
      throw outOfHeap('the statement does not fit');
    }
    nextCollection = lastUse + (heapLimit() - lastUse) / 4;
  }
  leastUseInStatement = Math.min(leastUseInStatement, lastUse);
}

/** What earlier statements left in the heap does not count against the one that starts. */
export function startWatchingHeap(): void {
  announced = 0;
  leastUseInStatement = Infinity;
}

/** Call after allocating about so many bytes. Throws 53200 if the heap is nearly full. */
export function noteAllocation(bytes: number): void {
  if ((announced += bytes) >= BYTES_BETWEEN_LOOKS) look(0);
}

/** Call before allocating so many bytes in one piece. Throws 53200 if they do not fit. */
export function reserveHeap(bytes: number): void {
  if ((announced += bytes) < BYTES_BETWEEN_LOOKS) return;
  if (bytes > LARGEST_VALUE_SHARE * heapLimit())
    throw outOfHeap(`a value of ${Math.round(bytes / MEGABYTE)} MB is too large to work with`);
  look(bytes);
}

/** Whether the heap, garbage included, was half full at the last look. */
export function isHeapCrowded(): boolean {
  return lastUse > CROWDED_SHARE * heapLimit();
}
