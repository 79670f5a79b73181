/** Code that passes columns through arrays, where an operator has to hold rows. */
import { type Columns, outputsOf } from '../plan/dependencies.js';
import type { Column } from '../plan/expression.js';
import type { Plan } from '../plan/plan.js';
import { RowBuffer } from '../runtime/row-buffer.js';
import type { Code } from './code.js';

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
