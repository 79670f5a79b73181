/** CREATE SEQUENCE and ALTER SEQUENCE, and the sequences that SERIAL and identity columns own. */
import type { AlterSequence, CreateSequence, Expression, Query, SequenceOptions, Span } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { quoteName } from '../../parser/lexer/quote-name.js';
import { parseExpression } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import { findColumn, findTable, missingRelation } from '../../planner/relations.js';
import type {
  CheckDefinition,
  ColumnDefinition,
  SequenceDefinition,
  TableDefinition,
} from '../../storage/catalog/definitions.js';
import { unqualifiedName } from '../../types/definitions/oid-type.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { addIntegers, INTEGER_RANGES, type IntegerTypeName } from '../../types/integer.js';
import { nameKey, sameName } from '../../types/names.js';
import { quoteLiteral } from '../../types/quote.js';
import { BIGINT, type SqlType } from '../../types/sql-type.js';
import { isIntegerType } from '../../types/type-names.js';
import type { Integer } from '../../types/value.js';
import { checkKind, claimName, generateName, isRelation, targetRelation } from './namespace.js';

const SEQUENCE_FUNCTIONS = ['nextval', 'currval', 'setval'];

function invalid(message: string) {
  return sqlError('invalidParameterValue', message);
}

/** The bounds of an ascending or descending sequence of a type, when none are given. */
export function defaultBounds(type: SqlType, increment: Integer): Pick<SequenceDefinition, 'minimum' | 'maximum'> {
  if (!isIntegerType(type))
    throw invalid('the type of a sequence or identity column must be smallint, integer or bigint');
  const { minimum, maximum } = INTEGER_RANGES[type.name as IntegerTypeName];
  return increment > 0 ? { minimum: 1, maximum } : { minimum, maximum: -1 };
}

function checkInBounds(
  what: string,
  value: Integer,
  { minimum, maximum }: Pick<SequenceDefinition, 'minimum' | 'maximum'>,
): void {
  if (value < minimum) throw invalid(`${what} (${value}) cannot be less than MINVALUE (${minimum})`);
  if (value > maximum) throw invalid(`${what} (${value}) cannot be greater than MAXVALUE (${maximum})`);
}

/** A new sequence, or `before` with the options changed. */
function define(name: string, options: SequenceOptions, before?: SequenceDefinition): SequenceDefinition {
  const increment = options.increment ?? before?.increment ?? 1;
  const type = options.type ?? BIGINT;
  const defaults = defaultBounds(type, increment);
  const bound = (side: 'minimum' | 'maximum') => {
    const kept = before?.[side];
    const followsType = options.type && Object.values(INTEGER_RANGES).some((range) => range[side] === kept);
    return options[side] === null
      ? defaults[side]
      : (options[side] ?? (followsType ? undefined : kept) ?? defaults[side]);
  };
  const bounds = { minimum: bound('minimum'), maximum: bound('maximum') };
  const start = options.start ?? before?.start ?? (increment > 0 ? bounds.minimum : bounds.maximum);

  const range = INTEGER_RANGES[type.name as IntegerTypeName];
  if (increment === 0) throw invalid('INCREMENT must not be zero');
  if (increment < INTEGER_RANGES.bigint.minimum || increment > INTEGER_RANGES.bigint.maximum) {
    throw sqlError('numericValueOutOfRange', 'INCREMENT is out of range for type bigint');
  }
  if (bounds.minimum < range.minimum || bounds.maximum > range.maximum) {
    throw invalid(`MINVALUE or MAXVALUE is out of range for sequence data type ${range.label}`);
  }
  if (bounds.minimum >= bounds.maximum)
    throw invalid(`MINVALUE (${bounds.minimum}) must be less than MAXVALUE (${bounds.maximum})`);
  checkInBounds('START value', start, bounds);
  return { ...before, name, start, increment, ...bounds };
}

function ownerIn(context: Context, { ownedBy }: SequenceOptions): Pick<SequenceDefinition, 'ownedBy'> {
  if (!ownedBy) return ownedBy === null ? { ownedBy: undefined } : {};
  const { definition } = findTable(context, ownedBy.table);
  return { ownedBy: { table: definition.name, column: findColumn(definition, ownedBy.column).name } };
}

function refuseSequenceName({ name }: SequenceOptions): void {
  if (name) throw sqlError('syntaxError', 'SEQUENCE NAME is only for an identity column', { at: name.start });
}

/** Makes `value`, or else the start, the next value that the sequence gives. */
export function restartSequence(
  { storage, database }: Context,
  sequence: SequenceDefinition,
  value: Integer | null,
): void {
  if (value === null || value === sequence.start)
    return storage.putSequence(database, { ...sequence, last: undefined });
  checkInBounds('RESTART value', value, sequence);
  storage.setValue(database, sequence.name, value, false);
}

function store(context: Context, sequence: SequenceDefinition, { restart }: SequenceOptions): void {
  context.storage.putSequence(context.database, sequence);
  if (restart !== undefined) restartSequence(context, sequence, restart);
}

export function createSequence({ name, ifNotExists, options }: CreateSequence, context: Context): void {
  if (!claimName(context, name, ifNotExists)) return;
  refuseSequenceName(options);
  pointingAt(name.start, () =>
    store(context, { ...define(name.text, options), ...ownerIn(context, options) }, options),
  );
}

export function changeSequence(context: Context, before: SequenceDefinition, options: SequenceOptions): void {
  const sequence = { ...define(before.name, options, before), ...ownerIn(context, options) };
  if (options.restart !== undefined) return store(context, sequence, options);
  // A new START is only for later restarts. And after a restart, `last` is one step short of the bounds.
  if (before.last === undefined) return store(context, sequence, { restart: before.start });
  if (before.last < before.minimum || before.last > before.maximum)
    return store(context, sequence, { restart: addIntegers(before.last, before.increment) });
  checkInBounds('the current value', before.last, sequence);
  store(context, sequence, {});
}

export function alterSequence({ name, ifExists, options }: AlterSequence, context: Context): void {
  const relation = targetRelation(context, name, ifExists);
  if (!relation) return;
  checkKind(relation, 'sequence', 'ALTER', name.start);
  refuseSequenceName(options);
  const sequence = context.storage.catalog.findSequence(context.database, relation.name)!;
  if (options.ownedBy !== undefined && owningColumn(context, sequence)?.identity) {
    throw sqlError('featureNotSupported', 'cannot change ownership of identity sequence', { at: name.start });
  }
  pointingAt(name.start, () => changeSequence(context, sequence, options));
}

/** Creates the sequence of a SERIAL or identity column, and returns the column's default. */
export function createOwnedSequence(
  context: Context,
  table: string,
  column: ColumnDefinition,
  options: SequenceOptions,
): string {
  if (options.type || options.ownedBy !== undefined) {
    throw sqlError('syntaxError', 'the sequence of an identity column takes its type and owner from the column');
  }
  if (options.name) claimName(context, options.name);
  const name = options.name?.text ?? generateName(table, [column.name], 'seq', (each) => isRelation(context, each));
  const ownedBy = { table, column: column.name };
  store(context, { ...define(name, { ...options, type: column.type }), ownedBy }, options);
  return nextValueSql(name);
}

export function sequenceArgumentSql(sequence: string): string {
  return quoteLiteral(quoteName(sequence));
}

export function nextValueSql(sequence: string): string {
  return `nextval(${sequenceArgumentSql(sequence)})`;
}

export function owningColumn(
  { storage, database }: Context,
  { ownedBy }: SequenceDefinition,
): ColumnDefinition | undefined {
  return (
    ownedBy &&
    storage.catalog.findTable(database, ownedBy.table)?.columns.find((each) => sameName(each.name, ownedBy.column))
  );
}

/** The sequences that a whole table, or one column, owns. An owner is always spelled as the table and column are. */
export function ownedSequences(
  { storage, database }: Context,
  table: TableDefinition,
  column?: string,
): SequenceDefinition[] {
  return storage.catalog
    .sequences(database)
    .filter(({ ownedBy }) => ownedBy?.table === table.name && ownedBy.column === (column ?? ownedBy.column));
}

/** The sequences that an expression or query names, each with the place of its string. */
export function sequencesNamedIn(node: Expression | Query): { name: string; span: Span }[] {
  return nodesOfKind(node, 'call').flatMap(({ name, args: [first] }) =>
    SEQUENCE_FUNCTIONS.includes(name) && first?.kind === 'literal' && first.type === 'string'
      ? [{ name: unqualifiedName(first.text), span: first }]
      : [],
  );
}

/** The sequences that a new definition names, all of which must exist. Each name is spelled as in the catalog. */
export function sequencesUsedBy(context: Context, node: Expression | Query): { name: string; span: Span }[] {
  return sequencesNamedIn(node).map(({ name, span }) => {
    const sequence = context.storage.catalog.findSequence(context.database, name);
    if (!sequence) throw missingRelation(context, { text: name, start: span.start, end: span.end });
    return { name: sequence.name, span };
  });
}

const sequencesByUser = new WeakMap<ColumnDefinition | CheckDefinition, { key: string; span: Span }[]>();

/** Where a column's default, or a check, names the sequence. Each DROP asks this of them all, so each is parsed once. */
export function usesOfSequence(user: ColumnDefinition | CheckDefinition, sequence: string): Span[] {
  const sql = 'expression' in user ? user.expression : user.default;
  if (sql === undefined) return [];
  let uses = sequencesByUser.get(user);
  if (!uses) {
    uses = sequencesNamedIn(parseExpression(sql)).map(({ name, span }) => ({ key: nameKey(name), span }));
    sequencesByUser.set(user, uses);
  }
  const key = nameKey(sequence);
  return uses.filter((use) => use.key === key).map(({ span }) => span);
}
