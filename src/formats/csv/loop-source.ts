/**
 * The code writer for a loop over records, which COPY uses in both directions. The caller supplies a template for each
 * field. For a narrow record the loop over the fields is unrolled: the templates are written out one after another,
 * with local variables. For a wide record V8 would take longer to optimize that than to load the file. So each distinct
 * template becomes one case of a small interpreter, which steps through a table of the fields, and the variables
 * become arrays.
 */
import { CodeWriter } from '../../types/code-writer.js';

const MAX_UNROLLED_FIELDS = 16;

/** The variables that describe one field of the current record, each with the array that a wide record keeps it in. */
const VARIABLES = {
  isNull: Uint8Array,
  value: Float64Array,
  /** The value of a BIGINT, which a double may not hold. */
  exact: Array,
  scale: Int32Array,
  start: Int32Array,
  end: Int32Array,
  length: Int32Array,
  padding: Int32Array,
};

export type FieldVariables = Record<keyof typeof VARIABLES, string>;

/** A template writes all that differs from field to field through these, so that like fields can share one case. */
export interface Placeholders {
  /** Source for a number, such as an offset or a length limit. */
  number(value: number): string;
  /** Source for the variables of the field at `position`. */
  field(position: number): FieldVariables;
}

function variablesOf(spell: (name: string) => string): FieldVariables {
  return Object.fromEntries(Object.keys(VARIABLES).map((name) => [name, spell(name)])) as FieldVariables;
}

export class LoopSource extends CodeWriter {
  private readonly isWide: boolean;

  constructor(private readonly width: number) {
    super();
    this.isWide = width > MAX_UNROLLED_FIELDS;
  }

  /** Source that runs the template for each item in order. To leave the record, a template says `break records`. */
  each<T>(items: readonly T[], template: (item: T, placeholders: Placeholders, position: number) => string): string {
    if (!this.isWide) {
      const field = (position: number) => variablesOf((name) => `${name}${position}`);
      return items.map((item, position) => template(item, { number: String, field }, position)).join('\n');
    }
    const cases = new Map<string, number>();
    // For each item, the table of steps holds the label of its case, and then the numbers that the case takes.
    const steps = items.flatMap((item, position) => {
      const numbers: number[] = [];
      const number = (value: number) => `n${numbers.push(value) - 1}`;
      const field = (at: number) => {
        const index = number(at);
        return variablesOf((name) => `${name}Of[${index}]`);
      };
      const body = template(item, { number, field }, position);
      const source = numbers.map((_, at) => `const n${at} = steps[step++];`).join(' ') + body;
      if (!cases.has(source)) cases.set(source, cases.size);
      return [cases.get(source)!, ...numbers];
    });
    const table = this.constant(Int32Array.from(steps), 'steps');
    const branches = [...cases].map(([source, label]) => `case ${label}: { ${source} break; }`);
    return `for (let step = 0, steps = ${table}; step < ${steps.length}; ) switch (steps[step++]) {\n${branches.join('\n')}\n}`;
  }

  /** The body for one record, with its fields' variables declared. */
  record(body: string): string {
    const used = new Set(body.match(new RegExp(`\\b(?:${Object.keys(VARIABLES).join('|')})\\d+\\b`, 'g')));
    return used.size === 0 ? body : `let ${[...used].map((name) => `${name} = 0`).join(', ')};\n${body}`;
  }

  /** The function that `source` defines, which may use the `bindings` by their names. */
  compile<T>(source: string, bindings: Record<string, unknown>): T {
    const variables = Object.entries(this.isWide ? VARIABLES : {});
    const arrays = variables.map(([name, Type]) => [`${name}Of`, new Type(this.width)]);
    return this.link(source, { ...bindings, ...Object.fromEntries(arrays) });
  }
}
