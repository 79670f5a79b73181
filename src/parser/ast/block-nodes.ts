/** The syntax trees of DO, and of the PL/pgSQL in its body. Offsets in the body's nodes count from the body's start. */
import type { RookError } from '../../types/error.js';
import type { ColumnReference, Name, Span } from './expression-nodes.js';

export interface Do extends Span {
  readonly kind: 'do';
  /** The content of the string. Its span includes the quotes. */
  readonly body: Name;
}

/** A name, in SQL inside a block, that is also the name of one of the block's variables. */
export interface VariableReference extends ColumnReference {
  /** The index of the parameter that carries the variable's value, or the reason that it has no value to give. */
  readonly variable: number | RookError;
}

/**
 * SQL inside a block. As in PostgreSQL it stays text until it is first run, since it may name what an earlier statement
 * of the block creates. An expression arrives as a SELECT of it.
 */
export interface EmbeddedSql {
  readonly text: string;
  /** Added to an offset in `text`, this gives the offset in the body. */
  readonly shift: number;
}

/** What can be assigned to: `total`, `row.total`, or either after a block's label. */
export type Target = readonly Name[];

export interface Into {
  readonly targets: readonly Target[];
  /** With STRICT there has to be exactly one row. */
  readonly strict: boolean;
}

export type DeclaredType =
  | { readonly kind: 'record' }
  /** `%ROWTYPE`. The query selects all the table's columns. */
  | { readonly kind: 'row'; readonly query: EmbeddedSql }
  /** `%TYPE`. Unless `model` is a variable, it is the column that the query selects. */
  | { readonly kind: 'like'; readonly model: Target; readonly query: EmbeddedSql }
  /** The query has one column of the type. If there is no such type, the name may be a table's, which `asTable` reads. */
  | { readonly kind: 'named'; readonly spelling: string; readonly query: EmbeddedSql; readonly asTable: EmbeddedSql };

export interface Declaration {
  readonly name: Name;
  readonly type: DeclaredType;
  readonly constant: boolean;
  readonly notNull: boolean;
  readonly initial?: EmbeddedSql;
}

export interface Handler {
  /** Each is a SQLSTATE, or `others`. */
  readonly conditions: readonly string[];
  readonly body: Steps;
}

export interface Block {
  readonly kind: 'block';
  readonly label?: string;
  readonly declarations: readonly Declaration[];
  readonly body: Steps;
  readonly handlers: readonly Handler[];
}

/** A statement as it is written, or EXECUTE with the text of one and the values for its `$1`, `$2` and so on. */
export type BlockCommand =
  | { readonly kind: 'static'; readonly sql: EmbeddedSql }
  | { readonly kind: 'dynamic'; readonly text: EmbeddedSql; readonly using: readonly EmbeddedSql[] };

export type Iteration =
  | { readonly kind: 'while'; readonly condition?: EmbeddedSql }
  | {
      readonly kind: 'integers';
      readonly counter: Name;
      readonly reverse: boolean;
      readonly from: EmbeddedSql;
      readonly to: EmbeddedSql;
      readonly by?: EmbeddedSql;
    }
  | { readonly kind: 'rows'; readonly targets: readonly Target[]; readonly command: BlockCommand }
  | { readonly kind: 'elements'; readonly targets: readonly Target[]; readonly array: EmbeddedSql };

export interface Loop {
  readonly kind: 'loop';
  readonly label?: string;
  readonly over: Iteration;
  readonly body: Steps;
}

/** IF or CASE. With a `subject`, each condition tests the variable `CASE_SUBJECT`, which holds the subject's value. */
export interface Choice {
  readonly kind: 'choice';
  readonly subject?: EmbeddedSql;
  readonly branches: readonly { readonly condition: EmbeddedSql; readonly body: Steps }[];
  /** Unset for a CASE without ELSE, in which some branch has to match. */
  readonly otherwise?: Steps;
}

export interface Raise {
  readonly kind: 'raise';
  /** In lower case: `notice`, `exception`. */
  readonly level: string;
  /** The condition's SQLSTATE, and the way that it was written. */
  readonly condition?: { readonly code: string; readonly written: string };
  /** The pieces of the message around each `%`. There is one more than there are `values`. */
  readonly pieces?: readonly string[];
  readonly values: readonly EmbeddedSql[];
  /** What follows USING, by lower-case name. */
  readonly options: ReadonlyMap<string, EmbeddedSql>;
}

export interface GetDiagnostics {
  readonly kind: 'diagnostics';
  readonly stacked: boolean;
  readonly items: readonly { readonly target: Target; readonly item: string }[];
}

export type Step =
  | Block
  | Loop
  | Choice
  | Raise
  | GetDiagnostics
  | { readonly kind: 'assign'; readonly target: Target; readonly value: EmbeddedSql }
  | { readonly kind: 'command'; readonly command: BlockCommand; readonly into?: Into }
  | { readonly kind: 'perform'; readonly query: EmbeddedSql }
  | { readonly kind: 'exit' | 'continue'; readonly label?: string; readonly when?: EmbeddedSql }
  | { readonly kind: 'assert'; readonly condition: EmbeddedSql; readonly message?: EmbeddedSql }
  | { readonly kind: 'return' | 'reraise' | 'null' };

/** The statements of a block, a loop or a branch, each with the offset at which it starts. */
export type Steps = readonly (Step & { readonly start: number })[];
