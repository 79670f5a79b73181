/**
 * What the catalog knows. Definitions are immutable: a change puts a new one in place of the old.
 * Defaults, checks and views are SQL text that storage keeps and never reads.
 */
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Integer } from '../../types/value.js';
import { FIRST_FORMAT_VERSION } from '../format-version.js';

export interface ColumnDefinition {
  readonly name: string;
  readonly type: SqlType;
  readonly notNull?: boolean;
  /** For SERIAL and identity columns, a call of `nextval`. */
  readonly default?: string;
  readonly identity?: 'always' | 'byDefault';
}

export interface IndexColumn {
  readonly name: string;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface IndexDefinition {
  readonly name: string;
  readonly columns: readonly IndexColumn[];
  readonly unique: boolean;
  /** Set when the index enforces a constraint of the same name. */
  readonly constraint?: 'primaryKey' | 'unique';
}

export interface CheckDefinition {
  readonly name: string;
  readonly expression: string;
}

export type ReferentialAction = 'noAction' | 'restrict' | 'cascade' | 'setNull' | 'setDefault';

export interface ForeignKeyDefinition {
  readonly name: string;
  readonly columns: readonly string[];
  readonly referencedTable: string;
  readonly referencedColumns: readonly string[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
}

export interface StorageOptions {
  readonly layout: 'slotted' | 'fixed';
  readonly pageSize: number;
  readonly extentPages: number;
  readonly slotsPerPage?: number;
}

export const DEFAULT_STORAGE_OPTIONS: StorageOptions = { layout: 'slotted', pageSize: 8192, extentPages: 16 };

export interface TableDefinition {
  readonly name: string;
  readonly columns: readonly ColumnDefinition[];
  readonly options: StorageOptions;
  readonly indexes: readonly IndexDefinition[];
  readonly checks: readonly CheckDefinition[];
  readonly foreignKeys: readonly ForeignKeyDefinition[];
}

/** The lowest version of the format that can hold a table. A new layout or option adds its own need here. */
export function formatVersionOf({ columns }: TableDefinition): number {
  return Math.max(FIRST_FORMAT_VERSION, ...columns.map(({ type }) => definitionOf(type).formatVersion));
}

export interface ViewDefinition {
  readonly name: string;
  readonly columns: readonly string[];
  readonly query: string;
  /** The tables and views that the query names. */
  readonly dependsOn: readonly string[];
}

export interface SequenceDefinition {
  readonly name: string;
  readonly start: Integer;
  readonly increment: Integer;
  readonly minimum: Integer;
  readonly maximum: Integer;
  /** The value given out last; unset before the first. */
  readonly last?: Integer;
  readonly ownedBy?: { readonly table: string; readonly column: string };
}
