/** Chooses the index, if any, that best serves a scan's conditions and the order wanted of it. */
import { type IndexDefinition, isComputed } from '../../storage/catalog/definitions.js';
import { positionOf } from '../../types/named.js';
import { sessionZone } from '../../types/session-zone.js';
import { sameBaseType, type SqlType, type TypeName } from '../../types/sql-type.js';
import { UTC } from '../../types/time-zone.js';
import { bindIndexTo, implies, indexKeyOf } from '../bind/index-expressions.js';
import { isVolatile, outputsOf, usesAny } from '../plan/dependencies.js';
import { type Column, type Comparison, type Expr, MIRRORED, newColumn } from '../plan/expression.js';
import type { Bound, IndexScan, Scan, SortKey } from '../plan/plan.js';

/** Casts that keep distinct values distinct and in order, so that an index on the source type still answers. */
const FAITHFUL_CASTS: Partial<Record<TypeName, readonly TypeName[]>> = {
  smallint: ['int', 'bigint', 'numeric', 'float'],
  int: ['bigint', 'numeric', 'float'],
  bigint: ['numeric'],
  real: ['float'],
  varchar: ['text'],
  text: ['varchar'],
  date: ['timestamp'],
};

/** Past this size and this share of the key range, reading the table in order beats jumping about in it. */
const LARGE_TABLE_ROWS = 20_000;
const WIDE_RANGE = 0.25;
/** More than the default buffer pool holds. */
const HUGE_TABLE_BYTES = 64 * 2 ** 20;

interface Restriction {
  readonly column: Column;
  readonly operator: Comparison | 'in';
  readonly values: readonly Expr[];
  readonly condition: Expr;
}

function isPlain(type: SqlType): boolean {
  const { length, precision } = type.element ?? type;
  return length === undefined && precision === undefined;
}

/** A column to stand for each expression that an index holds, by `indexKeyOf`. */
type IndexedExpressions = ReadonlyMap<string, Column>;

const NO_EXPRESSIONS: IndexedExpressions = new Map();

function indexableColumn(expr: Expr, expressions: IndexedExpressions): Column | undefined {
  const columnOf = (each: Expr) =>
    each.kind === 'column' ? each.column : expressions.size > 0 ? expressions.get(indexKeyOf(each)) : undefined;
  const whole = columnOf(expr);
  if (whole || expr.kind !== 'cast' || !isPlain(expr.type)) return whole;
  const column = columnOf(expr.args[0]);
  if (!column) return undefined;
  const faithful = sameBaseType(column.type, expr.type) || FAITHFUL_CASTS[column.type.name]?.includes(expr.type.name);
  // Elsewhere than in UTC, a local time that the clocks skip shares its instant with a later one.
  const becomesInstant = expr.type.name === 'timestamptz' && ['date', 'timestamp'].includes(column.type.name);
  return faithful || (becomesInstant && sessionZone() === UTC) ? column : undefined;
}

/** The columns of the index within the scan. Undefined for a partial index that may lack some of the rows wanted. */
function keysOf(
  scan: Scan,
  index: IndexDefinition,
  conditions: readonly Expr[],
): { columns: Column[]; expressions: IndexedExpressions } | undefined {
  const columnNamed = (name: string) => scan.columns[positionOf(scan.table.definition.columns, name)];
  if (!isComputed(index))
    return { columns: index.columns.map(({ name }) => columnNamed(name)), expressions: NO_EXPRESSIONS };
  const { keys, predicate } = bindIndexTo(scan, index);
  if (!implies(conditions, predicate)) return undefined;
  const expressions = new Map<string, Column>();
  const columns = index.columns.map(({ name, type }, i) => {
    if (!type) return columnNamed(name);
    const column = newColumn('key', type);
    expressions.set(indexKeyOf(keys[i]), column);
    return column;
  });
  return { columns, expressions };
}

function restrictionsOf(scan: Scan, condition: Expr, expressions: IndexedExpressions): Restriction[] {
  const own = outputsOf(scan);
  const restrict = (side: Expr, operator: Restriction['operator'], values: readonly Expr[]): Restriction[] => {
    const column = indexableColumn(side, expressions);
    if (!column || !usesAny(side, own) || values.some((value) => usesAny(value, own) || isVolatile(value))) return [];
    return [{ column, operator, values, condition }];
  };
  if (condition.kind === 'in') return restrict(condition.args[0], 'in', condition.args.slice(1));
  if (condition.kind !== 'compare') return [];
  const [left, right] = condition.args;
  return [...restrict(left, condition.operator, [right]), ...restrict(right, MIRRORED[condition.operator], [left])];
}

/** Whether reading forward (false) or backward (true) gives `order`, if either does. */
function directionFor(
  index: IndexDefinition,
  columns: Column[],
  fixed: number,
  order: readonly SortKey[],
  nullFree: (column: Column) => boolean,
): boolean | undefined {
  const keys = order.filter((key) => !columns.slice(0, fixed).includes(key.column));
  if (keys.length === 0 || (index.unique && fixed === columns.length)) return false;
  if (keys.some((key, i) => key.column !== columns[fixed + i])) return undefined;
  const backward = keys[0].descending !== index.columns[fixed].descending;
  const agrees = keys.every((key, i) => {
    const stored = index.columns[fixed + i];
    return (
      (key.descending !== stored.descending) === backward &&
      ((key.nullsFirst !== stored.nullsFirst) === backward || nullFree(key.column))
    );
  });
  return agrees ? backward : undefined;
}

/** Compares constant bounds on an index's first column with its least and greatest key. */
function coversMuchOfTable({ table, index, low, high }: IndexScan, column: Column): boolean {
  if (table.rowCount < LARGE_TABLE_ROWS || !column.origin) return false;
  const { position } = column.origin;
  const bounds = [low, high].filter((bound) => bound !== undefined);
  if (!bounds.every(({ value }) => value.kind === 'constant' && value.type.name === column.type.name)) return false;
  const cursor = table.indexCursor(index.name);
  const ends = [false, true].map((backward) => {
    try {
      cursor.seek([], { lowInclusive: true, highInclusive: true }, backward);
      return cursor.next() ? Number(table.get(cursor.tid(0))?.[position]) : NaN;
    } finally {
      cursor.close();
    }
  });
  const [least, greatest] = [Math.min(...ends), Math.max(...ends)];
  const edge = (bound: Bound | undefined, otherwise: number) =>
    bound?.value.kind === 'constant' ? Number(bound.value.value) : otherwise;
  return (
    (Math.min(greatest, edge(high, greatest)) - Math.max(least, edge(low, least))) / (greatest - least) > WIDE_RANGE
  );
}

/** A primary key mostly follows the order of the pages. Any other index of a table this large costs a read for each row. */
export function readsHugeTableAtRandom({ table, index, equal, among }: IndexScan): boolean {
  const isHuge = table.pageCount * table.definition.options.pageSize > HUGE_TABLE_BYTES;
  return isHuge && index.constraint !== 'primaryKey' && equal.length === 0 && !among;
}

export interface IndexChoice {
  readonly plan: IndexScan;
  readonly ordered: boolean;
}

export function chooseIndex(
  scan: Scan,
  conditions: readonly Expr[],
  order?: readonly SortKey[],
): IndexChoice | undefined {
  const { definition } = scan.table;
  if (definition.indexes.length === 0 || definition.materialized?.isPopulated === false) return undefined;
  const restrictionsOver = (expressions: IndexedExpressions) =>
    conditions.flatMap((condition) => restrictionsOf(scan, condition, expressions));
  const onColumns = restrictionsOver(NO_EXPRESSIONS);
  const nullFree = (column: Column) =>
    definition.columns[scan.columns.indexOf(column)].notNull === true ||
    onColumns.some((restriction) => restriction.column === column) ||
    conditions.some((condition) => isNotNullTest(condition, column));
  let best: IndexChoice | undefined;
  let bestScore = 0;
  for (const index of definition.indexes) {
    const keys = keysOf(scan, index, conditions);
    if (!keys) continue;
    const { columns, expressions } = keys;
    const restrictions = expressions.size > 0 ? restrictionsOver(expressions) : onColumns;
    const used: Expr[] = [];
    const take = (column: Column | undefined, ...operators: Restriction['operator'][]) => {
      const found = restrictions.find((each) => each.column === column && operators.includes(each.operator));
      if (found) used.push(found.condition);
      return found;
    };
    const equal: Expr[] = [];
    for (let found; (found = take(columns[equal.length], '='));) equal.push(found.values[0]);
    const next = columns.at(equal.length);
    const among = take(next, 'in')?.values;
    const bound = (strict: Comparison, inclusive: Comparison): Bound | undefined => {
      const found = among ? undefined : take(next, strict, inclusive);
      return found && { value: found.values[0], inclusive: found.operator === inclusive };
    };
    const [low, high] = [bound('>', '>='), bound('<', '<=')];
    const backward = order && directionFor(index, columns, equal.length, order, nullFree);
    const ordered = backward !== undefined;
    const plan: IndexScan = {
      ...scan,
      kind: 'indexScan',
      index,
      equal,
      among,
      low,
      high,
      backward: backward ?? false,
      conditions: used,
    };
    const oneRow = index.unique && next === undefined;
    const score =
      (oneRow ? 1000 : 0) + 10 * equal.length + (among ? 8 : 0) + (low ? 2 : 0) + (high ? 2 : 0) + (ordered ? 3 : 0);
    if (score <= bestScore) continue;
    if (!ordered && !among && equal.length === 0 && coversMuchOfTable(plan, columns[0])) continue;
    best = { plan, ordered };
    bestScore = score;
  }
  return best;
}

function isNotNullTest(condition: Expr, column: Column): boolean {
  if (condition.kind !== 'not' || condition.args[0].kind !== 'isNull') return false;
  const [operand] = condition.args[0].args;
  return operand.kind === 'column' && operand.column === column;
}
