/** A token bucket of time. It lets optional work run every time while that is rare, and holds it to a share when not. */
import { monotonicNow } from './clock.js';

/** The size of the bucket: the most time that can be saved up. */
const MAX_BALANCE_MS = 5;
/** Calls that follow one another this closely, with nothing to spend, do not even read the clock every time. */
const TIGHT_LOOP_MS = 0.2;
const CALLS_PER_CLOCK_READ = 16;

export class TimeBudget {
  private balance = MAX_BALANCE_MS;
  private askedAt = 0;
  private callsToSkip = 0;

  /** @param share the part of the passing time that may be spent, from 0 to 1 */
  constructor(private readonly share: number) {}

  /** Whether the work may run now. If so, `charge` follows it. */
  allows(): boolean {
    if (this.callsToSkip-- > 0) return false;
    const now = monotonicNow();
    const elapsed = now - this.askedAt;
    this.askedAt = now;
    this.balance = Math.min(MAX_BALANCE_MS, this.balance + elapsed * this.share);
    this.callsToSkip = this.balance <= 0 && elapsed < TIGHT_LOOP_MS ? CALLS_PER_CLOCK_READ - 1 : 0;
    return this.balance > 0;
  }

  /** Takes the time since `allows`, but at most `limitMs`: work that the scheduler held up must not use the share of much more. */
  charge(limitMs: number): void {
    this.balance -= Math.min(monotonicNow() - this.askedAt, limitMs);
  }
}
