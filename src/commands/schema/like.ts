/** CREATE TABLE (LIKE other): a copy of another table's columns, and of whatever else INCLUDING asks for. */
import type { LikeClause } from '../../parser/ast/ast.js';
import { quoteName } from '../../parser/lexer/quote-name.js';
import { parseExpression } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import { checkSchema, findTable } from '../../planner/relations.js';
import { allIndexes, type ColumnDefinition, type TableDefinition } from '../../storage/catalog/definitions.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { identitySequence } from './alter-column.js';
import { bareTable } from './columns.js';
import { checkConstraintName, indexNameFor, primaryKeyOf } from './constraints.js';
import { labelOf, withIndex } from './create-index.js';
import { domainOf, ownChecks } from './domains.js';
import { createOwnedSequence } from './sequences.js';
import { bindStored } from './views.js';

function sourceOf(context: Context, { table: name }: LikeClause): TableDefinition {
  checkSchema(context, name);
  const view = context.storage.catalog.findView(context.database, name.text);
  if (!view) return findTable(context, name).definition;
  return bareTable(
    view.name,
    pointingAt(name.start, () => bindStored(context, `TABLE ${quoteName(view.name)}`)).fields,
  );
}

/** An identity gets a sequence of its own. A SERIAL's default goes on drawing on that of the other table. */
export function columnsLike(context: Context, newTable: string, clause: LikeClause): ColumnDefinition[] {
  const table = sourceOf(context, clause);
  const { including } = clause;
  return table.columns.map((column) => {
    const { name, type, notNull, domain, identity } = column;
    const copy = { name, type, notNull, domain, comment: including.includes('comments') ? column.comment : undefined };
    if (column.generated) return including.includes('generated') ? { ...copy, generated: column.generated } : copy;
    if (!identity)
      return { ...copy, default: including.includes('defaults') ? column.default : domainOf(context, column)?.default };
    if (!including.includes('identity')) return copy;
    const { start, increment, minimum, maximum } = identitySequence({ context, table, column });
    return {
      ...copy,
      identity,
      default: createOwnedSequence(context, newTable, copy, { start, increment, minimum, maximum }),
    };
  });
}

/** Checks keep their names, and indexes get new ones. Foreign keys are never copied. */
export function withConstraintsLike(context: Context, table: TableDefinition, clause: LikeClause): TableDefinition {
  const source = sourceOf(context, clause);
  const { including, table: written } = clause;
  const kept = (comment?: string) => (including.includes('comments') ? comment : undefined);
  let next = table;
  for (const { name, expression, comment } of including.includes('constraints') ? ownChecks(source) : []) {
    checkConstraintName(next, { ...written, text: name });
    next = { ...next, checks: [...next.checks, { name, expression, comment: kept(comment) }] };
  }
  for (const index of including.includes('indexes') ? allIndexes(source) : []) {
    const isPrimary = index.constraint === 'primaryKey';
    if (isPrimary && primaryKeyOf(next))
      throw sqlError('invalidTableDefinition', `multiple primary keys for table "${table.name}" are not allowed`, {
        at: written.start,
      });
    const labels = isPrimary
      ? []
      : index.columns.map(({ name, expression }) => name || labelOf(parseExpression(expression!)));
    const name = indexNameFor(context, next, undefined, labels, isPrimary ? 'pkey' : index.constraint ? 'key' : 'idx');
    next = withIndex(next, { ...index, name, comment: kept(index.comment) });
  }
  return next;
}
