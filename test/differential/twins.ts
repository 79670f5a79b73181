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
      [3, () => sql],
    ),
  ];
}

/** Makers of two expressions over `terms`, of one family. */
function twinMakers(random: Random, queries: QueryGenerator, terms: Term[], other: Table) {
  const { expressions } = queries;
  const key = `o.${other.columns[1].name}`;
  const of = (family, sql) => ({ family, pair: twinsOf(random, sql) });
  const same = (family, sql) => ({ family, pair: [sql, sql] });
  const number = () => `(${random.between(0, 5)})`;
  const among = () => random.pick(['IN', 'NOT IN', '= ANY', '<> ALL']);
  return {
    expression() {
      const family = expressions.family({ terms });
      return of(family, expressions.expression(family, queries.scope(terms, 1)));
    },
    predicate: () => of('boolean', expressions.predicate(queries.scope(terms, 1), 1)),
    // These two start out equal, and part ways when the shape runs again with other literals.
    lookup: () =>
      same('int', `(SELECT sum(o.id + 1) FROM ${other.name} o WHERE ${random.pick([key, 'o.id'])} = ${number()})`),
    exists: () => same('boolean', `EXISTS (SELECT 1 FROM ${other.name} o WHERE o.id = ${number()} AND o.id >= t.id)`),
    numberAmong: () => of('boolean', `(${number()} ${among()} (SELECT ${key} FROM ${other.name} o))`),
    stringAmong() {
      const words = random.shuffled(['a', 'b', 'ab']).slice(1);
      const test = `${among()} (SELECT '${random.pick(words)}')`;
      return { family: 'boolean', pair: words.map((word) => `('${word}' ${test})`) };
    },
    modifier() {
      const { family, text, types } = random.pick(MODIFIED);
      return { family, pair: random.shuffled(types).map((type) => `('${text}'::${type})`) };
    },
  };
}

export const TWIN_KINDS = [
  'expression',
  'predicate',
  'lookup',
  'exists',
  'numberAmong',
  'stringAmong',
  'modifier',
] as const;

/** A query on `table`, or with `changes` a DELETE from it. */
export function generateTwins(
  random: Random,
  queries: QueryGenerator,
  table: Table,
  other: Table,
  kind: (typeof TWIN_KINDS)[number],
  changes = false,
): Statement {
  queries.reset();
  const { expressions } = queries;
  expressions.mistakesLeft = 0;
  const terms = termsOf(table, 't');
  const {
    family,
    pair: [a, b],
  } = twinMakers(random, queries, terms, other)[kind]();
  const from = `FROM ${table.name} t`;
  const differ = `(SELECT x IS DISTINCT FROM y FROM (SELECT ${a} AS x, ${b} AS y) s)`;
  if (changes) return { sql: `DELETE ${from} WHERE t.id % 3 = 0 AND ${differ} RETURNING ${a}, ${b}` };
  const extreme = family === 'boolean' ? 'bool_or' : 'max';
  const holds = (sql) => (family === 'boolean' ? sql : `${sql} IS NULL`);
  const isFree = Number(kind === 'expression' || kind === 'predicate');
  const anyFamily = FAMILY_OF[random.pick(table.columns).type];
  return random.choose<Statement>(
    [3, () => ({ sql: `SELECT t.id, ${a}, ${b} ${from}` })],
    [3, () => ({ sql: `SELECT * FROM (SELECT ${a} AS x, ${b} AS y ${from}) s` })],
    [1, () => ({ sql: `SELECT DISTINCT ${a}, ${b} ${from}` })],
    [1, () => ({ sql: `SELECT ${a}, ${b}, count(*) ${from} GROUP BY 1, 2` })],
    [2, () => ({ sql: `SELECT ${extreme}(${a}), ${extreme}(${b}) ${from}` })],
    [1, () => ({ sql: `SELECT t.id, ${a} ${from} ORDER BY coalesce(${b}, ${b}), t.id`, ordered: true })],
    [1, () => ({ sql: `SELECT t.id ${from} WHERE ${differ}` })],
    [1, () => ({ sql: `SELECT t.id ${from} WHERE (${holds(a)} AND t.id < 9) OR (${holds(b)} AND t.id > 2)` })],
    [2 * isFree, () => ({ sql: `SELECT ${twinsOf(random, expressions.aggregate(anyFamily, { terms }))} ${from}` })],
    [
      2 * isFree,
      () => ({ sql: `SELECT t.id, ${twinsOf(random, expressions.window(anyFamily, { terms }, ['t.id']))} ${from}` }),
    ],
  );
}
