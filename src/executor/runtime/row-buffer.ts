import type { Context } from '../../planner/context.js';
import type { Row } from '../../types/value.js';
import { MemoryBudget, rowBytes } from './memory-budget.js';
import { SpilledRows } from './spill.js';

/** Rows in the order added: in memory up to `work_mem`, and on disk after that. */
export class RowBuffer {
  count = 0;
  private readonly rows: Row[] = [];
  private readonly budget: MemoryBudget;
  private spilled?: SpilledRows;

  constructor(private readonly context: Context) {
    this.budget = new MemoryBudget(context.workMemory);
  }

  add(row: Row): void {
    this.count++;
    if (this.spilled) return this.spilled.add(row);
    this.rows.push(row);
    if (this.budget.take(rowBytes(row))) this.spilled = new SpilledRows(this.context);
  }

  addAll(batches: Iterable<Row[]>): this {
    for (const batch of batches) for (const row of batch) this.add(row);
    return this;
  }

  batches(): Iterable<Row[]> {
    return this.spilled ? this.memoryThen(this.spilled) : [this.rows];
  }

  private *memoryThen(spilled: SpilledRows): Generator<Row[]> {
    yield this.rows;
    yield* spilled.batches();
  }
}
