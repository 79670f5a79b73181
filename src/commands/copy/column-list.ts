import type { Name } from '../../parser/ast/expression-nodes.js';
import { missingColumn } from '../../planner/relations.js';
import type { TableDefinition } from '../../storage/catalog/definitions.js';
import { sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';

/** The positions of the columns that COPY lists after a table's name, or of all but the generated ones. */
export function listedColumns(table: TableDefinition, names: readonly Name[] | undefined): number[] {
  if (!names) return [...table.columns.keys()].filter((position) => !table.columns[position].generated);
  const positions = new Map(table.columns.map(({ name }, position) => [nameKey(name), position]));
  const seen = new Set<number>();
  return names.map((name) => {
    const { text, start: at } = name;
    const position = positions.get(nameKey(text));
    if (position === undefined) throw missingColumn(table, name);
    if (table.columns[position].generated)
      throw sqlError('invalidColumnReference', `column "${text}" is a generated column, which COPY cannot name`, {
        at,
      });
    if (seen.has(position)) throw sqlError('duplicateColumn', `column "${text}" specified more than once`, { at });
    seen.add(position);
    return position;
  });
}
