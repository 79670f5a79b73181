/**
 * Finds tables and indexes on disk by their file id, and keeps a bounded number of them open.
 *
 * One rule locates a file, at every step of a checkpoint and after a crash in any of them: it is the pending file of
 * its id if there is one, and otherwise it has the name that `catalog.json` gives it. The one exception
 * is a stale pending file, which a crash left before a backup was copied over the directory.
 */
import { damaged, type Disk, type DiskFile } from '../file/disk.js';
import type { FilePair, Paths } from '../file/paths.js';
import type { FileShape } from '../page/header-page.js';
import { ChecksummedFile } from './checksummed-file.js';

/** Each open file takes two descriptors: one for its pages, and one for their checksums. */
export const MAX_OPEN_FILES = 32;

export interface FileName {
  readonly database: string;
  readonly name: string;
  readonly isIndex: boolean;
}

export class OpenFiles {
  /** The name of each file in `catalog.json`, which the log's changes are not in. */
  checkpointed: ReadonlyMap<number, FileName & { readonly shape: FileShape }> = new Map();
  /** The paths of the stale pending files. */
  stale: readonly string[] = [];
  /** Called before a file is handed out. It may throw to forbid its use. */
  onUse: ((fileId: number, isNewlyOpened: boolean) => void) | undefined;
  /** The open files by id, with the least recently used first. */
  private readonly open = new Map<number, ChecksummedFile>();

  constructor(
    private readonly disk: Disk,
    private readonly paths: Paths,
    private readonly mode: 'read' | 'write',
  ) {}

  /** The next call may close the result. With `create`, a file that no checkpoint has named yet is made if need be. */
  get(fileId: number, pageSize: number, create = false): ChecksummedFile {
    let file = this.open.get(fileId);
    if (file) {
      this.onUse?.(fileId, false);
      this.open.delete(fileId);
    } else {
      if (this.open.size >= MAX_OPEN_FILES) this.close(this.open.keys().next().value as number);
      const pages = this.openPart(fileId, 'pages', create);
      let checksums: DiskFile | undefined;
      try {
        checksums = this.openPart(fileId, 'checksums', create);
        this.onUse?.(fileId, true);
        file = new ChecksummedFile(pages, checksums, pageSize, this.disk.counters);
      } catch (error) {
        pages.close();
        checksums?.close();
        throw error;
      }
    }
    this.open.set(fileId, file);
    return file;
  }

  isOpen(fileId: number): boolean {
    return this.open.has(fileId);
  }

  /** The bytes that a file's pages take on disk, which is none while they are all in the log. */
  sizeOf(fileId: number): number {
    return this.disk.sizeOf(this.paths.pending(fileId).pages) ?? this.disk.sizeOf(this.pathOf(fileId)) ?? 0;
  }

  /** Where a file lies while no checkpoint is under way. */
  pathsOf(fileId: number): FilePair {
    const name = this.checkpointed.get(fileId);
    return name ? this.paths.home(name) : this.paths.pending(fileId);
  }

  /** The path of one part of a file, for error messages. */
  pathOf(fileId: number, part: keyof FilePair = 'pages'): string {
    return this.pathsOf(fileId)[part];
  }

  /** Removes a file that no commit ever referred to. */
  removePending(fileId: number): void {
    this.close(fileId);
    for (const path of Object.values(this.paths.pending(fileId))) this.disk.removeIfPresent(path);
  }

  close(fileId: number): void {
    this.open.get(fileId)?.close();
    this.open.delete(fileId);
  }

  closeAll(): void {
    for (const fileId of this.open.keys()) this.close(fileId);
  }

  private openPart(fileId: number, part: keyof FilePair, create: boolean): DiskFile {
    const pending = this.paths.pending(fileId)[part];
    if (create && !this.checkpointed.has(fileId)) return this.disk.create(pending);
    const pendingFile = this.stale.includes(pending) ? undefined : this.disk.open(pending, this.mode);
    const file = pendingFile ?? this.disk.open(this.pathOf(fileId, part), this.mode);
    if (!file) throw damaged(`file "${this.pathOf(fileId, part)}" is missing`);
    return file;
  }
}
