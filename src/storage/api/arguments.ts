/** Reads the arguments of `rookdb/storage`. Its callers need not use TypeScript, so any value may arrive anywhere. */
import { isUint8Array } from 'node:util/types';
import { asBuffer } from '../../types/bytea.js';
import { sqlError, type RookError } from '../../types/error.js';
import { MAX_OBJECT_NAME_LENGTH } from '../../types/limits.js';
import { namesOf } from '../../types/named.js';
import { didYouMean, sameName } from '../../types/names.js';
import { typeFromSql } from '../../types/type-names.js';
import { DEFAULT_STORAGE_OPTIONS, type ColumnDefinition, type TableDefinition } from '../catalog/definitions.js';
import type { NewColumn, TableOptions } from './types.js';

export function badArgument(message: string, hint?: string): RookError {
  return sqlError('invalidParameterValue', message, { hint });
}

export function requireText(what: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw badArgument(`${what} must be a string`);
}

export function requireObject<T>(what: string, value: T): T {
  if (typeof value === 'object' && value !== null) return value;
  throw badArgument(`${what} must be an object`);
}

export function requireBytes(what: string, value: unknown): Buffer {
  if (isUint8Array(value)) return asBuffer(value);
  throw badArgument(`${what} must be a Uint8Array`);
}

function columnFrom(column: NewColumn): ColumnDefinition {
  const name = requireText("a column's name", requireObject('a column', column).name);
  const [type, ...others] = [column.type, column.data_type]
    .filter((spelling) => spelling !== undefined)
    .map((spelling) => typeFromSql(requireText(`the type of column "${name}"`, spelling)));
  if (!type) throw badArgument(`column "${name}" has no type`, "give it one, as in { name: 'id', type: 'INT' }");
  if (others.some((other) => JSON.stringify(other) !== JSON.stringify(type))) {
    throw badArgument(`column "${name}" has a type and a data_type that differ`);
  }
  return { name, type, notNull: Boolean(column.notNull ?? column.not_null) || undefined };
}

function keyColumns(columns: readonly ColumnDefinition[], names: readonly string[]): ColumnDefinition[] {
  if (!Array.isArray(names)) throw badArgument('primaryKey must be an array of column names', "as in ['id']");
  const keyed: ColumnDefinition[] = [];
  for (const given of names) {
    const name = requireText('a column of primaryKey', given);
    const column = columns.find((each) => sameName(each.name, name));
    if (!column) {
      const hint = didYouMean(name, namesOf(columns));
      throw sqlError('undefinedColumn', `column "${name}" named in key does not exist`, { hint });
    }
    if (keyed.includes(column)) {
      throw sqlError('duplicateColumn', `column "${name}" appears twice in primary key constraint`);
    }
    keyed.push(column);
  }
  return keyed;
}

/** The name that SQL would give: `students_pkey`, cut to fit, and with a number if that is taken. */
function primaryKeyName(table: string, isTaken: (name: string) => boolean): string {
  const stem = Array.from(table).slice(0, MAX_OBJECT_NAME_LENGTH);
  for (let number = 0; ; number++) {
    const suffix = `_pkey${number || ''}`;
    while (Buffer.byteLength(stem.join('') + suffix) > MAX_OBJECT_NAME_LENGTH) stem.pop();
    const name = stem.join('') + suffix;
    if (!isTaken(name) && !sameName(name, table)) return name;
  }
}

/** The table that the arguments of `createTable` describe. The catalog checks its names and options when it takes it. */
export function tableFrom(
  name: string,
  newColumns: readonly NewColumn[],
  options: TableOptions,
  isTaken: (name: string) => boolean,
): TableDefinition {
  requireText("a table's name", name);
  requireObject('the options', options);
  if (!Array.isArray(newColumns)) throw badArgument("a table's columns must be an array");
  const defaults = DEFAULT_STORAGE_OPTIONS;
  const { layout = defaults.layout, pageSize = defaults.pageSize, extentPages = defaults.extentPages } = options;
  const columns = Array.from(newColumns, columnFrom);
  const keyed = keyColumns(columns, options.primaryKey ?? []);
  const key = keyed.map((column) => ({ name: column.name, descending: false, nullsFirst: false }));
  return {
    name,
    columns: columns.map((column) => (keyed.includes(column) ? { ...column, notNull: true } : column)),
    options: { layout, pageSize, extentPages, slotsPerPage: options.slotsPerPage },
    indexes:
      key.length > 0
        ? [{ name: primaryKeyName(name, isTaken), columns: key, unique: true, constraint: 'primaryKey' }]
        : [],
    checks: [],
    foreignKeys: [],
  };
}
