/** Code that passes columns through arrays, where an operator has to hold rows. */
import { type Columns, outputsOf } from '../../planner/plan/dependencies.js';
import { type Column, type Expr, isPseudoconstant, withoutRelabels } from '../../planner/plan/expression.js';
import type { Plan } from '../../planner/plan/plan.js';
import type { SqlType } from '../../types/sql-type.js';
import { valueBytes } from '../runtime/memory-budget.js';
import { RowBuffer } from '../runtime/row-buffer.js';
import type { Code } from './code.js';
import { isUnboxed } from './ordering.js';

/** An array's slot, and room for the array to grow. */
const BYTES_PER_SLOT = 12;

/** Those of the needed columns that come from the plan. */
export function neededFrom(plan: Plan, needed: Columns): Column[] {
  const outputs = outputsOf(plan);
  return [...needed].filter((column) => outputs.has(column));
}

export function rowOf(code: Code, columns: Iterable<Column>, leading: readonly string[] = []): string {
  return `[${[...leading, ...code.boxedColumns(columns)].join(', ')}]`;
}

export function newRowBuffer(code: Code): string {
  return `new ${code.constant(RowBuffer, 'RowBuffer')}(run.context)`;
}

/** The loop over an iterable of batches, in whose rows `columns` start at position `first`. */
export function eachRow(
  code: Code,
  batches: string,
  columns: readonly Column[],
  consume: (row: string) => void,
  first = 0,
): void {
  const [batch, i] = [code.name('batch'), code.name('i')];
  code.block(`for (const ${batch} of ${batches})`, () =>
    code.block(`for (let ${i} = 0; ${i} < ${batch}.length; ${i}++)`, () => {
      const row = code.declare('row', `${batch}[${i}]`);
      code.line('run.step();');
      columns.forEach((column, position) => code.bindBoxed(column, `${row}[${first + position}]`));
      consume(row);
    }),
  );
}

/** Names the column arrays of a hash table or sorter. */
export function declareColumns(code: Code, table: string, hint: string, count: number, first = 0): string[] {
  return Array.from({ length: count }, (_, i) => code.declare(hint, `${table}.columns[${first + i}]`));
}

/** A value of a hash table's entry, in a table that may have paged it to disk. */
export function pagedValue(table: string, arrays: readonly string[], column: number, entry: string): string {
  return `(${entry} < ${arrays[column]}.length ? ${arrays[column]}[${entry}] : ${table}.pagedValue(${entry}, ${column}))`;
}

/** Whether the values may be larger than the rows that they come from, as those of `repeat(name, 1000)` are. */
export function mayOutgrowInput(expr: Expr): boolean {
  return !isUnboxed(expr.type) && withoutRelabels(expr).kind !== 'column' && !isPseudoconstant(expr);
}

/** Adds the values to the arrays, and returns the memory that they take. */
export function pushAll(
  code: Code,
  arrays: readonly string[],
  values: readonly string[],
  types: readonly SqlType[],
): string {
  const sizes = arrays.flatMap((array, i) => {
    const value = code.declare('value', values[i]);
    code.line(`${array}.push(${value});`);
    return isUnboxed(types[i]) ? [] : `${code.constant(valueBytes, 'valueBytes')}(${value})`;
  });
  return [arrays.length * BYTES_PER_SLOT, ...sizes].join(' + ');
}
