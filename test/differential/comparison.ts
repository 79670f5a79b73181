/** Runs generated statements in RookDB and in PGlite, and collects those on which the two differ. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { listFunctions } from '../../src/functions/catalog.js';
import { checkDirectory } from '../../src/storage/check/check-directory.js';
import { generateChange } from './changes.ts';
import { type Outcome, startRook } from './engines.ts';
import { callSql, generateArguments, literal, sampleText, SCALAR_OVERLOADS } from './function-calls.ts';
import { AS_WRITTEN, type Form, FORMS, withOtherLiterals } from './literals.ts';
import { QueryGenerator } from './queries.ts';
import { Random } from './random.ts';
import { inputText } from './sample-patterns.ts';
import { EVERYDAY } from './sample-values.ts';
import { createIndexes, createTable, generateTables, rowFor } from './schema.ts';
import { generateTwins, TWIN_KINDS } from './twins.ts';
import { judge, type Statement } from './verdict.ts';

const TYPES = Object.keys(EVERYDAY);
const CAST_TARGETS = [...TYPES, 'numeric(5,2)', 'numeric(3)', 'varchar(2)', 'char(3)', 'time(0)', 'timestamp(0)'];
const SHOWN_ROWS = 12;
const LARGE_TABLE_ROWS = 2000;
/** Enough runs of one shape for the statement cache to take its quickest path. */
const LONG_RUN = 40;

function describe({ code, message, types, rows, changed }: Outcome) {
  if (code) return `${code} ${message}`;
  const shown = rows.map((row) => JSON.stringify(row));
  return `${changed ?? rows.length} rows (${types}) ${shown.slice(0, SHOWN_ROWS).join(' ')}`;
}

export class Comparison {
  readonly counts = { same: 0, different: 0, inconclusive: 0, withRows: 0 };
  readonly differences: string[] = [];

  constructor(
    private readonly oracle,
    private readonly scratch: string,
  ) {}

  /** Returns whether the statement did the same to all the engines' tables. Only a query may have several `forms`. */
  private async compare(label: string, engines, statement: Statement, forms: Form[] = [AS_WRITTEN]) {
    const theirs = await this.oracle.run(statement.sql);
    if (theirs.rows?.length > 0) this.counts.withRows++;
    let worst = 'same';
    let inStep = true;
    const runs = forms.flatMap((form) =>
      Object.entries(engines).map(([name, engine]) => ({ name, engine, ...form(statement.sql) })),
    );
    for (const { name, engine, sql, values } of runs) {
      const ours = engine.run(sql, values);
      const verdict = judge(statement, ours, theirs);
      if (verdict === 'different' && worst !== 'different') {
        const shown =
          values.length > 0 ? `${sql} -- ${inspect(values, { breakLength: Infinity, compact: true })}` : sql;
        this.differences.push(
          `${label}, ${name}\n${shown}\n  RookDB: ${describe(ours)}\n  PGlite: ${describe(theirs)}`,
        );
      }
      if (verdict !== 'same' && worst !== 'different') worst = verdict;
      inStep &&= verdict === 'same' || Boolean(ours.code && theirs.code);
    }
    this.counts[worst]++;
    return inStep;
  }

  /** Every overload of every function, every cast and each type's input, `rounds` times with different values. */
  async functions(seed: number, rounds: number) {
    const random = new Random(seed);
    const directory = join(this.scratch, `functions-${seed}`);
    const rook = startRook(directory);
    const check = (sql) => this.compare(`seed ${seed}`, { functions: rook }, { sql, exactErrors: true, ordered: true });
    // Constants are computed while planning. Columns go through the generated code.
    const apply = (args, make) => {
      if (args.length === 0 || random.chance(0.4)) return check(`SELECT ${make(args.map(literal))}`);
      const names = args.map((_, i) => `x${i}`);
      return check(`SELECT ${make(names)} FROM (VALUES (${args.map(literal)}), (${args.map(literal)})) v(${names})`);
    };
    const sample = (type, extremeShare) => ({ type, text: sampleText(random, type, extremeShare) });
    for (let round = 0; round < rounds; round++) {
      for (const overload of SCALAR_OVERLOADS)
        await apply(generateArguments(random, overload), (args) => callSql(overload.name, args));
      for (const type of TYPES) {
        await check(`SELECT ${literal({ type, text: inputText(random, type) })}`);
        const targets = CAST_TARGETS.filter(
          (target) => !/bytea/.test(type + target) || !/int\b/.test(`${type} ${target}`),
        );
        for (const target of random.list(4, 4, () => random.pick(targets)))
          await apply([sample(type, 0.5)], ([value]) => `${value}::${target}`);
        for (const operator of random.list(4, 4, () => random.pick(['+', '-', '*', '/', '%', '||', '=', '<']))) {
          await apply([sample(type, 0), sample(random.pick(TYPES), 0)], (args) => callSql(operator, args));
        }
      }
      for (const { name, signatures, subject } of listFunctions().filter(({ kind }) => kind === 'aggregate')) {
        const types = (random.pick(signatures).split('->')[0].match(/\w+/g) ?? []).map((type) =>
          type in EVERYDAY ? type : 'int',
        );
        if (types.length === 0 || subject.startsWith('Ordered')) continue;
        const rows = random.list(
          1,
          6,
          () => `(${types.map((type) => literal(random.chance(0.15) ? { type, text: null } : sample(type, 0)))})`,
        );
        const names = types.map((_, i) => `x${i}`);
        await check(`SELECT ${name}(${names}) FROM (VALUES ${rows}) v(${names})`);
      }
    }
    rook.close();
    rmSync(directory, { recursive: true });
  }

  /**
   * One schema, and `count` queries and changes on it, after a fifth as many near twins. RookDB runs each on plain
   * tables, and again on indexed ones with the least `work_mem`. Odd seeds put those in the fixed layout, and every
   * other pair of seeds has constraints. Only `large` tables make sorts and hash tables spill.
   */
  async scenario(seed: number, count: number, large = false) {
    const random = new Random(seed);
    const fixed = seed % 2 === 1;
    const tables = generateTables(random, fixed, seed % 4 >= 2);
    const directories = ['plain', 'indexed'].map((name) => join(this.scratch, `${name}-${seed}`));
    const [plain, indexed] = directories.map(startRook);
    const label = `seed ${seed}`;
    const compare = (statement, forms?) => this.compare(label, { plain, indexed }, statement, forms);
    const mustRun = ({ code, message }: Outcome) => {
      if (code) throw new Error(`${label}: ${message}`);
    };

    mustRun(await this.oracle.run('DROP TABLE IF EXISTS t2, t1, t0 CASCADE'));
    mustRun(indexed.run("SET work_mem = '64kB'"));
    for (const table of tables) {
      mustRun(await this.oracle.run(createTable(table)));
      mustRun(plain.run(createTable(table)));
      mustRun(indexed.run(createTable(table) + (fixed ? " WITH (layout = 'fixed', slots_per_page = 5)" : '')));
      const [early, ...late] = createIndexes(random, table);
      mustRun(indexed.run(early));
      for (const row of random.list(2, 18, () => rowFor(random, table)))
        await compare({ sql: `INSERT INTO ${table.name} VALUES ${row}` });
      if (large) {
        const columns = table.columns.map(({ name }) => (name === 'id' ? `id + ${table.nextId} * n` : name));
        const copies = Math.ceil(LARGE_TABLE_ROWS / table.nextId);
        await compare({
          sql: `INSERT INTO ${table.name} SELECT ${columns} FROM ${table.name}, generate_series(1, ${copies}) n`,
        });
        table.nextId *= copies + 1;
      }
      for (const index of late) mustRun(indexed.run(index));
    }

    const queries = new QueryGenerator(random, tables, large);
    await compare({ sql: queries.createView(`v${seed}`) });
    // Statements that differ only in their literals or parameters share a plan, from the second of them on.
    const compareMany = async (statement: Statement, times: number, forms: Form[]) => {
      const share = random.pick([0.3, 1]);
      for (let run = 0; run < times; run++)
        await compare(run < 2 ? statement : withOtherLiterals(random, statement, share), forms);
    };
    const twins = (kind, table = random.pick(tables), changes = false) =>
      generateTwins(random, queries, table, random.pick(tables), kind, changes);
    for (let i = 0; !large && i < count / 5; i++) {
      const kind = TWIN_KINDS[i % TWIN_KINDS.length];
      if (seed % 4 === 0 && i < TWIN_KINDS.length && kind === 'lookup')
        await compareMany(twins(kind), LONG_RUN, [AS_WRITTEN]);
      await compareMany(twins(kind), 4, FORMS);
    }
    for (let i = 0; i < count; i++) {
      if (random.chance(0.8)) {
        await compareMany(queries.statement(), random.chance(0.07) ? 5 : 1, [random.pick(FORMS)]);
      } else {
        const table = random.pick(tables);
        const undone = random.chance(0.2);
        if (undone) await compare({ sql: 'BEGIN' });
        const change =
          !large && random.chance(0.15)
            ? twins(random.pick(TWIN_KINDS), table, true)
            : { sql: generateChange(random, queries, table, random.pick(tables)) };
        const agreed = await compare(change, [random.pick(FORMS)]);
        if (undone) await compare({ sql: 'ROLLBACK' });
        // Once the tables may differ, so would everything after.
        if (!agreed || !(await compare({ sql: `SELECT * FROM ${table.name}` }))) break;
      }
    }

    for (const engine of [plain, indexed]) engine.close();
    for (const directory of directories) {
      for (const problem of checkDirectory(directory).problems) this.differences.push(`${label}: ${problem}`);
      rmSync(directory, { recursive: true });
    }
  }
}
