/**
 * Savepoints. A transaction is a stack of them, with its own start at the bottom. Whatever is about to change in memory
 * for the first time since the newest savepoint leaves an entry here that can put it back.
 *
 * Savepoints have rising serial numbers, and a frame or sequence remembers the one it was last saved for. So a change
 * costs one comparison unless it is the first, and a savepoint that sees no change costs next to nothing.
 */

export interface Savepoint {
  readonly serial: number;
  readonly entryCount: number;
  /** How many records the transaction had in the write-ahead log. */
  readonly recordCount: number;
}

interface UndoEntry {
  /** The serial that the same thing was saved for before this entry; 0 if the entry is always needed. */
  readonly savedBefore: number;
  undo(): void;
  /** Called instead of `undo` when an older entry makes this one needless. */
  discard?(): void;
  /** Called, perhaps again, when a later savepoint opens: the entry is going to last, so it should hold little. */
  shrink?(): void;
}

export class UndoLog {
  /** The serial number of the newest open savepoint. */
  serial = 0;
  private lastSerial = 0;
  private readonly entries: UndoEntry[] = [];
  /** How many entries, from the oldest on, have been asked to shrink. */
  private shrunkCount = 0;
  private readonly savepoints: Savepoint[] = [];

  push(entry: UndoEntry): void {
    this.entries.push(entry);
  }

  open(recordCount: number): Savepoint {
    while (this.shrunkCount < this.entries.length) this.entries[this.shrunkCount++].shrink?.();
    this.serial = ++this.lastSerial;
    const savepoint = { serial: this.serial, entryCount: this.entries.length, recordCount };
    this.savepoints.push(savepoint);
    return savepoint;
  }

  isOpen(savepoint: Savepoint): boolean {
    return this.savepoints.lastIndexOf(savepoint) >= 0;
  }

  /** Undoes all since the savepoint, which stays open. */
  rollBackTo(savepoint: Savepoint): void {
    while (this.savepoints.at(-1) !== savepoint) this.savepoints.pop();
    this.serial = savepoint.serial;
    while (this.entries.length > savepoint.entryCount) this.entries.pop()?.undo();
    this.shrunkCount = savepoint.entryCount;
  }

  /** Hands the savepoint's entries to the one before it, but for those that it has its own for. */
  release(savepoint: Savepoint): void {
    const { entries, savepoints } = this;
    while (savepoints.pop() !== savepoint);
    this.serial = savepoints[savepoints.length - 1].serial;
    // Discarding goes from the newest back, because an older entry may be stored as its difference from a newer.
    for (let i = entries.length - 1; i >= savepoint.entryCount; i--) {
      if (entries[i].savedBefore >= this.serial) entries[i].discard?.();
    }
    let kept = (this.shrunkCount = savepoint.entryCount);
    for (let i = kept; i < entries.length; i++) if (entries[i].savedBefore < this.serial) entries[kept++] = entries[i];
    while (entries.length > kept) entries.pop();
  }

  /** Ends the transaction, keeping its changes. */
  clear(): void {
    while (this.entries.length > 0) this.entries.pop()?.discard?.();
    while (this.savepoints.length > 0) this.savepoints.pop();
    this.shrunkCount = 0;
  }

  /** The log position of the newest savepoint, or of the one `back` before it. */
  recordCountAt(back: number): number {
    return this.savepoints[this.savepoints.length - 1 - back]?.recordCount ?? 0;
  }

  /** The newest savepoint that is older than a log record, and so already has an entry for the record's page. */
  serialBefore(recordNumber: number): number {
    if (recordNumber < 0) return 0;
    const { savepoints } = this;
    let [low, high] = [0, savepoints.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (savepoints[middle].recordCount <= recordNumber) low = middle + 1;
      else high = middle;
    }
    return low > 0 ? savepoints[low - 1].serial : 0;
  }
}
