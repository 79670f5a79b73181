/** Binds WITH and WITH RECURSIVE. Each query is bound once, and every reference to it gets columns of its own. */
import type { CommonTable as CommonTableNode, Query, With } from '../../parser/ast/ast.js';
import { canCast } from '../../types/cast.js';
import { sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import { type Field, TEXT, withoutModifiers } from '../../types/sql-type.js';
import { typeLabel } from '../../types/type-names.js';
import { type Column, newColumn } from '../plan/expression.js';
import type { Branch, CommonTable, Plan } from '../plan/plan.js';
import { coerce, resolveUnknown } from './coerce.js';
import { bindBody, bindQuery, type BoundQuery } from './query.js';
import { innerScope, type Scope } from './scope.js';
import { asOutputs } from './select-list.js';
import { checkSameColumns, combine } from './set-operation.js';

/** What a name from WITH stands for. */
export interface CommonTableName {
  readonly name: string;
  read(at: number): Extract<Plan, { columns: readonly Column[] }>;
}

/** A WITH query's fields, under the names that its list of columns gives them. */
export function renamedFields({ name, columns = [] }: CommonTableNode, fields: readonly Field[]): Field[] {
  if (columns.length > fields.length) {
    const counts = `${fields.length} columns available but ${columns.length} columns specified`;
    throw sqlError('invalidColumnReference', `WITH query "${name.text}" has ${counts}`, { at: name.start });
  }
  return fields.map((field, i) => ({ name: columns[i]?.text ?? field.name, type: field.type }));
}

function fieldsOf(node: CommonTableNode, { outputs }: BoundQuery): Field[] {
  return renamedFields(
    node,
    outputs.map(({ name, expr }) => ({ name, type: resolveUnknown(expr).type })),
  );
}

function newColumns(fields: readonly Field[]): Column[] {
  return fields.map(({ name, type }) => newColumn(name, type));
}

export function withName(scope: Scope, entry: CommonTableName): Scope {
  return { ...innerScope(scope, scope.clause), commonTables: new Map([[nameKey(entry.name), entry]]) };
}

function bindRecursive(node: CommonTableNode, query: Query, outer: Scope): BoundQuery {
  const name = node.name.text;
  const refusing = (scope: Scope, why: string) =>
    withName(scope, {
      name,
      read: (at) => {
        throw sqlError('invalidRecursion', `recursive query "${name}" ${why}`, { at });
      },
    });
  const { body } = query;
  if (body.kind !== 'setOperation' || body.operator !== 'union') {
    return bindQuery(query, refusing(outer, 'does not have the form non-recursive-term UNION [ALL] recursive-term'));
  }
  if (query.orderBy.length > 0 || query.limit || query.offset) {
    return bindQuery(query, refusing(outer, 'cannot have ORDER BY, LIMIT or OFFSET of its own'));
  }
  const scope = query.with ? bindWith(query.with, outer) : outer;
  const seed = bindBody(body.left, refusing(scope, 'must not refer to itself in its non-recursive term'));
  // Later rounds may need more than the first one's length or precision.
  const fields = fieldsOf(node, seed).map((field) => ({
    ...field,
    type: withoutModifiers(field.type),
  }));
  const lastRound = newColumn(name, TEXT);
  let reads = 0;
  const read = (at: number) => {
    if (reads++ > 0)
      throw sqlError('invalidRecursion', `recursive reference to query "${name}" must not appear more than once`, {
        at,
      });
    return { kind: 'workTable' as const, columns: newColumns(fields), lastRound };
  };
  const step = bindBody(body.right, withName(scope, { name, read }));
  const at = body.right.start;
  if (reads === 0) return combine(body, [seed, step], [body.start, at], scope);
  checkSameColumns(seed, step, 'UNION', at);
  const branchOf = ({ plan, outputs }: BoundQuery): Branch => ({
    plan,
    outputs: outputs.map(({ expr }, i) => {
      const { type } = fields[i];
      if (canCast(expr.type, type, 'implicit')) return coerce(expr, type);
      const types = `${typeLabel(type)} in non-recursive term but type ${typeLabel(expr.type)} overall`;
      throw sqlError('datatypeMismatch', `recursive query "${name}" column ${i + 1} has type ${types}`, {
        at: body.start,
        hint: 'cast the output of the non-recursive term to the wider type',
      });
    }),
  });
  const columns = newColumns(fields);
  return {
    plan: { kind: 'recursive', columns, seed: branchOf(seed), step: branchOf(step), distinct: !body.all, lastRound },
    outputs: asOutputs(columns),
  };
}

export function checkDistinctNames({ tables }: With): void {
  const seen = new Set<string>();
  for (const { name } of tables) {
    if (seen.has(nameKey(name.text)))
      throw sqlError('duplicateAlias', `WITH query name "${name.text}" specified more than once`, { at: name.start });
    seen.add(nameKey(name.text));
  }
}

/** A statement's own WITH does not come here if it has changes in it, but to commands/change/changing-with.ts. */
export function bindWith(common: With, outer: Scope): Scope {
  const { recursive, tables } = common;
  checkDistinctNames(common);
  const commonTables = new Map<string, CommonTableName>();
  const scope: Scope = { ...innerScope(outer, outer.clause), commonTables };
  for (const node of tables) {
    const name = node.name.text;
    const { query } = node;
    if (query.kind !== 'query') {
      throw sqlError('featureNotSupported', `${query.kind.toUpperCase()} inside WITH is not supported here`, {
        at: query.start,
        hint: 'such a WITH has to be the first word of the whole statement',
      });
    }
    const bound = recursive ? bindRecursive(node, query, scope) : bindQuery(query, scope);
    const fields = fieldsOf(node, bound);
    const outputs = bound.outputs.map(({ expr }) => resolveUnknown(expr));
    const table: CommonTable = { name, plan: bound.plan, outputs, materialized: node.materialized, references: 0 };
    const read = () => {
      table.references++;
      return { kind: 'stored' as const, columns: newColumns(fields), table };
    };
    commonTables.set(nameKey(name), { name, read });
  }
  return scope;
}
