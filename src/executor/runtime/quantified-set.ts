import { type Comparator, comparatorFor, type HashKey, hashKeyFor } from '../../types/compare.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import type { Comparison } from '../plan/expression.js';

/** V8 refuses to grow a Set much past this. */
const LARGEST_SET = 1 << 23;

/**
 * Answers `value operator ANY (values)` in constant time. Equality needs all the values; every other comparison is
 * settled by the least and the greatest.
 */
export class QuantifiedSet {
  private readonly sets = [new Set<HashKey | Value>()];
  private readonly keyOf?: (value: Value) => HashKey;
  private readonly compare: Comparator;
  private least: Value = null;
  private greatest: Value = null;
  private hasNull = false;
  private isEmpty = true;

  constructor(
    private readonly operator: Comparison,
    type: SqlType,
  ) {
    this.keyOf = hashKeyFor(type);
    this.compare = comparatorFor(type);
  }

  add(value: Value): this {
    this.isEmpty = false;
    if (value === null) this.hasNull = true;
    else if (this.operator === '=') {
      if (this.sets[0].size === LARGEST_SET) this.sets.unshift(new Set());
      this.sets[0].add(this.keyOf ? this.keyOf(value) : value);
    } else {
      if (this.least === null || this.compare(value, this.least) < 0) this.least = value;
      if (this.greatest === null || this.compare(value, this.greatest) > 0) this.greatest = value;
    }
    return this;
  }

  test(value: Value): boolean | null {
    if (this.isEmpty) return false;
    if (value === null) return null;
    return this.holds(value) || (this.hasNull ? null : false);
  }

  private holds(value: Value): boolean {
    const { operator, least, greatest } = this;
    if (operator === '=') {
      const key = this.keyOf ? this.keyOf(value) : value;
      for (let i = 0; i < this.sets.length; i++) if (this.sets[i].has(key)) return true;
      return false;
    }
    if (least === null) return false;
    if (operator === '<>') return this.compare(value, least) !== 0 || this.compare(value, greatest) !== 0;
    const margin = operator === '<' || operator === '<=' ? this.compare(greatest, value) : this.compare(value, least);
    return margin > 0 || (margin === 0 && (operator === '<=' || operator === '>='));
  }
}
