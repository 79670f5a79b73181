/** Writes the loops over a table's tuples. A column is read from the page's bytes only where the code first needs it. */
import { columnsOf, type Columns } from '../../planner/plan/dependencies.js';
import { isSpread, listedValues } from '../../planner/plan/expression.js';
import type { Bound, IndexScan, Scan } from '../../planner/plan/plan.js';
import type { Table } from '../../storage/table/table.js';
import { isVariable } from '../../storage/tuple/tuple-codec.js';
import type { ColumnLayout } from '../../storage/tuple/tuple-layout.js';
import { type FieldSpan, findFieldSource, isNullSource, readNumberSource } from '../../storage/tuple/tuple-source.js';
import { IndexProbe } from '../runtime/index-probe.js';
import { TextCache } from '../runtime/text/text-cache.js';
import { type Access, type Code, NEVER } from './code.js';
import { evaluateBoxed, nullOr, where } from './expression.js';
import { toDecimal } from './scaled-numeric.js';

/** The names, in the generated code, of a page's bytes, of a view over them, and of where the tuple starts. */
interface Tuple {
  readonly bytes: string;
  readonly view: string;
  readonly start: string;
}

/** Returns what writes the code that finds a variable column's field. That takes finding the fields before it, once. */
function fieldFinder(code: Code, table: Table, { bytes, start }: Tuple): (position: number) => FieldSpan {
  const { columns } = table.layout;
  const finders: (() => FieldSpan)[] = [];
  const finderOf = (position: number): (() => FieldSpan) =>
    (finders[position] ??= code.once(() => {
      const { offset } = columns[position];
      const previous = columns.findLastIndex((column, i) => i < position && isVariable(column));
      const before = offset === undefined ? finderOf(previous)() : undefined;
      const at = code.declare('at', before ? `${before.start} + ${before.length}` : `${start} + ${offset}`);
      const span = { length: code.name('length'), start: code.name('start') };
      code.line(findFieldSource(bytes, at, span, 'let ', code.constant.bind(code)));
      return span;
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
  span: () => FieldSpan,
): Access {
  const { storage, scale, width } = layout;
  const isNull = notNull
    ? () => NEVER
    : code.once(() => code.declare('isNull', isNullSource(bytes, start, layout.nullByte, layout.nullMask)));
  // The bytes of a NULL are zeros, so a number may be read whether it is NULL or not.
  const reading = (source: () => string) =>
    code.once(() => ({ isNull: isNull(), value: code.declare('column', source()) }));
  const guarded = (source: () => string) => code.once(() => nullOr(code, 'null', isNull(), source()));
  const at = `${start} + ${layout.offset}`;
  if (typeof storage !== 'string') {
    const read = () => {
      const field = width === undefined ? span() : { start: at, length: width };
      return `${code.constant(storage.read, 'readValue')}(${bytes}, ${field.start}, ${field.length}, ${view})`;
    };
    return { isNull, read: guarded(read) };
  }
  switch (storage) {
    case 'u8':
      return { isNull, read: reading(() => `${bytes}[${at}] !== 0`) };
    case 'i64': {
      const integer = reading(() => {
        // Most values fit their low word, and then the high word only repeats its sign.
        const low = code.declare('low', readNumberSource('i32', view, at));
        const high = readNumberSource('i32', view, `${at} + 4`);
        return `${high} === ${low} >> 31 ? ${low} : ${readNumberSource(storage, view, at, code.constant.bind(code))}`;
      });
      if (scale === undefined) return { isNull, read: integer };
      return { isNull, unscaled: integer, read: guarded(() => toDecimal(code, integer().value, scale)) };
    }
    case 'text': {
      const decode = () => {
        const field = span();
        return `${code.constant(new TextCache(), 'texts')}.decode(${bytes}, ${field.start}, ${field.length})`;
      };
      return { isNull, read: guarded(decode), raw: () => ({ bytes, ...span(), isNull: isNull() }) };
    }
    default:
      return { isNull, read: reading(() => readNumberSource(storage, view, at)) };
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
    const findField = fieldFinder(code, table, tuple);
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
          findField(position),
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
    among: among && (isSpread(among[0]) ? among[0].type.element : among[0].type),
    low: shapeOf(low),
    high: shapeOf(high),
    backward,
  };
  const probe = code.constant(new IndexProbe(table, index, shape), 'probe');
  const args = [
    `[${equal.map((value) => evaluateBoxed(code, value)).join(', ')}]`,
    among ? code.derive(among, (parameters) => listedValues(among, parameters)) : 'undefined',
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
