import type { Context } from '../../../planner/context.js';
import type { Comparison } from '../../../planner/plan/expression.js';
import { type Comparator, comparatorFor, hashKeyFor } from '../../../types/compare.js';
import type { SqlType } from '../../../types/sql-type.js';
import type { HashKey } from '../../../types/type-definition.js';
import type { Value } from '../../../types/value.js';
import { KeySet } from './key-set.js';

/**
 * Answers a quantified comparison, `value operator ANY (values)`, in constant time. Equality needs all the values; every
 * other comparison is settled by the least and the greatest.
 */
export class QuantifiedSet {
  private readonly keys: KeySet;
  private readonly keyOf?: (value: Value) => HashKey;
  private readonly compare: Comparator;
  private least: Value = null;
  private greatest: Value = null;
  private hasNull = false;
  private isEmpty = true;

  constructor(
    private readonly operator: Comparison,
    type: SqlType,
    context?: Context,
  ) {
    this.keys = new KeySet(context);
    this.keyOf = hashKeyFor(type);
    this.compare = comparatorFor(type);
  }

  add(value: Value): this {
    this.isEmpty = false;
    if (value === null) this.hasNull = true;
    else if (this.operator === '=') this.keys.add(this.keyOf ? this.keyOf(value) : (value as HashKey));
    else {
      if (this.least === null || this.compare(value, this.least) < 0) this.least = value;
      if (this.greatest === null || this.compare(value, this.greatest) > 0) this.greatest = value;
    }
    return this;
  }

  /** The answer in three-valued logic: NULL if no value matches but a NULL might have. */
  test(value: Value): boolean | null {
    if (this.isEmpty) return false;
    if (value === null) return null;
    return this.matchesSome(value) || (this.hasNull ? null : false);
  }

  private matchesSome(value: Value): boolean {
    const { operator, least, greatest } = this;
    if (operator === '=') return this.keys.has(this.keyOf ? this.keyOf(value) : (value as HashKey));
    if (least === null) return false;
    if (operator === '<>') return this.compare(value, least) !== 0 || this.compare(value, greatest) !== 0;
    const margin = operator === '<' || operator === '<=' ? this.compare(greatest, value) : this.compare(value, least);
    return margin > 0 || (margin === 0 && (operator === '<=' || operator === '>='));
  }
}
