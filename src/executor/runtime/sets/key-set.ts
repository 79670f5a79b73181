import type { Context } from '../../../planner/context.js';
import type { HashKey } from '../../../types/type-definition.js';
import { hashKey, mixHash, SeenRows } from '../hash-tables.js';
import { MemoryBudget, valueBytes } from '../memory-budget.js';

/** What a Set takes for each key just after it has doubled. */
const BYTES_PER_KEY = 40;
/** V8 refuses to grow a Set much past this. */
const LARGEST_SET = 1 << 23;

/** A set of hash keys, of any size. Its first keys are in a JavaScript Set, and the rest in a table that can page them to disk. */
export class KeySet {
  private readonly first = new Set<HashKey>();
  private readonly budget = new MemoryBudget(Infinity);
  private rest?: SeenRows;

  /** Without a `context` there is no disk. That suits a list that is written in the statement, and so in memory anyway. */
  constructor(private readonly context?: Context) {}

  add(key: HashKey): void {
    const { first, rest, context } = this;
    if (rest) {
      if (this.has(key)) return;
      rest.columns[0].push(key);
      rest.add(mixHash(0, hashKey(key)), valueBytes(key));
    } else if (first.size < first.add(key).size && context) {
      if (this.budget.take(BYTES_PER_KEY + valueBytes(key)) || first.size === LARGEST_SET)
        this.rest = new SeenRows(context, 1);
    }
  }

  has(key: HashKey): boolean {
    const { rest } = this;
    if (this.first.has(key)) return true;
    if (!rest) return false;
    const hash = mixHash(0, hashKey(key));
    const [resident] = rest.columns;
    for (let entry = rest.heads[hash & rest.mask]; entry >= 0; entry = rest.links[2 * entry + 1]) {
      if (rest.links[2 * entry] !== hash) continue;
      const stored = entry < resident.length ? resident[entry] : rest.pagedValue(entry, 0);
      // NaN equals itself in SQL.
      if (stored === key || Object.is(stored, key)) return true;
    }
    return false;
  }
}
