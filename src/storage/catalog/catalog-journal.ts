/** The open transaction's changes to the catalog: made at once, undone with their savepoint, and logged at the commit. */
import { sqlError } from '../../types/error.js';
import { addIntegers, subtractIntegers } from '../../types/integer.js';
import type { Integer } from '../../types/value.js';
import type { UndoLog } from '../log/undo-log.js';
import type { Catalog, CatalogChange, SequenceEntry } from './catalog.js';
import { encodeChanges } from './entry-json.js';

export class CatalogJournal {
  private changes: CatalogChange[] = [];
  /** The sequences that have moved, with their databases. Only their last values are logged. */
  private readonly advanced = new Map<SequenceEntry, string>();

  constructor(
    private readonly catalog: Catalog,
    private readonly undo: UndoLog,
  ) {}

  change(change: CatalogChange): void {
    const inverse = this.catalog.apply(change);
    this.changes.push(change);
    const undo = () => {
      this.changes.pop();
      this.catalog.apply(inverse);
    };
    this.undo.add({ previousSerial: 0, undo });
  }

  /** Raises the directory's format to this version, if it is lower. Call it before the change that needs it. */
  requireFormat(formatVersion: number): void {
    if (formatVersion > this.catalog.formatVersion) this.change({ kind: 'setFormat', formatVersion });
  }

  get raisesFormat(): boolean {
    return this.changes.some((change) => change.kind === 'setFormat');
  }

  nextValue(database: string, name: string): Integer {
    const sequence = this.sequence(database, name);
    const { start, increment, minimum, maximum, last } = sequence.definition;
    const value = last === undefined ? start : addIntegers(last, increment);
    if (value > maximum || value < minimum) {
      const [end, limit] = value > maximum ? ['maximum', maximum] : ['minimum', minimum];
      const message = `nextval: reached ${end} value of sequence "${sequence.definition.name}" (${limit})`;
      throw sqlError('sequenceGeneratorLimitExceeded', message);
    }
    this.advance(database, sequence, value);
    return value;
  }

  /** Unless `isCalled`, `value` itself is the next to be given out. */
  setValue(database: string, name: string, value: Integer, isCalled: boolean): void {
    const sequence = this.sequence(database, name);
    const { increment, minimum, maximum } = sequence.definition;
    if (value < minimum || value > maximum) {
      const message = `setval: value ${value} is out of bounds for sequence "${name}" (${minimum}..${maximum})`;
      throw sqlError('numericValueOutOfRange', message);
    }
    this.advance(database, sequence, isCalled ? value : subtractIntegers(value, increment));
  }

  /** What the commit record has to hold; empty if nothing. */
  encode(): string {
    if (this.advanced.size === 0) return encodeChanges(this.changes);
    const advances = [...this.advanced].flatMap(([sequence, database]): CatalogChange[] => {
      const { name, last } = sequence.definition;
      return this.catalog.findEntry(database, name) === sequence ? [{ kind: 'advance', database, name, last }] : [];
    });
    return encodeChanges([...this.changes, ...advances]);
  }

  /** Forgets the changes when the transaction ends. */
  clear(): void {
    if (this.changes.length > 0) this.changes = [];
    if (this.advanced.size > 0) this.advanced.clear();
  }

  private sequence(database: string, name: string): SequenceEntry {
    const entry = this.catalog.findEntry(database, name);
    if (entry?.kind === 'sequence') return entry;
    if (entry) throw sqlError('wrongObjectType', `"${name}" is not a sequence`);
    throw sqlError('undefinedTable', `relation "${name}" does not exist`);
  }

  private advance(database: string, sequence: SequenceEntry, last: Integer): void {
    const { definition, lastSavedSerial } = sequence;
    if (lastSavedSerial < this.undo.currentSerial) {
      this.undo.add({
        previousSerial: lastSavedSerial,
        undo: () => Object.assign(sequence, { definition, lastSavedSerial }),
      });
      sequence.lastSavedSerial = this.undo.currentSerial;
      this.advanced.set(sequence, database);
    }
    sequence.definition = { ...definition, last };
  }
}
