/** Binds a JOIN, with its ON, USING or NATURAL. */
import type { Join, Name } from '../../parser/ast/ast.js';
import { sqlError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { didYouMean, nameKey } from '../../types/names.js';
import { outerColumnsOf, outputsOf, overlaps } from '../plan/dependencies.js';
import { conjuncts, type Expr } from '../plan/expression.js';
import { joined } from '../plan/plan.js';
import { unify } from './coerce.js';
import { compareValues } from './comparison.js';
import { bindCondition } from './expression.js';
import { bindFromItem, namesFor, type Relation } from './from.js';
import {
  innerScope,
  joinNames,
  matchColumn,
  type Names,
  type Scope,
  type ScopeColumn,
  scopeColumn,
  withExactNumbers,
} from './scope.js';
import { withPresence } from './whole-row.js';

function sharedNames(join: Join, left: Names, right: Names): readonly Name[] {
  if (!join.natural) return join.using ?? [];
  const visible = (names: Names) => names.columns.filter((column) => !column.hidden);
  const shared = visible(left).filter(({ key }) => visible(right).some((other) => other.key === key));
  return shared.map(({ name }) => ({ text: name, start: join.right.start, end: join.right.start }));
}

function usingColumn({ columns }: Names, name: Name, side: string): ScopeColumn {
  const column = matchColumn(columns, name.text, name.start);
  if (column) return column;
  throw sqlError('undefinedColumn', `column "${name.text}" specified in USING clause does not exist in ${side} table`, {
    at: name.start,
    hint: didYouMean(name.text, namesOf(columns)),
  });
}

/** USING and NATURAL: the pairs have to be equal, and each shows as one column, ahead of the rest. */
function merge(join: Join, left: Names, right: Names, scope: Scope): { columns: ScopeColumn[]; conditions: Expr[] } {
  const names = sharedNames(join, left, right);
  const pairs = names.map((name, i) => {
    if (names.findIndex((other) => nameKey(other.text) === nameKey(name.text)) < i) {
      throw sqlError('duplicateColumn', `column name "${name.text}" appears more than once in USING clause`, {
        at: name.start,
      });
    }
    const pair = [usingColumn(left, name, 'left'), usingColumn(right, name, 'right')];
    for (const { relation, name: column } of pair) {
      if (relation !== undefined) scope.binding.references.push({ relation, column, span: name, shared: true });
    }
    return pair;
  });
  const merged = pairs.map((pair, i) => {
    const args = unify(
      pair.map(({ expr }) => expr),
      'JOIN/USING',
      names[i].start,
      scope,
    );
    const expr: Expr =
      join.type === 'full' ? { kind: 'coalesce', type: args[0].type, args } : args[join.type === 'right' ? 1 : 0];
    return scopeColumn(pair[0].name, expr);
  });
  const paired = new Set(pairs.flat());
  return {
    columns: [...merged, ...[...left.columns, ...right.columns].filter((column) => !paired.has(column))],
    conditions: pairs.map(([first, second], i) => compareValues('=', first.expr, second.expr, names[i].start)),
  };
}

export function bindJoin(join: Join, outer: Scope, earlier: Names): Relation {
  const bindSide = (side: 'left' | 'right', names: Names) => {
    const relation = bindFromItem(join[side], outer, names);
    const isOptional = join.type === 'full' || join.type === (side === 'left' ? 'right' : 'left');
    return isOptional ? withPresence(relation, outer) : relation;
  };
  const left = bindSide('left', earlier);
  const visible = {
    tables: [...earlier.tables, ...left.names.tables],
    columns: [...earlier.columns, ...left.names.columns],
  };
  const right = bindSide('right', visible);
  if ((join.type === 'right' || join.type === 'full') && overlaps(outerColumnsOf(right.plan), outputsOf(left.plan))) {
    throw sqlError('invalidColumnReference', 'the join type must be INNER or LEFT for a LATERAL reference', {
      at: join.right.start,
    });
  }
  const both = joinNames(left.names, right.names, join.right.start);
  const { columns, conditions } = join.on
    ? {
        ...both,
        conditions: conjuncts(
          bindCondition(join.on, withExactNumbers(innerScope(outer, 'JOIN conditions', both)), 'JOIN/ON'),
        ),
      }
    : merge(join, left.names, right.names, outer);
  const plan =
    join.type === 'right'
      ? joined('left', right.plan, left.plan, conditions)
      : joined(join.type === 'cross' ? 'inner' : join.type, left.plan, right.plan, conditions);
  const names = join.alias
    ? namesFor(
        columns.filter((column) => !column.hidden),
        undefined,
        join.alias,
      )
    : { tables: both.tables, columns };
  return { plan, names };
}
