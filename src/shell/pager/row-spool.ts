/** The rows that the pager has fetched. Past a few megabytes they go to a temporary file, so any number can be paged. */
import { closeSync, openSync, readSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Cell } from '../format/cells.js';
import { writerOf } from '../io/descriptors.js';

const BLOCK_ROWS = 256;
const CHARACTERS_IN_MEMORY = 4 * 1024 * 1024;

/** What a cell is taken to cost beside its text. */
const CELL_CHARACTERS = 16;

type Block = Cell[][] | { readonly position: number; readonly length: number };

/**
 * The file is removed once it is open, so nothing is left behind however the process ends. It has no directory of its
 * own, which Windows would refuse to remove while the file is open.
 */
function openNamelessFile(): number {
  const name = `rookdb-pager-${process.getBuiltinModule('node:crypto').randomUUID()}`;
  const path = join(process.getBuiltinModule('node:os').tmpdir(), name);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}

export class RowSpool {
  length = 0;
  private readonly blocks: Block[] = [];
  private filling: Cell[][] = [];
  private characters = 0;
  private descriptor: number | undefined;
  private fileSize = 0;
  private lastRead: { readonly block: Block; readonly rows: Cell[][] } | undefined;

  add(cells: Cell[]): void {
    this.length++;
    this.filling.push(cells);
    for (const cell of cells) this.characters += (cell?.length ?? 0) + CELL_CHARACTERS;
    if (this.filling.length < BLOCK_ROWS) return;
    this.blocks.push(this.characters > CHARACTERS_IN_MEMORY ? this.spill(this.filling) : this.filling);
    this.filling = [];
  }

  /** The rows from `start`, up to `count` of them. */
  slice(start: number, count: number): Cell[][] {
    return Array.from({ length: Math.min(count, this.length - start) }, (_, index) => {
      const row = start + index;
      return this.rowsOf(this.blocks[Math.floor(row / BLOCK_ROWS)] ?? this.filling)[row % BLOCK_ROWS];
    });
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }

  private spill(rows: Cell[][]): Block {
    this.descriptor ??= openNamelessFile();
    const bytes = Buffer.from(JSON.stringify(rows));
    writerOf(this.descriptor, "the pager's temporary file")(bytes);
    this.fileSize += bytes.length;
    return { position: this.fileSize - bytes.length, length: bytes.length };
  }

  private rowsOf(block: Block): Cell[][] {
    if (Array.isArray(block)) return block;
    if (this.lastRead?.block !== block) {
      const bytes = Buffer.allocUnsafe(block.length);
      readSync(this.descriptor as number, bytes, 0, block.length, block.position);
      this.lastRead = { block, rows: JSON.parse(bytes.toString()) as Cell[][] };
    }
    return this.lastRead.rows;
  }
}
