/** The top of the grammar, and the short statements: transactions, settings, SHOW, EXPLAIN and upkeep. */
import { sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import type { CreateTableAs, Explain, FunctionTable, Name, Option, Plannable, Statement } from '../ast/ast.js';
import { selectAll } from './query-rules.js';
import { SchemaRules, type Unplaced } from './schema-rules.js';
import { unsupported } from './unsupported.js';

type Command = Unplaced<Statement>;

const BOOLEAN_WORDS = new Map([
  ['true', true],
  ['on', true],
  ['1', true],
  ['false', false],
  ['off', false],
  ['0', false],
]);

/** The options that only ask for what EXPLAIN does anyway. */
const EXPLAIN_DEFAULTS = ['format text', 'buffers true', 'timing true', 'verbose false'];

function explainOptions(options: readonly Option[]): Pick<Explain, 'analyze' | 'code'> {
  const chosen = { analyze: false, code: false };
  for (const { name, value = 'true', start } of options) {
    const text = nameKey(String(value));
    const flag = BOOLEAN_WORDS.get(text);
    if (name === 'analyze' || name === 'code') {
      if (flag === undefined) throw sqlError('syntaxError', `${name} requires a Boolean value`, { at: start });
      chosen[name] = flag;
    } else if (!EXPLAIN_DEFAULTS.includes(`${name} ${flag ?? text}`)) {
      throw unsupported(`EXPLAIN option ${name.toUpperCase()}`, start, 'the options are ANALYZE and CODE');
    }
  }
  return chosen;
}

function describeAllOf(source: FunctionTable): Command {
  return {
    kind: 'describeQuery',
    query: { kind: 'query', body: selectAll(source, source), orderBy: [], start: source.start, end: source.end },
  };
}

/** `SELECT ... INTO t` is `CREATE TABLE t AS SELECT ...`. In a UNION, the INTO stands in the first SELECT. */
function asTableCreation(query: Plannable): CreateTableAs | undefined {
  if (query.kind !== 'query') return undefined;
  let first = query.body;
  while (first.kind === 'query' || first.kind === 'setOperation')
    first = first.kind === 'query' ? first.body : first.left;
  if (first.kind !== 'select' || !first.into) return undefined;
  const { into } = first;
  Object.assign(first, { into: undefined });
  const { start, end } = query;
  return { kind: 'createTableAs', ...into, ifNotExists: false, options: [], query, withData: true, start, end };
}

export class SqlGrammar extends SchemaRules {
  readonly statement = this.rule('statement', (): Statement => {
    const start = this.here();
    const placed = (command: Command) => ({ ...command, start, end: this.end() }) as Statement;
    return this.branch<Statement>({
      COPY: () => this.parse(this.copy, start),
      CREATE: () => placed(this.parse(this.create)),
      DROP: () => placed(this.parse(this.drop)),
      ALTER: () => placed(this.parse(this.alter)),
      TRUNCATE: () => placed(this.parse(this.truncate)),
      DO: () => placed(this.parse(this.anonymousBlock)),
      LOCK: () => placed(this.parse(this.lockTable)),
      SHOW: () => placed(this.parse(this.show)),
      EXPLAIN: () => placed(this.parse(this.explain)),
      '': () =>
        this.OR<Statement>([
          {
            ALT: () => {
              const statement = this.parse(this.dataStatement);
              return this.ACTION(() => asTableCreation(statement) ?? statement);
            },
          },
          { ALT: () => placed(this.parse(this.transactionControl)) },
          { ALT: () => placed(this.parse(this.setting)) },
          { ALT: () => placed(this.parse(this.describe)) },
          { ALT: () => placed(this.parse(this.upkeep)) },
          { ALT: () => placed(this.parse(this.schemaUpkeep)) },
        ]),
    });
  });

  /** The body is only a string here. parser/plpgsql reads it when the statement runs. */
  private readonly anonymousBlock = this.rule('anonymousBlock', (): Command => {
    const language = () => this.after('LANGUAGE', () => this.parse(this.optionValue));
    const before = language();
    const body = this.text();
    const { text = 'plpgsql', start = 0 } = before ?? language() ?? {};
    this.ACTION(() => {
      if (nameKey(text) !== 'plpgsql') throw unsupported(`language "${text}"`, start, 'DO runs plpgsql');
    });
    return { kind: 'do', body };
  });

  private readonly lockTable = this.rule('lockTable', (): Command => {
    this.accepts('TABLE');
    const tables = this.list(this.tableName);
    const isShared = this.after('IN', () => this.parse(this.lockMode));
    const locking = this.choice({ NOWAIT: 'nowait', '': 'wait' });
    return { kind: 'lockTable', tables, locking: isShared ? undefined : locking };
  });

  /** True for ACCESS SHARE, which a snapshot is enough for. Every other mode takes the one writer's lock. */
  private readonly lockMode = this.rule('lockMode', (): boolean => {
    const isShared = this.choice({
      'ACCESS SHARE': true,
      'ACCESS EXCLUSIVE': false,
      'ROW SHARE': false,
      'ROW EXCLUSIVE': false,
      'SHARE UPDATE EXCLUSIVE': false,
      'SHARE ROW EXCLUSIVE': false,
      SHARE: false,
      EXCLUSIVE: false,
    });
    this.words('MODE');
    return isShared;
  });

  private readonly transactionControl = this.rule('transactionControl', (): Command => {
    const filler = () => this.anyOf('TRANSACTION', 'WORK', '');
    const begin = (): Command => {
      let readOnly = false;
      this.MANY(() => {
        readOnly = this.parse(this.transactionMode) ?? readOnly;
        this.accepts(',');
      });
      return { kind: 'begin', readOnly };
    };
    const savepoint = (): Name => {
      if (this.RECORDING_PHASE || this.cursor + 1 < this.input.length) this.accepts('SAVEPOINT');
      return this.parse(this.name);
    };
    return this.branch<Command>({
      SAVEPOINT: () => ({ kind: 'savepoint', name: this.parse(this.name) }),
      RELEASE: () => ({ kind: 'release', name: savepoint() }),
      ROLLBACK: () => {
        filler();
        const name = this.after('TO', savepoint);
        return name ? { kind: 'rollbackTo', name } : { kind: 'rollback' };
      },
      '': () =>
        this.OR<Command>([
          {
            ALT: () => {
              this.branch({ BEGIN: filler, 'START TRANSACTION': () => undefined });
              return begin();
            },
          },
          {
            ALT: () => {
              const kind = this.choice({ COMMIT: 'commit', END: 'commit', ABORT: 'rollback' });
              filler();
              return { kind };
            },
          },
        ]),
    });
  });

  /** True for READ ONLY. Every transaction is serializable, which keeps the promises of all the weaker levels. */
  private readonly transactionMode = this.rule('transactionMode', (): boolean | undefined =>
    this.branch({
      'READ ONLY': () => true,
      'READ WRITE': () => false,
      'ISOLATION LEVEL': () => void this.parse(this.isolationLevel),
    }),
  );

  private readonly isolationLevel = this.rule('isolationLevel', (): void =>
    this.anyOf('SERIALIZABLE', 'REPEATABLE READ', 'READ COMMITTED', 'READ UNCOMMITTED'),
  );

  private readonly settingName = this.rule('settingName', (): Name => {
    const start = this.here();
    const text = this.branch({
      ALL: () => 'all',
      'TIME ZONE': () => 'timezone',
      'TRANSACTION ISOLATION LEVEL': () => 'transaction_isolation',
      '': () => {
        const parts = this.parse(this.dottedName);
        return this.ACTION(() => parts.map((part) => part.text).join('.'));
      },
    });
    return { text, start, end: this.end() };
  });

  private readonly setting = this.rule('setting', (): Command =>
    this.branch<Command>({
      USE: () => ({ kind: 'use', database: this.parse(this.name) }),
      RESET: () => ({ kind: 'set', name: this.parse(this.settingName) }),
      'SET TRANSACTION ISOLATION LEVEL': () => {
        this.parse(this.isolationLevel);
        return { kind: 'skipped', command: 'SET TRANSACTION', reason: 'every transaction is serializable' };
      },
      'SET NAMES': () => {
        const name = { text: 'client_encoding', start: this.here(), end: this.here() };
        return { kind: 'set', name, value: this.branch({ DEFAULT: () => undefined, '': () => this.text() }) };
      },
      SET: () => {
        this.accepts('SESSION');
        const name = this.parse(this.settingName);
        if (name.text !== 'timezone' || this.peek() === 'TO' || this.peek() === '=') this.anyOf('TO', '=');
        const value = this.branch({
          DEFAULT: () => undefined,
          '': () => {
            const start = this.here();
            const values = this.list(this.optionValue);
            const text = values.map((item) => item.text).join(', ');
            const span = this.OPTION5({
              GATE: () => name.text === 'timezone' && /^interval$/i.test(text),
              DEF: () => {
                const written = this.text();
                this.accepts('HOUR TO MINUTE');
                return written;
              },
            });
            return { text: span ? `INTERVAL '${span.text}'` : text, start, end: this.end() };
          },
        });
        return { kind: 'set', name, value };
      },
    }),
  );

  private readonly show = this.rule('show', (): Command =>
    this.branch<Command>({
      DATABASES: () => ({ kind: 'showDatabases' }),
      TABLES: () => ({ kind: 'showTables' }),
      VIEWS: () => ({ kind: 'showViews' }),
      INDEXES: () => ({
        kind: 'showIndexes',
        table: this.OPTION(() => {
          this.anyOf('FROM', 'ON');
          return this.parse(this.objectName);
        }),
      }),
      'COLUMNS FROM': () => ({ kind: 'describe', name: this.parse(this.objectName) }),
      CREATE: () => {
        this.anyOf('TABLE', 'VIEW');
        return { kind: 'showCreate', name: this.parse(this.objectName) };
      },
      'TABLE STATISTICS': () => ({ kind: 'showTableStatistics', table: this.parse(this.objectName) }),
      PAGE: () => {
        const page = this.parse(this.integer);
        this.words('OF');
        return { kind: 'showPage', page: this.ACTION(() => Number(page)), table: this.parse(this.objectName) };
      },
      '': () => ({ kind: 'showSetting', name: this.parse(this.settingName) }),
    }),
  );

  private readonly describe = this.rule('describe', (): Command => {
    this.anyOf('DESCRIBE TABLE', 'DESCRIBE', 'DESC');
    return this.OR<Command>([
      { ALT: () => describeAllOf(this.parse(this.file)) },
      {
        GATE: () => this.peek() !== 'VALUES' || this.peek(2) === '(',
        ALT: () => ({ kind: 'describeQuery', query: this.parse(this.query) }),
      },
      {
        ALT: () => {
          const name = this.parse(this.objectName);
          const source = this.OPTION(() => this.parse(this.tableCall, name));
          return source ? describeAllOf(source) : { kind: 'describe', name };
        },
      },
    ]);
  });

  private readonly explain = this.rule('explain', (): Command => {
    const options = this.OR([
      {
        GATE: () => !this.seesSubquery(),
        ALT: () => {
          const written = this.parse(this.optionList);
          return this.ACTION(() => explainOptions(written));
        },
      },
      { ALT: () => ({ analyze: this.choice({ ANALYZE: true, ANALYSE: true, '': false }), code: false }) },
    ]);
    return { kind: 'explain', ...options, statement: this.parse(this.dataStatement) };
  });

  /** VACUUM always does what PostgreSQL calls FULL, and the planner's statistics are always current. */
  private readonly upkeep = this.rule('upkeep', (): Command =>
    this.branch<Command>({
      CHECKPOINT: () => ({ kind: 'checkpoint' }),
      'BACKUP TO': () => ({ kind: 'backup', path: this.text() }),
      VACUUM: () => {
        this.accepts('FULL');
        this.accepts('ANALYZE');
        return { kind: 'vacuum', tables: this.OPTION(() => this.list(this.objectName)) ?? [] };
      },
      ANALYZE: () => {
        this.OPTION1(() => this.list(this.objectName));
        return { kind: 'skipped', command: 'ANALYZE', reason: "the planner's row counts are always current" };
      },
    }),
  );
}
