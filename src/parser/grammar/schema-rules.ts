/** CREATE, ALTER, DROP and TRUNCATE. */
import { nameKey } from '../../types/names.js';
import type {
  ColumnChange,
  ColumnSpecification,
  Constraint,
  CreateIndex,
  CreateTable,
  CreateTableAs,
  CreateView,
  DropAction,
  Option,
  RelationKind,
  SchemaStatement,
  Span,
  TableAction,
  Truncate,
} from '../ast/ast.js';
import { TableRules } from './table-rules.js';
import { unsupported } from './unsupported.js';

/** A statement without its `start` and `end`, which the rule `statement` adds. */
export type Unplaced<Node> = Node extends Span ? Omit<Node, keyof Span> : never;

type Definition = Unplaced<SchemaStatement>;

export abstract class SchemaRules extends TableRules {
  protected readonly create = this.rule('create', (): Definition =>
    this.branch<Definition>({
      TABLE: () => this.parse(this.createTable),
      INDEX: () => this.parse(this.createIndex, false),
      'UNIQUE INDEX': () => this.parse(this.createIndex, true),
      VIEW: () => this.parse(this.createView, false),
      'OR REPLACE VIEW': () => this.parse(this.createView, true),
      SEQUENCE: () => ({
        kind: 'createSequence',
        ifNotExists: this.accepts('IF NOT EXISTS'),
        name: this.parse(this.objectName),
        options: this.parse(this.sequenceOptions),
      }),
      DATABASE: () => ({
        kind: 'createDatabase',
        ifNotExists: this.accepts('IF NOT EXISTS'),
        name: this.parse(this.name),
        options: this.parse(this.databaseOptions),
      }),
    }),
  );

  private readonly databaseOptions = this.rule('databaseOptions', (): Option[] => {
    this.accepts('WITH');
    return this.repeated(this.namedOption);
  });

  private readonly createTable = this.rule('createTable', (): Unplaced<CreateTable | CreateTableAs> => {
    const ifNotExists = this.accepts('IF NOT EXISTS');
    const name = this.parse(this.objectName);
    const options = () => this.after('WITH', () => this.parse(this.optionList)) ?? [];
    return this.OR<Unplaced<CreateTable | CreateTableAs>>([
      {
        GATE: () => !this.seesBareColumnNames(),
        ALT: () => {
          const elements = this.parenthesized(() => this.list(this.tableElement));
          return { kind: 'createTable', name, ifNotExists, elements, options: options() };
        },
      },
      {
        ALT: () => {
          const head = { name, ifNotExists, columns: this.OPTION(() => this.parse(this.nameList)), options: options() };
          this.words('AS');
          const query = this.parse(this.query);
          const withData = this.choice({ 'WITH DATA': true, 'WITH NO DATA': false, '': true });
          return { kind: 'createTableAs', ...head, query, withData };
        },
      },
    ]);
  });

  /** Whether names without types come next, as in `CREATE TABLE t (a, b) AS ...`. With no AS, the types were forgotten. */
  private seesBareColumnNames(): boolean {
    if (this.peek(3) !== ',' && this.peek(3) !== ')') return false;
    const following = this.peek(this.afterParentheses());
    return following === 'AS' || following === 'WITH';
  }

  private readonly tableElement = this.rule('tableElement', (): ColumnSpecification | Constraint =>
    this.OR<ColumnSpecification | Constraint>([
      { ALT: () => this.parse(this.column) },
      { ALT: () => this.parse(this.tableConstraint) },
    ]),
  );

  private readonly createIndex = this.rule('createIndex', (unique: boolean): Unplaced<CreateIndex> => {
    const ifNotExists = this.accepts('IF NOT EXISTS');
    const name = this.OPTION(() => this.parse(this.name));
    if (ifNotExists && !name) this.fail();
    this.words('ON');
    const table = this.parse(this.tableName);
    const method = this.after('USING', () => this.parse(this.name));
    if (method && nameKey(method.text) !== 'btree') {
      throw unsupported(`index method "${method.text}"`, method.start, 'every index is a B+tree: leave out USING');
    }
    const columns = this.parenthesized(() => this.list(this.indexColumn));
    return { kind: 'createIndex', name, ifNotExists, unique, table, columns };
  });

  private readonly indexColumn = this.rule('indexColumn', (): CreateIndex['columns'][number] => {
    if (this.peek() === '(' || this.peek(2) === '(') throw unsupported('an index on an expression', this.here());
    const name = this.parse(this.name);
    this.OPTION(() => this.parse(this.collation));
    const descending = this.choice({ ASC: false, DESC: true, '': false });
    return { name, descending, nullsFirst: this.choice({ 'NULLS FIRST': true, 'NULLS LAST': false, '': descending }) };
  });

  private readonly createView = this.rule('createView', (orReplace: boolean): Unplaced<CreateView> => {
    const ifNotExists = this.accepts('IF NOT EXISTS');
    const name = this.parse(this.objectName);
    const columns = this.OPTION(() => this.parse(this.nameList));
    this.words('AS');
    return { kind: 'createView', name, orReplace, ifNotExists, columns, query: this.parse(this.query) };
  });

  private relationKind(): RelationKind {
    return this.choice({ TABLE: 'table', VIEW: 'view', INDEX: 'index', SEQUENCE: 'sequence' });
  }

  private cascades(): boolean {
    return this.choice({ CASCADE: true, RESTRICT: false, '': false });
  }

  protected readonly drop = this.rule('drop', (): Definition =>
    this.branch<Definition>({
      DATABASE: () => ({ kind: 'dropDatabase', ifExists: this.accepts('IF EXISTS'), name: this.parse(this.name) }),
      '': () => ({
        kind: 'drop',
        relation: this.relationKind(),
        ifExists: this.accepts('IF EXISTS'),
        names: this.list(this.objectName),
        cascade: this.cascades(),
      }),
    }),
  );

  protected readonly truncate = this.rule('truncate', (): Unplaced<Truncate> => {
    this.accepts('TABLE');
    const tables = this.list(this.tableName);
    const restartIdentity = this.choice({ 'RESTART IDENTITY': true, 'CONTINUE IDENTITY': false, '': false });
    return { kind: 'truncate', tables, restartIdentity, cascade: this.cascades() };
  });

  protected readonly alter = this.rule('alter', (): Definition => {
    const relation = this.relationKind();
    const target = { ifExists: this.accepts('IF EXISTS'), name: this.parse(this.tableName) };
    return this.branch<Definition>({
      'RENAME TO': () => ({ kind: 'renameRelation', relation, ...target, to: this.parse(this.name) }),
      '': () => {
        if (relation === 'view' || relation === 'index') this.fail();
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
      name: this.parse(this.name),
      cascade: this.cascades(),
    });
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
        const name = this.parse(this.name);
        this.words('TO');
        return { kind, name, to: this.parse(this.name) };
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
