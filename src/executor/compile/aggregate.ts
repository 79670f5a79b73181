/**
 * Writes the code of hash aggregation. Each input row looks its group up in a hash table, and updates that group's
 * state in each aggregate. When the input has ended, each group becomes an output row.
 *
 * An aggregate's state is a few cells, such as a count and a sum for `avg`. Without GROUP BY a cell is a local variable.
 * With it, a cell is an element of an array that is indexed by the group's number.
 *
 * Once the table fills `work_mem`, this becomes hybrid hash aggregation: the groups in the table carry on, and the rows
 * of any other group are deferred, which is to say written to disk in partitions by their hash. Each partition then
 * takes a pass of its own through an empty table.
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

/** The common aggregates whose state stays small however large their arguments are. */
const SMALL_STATE_AGGREGATES = ['count', 'sum', 'avg'];

/** An aggregate call, with the writer of the code that keeps its state. */
interface CompiledCall {
  readonly call: AggregateCall;
  readonly accumulation: Accumulation;
}

/** Writes a loop over input rows, and calls `consume` to write its body. */
type RowLoop = (consume: () => void) => void;

function newGroupTable(code: Code, width: number, spills: boolean): string {
  return `new ${code.constant(GroupTable, 'GroupTable')}(run.context, ${width}, ${spills})`;
}

/** Writes what is the same with and without GROUP BY: the updating of the aggregates' states. */
class AggregateWriter {
  /** The calls whose results some node above reads. */
  readonly calls: CompiledCall[];
  /** The input columns that the keys and calls read, which are all that a deferred row has to keep. */
  readonly inputs: Column[];
  /** Whether the groups may outgrow `work_mem`. If not, no code is written to defer rows. */
  readonly spills: boolean;

  constructor(
    private readonly code: Code,
    private readonly plan: Aggregate,
    needed: Columns,
  ) {
    const calls = plan.calls.filter(({ column }) => needed.has(column));
    const keptInTable = [
      ...plan.groups.map(({ expr }) => expr),
      ...calls.flatMap(({ name, args, distinct }) => (distinct || !SMALL_STATE_AGGREGATES.includes(name) ? args : [])),
    ];
    this.spills = sizeBound(plan.input) > code.workMemory || keptInTable.some(mayOutgrowInput);
    this.calls = calls.map((call) => ({
      call,
      accumulation: accumulationOf(code, call, plan.groups.length > 0, this.spills),
    }));
    this.inputs = neededFrom(
      plan.input,
      columnsOf([...plan.groups.map(({ expr }) => expr), ...calls.flatMap(aggregateInputs)]),
    );
  }

  /** Declares a `GatheredArguments` for each call that sorts its arguments or sets them aside, and returns their names. */
  declareGathered(): string[] {
    const all = this.calls.flatMap(({ accumulation }) => accumulation.gathered ?? []);
    for (const { name, create } of all) this.code.line(`const ${name} = ${create};`);
    return all.map(({ name }) => name);
  }

  /** Takes the cells of all the calls in one list, and returns a list for each call. */
  cellsByCall(cells: readonly string[]): string[][] {
    const rest = [...cells];
    return this.calls.map(({ accumulation }) => rest.splice(0, accumulation.initial.length));
  }

  /** The code for the first value of each cell, of all the calls. */
  get initialCells(): string[] {
    return this.calls.flatMap(({ accumulation }) => accumulation.initial);
  }

  /**
   * Writes the loop that updates every aggregate with every row. `locate` writes the code that finds the row's group,
   * and returns the group's number; that code skips a row by running `leave`. `cellsOf` names the cells of a group.
   */
  writeUpdates(rowLoop: RowLoop, locate: (leave: string) => string, cellsOf: (group: string) => string[][]): void {
    const { code } = this;
    const updaters = this.calls.map((each, i) => this.updaterFor(each, (group) => cellsOf(group)[i]));
    rowLoop(() =>
      code.escapable('row', (leave) => {
        const group = locate(leave);
        for (const { writeRow } of updaters) writeRow(group);
      }),
    );
    for (const { writeDeferred } of updaters) writeDeferred?.();
  }

  /**
   * Returns the writers for one call: `writeRow` for inside the loop, and `writeDeferred` for after it. With DISTINCT, a
   * second hash table of (group, arguments) lets each such pair through once. That table may fill and defer rows too.
   */
  private updaterFor(
    { call, accumulation }: CompiledCall,
    cellsOf: (group: string) => string[],
  ): { writeRow(group: string): void; writeDeferred?(): void } {
    const { code } = this;
    const filtered = (update: (group: string, leave: string) => void) => (group: string) =>
      code.escapable('aggregate', (leave) => {
        requireAll(code, call.filter ? [call.filter] : [], leave);
        update(group, leave);
      });
    if (!call.distinct)
      return { writeRow: filtered((group, leave) => accumulation.update(cellsOf(group), leave, group)) };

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
    // A deferred row has its hash and its group's number in front of the input columns.
    const writeDeferred = () =>
      code.block(`while (${seen}.nextPartition())`, () =>
        eachRow(
          code,
          `${seen}.deferred()`,
          inputs,
          (row) => code.escapable('aggregate', (leave) => updateOnce(`${row}[1]`, leave)),
          2,
        ),
      );
    return { writeRow: filtered(updateOnce), writeDeferred: this.spills ? writeDeferred : undefined };
  }
}

/** Without GROUP BY there is exactly one output row, even for no input, and no hash table. */
function produceSingleGroup(code: Code, plan: Aggregate, writer: AggregateWriter, consume: () => void): void {
  const aggregate = code.define('function', 'aggregate', outerColumnsOf(plan), [], () => {
    const cells = writer.cellsByCall(writer.initialCells.map((initial) => code.declare('state', initial, 'let')));
    writer.declareGathered();
    writer.writeUpdates(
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
    return {
      keys,
      states,
      cellsOf: (group: string) => writer.cellsByCall(states.map((array) => `${array}[${group}]`)),
    };
  };
  const gathered = writer.declareGathered();
  /** Defines a function that fills the table from the rows of `rowLoop`. It returns true, to fit in a loop's condition. */
  const definePass = (hint: string, rowLoop: RowLoop) =>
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
      writer.writeUpdates(rowLoop, locate, cellsOf);
      code.line('return true;');
    });

  const table = code.declare('groups', newGroupTable(code, groups.length + initialCells.length, spills));
  code.line(
    `${definePass('aggregate', (body) => produce(code, plan.input, new Set(inputs), body))(table, ...gathered)};`,
  );
  const deferredPass =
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
  if (deferredPass) code.block('do', eachGroup, ` while (${table}.nextPartition() && ${deferredPass});`);
  else eachGroup();
}
