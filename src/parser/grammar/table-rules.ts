/** The parts that CREATE TABLE and ALTER TABLE share: columns, constraints, and the options of a sequence. */
import { sqlError } from '../../types/error.js';
import { cutName } from '../../types/long-names.js';
import { nameKey } from '../../types/names.js';
import { BIGINT, INT, SMALLINT, type SqlType } from '../../types/sql-type.js';
import type { Integer } from '../../types/value.js';
import type {
  ColumnSpecification,
  Constraint,
  Expression,
  ForeignKeyConstraint,
  Identity,
  KeyAction,
  Name,
  Noticed,
  ObjectName,
  SequenceOptions,
  Span,
} from '../ast/ast.js';
import { DataRules } from './data-rules.js';
import { toObjectName } from './name-rules.js';
import type { Rule } from './phrase-parser.js';
import { PRECEDENCE } from './precedence.js';
import { unsupported } from './unsupported.js';

const SERIAL_TYPES = new Map<string, SqlType>([
  ['smallserial', SMALLINT],
  ['serial2', SMALLINT],
  ['serial', INT],
  ['serial4', INT],
  ['bigserial', BIGINT],
  ['serial8', BIGINT],
]);

/** A constraint without its name, `start` and `end`, which the calling rule adds. */
type Unnamed<Node> = Node extends Constraint ? Omit<Node, 'name' | keyof Span> : never;

type ColumnClause =
  | { readonly kind: 'nullability'; readonly notNull: boolean }
  | { readonly kind: 'default'; readonly value: Expression }
  | { readonly kind: 'identity'; readonly identity: Identity }
  | { readonly kind: 'generated'; readonly value: Expression }
  | Unnamed<Constraint>;

type NamedClause = ColumnClause & Span & { readonly name?: Name };

/** The notice for a clause that tunes PostgreSQL's storage and changes no answer. */
export function ignored(clause: string): string {
  return `ignored ${clause}, which changes no answer`;
}

/** The name of a relation, constraint or type as the catalog would keep it. */
export function fitted<Written extends Name>(name: Written): Written & Noticed {
  const text = cutName(name.text);
  if (text === name.text) return name;
  return { ...name, text, notices: [`identifier "${name.text}" will be truncated to "${text}"`] };
}

function assembleColumn(
  name: Name,
  type: SqlType,
  serial: boolean,
  clauses: readonly NamedClause[],
): ColumnSpecification {
  let notNull = serial || clauses.some((clause) => clause.kind === 'identity') ? true : undefined;
  let value: Expression | undefined;
  let identity: Identity | undefined;
  let generated: Expression | undefined;
  const constraints: Constraint[] = [];
  for (const clause of clauses) {
    const refuse = (what: string) => sqlError('syntaxError', `${what} for column "${name.text}"`, { at: clause.start });
    if (clause.kind === 'nullability') {
      if (notNull === !clause.notNull) throw refuse('conflicting NULL/NOT NULL declarations');
      notNull = clause.notNull;
    } else if (clause.kind === 'default' || clause.kind === 'identity' || clause.kind === 'generated') {
      if (serial || value || identity || generated) throw refuse('more than one default value or identity specified');
      if (clause.kind === 'default') value = clause.value;
      else if (clause.kind === 'generated') generated = clause.value;
      else identity = clause.identity;
    } else {
      constraints.push(clause);
    }
  }
  return {
    kind: 'column',
    name,
    type,
    serial,
    notNull: notNull ?? false,
    default: value,
    identity,
    generated,
    constraints,
  };
}

export abstract class TableRules extends DataRules {
  protected storedName(rule: Rule<ObjectName> = this.name): ObjectName {
    const name = this.parse(rule);
    return this.ACTION(() => fitted(name));
  }

  protected readonly column = this.rule('column', (): ColumnSpecification =>
    this.parse(this.columnType, this.parse(this.name)),
  );

  /** What follows the name of a column, or of a domain. */
  protected readonly columnType = this.rule('columnType', (name: Name): ColumnSpecification => {
    const serialType = SERIAL_TYPES.get(nameKey(this.LA(1).image));
    if (serialType) this.parse(this.name);
    const type = serialType ?? this.parse(this.dataType);
    const clauses: NamedClause[] = [];
    this.MANY(() =>
      this.OR([
        { ALT: () => void clauses.push(this.parse(this.columnConstraint, name)) },
        { ALT: () => this.parse(this.collation) },
      ]),
    );
    return this.ACTION(() => assembleColumn(name, type, serialType !== undefined, clauses));
  });

  private readonly columnConstraint = this.rule('columnConstraint', (column: Name): NamedClause => {
    const start = this.here();
    const name = this.after('CONSTRAINT', () => this.storedName());
    const clause = this.branch<ColumnClause>({
      'NOT NULL': () => ({ kind: 'nullability', notNull: true }),
      NULL: () => ({ kind: 'nullability', notNull: false }),
      DEFAULT: () => ({ kind: 'default', value: this.parse(this.expression, PRECEDENCE.comparison) }),
      'PRIMARY KEY': () => ({ kind: 'primaryKey', columns: [column], notices: this.keyTuning() }),
      UNIQUE: () => ({ kind: 'unique', columns: [column], notices: this.keyTuning() }),
      CHECK: () => this.check(),
      REFERENCES: () => this.parse(this.references, [column]),
      'GENERATED ALWAYS AS (': () => {
        const value = this.parse(this.expression);
        this.words(')');
        if (this.accepts('STORED') || this.RECORDING_PHASE) return { kind: 'generated', value };
        throw unsupported('a virtual generated column', start, 'add STORED');
      },
      GENERATED: () => ({ kind: 'identity', identity: this.parse(this.identity) }),
    });
    this.immediacy();
    return { ...clause, name, start, end: this.end() };
  });

  protected readonly tableConstraint = this.rule('tableConstraint', (): Constraint => {
    const start = this.here();
    const name = this.after('CONSTRAINT', () => this.storedName());
    const constraint = this.branch<Unnamed<Constraint>>({
      'PRIMARY KEY': () => ({ kind: 'primaryKey', columns: this.parse(this.nameList), notices: this.keyTuning() }),
      UNIQUE: () => ({ kind: 'unique', columns: this.parse(this.nameList), notices: this.keyTuning() }),
      CHECK: () => this.check(),
      'FOREIGN KEY': () => {
        const columns = this.parse(this.nameList);
        this.words('REFERENCES');
        return this.parse(this.references, columns);
      },
    });
    this.immediacy();
    if (!this.accepts('NOT VALID') || this.RECORDING_PHASE) return { ...constraint, name, start, end: this.end() };
    if (constraint.kind === 'check' || constraint.kind === 'foreignKey')
      return { ...constraint, name, notValid: true, start, end: this.end() };
    throw sqlError('featureNotSupported', 'only a check or a foreign key can be marked NOT VALID', { at: start });
  });

  /** These give the notices for the clauses that they pass over. */
  protected indexTuning(): string[] {
    const options = this.after('WITH', () => this.parse(this.optionList)) ?? [];
    return options.map(({ name }) => ignored(name));
  }

  protected tablespace(phrase = 'TABLESPACE'): string[] {
    return this.after(phrase, () => this.parse(this.name)) ? [ignored('TABLESPACE')] : [];
  }

  private keyTuning(): string[] {
    return [...this.indexTuning(), ...this.tablespace('USING INDEX TABLESPACE')];
  }

  /** Every constraint is checked within its statement, so saying so changes nothing. */
  private immediacy(): void {
    this.accepts('NOT DEFERRABLE');
    this.accepts('INITIALLY IMMEDIATE');
  }

  private check(): Unnamed<Constraint> {
    return { kind: 'check', expression: this.parenthesized(() => this.parse(this.expression)) };
  }

  private readonly references = this.rule('references', (columns: readonly Name[]): Unnamed<ForeignKeyConstraint> => {
    const table = this.storedName(this.objectName);
    const referencedColumns = this.OPTION(() => this.parse(this.nameList));
    this.accepts('MATCH SIMPLE');
    const action = () => this.parse(this.keyAction);
    const actions = this.branch<{ onDelete?: KeyAction; onUpdate?: KeyAction }>({
      'ON DELETE': () => ({ onDelete: action(), onUpdate: this.after('ON UPDATE', action) }),
      'ON UPDATE': () => ({ onUpdate: action(), onDelete: this.after('ON DELETE', action) }),
      '': () => ({}),
    });
    const { onDelete = 'noAction', onUpdate = 'noAction' } = actions;
    return { kind: 'foreignKey', columns, table, referencedColumns, onDelete, onUpdate };
  });

  private readonly keyAction = this.rule('keyAction', (): KeyAction =>
    this.choice({
      CASCADE: 'cascade',
      RESTRICT: 'restrict',
      'SET NULL': 'setNull',
      'SET DEFAULT': 'setDefault',
      'NO ACTION': 'noAction',
    }),
  );

  protected generated(): Identity['generated'] {
    return this.choice({ ALWAYS: 'always', 'BY DEFAULT': 'byDefault' });
  }

  protected readonly identity = this.rule('identity', (): Identity => {
    const generated = this.generated();
    this.words('AS IDENTITY');
    return { generated, options: this.OPTION(() => this.parenthesized(() => this.parse(this.sequenceOptions))) ?? {} };
  });

  protected readonly sequenceOptions = this.rule('sequenceOptions', (): SequenceOptions => {
    const options: SequenceOptions = {};
    this.MANY(() => {
      const at = this.here();
      const option = this.parse(this.sequenceOption);
      if (Object.keys(option).some((key) => key in options))
        throw sqlError('syntaxError', 'conflicting or redundant options', { at });
      Object.assign(options, option);
    });
    return options;
  });

  private readonly sequenceOption = this.rule('sequenceOption', (): SequenceOptions => {
    const start = this.here();
    const integerAfter = (filler: string) => {
      this.accepts(filler);
      return this.parse(this.integer);
    };
    return this.branch<SequenceOptions>({
      AS: () => ({ type: this.parse(this.dataType) }),
      START: () => ({ start: integerAfter('WITH') }),
      RESTART: () => ({ restart: this.restartValue() }),
      INCREMENT: () => ({ increment: integerAfter('BY') }),
      MINVALUE: () => ({ minimum: this.parse(this.integer) }),
      MAXVALUE: () => ({ maximum: this.parse(this.integer) }),
      'NO MINVALUE': () => ({ minimum: null }),
      'NO MAXVALUE': () => ({ maximum: null }),
      'NO CYCLE': () => ({}),
      CACHE: () => {
        const size = this.parse(this.integer);
        if (size === 1 || this.RECORDING_PHASE) return {};
        throw unsupported('a CACHE other than 1', start, 'a sequence is cheap without one, and leaves no gaps');
      },
      'SEQUENCE NAME': () => ({ name: this.storedName(this.objectName) }),
      'OWNED BY': () => {
        const path = this.parse(this.dottedName);
        return this.ACTION(() => {
          if (path.length > 1)
            return { ownedBy: { table: toObjectName(path.slice(0, -1)), column: path[path.length - 1] } };
          if (nameKey(path[0].text) === 'none') return { ownedBy: null };
          throw sqlError('syntaxError', 'invalid OWNED BY option', {
            at: start,
            hint: 'write OWNED BY table.column, or OWNED BY NONE',
          });
        });
      },
    });
  });

  protected restartValue(): Integer | null {
    const value = this.OPTION(() => {
      this.accepts('WITH');
      return this.parse(this.integer);
    });
    return value ?? null;
  }
}
