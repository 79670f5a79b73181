/** Sequences, and functions about the session and its values. */
import { quoteName } from '../parser/lexer/quote-name.js';
import type { SequenceDefinition, TableDefinition } from '../storage/catalog/definitions.js';
import { monotonicNow, sleep } from '../storage/clock.js';
import type { Storage } from '../storage/storage.js';
import { unqualifiedName } from '../types/definitions/oid-type.js';
import { sqlError } from '../types/error.js';
import { namesOf } from '../types/named.js';
import { didYouMean, nameKey, sameName } from '../types/names.js';
import { typeLabel } from '../types/type-names.js';
import type { Integer, Value } from '../types/value.js';
import type { FunctionContext } from './context.js';
import { define, overload, polymorphic } from './definition.js';

/** The build replaces this with the package's version. */
declare const ROOKDB_VERSION: string | undefined;

const WRITES = { usesContext: true, volatility: 'volatile', writes: true } as const;
const READS = { usesContext: true, volatility: 'volatile' } as const;
const SLEEP_SLICE_MILLISECONDS = 10;

/** What `currval` and `lastval` remember. Each session has a Storage of its own, which therefore identifies it. */
const sessions = new WeakMap<Storage, { current: Map<string, Integer>; last?: Integer }>();

function rememberedBy({ storage }: FunctionContext) {
  if (!sessions.has(storage)) sessions.set(storage, { current: new Map() });
  return sessions.get(storage)!;
}

function keyOf(context: FunctionContext, sequence: SequenceDefinition): string {
  return nameKey(`${context.database}\0${sequence.name}`);
}

function findSequence({ storage: { catalog }, database }: FunctionContext, text: string): SequenceDefinition {
  const name = unqualifiedName(text);
  const sequence = catalog.findSequence(database, name);
  if (sequence) return sequence;
  if (catalog.findTable(database, name)) throw sqlError('wrongObjectType', `"${name}" is not a sequence`);
  const hint = didYouMean(name, namesOf(catalog.sequences(database)));
  throw sqlError('undefinedTable', `relation "${name}" does not exist`, { hint });
}

function nextValue(context: FunctionContext, name: string): Integer {
  const sequence = findSequence(context, name);
  const remembered = rememberedBy(context);
  remembered.last = context.storage.nextValue(context.database, sequence.name);
  remembered.current.set(keyOf(context, sequence), remembered.last);
  return remembered.last;
}

function setValue(context: FunctionContext, name: string, value: Integer, isCalled = true): Integer {
  const sequence = findSequence(context, name);
  if (value < sequence.minimum || value > sequence.maximum) {
    const bounds = `${sequence.minimum}..${sequence.maximum}`;
    throw sqlError(
      'numericValueOutOfRange',
      `setval: value ${value} is out of bounds for sequence "${sequence.name}" (${bounds})`,
    );
  }
  context.storage.setValue(context.database, sequence.name, value, isCalled);
  if (isCalled) rememberedBy(context).current.set(keyOf(context, sequence), value);
  return value;
}

function defined(value: Integer | undefined, what: string): Integer {
  if (value !== undefined) return value;
  throw sqlError('objectNotInPrerequisiteState', `${what} is not yet defined in this session`);
}

function currentValue(context: FunctionContext, name: string): Integer {
  const sequence = findSequence(context, name);
  return defined(rememberedBy(context).current.get(keyOf(context, sequence)), `currval of sequence "${sequence.name}"`);
}

function findTable({ storage: { catalog }, database }: FunctionContext, text: string): TableDefinition {
  const table = catalog.findTable(database, unqualifiedName(text));
  if (!table) throw sqlError('undefinedTable', `relation "${unqualifiedName(text)}" does not exist`);
  return table;
}

function relationSize(context: FunctionContext, text: string): number {
  const { name, options } = findTable(context, text);
  return context.storage.table(context.database, name).pageCount * options.pageSize;
}

function serialSequence(context: FunctionContext, tableName: string, column: string): Value {
  const table = findTable(context, tableName);
  if (!table.columns.some(({ name }) => sameName(name, column))) {
    throw sqlError('undefinedColumn', `column "${column}" of relation "${table.name}" does not exist`);
  }
  const sequence = context.storage.catalog
    .sequences(context.database)
    .find(({ ownedBy }) => ownedBy && sameName(ownedBy.table, table.name) && sameName(ownedBy.column, column));
  return sequence ? `public.${quoteName(sequence.name)}` : null;
}

/** Sleeps in slices, so that the statement can be cancelled. */
function sleepFor(context: FunctionContext, seconds: number): string {
  const end = monotonicNow() + seconds * 1000;
  while (monotonicNow() < end) {
    sleep(Math.min(SLEEP_SLICE_MILLISECONDS, end - monotonicNow()));
    context.tick();
  }
  return '';
}

function counting(isCounted: (value: Value) => boolean) {
  return overload('any... -> int', (...values: Value[]) => values.filter(isCounted).length, { takesNulls: true });
}

export const systemFunctions = () => [
  define(
    'nextval',
    'Advances a sequence and returns its new value. A rollback takes it back.',
    "nextval('tickets')",
    overload('text -> bigint', nextValue, WRITES),
  ),
  define(
    'currval',
    'The value that `nextval` last gave this session for a sequence.',
    "currval('tickets')",
    overload('text -> bigint', currentValue, READS),
  ),
  define(
    'lastval',
    'The value that `nextval` last gave this session for any sequence.',
    'lastval()',
    overload(' -> bigint', (context: FunctionContext) => defined(rememberedBy(context).last, 'lastval'), READS),
  ),
  define(
    'setval',
    'Sets the value that a sequence gave last, or with `false` the one that it gives next.',
    "setval('tickets', 100)",
    overload('text, bigint -> bigint', setValue, WRITES),
    overload('text, bigint, boolean -> bigint', setValue, WRITES),
  ),
  define(
    'pg_get_serial_sequence',
    'The name of the sequence behind a SERIAL or identity column.',
    "pg_get_serial_sequence('sample', 'id')",
    overload('text, text -> text', serialSequence, { usesContext: true, volatility: 'stable', mayBeNull: true }),
  ),
  define(
    'pg_relation_size',
    "The bytes in a table's pages, without its indexes. `rook_tables` tells more.",
    "pg_relation_size('sample')",
    overload('text -> bigint', relationSize, READS),
  ),
  define(
    'current_database',
    'The name of the current database.',
    'current_database()',
    overload(' -> text', (context: FunctionContext) => context.database, { usesContext: true, volatility: 'stable' }),
  ),
  define(
    'current_schema',
    'The only schema.',
    'current_schema',
    overload(' -> text', () => 'public'),
  ),
  define(
    'current_user session_user',
    'RookDB has no users, so this is always the same.',
    'current_user',
    overload(' -> text', () => 'rookdb'),
  ),
  define(
    'version',
    "RookDB's version.",
    'left(version(), 6)',
    overload(' -> text', () => `RookDB ${typeof ROOKDB_VERSION === 'string' ? ROOKDB_VERSION : 'from source'}`),
  ),
  define(
    'pg_typeof',
    "The name of a value's type.",
    'pg_typeof(1.5 * 2)',
    polymorphic(
      'any -> text',
      ([type]) =>
        () =>
          typeLabel(type),
      { takesNulls: true },
    ),
  ),
  define(
    'num_nulls',
    'How many arguments are NULL.',
    'num_nulls(1, NULL, 2)',
    counting((value) => value === null),
  ),
  define(
    'num_nonnulls',
    'How many arguments are not NULL.',
    'num_nonnulls(1, NULL, 2)',
    counting((value) => value !== null),
  ),
  define('pg_sleep', 'Waits for some seconds.', 'pg_sleep(0.001)', overload('float -> text', sleepFor, READS)),
];
