/**
 * Writes the current database as SQL that RookDB and PostgreSQL both load, from one snapshot and in bounded memory.
 *
 * The rows are INSERTs, which any client can run. The whole is one transaction, so a dump that was cut short loads
 * nothing. Indexes and foreign keys follow the rows: they are quicker to build then, and tables may come in any order.
 */
import { quoteName } from '../../parser/lexer/quote-name.js';
import { ROOKDB_ONLY, parseExpression, parseQuery } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import type {
  CheckDefinition,
  ColumnDefinition,
  SequenceDefinition,
  TableDefinition,
  UserTypeDefinition,
  ViewDefinition,
} from '../../storage/catalog/definitions.js';
import { userTypeSql } from '../../types/definitions/enum-type.js';
import { addIntegers, INTEGER_RANGES, type IntegerTypeName } from '../../types/integer.js';
import { namesOf } from '../../types/named.js';
import { INT, SMALLINT } from '../../types/sql-type.js';
import { typeToSql } from '../../types/type-names.js';
import { prepareQuery } from '../query.js';
import { commentSql, tableCommentsSql, viewCommentsSql } from './comments.js';
import {
  checkSql,
  clauses,
  columnSql,
  foreignKeySql,
  indexesSql,
  keySql,
  literalSql,
  materializedViewSql,
  sequenceOptionsSql,
  tableSql,
  userTypeDefinitionSql,
  viewSql,
} from './definition-sql.js';
import { ownChecks } from './domains.js';
import { byName } from './namespace.js';
import { neededExtensions } from './needed-extensions.js';
import { portableSql, spellingsOf } from './portable-sql.js';
import { defaultBounds, owningColumn, sequenceArgumentSql, usesOfSequence } from './sequences.js';
import { storageOptionsSql } from './storage-options.js';
import { withExpressions, withStoredText } from './stored-sql.js';
import { viewsInOrder } from './views.js';

type Write = (text: string) => void;

const ROWS_PER_INSERT = 500;
const CHARACTERS_PER_INSERT = 1 << 20;

function writeRows(context: Context, table: TableDefinition, write: Write): void {
  const name = quoteName(table.name);
  const overriding = table.columns.some((column) => column.identity === 'always') && 'OVERRIDING SYSTEM VALUE';
  const head = clauses(`INSERT INTO ${name}`, overriding, 'VALUES\n');
  let lines: string[] = [];
  let characters = 0;
  let rows = 0;
  const flush = () => {
    if (lines.length > 0) write(`${head}${lines.join(',\n')};\n`);
    rows += lines.length;
    lines = [];
    characters = 0;
    context.tick({ task: `dump ${table.name}`, rows });
  };
  const sql = `TABLE public.${name}`;
  for (const batch of withStoredText(context, sql, (inner) => prepareQuery(inner, parseQuery(sql))).run()) {
    for (const row of batch) {
      const line = `(${row.map((value, index) => (table.columns[index].generated ? 'DEFAULT' : literalSql(value, table.columns[index].type))).join(', ')})`;
      if (lines.length === ROWS_PER_INSERT || characters + line.length > CHARACTERS_PER_INSERT) flush();
      lines.push(line);
      characters += line.length;
    }
  }
  flush();
}

/** The catalog keeps a sequence's bounds and not its type, so the type is worked out from the bounds. */
function createSequenceSql(sequence: SequenceDefinition): string {
  const type = [SMALLINT, INT].find((each) => {
    const { minimum, maximum } = defaultBounds(each, sequence.increment);
    return minimum === sequence.minimum && maximum === sequence.maximum;
  });
  return `${clauses(`CREATE SEQUENCE ${quoteName(sequence.name)}`, type && `AS ${typeToSql(type)}`, sequenceOptionsSql(sequence, type))};`;
}

/** ALTER SEQUENCE may have taken an identity's sequence past its column's type, which CREATE TABLE cannot say. */
function outgrowsColumn({ minimum, maximum }: SequenceDefinition, { type }: ColumnDefinition): boolean {
  const range = INTEGER_RANGES[type.name as IntegerTypeName];
  return minimum < range.minimum || maximum > range.maximum;
}

function widenSequenceSql({ name, increment, minimum, maximum, start }: SequenceDefinition): string {
  const options = `INCREMENT BY ${increment} MINVALUE ${minimum} MAXVALUE ${maximum} START WITH ${start}`;
  return `ALTER SEQUENCE ${quoteName(name)} AS BIGINT ${options} RESTART;`;
}

/** Makes the text of an expression over these columns one that PostgreSQL reads too. */
function portableOver({ storage, database }: Context, columns: readonly { name: string }[]): (sql: string) => string {
  const spellings = spellingsOf(namesOf(columns), namesOf(storage.catalog.types(database)));
  return (sql) => portableSql(sql, parseExpression(sql), spellings);
}

function createTypeSql(context: Context, userType: UserTypeDefinition): string[] {
  const portable = portableOver(context, []);
  const domain = userType.domain && {
    ...userType.domain,
    default: userType.domain.default && portable(userType.domain.default),
    checks: userType.domain.checks.map((check) => ({ ...check, expression: portable(check.expression) })),
  };
  return [
    userTypeDefinitionSql({ ...userType, domain }),
    ...commentSql(`TYPE ${userTypeSql(userType.name)}`, userType),
  ];
}

function hiddenOptionsSql({ options }: TableDefinition): string {
  const sql = storageOptionsSql(options);
  return sql && `${ROOKDB_ONLY}${sql} */`;
}

/** A check that is NOT VALID is left for `later`, after the rows. So is a default or check that draws
 * on an identity's sequence, which is then sure to exist. */
function createTableSql(
  context: Context,
  table: TableDefinition,
  identities: ReadonlyMap<ColumnDefinition, SequenceDefinition>,
  later: string[],
): string {
  const portable = portableOver(context, table.columns);
  const hasToWait = (user: ColumnDefinition | CheckDefinition) =>
    [...identities.values()].some(({ name }) => usesOfSequence(user, name).length > 0);
  const alterLater = (action: string) => later.push(`ALTER TABLE ${quoteName(table.name)} ${action};`);
  const columns = table.columns.map((column) => {
    const sequence = identities.get(column);
    if (sequence) {
      const fits = !outgrowsColumn(sequence, column);
      if (!fits) later.push(widenSequenceSql(sequence));
      return columnSql(
        column,
        clauses(`SEQUENCE NAME ${quoteName(sequence.name)}`, fits && sequenceOptionsSql(sequence, column.type)),
      );
    }
    if (column.generated) return columnSql({ ...column, generated: portable(column.generated) }, '');
    const value = column.default && portable(column.default);
    if (value === undefined || !hasToWait(column)) return columnSql({ ...column, default: value }, '');
    alterLater(`ALTER ${quoteName(column.name)} SET DEFAULT ${value}`);
    return columnSql({ ...column, default: undefined }, '');
  });
  const keys = table.indexes.filter((index) => index.constraint).map(keySql);
  const checks = ownChecks(table).flatMap((check) => {
    const sql = checkSql({ ...check, expression: portable(check.expression) });
    if (!hasToWait(check) && !check.notValid) return [sql];
    alterLater(`ADD ${sql}`);
    return [];
  });
  return tableSql(table.name, [...columns, ...keys, ...checks], hiddenOptionsSql(table));
}

function createViewSql({ storage: { catalog }, database }: Context, view: ViewDefinition): string {
  const names = view.dependsOn.flatMap((relation) => [
    relation,
    ...(catalog.findView(database, relation)?.columns ??
      catalog.findTable(database, relation)?.columns.map(({ name }) => name) ??
      []),
  ]);
  const query = portableSql(view.query, parseQuery(view.query), spellingsOf(names, namesOf(catalog.types(database))));
  const table = catalog.findTable(database, view.name);
  // As in a pg_dump, the rows of a materialized view are computed again as the dump loads.
  return table ? materializedViewSql(table, query, hiddenOptionsSql(table), false) : viewSql({ ...view, query });
}

/** RESTART prints nothing as it loads, but cannot say that a sequence has run out. */
function sequencePositionSql({ name, last, increment, minimum, maximum }: SequenceDefinition): string[] {
  if (last === undefined) return [];
  const next = addIntegers(last, increment);
  if (next < minimum || next > maximum) return [`SELECT setval(${sequenceArgumentSql(name)}, ${last});`];
  return [`ALTER SEQUENCE ${quoteName(name)} RESTART WITH ${next};`];
}

function dump(context: Context, write: Write): void {
  const { catalog } = context.storage;
  const stored = byName(catalog.tables(context.database));
  const tables = stored.filter(({ materialized }) => !materialized);
  const types = byName(catalog.types(context.database));
  const views = viewsInOrder(context);
  const portableIndexesSql = (table: TableDefinition) =>
    indexesSql(withExpressions(table, portableOver(context, table.columns)));
  const sequences = byName(catalog.sequences(context.database));
  const identities = new Map<ColumnDefinition, SequenceDefinition>();
  const others: SequenceDefinition[] = [];
  for (const sequence of sequences) {
    const column = owningColumn(context, sequence);
    // The sequence of an identity column comes into being with its table.
    if (column?.identity && usesOfSequence(column, sequence.name).length > 0) identities.set(column, sequence);
    else others.push(sequence);
  }
  const section = (statements: readonly string[], separator = '\n') =>
    statements.length > 0 && write(`\n${statements.join(separator)}\n`);

  write('-- A RookDB dump. It loads with rookdb, and into PostgreSQL with psql.\n\n');
  write("SET client_encoding = 'UTF8';\nBEGIN;\n");
  section(neededExtensions(context).map((name) => `CREATE EXTENSION IF NOT EXISTS ${quoteName(name)};`));
  section(
    [...types.filter(({ domain }) => !domain), ...types.filter(({ domain }) => domain)].flatMap((type) =>
      createTypeSql(context, type),
    ),
  );
  section(others.map(createSequenceSql));
  const later: string[] = [];
  for (const table of tables) {
    section([createTableSql(context, table, identities, later)]);
    writeRows(context, table, write);
  }
  section(later);
  section(
    others.flatMap(({ name, ownedBy }) =>
      ownedBy
        ? `ALTER SEQUENCE ${quoteName(name)} OWNED BY ${quoteName(ownedBy.table)}.${quoteName(ownedBy.column)};`
        : [],
    ),
  );
  section(sequences.flatMap(sequencePositionSql));
  section(tables.flatMap(portableIndexesSql));
  section(
    tables.flatMap(({ name, foreignKeys }) =>
      foreignKeys.map((key) => `ALTER TABLE ${quoteName(name)} ADD ${foreignKeySql(key)};`),
    ),
  );
  section(
    views.map((view) => createViewSql(context, view)),
    '\n\n',
  );
  const materialized = views.flatMap(({ name }) => catalog.findTable(context.database, name) ?? []);
  section(materialized.flatMap(portableIndexesSql));
  section(
    materialized
      .filter((table) => table.materialized?.isPopulated)
      .map(({ name }) => `REFRESH MATERIALIZED VIEW ${quoteName(name)};`),
  );
  section([
    ...stored.flatMap(tableCommentsSql),
    ...views.flatMap(viewCommentsSql),
    ...sequences.flatMap((sequence) => commentSql(`SEQUENCE ${quoteName(sequence.name)}`, sequence)),
  ]);
  write('\nCOMMIT;\n');
}

export function dumpDatabase(session: { read(action: (context: Context) => void): void }, write: Write): void {
  session.read((context) => dump(context, write));
}
