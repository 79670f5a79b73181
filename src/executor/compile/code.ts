/**
 * The code writer for a query. Beyond what every `CodeWriter` does, it follows the blocks of the code, so it knows
 * which columns are in scope at each line, and which values have been computed already.
 */
import type { Column } from '../../planner/plan/expression.js';
import type { Plan } from '../../planner/plan/plan.js';
import { CodeWriter } from '../../types/code-writer.js';
import { sqlError } from '../../types/error.js';
import type { Value } from '../../types/value.js';
import type { NodeStatistics } from '../runtime/node-statistics.js';

const MAX_LINES = 2_000_000;

/** The `isNull` of an operand that is never NULL. */
export const NEVER = 'false';

/** A value in generated code. NULL is kept apart, so that numbers stay unboxed. Both parts are cheap to repeat. */
export interface Operand {
  /** An expression for the value, which means nothing where `isNull` holds. */
  readonly value: string;
  readonly isNull: string;
}

/** Text that has not been decoded: its UTF-8 in a page. */
export interface RawText {
  /** The arguments `bytes, start, length`. */
  readonly bytes: string;
  readonly start: string;
  readonly length: string;
  readonly isNull: string;
}

/** How generated code gets at a column. Each method writes the code that it needs where it is first called. */
export interface Access {
  read(): Operand;
  isNull?(): string;
  raw?(): RawText;
  /** A NUMERIC's integer, without its scale. */
  unscaled?(): Operand;
}

export function anyOf(...conditions: readonly string[]): string {
  const possible = [...new Set(conditions)].filter((condition) => condition !== NEVER);
  return possible.length === 0 ? NEVER : possible.length === 1 ? possible[0] : `(${possible.join(' || ')})`;
}

/** `test`, which must not be evaluated where `isNull` holds, and then counts as false. */
export function unlessNull(isNull: string, test: string): string {
  return isNull === NEVER ? test : `(!${isNull} && ${test})`;
}

/** The operand as one JavaScript value, which may be `null`. */
export function boxed({ value, isNull }: Operand): string {
  return isNull === NEVER || isNull === `(${value} === null)` ? value : `(${isNull} ? null : ${value})`;
}

export function unboxed(variable: string): Operand {
  return { value: variable, isNull: `(${variable} === null)` };
}

/** A block of the generated code, which is a scope for its variables. */
interface Block {
  readonly parent?: Block;
  /** The columns that were bound in this block, and the results of `once` that were computed in it. */
  known?: Map<unknown, unknown>;
}

interface FunctionText {
  /** The constants that the function declares before its first line. */
  readonly prologue: Map<unknown, { name: string; value: string }>;
  readonly lines: string[];
}

export class Code extends CodeWriter {
  /** The functions that compute the entries of `run.derived` from the statement's parameters. */
  readonly derivations: ((parameters: readonly Value[]) => unknown)[] = [];
  /** How many times the lines being written will stand in the code, because of the UNION ALLs below them. */
  copies = 1;
  /** Whether the code calls `run.close()` when it ends, and so may leave generators suspended until then. */
  closesRun = false;
  private readonly derivedPositions = new Map<unknown, number>();
  private readonly shared = new Map<unknown, unknown>();
  private current: FunctionText = { prologue: new Map(), lines: [] };
  private innermost: Block = {};
  private cacheSlots = 0;
  private lineCount = 0;

  constructor(
    readonly workMemory: number,
    /** Set for EXPLAIN ANALYZE, whose code counts what each plan node does. */
    readonly statistics?: Map<Plan, NodeStatistics>,
  ) {
    super();
  }

  /** The name of a value that depends on the parameters alone, and so is computed once for each run. */
  derive(key: unknown, compute: (parameters: readonly Value[]) => unknown): string {
    const { derivedPositions: positions, current } = this;
    if (!positions.has(key)) positions.set(key, this.derivations.push(compute) - 1);
    if (!current.prologue.has(key)) {
      current.prologue.set(key, { name: this.name('derived'), value: `run.derived[${positions.get(key)}]` });
    }
    return current.prologue.get(key)!.name;
  }

  /** A place that keeps a value for the rest of the run. It starts out `undefined`. */
  cacheSlot(): string {
    return `run.cache[${this.cacheSlots++}]`;
  }

  line(text: string): void {
    if (++this.lineCount > MAX_LINES) throw sqlError('statementTooComplex', 'the statement is too complex to compile');
    this.current.lines.push(text);
  }

  declare(hint: string, value: string, keyword: 'const' | 'let' = 'const'): string {
    const name = this.name(hint);
    this.line(`${keyword} ${name} = ${value};`);
    return name;
  }

  block<T>(header: string, body: () => T, footer = ''): T {
    const outer = this.innermost;
    this.line(`${header} {`.trimStart());
    this.innermost = { parent: outer };
    const result = body();
    this.innermost = outer;
    this.line(`}${footer}`);
    return result;
  }

  /** A block that `body` can leave early with the statement `leave`. */
  escapable(hint: string, body: (leave: string) => void): void {
    const label = this.name(hint);
    this.block(`${label}:`, () => body(`break ${label};`));
  }

  leaveIf(condition: string, leave: string): void {
    if (condition !== NEVER) this.line(`if (${condition}) ${leave}`);
  }

  /** What the innermost block, or one around it, knows under `key`. */
  private recall(key: unknown): unknown {
    for (let block: Block | undefined = this.innermost; block; block = block.parent) {
      const found = block.known?.get(key);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** Makes `write` run only where its result is not in scope already. */
  once<T>(write: () => T): () => T {
    return () => {
      const known = this.recall(write) as T | undefined;
      if (known !== undefined) return known;
      const result = write();
      (this.innermost.known ??= new Map()).set(write, result);
      return result;
    };
  }

  /** Makes `write` run once for `key` in the whole program. */
  onceFor<T>(key: object, write: () => T): T {
    if (!this.shared.has(key)) this.shared.set(key, write());
    return this.shared.get(key) as T;
  }

  bind(column: Column, access: Access): void {
    (this.innermost.known ??= new Map()).set(column, access);
  }

  bindOperand(column: Column, operand: Operand): void {
    this.bind(column, { read: () => operand });
  }

  /** Binds the column to an expression that gives its value or `null`. */
  bindBoxed(column: Column, source: string): void {
    this.bind(column, { read: this.once(() => unboxed(this.declare('value', source))) });
  }

  access(column: Column): Access {
    const access = this.recall(column) as Access | undefined;
    if (!access) throw sqlError('internalError', `column "${column.name}" is out of reach of the generated code`);
    return access;
  }

  boxedColumns(columns: Iterable<Column>): string[] {
    return [...columns].map((column) => boxed(this.access(column).read()));
  }

  /**
   * Writes a top-level function of `run`, the `outer` columns and any `parameters`. Returns what writes a call of it.
   * Each pipeline is one, so that V8 optimizes it by itself and keeps the result from run to run.
   */
  define(keyword: string, hint: string, outer: Iterable<Column>, parameters: readonly string[], body: () => void) {
    const [enclosing, innermost] = [this.current, this.innermost];
    const text: FunctionText = (this.current = { prologue: new Map(), lines: [] });
    this.innermost = {};
    const name = this.name(hint);
    const columns = [...outer];
    const columnNames = columns.map(() => this.name('outer'));
    columns.forEach((column, i) => this.bindOperand(column, unboxed(columnNames[i])));
    body();
    const prologue = [...text.prologue.values()].map((entry) => `const ${entry.name} = ${entry.value};\n`).join('');
    this.functions.push(
      `${keyword} ${name}(${['run', ...columnNames, ...parameters].join(', ')}) {\n${prologue}${text.lines.join('\n')}\n}`,
    );
    [this.current, this.innermost] = [enclosing, innermost];
    return Object.assign(
      (...args: string[]) => `${name}(${['run', ...this.boxedColumns(columns), ...args].join(', ')})`,
      { functionName: name },
    );
  }
}
