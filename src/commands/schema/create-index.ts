/** CREATE INDEX. Storage builds the tree, and refuses duplicates for a unique one. */
import type { CreateIndex } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import { findColumn, findTable } from '../../planner/relations.js';
import { pointingAt } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { claimName, generateName, isRelation } from './namespace.js';

export function createIndex(statement: CreateIndex, context: Context): void {
  const { definition: table } = findTable(context, statement.table);
  const columns = statement.columns.map((column) => ({ ...column, name: findColumn(table, column.name).name }));
  if (statement.name && !claimName(context, statement.name, statement.ifNotExists)) return;
  const isTaken = (name: string) => isRelation(context, name);
  const name = statement.name?.text ?? generateName(table.name, namesOf(columns), 'idx', isTaken);
  const indexes = [...table.indexes, { name, columns, unique: statement.unique }];
  pointingAt((statement.name ?? statement.table).start, () =>
    context.storage.alterTable(context.database, table.name, { ...table, indexes }),
  );
}
