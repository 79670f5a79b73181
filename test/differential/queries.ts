/** Generates queries whose result SQL fully decides: joins, subqueries, CTEs, set operations, grouping and windows. */
import { ExpressionGenerator, FAMILY_OF, type Scope, type Term } from './expressions.ts';
import type { Random } from './random.ts';
import type { Table } from './schema.ts';
import type { Statement } from './verdict.ts';

interface Source {
  readonly sql: string;
  readonly terms: Term[];
  /** Columns that together tell all rows apart, if any do. */
  readonly unique?: string[];
}

interface Relation {
  readonly name: string;
  readonly columns: readonly { name: string; family: string }[];
  readonly isTable?: boolean;
}

/** Keeps the product of the sizes of a statement's tables within reason. */
const TABLES_PER_STATEMENT = 4;

const SHAPES = 'plain plain plain plain plain grouped grouped grouped total window window distinctOn expanded'.split(
  ' ',
);

export class QueryGenerator {
  readonly expressions: ExpressionGenerator;
  private relations: Relation[] = [];
  private readonly views: Relation[] = [];
  private aliases = 0;
  private tablesLeft = 0;

  constructor(
    private readonly random: Random,
    private readonly tables: readonly Table[],
    /** The tables are large, so nothing may cost the square of their size. */
    private readonly linear = false,
  ) {
    this.expressions = new ExpressionGenerator(random);
  }

  /** Starts a statement. */
  reset() {
    this.aliases = 0;
    this.tablesLeft = this.linear ? 2 : TABLES_PER_STATEMENT;
    this.expressions.mistakesLeft = Number(this.random.chance(0.02));
    this.relations = this.tables.map(({ name, columns }) => ({
      name,
      columns: columns.map((column) => ({ name: column.name, family: FAMILY_OF[column.type] })),
      isTable: true,
    }));
    this.relations.push(...this.views);
  }

  /** A view of one table, which later statements may use. */
  createView(name: string) {
    this.reset();
    this.expressions.mistakesLeft = 0;
    this.tablesLeft = 1;
    const families = this.families();
    this.views.push({ name, columns: families.map((family, i) => ({ name: `r${i}`, family })) });
    return `CREATE VIEW ${name} AS ${this.query(families, [], 0)}`;
  }

  statement(): Statement {
    const { random } = this;
    this.reset();
    const prefix = random.chance(0.15) ? this.commonTable() : '';
    const families = this.families();
    const query = prefix + this.query(families, [], 2);
    return random.chance(0.4) ? { sql: query + this.totalOrder(families), ordered: true } : { sql: query };
  }

  /** A scope in which subqueries may stand. */
  scope(terms: readonly Term[], depth: number): Scope {
    if (depth <= 0 || this.tablesLeft <= 0 || this.linear) return { terms };
    const subquery = (families, outer, single) => {
      const visible = this.random.chance(0.7) ? outer : [];
      if (!single) return this.query(families, visible, depth - 1);
      if (this.random.chance(0.7)) return this.select(families, visible, depth - 1, 'total');
      return `${this.select(families, visible, depth - 1)} ORDER BY ${this.expressions.sortKey('1')} LIMIT 1`;
    };
    return { terms, subquery };
  }

  private families() {
    const terms = this.relations.flatMap(({ columns }) => columns);
    return this.random.list(1, 3, () => this.expressions.family({ terms }));
  }

  private totalOrder(families: string[]) {
    const { random } = this;
    const keys = random.shuffled(families.map((_, i) => this.expressions.sortKey(random.pick([`${i + 1}`, `r${i}`]))));
    const limit = random.pick([
      '',
      '',
      ` LIMIT ${random.between(0, 6)}`,
      ` LIMIT 3 OFFSET ${random.between(0, 4)}`,
      ' OFFSET 2',
    ]);
    return ` ORDER BY ${keys.join(', ')}${limit}`;
  }

  private commonTable() {
    const { random } = this;
    const families = ['int', ...this.families()];
    const columns = families.map((family, i) => ({ name: `r${i}`, family }));
    const first = this.query(families, [], 0);
    const rest = columns
      .slice(1)
      .map(({ name }) => `, ${name}`)
      .join('');
    // Listed three times, so that it is often used, and often twice.
    this.relations.push(...Array(3).fill({ name: 'w', columns }));
    if (random.chance(0.7)) return `WITH w AS (${first}) `;
    const step = `SELECT r0 + 1${rest} FROM w WHERE r0 < 3`;
    return `WITH RECURSIVE w AS (SELECT r0 % 3 + 0 AS r0${rest} FROM (${first}) s ${random.pick(['UNION', 'UNION ALL'])} ${step}) `;
  }

  query(families: string[], outer: readonly Term[], depth: number): string {
    const { random } = this;
    if (this.tablesLeft <= 1 || random.chance(0.85)) return this.select(families, outer, depth);
    const operator = random.pick(['UNION', 'UNION', 'INTERSECT', 'EXCEPT']) + random.pick(['', ' ALL']);
    return `${this.select(families, outer, depth - 1)} ${operator} ${this.query(families, outer, depth - 1)}`;
  }

  private select(families: string[], outer: readonly Term[], depth: number, shape?: string): string {
    const { random, expressions } = this;
    const from = this.from(outer, depth);
    const own = { terms: from.terms };
    const conditions = random.chance(0.6)
      ? [expressions.predicate(this.scope([...from.terms, ...from.terms, ...outer], depth))]
      : [];
    if (outer.length > 0 && random.chance(0.8)) conditions.push(this.link(from.terms, outer));
    const body = `FROM ${from.sql}${conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : ''}`;
    const list = (scope) => families.map((family, i) => `${expressions.expression(family, scope)} AS r${i}`).join(', ');
    const distinct = random.chance(0.12) ? 'DISTINCT ' : '';
    const aggregate = (family) => expressions.aggregate(family, own);

    shape ??= random.pick(SHAPES);
    if (shape === 'total')
      return `SELECT ${families.map((family, i) => `${aggregate(family)} AS r${i}`).join(', ')} ${body}`;
    if (shape === 'grouped') {
      const keys = random.list(1, 2, () => {
        const { sql, family } = random.pick(from.terms);
        return { sql: random.chance(0.8) ? sql : `coalesce(${sql}, ${expressions.constant(family)})`, family };
      });
      const [first, last = first] = keys.map(({ sql }) => sql);
      const sets = [
        `ROLLUP (${first}, ${last})`,
        `CUBE (${first}, ${last})`,
        `${first}, ROLLUP (${last})`,
        `GROUPING SETS (${first}, (${last}, ${first}), ())`,
      ];
      const grouping = random.chance(0.2) ? random.pick(sets) : `${first}, ${last}`;
      const groups = { terms: [...keys, { sql: `grouping(${first}, ${last})`, family: 'int' }], special: aggregate };
      const having = random.chance(0.3) ? ` HAVING ${expressions.predicate(groups, 1)}` : '';
      return `SELECT ${distinct}${list(groups)} ${body} GROUP BY ${grouping}${having}`;
    }
    if (shape === 'window' && from.unique) {
      return `SELECT ${distinct}${list({ ...own, special: (family) => expressions.window(family, own, from.unique) })} ${body}`;
    }
    if (shape === 'expanded') {
      const series = () => `generate_series(1, ${expressions.leaf('int', own)} % 4)`;
      const items = families.map(
        (family, i) => `${family === 'int' ? series() : expressions.expression(family, own)} AS r${i}`,
      );
      return `SELECT ${distinct}${items.join(', ')} ${body}`;
    }
    if (shape === 'distinctOn' && from.unique) {
      const { sql } = random.pick(from.terms);
      const order = [sql, ...from.unique].map((key) => expressions.sortKey(key)).join(', ');
      return `SELECT * FROM (SELECT DISTINCT ON (${sql}) ${list(own)} ${body} ORDER BY ${order}) d`;
    }
    return `SELECT ${distinct}${list(this.scope([...from.terms, ...from.terms, ...outer], depth))} ${body}`;
  }

  /** A condition between two sets of columns, usually an equality. */
  private link(
    left: readonly Term[],
    right: readonly Term[],
    operators = ['=', '=', '=', '=', '=', '<', '<>', 'IS NOT DISTINCT FROM'],
  ) {
    const numbers = ['int', 'numeric', 'float'];
    const pairs = left.flatMap((a) =>
      right
        .filter((b) => a.family === b.family || (numbers.includes(a.family) && numbers.includes(b.family)))
        .map((b) => [a.sql, b.sql]),
    );
    return pairs.length > 0
      ? `(${this.random.shuffled(this.random.pick(pairs)).join(` ${this.random.pick(operators)} `)})`
      : 'true';
  }

  private from(outer: readonly Term[], depth: number): Source {
    const { random } = this;
    let source = this.item(outer, depth);
    if (this.linear) return this.joinById(source, depth);
    while (this.tablesLeft > 0 && random.chance(0.35)) source = this.join(source, outer, depth);
    if (this.tablesLeft <= 0 || random.chance(0.88)) return source;
    const other = this.item(outer, depth);
    return { sql: `${source.sql}, ${other.sql}`, terms: [...source.terms, ...other.terms] };
  }

  private joinById(left: Source, depth: number): Source {
    if (this.tablesLeft <= 0 || !left.unique || this.random.chance(0.5)) return left;
    const right = this.item([], depth);
    const other = right.terms.find(({ family }) => family === 'int')?.sql ?? '1';
    const kind = this.random.pick(['INNER', 'LEFT', 'RIGHT', 'FULL']);
    return {
      sql: `${left.sql} ${kind} JOIN ${right.sql} ON ${left.unique[0]} = ${other} + ${this.random.pick([0, 700])}`,
      terms: [...left.terms, ...right.terms],
      unique: right.unique && [...left.unique, ...right.unique],
    };
  }

  private join(left: Source, outer: readonly Term[], depth: number): Source {
    const { random } = this;
    const kind = random.pick(['INNER', 'INNER', 'LEFT', 'LEFT', 'RIGHT', 'FULL']);
    const lateral = (kind === 'INNER' || kind === 'LEFT') && random.chance(0.1);
    let right = lateral ? this.derived(left.terms, depth, 'LATERAL ') : this.item(outer, depth);
    if (!lateral && this.tablesLeft > 0 && random.chance(0.15)) {
      const nested = this.join(right, outer, depth);
      right = { ...nested, sql: `(${nested.sql})` };
    }
    const terms = [...left.terms, ...right.terms];
    const joined = (sql) => ({ sql, terms, unique: left.unique && right.unique && [...left.unique, ...right.unique] });
    if (random.chance(0.06)) return joined(`${left.sql} CROSS JOIN ${right.sql}`);
    if ([left, right].every(({ sql }) => /^t\d \w+$/.test(sql)) && random.chance(0.2)) {
      return joined(
        random.chance(0.7)
          ? `${left.sql} ${kind} JOIN ${right.sql} USING (id)`
          : `${left.sql} NATURAL ${kind} JOIN ${right.sql}`,
      );
    }
    const conditions = random.list(1, random.chance(0.2) ? 2 : 1, () =>
      this.link(left.terms, right.terms, kind === 'FULL' ? ['='] : undefined),
    );
    if (random.chance(0.3)) conditions.push(this.expressions.predicate(this.scope([...terms, ...outer], depth - 1), 1));
    return joined(`${left.sql} ${kind} JOIN ${right.sql} ON ${conditions.join(' AND ')}`);
  }

  private item(outer: readonly Term[], depth: number): Source {
    const { random } = this;
    if (depth > 0 && this.tablesLeft > 0 && random.chance(0.18)) return this.derived(outer, depth);
    const alias = `a${this.aliases++}`;
    if (this.tablesLeft <= 0 || random.chance(0.06)) {
      const family = this.families()[0];
      const values = random.list(1, 3, (i) => `(${i}, ${this.expressions.constant(family)})`).join(', ');
      const number = { sql: `${alias}.n`, family: 'int' };
      return random.chance(0.5)
        ? { sql: `generate_series(0, ${random.between(-1, 3)}) ${alias}(n)`, terms: [number], unique: [number.sql] }
        : {
            sql: `(VALUES ${values}) ${alias}(n, v)`,
            terms: [number, { sql: `${alias}.v`, family }],
            unique: [number.sql],
          };
    }
    this.tablesLeft--;
    const { name, columns, isTable } = random.pick(this.relations);
    const terms = columns.map((column) => ({ sql: `${alias}.${column.name}`, family: column.family }));
    return { sql: `${name} ${alias}`, terms, unique: isTable ? [`${alias}.id`] : undefined };
  }

  private derived(outer: readonly Term[], depth: number, keyword = ''): Source {
    const families = this.families();
    const query = this.query(families, outer, depth - 1) + (this.random.chance(0.25) ? this.totalOrder(families) : '');
    const alias = `a${this.aliases++}`;
    return {
      sql: `${keyword}(${query}) ${alias}`,
      terms: families.map((family, i) => ({ sql: `${alias}.r${i}`, family })),
    };
  }
}
