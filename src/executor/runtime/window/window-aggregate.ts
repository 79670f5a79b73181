/**
 * An aggregate over each row's window frame. While that only grows at its end, one accumulator carries on from row to row.
 * Any other window frame is put together from a segment tree (Leis et al., 2015), whose nodes hold the aggregate of
 * 16, 32, 64... rows.
 */
import type { Accumulator } from '../../../functions/accumulator.js';
import type { ResolvedAggregate } from '../../../functions/catalog.js';
import type { RowRange, WindowPartition } from '../../../functions/window-functions.js';
import type { Value } from '../../../types/value.js';

/** Adds the arguments of the row with this number to an accumulator. */
type Feed = (accumulator: Accumulator, row: number) => void;

const LEAF_ROWS = 16;
const BYTES_PER_NODE = 128;
/** Frames move forward, so a level that has grown past this is mostly nodes that no frame will need again. */
const BYTES_PER_LEVEL = 128 * 1024;
/** A frame needs up to two nodes of a level, and twice that when EXCLUDE cuts it. */
const LEAST_NODES_PER_LEVEL = 4;

interface Level {
  readonly nodes: Map<number, Accumulator>;
  bytes: number;
}

class SegmentTree {
  /** Node i of level k covers the i-th run of `LEAF_ROWS * 2^k` rows. Nodes are made when they are needed, and a full level is emptied. */
  private readonly levels: Level[] = [];

  constructor(
    private readonly aggregate: ResolvedAggregate,
    private readonly feed: Feed,
  ) {}

  /** Adds the rows in order, using the largest aligned node that fits at each step. */
  addRange(into: Accumulator, { start, end }: RowRange): void {
    for (let row = start; row < end;) {
      let level = -1;
      for (let size = LEAF_ROWS; row % size === 0 && row + size <= end; size *= 2) level++;
      if (level < 0) this.feed(into, row++);
      else {
        into.merge(this.node(level, row / (LEAF_ROWS << level)));
        row += LEAF_ROWS << level;
      }
    }
  }

  private node(level: number, index: number): Accumulator {
    const kept = (this.levels[level] ??= { nodes: new Map(), bytes: 0 });
    const known = kept.nodes.get(index);
    if (known) return known;
    const node = this.aggregate.create();
    if (level === 0) for (let i = 0; i < LEAF_ROWS; i++) this.feed(node, index * LEAF_ROWS + i);
    else for (const child of [2 * index, 2 * index + 1]) node.merge(this.node(level - 1, child));
    if (kept.bytes > BYTES_PER_LEVEL && kept.nodes.size >= LEAST_NODES_PER_LEVEL) {
      kept.nodes.clear();
      kept.bytes = 0;
    }
    kept.nodes.set(index, node);
    kept.bytes += BYTES_PER_NODE + (node.heldLength?.() ?? 0);
    return node;
  }
}

/** Returns a function from a row's number to the aggregate of its window frame. It has to be called for every row, in order. */
export function aggregateWindowFrames(
  partition: WindowPartition,
  aggregate: ResolvedAggregate,
  feed: Feed,
): (row: number) => Value {
  const tree = new SegmentTree(aggregate, feed);
  let accumulator = aggregate.create();
  /** The rows in `accumulator`, when they are one range. */
  let held: RowRange | undefined;
  let result: Value = null;
  return (row) => {
    const frame = partition.frameOf(row);
    const range = frame.length === 1 ? frame[0] : undefined;
    if (range && row === 0) held = { start: range.start, end: range.start };
    if (range && held && range.start === held.start && range.end >= held.end) {
      for (let next = held.end; next < range.end; next++) feed(accumulator, next);
      if (range.end > held.end) result = accumulator.result();
    } else {
      accumulator = aggregate.create();
      for (const part of frame) tree.addRange(accumulator, part);
      result = accumulator.result();
    }
    held = range;
    return result;
  };
}
