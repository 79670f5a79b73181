/** Which module runs each statement, and what it needs of the transaction. The session itself runs SET, USE, BEGIN and DO. */
import { copyFrom } from '../commands/copy/copy-from.js';
import { copyTo } from '../commands/copy/copy-to.js';
import { explain } from '../commands/explain.js';
import { lockTable } from '../commands/lock-table.js';
import type { Command } from '../commands/result.js';
import { schemaCommand } from '../commands/schema/index.js';
import { showPage, showTableStatistics } from '../commands/show-storage.js';
import { backup, checkpoint, checkpointInTransaction, vacuum } from '../commands/storage-commands.js';
import type { Do, SetSetting, ShowSetting, Statement, TransactionControl, Use } from '../parser/ast/ast.js';
import type { Prepared } from './prepared.js';

export type DatabaseStatement = Exclude<Statement, Do | TransactionControl | Use | SetSetting | ShowSetting>;

export function commandFor(statement: DatabaseStatement, prepared: Prepared, inTransaction: boolean): Command {
  switch (statement.kind) {
    case 'query':
    case 'insert':
    case 'update':
    case 'delete':
    case 'merge':
      return { writes: statement.kind !== 'query', run: (context) => prepared.run(statement, context) };
    case 'explain':
      return {
        writes: statement.analyze && statement.statement.kind !== 'query',
        run: (context) => explain(statement, context),
      };
    case 'copyFrom':
      return { writes: true, run: (context) => copyFrom(statement, context) };
    case 'copyTo':
      return { writes: false, run: (context) => copyTo(statement, context) };
    case 'lockTable':
      return lockTable(statement, inTransaction);
    case 'checkpoint':
      if (inTransaction) return { writes: false, run: checkpointInTransaction };
      return { writes: true, standalone: 'CHECKPOINT', run: checkpoint };
    case 'vacuum':
      return { writes: true, standalone: 'VACUUM', run: (context) => vacuum(statement.tables, context) };
    case 'backup':
      return { writes: false, run: (context) => backup(statement.path, context) };
    case 'showPage':
      return { writes: false, run: (context) => showPage(statement.page, statement.table, context) };
    case 'showTableStatistics':
      return { writes: false, run: (context) => showTableStatistics(statement.table, context) };
    default:
      return schemaCommand(statement);
  }
}
