/**
 * Where everything lies in a data directory, and how a user's name becomes a file's.
 *
 * Letters, digits, `_`, `-` and inner spaces stand for themselves; any other character is written as `%XX` for each of
 * its UTF-8 bytes. So no name leaves its directory, and two names that RookDB tells apart stay apart on file systems
 * that ignore case or normalize accents.
 */
import { join } from 'node:path';
import { nameKey } from '../../types/names.js';
import { randomUint32 } from '../random.js';

/** Most file systems take 255 bytes, and the extension needs four. */
export const MAX_FILE_STEM_BYTES = 251;

const PLAIN_CHARACTER = /^[\w-]$/;
const PLAIN_NAME = /^[\w-]+$/;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/i;
const PENDING_NAME = /^pending-(\d+)\.(dat|sum)$/;
const TEMPORARY_PREFIX = 'rookdb-spill-';

/** A file of pages, and the file of their checksums. */
export interface FilePair {
  readonly pages: string;
  readonly checksums: string;
}

function escapeCharacter(character: string): string {
  return Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');
}

/** Whether a file system's folding of case and accents takes this name to its own key, and so to no other name's. */
function foldsToItsKey(name: string): boolean {
  const folded = Array.from(name, (character) => character.toUpperCase().toLowerCase()).join('');
  return folded === nameKey(name) && name.normalize('NFKC') === name;
}

export function fileStem(name: string): string {
  if (WINDOWS_DEVICE.test(name)) return escapeCharacter(name[0]) + name.slice(1);
  if (PLAIN_NAME.test(name)) return name;
  const keepsLetters = foldsToItsKey(name);
  const characters = Array.from(name);
  const isKept = (character: string, position: number) =>
    PLAIN_CHARACTER.test(character) ||
    (keepsLetters && /\p{L}/u.test(character)) ||
    (character === ' ' && position > 0 && position < characters.length - 1);
  return characters.map((each, position) => (isKept(each, position) ? each : escapeCharacter(each))).join('');
}

export function temporaryName(): string {
  return `${TEMPORARY_PREFIX}${process.pid}-${randomUint32().toString(36)}`;
}

export function isTemporaryName(name: string): boolean {
  return name.startsWith(TEMPORARY_PREFIX);
}

/** What a name in `global/` stands for, if it is that of a pending file. */
export function parsePendingName(name: string): { fileId: number; part: keyof FilePair } | undefined {
  const match = PENDING_NAME.exec(name);
  return match ? { fileId: Number(match[1]), part: match[2] === 'dat' ? 'pages' : 'checksums' } : undefined;
}

export class Paths {
  readonly global: string;
  readonly base: string;
  readonly catalog: string;
  readonly log: string;
  readonly logMarker: string;
  readonly writeLock: string;
  readonly readLock: string;

  constructor(readonly root: string) {
    this.global = join(root, 'global');
    this.base = join(root, 'base');
    this.catalog = join(this.global, 'catalog.json');
    this.log = join(this.global, 'wal.log');
    this.logMarker = this.pending(0).checksums;
    this.writeLock = join(this.global, 'write.lock');
    this.readLock = join(this.global, 'read.lock');
  }

  database(name: string): string {
    return join(this.base, fileStem(name));
  }

  /** Where a checkpoint puts the files of a table or index. */
  home({ database, name, isIndex }: { database: string; name: string; isIndex: boolean }): FilePair {
    const stem = join(this.database(database), fileStem(name));
    return { pages: `${stem}.${isIndex ? 'idx' : 'dat'}`, checksums: `${stem}.sum` };
  }

  /** Where they are until then: their name under `base/` may belong to a table that some reader still sees. */
  pending(fileId: number): FilePair {
    const stem = join(this.global, `pending-${fileId}`);
    return { pages: `${stem}.dat`, checksums: `${stem}.sum` };
  }
}
