import { type Columns, columnsOf, outerColumnsOf } from '../../planner/plan/dependencies.js';
import type { Join } from '../../planner/plan/plan.js';
import type { Code } from './code.js';
import { where } from './expression.js';
import { produce } from './pipeline.js';
import { eachRow, neededFrom, newRowBuffer, rowOf } from './rows.js';

/** Writes the right side's loop inside the left side's. The right side may be an index lookup by the left row. */
export function produceNestedLoop(
  code: Code,
  { type, left, right, conditions }: Join,
  needed: Columns,
  consume: () => void,
): void {
  const used = columnsOf(conditions, needed);
  const eachMatch = (body: () => void) => produce(code, right, used, () => where(code, conditions, body));
  produce(code, left, new Set([...used, ...outerColumnsOf(right)]), () => {
    if (type === 'inner') return eachMatch(consume);
    if (type === 'semi' || type === 'anti') {
      const found = code.declare('found', 'false', 'let');
      code.escapable('search', (leave) => eachMatch(() => code.line(`${found} = true; ${leave}`)));
      return code.block(`if (${type === 'semi' ? '' : '!'}${found})`, consume);
    }
    // Gathering the matches first lets the padded row share the code above with them.
    const columns = neededFrom(right, needed);
    const matches = code.declare('matches', newRowBuffer(code));
    eachMatch(() => code.line(`${matches}.add(${rowOf(code, columns)});`));
    code.line(`if (${matches}.count === 0) ${matches}.add([${columns.map(() => 'null').join(', ')}]);`);
    eachRow(code, `${matches}.batches()`, columns, consume);
  });
}
