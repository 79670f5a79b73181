/**
 * `global/catalog.json`: the whole catalog as of the last checkpoint. It is only ever replaced, never changed in place.
 *
 * Its checksum is the CRC-32 of the compact JSON of all the keys that this version knows, so indentation and other
 * keys do not count. Its generation rises each time it is replaced, and says which log continues it.
 */
import { crc32 } from 'node:zlib';
import { RookError, sqlError } from '../../types/error.js';
import type { Disk } from '../file/disk.js';
import type { Paths } from '../file/paths.js';
import { NEWEST_FORMAT_VERSION, refuseNewerFormat } from '../format-version.js';
import type { Catalog, Entry } from './catalog.js';
import { decodeEntry, encodeEntry } from './entry-json.js';

const SECTIONS = { tables: 'table', views: 'view', sequences: 'sequence', types: 'type' } as const;

type DatabaseJson = Partial<Record<keyof typeof SECTIONS, Record<string, object>>>;

interface CatalogJson {
  readonly format_version?: number;
  readonly generation: number;
  readonly next_file_id: number;
  readonly checksum?: number;
  readonly databases: Record<string, DatabaseJson>;
}

/** `Object.fromEntries` defines its keys, so a name like `__proto__` is a key like any other. */
function encodeCatalog(catalog: Catalog, generation: number): CatalogJson {
  const section = (entries: Entry[], kind: Entry['kind']) =>
    Object.fromEntries(
      entries.flatMap((each) => (each.kind === kind ? [[each.definition.name, encodeEntry(each)]] : [])),
    );
  const database = (entries: Entry[]): DatabaseJson => ({
    tables: section(entries, 'table'),
    views: section(entries, 'view'),
    sequences: section(entries, 'sequence'),
    // Without types, the text and its checksum are those that the first release writes.
    types: entries.some(({ kind }) => kind === 'type') ? section(entries, 'type') : undefined,
  });
  return {
    format_version: catalog.formatVersion,
    generation,
    next_file_id: catalog.nextFileId,
    databases: Object.fromEntries(catalog.databaseNames().map((name) => [name, database(catalog.entries(name))])),
  };
}

function checksumOf(json: CatalogJson): number {
  return crc32(JSON.stringify(json));
}

export function damagedCatalog(paths: Paths, reason: string): RookError {
  return sqlError('dataCorrupted', `catalog "${paths.catalog}" is ${reason}`, {
    hint: 'nothing has been changed; restore the directory from a backup',
  });
}

/** The catalog's JSON, of this format or of the Rust RookDB's. */
export function parseCatalogFile(disk: Disk, paths: Paths): CatalogJson {
  const bytes = disk.readWhole(paths.catalog);
  if (!bytes) throw damagedCatalog(paths, 'missing');
  let json: CatalogJson | null;
  try {
    json = JSON.parse(bytes.toString()) as CatalogJson | null;
  } catch {
    throw damagedCatalog(paths, 'damaged: it is not valid JSON');
  }
  refuseNewerFormat(json?.format_version ?? 0, NEWEST_FORMAT_VERSION, paths.catalog);
  if (typeof json?.databases === 'object' && json.databases !== null) return json;
  throw damagedCatalog(paths, 'damaged: it has no "databases"');
}

export function isLegacyCatalog(json: CatalogJson): boolean {
  return json.format_version === undefined && json.checksum === undefined;
}

/** Replaces what `catalog` holds, and returns the file's generation. With `mayBeEdited`, any checksum will do. */
export function readCatalogFile(disk: Disk, paths: Paths, catalog: Catalog, mayBeEdited = false): number {
  const json = parseCatalogFile(disk, paths);
  if (isLegacyCatalog(json)) {
    throw sqlError(
      'objectNotInPrerequisiteState',
      `"${paths.root}" was written by the Rust RookDB, and needs "rookdb upgrade" first`,
      { hint: `run: rookdb upgrade -D ${paths.root}` },
    );
  }
  catalog.clear();
  let checksum: number;
  try {
    for (const [database, sections] of Object.entries(json.databases)) {
      catalog.apply({ kind: 'createDatabase', database });
      for (const [section, kind] of Object.entries(SECTIONS)) {
        for (const [name, entry] of Object.entries(sections[section as keyof DatabaseJson] ?? {})) {
          catalog.apply({ kind: 'add', database, entry: decodeEntry(kind, name, entry) });
        }
      }
    }
    catalog.formatVersion = json.format_version ?? 0;
    catalog.nextFileId = json.next_file_id;
    checksum = checksumOf(encodeCatalog(catalog, json.generation));
  } catch (error) {
    throw damagedCatalog(paths, `damaged: ${error instanceof RookError ? error.message : 'an entry is malformed'}`);
  }
  if (checksum === json.checksum || mayBeEdited) return json.generation;
  throw sqlError('dataCorrupted', `catalog "${paths.catalog}" was changed or damaged: its checksum does not match`, {
    hint: 'if you edited it, run "rookdb check --accept-catalog"; otherwise restore the directory from a backup',
  });
}

/** Replaces the file atomically, by a rename. That is durable only once the caller has synced `global/`. */
export function writeCatalogFile(disk: Disk, paths: Paths, catalog: Catalog, generation: number): void {
  const json = encodeCatalog(catalog, generation);
  const { databases, ...head } = json;
  const text = Buffer.from(`${JSON.stringify({ ...head, checksum: checksumOf(json), databases }, null, 2)}\n`);
  const newPath = `${paths.catalog}.new`;
  disk.create(newPath).closeAfter((file) => {
    file.resize(0);
    file.write(text, 0, text.length, 0);
    file.sync('catalogText');
  });
  disk.rename(newPath, paths.catalog);
}
