/** The statements that define a database's objects or show them. The session undoes whichever of them throws. */
import type { SchemaStatement } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import type { Command } from '../result.js';
import { alterTable } from './alter-table.js';
import { createIndex } from './create-index.js';
import { createTable, createTableAs } from './create-table.js';
import { createView } from './create-view.js';
import { createDatabase, dropDatabase } from './databases.js';
import { drop } from './drop.js';
import { renameRelation } from './rename.js';
import { alterSequence, createSequence } from './sequences.js';
import { show } from './show.js';
import { truncate } from './truncate.js';

function change<Statement>(
  command: string,
  statement: Statement,
  run: (statement: Statement, context: Context) => number | void,
): Command {
  return { writes: true, run: (context) => ({ command, rowCount: run(statement, context) ?? undefined }) };
}

export function schemaCommand(statement: SchemaStatement): Command {
  switch (statement.kind) {
    case 'createDatabase':
      return change('CREATE DATABASE', statement, createDatabase);
    case 'dropDatabase':
      return change('DROP DATABASE', statement, dropDatabase);
    case 'createTable':
      return change('CREATE TABLE', statement, createTable);
    case 'createTableAs':
      return change('CREATE TABLE', statement, createTableAs);
    case 'createIndex':
      return change('CREATE INDEX', statement, createIndex);
    case 'createView':
      return change('CREATE VIEW', statement, createView);
    case 'createSequence':
      return change('CREATE SEQUENCE', statement, createSequence);
    case 'alterTable':
      return change('ALTER TABLE', statement, alterTable);
    case 'alterSequence':
      return change('ALTER SEQUENCE', statement, alterSequence);
    case 'renameRelation':
      return change(`ALTER ${statement.relation.toUpperCase()}`, statement, renameRelation);
    case 'drop':
      return change(`DROP ${statement.relation.toUpperCase()}`, statement, drop);
    case 'truncate':
      return change('TRUNCATE TABLE', statement, truncate);
    case 'skipped':
      return {
        writes: false,
        run(context) {
          context.notice(`skipped ${statement.command}: ${statement.reason}`);
          return { command: 'SKIPPED' };
        },
      };
    default:
      return {
        writes: false,
        run: (context) => ({
          command: statement.kind.startsWith('show') ? 'SHOW' : 'DESCRIBE',
          rows: show(statement, context),
        }),
      };
  }
}
