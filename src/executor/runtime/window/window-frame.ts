/**
 * Finds each row's peers (the rows that tie with it) and its window frame in a sorted partition: ROWS by counting,
 * GROUPS by peer groups, RANGE by searching from the last row's window frame. All of it moves forward with the rows, so
 * a partition on disk is read in order.
 */
import { addInterval, addToInstant } from '../../../functions/datetime/datetime-arithmetic.js';
import type { RowRange, WindowPartition } from '../../../functions/window-functions.js';
import { comparatorFor } from '../../../types/compare.js';
import { Decimal } from '../../../types/decimal.js';
import { sqlError } from '../../../types/error.js';
import { addIntegers, multiplyIntegers } from '../../../types/integer.js';
import { Interval } from '../../../types/interval.js';
import type { SqlType } from '../../../types/sql-type.js';
import { timestampOf } from '../../../types/timestamp.js';
import { isIntegerType } from '../../../types/type-names.js';
import type { Integer, Row, Value } from '../../../types/value.js';
import { type OrderKey, type RowComparator, rowComparator } from '../sort/row-order.js';

interface WindowFrameBound {
  readonly kind: 'unboundedPreceding' | 'preceding' | 'currentRow' | 'following' | 'unboundedFollowing';
  /** The distance from the current row: a BIGINT for ROWS and GROUPS, and for RANGE a value to add to the sort key. */
  readonly offset?: Value;
}

export interface WindowFrame {
  readonly unit: 'rows' | 'range' | 'groups';
  readonly from: WindowFrameBound;
  readonly to: WindowFrameBound;
  readonly exclude?: 'currentRow' | 'group' | 'ties';
}

/** The rows of one partition, in memory or on disk. */
export interface PartitionRows {
  readonly count: number;
  at(number: number): Row;
}

type Side = keyof RowRange;

/** Compares sort keys with `key + sign * offset`, which need not itself be a value of the key's type. */
function comparatorToOffsetKey(type: SqlType, key: Value, offset: Value, sign: number): (other: Value) => number {
  const compare = comparatorFor(type);
  if (offset instanceof Interval) {
    const signed = sign < 0 ? offset.negate() : offset;
    if (type.name === 'date') {
      const target = addInterval(timestampOf(key as number, 0), signed);
      return (other) => compare(timestampOf(other as number, 0), target);
    }
    const target =
      key instanceof Interval
        ? key.add(signed)
        : type.name === 'time'
          ? addIntegers(key as number, signed.microseconds)
          : (type.name === 'timestamptz' ? addToInstant : addInterval)(key as Integer, signed);
    return (other) => compare(other, target);
  }
  let target: Value;
  if (offset instanceof Decimal) target = (key as Decimal).add(sign < 0 ? offset.negate() : offset);
  else if (isIntegerType(type)) target = addIntegers(key as Integer, multiplyIntegers(sign, offset as Integer));
  else if (offset === Infinity && !Number.isNaN(key)) target = sign * Infinity;
  else target = (key as number) + sign * (offset as number);
  return (other) => compare(other, target);
}

function checkOffset({ kind, offset }: WindowFrameBound, unit: WindowFrame['unit'], which: string): void {
  if (kind !== 'preceding' && kind !== 'following') return;
  if (offset === null) throw sqlError('nullValueNotAllowed', `frame ${which} offset must not be null`);
  const size = offset instanceof Interval ? offset.span() : offset instanceof Decimal ? offset.unscaled : offset;
  if ((size as Integer) >= 0) return;
  const message =
    unit === 'range'
      ? 'invalid preceding or following size in window function'
      : `frame ${which} offset must not be negative`;
  throw sqlError('invalidPrecedingOrFollowingSize', message);
}

/** Walks forward through the peer groups of a partition. Past the last, it stands on an empty group at the end. */
class PeerCursor {
  group = -1;
  peers: RowRange = { start: 0, end: 0 };
  private compare?: RowComparator;

  constructor(
    private readonly rows: PartitionRows,
    private readonly order: readonly OrderKey[],
  ) {}

  moveToRow(row: number): this {
    while (this.peers.end <= row) this.advance();
    return this;
  }

  /** A group beyond either end of the partition starts at that end. */
  startOfGroup(group: number): number {
    while (this.group < group && this.peers.start < this.rows.count) this.advance();
    return this.peers.start;
  }

  private advance(): void {
    const { rows } = this;
    const start = this.peers.end;
    let end = this.order.length === 0 ? rows.count : Math.min(start + 1, rows.count);
    if (end < rows.count) {
      const first = rows.at(start);
      while (end < rows.count && (this.compare ??= rowComparator(this.order))(first, rows.at(end)) === 0) end++;
    }
    this.group++;
    this.peers = { start, end };
  }
}

export class FramedPartition implements WindowPartition {
  readonly size: number;
  /** One cursor follows the current row, and one each side of a GROUPS frame. */
  private readonly cursors: Partial<Record<Side | 'current', PeerCursor>> = {};
  /** Where each side of the last RANGE frame was found. */
  private readonly lastFound = { start: 0, end: 0 };

  constructor(
    private readonly rows: PartitionRows,
    private readonly order: readonly OrderKey[],
    private readonly argumentColumns: readonly number[],
    private readonly frame: WindowFrame,
  ) {
    this.size = rows.count;
    checkOffset(frame.from, frame.unit, 'starting');
    checkOffset(frame.to, frame.unit, 'ending');
  }

  argument(position: number, row: number): Value | undefined {
    return position < this.argumentColumns.length ? this.valueAt(row, this.argumentColumns[position]) : undefined;
  }

  groupOf(row: number): number {
    return this.cursor('current').moveToRow(row).group;
  }

  peersOf(row: number): RowRange {
    return this.cursor('current').moveToRow(row).peers;
  }

  frameOf(row: number): RowRange[] {
    const { from, to, exclude } = this.frame;
    const start = this.locate(from, row, 'start');
    const end = this.locate(to, row, 'end');
    if (!exclude) return start < end ? [{ start, end }] : [];
    const current = { start: row, end: row + 1 };
    const hole = exclude === 'currentRow' ? current : this.peersOf(row);
    return [{ start, end: hole.start }, ...(exclude === 'ties' ? [current] : []), { start: hole.end, end }]
      .map((part) => ({ start: Math.max(part.start, start), end: Math.min(part.end, end) }))
      .filter((part) => part.start < part.end);
  }

  private valueAt(row: number, column: number): Value {
    return this.rows.at(row)[column];
  }

  private cursor(purpose: Side | 'current'): PeerCursor {
    return (this.cursors[purpose] ??= new PeerCursor(this.rows, this.order));
  }

  /** The first row of the frame for the side `start`, and the row after its last for `end`. */
  private locate({ kind, offset = 0 }: WindowFrameBound, row: number, side: Side): number {
    if (kind === 'unboundedPreceding') return 0;
    if (kind === 'unboundedFollowing') return this.size;
    const direction = kind === 'preceding' ? -1 : 1;
    if (this.frame.unit === 'range' && kind !== 'currentRow') return this.searchRange(row, offset, direction, side);
    const steps = direction * Number(offset) + (side === 'end' ? 1 : 0);
    if (this.frame.unit === 'rows') return Math.min(Math.max(row + steps, 0), this.size);
    if (kind === 'currentRow') return this.peersOf(row)[side];
    return this.cursor(side).startOfGroup(this.groupOf(row) + steps);
  }

  private searchRange(row: number, offset: Value, direction: number, side: Side): number {
    const { column, type, descending, nullsFirst } = this.order[0];
    const key = this.valueAt(row, column);
    // No distance reaches a NULL, or leads anywhere from one.
    if (key === null) return this.peersOf(row)[side];
    const orderSign = descending ? -1 : 1;
    const compare = comparatorToOffsetKey(type, key, offset, direction * orderSign);
    const isBefore = (candidate: number) => {
      const other = this.valueAt(candidate, column);
      const position = other === null ? (nullsFirst ? -1 : 1) : compare(other) * orderSign;
      return position < 0 || (position === 0 && side === 'end');
    };
    // An edge can move back, as when a month is added to the last days of January.
    let edge = this.lastFound[side];
    while (edge > 0 && !isBefore(edge - 1)) edge--;
    while (edge < this.size && isBefore(edge)) edge++;
    return (this.lastFound[side] = edge);
  }
}
