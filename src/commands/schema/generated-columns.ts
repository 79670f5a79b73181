/** GENERATED ALWAYS AS (...) STORED. `change/table-writer.ts` computes such a column whenever its row is written. */
import type { ColumnSpecification } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { coerceToColumn } from '../../planner/bind/coerce.js';
import type { Context } from '../../planner/context.js';
import { findColumn } from '../../planner/relations.js';
import type { ColumnDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import { sqlError } from '../../types/error.js';
import { bindImmutable, immutableSql } from './immutable-expressions.js';
import { mentionsOfColumn } from './stored-sql.js';

/** The table with the column's expression, if it has one, checked and ready to store. `table` has all its columns. */
export function withGenerated(
  context: Context,
  table: TableDefinition,
  { name, generated }: ColumnSpecification,
): TableDefinition {
  if (!generated) return table;
  const column = findColumn(table, name);
  const bound = bindImmutable(context, table, generated, 'column generation expressions', (value) =>
    coerceToColumn(value, column, generated.start),
  );
  for (const { name: used } of nodesOfKind(generated, 'column')) {
    if (!findColumn(table, used).generated) continue;
    throw sqlError(
      'invalidObjectDefinition',
      `cannot use generated column "${used.text}" in column generation expression`,
      { at: used.start },
    );
  }
  const checked = { ...column, generated: immutableSql(context, generated, bound) };
  return { ...table, columns: table.columns.map((each) => (each === column ? checked : each)) };
}

export function columnsGeneratedFrom({ columns }: TableDefinition, column: string): ColumnDefinition[] {
  return columns.filter(({ generated }) => generated && mentionsOfColumn(generated, column).length > 0);
}
