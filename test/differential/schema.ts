/** Generates tables, their indexes and their rows. Every table has an `id` that is never repeated. */
import { FAMILY_OF } from './expressions.ts';
import { sampleText } from './function-calls.ts';
import type { Random } from './random.ts';

export interface Column {
  readonly name: string;
  readonly type: string;
  readonly declaration: string;
}

export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly hasKey: boolean;
  nextId: number;
}

/** The fixed layout can hold these. */
const BOUNDED =
  `int int int smallint bigint numeric(12,2) numeric(18,4) real float boolean varchar(8) varchar(8) char(4) date time
  timestamp interval`.split(/\s+/);
const UNBOUNDED = 'text text numeric numeric(30,5) bytea'.split(' ');

/** Extreme floats would make sums depend on their order, and extreme intervals would not be comparable. */
const MAY_BE_EXTREME = 'smallint int bigint numeric text date time timestamp bytea'.split(' ');

export function generateTables(random: Random, bounded: boolean, constrained: boolean): Table[] {
  return [0, 1, 2].map((table) => {
    const columns = random.list(2, 5, (i) => {
      const declared = random.pick(bounded ? BOUNDED : [...BOUNDED, ...UNBOUNDED]);
      const column = { name: `c${table}${i}`, type: declared.replace(/\(.*/, ''), declaration: declared };
      const fallback = `DEFAULT ${valueFor(random, column, 0)}`;
      const rules = [
        '',
        '',
        '',
        '',
        fallback,
        `NOT NULL ${fallback}`,
        `CHECK (${column.name} <> ${valueFor(random, column, 0)})`,
      ];
      return { ...column, declaration: `${declared} ${constrained ? random.pick(rules) : ''}`.trim() };
    });
    const action = random.pick(['CASCADE', 'SET NULL', 'RESTRICT', 'NO ACTION']);
    const keys = [
      { name: 'id', type: 'int', declaration: constrained ? 'int PRIMARY KEY' : 'int' },
      {
        name: `k${table}`,
        type: 'int',
        declaration: constrained && table === 2 ? `int REFERENCES t1 ON DELETE ${action}` : 'int',
      },
    ];
    return { name: `t${table}`, columns: [...keys, ...columns], hasKey: constrained, nextId: 0 };
  });
}

export function termsOf({ columns }: Table, alias: string) {
  return columns.map(({ name, type }) => ({ sql: `${alias}.${name}`, family: FAMILY_OF[type] }));
}

export function createTable({ name, columns }: Table) {
  return `CREATE TABLE ${name} (${columns.map((column) => `${column.name} ${column.declaration}`).join(', ')})`;
}

export function createIndexes(random: Random, { name, columns }: Table) {
  const direction = () => random.pick(['', '', '', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST']);
  return columns.map((first, i) => {
    const keys = new Set([first.name, ...random.list(0, 1, () => random.pick(columns).name)]);
    return `CREATE INDEX ${name}_${i} ON ${name} (${[...keys].map((key) => key + direction()).join(', ')})`;
  });
}

export function valueFor(random: Random, { name, type }: Column, nullShare = 0.15) {
  if (random.chance(nullShare)) return 'NULL';
  if (name.startsWith('k')) return String(random.between(0, 7));
  const text =
    type === 'float' && random.chance(0.05)
      ? random.pick(['NaN', 'Infinity'])
      : sampleText(random, type, MAY_BE_EXTREME.includes(type) ? 0.04 : 0);
  return /int|numeric|boolean/.test(type) && type !== 'interval' ? text : `'${text.replaceAll("'", "''")}'`;
}

export function rowFor(random: Random, table: Table, id = table.nextId++) {
  const values = table.columns
    .slice(1)
    .map((column) => valueFor(random, column, column.declaration.includes('NOT NULL') ? 0.01 : 0.15));
  return `(${id}, ${values.join(', ')})`;
}
