/**
 * Writes a hash join: a function that builds the table from the right side, and a probe inside the left side's loop.
 * If the table may outgrow `work_mem`, a second probe follows the loop, for the rows that had to wait for their partition.
 */
import { type Columns, columnsOf, outerColumnsOf, outputsOf } from '../../planner/plan/dependencies.js';
import { type Column, withoutRelabels } from '../../planner/plan/expression.js';
import type { HashJoin } from '../../planner/plan/plan.js';
import { sizeBound } from '../../planner/statistics/estimate.js';
import { JoinTable } from '../runtime/hash-tables.js';
import { anyOf, type Code, NEVER, unboxed, unlessNull } from './code.js';
import { requireAll } from './expression.js';
import { evaluateKey, hashIdentifies, hashOf, type Key, keyOfOperand } from './hashing.js';
import { produce } from './pipeline.js';
import { declareColumns, eachRow, neededFrom, pagedValue, pushAll, rowOf } from './rows.js';

class HashJoinWriter {
  private readonly leftColumns: Column[];
  private readonly rightColumns: Column[];
  /** The right side's columns that are not keys. They follow the keys in the table. */
  private readonly payload: Column[];
  private readonly keyColumns: (Column | undefined)[];
  private readonly keepsLeft: boolean;
  private readonly keepsRight: boolean;
  private readonly spills: boolean;
  private table = '';
  private arrays: string[] = [];
  private matched = '';

  constructor(
    private readonly code: Code,
    private readonly plan: HashJoin,
    needed: Columns,
    private readonly consume: () => void,
  ) {
    const used = columnsOf(plan.conditions, needed);
    this.leftColumns = neededFrom(plan.left, used);
    this.rightColumns = neededFrom(plan.right, used);
    this.keyColumns = plan.keys
      .map((key) => withoutRelabels(key.right))
      .map((expr) => (expr.kind === 'column' ? expr.column : undefined));
    this.payload = this.rightColumns.filter((column) => !this.keyColumns.includes(column));
    this.keepsLeft = plan.type === 'left' || plan.type === 'full';
    this.keepsRight = plan.type === 'right' || plan.type === 'full';
    this.spills = !plan.reused && plan.keys.length > 0 && sizeBound(plan.right) > code.workMemory;
  }

  write(): void {
    const { code, plan } = this;
    this.table = code.declare('joinTable', this.build());
    this.arrays = declareColumns(code, this.table, 'built', plan.keys.length + this.payload.length);
    const unmatched = `new Uint8Array(${this.table}.count)`;
    if (this.keepsRight) this.matched = code.declare('matched', unmatched, 'let');
    const leftKeys = plan.keys.map((key) => key.left);
    produce(code, plan.left, columnsOf(leftKeys, this.leftColumns), () => {
      const keys = leftKeys.map((expr) => evaluateKey(code, expr));
      const hash = hashOf(code, keys);
      if (!this.spills) return this.probe(keys, hash);
      code.block(`if (${this.table}.spilled)`, () => {
        code.line(`${this.table}.defer(${rowOf(code, this.leftColumns, [hash, ...keys.map((key) => key.value())])});`);
      });
      code.block('else', () => this.probe(keys, hash));
    });
    if (!this.spills) return this.keepsRight ? this.unmatchedRight() : undefined;
    const probeDeferred = (row: string) => {
      const keys = leftKeys.map(({ type }, i) =>
        keyOfOperand(code, type, unboxed(code.declare('key', `${row}[${i + 1}]`))),
      );
      this.probe(keys, `${row}[0]`);
    };
    // A table that never spilled has no partitions, but its unmatched rows are still to come.
    const pending = code.declare('pending', `${this.keepsRight} && !${this.table}.spilled`, 'let');
    code.block(`for (; ${pending} || ${this.table}.nextPartition(); ${pending} = false)`, () => {
      if (this.keepsRight) code.line(`if (!${pending}) ${this.matched} = ${unmatched};`);
      eachRow(code, `${this.table}.deferred()`, this.leftColumns, probeDeferred, 1 + leftKeys.length);
      if (this.keepsRight) this.unmatchedRight();
    });
  }

  /** Returns the expression that gives the table. */
  private build(): string {
    const { code, plan, payload } = this;
    const rightKeys = plan.keys.map((key) => key.right);
    const types = [...rightKeys, ...payload].map(({ type }) => type);
    const outer = [...columnsOf(rightKeys, outerColumnsOf(plan.right))].filter(
      (column) => !outputsOf(plan.right).has(column),
    );
    const build = code.define('function', 'build', outer, [], () => {
      const table = code.declare(
        'joinTable',
        `new ${code.constant(JoinTable, 'JoinTable')}(run.context, ${types.length}, ${this.spills})`,
      );
      const arrays = declareColumns(code, table, 'built', types.length);
      produce(code, plan.right, columnsOf(rightKeys, payload), () =>
        code.escapable('row', (leave) => {
          const keys = rightKeys.map((expr) => evaluateKey(code, expr));
          if (!this.keepsRight) code.leaveIf(anyOf(...keys.map((key) => key.isNull)), leave);
          const hash = hashOf(code, keys);
          const bytes = pushAll(
            code,
            arrays,
            [...keys.map((key) => key.value()), ...code.boxedColumns(payload)],
            types,
          );
          code.line(`${table}.add(${hash}, ${bytes});`);
        }),
      );
      code.line(`return ${table}.seal();`);
    });
    return plan.reused ? `(${code.cacheSlot()} ??= ${build()})` : build();
  }

  private stored(column: number, entry: string): string {
    return pagedValue(this.table, this.arrays, column, entry);
  }

  private bindRight(valueAt: (column: number) => string): void {
    for (const column of this.rightColumns) {
      const key = this.keyColumns.indexOf(column);
      this.code.bindBoxed(column, valueAt(key >= 0 ? key : this.keyColumns.length + this.payload.indexOf(column)));
    }
  }

  /** Writes the test that skips a hash table entry unless it joins with the current row. */
  private requireMatch(keys: readonly Key[], hash: string, entry: string, leave: string): void {
    const { code } = this;
    const compared = hashIdentifies(keys) && !this.keepsRight ? [] : keys;
    const equal = compared.map((key, i) => {
      const stored = this.stored(i, entry);
      return unlessNull(this.keepsRight ? `(${stored} === null)` : NEVER, key.equals(stored));
    });
    code.leaveIf(`!(${[`${this.table}.links[2 * ${entry}] === ${hash}`, ...equal].join(' && ')})`, leave);
    code.line('run.step();');
    this.bindRight((column) => this.stored(column, entry));
    requireAll(code, this.plan.conditions, leave);
    if (this.keepsRight) code.line(`${this.matched}[${entry}] = 1;`);
  }

  private probe(keys: readonly Key[], hash: string): void {
    const { code, table, plan } = this;
    const entry = code.name('entry');
    const isNull = anyOf(...keys.map((key) => key.isNull));
    const first = `let ${entry} = ${isNull === NEVER ? '' : `${isNull} ? -1 : `}${table}.heads[${hash} & ${table}.mask]`;
    const advance = `${entry} = ${table}.links[2 * ${entry} + 1]`;
    if (plan.type === 'inner' || plan.type === 'right') {
      return code.block(`for (${first}; ${entry} >= 0; ${advance})`, () => {
        this.requireMatch(keys, hash, entry, 'continue;');
        this.consume();
      });
    }
    const found = code.declare('found', 'false', 'let');
    const match = () => {
      this.requireMatch(keys, hash, entry, 'continue;');
      code.line(`${found} = true;`);
    };
    if (!this.keepsLeft) {
      code.block(`for (${first}; ${entry} >= 0 && !${found}; ${advance})`, match);
      return code.block(`if (${plan.type === 'semi' ? '' : '!'}${found})`, this.consume);
    }
    // A row that found nothing takes one more turn, at the end of the chain, so that the code above is written once.
    code.block(
      `for (${first}; ${entry} >= 0 || !${found}; ${entry} = ${entry} < 0 ? -1 : ${table}.links[2 * ${entry} + 1])`,
      () => {
        code.block(`if (${entry} >= 0)`, match);
        code.line(`${found} = true;`);
        this.bindRight((column) => `${entry} < 0 ? null : ${this.stored(column, entry)}`);
        this.consume();
      },
    );
  }

  private unmatchedRight(): void {
    const { code } = this;
    const entry = code.name('entry');
    code.block(`for (let ${entry} = 0; ${entry} < ${this.table}.count; ${entry}++)`, () => {
      code.leaveIf(`${this.matched}[${entry}] === 1`, 'continue;');
      for (const column of this.leftColumns) code.bindBoxed(column, 'null');
      this.bindRight((column) => this.stored(column, entry));
      this.consume();
    });
  }
}

export function produceHashJoin(code: Code, plan: HashJoin, needed: Columns, consume: () => void): void {
  new HashJoinWriter(code, plan, needed, consume).write();
}
