/**
 * Turns generated JavaScript into a function. Queries and the loops of COPY are both compiled through this class, and
 * both keep its rule: nothing from a user is ever part of the source text. Values, names, tables and functions all
 * enter as constants, and the text holds only the names of those.
 */
export class CodeWriter {
  /** The source of each top-level function. */
  protected readonly functions: string[] = [];
  private readonly constants = new Map<unknown, { name: string; value: unknown }>();
  private names = 0;

  /** A new variable name. `hint` is always a word from RookDB's own source, never from a statement or a file. */
  name(hint: string): string {
    return `${hint}${++this.names}`;
  }

  /** The name by which the generated code can use `value`. */
  constant(value: unknown, hint = 'constant'): string {
    // A Map cannot tell -0 from 0, so -0 gets a key that no value has.
    const key = Object.is(value, -0) ? CodeWriter : value;
    let entry = this.constants.get(key);
    if (!entry) this.constants.set(key, (entry = { name: this.name(hint), value }));
    return entry.name;
  }

  /** The body of a function that takes `constants` and returns the expression `entry`. */
  source(entry: string): string {
    const constants = [...this.constants.values()].map(({ name }, i) => `const ${name} = constants[${i}];`);
    return [`'use strict';`, ...constants, ...this.functions, `return ${entry};`].join('\n');
  }

  /** Compiles the code, and returns the value of `entry`. `bindings` are more constants, under names of their own. */
  link<Entry>(entry: string, bindings: Record<string, unknown> = {}): Entry {
    const create = new Function('constants', ...Object.keys(bindings), this.source(entry));
    const constants = [...this.constants.values()].map(({ value }) => value);
    return create(constants, ...Object.values(bindings)) as Entry;
  }
}
