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
