/** Binds the variables of a DO block. Each is a parameter of the plan, so its value never becomes part of any text. */
import type { ColumnReference, VariableReference } from '../../parser/ast/ast.js';
import { sqlError } from '../../types/error.js';
import { nameKey, sameName } from '../../types/names.js';
import { outward, type Scope, type ScopeColumn, scopeColumn } from './scope.js';

function namesColumn(scope: Scope, { table, name }: ColumnReference): boolean {
  const key = nameKey(name.text);
  return [...outward(scope)].some(({ names }) => {
    const owners = table ? names.tables.filter((each) => sameName(each.name, table.text)) : [names];
    return owners.some(({ columns }) => columns.some((column) => column.key === key));
  });
}

/** The variable that a name stands for, if any. As in PostgreSQL, a name may not mean both a variable and a column. */
export function findVariable(scope: Scope, reference: ColumnReference | VariableReference): ScopeColumn | undefined {
  if (!('variable' in reference)) return undefined;
  const { variable: index, table, name, start: at } = reference;
  const isColumn = namesColumn(scope, reference);
  if (typeof index !== 'number') {
    if (isColumn) return undefined;
    throw index;
  }
  if (isColumn) {
    throw sqlError('ambiguousColumn', `column reference "${table ? `${table.text}.` : ''}${name.text}" is ambiguous`, {
      at,
      hint: 'it could be a variable or a column: rename the variable, or write the column with its table',
    });
  }
  const type = scope.binding.parameterTypes[index];
  return scopeColumn(name.text, { kind: 'parameter', type, args: [], index, at, fixed: true });
}
