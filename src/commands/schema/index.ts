/** The statements that define a database's objects or show them. The session undoes whichever of them throws. */
import type { SchemaStatement } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import { provideIndexCompiler } from '../../storage/index/index-expressions.js';
import type { Command } from '../result.js';
import { alterTable } from './alter-table.js';
import { commentOn } from './comments.js';
import { createIndex } from './create-index.js';
import { createTable, createTableAs } from './create-table.js';
import { createView } from './create-view.js';
import { createDatabase, dropDatabase } from './databases.js';
import { createDomain } from './domains.js';
import { drop } from './drop.js';
import { compileIndex } from './immutable-expressions.js';
import { refresh } from './materialized-views.js';
import { noticesIn } from './notices.js';
import { renameRelation } from './rename.js';
import { alterSequence, createSequence } from './sequences.js';
import { show } from './show.js';
import { truncate } from './truncate.js';
import { alterType, createEnum, dropType } from './user-types.js';

provideIndexCompiler(compileIndex);

function change<Statement extends object>(
  command: string,
  statement: Statement,
  run: (statement: Statement, context: Context) => number | void,
): Command {
  return {
    writes: true,
    run(context) {
      for (const notice of new Set(noticesIn(statement))) context.notice(notice);
      return { command, rowCount: run(statement, context) ?? undefined };
    },
  };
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
      return change(statement.materialized ? 'CREATE MATERIALIZED VIEW' : 'CREATE TABLE', statement, createTableAs);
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
    case 'commentOn':
      return change('COMMENT', statement, commentOn);
    case 'refresh':
      return change('REFRESH MATERIALIZED VIEW', statement, refresh);
    case 'createEnum':
      return change('CREATE TYPE', statement, createEnum);
    case 'createDomain':
      return change('CREATE DOMAIN', statement, createDomain);
    case 'alterType':
      return change(`ALTER ${statement.word}`, statement, alterType);
    case 'dropType':
      return change(`DROP ${statement.word}`, statement, dropType);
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
