/** The statements that move rows: INSERT, UPDATE, DELETE, MERGE and COPY. */
import { nameKey } from '../../types/names.js';
import type {
  Assignment,
  CopyFrom,
  CopyTo,
  Delete,
  Insert,
  InsertedRows,
  Merge,
  MergeClause,
  Name,
  OnConflict,
  Option,
  Plannable,
  SelectItem,
  ColumnTarget,
  Update,
  With,
} from '../ast/ast.js';
import { endOfToken } from '../lexer/lexer.js';
import { NumberLiteral } from '../lexer/tokens.js';
import { QueryRules } from './query-rules.js';
import { unsupported } from './unsupported.js';

/** What `dataStatement` has read before it can tell which statement follows: any WITH clause, and where it began. */
type Opening = [common: With | undefined, start: number];

export abstract class DataRules extends QueryRules {
  protected readonly dataStatement = this.rule('dataStatement', (): Plannable => {
    const start = this.here();
    const common = this.OPTION(() => this.parse(this.withClause));
    return this.OR<Plannable>([
      { ALT: () => this.parse(this.queryAfterWith, common, start) },
      { ALT: () => this.parse(this.insert, common, start) },
      { ALT: () => this.parse(this.update, common, start) },
      { ALT: () => this.parse(this.delete, common, start) },
      { ALT: () => this.parse(this.merge, common, start) },
    ]);
  });

  private readonly insert = this.rule('insert', (...[common, start]: Opening): Insert => {
    this.words('INSERT INTO');
    const table = this.parse(this.objectName);
    const alias = this.after('AS', () => this.parse(this.name));
    const columns = this.OPTION({ GATE: () => !this.seesSubquery(), DEF: () => this.parse(this.targetList) });
    const overriding = this.overriding();
    const source = this.branch({ 'DEFAULT VALUES': () => undefined, '': () => this.parse(this.query) });
    const onConflict = this.OPTION1(() => this.parse(this.onConflict));
    const returning = this.returning();
    return {
      kind: 'insert',
      with: common,
      table,
      alias,
      columns,
      overriding,
      source,
      onConflict,
      returning,
      start,
      end: this.end(),
    };
  });

  private readonly onConflict = this.rule('onConflict', (): OnConflict => {
    const start = this.here();
    this.words('ON CONFLICT');
    const target = this.branch<Pick<OnConflict, 'keys' | 'predicate' | 'constraint'>>({
      'ON CONSTRAINT': () => ({ constraint: this.parse(this.name) }),
      '': () =>
        this.OPTION(() => ({ keys: this.parenthesized(() => this.list(this.expression)), predicate: this.where() })) ??
        {},
    });
    const update = this.branch({
      'DO NOTHING': () => undefined,
      'DO UPDATE SET': () => ({ assignments: this.list(this.assignment), where: this.where() }),
    });
    return { ...target, update, start, end: this.end() };
  });

  private readonly target = this.rule('target', (): ColumnTarget => {
    const name = this.parse(this.name);
    const subscripts = this.OPTION({
      GATE: () => this.peek() === '[',
      DEF: () => [this.parse(this.subscript), ...this.repeated(this.subscript)],
    });
    return subscripts ? { ...name, subscripts } : name;
  });

  private readonly targetList = this.rule('targetList', (): ColumnTarget[] =>
    this.parenthesized(() => this.list(this.target)),
  );

  private readonly assignment = this.rule('assignment', (): Assignment => {
    const columns = this.OR([{ ALT: () => [this.parse(this.target)] }, { ALT: () => this.parse(this.targetList) }]);
    this.words('=');
    return { columns, value: this.parse(this.expression) };
  });

  private readonly update = this.rule('update', (...[common, start]: Opening): Update => {
    this.words('UPDATE');
    const table = this.parse(this.tableName);
    const alias = this.targetAlias();
    this.words('SET');
    const assignments = this.list(this.assignment);
    const from = this.after('FROM', () => this.list(this.fromItem)) ?? [];
    const where = this.where();
    const returning = this.returning();
    return { kind: 'update', with: common, table, alias, assignments, from, where, returning, start, end: this.end() };
  });

  private readonly delete = this.rule('delete', (...[common, start]: Opening): Delete => {
    this.words('DELETE FROM');
    const table = this.parse(this.tableName);
    const alias = this.targetAlias();
    const from = this.after('USING', () => this.list(this.fromItem)) ?? [];
    const where = this.where();
    const returning = this.returning();
    return { kind: 'delete', with: common, table, alias, from, where, returning, start, end: this.end() };
  });

  private readonly merge = this.rule('merge', (...[common, start]: Opening): Merge => {
    this.words('MERGE INTO');
    const table = this.parse(this.tableName);
    const alias = this.targetAlias();
    this.words('USING');
    const source = this.parse(this.fromItem);
    this.words('ON');
    const on = this.parse(this.expression);
    const clauses = [this.parse(this.mergeClause), ...this.repeated(this.mergeClause)];
    return { kind: 'merge', with: common, table, alias, source, on, clauses, start, end: this.end() };
  });

  private readonly mergeClause = this.rule('mergeClause', (): MergeClause => {
    const start = this.here();
    const clause = (matched: boolean, actions: Record<string, () => MergeClause['action']>): MergeClause => {
      const condition = this.after('AND', () => this.parse(this.expression));
      this.words('THEN');
      const action = this.branch<MergeClause['action']>({ ...actions, 'DO NOTHING': () => ({ kind: 'nothing' }) });
      return { matched, condition, action, start, end: this.end() };
    };
    return this.branch({
      'WHEN MATCHED': () =>
        clause(true, {
          'UPDATE SET': () => ({ kind: 'update', assignments: this.list(this.assignment) }),
          DELETE: () => ({ kind: 'delete' }),
        }),
      'WHEN NOT MATCHED': () => clause(false, { INSERT: () => ({ kind: 'insert', ...this.parse(this.mergeInsert) }) }),
    });
  });

  private readonly mergeInsert = this.rule('mergeInsert', (): InsertedRows =>
    this.branch<InsertedRows>({
      'DEFAULT VALUES': () => ({}),
      '': () => {
        const columns = this.OPTION(() => this.parse(this.targetList));
        const overriding = this.overriding();
        const start = this.here();
        this.words('VALUES');
        const body = { kind: 'values', rows: [this.parse(this.valuesRow)], start, end: this.end() } as const;
        return { columns, overriding, source: { kind: 'query', body, orderBy: [], start, end: body.end } };
      },
    }),
  );

  private overriding(): InsertedRows['overriding'] {
    return this.after('OVERRIDING', () => this.choice({ 'SYSTEM VALUE': 'system', 'USER VALUE': 'user' }));
  }

  private targetAlias(): Name | undefined {
    return this.OPTION({
      GATE: () => this.peek() !== 'SET',
      DEF: () => {
        this.accepts('AS');
        return this.parse(this.name);
      },
    });
  }

  private returning(): SelectItem[] | undefined {
    return this.after('RETURNING', () => this.list(this.selectItem));
  }

  protected readonly copy = this.rule('copy', (start: number): CopyFrom | CopyTo => {
    const copyTo = (source: CopyTo['source']): CopyTo => {
      const path = this.branch({ STDOUT: () => undefined, '': () => this.text() });
      return { kind: 'copyTo', source, path, options: this.parse(this.copyOptions), start, end: this.end() };
    };
    return this.OR([
      {
        ALT: () => {
          const table = this.parse(this.objectName);
          const columns = this.OPTION(() => this.parse(this.nameList));
          return this.branch<CopyFrom | CopyTo>({
            FROM: () => {
              const path = this.branch({ STDIN: () => undefined, '': () => this.text() });
              const options = this.parse(this.copyOptions);
              if (this.peek() === 'WHERE') {
                throw unsupported('COPY ... WHERE', this.here(), "write INSERT INTO t SELECT * FROM 'file' WHERE ...");
              }
              return { kind: 'copyFrom', table, columns, path, options, start, end: this.end() };
            },
            TO: () => copyTo({ kind: 'table', table, columns }),
          });
        },
      },
      {
        ALT: () => {
          const query = this.enclosed(this.query);
          this.words('TO');
          return copyTo(query);
        },
      },
    ]);
  });

  private readonly copyOptions = this.rule('copyOptions', (): Option[] => {
    this.accepts('WITH');
    return this.OR([{ ALT: () => this.parse(this.optionList) }, { ALT: () => this.repeated(this.olderCopyOption) }]);
  });

  protected readonly optionList = this.rule('optionList', (): Option[] =>
    this.parenthesized(() => this.list(this.namedOption)),
  );

  protected readonly namedOption = this.rule('namedOption', (): Option => {
    const name = this.parse(this.anyName);
    const value = this.OPTION(() => {
      this.accepts('=');
      return this.OR<Option['value']>([
        { ALT: () => this.parse(this.optionValue).text },
        { ALT: () => this.parenthesized(() => this.list(this.optionValue).map((item) => item.text)) },
        { ALT: () => this.choice({ '*': '*' }) },
      ]);
    });
    return this.ACTION(() => ({ name: nameKey(name.text), value, start: name.start, end: this.end() }));
  });

  /** A number keeps any letters after it, so that `64MB` needs no quotes. */
  protected readonly optionValue = this.rule('optionValue', (): Name => {
    const start = this.here();
    return this.OR([
      { ALT: () => this.parse(this.anyName) },
      { ALT: () => this.text() },
      {
        ALT: () => {
          const sign = this.choice({ '-': '-', '+': '', '': '' });
          const token = this.token(NumberLiteral);
          return { text: sign + token.image, start, end: endOfToken(token) };
        },
      },
    ]);
  });

  private readonly olderCopyOption = this.rule('olderCopyOption', (): Option => {
    const start = this.here();
    const withText = (name: string) => {
      this.accepts('AS');
      const text = this.text();
      return { name, value: this.ACTION(() => text.text) };
    };
    const option = this.branch<Omit<Option, 'start' | 'end'>>({
      CSV: () => ({ name: 'format', value: 'csv' }),
      HEADER: () => ({ name: 'header' }),
      DELIMITER: () => withText('delimiter'),
      NULL: () => withText('null'),
      QUOTE: () => withText('quote'),
      ESCAPE: () => withText('escape'),
      ENCODING: () => withText('encoding'),
      FORCE: () => ({
        name: this.choice({ QUOTE: 'force_quote', 'NOT NULL': 'force_not_null', NULL: 'force_null' }),
        value: this.branch<Option['value']>({
          '*': () => '*',
          '': () => this.list(this.name).map((name) => name.text),
        }),
      }),
    });
    return { ...option, start, end: this.end() };
  });
}
