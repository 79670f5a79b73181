/**
 * GROUPING SETS, ROLLUP and CUBE. Each input row is paired with the number of every set, and one ordinary aggregate
 * groups by that number and by the keys, each made NULL in the sets that lack it. So the input is read once.
 */
import { misplacedGrouping } from '../../functions/conditional-forms.js';
import type { Expression } from '../../parser/ast/ast.js';
import { sqlError } from '../../types/error.js';
import { BOOLEAN, INT } from '../../types/sql-type.js';
import { columnsOf, usesAny } from '../plan/dependencies.js';
import { expressionKey } from '../plan/expression-key.js';
import { type Column, columnExpr, compare, constant, type Expr, logical, newColumn, TRUE } from '../plan/expression.js';
import { type Aggregate, type Computed, filter, joined, type Plan, project } from '../plan/plan.js';
import type { Relation } from './from.js';
import type { ScopeColumn } from './scope.js';

const MAX_GROUPING_SETS = 4096;
/** GROUPING gives an INT with a bit for each argument. */
const MAX_GROUPING_ARGUMENTS = 31;

function checkSetCount(count: number, at: number): void {
  if (count <= MAX_GROUPING_SETS) return;
  throw sqlError('statementTooComplex', `too many grouping sets present (maximum ${MAX_GROUPING_SETS})`, { at });
}

/** Every way to take one set from each list. */
function combinations<Key>(lists: readonly Key[][][], at: number): Key[][] {
  return lists.reduce(
    (sets, list) => {
      checkSetCount(sets.length * list.length, at);
      return sets.flatMap((set) => list.map((more) => [...set, ...more]));
    },
    [[]],
  );
}

export function hasGroupingSets(items: readonly Expression[]): boolean {
  return items.some((node) => node.kind === 'call' && ['grouping sets', 'cube', 'rollup'].includes(node.name));
}

/**
 * Equal outputs of a subquery share a column, as `a` and `b` do in `SELECT x AS a, x AS b`. A grouping set may make one
 * NULL and not the other, so this gives each its own.
 */
export function withDistinctColumns({ plan, names }: Relation): Relation {
  const copies: Computed[] = [];
  const replacements = new Map<ScopeColumn, ScopeColumn>();
  const seen = new Set<Column>();
  const qualified = names.tables.flatMap((table) => table.columns);
  // The rest come from subqueries without an alias. A column of USING is the very column of its table, and stays so.
  const inTables = columnsOf(qualified.map(({ expr }) => expr));
  for (const named of [...qualified, ...names.columns.filter(({ expr }) => !usesAny(expr, inTables))]) {
    const { expr } = named;
    if (expr.kind !== 'column') continue;
    if (seen.has(expr.column)) {
      const column = newColumn(named.name, expr.type);
      copies.push({ column, expr });
      replacements.set(named, { ...named, expr: columnExpr(column) });
    }
    seen.add(expr.column);
  }
  const replaced = (columns: readonly ScopeColumn[]) => columns.map((named) => replacements.get(named) ?? named);
  return {
    plan: project(plan, copies),
    names: {
      tables: names.tables.map((table) => ({ ...table, columns: replaced(table.columns) })),
      columns: replaced(names.columns),
    },
  };
}

/** The sets of keys that a GROUP BY stands for. A plain one has a single set. */
export function expandGroupBy<Key>(items: readonly Expression[], bind: (node: Expression) => Key): Key[][] {
  const keysOf = (node: Expression) => (node.kind === 'row' ? node.items : [node]).map(bind);
  const setsOf = (node: Expression): Key[][] => {
    if (node.kind !== 'call') return [keysOf(node)];
    switch (node.name) {
      case 'grouping sets':
        return node.args.flatMap(setsOf);
      case 'cube':
        return combinations(
          node.args.map((arg) => [keysOf(arg), []]),
          node.start,
        );
      case 'rollup': {
        checkSetCount(node.args.length + 1, node.start);
        const levels = node.args.map(keysOf);
        return [...levels.map((_, i) => levels.slice(0, levels.length - i).flat()), []];
      }
      default:
        return [keysOf(node)];
    }
  };
  return combinations(items.map(setsOf), items[0]?.start);
}

export class GroupingSets {
  private readonly number = newColumn('set', INT);
  private readonly sets: ReadonlySet<string>[];

  constructor(sets: readonly (readonly Expr[])[]) {
    this.sets = sets.map((keys) => new Set(keys.map((key) => expressionKey(key))));
  }

  /** Whether the row's set passes the test. */
  private isIn(test: (set: ReadonlySet<string>) => boolean): Expr {
    const numbers = this.sets.flatMap((set, i) => (test(set) ? [constant(i, INT)] : []));
    return logical(
      'or',
      numbers.map((number) => compare('=', columnExpr(this.number), number)),
    );
  }

  /** The key's value where the row's set has the key, and NULL elsewhere. */
  masked(key: Expr, value = key): Expr {
    const name = expressionKey(key);
    const count = this.sets.filter((set) => set.has(name)).length;
    // A key that is in no set is a column which a primary key, present in every set, determines.
    if (count === 0 || count === this.sets.length) return value;
    return { kind: 'case', type: key.type, args: [this.isIn((set) => set.has(name)), value, constant(null, key.type)] };
  }

  /** `GROUPING(a, b)`: a bit for each argument that the row's set lacks, the last one lowest. */
  bitsFor(args: readonly Expr[]): Expr {
    const names = args.map((arg) => expressionKey(arg));
    if (names.length > MAX_GROUPING_ARGUMENTS) {
      throw sqlError('tooManyArguments', `GROUPING takes at most ${MAX_GROUPING_ARGUMENTS} arguments`);
    }
    if (!names.every((name) => this.sets.some((set) => set.has(name)))) throw misplacedGrouping();
    const bitsOf = (set: ReadonlySet<string>) => names.reduce((bits, name) => 2 * bits + Number(!set.has(name)), 0);
    const [otherwise, ...rest] = new Set(this.sets.map(bitsOf));
    if (rest.length === 0) return constant(otherwise, INT);
    const branches = rest.flatMap((bits) => [this.isIn((set) => bitsOf(set) === bits), constant(bits, INT)]);
    return { kind: 'case', type: INT, args: [...branches, constant(otherwise, INT)] };
  }

  /** Runs an aggregate, whose keys are `masked`, for every set. */
  apply(aggregate: Aggregate): Aggregate {
    if (this.sets.length === 1) return aggregate;
    const numbers: Plan = { kind: 'values', columns: [this.number], rows: this.sets.map((_, i) => [constant(i, INT)]) };
    const groups = [{ column: this.number, expr: columnExpr(this.number) }, ...aggregate.groups];
    // A set without keys gives a row even for no input. The outer join makes that row, and `present` keeps it uncounted.
    const present = newColumn('present', BOOLEAN);
    const left = project(aggregate.input, [{ column: present, expr: TRUE }]);
    const paired = joined('full', left, numbers);
    return {
      kind: 'aggregate',
      input: filter(paired, [logical('or', [columnExpr(present), this.isIn((set) => set.size === 0)])]),
      groups,
      calls: aggregate.calls.map((call) => ({
        ...call,
        filter: logical('and', [columnExpr(present), call.filter ?? TRUE]),
      })),
    };
  }
}
