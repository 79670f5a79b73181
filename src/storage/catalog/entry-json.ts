/**
 * Catalog entries and changes as JSON, for `catalog.json` and for the log. Decoding throws on a shape that it cannot
 * read; what it lets through is vouched for by the checksum around it.
 */
import { typeFromSql, typeToSql } from '../../types/type-names.js';
import { toInteger, type Integer } from '../../types/value.js';
import { NEWEST_FORMAT_VERSION, refuseNewerFormat } from '../format-version.js';
import type { CatalogChange, Entry, SequenceEntry, TableEntry, ViewEntry } from './catalog.js';

function encodeTable({ definition, fileId, indexFileIds }: TableEntry) {
  const { columns, options, indexes, checks, foreignKeys } = definition;
  return {
    columns: columns.map((column) => ({
      name: column.name,
      data_type: typeToSql(column.type),
      not_null: column.notNull || undefined,
      default: column.default,
      identity: column.identity,
    })),
    primary_key: indexes.find((index) => index.constraint === 'primaryKey')?.columns.map(({ name }) => name),
    file_id: fileId,
    layout: options.layout,
    page_size: options.pageSize,
    extent_pages: options.extentPages,
    slots_per_page: options.slotsPerPage,
    indexes: indexes.map((index, position) => ({
      name: index.name,
      file_id: indexFileIds[position],
      columns: index.columns.map(({ name, descending, nullsFirst }) => ({ name, descending, nulls_first: nullsFirst })),
      unique: index.unique,
      constraint: index.constraint,
    })),
    checks: checks.map(({ name, expression }) => ({ name, expression })),
    foreign_keys: foreignKeys.map((key) => ({
      name: key.name,
      columns: key.columns,
      referenced_table: key.referencedTable,
      referenced_columns: key.referencedColumns,
      on_delete: key.onDelete,
      on_update: key.onUpdate,
    })),
  };
}

function decodeTable(name: string, json: ReturnType<typeof encodeTable>): TableEntry {
  const definition = {
    name,
    columns: json.columns.map((column) => ({
      name: column.name,
      type: typeFromSql(column.data_type),
      notNull: column.not_null,
      default: column.default,
      identity: column.identity,
    })),
    options: {
      layout: json.layout,
      pageSize: json.page_size,
      extentPages: json.extent_pages,
      slotsPerPage: json.slots_per_page,
    },
    indexes: json.indexes.map((index) => ({
      name: index.name,
      columns: index.columns.map(({ name, descending, nulls_first }) => ({
        name,
        descending,
        nullsFirst: nulls_first,
      })),
      unique: index.unique,
      constraint: index.constraint,
    })),
    checks: json.checks,
    foreignKeys: json.foreign_keys.map((key) => ({
      name: key.name,
      columns: key.columns,
      referencedTable: key.referenced_table,
      referencedColumns: key.referenced_columns,
      onDelete: key.on_delete,
      onUpdate: key.on_update,
    })),
  };
  return { kind: 'table', definition, fileId: json.file_id, indexFileIds: json.indexes.map((index) => index.file_id) };
}

function encodeView({ definition }: ViewEntry) {
  return { columns: definition.columns, query: definition.query, depends_on: definition.dependsOn };
}

function decodeView(name: string, json: ReturnType<typeof encodeView>): ViewEntry {
  return { kind: 'view', definition: { name, columns: json.columns, query: json.query, dependsOn: json.depends_on } };
}

/** Integers are strings, because JSON's numbers lose digits past 2^53. */
function decodeInteger(text: string): Integer {
  return toInteger(BigInt(text));
}

function decodeLast(text: string | undefined): Integer | undefined {
  return text === undefined ? undefined : decodeInteger(text);
}

function encodeSequence({ definition }: SequenceEntry) {
  const { start, increment, minimum, maximum, last, ownedBy } = definition;
  return {
    start: String(start),
    increment: String(increment),
    minimum: String(minimum),
    maximum: String(maximum),
    last: last?.toString(),
    owned_by: ownedBy && { table: ownedBy.table, column: ownedBy.column },
  };
}

function decodeSequence(name: string, json: ReturnType<typeof encodeSequence>): SequenceEntry {
  const [start, increment, minimum, maximum] = [json.start, json.increment, json.minimum, json.maximum].map(
    decodeInteger,
  );
  const definition = { name, start, increment, minimum, maximum, last: decodeLast(json.last), ownedBy: json.owned_by };
  return { kind: 'sequence', definition, lastSavedSerial: 0 };
}

export function encodeEntry(entry: Entry): object {
  if (entry.kind === 'table') return encodeTable(entry);
  return entry.kind === 'view' ? encodeView(entry) : encodeSequence(entry);
}

export function decodeEntry(kind: Entry['kind'], name: string, json: object): Entry {
  const decode = { table: decodeTable, view: decodeView, sequence: decodeSequence }[kind];
  return decode(name, json as never);
}

interface ChangeJson {
  readonly change: Exclude<CatalogChange['kind'], 'setFormat'>;
  readonly format_version?: number;
  readonly database: string;
  readonly name?: string;
  readonly kind?: Entry['kind'];
  readonly entry?: object;
  readonly last?: string;
}

/**
 * The first release must refuse a directory from the moment that the commit which raises its format is in the log. It
 * looks for no version in a commit, and passes over keys and kinds of change that it does not know. But it stops at a
 * type that it does not know, and quotes its name. So the change is dressed as a table with a column of such a type.
 */
function encodeFormatChange(version: number): ChangeJson {
  const column = { data_type: `of format version ${version}, which needs a newer release,` };
  return { format_version: version, change: 'add', database: '', entry: { columns: [column] } };
}

function encodeChange(change: CatalogChange): ChangeJson {
  if (change.kind === 'setFormat') return encodeFormatChange(change.formatVersion);
  const json = { change: change.kind, database: change.database };
  if (change.kind === 'add') {
    const { entry } = change;
    return { ...json, name: entry.definition.name, kind: entry.kind, entry: encodeEntry(entry) };
  }
  if (change.kind === 'advance') return { ...json, name: change.name, last: change.last?.toString() };
  return change.kind === 'remove' ? { ...json, name: change.name } : json;
}

function decodeChange({ change: kind, database, name = '', ...json }: ChangeJson, logPath: string): CatalogChange {
  if (json.format_version !== undefined) {
    refuseNewerFormat(json.format_version, NEWEST_FORMAT_VERSION, logPath);
    return { kind: 'setFormat', formatVersion: json.format_version };
  }
  if (kind === 'add') return { kind, database, entry: decodeEntry(json.kind ?? 'table', name, json.entry ?? {}) };
  if (kind === 'advance') return { kind, database, name, last: decodeLast(json.last) };
  return kind === 'remove' ? { kind, database, name } : { kind, database };
}

export function encodeChanges(changes: readonly CatalogChange[]): string {
  return changes.length === 0 ? '' : JSON.stringify(changes.map(encodeChange));
}

export function decodeChanges(text: string, logPath: string): CatalogChange[] {
  return text === '' ? [] : (JSON.parse(text) as ChangeJson[]).map((json) => decodeChange(json, logPath));
}
