/**
 * Catalog entries and changes as JSON, for `catalog.json` and for the log. Decoding throws on a shape that it cannot
 * read; what it lets through is vouched for by the checksum around it.
 */
import { enumerationIn, enumTypeOf } from '../../types/definitions/enum-type.js';
import type { SqlType } from '../../types/sql-type.js';
import { typeFromSql, typeToSql } from '../../types/type-names.js';
import { toInteger, type Integer } from '../../types/value.js';
import { NEWEST_FORMAT_VERSION, refuseNewerFormat } from '../format-version.js';
import type { CatalogChange, Entry, SequenceEntry, TableEntry, TypeEntry, ViewEntry } from './catalog.js';
import type { CheckDefinition, IndexDefinition } from './definitions.js';

/** A column carries its enum's labels, so that an entry can be decoded by itself. */
function encodeType(type: SqlType) {
  return { data_type: typeToSql(type), enum: enumerationIn(type) };
}

function decodeType(json: ReturnType<typeof encodeType>): SqlType {
  return json.enum ? enumTypeOf(json.enum, json.data_type.endsWith('[]')) : typeFromSql(json.data_type);
}

function encodeIndex(index: IndexDefinition, fileId?: number) {
  return {
    name: index.name,
    file_id: fileId,
    columns: index.columns.map((column) => ({
      name: column.name,
      descending: column.descending,
      nulls_first: column.nullsFirst,
      expression: column.expression,
      type: column.type && encodeType(column.type),
      operator_class: column.operatorClass,
    })),
    unique: index.unique,
    constraint: index.constraint,
    predicate: index.predicate,
    method: index.method,
    comment: index.comment,
  };
}

function decodeIndex(json: ReturnType<typeof encodeIndex>): IndexDefinition {
  const { name, unique, constraint, predicate, method, comment } = json;
  const columns = json.columns.map((column) => ({
    name: column.name,
    descending: column.descending,
    nullsFirst: column.nulls_first,
    expression: column.expression,
    type: column.type && decodeType(column.type),
    operatorClass: column.operator_class,
  }));
  return { name, columns, unique, constraint, predicate, method, comment };
}

function encodeCheck({ name, expression, notValid, ofColumn, comment }: CheckDefinition) {
  return { name, expression, not_valid: notValid || undefined, of_column: ofColumn, comment };
}

function decodeCheck({ name, expression, comment, ...json }: ReturnType<typeof encodeCheck>): CheckDefinition {
  return { name, expression, notValid: json.not_valid, ofColumn: json.of_column, comment };
}

function encodeTable({ definition, fileId, indexFileIds }: TableEntry) {
  const { columns, options, indexes, checks, foreignKeys, unbuiltIndexes, materialized } = definition;
  return {
    columns: columns.map((column) => ({
      name: column.name,
      ...encodeType(column.type),
      not_null: column.notNull || undefined,
      default: column.default,
      identity: column.identity,
      domain: column.domain,
      generated: column.generated,
      comment: column.comment,
    })),
    primary_key: indexes.find((index) => index.constraint === 'primaryKey')?.columns.map(({ name }) => name),
    file_id: fileId,
    layout: options.layout,
    page_size: options.pageSize,
    extent_pages: options.extentPages,
    slots_per_page: options.slotsPerPage,
    indexes: indexes.map((index, position) => encodeIndex(index, indexFileIds[position])),
    checks: checks.map(encodeCheck),
    foreign_keys: foreignKeys.map((key) => ({
      name: key.name,
      columns: key.columns,
      referenced_table: key.referencedTable,
      referenced_columns: key.referencedColumns,
      on_delete: key.onDelete,
      on_update: key.onUpdate,
      not_valid: key.notValid || undefined,
      comment: key.comment,
    })),
    unbuilt_indexes: unbuiltIndexes?.length ? unbuiltIndexes.map((index) => encodeIndex(index)) : undefined,
    materialized: materialized && {
      query: materialized.query,
      depends_on: materialized.dependsOn,
      populated: materialized.isPopulated,
    },
    comment: definition.comment,
  };
}

function decodeTable(name: string, json: ReturnType<typeof encodeTable>): TableEntry {
  const definition = {
    name,
    columns: json.columns.map((column) => ({
      name: column.name,
      type: decodeType(column),
      notNull: column.not_null,
      default: column.default,
      identity: column.identity,
      domain: column.domain,
      generated: column.generated,
      comment: column.comment,
    })),
    options: {
      layout: json.layout,
      pageSize: json.page_size,
      extentPages: json.extent_pages,
      slotsPerPage: json.slots_per_page,
    },
    indexes: json.indexes.map(decodeIndex),
    checks: json.checks.map(decodeCheck),
    foreignKeys: json.foreign_keys.map((key) => ({
      name: key.name,
      columns: key.columns,
      referencedTable: key.referenced_table,
      referencedColumns: key.referenced_columns,
      onDelete: key.on_delete,
      onUpdate: key.on_update,
      notValid: key.not_valid,
      comment: key.comment,
    })),
    unbuiltIndexes: json.unbuilt_indexes?.map(decodeIndex),
    materialized: json.materialized && {
      query: json.materialized.query,
      dependsOn: json.materialized.depends_on,
      isPopulated: json.materialized.populated,
    },
    comment: json.comment,
  };
  return { kind: 'table', definition, fileId: json.file_id, indexFileIds: json.indexes.map((index) => index.file_id!) };
}

function encodeView({ definition }: ViewEntry) {
  const { columns, query, dependsOn, comment, columnComments } = definition;
  return { columns, query, depends_on: dependsOn, comment, column_comments: columnComments };
}

function decodeView(name: string, json: ReturnType<typeof encodeView>): ViewEntry {
  const { columns, query, depends_on: dependsOn, comment, column_comments: columnComments } = json;
  return { kind: 'view', definition: { name, columns, query, dependsOn, comment, columnComments } };
}

function encodeUserType({ definition: { type, domain, comment } }: TypeEntry) {
  return {
    ...encodeType(type),
    domain: domain && { not_null: domain.notNull, default: domain.default, checks: domain.checks.map(encodeCheck) },
    comment,
  };
}

function decodeUserType(name: string, json: ReturnType<typeof encodeUserType>): TypeEntry {
  const domain = json.domain && {
    notNull: json.domain.not_null,
    default: json.domain.default,
    checks: json.domain.checks.map(decodeCheck),
  };
  return { kind: 'type', definition: { name, type: decodeType(json), domain, comment: json.comment } };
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
    comment: definition.comment,
  };
}

function decodeSequence(name: string, json: ReturnType<typeof encodeSequence>): SequenceEntry {
  const [start, increment, minimum, maximum] = [json.start, json.increment, json.minimum, json.maximum].map(
    decodeInteger,
  );
  const definition = { name, start, increment, minimum, maximum, last: decodeLast(json.last), ownedBy: json.owned_by };
  return { kind: 'sequence', definition: { ...definition, comment: json.comment }, lastSavedSerial: 0 };
}

export function encodeEntry(entry: Entry): object {
  if (entry.kind === 'table') return encodeTable(entry);
  if (entry.kind === 'type') return encodeUserType(entry);
  return entry.kind === 'view' ? encodeView(entry) : encodeSequence(entry);
}

export function decodeEntry(kind: Entry['kind'], name: string, json: object): Entry {
  const decode = { table: decodeTable, view: decodeView, sequence: decodeSequence, type: decodeUserType }[kind];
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
  return change.kind === 'remove' ? { ...json, name: change.name, kind: change.isType ? 'type' : undefined } : json;
}

function decodeChange({ change: kind, database, name = '', ...json }: ChangeJson, logPath: string): CatalogChange {
  if (json.format_version !== undefined) {
    refuseNewerFormat(json.format_version, NEWEST_FORMAT_VERSION, logPath);
    return { kind: 'setFormat', formatVersion: json.format_version };
  }
  if (kind === 'add') return { kind, database, entry: decodeEntry(json.kind ?? 'table', name, json.entry ?? {}) };
  if (kind === 'advance') return { kind, database, name, last: decodeLast(json.last) };
  return kind === 'remove' ? { kind, database, name, isType: json.kind === 'type' } : { kind, database };
}

export function encodeChanges(changes: readonly CatalogChange[]): string {
  return changes.length === 0 ? '' : JSON.stringify(changes.map(encodeChange));
}

export function decodeChanges(text: string, logPath: string): CatalogChange[] {
  return text === '' ? [] : (JSON.parse(text) as ChangeJson[]).map((json) => decodeChange(json, logPath));
}
