/**
 * The undo log, which is what savepoints roll back with. It lives in memory only: nothing uncommitted ever reaches a
 * table's file, so recovery from a crash has nothing to undo.
 *
 * A transaction is a stack of savepoints, with its own start at the bottom. Before a page or a sequence changes for the
 * first time since the newest savepoint, its owner adds an undo record that can put it back:
 *
 *   savepoints   start            SAVEPOINT a
 *   records      page 1, page 4   page 1, sequence s
 *
 * ROLLBACK TO a runs the last two records, newest first. RELEASE a hands them to `start`, and drops the second record
 * of page 1, because `start` has an older one.
 *
 * Savepoints have rising serial numbers, and each page and sequence keeps the one under which it was last saved, in its
 * `lastSavedSerial`. So one comparison tells whether a change needs a record.
 */

export interface Savepoint {
  readonly serial: number;
  /** How many records the undo log had when the savepoint was set. */
  readonly undoRecordCount: number;
  /** How many records the transaction had in the write-ahead log when the savepoint was set. */
  readonly logRecordCount: number;
}

interface UndoRecord {
  /** The `lastSavedSerial` that the page or sequence had before this record; 0 if no older record can replace this. */
  readonly previousSerial: number;
  undo(): void;
  /** Frees what the record holds. It is called in place of `undo`, when the record can never be needed again. */
  discard?(): void;
  /** Makes the record small. It is called, perhaps more than once, when a later savepoint shows that it will last. */
  compact?(): void;
}

export class UndoLog {
  /** The serial number of the newest open savepoint. */
  currentSerial = 0;
  /** The highest serial number that has been given out. No number is used twice. */
  private highestSerial = 0;
  private readonly records: UndoRecord[] = [];
  /** How many records, from the oldest on, have been compacted. */
  private compactedCount = 0;
  private readonly savepoints: Savepoint[] = [];

  add(record: UndoRecord): void {
    this.records.push(record);
  }

  /** Sets a savepoint, at the point where the transaction has that many records in the write-ahead log. */
  open(logRecordCount: number): Savepoint {
    while (this.compactedCount < this.records.length) this.records[this.compactedCount++].compact?.();
    this.currentSerial = ++this.highestSerial;
    const savepoint = { serial: this.currentSerial, undoRecordCount: this.records.length, logRecordCount };
    this.savepoints.push(savepoint);
    return savepoint;
  }

  isOpen(savepoint: Savepoint): boolean {
    return this.savepoints.lastIndexOf(savepoint) >= 0;
  }

  /** Undoes every change since the savepoint was set. The savepoint stays open, and later ones are closed. */
  rollBackTo(savepoint: Savepoint): void {
    while (this.savepoints.at(-1) !== savepoint) this.savepoints.pop();
    this.currentSerial = savepoint.serial;
    while (this.records.length > savepoint.undoRecordCount) this.records.pop()?.undo();
    this.compactedCount = savepoint.undoRecordCount;
  }

  /**
   * Closes the savepoint and later ones, and keeps their changes. Their records pass to the enclosing savepoint, except
   * where that has its own record of the same page or sequence.
   */
  release(savepoint: Savepoint): void {
    const { records, savepoints } = this;
    while (savepoints.pop() !== savepoint);
    const enclosing = (this.currentSerial = savepoints[savepoints.length - 1].serial);
    // Discarding goes from the newest back, because an older record may be stored as its difference from a newer.
    for (let i = records.length - 1; i >= savepoint.undoRecordCount; i--) {
      if (records[i].previousSerial >= enclosing) records[i].discard?.();
    }
    let kept = (this.compactedCount = savepoint.undoRecordCount);
    for (let i = kept; i < records.length; i++) if (records[i].previousSerial < enclosing) records[kept++] = records[i];
    while (records.length > kept) records.pop();
  }

  /** Ends the transaction, and undoes nothing. */
  clear(): void {
    while (this.records.length > 0) this.records.pop()?.discard?.();
    while (this.savepoints.length > 0) this.savepoints.pop();
    this.compactedCount = 0;
  }

  /** The `logRecordCount` of the savepoint at this depth in the stack, where 0 is the newest. */
  logRecordCountAt(depth: number): number {
    return this.savepoints[this.savepoints.length - 1 - depth]?.logRecordCount ?? 0;
  }

  /**
   * The serial number of the newest savepoint that was set before a record of the write-ahead log was written, or 0 for
   * a negative record number. A page that is read back from that record has been saved for that savepoint already.
   */
  serialOfSavepointBefore(logRecordNumber: number): number {
    if (logRecordNumber < 0) return 0;
    const { savepoints } = this;
    let [low, high] = [0, savepoints.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (savepoints[middle].logRecordCount <= logRecordNumber) low = middle + 1;
      else high = middle;
    }
    return low > 0 ? savepoints[low - 1].serial : 0;
  }
}
