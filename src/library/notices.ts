/**
 * Hands notices to the caller's `onNotice`. The engine raises them in the middle of its work, where an exception or
 * another statement would leave that work half done. So they wait here until the engine has returned.
 */
export class Notices {
  private readonly waiting: string[] = [];
  private isDelivering = false;

  constructor(private readonly onNotice: (message: string) => void) {}

  /** The callback's own statements are not reported, or one that runs `CREATE TABLE IF NOT EXISTS` would never end. */
  readonly add = (message: string): void => {
    if (!this.isDelivering) this.waiting.push(message);
  };

  /** Runs `call`, and then delivers its notices. An error of its own comes before one of the callback's. */
  after<T>(call: () => T): T {
    let result: T;
    try {
      result = call();
    } catch (error) {
      this.deliver();
      throw error;
    }
    const thrown = this.deliver();
    if (thrown.length > 0) throw thrown[0];
    return result;
  }

  /** Returns what the callback threw. */
  private deliver(): unknown[] {
    const { onNotice } = this;
    const thrown: unknown[] = [];
    for (const message of this.waiting.splice(0)) {
      this.isDelivering = true;
      try {
        onNotice(message);
      } catch (error) {
        thrown.push(error);
      }
      this.isDelivering = false;
    }
    return thrown;
  }
}
