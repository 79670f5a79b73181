import { Random } from '../../differential/random.js';

export class Dice extends Random {
  /** From 0 up to, and not including, `limit`. */
  below(limit) {
    return this.between(0, limit - 1);
  }
}
