/** Generates well-typed expressions over the columns in scope. Types come in families whose members mix freely. */
import { literal } from './function-calls.ts';
import type { Random } from './random.ts';
import { likePattern } from './sample-patterns.ts';
import { EVERYDAY } from './sample-values.ts';

export const FAMILY_OF = {
  smallint: 'int',
  int: 'int',
  bigint: 'int',
  numeric: 'numeric',
  real: 'float',
  float: 'float',
  text: 'text',
  varchar: 'text',
  char: 'text',
  boolean: 'boolean',
  date: 'date',
  time: 'time',
  timestamp: 'timestamp',
  interval: 'interval',
  bytea: 'bytea',
};
const LIKELY_FAMILIES =
  'int int int int numeric numeric float text text text boolean date timestamp time interval bytea'.split(' ');

export interface Term {
  readonly sql: string;
  readonly family: string;
}

export interface Scope {
  readonly terms: readonly Term[];
  /** Set where aggregates or window functions may stand. It returns one of the family. */
  readonly special?: (family: string) => string | undefined;
  /** Set where subqueries may stand. It returns one with a column of each family, which may refer to `outer`. */
  readonly subquery?: (families: string[], outer: readonly Term[], single: boolean) => string;
}

/** `{family}` is a hole for an expression. Floats are never divided, so that their sums stay exact in any order. */
const FORMS = {
  int: `({int} + {int}); ({int} - {int}); ({int} * 2); ({int} / nullif({int}, 0)); ({int} % 3); (- {int}); abs({int}); length({text});
    ({date} - {date}); {numeric}::bigint; {boolean}::int; strpos({text}, {text}); ({int} & {int}); {int}::bigint; length({bytea})`,
  numeric: `({numeric} + {numeric}); ({numeric} - {int}); ({numeric} * {numeric}); ({int} * {numeric}); round({numeric}, 1); (- {numeric});
    ({numeric} / nullif({numeric}, 0)); floor({numeric}); {int}::numeric; {numeric}::numeric(30,2); extract(year FROM {date});
    extract(month FROM {timestamp}); (1 - {numeric}); abs({numeric})`,
  float: `({float} + {float}); ({float} * 2); ({float} - 1); abs({float}); ({int} % 100)::float; floor({float}); date_part('day', {timestamp})`,
  text: `({text} || {text}); upper({text}); lower({text}); substring({text}, 2); left({text}, 1); trim({text}); {int}::text; {date}::text;
    replace({text}, 'a', 'bb'); concat({text}, {int}); ({text} || {int}); to_char({timestamp}, 'YYYY-MM'); {text}::varchar(2)`,
  date: `({date} + 1); ({date} - 30); {timestamp}::date`,
  time: `({time} + {interval}); {timestamp}::time`,
  timestamp: `({timestamp} + interval '1 day'); ({date} + {time}); ({date} - interval '1 mon'); date_trunc('month', {timestamp}); {date}::timestamp`,
  interval: `({interval} + {interval}); (- {interval}); ({timestamp} - {timestamp}); ({interval} * 2)`,
  bytea: `({bytea} || {bytea}); substring({bytea}, 1, 1)`,
};
const COMPARISONS = ['=', '=', '=', '<>', '<', '<=', '>', '>='];

export class ExpressionGenerator {
  /** How many more expressions may have the wrong type, to compare the errors too. */
  mistakesLeft = 0;

  constructor(private readonly random: Random) {}

  /** Usually the family of something in scope. */
  family({ terms }: Scope) {
    return terms.length > 0 && this.random.chance(0.85)
      ? this.random.pick(terms).family
      : this.random.pick(LIKELY_FAMILIES);
  }

  constant(family: string) {
    const { random } = this;
    if (random.chance(0.04)) return literal({ type: family, text: null });
    const type = random.pick(Object.keys(FAMILY_OF).filter((name) => FAMILY_OF[name] === family && name !== 'char'));
    const text = random.pick(EVERYDAY[type]);
    return family === 'int' || family === 'boolean' || (family === 'numeric' && text.includes('.'))
      ? `(${text})`
      : literal({ type, text });
  }

  leaf(family: string, scope: Scope) {
    const terms = scope.terms.filter((term) => term.family === family);
    const special = this.random.chance(terms.length > 0 ? 0.55 : 0.9) && scope.special?.(family);
    return (
      special || (terms.length > 0 && this.random.chance(0.85) ? this.random.pick(terms).sql : this.constant(family))
    );
  }

  expression(family: string, scope: Scope, depth = 2): string {
    const { random } = this;
    if (this.mistakesLeft > 0 && random.chance(0.2)) {
      this.mistakesLeft--;
      return random.pick([
        'missing',
        'no_such_function(1)',
        "(1 + 'x'::text)",
        "('x'::int)",
        "(1 = date '2020-01-01')",
        '(NOT 1)',
      ]);
    }
    if (depth <= 0 || random.chance(0.4)) return this.leaf(family, scope);
    if (family === 'boolean') return this.predicate(scope, depth);
    const same = () => this.expression(family, scope, depth - 1);
    const forms = FORMS[family].split(/;\s+/);
    return random.choose(
      [12, () => random.pick(forms).replace(/\{(\w+)\}/g, (_, hole) => this.expression(hole, scope, depth - 1))],
      [2, () => `coalesce(${same()}, ${same()})`],
      [1, () => `${random.pick(['greatest', 'least', 'nullif'])}(${same()}, ${same()})`],
      [
        2,
        () =>
          `(CASE WHEN ${this.predicate(scope, depth - 1)} THEN ${same()}${random.chance(0.7) ? ` ELSE ${same()}` : ''} END)`,
      ],
      [
        1,
        () =>
          `(CASE ${this.leaf('int', scope)} WHEN 1 THEN ${same()} WHEN ${this.leaf('int', scope)} THEN ${same()} END)`,
      ],
      [scope.subquery ? 2 : 0, () => `(${scope.subquery([family], scope.terms, true)})`],
    );
  }

  /** A constant to compare with: perhaps a bare string, or of a neighbouring family, which an index must cope with. */
  private comparand(family: string) {
    const { random } = this;
    if (['int', 'numeric', 'float'].includes(family) && random.chance(0.25))
      return this.constant(random.pick(['int', 'numeric', 'float']));
    if (['date', 'timestamp'].includes(family) && random.chance(0.25))
      return this.constant(random.pick(['date', 'timestamp']));
    return random.chance(0.3) ? `'${random.pick(EVERYDAY[family]).replaceAll("'", "''")}'` : this.constant(family);
  }

  predicate(scope: Scope, depth = 2): string {
    const { random } = this;
    const family = this.family(scope);
    const operand = () => this.expression(family, scope, depth - 1);
    const other = () => (random.chance(0.6) ? this.comparand(family) : operand());
    const nested = () => this.predicate(scope, depth - 1);
    const not = random.pick(['', '', 'NOT ']);
    const comparison = random.pick(COMPARISONS);
    const [deeper, subqueries] = [Number(depth > 0), Number(depth > 0 && scope.subquery !== undefined)];
    const subquery = (...families) => scope.subquery(families, scope.terms, false);
    const sql = random.choose(
      [10, () => `${operand()} ${comparison} ${other()}`],
      [2, () => `${operand()} IS ${not}NULL`],
      [1, () => `${operand()} IS ${not}DISTINCT FROM ${other()}`],
      [2, () => `${operand()} ${not}BETWEEN ${random.chance(0.1) ? 'SYMMETRIC ' : ''}${other()} AND ${other()}`],
      [2, () => `${operand()} ${not}IN (${random.list(1, 4, () => this.constant(family)).join(', ')})`],
      [1, () => `${this.leaf('text', scope)} ${not}${random.pick(['LIKE', 'ILIKE'])} '${likePattern(random)}'`],
      [
        0.5,
        () => `(${operand()}, ${this.leaf('int', scope)}) ${comparison} (${operand()}, ${this.leaf('int', scope)})`,
      ],
      [0.5, () => this.leaf('boolean', scope)],
      [0.5, () => `CASE WHEN x <> 0 THEN 10 / x > 1 END`.replaceAll('x', this.leaf('int', { terms: scope.terms }))],
      [4 * deeper, () => `${nested()} AND ${nested()}`],
      [3 * deeper, () => `${nested()} OR ${nested()}`],
      [deeper, () => `NOT ${nested()}`],
      [deeper, () => `${nested()} IS ${not}${random.pick(['TRUE', 'FALSE', 'UNKNOWN'])}`],
      [2 * subqueries, () => `${not}EXISTS (${subquery('int')})`],
      [2 * subqueries, () => `${operand()} ${not}IN (${subquery(family)})`],
      [0.5 * subqueries, () => `(${operand()}, ${this.leaf('int', scope)}) ${not}IN (${subquery(family, 'int')})`],
      [subqueries, () => `${operand()} ${comparison} ${random.pick(['ANY', 'ALL'])} (${subquery(family)})`],
    );
    return `(${sql})`;
  }

  sortKey(sql: string) {
    return sql + this.random.pick(['', '', ' DESC']) + this.random.pick(['', '', '', ' NULLS FIRST', ' NULLS LAST']);
  }

  /** An aggregate call of the family, whose result does not depend on the order of the rows. */
  aggregate(family: string, rows: Scope, inWindow = false) {
    const { random } = this;
    const of = (input) => this.expression(input, rows, 1);
    const distinct = !inWindow && random.chance(0.2) ? 'DISTINCT ' : '';
    const sorted = (call, input) =>
      inWindow ? [] : [() => `${call} WITHIN GROUP (ORDER BY ${this.sortKey(of(input))})`];
    const joined = (text) => `string_agg(${distinct}${text}::text, ',' ORDER BY ${this.sortKey(`${text}::text`)})`;
    const specific = {
      int: [
        () => 'count(*)',
        ...(inWindow ? [] : [() => `count(${distinct}(${of(this.family(rows))}, ${of('int')}))`]),
        () => `count(${distinct}${of(this.family(rows))})`,
        () => `sum(${distinct}(${of('int')} % 1000)::int)`,
        ...sorted('mode()', 'int'),
      ],
      numeric: [
        () =>
          `${random.pick(['sum', 'avg'])}(${distinct}${of(random.pick(['numeric', 'numeric', 'int']))}${random.pick(['::numeric', ' + 0.0'])})`,
        () => `sum(${of('numeric')})`,
        () => `${random.pick(['avg', 'avg', 'stddev', 'var_pop'])}(${of('int')})`,
      ],
      float: [
        () => `${random.pick(['sum', 'sum', 'max'])}(${distinct}${of('float')})`,
        ...sorted('percentile_cont(0.25)', 'float'),
      ],
      text: inWindow ? [] : [() => joined(of('text'))],
      boolean: [() => `${random.pick(['bool_and', 'bool_or'])}(${of('boolean')})`],
      interval: [() => `sum(${of('interval')})`],
      date: sorted('percentile_disc(0.5)', 'date'),
    };
    const extreme = family === 'boolean' ? [] : [() => `${random.pick(['min', 'max'])}(${of(family)})`];
    const call = random.pick([...(specific[family] ?? []), ...extreme])();
    return random.chance(0.15) ? `${call} FILTER (WHERE ${this.predicate(rows, 0)})` : call;
  }

  /** A window function call of the family. `unique` breaks ties wherever the order among peers would show. */
  window(family: string, rows: Scope, unique: string[]) {
    const { random } = this;
    const key = random.pick(rows.terms);
    const partition = random.chance(0.5) ? `PARTITION BY ${random.pick(rows.terms).sql} ` : '';
    const byKey = `${partition}ORDER BY ${this.sortKey(key.sql)}`;
    const total = `${byKey}, ${unique.join(', ')}`;
    const frame = (unit, offsets) => {
      const bounds = () => [
        'UNBOUNDED PRECEDING',
        `${random.pick(offsets)} PRECEDING`,
        'CURRENT ROW',
        `${random.pick(offsets)} FOLLOWING`,
        'UNBOUNDED FOLLOWING',
      ];
      const from = random.between(0, 3);
      const exclude = random.chance(0.25) ? ` EXCLUDE ${random.pick(['CURRENT ROW', 'GROUP', 'TIES'])}` : '';
      return `${unit} BETWEEN ${bounds()[from]} AND ${bounds()[random.between(Math.max(from, 1), 4)]}${exclude}`;
    };
    const counts = ['0', '1', '2', '40'];
    const spans = ["'1 day'", "interval '1 mon'", "interval '2 hours'"];
    const distances = {
      int: counts,
      numeric: ['0.5', '2'],
      float: ['0.5', '2'],
      date: spans,
      timestamp: spans,
      time: spans,
      interval: spans,
    }[key.family];
    const aggregate = () => this.aggregate(family, rows, true);
    const value = () => this.expression(family, rows, 1);
    return random.choose(
      [3, () => `${aggregate()} OVER (${random.pick([partition, byKey])})`],
      [3, () => `${aggregate()} OVER (${total} ${frame('ROWS', counts)})`],
      [1, () => `${aggregate()} OVER (${byKey} ${frame('GROUPS', counts)})`],
      [distances ? 2 : 0, () => `${aggregate()} OVER (${byKey} ${frame('RANGE', distances)})`],
      [
        2,
        () =>
          `${random.pick(['lag', 'lead'])}(${value()}${random.pick(['', ', 2', `, -1, ${value()}`])}) OVER (${total})`,
      ],
      [
        2,
        () =>
          `${random.pick([`first_value(${value()})`, `last_value(${value()})`, `nth_value(${value()}, 2)`])} OVER (${total} ${frame('ROWS', counts)})`,
      ],
      [family === 'int' ? 3 : 0, () => `${random.pick(['rank()', 'dense_rank()'])} OVER (${byKey})`],
      [family === 'int' ? 3 : 0, () => `${random.pick(['row_number()', 'ntile(3)'])} OVER (${total})`],
      [
        family === 'float' ? 2 : 0,
        () => `floor(100 * ${random.pick(['percent_rank()', 'cume_dist()'])} OVER (${byKey}))`,
      ],
    );
  }
}
