/** RookDB records no extensions, so a dump works out from the definitions which of them PostgreSQL will need. */
import { extensionOfFunction } from '../../functions/extensions.js';
import type { Expression, Query } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { parseExpression, parseQuery } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import type { IndexColumn, TableDefinition } from '../../storage/catalog/definitions.js';
import { positionOf } from '../../types/named.js';
import type { SqlType } from '../../types/sql-type.js';
import { internalName } from '../../types/type-names.js';
import { expressionsOfTable } from './stored-sql.js';
import { allViews } from './views.js';

function extensionOfType(type: SqlType): string | undefined {
  return internalName(type.element ?? type) === 'citext' ? 'citext' : undefined;
}

function extensionsIn(tree: Expression | Query): (string | undefined)[] {
  return [
    ...nodesOfKind(tree, 'call').map(({ name }) => extensionOfFunction(name)),
    ...nodesOfKind(tree, 'cast').map(({ type }) => extensionOfType(type)),
  ];
}

/** By themselves, GIN and GiST cannot index a plain value such as a number or a text. */
function extensionOfKey(
  { columns }: TableDefinition,
  method: string | undefined,
  key: IndexColumn,
): string | undefined {
  if (key.operatorClass?.endsWith('_trgm_ops')) return 'pg_trgm';
  if (key.expression || (method !== 'gin' && method !== 'gist') || key.operatorClass === 'inet_ops') return undefined;
  const { type } = columns[positionOf(columns, key.name)];
  return type.element || internalName(type) === 'jsonb' ? undefined : `btree_${method}`;
}

export function neededExtensions(context: Context): string[] {
  const { catalog } = context.storage;
  const [tables, types] = [catalog.tables(context.database), catalog.types(context.database)];
  const expressions = [
    ...tables.flatMap(expressionsOfTable),
    ...types.flatMap(({ domain }) =>
      [domain?.default ?? [], domain?.checks.map(({ expression }) => expression) ?? []].flat(),
    ),
  ];
  const needed = [
    ...[...types, ...tables.flatMap(({ columns }) => columns)].map(({ type }) => extensionOfType(type)),
    ...[...expressions.map(parseExpression), ...allViews(context).map(({ query }) => parseQuery(query))].flatMap(
      extensionsIn,
    ),
    ...tables.flatMap((table) =>
      (table.unbuiltIndexes ?? []).flatMap(({ method, columns }) =>
        columns.map((key) => extensionOfKey(table, method, key)),
      ),
    ),
  ];
  return [...new Set(needed.filter((name) => name !== undefined))].sort();
}
