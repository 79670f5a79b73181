/**
 * Defaults, checks and views are kept as the SQL text that the user wrote. This is how such text is read and edited.
 */
import type { Expression, Query, Span } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import type { Context } from '../../planner/context.js';
import { RookError, sqlError } from '../../types/error.js';
import { definitionOf } from '../../types/registry.js';

export interface Edit {
  readonly span: Span;
  readonly text: string;
}

/** The text of `within` with each span replaced. Of edits that overlap, the first to start wins. */
export function applyEdits(sql: string, edits: readonly Edit[], within: Span = { start: 0, end: sql.length }): string {
  let result = '';
  let copied = within.start;
  for (const { span, text } of edits.toSorted((left, right) => left.span.start - right.span.start)) {
    if (span.start < copied) continue;
    result += sql.slice(copied, span.start) + text;
    copied = span.end;
  }
  return result + sql.slice(copied, within.end);
}

/**
 * Call it for text that is going to be stored. That outlives the statement, and so cannot use its parameters. And a
 * release that lacks a type could not read a cast to it, so the text needs the format version that a column would.
 */
export function prepareToStore({ storage }: Context, node: Expression | Query): void {
  for (const { type } of nodesOfKind(node, 'cast')) storage.requireFormat(definitionOf(type).formatVersion);
  const [parameter] = nodesOfKind(node, 'parameter');
  if (!parameter) return;
  throw sqlError('undefinedParameter', `there is no parameter $${parameter.index + 1}`, {
    at: parameter.start,
    hint: 'a default, a check or a view cannot have parameters',
  });
}

/**
 * Runs `action` with stored text in place of the statement's. Its errors lose their position, which is in that text.
 */
export function withStoredText<Result>(context: Context, sql: string, action: (context: Context) => Result): Result {
  try {
    return action(Object.create(context, { sql: { value: sql } }) as Context);
  } catch (error) {
    if (error instanceof RookError) error.position = undefined;
    throw error;
  }
}
