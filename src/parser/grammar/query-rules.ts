/** Queries: SELECT and VALUES, the set operations between them, and WITH, ORDER BY and LIMIT around those. */
import { sqlError } from '../../types/error.js';
import type {
  CommonTable,
  Expression,
  FromItem,
  Plannable,
  Span,
  Query,
  QueryBody,
  Select,
  SelectItem,
  SetOperation,
  Values,
  With,
} from '../ast/ast.js';
import { Label } from '../lexer/tokens.js';
import { literal } from './call-rules.js';
import { FromRules } from './from-rules.js';
import type { Rule } from './phrase-parser.js';
import { PRECEDENCE } from './precedence.js';

type Limits = Pick<Query, 'limit' | 'offset'>;

/** `SELECT * FROM source`, where the text at `shorthand` stands for the first three words. */
export function selectAll(source: FromItem, { start, end }: Span): Select {
  const items = [{ kind: 'star', start, end } as const];
  return { kind: 'select', distinct: false, items, from: [source], groupBy: [], windows: [], start, end: source.end };
}

function hasClauses(query: Partial<Query>): boolean {
  return Boolean(query.with ?? query.limit ?? query.offset ?? query.orderBy?.length);
}

export abstract class QueryRules extends FromRules {
  protected abstract readonly dataStatement: Rule<Plannable>;

  readonly query = this.rule('query', (): Query => {
    this.expect('a query');
    const start = this.here();
    return this.parse(
      this.queryAfterWith,
      this.OPTION(() => this.parse(this.withClause)),
      start,
    );
  });

  protected readonly withClause = this.rule('withClause', (): With => {
    this.words('WITH');
    const recursive = this.OPTION({
      GATE: () => this.peek(2) !== 'AS' && this.peek(2) !== '(',
      DEF: () => {
        this.words('RECURSIVE');
        return true;
      },
    });
    return { recursive: recursive ?? false, tables: this.list(this.commonTable) };
  });

  private readonly commonTable = this.rule('commonTable', (): CommonTable => {
    const name = this.parse(this.name);
    const columns = this.OPTION(() => this.parse(this.nameList));
    this.words('AS');
    const materialized = this.choice({ MATERIALIZED: true, 'NOT MATERIALIZED': false, '': undefined });
    return { name, columns, materialized, query: this.enclosed(this.dataStatement) };
  });

  protected readonly queryAfterWith = this.rule('queryAfterWith', (common: With | undefined, start: number): Query => {
    const body = this.parse(this.union);
    const orderBy = this.orderBy() ?? [];
    const limits = this.OPTION(() => this.parse(this.limits));
    const locks = this.repeated(this.locking).filter((each) => each !== undefined);
    const lateLimits = this.OPTION1({ GATE: () => !limits && locks.length > 0, DEF: () => this.parse(this.limits) });
    const { limit, offset } = limits ?? lateLimits ?? {};
    const locking = locks.includes('nowait') ? 'nowait' : locks.at(0);
    const clauses = { with: common, orderBy, limit, offset, locking };
    if (body.kind !== 'query') return { kind: 'query', body, ...clauses, start, end: this.end() };
    if (!hasClauses(clauses) && !locking) return body;
    // `(SELECT a FROM t) ORDER BY b` is one query, in which the ORDER BY sees all of `t`.
    const isOneQuery = !hasClauses(body) && !body.locking;
    return { kind: 'query', body: isOneQuery ? body.body : body, ...clauses, start, end: this.end() };
  });

  private readonly union = this.rule('union', (): QueryBody => {
    const start = this.here();
    let body = this.parse(this.intersection);
    this.MANY(() => {
      const operator = this.choice({ UNION: 'union', EXCEPT: 'except' });
      body = this.combine(body, operator, this.keepsDuplicates(), this.parse(this.intersection), start);
    });
    return body;
  });

  private readonly intersection = this.rule('intersection', (): QueryBody => {
    const start = this.here();
    let body = this.parse(this.simpleQuery);
    this.MANY(() => {
      this.words('INTERSECT');
      body = this.combine(body, 'intersect', this.keepsDuplicates(), this.parse(this.simpleQuery), start);
    });
    return body;
  });

  private keepsDuplicates(): boolean {
    return this.choice({ ALL: true, DISTINCT: false, '': false });
  }

  private combine(
    left: QueryBody,
    operator: SetOperation['operator'],
    all: boolean,
    right: QueryBody,
    start: number,
  ): SetOperation {
    return { kind: 'setOperation', operator, all, left, right, start, end: this.end() };
  }

  private readonly simpleQuery = this.rule('simpleQuery', (): QueryBody => {
    const start = this.here();
    return this.branch<QueryBody>({
      SELECT: () => this.parse(this.select, start),
      VALUES: (): Values => ({ kind: 'values', rows: this.list(this.valuesRow), start, end: this.end() }),
      TABLE: (): Select => {
        const keyword = { start, end: this.end() };
        const name = this.parse(this.tableName);
        return selectAll({ kind: 'table', name, start: name.start, end: name.end }, keyword);
      },
      '': () => this.enclosed(this.query),
    });
  });

  protected readonly valuesRow = this.rule('valuesRow', (): Expression[] =>
    this.parenthesized(() => this.list(this.expression)),
  );

  private readonly select = this.rule('select', (start: number): Select => {
    let distinctOn: Expression[] | undefined;
    const distinct = this.branch({
      DISTINCT: () => {
        distinctOn = this.after('ON', () => this.parenthesized(() => this.list(this.expression)));
        return true;
      },
      ALL: () => false,
      '': () => false,
    });
    // `EXISTS (SELECT FROM t)` needs no columns. Anywhere else, they were forgotten.
    const isBare = this.peek() === 'FROM' && this.peek(-1) === '(';
    const items = isBare ? [] : this.list(this.selectItem);
    const into = this.after('INTO', () => {
      this.accepts('TABLE');
      return { name: this.parse(this.objectName) };
    });
    const from = this.after('FROM', () => this.list(this.fromItem)) ?? [];
    const where = this.where();
    const groupBy = this.after('GROUP BY', () => this.list(this.groupingItem)) ?? [];
    const having = this.after('HAVING', () => this.parse(this.expression));
    const windows = this.after('WINDOW', () => this.list(this.namedWindow)) ?? [];
    return {
      kind: 'select',
      distinct,
      distinctOn,
      items,
      into,
      from,
      where,
      groupBy,
      having,
      windows,
      start,
      end: this.end(),
    };
  });

  protected where(): Expression | undefined {
    return this.after('WHERE', () => this.parse(this.expression));
  }

  protected readonly selectItem = this.rule('selectItem', (): SelectItem => {
    const start = this.here();
    return this.OR<SelectItem>([
      {
        GATE: () => !this.seesQualifiedStar(),
        ALT: () => {
          const expression = this.parse(this.expression);
          const alias = this.branch({
            AS: () => this.parse(this.anyName),
            '': () => this.OPTION(() => this.parse(this.name)),
          });
          return { kind: 'item', expression, alias };
        },
      },
      {
        ALT: () => {
          const table = this.OPTION1(() => {
            const name = this.parse(this.objectName);
            this.words('.');
            return name;
          });
          this.words('*');
          return { kind: 'star', table, start, end: this.end() };
        },
      },
    ]);
  });

  private seesQualifiedStar(): boolean {
    if (this.peek(2) !== '.') return false;
    return this.peek(3) === '*' || (this.peekIs(Label, 3) && this.peek(4) === '.' && this.peek(5) === '*');
  }

  /** ROLLUP and CUBE read as calls already, and GROUPING SETS becomes one. */
  private readonly groupingItem = this.rule('groupingItem', (): Expression => {
    const start = this.here();
    return this.OR<Expression>([
      {
        GATE: () => this.peek(2) === 'SETS',
        ALT: () => {
          this.words('GROUPING SETS');
          const args = this.parenthesized(() => this.nested(() => this.list(this.groupingItem)));
          return { kind: 'call', name: 'grouping sets', args, start, end: this.end() };
        },
      },
      { GATE: () => this.peek() !== '(' || this.peek(2) !== ')', ALT: () => this.parse(this.expression) },
      {
        ALT: () => {
          this.words('( )');
          return { kind: 'row', items: [], start, end: this.end() };
        },
      },
    ]);
  });

  private readonly namedWindow = this.rule('namedWindow', (): Select['windows'][number] => {
    const name = this.parse(this.name);
    this.words('AS');
    return { name, specification: this.enclosed(this.windowSpecification) };
  });

  private readonly limits = this.rule('limits', (): Limits =>
    this.OR<Limits>([
      { ALT: () => ({ limit: this.parse(this.limit), offset: this.OPTION(() => this.parse(this.offset)) }) },
      { ALT: () => ({ offset: this.parse(this.offset), limit: this.OPTION1(() => this.parse(this.limit)) }) },
    ]),
  );

  private readonly limit = this.rule('limit', (): Expression | undefined =>
    this.branch({
      'LIMIT ALL': () => undefined,
      LIMIT: () => {
        const count = this.parse(this.expression);
        if (this.peek() !== ',') return count;
        throw sqlError('syntaxError', 'LIMIT #,# syntax is not supported', {
          at: this.here(),
          hint: 'write LIMIT count OFFSET skipped',
        });
      },
      FETCH: () => {
        this.anyOf('FIRST', 'NEXT');
        const count = this.OPTION({
          GATE: () => this.peek() !== 'ROW' && this.peek() !== 'ROWS',
          DEF: () => this.parse(this.expression, PRECEDENCE.additive),
        });
        const one = literal('number', '1', this.here(), this.here());
        this.anyOf('ROWS', 'ROW');
        this.words('ONLY');
        return count ?? one;
      },
    }),
  );

  private readonly offset = this.rule('offset', (): Expression => {
    this.words('OFFSET');
    const count = this.parse(this.expression);
    this.anyOf('ROWS', 'ROW', '');
    return count;
  });

  /**
   * All four strengths take the one lock, on the whole directory. Whoever holds it finds no row locked by another, so
   * SKIP LOCKED has nothing to skip.
   */
  private readonly locking = this.rule('locking', (): Query['locking'] => {
    this.words('FOR');
    return this.branch<Query['locking']>({
      'READ ONLY': () => undefined,
      '': () => {
        this.anyOf('UPDATE', 'NO KEY UPDATE', 'SHARE', 'KEY SHARE');
        this.after('OF', () => this.list(this.name));
        return this.choice({ NOWAIT: 'nowait', 'SKIP LOCKED': 'wait', '': 'wait' });
      },
    });
  });
}
