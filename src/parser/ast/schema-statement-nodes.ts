/** The syntax trees of CREATE, ALTER, DROP and TRUNCATE. */
import type { SqlType } from '../../types/sql-type.js';
import type { Integer } from '../../types/value.js';
import type { Option } from './data-statement-nodes.js';
import type { Expression, Name, ObjectName, Span } from './expression-nodes.js';
import type { Query } from './query-nodes.js';

export type SchemaStatement =
  | CreateDatabase
  | DropDatabase
  | CreateTable
  | CreateTableAs
  | CreateIndex
  | CreateView
  | CreateSequence
  | AlterTable
  | AlterSequence
  | RenameRelation
  | Drop
  | Truncate
  | CommentOn
  | Refresh
  | TypeStatement
  | ShowSchema
  | Skipped;

export type RelationKind = 'table' | 'view' | 'materialized view' | 'index' | 'sequence';

/** Any node may carry what the parser has to tell the user: that it cut a name, or passed over a clause. */
export interface Noticed {
  readonly notices?: readonly string[];
}

interface Create extends Span, Noticed {
  readonly name: ObjectName;
  readonly ifNotExists: boolean;
}

interface Alter extends Span {
  readonly name: ObjectName;
  readonly ifExists: boolean;
}

export interface CreateDatabase extends Span {
  readonly kind: 'createDatabase';
  readonly options: readonly Option[];
  readonly name: Name;
  readonly ifNotExists: boolean;
}

export interface DropDatabase extends Span {
  readonly kind: 'dropDatabase';
  readonly name: Name;
  readonly ifExists: boolean;
}

/** A column, with the constraints written beside it in the form that they would have on the table. */
export interface ColumnSpecification {
  readonly kind: 'column';
  readonly name: Name;
  /** For a SERIAL, SMALLSERIAL or BIGSERIAL column, this is the integer type that it stands for. */
  readonly type: SqlType;
  readonly serial: boolean;
  readonly notNull: boolean;
  readonly default?: Expression;
  readonly identity?: Identity;
  /** The expression of GENERATED ALWAYS AS (...) STORED. */
  readonly generated?: Expression;
  readonly constraints: readonly Constraint[];
}

export interface Identity {
  readonly generated: 'always' | 'byDefault';
  readonly options: SequenceOptions;
}

export type Constraint = KeyConstraint | CheckConstraint | ForeignKeyConstraint;

export interface KeyConstraint extends Span, Noticed {
  readonly kind: 'primaryKey' | 'unique';
  readonly name?: Name;
  readonly columns: readonly Name[];
}

export interface CheckConstraint extends Span {
  readonly kind: 'check';
  readonly name?: Name;
  readonly expression: Expression;
  readonly notValid?: boolean;
}

export type KeyAction = 'noAction' | 'restrict' | 'cascade' | 'setNull' | 'setDefault';

export interface ForeignKeyConstraint extends Span {
  readonly kind: 'foreignKey';
  readonly name?: Name;
  readonly columns: readonly Name[];
  readonly table: ObjectName;
  /** Unset when the reference is to the other table's primary key. */
  readonly referencedColumns?: readonly Name[];
  readonly onDelete: KeyAction;
  readonly onUpdate: KeyAction;
  readonly notValid?: boolean;
}

/** What LIKE can copy besides the names, types and NOT NULL of the columns. */
export type LikeOption = 'comments' | 'constraints' | 'defaults' | 'generated' | 'identity' | 'indexes';

export interface LikeClause {
  readonly kind: 'like';
  readonly table: ObjectName;
  readonly including: readonly LikeOption[];
}

export type TableElement = ColumnSpecification | Constraint | LikeClause;

export interface CreateTable extends Create {
  readonly kind: 'createTable';
  readonly elements: readonly TableElement[];
  readonly options: readonly Option[];
}

export interface CreateTableAs extends Create {
  readonly kind: 'createTableAs';
  readonly columns?: readonly Name[];
  readonly options: readonly Option[];
  readonly query: Query;
  readonly withData: boolean;
  /** Set for CREATE MATERIALIZED VIEW. */
  readonly materialized?: boolean;
}

export interface IndexElement {
  readonly expression: Expression;
  readonly operatorClass?: Name;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface CreateIndex extends Span, Noticed {
  readonly kind: 'createIndex';
  readonly name?: Name;
  readonly ifNotExists: boolean;
  readonly unique: boolean;
  readonly table: ObjectName;
  readonly method?: Name;
  readonly columns: readonly IndexElement[];
  readonly predicate?: Expression;
}

export interface CreateView extends Create {
  readonly kind: 'createView';
  readonly orReplace: boolean;
  readonly columns?: readonly Name[];
  readonly query: Query;
}

/** An option that was not written is unset. `null` is NO MINVALUE, NO MAXVALUE, OWNED BY NONE or a bare RESTART. */
export interface SequenceOptions {
  readonly name?: ObjectName;
  readonly type?: SqlType;
  readonly start?: Integer;
  readonly restart?: Integer | null;
  readonly increment?: Integer;
  readonly minimum?: Integer | null;
  readonly maximum?: Integer | null;
  readonly ownedBy?: { readonly table: ObjectName; readonly column: Name } | null;
}

export interface CreateSequence extends Create {
  readonly kind: 'createSequence';
  readonly options: SequenceOptions;
}

export interface AlterSequence extends Alter {
  readonly kind: 'alterSequence';
  readonly options: SequenceOptions;
}

export interface AlterTable extends Alter {
  readonly kind: 'alterTable';
  readonly actions: readonly TableAction[];
}

export type TableAction =
  | { readonly kind: 'addColumn'; readonly column: ColumnSpecification; readonly ifNotExists: boolean }
  | { readonly kind: 'addConstraint'; readonly constraint: Constraint }
  | DropAction
  | { readonly kind: 'validateConstraint' | 'clusterOn'; readonly name: Name }
  | ({ readonly kind: 'tuning'; readonly start: number; readonly options?: readonly Option[] } & Noticed)
  | { readonly kind: 'renameColumn' | 'renameConstraint'; readonly name: Name; readonly to: Name }
  | { readonly kind: 'alterColumn'; readonly name: Name; readonly change: ColumnChange };

export interface DropAction {
  readonly kind: 'dropColumn' | 'dropConstraint';
  readonly name: Name;
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

export type ColumnChange =
  | { readonly kind: 'type'; readonly type: SqlType; readonly using?: Expression }
  | { readonly kind: 'default'; readonly value?: Expression }
  | { readonly kind: 'notNull'; readonly notNull: boolean }
  | { readonly kind: 'addIdentity'; readonly identity: Identity }
  | { readonly kind: 'setGenerated'; readonly generated: Identity['generated'] }
  | { readonly kind: 'restart'; readonly value: Integer | null }
  | ({ readonly kind: 'tuning' } & Noticed)
  | { readonly kind: 'dropIdentity'; readonly ifExists: boolean };

/** `ALTER TABLE t RENAME TO u`, and the same for a view, an index or a sequence. */
export interface RenameRelation extends Alter {
  readonly kind: 'renameRelation';
  readonly relation: RelationKind;
  readonly to: Name;
}

export interface Drop extends Span {
  readonly kind: 'drop';
  readonly relation: RelationKind;
  readonly names: readonly ObjectName[];
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

export interface Truncate extends Span {
  readonly kind: 'truncate';
  readonly tables: readonly ObjectName[];
  readonly restartIdentity: boolean;
  readonly cascade: boolean;
}

export type CommentTarget =
  | { readonly kind: RelationKind | 'type'; readonly name: ObjectName }
  | { readonly kind: 'column' | 'constraint'; readonly name: ObjectName; readonly member: Name };

export interface CommentOn extends Span {
  readonly kind: 'commentOn';
  readonly target: CommentTarget;
  /** Unset for IS NULL, which removes the comment. */
  readonly text?: string;
}

export interface Refresh extends Span {
  readonly kind: 'refresh';
  readonly name: ObjectName;
  readonly withData: boolean;
}

export type TypeStatement = CreateEnum | CreateDomain | AlterType | DropType;

export interface CreateEnum extends Span {
  readonly kind: 'createEnum';
  readonly name: ObjectName;
  readonly labels: readonly Name[];
}

/** A domain is written as a column is, but has no keys. */
export interface CreateDomain extends Span {
  readonly kind: 'createDomain';
  readonly name: ObjectName;
  readonly column: ColumnSpecification;
}

export interface AddLabel {
  readonly kind: 'addLabel';
  readonly label: Name;
  readonly ifNotExists: boolean;
  readonly place?: { readonly after: boolean; readonly neighbour: Name };
}

export interface AlterType extends Span {
  readonly kind: 'alterType';
  readonly word: 'TYPE' | 'DOMAIN';
  readonly name: ObjectName;
  readonly change:
    | AddLabel
    | { readonly kind: 'renameLabel'; readonly label: Name; readonly to: Name }
    | { readonly kind: 'rename'; readonly to: Name };
}

export interface DropType extends Span {
  readonly kind: 'dropType';
  readonly word: 'TYPE' | 'DOMAIN';
  readonly names: readonly ObjectName[];
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

export type ShowSchema = Span &
  (
    | { readonly kind: 'showDatabases' | 'showTables' | 'showViews' }
    | { readonly kind: 'showIndexes'; readonly table?: ObjectName }
    | { readonly kind: 'showCreate' | 'describe'; readonly name: ObjectName }
    | { readonly kind: 'describeQuery'; readonly query: Query }
  );

/** A statement with nothing to act on here, such as the GRANTs of a `pg_dump`. Running it gives a notice. */
export interface Skipped extends Span {
  readonly kind: 'skipped';
  readonly command: string;
  readonly reason: string;
}
