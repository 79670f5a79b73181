/** COMMENT ON, and the statements that put a definition's comments back. */
import type { CommentOn, CommentTarget } from '../../parser/ast/ast.js';
import { quoteName } from '../../parser/lexer/quote-name.js';
import type { Context } from '../../planner/context.js';
import {
  allIndexes,
  type Commented,
  type TableDefinition,
  type ViewDefinition,
} from '../../storage/catalog/definitions.js';
import { namesOf } from '../../types/named.js';
import { sameName } from '../../types/names.js';
import { TEXT } from '../../types/sql-type.js';
import { constraintNames } from './constraints.js';
import { literalSql } from './definition-sql.js';
import { changeTable, editedIndexes } from './dependents.js';
import { findRelation, hasName } from './namespace.js';

function commentOnMember(
  context: Context,
  { kind, name, member }: Extract<CommentTarget, { member: object }>,
  comment: string | undefined,
): boolean {
  const { storage, database } = context;
  const view = storage.catalog.findView(database, name.text);
  if (view && kind === 'column' && hasName(view.columns, member.text)) {
    const comments = view.columns.map(
      (column, i) => (sameName(column, member.text) ? comment : view.columnComments?.[i]) ?? null,
    );
    storage.putView(database, { ...view, columnComments: comments.some(Boolean) ? comments : undefined });
    return true;
  }
  const table = storage.catalog.findTable(database, name.text);
  if (!table || !hasName(kind === 'column' ? namesOf(table.columns) : constraintNames(table), member.text))
    return false;
  const noted = <Each extends { name: string }>(each: Each) =>
    sameName(each.name, member.text) ? { ...each, comment } : each;
  changeTable(context, table.name, ({ columns, checks, foreignKeys, indexes }) =>
    kind === 'column'
      ? { columns: columns.map(noted) }
      : {
          checks: checks.map((check) => (check.ofColumn ? check : noted(check))),
          foreignKeys: foreignKeys.map(noted),
          indexes: indexes.map((index) => (index.constraint ? noted(index) : index)),
        },
  );
  return true;
}

/** Says whether there is such an object. */
function setComment(context: Context, target: CommentTarget, comment: string | undefined): boolean {
  const { storage, database } = context;
  const { catalog } = storage;
  const { schema = 'public', text: name } = target.name;
  if (!sameName(schema, 'public')) return false;
  if ('member' in target) return commentOnMember(context, target, comment);
  if (target.kind === 'type') {
    const type = catalog.findType(database, name);
    if (type) storage.putType(database, { ...type, comment });
    return type !== undefined;
  }
  const relation = findRelation(context, name);
  if (relation?.kind !== target.kind) return false;
  if (relation.kind === 'view') storage.putView(database, { ...catalog.findView(database, name)!, comment });
  else if (relation.kind === 'sequence')
    storage.putSequence(database, { ...catalog.findSequence(database, name)!, comment });
  else if (relation.kind !== 'index') changeTable(context, name, () => ({ comment }));
  else {
    changeTable(context, catalog.findIndex(database, name)!.table.name, (table) =>
      editedIndexes(table, (index) => (index.name === relation.name ? { ...index, comment } : index)),
    );
  }
  return true;
}

/** A missing object is only a notice, because the first release skipped every COMMENT and its scripts must still run. */
export function commentOn({ target, text }: CommentOn, context: Context): void {
  if (setComment(context, target, text || undefined)) return;
  const name = 'member' in target ? `${target.name.text}.${target.member.text}` : target.name.text;
  context.notice(`skipped COMMENT: ${target.kind} "${name}" does not exist`);
}

export function commentSql(target: string, { comment }: Commented): string[] {
  return comment ? [`COMMENT ON ${target} IS ${literalSql(comment, TEXT)};`] : [];
}

export function tableCommentsSql(table: TableDefinition): string[] {
  const name = quoteName(table.name);
  const indexes = allIndexes(table);
  const constraints = [...indexes.filter((index) => index.constraint), ...table.checks, ...table.foreignKeys];
  return [
    ...commentSql(`${table.materialized ? 'MATERIALIZED VIEW' : 'TABLE'} ${name}`, table),
    ...table.columns.flatMap((column) => commentSql(`COLUMN ${name}.${quoteName(column.name)}`, column)),
    ...constraints.flatMap((each) => commentSql(`CONSTRAINT ${quoteName(each.name)} ON ${name}`, each)),
    ...indexes.flatMap((index) => (index.constraint ? [] : commentSql(`INDEX ${quoteName(index.name)}`, index))),
  ];
}

export function viewCommentsSql(view: ViewDefinition): string[] {
  const name = quoteName(view.name);
  return [
    ...commentSql(`VIEW ${name}`, view),
    ...view.columns.flatMap((column, i) =>
      commentSql(`COLUMN ${name}.${quoteName(column)}`, { comment: view.columnComments?.[i] ?? undefined }),
    ),
  ];
}
