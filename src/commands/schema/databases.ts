/** CREATE DATABASE and DROP DATABASE. Unlike in PostgreSQL, both are part of the transaction. */
import type { CreateDatabase, DropDatabase, Option } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { didYouMean, sameName } from '../../types/names.js';
import { skipOrRefuse } from './namespace.js';

/** PostgreSQL's options, with the values that hold of every database here. */
const ALWAYS_SO =
  /^(encoding utf-?8|template template[01]|(locale|lc_collate|lc_ctype) (c|posix|c\.utf-?8)|locale_provider libc)$/i;
/** The options that `pg_dump --create` may write and that change no stored value. */
const SKIPPED = /^(owner|locale|lc_collate|lc_ctype|locale_provider|icu_locale)$/;

function checkOption(context: Context, { name, value = '', start }: Option): void {
  const written = `${name} ${String(value)}`.trim();
  if (ALWAYS_SO.test(written)) return;
  if (SKIPPED.test(name))
    return context.notice(`skipped ${written}: a database has no owner, and sorts text by code point`);
  throw sqlError('featureNotSupported', `CREATE DATABASE with ${written} is not supported`, {
    at: start,
    hint: 'every database starts empty and is UTF-8; a name with spaces needs double quotes',
  });
}

export function createDatabase({ name, ifNotExists, options }: CreateDatabase, context: Context): void {
  for (const option of options) checkOption(context, option);
  const { storage } = context;
  const message = `database "${name.text}" already exists`;
  if (storage.catalog.findDatabase(name.text) === undefined)
    pointingAt(name.start, () => storage.createDatabase(name.text));
  else skipOrRefuse(context, ifNotExists, sqlError('duplicateDatabase', message, { at: name.start }));
}

export function dropDatabase({ name, ifExists }: DropDatabase, context: Context): void {
  const { storage } = context;
  const database = storage.catalog.findDatabase(name.text);
  if (database === undefined) {
    const message = `database "${name.text}" does not exist`;
    const hint = didYouMean(name.text, storage.catalog.databaseNames());
    return skipOrRefuse(context, ifExists, sqlError('undefinedDatabase', message, { at: name.start, hint }));
  }
  if (sameName(database, context.database)) {
    throw sqlError('objectInUse', 'cannot drop the currently open database', {
      at: name.start,
      hint: 'switch to another with USE first',
    });
  }
  storage.dropDatabase(database);
}
