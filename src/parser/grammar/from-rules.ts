/** What a FROM clause lists: tables, subqueries, functions, files, and joins of them. */
import { sqlError } from '../../types/error.js';
import { MAX_JOINED_TABLES } from '../../types/limits.js';
import type { Alias, FromItem, FunctionTable, Join, Name, ObjectName } from '../ast/ast.js';
import type { TypedAlias } from '../ast/typed-alias.js';
import { literal } from './call-rules.js';
import { ExpressionRules } from './expression-rules.js';
import { builtInName } from './name-rules.js';

export abstract class FromRules extends ExpressionRules {
  protected readonly fromItem = this.rule('fromItem', (): FromItem => {
    const start = this.here();
    let item = this.parse(this.tablePrimary);
    let tables = 1;
    this.MANY(() => {
      this.checkJoinSize(++tables);
      item = this.parse(this.join, item, start);
    });
    return item;
  });

  private checkJoinSize(tables: number): void {
    if (tables <= MAX_JOINED_TABLES) return;
    throw sqlError('statementTooComplex', `a join can have at most ${MAX_JOINED_TABLES} tables`, { at: this.here() });
  }

  /** A join that needs a condition may have others before it: `a JOIN b JOIN c ON ... ON ...`. */
  private readonly join = this.rule('join', (left: FromItem, start: number): Join => {
    const joined = (type: Join['type'], right: FromItem, rest: Partial<Join>): Join => ({
      kind: 'join',
      type,
      left,
      right,
      natural: false,
      ...rest,
      start,
      end: this.end(),
    });
    return this.branch({
      'CROSS JOIN': () => joined('cross', this.parse(this.tablePrimary), {}),
      NATURAL: () => joined(this.parse(this.joinType), this.parse(this.tablePrimary), { natural: true }),
      '': () => {
        const type = this.parse(this.joinType);
        const rightStart = this.here();
        let right = this.parse(this.tablePrimary);
        let tables = 1;
        this.MANY(() => {
          this.checkJoinSize(++tables);
          right = this.nested(() => this.parse(this.join, right, rightStart));
        });
        const condition = this.branch<Partial<Join>>({
          ON: () => ({ on: this.parse(this.expression) }),
          USING: () => ({ using: this.parse(this.nameList) }),
        });
        return joined(type, right, condition);
      },
    });
  });

  private readonly joinType = this.rule('joinType', (): Join['type'] => {
    const outer = (type: Join['type']) => {
      this.accepts('OUTER');
      return type;
    };
    const type = this.branch<Join['type']>({
      INNER: () => 'inner',
      LEFT: () => outer('left'),
      RIGHT: () => outer('right'),
      FULL: () => outer('full'),
      '': () => 'inner',
    });
    this.words('JOIN');
    return type;
  });

  private readonly tablePrimary = this.rule('tablePrimary', (): FromItem => {
    this.expect('a table');
    const start = this.here();
    const derived = (lateral: boolean): FromItem => ({
      kind: 'derived',
      query: this.enclosed(this.query),
      lateral,
      start,
      end: this.end(),
    });
    const item = this.OR<FromItem>([
      {
        ALT: () => {
          const name = this.parse(this.tableName);
          return this.OPTION(() => this.parse(this.tableCall, name)) ?? { kind: 'table', name, start, end: this.end() };
        },
      },
      { GATE: () => this.seesSubquery(), ALT: () => derived(false) },
      { ALT: () => this.parenthesized(() => this.nested(() => this.parse(this.fromItem))) },
      { ALT: () => this.parse(this.file) },
      {
        ALT: () => {
          this.words('LATERAL');
          return this.OR1([{ ALT: () => derived(true) }, { ALT: () => this.parse(this.tableFunction) }]);
        },
      },
    ]);
    const alias = this.OPTION1(() => this.parse(this.alias, item));
    return alias ? { ...item, alias, start, end: this.end() } : item;
  });

  private readonly alias = this.rule('alias', (item: FromItem): Alias =>
    this.OR<Alias>([
      {
        GATE: () => item.kind === 'function' && this.peek(2) === '(',
        ALT: () => {
          this.words('AS');
          const name = this.ACTION(() => ({ text: (item as FunctionTable).name, start: item.start, end: item.end }));
          return this.parse(this.columnDefinitions, name);
        },
      },
      {
        ALT: () => {
          this.accepts('AS');
          const name = this.parse(this.name);
          const hasTypes = () => item.kind === 'function' && this.peek(3) !== ',' && this.peek(3) !== ')';
          const typed = this.OPTION({ GATE: hasTypes, DEF: () => this.parse(this.columnDefinitions, name) });
          const columns = this.OPTION1({ GATE: () => !typed, DEF: () => this.parse(this.nameList) });
          return typed ?? { name, columns };
        },
      },
    ]),
  );

  private readonly columnDefinitions = this.rule('columnDefinitions', (name: Name): TypedAlias => {
    const list = this.parenthesized(() => this.list(this.typedName));
    return this.ACTION(() => ({ name, columns: list.map((each) => each.name), types: list.map(({ type }) => type) }));
  });

  private readonly typedName = this.rule('typedName', () => ({
    name: this.parse(this.name),
    type: this.parse(this.dataType),
  }));

  protected readonly file = this.rule('file', (): FunctionTable => {
    const path = this.text();
    return this.ACTION(() => {
      const { text, start, end } = path;
      const args = [{ value: literal('string', text, start, end) }];
      return { kind: 'function', name: 'read_csv', args, ordinality: false, start, end };
    });
  });

  private readonly tableFunction = this.rule('tableFunction', (): FunctionTable =>
    this.parse(this.tableCall, this.parse(this.objectName)),
  );

  protected readonly tableCall = this.rule('tableCall', (name: ObjectName): FunctionTable => {
    const args = this.parenthesized(() => this.OPTION(() => this.nested(() => this.list(this.namedArgument)))) ?? [];
    const ordinality = this.accepts('WITH ORDINALITY');
    return this.ACTION(() => ({
      kind: 'function',
      name: builtInName(name),
      args,
      ordinality,
      start: name.start,
      end: this.end(),
    }));
  });
}
