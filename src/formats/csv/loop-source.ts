/**
 * Builds the source of a loop over records, from a template for each field. For a narrow record the templates are
 * written out one after another, with local variables. For a wide one that would take the optimiser longer than the
 * load, so each distinct template is a case in an inner loop, and the variables are arrays. Only numbers enter the
 * source: no name or text from a file or a user does.
 */
const MAX_UNROLLED_FIELDS = 16;

/** What is known of each field of the current record, and how a wide record holds it. */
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

/** What a template uses for everything that differs between otherwise equal fields. */
export interface Slot {
  number(value: number): string;
  field(position: number): FieldVariables;
}

function variablesOf(spell: (name: string) => string): FieldVariables {
  return Object.fromEntries(Object.keys(VARIABLES).map((name) => [name, spell(name)])) as FieldVariables;
}

export class LoopSource {
  private readonly isWide: boolean;
  private readonly tables: Record<string, Int32Array> = {};

  constructor(private readonly width: number) {
    this.isWide = width > MAX_UNROLLED_FIELDS;
  }

  /** Source that runs the template for each item in order. To leave the record, a template says `break records`. */
  each<T>(items: readonly T[], template: (item: T, slot: Slot, position: number) => string): string {
    if (!this.isWide) {
      const slot: Slot = { number: String, field: (position) => variablesOf((name) => `${name}${position}`) };
      return items.map((item, position) => template(item, slot, position)).join('\n');
    }
    const cases = new Map<string, number>();
    const table = `steps${Object.keys(this.tables).length}`;
    const steps = items.flatMap((item, position) => {
      const numbers: number[] = [];
      const number = (value: number) => `n${numbers.push(value) - 1}`;
      const field = (at: number) => {
        const index = number(at);
        return variablesOf((name) => `${name}Of[${index}]`);
      };
      const body = template(item, { number, field }, position);
      const source = numbers.map((_, at) => `const n${at} = ${table}[step++];`).join(' ') + body;
      if (!cases.has(source)) cases.set(source, cases.size);
      return [cases.get(source)!, ...numbers];
    });
    this.tables[table] = Int32Array.from(steps);
    const branches = [...cases].map(([source, label]) => `case ${label}: { ${source} break; }`);
    return `for (let step = 0; step < ${steps.length}; ) switch (${table}[step++]) {\n${branches.join('\n')}\n}`;
  }

  /** The body for one record, with its fields' variables declared. */
  record(body: string): string {
    const used = new Set(body.match(new RegExp(`\\b(?:${Object.keys(VARIABLES).join('|')})\\d+\\b`, 'g')));
    return used.size === 0 ? body : `let ${[...used].map((name) => `${name} = 0`).join(', ')};\n${body}`;
  }

  /** The function that `source` defines, which may use the `bindings` by their names. */
  compile<T>(source: string, bindings: Record<string, unknown>): T {
    const arrays = Object.entries(this.isWide ? VARIABLES : {}).map(([name, Type]) => [
      `${name}Of`,
      new Type(this.width),
    ]);
    const all = { ...bindings, ...this.tables, ...Object.fromEntries(arrays) };
    return new Function(...Object.keys(all), `'use strict';\nreturn ${source}`)(...Object.values(all)) as T;
  }
}
