/** Writes the loops over a table's tuples. A column is read from the page's bytes only where the code first needs it. */
import { columnsOf, type Columns } from '../../planner/plan/dependencies.js';
import { type Expr, givenValue, isGiven } from '../../planner/plan/expression.js';
import type { Bound, IndexScan, Scan } from '../../planner/plan/plan.js';
import type { Table } from '../../storage/table/table.js';
import { isVariable } from '../../storage/tuple/tuple-codec.js';
import type { ColumnLayout } from '../../storage/tuple/tuple-layout.js';
import { lengthSize, readInt64, readLength } from '../../types/binary.js';
import type { Value } from '../../types/value.js';
import { IndexProbe } from '../runtime/index-probe.js';
import { TextCache } from '../runtime/text/text-cache.js';
import { type Access, type Code, NEVER } from './code.js';
import { evaluateBoxed, strictly, where } from './expression.js';
import { toDecimal } from './scaled-numeric.js';

const VIEW_GETTERS = { i16: 'getInt16', i32: 'getInt32', f32: 'getFloat32', f64: 'getFloat64' };

/** Names in the generated code. */
interface Tuple {
  readonly bytes: string;
  readonly view: string;
  readonly start: string;
}

interface Extent {
  readonly start: string;
  readonly length: string;
}

/** For each variable column, what writes the code that finds it. Each follows the one before. */
function variableExtents(code: Code, table: Table, { bytes, start }: Tuple): (position: number) => Extent {
  const { columns } = table.layout;
  const finders: (() => Extent)[] = [];
  const finderOf = (position: number): (() => Extent) =>
    (finders[position] ??= code.once(() => {
      const { offset } = columns[position];
      const before =
        offset === undefined
          ? finderOf(columns.findLastIndex((column, i) => i < position && isVariable(column)))()
          : undefined;
      const at = code.declare('at', before ? `${before.start} + ${before.length}` : `${start} + ${offset}`);
      const extent = {
        length: code.declare('length', `${bytes}[${at}]`, 'let'),
        start: code.declare('start', `${at} + 1`, 'let'),
      };
      const readLong = `${extent.length} = ${code.constant(readLength, 'readLength')}(${bytes}, ${at});`;
      code.line(
        `if (${extent.length} >= 128) { ${readLong} ${extent.start} = ${at} + ${code.constant(lengthSize, 'lengthSize')}(${extent.length}); }`,
      );
      return extent;
    }));
  return (position) => {
    // Going forward keeps the recursion above one level deep.
    if (columns[position].offset === undefined)
      for (let i = 0; i < position; i++) if (isVariable(columns[i])) finderOf(i)();
    return finderOf(position)();
  };
}

function columnAccess(
  code: Code,
  layout: ColumnLayout,
  notNull: boolean,
  { bytes, view, start }: Tuple,
  extent: () => Extent,
): Access {
  const { storage, scale, width } = layout;
  const isNull = notNull
    ? () => NEVER
    : code.once(() => code.declare('isNull', `(${bytes}[${start} + ${layout.nullByte}] & ${layout.nullMask}) !== 0`));
  // The bytes of a NULL are zeros, so a number may be read whether it is NULL or not.
  const reading = (source: () => string) =>
    code.once(() => ({ isNull: isNull(), value: code.declare('column', source()) }));
  const guarded = (source: () => string) => code.once(() => strictly(code, 'null', isNull(), source()));
  const at = `${start} + ${layout.offset}`;
  if (typeof storage !== 'string') {
    const read = () => {
      const field = width === undefined ? extent() : { start: at, length: width };
      return `${code.constant(storage.read, 'readValue')}(${bytes}, ${field.start}, ${field.length}, ${view})`;
    };
    return { isNull, read: guarded(read) };
  }
  switch (storage) {
    case 'u8':
      return { isNull, read: reading(() => `${bytes}[${at}] !== 0`) };
    case 'i64': {
      const integer = reading(() => {
        const low = code.declare('low', `${view}.getInt32(${at}, true)`);
        return `${view}.getInt32(${at} + 4, true) === ${low} >> 31 ? ${low} : ${code.constant(readInt64, 'readInt64')}(${view}, ${at})`;
      });
      if (scale === undefined) return { isNull, read: integer };
      return { isNull, unscaled: integer, read: guarded(() => toDecimal(code, integer().value, scale)) };
    }
    case 'text': {
      const decode = () => {
        const field = extent();
        return `${code.constant(new TextCache(), 'texts')}.decode(${bytes}, ${field.start}, ${field.length})`;
      };
      return { isNull, read: guarded(decode), raw: () => ({ bytes, ...extent(), isNull: isNull() }) };
    }
    default:
      return { isNull, read: reading(() => `${view}.${VIEW_GETTERS[storage]}(${at}, true)`) };
  }
}

/** The loop over the batch that `cursor` is on. */
function eachTuple(
  code: Code,
  { table, columns }: Scan | IndexScan,
  needed: Columns,
  cursor: string,
  consume: () => void,
): void {
  const [bytes, view, offsets, count, i] = ['bytes', 'view', 'offsets', 'count', 'i'].map((hint) => code.name(hint));
  code.line(
    `const ${bytes} = ${cursor}.bytes, ${view} = ${cursor}.view, ${offsets} = ${cursor}.offsets, ${count} = ${cursor}.count;`,
  );
  code.block(`for (let ${i} = 0; ${i} < ${count}; ${i}++)`, () => {
    const tuple = { bytes, view, start: code.declare('tuple', `${offsets}[${i}]`) };
    const extentOf = variableExtents(code, table, tuple);
    columns.forEach((column, position) => {
      if (!needed.has(column)) return;
      const definition = table.definition.columns.at(position);
      if (!definition)
        return code.bind(column, {
          read: code.once(() => ({ value: code.declare('tid', `${cursor}.tid(${i})`), isNull: NEVER })),
        });
      code.bind(
        column,
        columnAccess(code, table.layout.columns[position], definition.notNull === true, tuple, () =>
          extentOf(position),
        ),
      );
    });
    consume();
  });
}

export function produceScan(code: Code, scan: Scan, needed: Columns, consume: () => void): void {
  const table = code.constant(scan.table, 'table');
  const cursor = code.declare('cursor', `${table}.scan()`);
  const loop = () =>
    code.block(`while (${cursor}.next())`, () => {
      code.line(`run.step(${cursor}.count);`);
      eachTuple(code, scan, needed, cursor, consume);
    });
  code.block('try', loop, ` finally { ${cursor}.close(); }`);
}

export function produceIndexScan(code: Code, scan: IndexScan, needed: Columns, consume: () => void): void {
  const { table, index, equal, among, low, high, backward, conditions } = scan;
  const shapeOf = (bound?: Bound) => bound && { type: bound.value.type, inclusive: bound.inclusive };
  const shape = {
    equal: equal.map(({ type }) => type),
    among: among?.[0].type,
    low: shapeOf(low),
    high: shapeOf(high),
    backward,
  };
  const probe = code.constant(new IndexProbe(table, index, shape), 'probe');
  const valuesOf = (items: readonly Expr[]) => (parameters: readonly Value[]) =>
    items.filter(isGiven).map((item) => givenValue(item, parameters));
  const args = [
    `[${equal.map((value) => evaluateBoxed(code, value)).join(', ')}]`,
    among ? code.given(among, valuesOf(among)) : 'undefined',
    ...[low, high].map((bound) => (bound ? evaluateBoxed(code, bound.value) : 'undefined')),
  ];
  const cursor = code.declare('cursor', `${probe}.cursor`);
  const loop = () => {
    code.line(`${probe}.open(${args.join(', ')});`);
    code.block(`while (${probe}.next())`, () => {
      code.line('run.step();');
      eachTuple(code, scan, columnsOf(conditions, needed), cursor, () => where(code, conditions, consume));
    });
  };
  code.block('try', loop, ` finally { ${cursor}.close(); }`);
}
