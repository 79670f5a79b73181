/**
 * What the catalog knows. Definitions are immutable: a change puts a new one in place of the old.
 * Defaults, checks, views and the expressions of indexes are SQL text that storage keeps and never reads.
 */
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Integer } from '../../types/value.js';
import { FIRST_FORMAT_VERSION } from '../format-version.js';

/** The version that holds what the first release does not know: types, comments, partial indexes and the like. */
export const SECOND_FORMAT_VERSION = 2;

/** What COMMENT ON can describe. */
export interface Commented {
  readonly comment?: string;
}

export interface ColumnDefinition extends Commented {
  readonly name: string;
  readonly type: SqlType;
  readonly notNull?: boolean;
  /** For SERIAL and identity columns, a call of `nextval`. */
  readonly default?: string;
  readonly identity?: 'always' | 'byDefault';
  /** The domain that the column was declared with. `type` is then the domain's base type. */
  readonly domain?: string;
  /** The expression of a generated column, over the other columns of its row. */
  readonly generated?: string;
}

export interface IndexColumn {
  /** The name of a column of the table, or the empty string for an expression. */
  readonly name: string;
  readonly expression?: string;
  /** The type of the expression, in an index that is built. */
  readonly type?: SqlType;
  /** Kept only for an index that is not built. */
  readonly operatorClass?: string;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface IndexDefinition extends Commented {
  readonly name: string;
  readonly columns: readonly IndexColumn[];
  readonly unique: boolean;
  /** Set when the index enforces a constraint of the same name. */
  readonly constraint?: 'primaryKey' | 'unique';
  /** A partial index has entries only for the rows of which this condition is true. */
  readonly predicate?: string;
  /** The access method, such as `gin`, of an index that is not built. */
  readonly method?: string;
}

/** Whether SQL has to be evaluated to find a row's entry in the index. */
export function isComputed({ columns, predicate }: IndexDefinition): boolean {
  return predicate !== undefined || columns.some(({ expression }) => expression !== undefined);
}

export interface CheckDefinition extends Commented {
  readonly name: string;
  readonly expression: string;
  /** Set while the rows that were there before the constraint have not been held to it. */
  readonly notValid?: boolean;
  /** Set when this is a check of a domain, written out for the column of this name. */
  readonly ofColumn?: string;
}

export type ReferentialAction = 'noAction' | 'restrict' | 'cascade' | 'setNull' | 'setDefault';

export interface ForeignKeyDefinition extends Commented {
  readonly name: string;
  readonly columns: readonly string[];
  readonly referencedTable: string;
  readonly referencedColumns: readonly string[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
  readonly notValid?: boolean;
}

export interface StorageOptions {
  readonly layout: 'slotted' | 'fixed';
  readonly pageSize: number;
  readonly extentPages: number;
  readonly slotsPerPage?: number;
}

export const DEFAULT_STORAGE_OPTIONS: StorageOptions = { layout: 'slotted', pageSize: 8192, extentPages: 16 };

export interface TableDefinition extends Commented {
  readonly name: string;
  readonly columns: readonly ColumnDefinition[];
  readonly options: StorageOptions;
  readonly indexes: readonly IndexDefinition[];
  readonly checks: readonly CheckDefinition[];
  readonly foreignKeys: readonly ForeignKeyDefinition[];
  /** Indexes of a kind that RookDB lacks, such as GIN. They have a name and are dumped, but have no file. */
  readonly unbuiltIndexes?: readonly IndexDefinition[];
  /** Set for a materialized view, whose rows only REFRESH changes. */
  readonly materialized?: Pick<ViewDefinition, 'query' | 'dependsOn'> & { readonly isPopulated: boolean };
}

export function allIndexes({ indexes, unbuiltIndexes }: TableDefinition): readonly IndexDefinition[] {
  return unbuiltIndexes ? [...indexes, ...unbuiltIndexes] : indexes;
}

/** The lowest version of the format that can hold a table. A new layout or option adds its own need here. */
export function formatVersionOf(table: TableDefinition): number {
  const { columns, indexes, checks, foreignKeys } = table;
  const needsSecond =
    table.materialized ||
    table.unbuiltIndexes?.length ||
    indexes.some(isComputed) ||
    columns.some(({ domain, generated }) => domain ?? generated) ||
    [...checks, ...foreignKeys].some(({ notValid }) => notValid) ||
    [table, ...columns, ...indexes, ...checks, ...foreignKeys].some(({ comment }) => comment);
  const least = needsSecond ? SECOND_FORMAT_VERSION : FIRST_FORMAT_VERSION;
  return Math.max(least, ...columns.map(({ type }) => definitionOf(type).formatVersion));
}

export interface ViewDefinition extends Commented {
  readonly name: string;
  readonly columns: readonly string[];
  readonly query: string;
  /** The tables and views that the query names. */
  readonly dependsOn: readonly string[];
  /** The comments on its columns, by position. */
  readonly columnComments?: readonly (string | null)[];
}

export interface SequenceDefinition extends Commented {
  readonly name: string;
  readonly start: Integer;
  readonly increment: Integer;
  readonly minimum: Integer;
  readonly maximum: Integer;
  /** The value given out last; unset before the first. */
  readonly last?: Integer;
  readonly ownedBy?: { readonly table: string; readonly column: string };
}

/** An enum or a domain. Types have names of their own, apart from those of relations. */
export interface UserTypeDefinition extends Commented {
  readonly name: string;
  /** The enum itself, or the base type of the domain. */
  readonly type: SqlType;
  readonly domain?: {
    readonly notNull: boolean;
    readonly default?: string;
    /** Conditions on `VALUE`. */
    readonly checks: readonly CheckDefinition[];
  };
}
