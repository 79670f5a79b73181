/**
 * The arguments of one aggregate call that cannot be fed to it as they come: those that have an ORDER BY, and those for
 * whose state the group table has no room. They are sorted by group, on disk if need be, and fed a group at a time.
 */
import type { Accumulator } from '../../../functions/accumulator.js';
import type { ResolvedAggregate } from '../../../functions/catalog.js';
import type { Context } from '../../../planner/context.js';
import type { Row, Value } from '../../../types/value.js';
import type { OrderKey } from './row-order.js';
import { Sorter } from './sorter.js';

/** The layout and the order of the gathered rows. Each has its group's number in column 0. */
export interface Gathering {
  readonly aggregate: ResolvedAggregate;
  readonly width: number;
  readonly keys: readonly OrderKey[];
  readonly argumentColumns: readonly number[];
}

export class GatheredArguments {
  private sorter?: Sorter;
  private batches?: Iterator<Row[], void>;
  private batch: Row[] = [];
  private at = 0;
  private lastGroup = -1;
  private lastResult: Value = null;

  constructor(
    private readonly context: Context,
    private readonly gathering: Gathering,
  ) {}

  /** Forgets everything, for the groups of the next partition. */
  restart(): void {
    this.sorter = this.batches = undefined;
    this.batch = [];
    this.at = 0;
    this.lastGroup = -1;
  }

  add(row: Row): void {
    (this.sorter ??= new Sorter(this.context, this.gathering.width, this.gathering.keys, Infinity)).add(row);
  }

  /** The result of a group whose `count` rows were all gathered. Groups are asked for in order, and may be skipped. */
  resultOfAll(group: number, count: number): Value {
    return this.result(group, (accumulator) => accumulator.expect?.(count));
  }

  /** The result of a group whose first rows went into `state`. That is copied, so that the group table does not grow. */
  resultAfterState(group: number, state: Accumulator): Value {
    return this.sorter ? this.result(group, (accumulator) => accumulator.merge(state)) : state.result();
  }

  /** The result of a group whose rows that were not gathered came down to `value`, as they do for `min` and `max`. */
  resultAfterValue(group: number, value: Value): Value {
    return this.sorter ? this.result(group, (accumulator) => value === null || accumulator.add(value)) : value;
  }

  /** Feeds the group's gathered rows to a new accumulator, after `start` has given it what came before them. */
  private result(group: number, start: (accumulator: Accumulator) => unknown): Value {
    if (group === this.lastGroup) return this.lastResult;
    const accumulator = this.gathering.aggregate.create();
    start(accumulator);
    const [first, second] = this.gathering.argumentColumns as (number | undefined)[];
    for (; this.hasRow(); this.at++) {
      const row = this.batch[this.at];
      if ((row[0] as number) > group) break;
      if (row[0] === group)
        accumulator.add(first === undefined ? undefined : row[first], second === undefined ? undefined : row[second]);
    }
    this.lastGroup = group;
    return (this.lastResult = accumulator.result());
  }

  private hasRow(): boolean {
    if (this.at < this.batch.length) return true;
    this.batches ??= this.sorter?.batches()[Symbol.iterator]();
    this.batch = this.batches?.next().value ?? [];
    this.at = 0;
    return this.batch.length > 0;
  }
}
