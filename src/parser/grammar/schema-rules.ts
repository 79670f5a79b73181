/** CREATE, ALTER, DROP, TRUNCATE, COMMENT and REFRESH. */
import { sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import type {
  ColumnChange,
  CommentTarget,
  CreateIndex,
  CreateTable,
  CreateTableAs,
  CreateView,
  DropAction,
  Expression,
  IndexElement,
  LikeClause,
  LikeOption,
  Name,
  Option,
  RelationKind,
  SchemaStatement,
  TableAction,
  TableElement,
  Truncate,
} from '../ast/ast.js';
import { toObjectName } from './name-rules.js';
import { PRECEDENCE } from './precedence.js';
import { ignored } from './table-rules.js';
import { TypeRules, type Unplaced } from './type-rules.js';

export type { Unplaced };

type Definition = Unplaced<SchemaStatement>;

const LIKE_OPTIONS: readonly LikeOption[] = ['comments', 'constraints', 'defaults', 'generated', 'identity', 'indexes'];

function likeOptionsNamed({ text, start }: Name): readonly LikeOption[] {
  const word = nameKey(text);
  const named = LIKE_OPTIONS.filter((option) => word === 'all' || word === option);
  if (named.length > 0 || ['compression', 'statistics', 'storage'].includes(word)) return named;
  throw sqlError(
    'syntaxError',
    `syntax error at or near "${text}": expected ALL or one of ${LIKE_OPTIONS.join(', ').toUpperCase()}`,
    { at: start },
  );
}

export abstract class SchemaRules extends TypeRules {
  protected readonly create = this.rule('create', (): Definition =>
    this.branch<Definition>({
      TABLE: () => this.parse(this.createTable, []),
      'UNLOGGED TABLE': () => this.parse(this.createTable, [ignored('UNLOGGED')]),
      INDEX: () => this.parse(this.createIndex, false),
      'UNIQUE INDEX': () => this.parse(this.createIndex, true),
      VIEW: () => this.parse(this.createView, false),
      'OR REPLACE VIEW': () => this.parse(this.createView, true),
      'MATERIALIZED VIEW': () => ({
        ifNotExists: this.accepts('IF NOT EXISTS'),
        name: this.storedName(this.objectName),
        ...this.parse(this.tableFromQuery, []),
        materialized: true,
      }),
      SEQUENCE: () => this.createSequence([]),
      'UNLOGGED SEQUENCE': () => this.createSequence([ignored('UNLOGGED')]),
      TYPE: () => this.parse(this.createEnum),
      DOMAIN: () => this.parse(this.createDomain),
      EXTENSION: () => this.parse(this.createExtension),
      DATABASE: () => ({
        kind: 'createDatabase',
        ifNotExists: this.accepts('IF NOT EXISTS'),
        name: this.parse(this.name),
        options: this.parse(this.databaseOptions),
      }),
    }),
  );

  private createSequence(notices: string[]): Definition {
    const head = { ifNotExists: this.accepts('IF NOT EXISTS'), name: this.storedName(this.objectName) };
    return { kind: 'createSequence', ...head, options: this.parse(this.sequenceOptions), notices };
  }

  private readonly databaseOptions = this.rule('databaseOptions', (): Option[] => {
    this.accepts('WITH');
    return this.repeated(this.namedOption);
  });

  private readonly createTable = this.rule(
    'createTable',
    (notices: string[]): Unplaced<CreateTable | CreateTableAs> => {
      const ifNotExists = this.accepts('IF NOT EXISTS');
      const name = this.storedName(this.objectName);
      return this.OR<Unplaced<CreateTable | CreateTableAs>>([
        {
          GATE: () => !this.seesBareColumnNames(),
          ALT: () => {
            const elements = this.parenthesized(() => this.list(this.tableElement));
            return { kind: 'createTable', name, ifNotExists, elements, ...this.tableOptions(notices) };
          },
        },
        { ALT: () => ({ ...this.parse(this.tableFromQuery, notices), name, ifNotExists }) },
      ]);
    },
  );

  private readonly tableFromQuery = this.rule(
    'tableFromQuery',
    (notices: string[]): Omit<Unplaced<CreateTableAs>, 'name' | 'ifNotExists'> => {
      const head = { columns: this.OPTION(() => this.parse(this.nameList)), ...this.tableOptions(notices) };
      this.words('AS');
      return { kind: 'createTableAs', ...head, query: this.parse(this.query), withData: this.withData() };
    },
  );

  private tableOptions(earlier: readonly string[] = []): { options: Option[]; notices: string[] } {
    const options = this.after('WITH', () => this.parse(this.optionList)) ?? [];
    return { options, notices: [...earlier, ...this.tablespace()] };
  }

  private withData(): boolean {
    return this.choice({ 'WITH DATA': true, 'WITH NO DATA': false, '': true });
  }

  /** Whether names without types come next, as in `CREATE TABLE t (a, b) AS ...`. With no AS, the types were forgotten. */
  private seesBareColumnNames(): boolean {
    if (this.peek(3) !== ',' && this.peek(3) !== ')') return false;
    const following = this.peek(this.afterParentheses());
    return following === 'AS' || following === 'WITH' || following === 'TABLESPACE';
  }

  private readonly tableElement = this.rule('tableElement', (): TableElement =>
    this.OR<TableElement>([
      { ALT: () => this.parse(this.column) },
      { ALT: () => this.parse(this.tableConstraint) },
      { ALT: () => this.parse(this.likeClause) },
    ]),
  );

  private readonly likeClause = this.rule('likeClause', (): LikeClause => {
    this.words('LIKE');
    const table = this.parse(this.objectName);
    let including: readonly LikeOption[] = [];
    this.MANY(() => {
      const includes = this.choice({ INCLUDING: true, EXCLUDING: false });
      const word = this.parse(this.anyName);
      this.ACTION(() => {
        const named = likeOptionsNamed(word);
        including = includes ? [...including, ...named] : including.filter((option) => !named.includes(option));
      });
    });
    return { kind: 'like', table, including };
  });

  private readonly createIndex = this.rule('createIndex', (unique: boolean): Unplaced<CreateIndex> => {
    this.accepts('CONCURRENTLY');
    const ifNotExists = this.accepts('IF NOT EXISTS');
    const name = this.OPTION(() => this.storedName());
    if (ifNotExists && !name) this.fail();
    this.words('ON');
    const table = this.parse(this.tableName);
    const method = this.after('USING', () => this.parse(this.name));
    const columns = this.parenthesized(() => this.list(this.indexElement));
    const included = this.after('INCLUDE', () => this.parse(this.nameList)) ? [ignored('INCLUDE')] : [];
    const notices = [...included, ...this.indexTuning(), ...this.tablespace()];
    const predicate = this.after('WHERE', () => this.parse(this.expression));
    return { kind: 'createIndex', name, ifNotExists, unique, table, method, columns, predicate, notices };
  });

  /** A column, a call, or any other expression in parentheses. */
  private readonly indexElement = this.rule('indexElement', (): IndexElement => {
    const expression = this.OR<Expression>([
      {
        GATE: () => this.peek(2) !== '(' && this.peek(2) !== '.',
        ALT: () => {
          const name = this.parse(this.name);
          return { kind: 'column', name, start: name.start, end: name.end };
        },
        IGNORE_AMBIGUITIES: true,
      },
      { ALT: () => this.parse(this.expression, PRECEDENCE.cast) },
    ]);
    this.OPTION(() => this.parse(this.collation));
    const operatorClass = this.OPTION1({ GATE: () => this.peek() !== 'NULLS', DEF: () => this.parse(this.objectName) });
    const descending = this.choice({ ASC: false, DESC: true, '': false });
    const nullsFirst = this.choice({ 'NULLS FIRST': true, 'NULLS LAST': false, '': descending });
    return { expression, operatorClass, descending, nullsFirst };
  });

  private readonly createView = this.rule('createView', (orReplace: boolean): Unplaced<CreateView> => {
    const ifNotExists = this.accepts('IF NOT EXISTS');
    const name = this.storedName(this.objectName);
    const columns = this.OPTION(() => this.parse(this.nameList));
    this.words('AS');
    return { kind: 'createView', name, orReplace, ifNotExists, columns, query: this.parse(this.query) };
  });

  private relationKind(): RelationKind {
    return this.choice({
      TABLE: 'table',
      VIEW: 'view',
      'MATERIALIZED VIEW': 'materialized view',
      INDEX: 'index',
      SEQUENCE: 'sequence',
    });
  }

  protected readonly drop = this.rule('drop', (): Definition => {
    const targets = () => ({
      ifExists: this.accepts('IF EXISTS'),
      names: this.list(this.objectName),
      cascade: this.cascades(),
    });
    return this.branch<Definition>({
      DATABASE: () => ({ kind: 'dropDatabase', ifExists: this.accepts('IF EXISTS'), name: this.parse(this.name) }),
      TYPE: () => ({ kind: 'dropType', word: 'TYPE', ...targets() }),
      DOMAIN: () => ({ kind: 'dropType', word: 'DOMAIN', ...targets() }),
      EXTENSION: () => this.parse(this.dropExtension),
      'INDEX CONCURRENTLY': () => ({ kind: 'drop', relation: 'index', ...targets() }),
      '': () => ({ kind: 'drop', relation: this.relationKind(), ...targets() }),
    });
  });

  protected readonly schemaUpkeep = this.rule('schemaUpkeep', (): Definition =>
    this.branch<Definition>({
      'COMMENT ON': () => {
        const target = this.parse(this.commentTarget);
        this.words('IS');
        return { kind: 'commentOn', target, text: this.branch({ NULL: () => undefined, '': () => this.text() })?.text };
      },
      'REFRESH MATERIALIZED VIEW': () => {
        this.accepts('CONCURRENTLY');
        return { kind: 'refresh', name: this.parse(this.objectName), withData: this.withData() };
      },
    }),
  );

  private readonly commentTarget = this.rule('commentTarget', (): CommentTarget =>
    this.branch<CommentTarget>({
      COLUMN: () => {
        const path = this.parse(this.dottedName);
        return this.ACTION(() => {
          if (path.length === 1) throw sqlError('syntaxError', 'column name must be qualified', { at: path[0].start });
          return { kind: 'column', name: toObjectName(path.slice(0, -1)), member: path[path.length - 1] };
        });
      },
      CONSTRAINT: () => {
        const member = this.storedName();
        this.words('ON');
        return { kind: 'constraint', member, name: this.parse(this.objectName) };
      },
      TYPE: () => ({ kind: 'type', name: this.parse(this.objectName) }),
      DOMAIN: () => ({ kind: 'type', name: this.parse(this.objectName) }),
      '': () => ({ kind: this.relationKind(), name: this.parse(this.objectName) }),
    }),
  );

  protected readonly truncate = this.rule('truncate', (): Unplaced<Truncate> => {
    this.accepts('TABLE');
    const tables = this.list(this.tableName);
    const restartIdentity = this.choice({ 'RESTART IDENTITY': true, 'CONTINUE IDENTITY': false, '': false });
    return { kind: 'truncate', tables, restartIdentity, cascade: this.cascades() };
  });

  protected readonly alter = this.rule('alter', (): Definition =>
    this.branch<Definition>({
      TYPE: () => this.parse(this.alterType, 'TYPE'),
      DOMAIN: () => this.parse(this.alterType, 'DOMAIN'),
      '': () => this.parse(this.alterRelation),
    }),
  );

  private readonly alterRelation = this.rule('alterRelation', (): Definition => {
    const relation = this.relationKind();
    const target = { ifExists: this.accepts('IF EXISTS'), name: this.storedName(this.tableName) };
    return this.branch<Definition>({
      'RENAME TO': () => ({ kind: 'renameRelation', relation, ...target, to: this.storedName() }),
      '': () => {
        if (relation === 'view' || relation === 'materialized view' || relation === 'index') this.fail();
        return this.OR<Definition>([
          {
            GATE: () => relation === 'table',
            ALT: () => ({ kind: 'alterTable', ...target, actions: this.list(this.tableAction) }),
          },
          {
            GATE: () => relation === 'sequence' && this.cursor < this.input.length,
            ALT: () => ({ kind: 'alterSequence', ...target, options: this.parse(this.sequenceOptions) }),
          },
        ]);
      },
    });
  });

  private readonly tableAction = this.rule('tableAction', (): TableAction => {
    const dropping = (kind: DropAction['kind']): DropAction => ({
      kind,
      ifExists: this.accepts('IF EXISTS'),
      name: kind === 'dropConstraint' ? this.storedName() : this.parse(this.name),
      cascade: this.cascades(),
    });
    const start = this.here();
    const tuning = (clause: string): TableAction => ({ kind: 'tuning', start, notices: [ignored(clause)] });
    return this.branch<TableAction>({
      ADD: () =>
        this.OR<TableAction>([
          { ALT: () => ({ kind: 'addConstraint', constraint: this.parse(this.tableConstraint) }) },
          {
            ALT: () => {
              this.accepts('COLUMN');
              return { kind: 'addColumn', ifNotExists: this.accepts('IF NOT EXISTS'), column: this.parse(this.column) };
            },
          },
        ]),
      DROP: () => dropping(this.choice({ CONSTRAINT: 'dropConstraint', COLUMN: 'dropColumn', '': 'dropColumn' })),
      ALTER: () => {
        this.accepts('COLUMN');
        return { kind: 'alterColumn', name: this.parse(this.name), change: this.parse(this.columnChange) };
      },
      RENAME: () => {
        const kind = this.choice({ CONSTRAINT: 'renameConstraint', COLUMN: 'renameColumn', '': 'renameColumn' });
        const nextName = () => (kind === 'renameConstraint' ? this.storedName() : this.parse(this.name));
        const name = nextName();
        this.words('TO');
        return { kind, name, to: nextName() };
      },
      'VALIDATE CONSTRAINT': () => ({ kind: 'validateConstraint', name: this.storedName() }),
      'CLUSTER ON': () => ({ kind: 'clusterOn', name: this.storedName() }),
      'SET WITHOUT': () => {
        if (!this.RECORDING_PHASE && !/^(cluster|oids)$/i.test(this.LA(1).image)) this.words('CLUSTER');
        const word = this.parse(this.name);
        return this.ACTION(() => tuning(`SET WITHOUT ${word.text.toUpperCase()}`));
      },
      'SET LOGGED': () => tuning('LOGGED'),
      'SET UNLOGGED': () => tuning('UNLOGGED'),
      'SET TABLESPACE': () => {
        this.parse(this.name);
        return tuning('TABLESPACE');
      },
      '': () => {
        this.anyOf('SET', 'RESET');
        return { kind: 'tuning', start, options: this.parse(this.optionList) };
      },
    });
  });

  private readonly columnChange = this.rule('columnChange', (): ColumnChange =>
    this.branch<ColumnChange>({
      'SET DEFAULT': () => ({ kind: 'default', value: this.parse(this.expression) }),
      'DROP DEFAULT': () => ({ kind: 'default' }),
      'SET NOT NULL': () => ({ kind: 'notNull', notNull: true }),
      'DROP NOT NULL': () => ({ kind: 'notNull', notNull: false }),
      'ADD GENERATED': () => ({ kind: 'addIdentity', identity: this.parse(this.identity) }),
      'SET GENERATED': () => ({ kind: 'setGenerated', generated: this.generated() }),
      'DROP IDENTITY': () => ({ kind: 'dropIdentity', ifExists: this.accepts('IF EXISTS') }),
      'SET STATISTICS': () => {
        this.parse(this.integer);
        return { kind: 'tuning', notices: [ignored('SET STATISTICS')] };
      },
      RESTART: () => ({ kind: 'restart', value: this.restartValue() }),
      '': () => {
        this.anyOf('TYPE', 'SET DATA TYPE');
        const type = this.parse(this.dataType);
        this.OPTION1(() => this.parse(this.collation));
        return { kind: 'type', type, using: this.after('USING', () => this.parse(this.expression)) };
      },
    }),
  );
}
