/**
 * CREATE INDEX. Storage builds the tree, and refuses duplicates for a unique one. An index of another kind than a
 * B+tree only makes queries faster, so it is recorded and not built.
 */
import type { CreateIndex, Expression, IndexElement } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { ignored } from '../../parser/grammar/table-rules.js';
import { coerceArgument } from '../../planner/bind/coerce.js';
import type { Context } from '../../planner/context.js';
import type { Expr } from '../../planner/plan/expression.js';
import { findColumn, findTable } from '../../planner/relations.js';
import type { IndexColumn, IndexDefinition, TableDefinition } from '../../storage/catalog/definitions.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import { baseType, BOOLEAN } from '../../types/sql-type.js';
import { requireOrder } from './columns.js';
import { bindImmutable, immutableSql } from './immutable-expressions.js';
import { claimName, generateName, isRelation } from './namespace.js';
import { prepareToStore, rowExpressionSql } from './stored-sql.js';

const UNBUILT_METHODS = ['gin', 'gist', 'spgist', 'brin', 'hash'];

/** The method of an index that is not built, or undefined for a B+tree. */
function unbuiltMethodOf({ method, unique }: CreateIndex): string | undefined {
  const name = nameKey(method?.text ?? 'btree');
  if (name === 'btree') return undefined;
  const at = method?.start;
  if (!UNBUILT_METHODS.includes(name))
    throw sqlError('featureNotSupported', `index method "${name}" is not supported`, { at });
  if (unique) throw sqlError('featureNotSupported', `access method "${name}" does not support unique indexes`, { at });
  return name;
}

/** It is never evaluated, so it may call what RookDB lacks, such as `to_tsvector`. */
function unbuiltExpressionSql(context: Context, table: TableDefinition, expression: Expression): string {
  prepareToStore(context, expression);
  if ((['subquery', 'exists', 'table'] as const).some((kind) => nodesOfKind(expression, kind).length > 0))
    throw sqlError('featureNotSupported', 'cannot use a subquery in index expressions', { at: expression.start });
  for (const { name } of nodesOfKind(expression, 'column')) findColumn(table, name);
  return rowExpressionSql(context, expression);
}

function operatorClassOf({ operatorClass }: IndexElement): string | undefined {
  const name = operatorClass && nameKey(operatorClass.text);
  if (name === undefined || /^\w+_ops$/.test(name)) return name;
  throw sqlError('undefinedObject', `operator class "${name}" does not exist`, { at: operatorClass?.start });
}

function unbuiltColumn(context: Context, table: TableDefinition, element: IndexElement): IndexColumn {
  const { expression, descending, nullsFirst } = element;
  const order = { descending, nullsFirst, operatorClass: operatorClassOf(element) };
  if (expression.kind === 'column') return { name: findColumn(table, expression.name).name, ...order };
  return { name: '', expression: unbuiltExpressionSql(context, table, expression), ...order };
}

function builtColumn(context: Context, table: TableDefinition, element: IndexElement, unique: boolean): IndexColumn {
  const { expression, descending, nullsFirst } = element;
  const column = expression.kind === 'column' ? findColumn(table, expression.name) : undefined;
  const bound = bindImmutable(context, table, expression, 'index expressions');
  const type = baseType(bound.type);
  requireOrder(type, expression.start);
  const operatorClass = operatorClassOf(element);
  // The classes of TEXT would make a unique index on CITEXT tell capitals from small letters.
  if (unique && (type.name as string) === 'citext' && operatorClass?.startsWith('citext') === false)
    throw sqlError('featureNotSupported', `${operatorClass} for a unique index on citext is not supported`, {
      at: expression.start,
    });
  if (operatorClass) context.notice(ignored(operatorClass));
  if (column) return { name: column.name, descending, nullsFirst };
  return { name: '', expression: immutableSql(context, expression, bound), type, descending, nullsFirst };
}

function predicateSql(context: Context, table: TableDefinition, predicate: Expression): string {
  const asCondition = (bound: Expr) => coerceArgument(bound, BOOLEAN, 'WHERE', predicate.start);
  return immutableSql(context, predicate, bindImmutable(context, table, predicate, 'index predicates', asCondition));
}

/** What an index's generated name calls one of its columns. */
export function labelOf(expression: Expression): string {
  if (expression.kind === 'cast') return labelOf(expression.operand);
  return expression.kind === 'column' ? expression.name.text : expression.kind === 'call' ? expression.name : 'expr';
}

export function withIndex(table: TableDefinition, index: IndexDefinition): TableDefinition {
  if (index.method) return { ...table, unbuiltIndexes: [...(table.unbuiltIndexes ?? []), index] };
  return { ...table, indexes: [...table.indexes, index] };
}

export function createIndex(statement: CreateIndex, context: Context): void {
  const { definition: table } = findTable(context, statement.table);
  const { unique } = statement;
  const method = unbuiltMethodOf(statement);
  const columns = statement.columns.map((element) =>
    method ? unbuiltColumn(context, table, element) : builtColumn(context, table, element, unique),
  );
  const predicate =
    statement.predicate && (method ? unbuiltExpressionSql : predicateSql)(context, table, statement.predicate);
  if (statement.name && !claimName(context, statement.name, statement.ifNotExists)) return;
  const labels = columns.map(({ name }, i) => name || labelOf(statement.columns[i].expression));
  const name = statement.name?.text ?? generateName(table.name, labels, 'idx', (each) => isRelation(context, each));
  pointingAt((statement.name ?? statement.table).start, () =>
    context.storage.alterTable(
      context.database,
      table.name,
      withIndex(table, { name, columns, unique, predicate, method }),
    ),
  );
  if (method) context.notice(`${method} index "${name}" is recorded but not built: queries read the table without it`);
}
