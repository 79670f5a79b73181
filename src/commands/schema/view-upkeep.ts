/**
 * Keeps the meaning of views when what they read is renamed or gains a column.
 *
 * A view is text, and a name in it can come to mean something else. Usually it is enough to write the new name where
 * the old one stood. Where that could capture another name, or change what USING or NATURAL joins on, the table is
 * instead wrapped so that the rest of the query sees it as it was: `(SELECT new AS old, ... FROM t) AS t`.
 */
import type { TableReference } from '../../parser/ast/ast.js';
import { tokenize } from '../../parser/lexer/highlight.js';
import { quoteName } from '../../parser/lexer/quote-name.js';
import type { Context } from '../../planner/context.js';
import type { ViewDefinition } from '../../storage/catalog/definitions.js';
import { sqlError } from '../../types/error.js';
import { nameKey, sameName } from '../../types/names.js';
import { applyEdits, type Edit } from './stored-sql.js';
import {
  bindStored,
  type BoundView,
  columnsUsed,
  type NamedColumns,
  putQuery,
  readsOf,
  tryToBind,
  viewsOn,
} from './views.js';

export interface Renaming {
  readonly from: string;
  readonly to: string;
}

/** What a name in a view's text stands for. */
type Referent = Pick<BoundView['references'][number], 'relation' | 'column'>;

interface Rewrite {
  /** The edits that put the new name in place of the old, or undefined if they would not be safe. */
  direct(view: ViewDefinition, bound: BoundView): Edit[] | undefined;
  /** What a reference of the old text should be in the new. */
  expected(reference: Referent): Referent;
  /** What stands in FROM in place of the table's name, if the direct edits will not do. */
  wrapped(bound: BoundView): string;
}

export function renamed(name: string, renaming?: Renaming): string {
  return renaming && sameName(name, renaming.from) ? renaming.to : name;
}

function mentions(sql: string, name: string): boolean {
  return tokenize(sql).some(({ text }) => sameName(text.replace(/^["`]|["`]$/g, '').replaceAll('""', '"'), name));
}

/** A change of case alone captures nothing. */
function mayCapture(sql: string, { from, to }: Renaming): boolean {
  return !sameName(from, to) && mentions(sql, to);
}

function signature(references: readonly Referent[]): string {
  return nameKey(JSON.stringify(references.map(({ relation, column }) => [relation, column])));
}

function wrap(sql: string, reads: readonly TableReference[], source: string): string {
  const edits = reads.map(({ name, alias }) => ({
    span: name,
    text: alias ? source : `${source} AS ${quoteName(name.text)}`,
  }));
  return applyEdits(sql, edits);
}

/** Runs `change`, and then rewrites the views on `relation`, which afterwards goes by `newName`. */
function rewriteViews(context: Context, relation: string, newName: string, rewrite: Rewrite, change: () => void): void {
  const before = viewsOn(context, relation).map((view) => ({ view, bound: bindStored(context, view.query) }));
  const dependsOn = (view: ViewDefinition) =>
    view.dependsOn.map((name) => renamed(name, { from: relation, to: newName }));
  const put = (view: ViewDefinition, query: string) =>
    putQuery(context, view.name, { query, dependsOn: dependsOn(view) });
  const wrapped = before.map(({ view, bound }) => wrap(view.query, readsOf(bound, relation), rewrite.wrapped(bound)));
  change();
  // One of these views may read another, so all get the form that is sure to work before any is bound again.
  before.forEach(({ view }, index) => put(view, wrapped[index]));
  const settled = before.filter(({ view, bound }) => {
    const edits = rewrite.direct(view, bound);
    const query = applyEdits(view.query, edits ?? []);
    const found = edits && tryToBind(context, query)?.references;
    if (!found || signature(found) !== signature(bound.references.map(rewrite.expected))) return false;
    put(view, query);
    return true;
  });
  before.forEach((entry, index) => {
    if (settled.includes(entry) || tryToBind(context, wrapped[index])) return;
    throw sqlError('featureNotSupported', `view "${entry.view.name}" cannot follow this change to "${relation}"`, {
      hint: 'drop the view, and create it again afterwards',
    });
  });
}

export function renamingRelation(context: Context, renaming: Renaming, change: () => void): void {
  const text = quoteName(renaming.to);
  const rewrite: Rewrite = {
    direct: ({ query }, { references }) => {
      if (mayCapture(query, renaming)) return undefined;
      // A qualifier that is an alias refers to the relation too, and stays.
      return references
        .filter(({ relation, column }) => column === undefined && sameName(relation, renaming.from))
        .filter(({ span }) => mentions(query.slice(span.start, span.end), renaming.from))
        .map(({ span }) => ({ span, text }));
    },
    expected: ({ relation, column }) => ({ relation: renamed(relation, renaming), column }),
    wrapped: () => `public.${text}`,
  };
  rewriteViews(context, renaming.from, renaming.to, rewrite, change);
}

/**
 * Keeps the views' meaning through a change that renames a column of `table`, or, without `renaming`, adds columns to
 * it.
 */
export function changingColumns(
  context: Context,
  table: NamedColumns,
  renaming: Renaming | undefined,
  change: () => void,
): void {
  const newNameOf = (relation: string, column: string) =>
    sameName(relation, table.name) ? renamed(column, renaming) : column;
  const selected = (old: string) => {
    const name = renamed(old, renaming);
    return name === old ? quoteName(old) : `${quoteName(name)} AS ${quoteName(old)}`;
  };
  const rewrite: Rewrite = {
    direct: ({ query }, { references, stars }) => {
      if (stars.length > 0) return undefined;
      const affected = references.filter(
        ({ relation, column }) => column !== undefined && newNameOf(relation, column) !== column,
      );
      if (!renaming || affected.length === 0) return [];
      if (mayCapture(query, renaming) || affected.some((reference) => reference.shared)) return undefined;
      return affected.map(({ span, output }) => ({
        span,
        text: output ? selected(renaming.from) : quoteName(renaming.to),
      }));
    },
    expected: ({ relation, column }) => ({ relation, column: column && newNameOf(relation, column) }),
    wrapped: (bound) =>
      `(SELECT ${columnsUsed(bound, table).map(selected).join(', ') || 'NULL'} FROM public.${quoteName(table.name)})`,
  };
  rewriteViews(context, table.name, table.name, rewrite, change);
}
