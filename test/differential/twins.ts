/**
 * Generates statements that hold two expressions which differ in one detail, or in none. An engine that computes equal
 * expressions once goes wrong here if it takes them for equal.
 */
import { FAMILY_OF, type Term } from './expressions.ts';
import { withOneOtherLiteral } from './literals.ts';
import type { QueryGenerator } from './queries.ts';
import type { Random } from './random.ts';
import { type Table, termsOf } from './schema.ts';
import type { Statement } from './verdict.ts';

/** Within each list, any word can take the place of another and leave the expression's type as it is. */
const INTERCHANGEABLE = [
  [' = ', ' <> ', ' < ', ' <= ', ' > ', ' >= '],
  [' AND (', ' OR ('],
  [' ANY ', ' ALL '],
  ['IS NULL', 'IS NOT NULL'],
  ['min(', 'max('],
  ['greatest(', 'least('],
  ['upper(', 'lower('],
  ['lag(', 'lead('],
  ['NULLS FIRST', 'NULLS LAST'],
  ['EXCLUDE GROUP', 'EXCLUDE TIES'],
];

/** A value that each length or precision changes in its own way, with two of those. */
const MODIFIED = [
  { family: 'numeric', text: '12345.678', types: ['numeric(9,1)', 'numeric(9,2)'] },
  { family: 'text', text: 'Zebra', types: ['varchar(1)', 'varchar(3)'] },
  { family: 'numeric', text: '3.14159', types: ['numeric(6,2)', 'numeric'] },
  { family: 'time', text: '13:05:00.25', types: ['time(0)', 'time(1)'] },
  { family: 'timestamp', text: '2024-02-29 13:45:10.5', types: ['timestamp(0)', 'timestamp(1)'] },
];

function withOneOtherWord(random: Random, sql: string) {
  const places = INTERCHANGEABLE.flatMap((words) =>
    words.flatMap((word) =>
      [...sql.matchAll(new RegExp(word.replace('(', '\\('), 'g'))].map(({ index }) => ({ index, word, words })),
    ),
  );
  if (places.length === 0) return withOneOtherLiteral(random, sql);
  const { index, word, words } = random.pick(places);
  return sql.slice(0, index) + random.pick(words.filter((other) => other !== word)) + sql.slice(index + word.length);
}

function twinsOf(random: Random, sql: string) {
  return [
    sql,
    random.choose(
      [3, () => withOneOtherLiteral(random, sql)],
      [2, () => withOneOtherWord(random, sql)],
      [2, () => sql],
    ),
  ];
}

/** Two expressions over `terms`, of one family. */
function rowTwins(random: Random, queries: QueryGenerator, terms: Term[], other: Table) {
  const { expressions } = queries;
  const key = `o.${other.columns[1].name}`;
  const of = (family, sql) => ({ family, pair: twinsOf(random, sql) });
  const number = () => `(${random.between(0, 5)})`;
  const word = () => `'${random.pick(['a', 'b', 'ab'])}'`;
  const among = () => random.pick(['IN', 'NOT IN', '= ANY', '< ALL']);
  return random.choose(
    [
      4,
      () => {
        const family = expressions.family({ terms });
        return of(family, expressions.expression(family, queries.scope(terms, 1)));
      },
    ],
    [2, () => of('boolean', expressions.predicate(queries.scope(terms, 1), 1))],
    [3, () => of('int', `(SELECT count(*) FROM ${other.name} o WHERE ${random.pick([key, 'o.id'])} = ${number()})`)],
    [1, () => of('boolean', `EXISTS (SELECT 1 FROM ${other.name} o WHERE ${key} = ${number()} AND o.id >= t.id)`)],
    [1, () => of('boolean', `(${number()} ${among()} (SELECT ${key} FROM ${other.name} o))`)],
    [
      2,
      () => {
        const test = `${among()} (SELECT ${word()})`;
        return { family: 'boolean', pair: [`(${word()} ${test})`, `(${word()} ${test})`] };
      },
    ],
    [
      2,
      () => {
        const { family, text, types } = random.pick(MODIFIED);
        return { family, pair: random.shuffled(types).map((type) => `('${text}'::${type})`) };
      },
    ],
  );
}

/** A query on `table`, or with `changes` a DELETE from it. */
export function generateTwins(
  random: Random,
  queries: QueryGenerator,
  table: Table,
  other: Table,
  changes = false,
): Statement {
  queries.reset();
  const { expressions } = queries;
  expressions.mistakesLeft = 0;
  const terms = termsOf(table, 't');
  const {
    family,
    pair: [a, b],
  } = rowTwins(random, queries, terms, other);
  const from = `FROM ${table.name} t`;
  const differ = `(SELECT x IS DISTINCT FROM y FROM (SELECT ${a} AS x, ${b} AS y) s)`;
  if (changes) return { sql: `DELETE ${from} WHERE t.id % 3 = 0 AND ${differ} RETURNING ${a}, ${b}` };
  const extreme = family === 'boolean' ? 'bool_or' : 'max';
  const anyFamily = FAMILY_OF[random.pick(table.columns).type];
  return random.choose<Statement>(
    [4, () => ({ sql: `SELECT t.id, ${a}, ${b} ${from}` })],
    [2, () => ({ sql: `SELECT * FROM (SELECT ${a} AS x, ${b} AS y ${from}) s` })],
    [1, () => ({ sql: `SELECT DISTINCT ${a}, ${b} ${from}` })],
    [1, () => ({ sql: `SELECT ${a}, ${b}, count(*) ${from} GROUP BY 1, 2` })],
    [2, () => ({ sql: `SELECT ${extreme}(${a}), ${extreme}(${b}) ${from}` })],
    [1, () => ({ sql: `SELECT t.id, ${a} ${from} ORDER BY coalesce(${b}, ${b}), t.id`, ordered: true })],
    [1, () => ({ sql: `SELECT t.id ${from} WHERE ${differ}` })],
    [1, () => ({ sql: `SELECT t.id ${from} WHERE (${a} IS NULL AND t.id < 9) OR (${b} IS NULL AND t.id > 2)` })],
    [1, () => ({ sql: `SELECT ${twinsOf(random, expressions.aggregate(anyFamily, { terms }))} ${from}` })],
    [1, () => ({ sql: `SELECT t.id, ${twinsOf(random, expressions.window(anyFamily, { terms }, ['t.id']))} ${from}` })],
  );
}
