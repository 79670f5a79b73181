/** CREATE DATABASE and DROP DATABASE. Unlike in PostgreSQL, both are part of the transaction. */
import type { CreateDatabase, DropDatabase } from '../../parser/ast.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { didYouMean, sameName } from '../../types/names.js';
import type { Context } from '../context.js';

export function createDatabase({ name, ifNotExists }: CreateDatabase, context: Context): void {
  const { storage } = context;
  const message = `database "${name.text}" already exists`;
  if (storage.catalog.findDatabase(name.text) === undefined)
    pointingAt(name.start, () => storage.createDatabase(name.text));
  else if (ifNotExists) context.notice(`${message}, skipping`);
  else throw sqlError('duplicateDatabase', message, { at: name.start });
}

export function dropDatabase({ name, ifExists }: DropDatabase, context: Context): void {
  const { storage } = context;
  const database = storage.catalog.findDatabase(name.text);
  if (database === undefined) {
    const message = `database "${name.text}" does not exist`;
    if (ifExists) return context.notice(`${message}, skipping`);
    throw sqlError('undefinedDatabase', message, {
      at: name.start,
      hint: didYouMean(name.text, storage.catalog.databaseNames()),
    });
  }
  if (sameName(database, context.database)) {
    throw sqlError('objectInUse', 'cannot drop the currently open database', {
      at: name.start,
      hint: 'switch to another with USE first',
    });
  }
  storage.dropDatabase(database);
}
