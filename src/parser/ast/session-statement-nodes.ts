/** The syntax trees of the short statements: transactions, settings, SHOW, EXPLAIN and upkeep. */
import type { Statement } from './ast.js';
import type { Name, ObjectName, Span } from './expression-nodes.js';

export type TransactionControl = Span &
  (
    | { readonly kind: 'begin'; readonly readOnly: boolean }
    | { readonly kind: 'commit' | 'rollback' }
    | { readonly kind: 'savepoint' | 'rollbackTo' | 'release'; readonly name: Name }
  );

export interface LockTable extends Span {
  readonly kind: 'lockTable';
  readonly tables: readonly ObjectName[];
  /** Unset for ACCESS SHARE, which keeps no writer out. */
  readonly locking?: 'wait' | 'nowait';
}

export interface Use extends Span {
  readonly kind: 'use';
  readonly database: Name;
}

export interface SetSetting extends Span {
  readonly kind: 'set';
  readonly name: Name;
  /** Unset for RESET and for `TO DEFAULT`. */
  readonly value?: Name;
}

/** `SHOW ALL` has the name `all`. */
export interface ShowSetting extends Span {
  readonly kind: 'showSetting';
  readonly name: Name;
}

export interface Explain extends Span {
  readonly kind: 'explain';
  readonly analyze: boolean;
  readonly code: boolean;
  readonly statement: Statement;
}

export type StorageCommand = Span &
  (
    | { readonly kind: 'checkpoint' }
    | { readonly kind: 'backup'; readonly path: Name }
    | { readonly kind: 'vacuum'; readonly tables: readonly ObjectName[] }
    | { readonly kind: 'showPage'; readonly page: number; readonly table: ObjectName }
    | { readonly kind: 'showTableStatistics'; readonly table: ObjectName }
  );
