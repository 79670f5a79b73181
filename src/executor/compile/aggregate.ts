/**
 * Writes hash aggregation. The state of each aggregate is a few cells: variables when there is no GROUP BY, and
 * otherwise an element of arrays beside the groups' keys. Rows of groups that do not fit are deferred, and go through
 * the same code a partition at a time.
 */
import { type Columns, columnsOf, outerColumnsOf } from '../../planner/plan/dependencies.js';
import type { Column } from '../../planner/plan/expression.js';
import { type Aggregate, type AggregateCall, aggregateInputs } from '../../planner/plan/plan.js';
import { sizeBound } from '../../planner/statistics/estimate.js';
import { INT } from '../../types/sql-type.js';
import { GroupTable } from '../runtime/hash-tables.js';
import { type Accumulation, accumulationOf } from './accumulation.js';
import { type Code, NEVER } from './code.js';
import { requireAll } from './expression.js';
import { evaluateKey, findGroup, keyOfOperand } from './hashing.js';
import { produce } from './pipeline.js';
import { declareColumns, eachRow, mayOutgrowInput, neededFrom, rowOf } from './rows.js';

/** The common aggregates that keep none of their arguments. */
const REDUCING = ['count', 'sum', 'avg'];

interface Accumulating {
  readonly call: AggregateCall;
  readonly accumulation: Accumulation;
}

/** Writes a loop, with `consume` as its body. */
type Source = (consume: () => void) => void;

function newGroupTable(code: Code, width: number, spills: boolean): string {
  return `new ${code.constant(GroupTable, 'GroupTable')}(run.context, ${width}, ${spills})`;
}

class AggregateWriter {
  readonly calls: Accumulating[];
  readonly inputs: Column[];
  readonly spills: boolean;

  constructor(
    private readonly code: Code,
    private readonly plan: Aggregate,
    needed: Columns,
  ) {
    const calls = plan.calls.filter(({ column }) => needed.has(column));
    const held = [
      ...plan.groups.map(({ expr }) => expr),
      ...calls.flatMap(({ name, args, distinct }) => (distinct || !REDUCING.includes(name) ? args : [])),
    ];
    this.spills = sizeBound(plan.input) > code.workMemory || held.some(mayOutgrowInput);
    this.calls = calls.map((call) => ({
      call,
      accumulation: accumulationOf(code, call, plan.groups.length > 0, this.spills),
    }));
    this.inputs = neededFrom(
      plan.input,
      columnsOf([...plan.groups.map(({ expr }) => expr), ...calls.flatMap(aggregateInputs)]),
    );
  }

  /** Makes the calls' GatheredArguments, and returns the names of their variables. */
  declareGathered(): string[] {
    const all = this.calls.flatMap(({ accumulation }) => accumulation.gathered ?? []);
    for (const { name, create } of all) this.code.line(`const ${name} = ${create};`);
    return all.map(({ name }) => name);
  }

  /** Splits one name for each cell into a list for each call. */
  byCall(cells: readonly string[]): string[][] {
    const rest = [...cells];
    return this.calls.map(({ accumulation }) => rest.splice(0, accumulation.initial.length));
  }

  get initialCells(): string[] {
    return this.calls.flatMap(({ accumulation }) => accumulation.initial);
  }

  /**
   * Feeds every row of `source` to the aggregates. `locate` writes the code that finds the row's group, and
   * `cellsOf` names the cells of a group.
   */
  feed(source: Source, locate: (leave: string) => string, cellsOf: (group: string) => string[][]): void {
    const { code } = this;
    const feeders = this.calls.map((each, i) => this.feeder(each, (group) => cellsOf(group)[i]));
    source(() =>
      code.escapable('row', (leave) => {
        const group = locate(leave);
        for (const { take } of feeders) take(group);
      }),
    );
    for (const { finish } of feeders) finish?.();
  }

  /** With DISTINCT, a second table of (group, arguments) lets each through once. It may have to defer rows too. */
  private feeder(
    { call, accumulation }: Accumulating,
    cellsOf: (group: string) => string[],
  ): { take(group: string): void; finish?(): void } {
    const { code } = this;
    const filtered = (update: (group: string, leave: string) => void) => (group: string) =>
      code.escapable('aggregate', (leave) => {
        requireAll(code, call.filter ? [call.filter] : [], leave);
        update(group, leave);
      });
    if (!call.distinct) return { take: filtered((group, leave) => accumulation.update(cellsOf(group), leave, group)) };

    const grouped = this.plan.groups.length > 0;
    const types = [...(grouped ? [INT] : []), ...call.args.map(({ type }) => type)];
    const inputs = neededFrom(this.plan.input, columnsOf(aggregateInputs({ ...call, filter: undefined })));
    const seen = code.declare('seen', newGroupTable(code, types.length, this.spills));
    const arrays = declareColumns(code, seen, 'seenKeys', types.length);
    const updateOnce = (group: string, leave: string) => {
      const keys = [
        ...(grouped ? [keyOfOperand(code, INT, { value: group, isNull: NEVER })] : []),
        ...call.args.map((arg) => evaluateKey(code, arg)),
      ];
      findGroup(code, seen, arrays, keys, types, (hash, add) => {
        if (this.spills)
          code.block(`if (${seen}.full)`, () =>
            code.line(`${seen}.defer(${rowOf(code, inputs, [hash, group])}); ${leave}`),
          );
        add();
        accumulation.update(cellsOf(group), leave, group);
      });
    };
    const finish = () =>
      code.block(`while (${seen}.nextPartition())`, () =>
        eachRow(
          code,
          `${seen}.deferred()`,
          inputs,
          (row) => code.escapable('aggregate', (leave) => updateOnce(`${row}[1]`, leave)),
          2,
        ),
      );
    return { take: filtered(updateOnce), finish: this.spills ? finish : undefined };
  }
}

function produceSingleGroup(code: Code, plan: Aggregate, writer: AggregateWriter, consume: () => void): void {
  const aggregate = code.define('function', 'aggregate', outerColumnsOf(plan), [], () => {
    const cells = writer.byCall(writer.initialCells.map((initial) => code.declare('state', initial, 'let')));
    writer.declareGathered();
    writer.feed(
      (body) => produce(code, plan.input, new Set(writer.inputs), body),
      () => '0',
      () => cells,
    );
    code.line(`return [${writer.calls.map(({ accumulation }, i) => accumulation.result(cells[i], '0')).join(', ')}];`);
  });
  const results = code.declare('results', aggregate());
  writer.calls.forEach(({ call }, i) => code.bindBoxed(call.column, `${results}[${i}]`));
  consume();
}

export function produceAggregate(code: Code, plan: Aggregate, needed: Columns, consume: () => void): void {
  const writer = new AggregateWriter(code, plan, needed);
  const { groups } = plan;
  if (groups.length === 0) return produceSingleGroup(code, plan, writer, consume);

  const { initialCells, inputs, spills } = writer;
  const declareArrays = (table: string) => {
    const keys = declareColumns(code, table, 'keys', groups.length);
    const states = declareColumns(code, table, 'states', initialCells.length, groups.length);
    return { keys, states, cellsOf: (group: string) => writer.byCall(states.map((array) => `${array}[${group}]`)) };
  };
  const gathered = writer.declareGathered();
  const definePass = (hint: string, source: Source) =>
    code.define('function', hint, outerColumnsOf(plan), ['groups', ...gathered], () => {
      for (const name of gathered) code.line(`${name}.restart();`);
      const { keys, states, cellsOf } = declareArrays('groups');
      const locate = (leave: string) =>
        findGroup(
          code,
          'groups',
          keys,
          groups.map(({ expr }) => evaluateKey(code, expr)),
          groups.map(({ expr }) => expr.type),
          (hash, add) => {
            if (spills)
              code.block('if (groups.full)', () => code.line(`groups.defer(${rowOf(code, inputs, [hash])}); ${leave}`));
            add(writer.calls.reduce((bytes, { accumulation }) => bytes + accumulation.bytes, 0));
            states.forEach((array, i) => code.line(`${array}.push(${initialCells[i]});`));
          },
        );
      writer.feed(source, locate, cellsOf);
      code.line('return true;');
    });

  const table = code.declare('groups', newGroupTable(code, groups.length + initialCells.length, spills));
  code.line(
    `${definePass('aggregate', (body) => produce(code, plan.input, new Set(inputs), body))(table, ...gathered)};`,
  );
  const again =
    spills &&
    definePass('aggregateDeferred', (body) => eachRow(code, 'groups.deferred()', inputs, body, 1))(table, ...gathered);
  const { keys, cellsOf } = declareArrays(table);
  const group = code.name('group');
  const eachGroup = () =>
    code.block(`for (let ${group} = 0; ${group} < ${table}.count; ${group}++)`, () => {
      code.line('run.step();');
      groups.forEach(({ column }, i) => code.bindBoxed(column, `${keys[i]}[${group}]`));
      const cells = cellsOf(group);
      writer.calls.forEach(({ call, accumulation }, i) =>
        code.bindBoxed(call.column, accumulation.result(cells[i], group)),
      );
      consume();
    });
  if (again) code.block('do', eachGroup, ` while (${table}.nextPartition() && ${again});`);
  else eachGroup();
}
