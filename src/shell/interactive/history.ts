/** Whole statements from this and earlier runs. The file holds one JSON string a line, and only its owner can read it. */
import { appendFileSync, chmodSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { refuseOwnFiles } from '../../storage/file/own-files.js';
import { RookError } from '../../types/error.js';
import { fileError, systemCode } from '../text/messages.js';

const OWNER_ONLY = 0o600;
const KEPT_ENTRIES = 2000;

/** A larger paste is recalled in this run only, or it would slow every later start. */
const LONGEST_SAVED_ENTRY = 256 * 1024;

export function historyPath(): string {
  return process.env.ROOKDB_HISTORY || join(homedir(), '.rookdb_history');
}

function parseEntry(line: string): string[] {
  try {
    const entry: unknown = JSON.parse(line);
    return typeof entry === 'string' ? [entry] : [];
  } catch {
    // Such as a line that a crash cut short.
    return [];
  }
}

const asLine = (entry: string) => `${JSON.stringify(entry)}\n`;

export class History {
  /** Oldest first. */
  entries: string[] = [];
  private isSaved = true;

  /** `report` is told once if the file cannot be used. History then lasts for this run only. */
  constructor(
    private readonly path: string,
    private readonly report: (problem: string) => void,
    dataDirectory: string,
  ) {
    this.usingFile(() => refuseOwnFiles(dataDirectory, path));
    this.usingFile(() => this.load());
  }

  add(entry: string): void {
    if (entry.trim() === '' || entry === this.entries.at(-1)) return;
    this.entries.push(entry);
    // Appending lets several shells share the file.
    if (entry.length <= LONGEST_SAVED_ENTRY)
      this.usingFile(() => appendFileSync(this.path, asLine(entry), { mode: OWNER_ONLY }));
  }

  /** The index of the latest entry before `before` that holds `text`, in any case, or -1. */
  search(text: string, before: number): number {
    return this.entries.findLastIndex((entry, at) => at < before && entry.toLowerCase().includes(text.toLowerCase()));
  }

  private load(): void {
    // Anything but a plain file, such as /dev/null, is left as it is.
    if (!statSync(this.path, { throwIfNoEntry: false })?.isFile()) return;
    chmodSync(this.path, OWNER_ONLY);
    this.entries = readFileSync(this.path, 'utf8').split('\n').flatMap(parseEntry);
    if (this.entries.length <= 2 * KEPT_ENTRIES) return;
    this.entries = this.entries.slice(-KEPT_ENTRIES);
    const replacement = `${this.path}.${process.pid}`;
    writeFileSync(replacement, this.entries.map(asLine).join(''), { mode: OWNER_ONLY });
    renameSync(replacement, this.path);
  }

  private usingFile(action: () => void): void {
    try {
      if (this.isSaved) action();
    } catch (error) {
      if (systemCode(error) === undefined) throw error;
      this.isSaved = false;
      this.report(
        (error instanceof RookError ? error : fileError(`keep the history in "${this.path}"`, error)).message,
      );
    }
  }
}
