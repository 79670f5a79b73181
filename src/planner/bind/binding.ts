/** What the binder carries through one statement, and what it notes on the way. */
import type { Span } from '../../parser/ast/ast.js';
import type { Table } from '../../storage/table/table.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Context } from '../context.js';
import type { EarlierWrites } from './earlier-writes.js';

/** A place where the text names a table or view, or one of its columns. */
export interface Reference {
  readonly relation: string;
  readonly column?: string;
  readonly span: Span;
  /** The column is a whole select item, so its name is also the result's. */
  readonly output?: boolean;
  /** The one name stands for a column of each side of a join, by USING, or with an empty span by NATURAL. */
  readonly shared?: boolean;
}

/** What binding finds out about a statement as a whole, the views that it reads included. */
export interface Findings {
  readonly tables: Set<Table>;
  /** Set when the statement's plan depends on something besides the catalog, and so serves for one run only. */
  transient: boolean;
  depth: number;
  /** The tables that changes inside WITH will have written by the time that the part being bound runs. */
  earlierWrites?: Map<Table, EarlierWrites>;
}

/** Literals that may become parameters, so that one plan serves every statement of the same shape. */
export interface LiteralSlots {
  readonly indexAt: ReadonlyMap<number, number>;
  /**
   * The positions of the literals that became parameters. The plan holds only for statements that repeat all the other
   * literals.
   */
  readonly taken: Set<number>;
}

/** The binding of one text: a statement's, or that of a view or check inside it. */
export interface Binding {
  readonly context: Context;
  readonly sql: string;
  readonly parameterTypes: readonly SqlType[];
  readonly literals?: LiteralSlots;
  readonly findings: Findings;
  readonly references: Reference[];
  /** What each `*` stands for. */
  readonly stars: { readonly span: Span; readonly text: () => string }[];
}

export function newBinding(context: Context, literals?: LiteralSlots): Binding {
  const findings = { tables: new Set<Table>(), transient: false, depth: 0 };
  const { sql, parameterTypes } = context;
  return { context, sql, parameterTypes, literals, findings, references: [], stars: [] };
}

/**
 * For clauses whose expressions are matched with one another, as those of GROUP BY and the select list are. Two equal
 * literals would cease to match as two parameters, so there they stay constants.
 */
export function withoutLiteralSlots(binding: Binding): Binding {
  const { literals } = binding;
  return literals ? { ...binding, literals: { ...literals, indexAt: new Map() } } : binding;
}

/** A binding for SQL text that the catalog holds, such as a view's query. */
export function storedTextBinding({ context, findings }: Binding, sql: string): Binding {
  return { context, sql, parameterTypes: [], findings, references: [], stars: [] };
}
