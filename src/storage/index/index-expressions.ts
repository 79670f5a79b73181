/**
 * The expressions and the predicate of an index are SQL, which storage cannot read. The SQL layer provides a compiler
 * for them as it loads. A program that uses storage alone can read a table with such an index, but not change it.
 */
import { sqlError } from '../../types/error.js';
import type { Row } from '../../types/value.js';
import type { Catalog } from '../catalog/catalog.js';
import type { IndexDefinition, TableDefinition } from '../catalog/definitions.js';

/** A table's definition, and the place where the names of types in its SQL are looked up. */
export interface CatalogedTable {
  readonly definition: TableDefinition;
  readonly home: { readonly catalog: Catalog; readonly database: string };
}

export interface CompiledIndex {
  /** Whether the row has an entry in the index. */
  covers(row: Row): boolean;
  keyOf(row: Row): Row;
}

type IndexCompiler = (table: CatalogedTable, index: IndexDefinition) => CompiledIndex;

let compiler: IndexCompiler | undefined;

export function provideIndexCompiler(provided: IndexCompiler): void {
  compiler = provided;
}

export function compileIndex(table: CatalogedTable, index: IndexDefinition): CompiledIndex {
  if (compiler) return compiler(table, index);
  throw sqlError('featureNotSupported', `index "${index.name}" has expressions, which only SQL can evaluate`, {
    hint: `change table "${table.definition.name}" through open() or the shell`,
  });
}
