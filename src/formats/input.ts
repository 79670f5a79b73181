/**
 * Decoded bytes that several readers can read, each at its own position. A file is simply read again. A pipe can be
 * read only once, so its first megabytes stay in memory, and the rest goes to a spool file if a reader asks for that.
 */
import { type ByteSource, decodeSource } from './decode.js';

export interface Input {
  /** What messages call it. */
  readonly name: string;
  /** The number of its first line: more than 1 for data inside a script. */
  readonly firstLine: number;
  /** Whether `open(0)` still works. */
  readonly canStartOver: boolean;
  /** `position` counts decoded bytes. */
  open(position: number): InputSource;
  /** Keeps everything from `position` on readable. `held` are the bytes from there that have been read already. */
  retain(position: number, held?: Uint8Array): void;
  close(): void;
}

export interface InputSource extends ByteSource {
  /** How much of the input it has read, if the size is known. */
  fraction?(): number;
}

export interface RandomAccess {
  readonly size: number;
  read(into: Uint8Array, offset: number, length: number, position: number): number;
  close(): void;
}

export interface SpoolFile extends RandomAccess {
  append(bytes: Uint8Array): void;
}

const SKIP_BYTES = 1 << 18;
const REMEMBERED_BYTES = 4 << 20;

export function fileInput(name: string, file: RandomAccess, encoding?: string): Input {
  return {
    name,
    firstLine: 1,
    canStartOver: true,
    open(position) {
      let rawPosition = 0;
      const raw: ByteSource = {
        read(into, offset, length) {
          const got = file.read(into, offset, length, rawPosition);
          rawPosition += got;
          return got;
        },
      };
      const source = decodeSource(raw, name, encoding);
      // Where a decoded position lies in a packed or converted file shows only by decoding up to it.
      const skipped = Buffer.allocUnsafe(Math.min(position, SKIP_BYTES));
      for (let left = position, got = 1; left > 0 && got > 0; left -= got) {
        got = source.read(skipped, 0, Math.min(left, SKIP_BYTES));
      }
      return { read: source.read, fraction: () => Math.min(1, rawPosition / file.size) };
    },
    retain() {},
    close: () => file.close(),
  };
}

export class StreamInput implements Input {
  private source: ByteSource | undefined;
  private consumed = 0;
  private ended = false;
  /** Everything consumed, until that is too much. */
  private memory: Buffer | undefined = Buffer.allocUnsafeSlow(REMEMBERED_BYTES);
  private retainedFrom: number | undefined;
  private spool: SpoolFile | undefined;

  constructor(
    readonly name: string,
    readonly firstLine: number,
    private readonly raw: ByteSource & { close?(): void },
    private readonly encoding: string | undefined,
    private readonly createSpool: () => SpoolFile,
  ) {}

  get canStartOver(): boolean {
    return this.memory !== undefined || this.retainedFrom === 0;
  }

  open(position: number): InputSource {
    return {
      read: (into, offset, length) => {
        const got =
          position < this.consumed
            ? this.readAgain(into, offset, Math.min(length, this.consumed - position), position)
            : this.readOn(into, offset, length);
        position += got;
        return got;
      },
    };
  }

  retain(position: number, held = new Uint8Array()): void {
    if (this.retainedFrom !== undefined) return;
    this.retainedFrom = this.memory ? 0 : position;
    if (!this.memory) this.appendToSpool(held);
  }

  close(): void {
    this.spool?.close();
    if (!this.ended) this.raw.close?.();
  }

  private readAgain(into: Uint8Array, offset: number, length: number, position: number): number {
    if (this.memory) return this.memory.copy(into, offset, position, position + length);
    return this.spool!.read(into, offset, length, position - this.retainedFrom!);
  }

  private readOn(into: Uint8Array, offset: number, length: number): number {
    if (this.ended) return 0;
    this.source ??= decodeSource(this.raw, this.name, this.encoding);
    const bytes = into.subarray(offset, offset + this.source.read(into, offset, length));
    this.ended = bytes.length === 0;
    if (this.ended) this.raw.close?.();
    if (this.memory && this.consumed + bytes.length > REMEMBERED_BYTES) {
      if (this.retainedFrom !== undefined) this.appendToSpool(this.memory.subarray(0, this.consumed));
      this.memory = undefined;
    }
    if (this.memory) this.memory.set(bytes, this.consumed);
    else if (this.retainedFrom !== undefined) this.appendToSpool(bytes);
    this.consumed += bytes.length;
    return bytes.length;
  }

  private appendToSpool(bytes: Uint8Array): void {
    (this.spool ??= this.createSpool()).append(bytes);
  }
}
