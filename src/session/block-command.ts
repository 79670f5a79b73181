/** Runs DO, and each statement inside its block. Those have a context each, but share the block's transaction. */
import type { InnerStatement } from '../commands/block/embedded-sql.js';
import { runBlock } from '../commands/block/interpreter.js';
import type { Command, Result } from '../commands/result.js';
import type { Do, SetSetting, ShowSetting, Statement } from '../parser/ast/ast.js';
import { sqlError } from '../types/error.js';
import { commandFor } from './dispatch.js';
import { Prepared } from './prepared.js';
import type { Invocation } from './statement-cache.js';
import type { StatementContext } from './statement-context.js';
import { isTransactionControl, type Transaction } from './transaction.js';

/** EXECUTE lets a block run itself, so there has to be a limit to blocks inside blocks. */
const MAX_BLOCK_DEPTH = 8;

interface SessionParts {
  readonly transaction: Transaction;
  contextFor(invocation: Invocation): StatementContext;
  set(statement: SetSetting): Result;
  show(statement: ShowSetting): Result;
}

function refusal(what: string, hint?: string): Error {
  return sqlError('featureNotSupported', `${what} inside a DO block is not supported`, { hint });
}

function innerCommand(prepared: Prepared, session: SessionParts, depth: number): Command {
  const { statement } = prepared;
  if (isTransactionControl(statement))
    throw refusal('transaction control', 'a block is atomic; to undo a part of it, use BEGIN ... EXCEPTION ... END');
  if ((statement.kind === 'copyFrom' || statement.kind === 'copyTo') && !statement.path)
    throw refusal('COPY with STDIN or STDOUT');
  switch (statement.kind) {
    case 'use':
      throw refusal('USE');
    case 'set':
      return { writes: false, run: () => session.set(statement) };
    case 'showSetting':
      return { writes: false, run: () => session.show(statement) };
    case 'do':
      return blockCommand(statement, session, depth + 1);
  }
  const command = commandFor(statement, prepared, true);
  if (!command.standalone) return command;
  throw sqlError('activeTransaction', `${command.standalone} cannot run inside a DO block`);
}

export function blockCommand(statement: Do, session: SessionParts, depth = 1): Command {
  if (depth > MAX_BLOCK_DEPTH)
    throw sqlError('statementTooComplex', `DO blocks are nested more than ${MAX_BLOCK_DEPTH} deep`);
  const prepare = (sql: string, inner: Statement): InnerStatement => {
    const prepared = new Prepared(sql, inner);
    return (parameters, parameterTypes, use) => {
      const command = innerCommand(prepared, session, depth);
      const context = session.contextFor({ prepared, parameters, parameterTypes });
      try {
        if (command.writes) context.requireWriteLock();
        return use(command.run(context));
      } finally {
        context.close();
      }
    };
  };
  const subtransaction = <Outcome>(action: () => Outcome) => session.transaction.subtransaction(action);
  return { writes: false, run: (context) => runBlock(statement, context, { prepare, subtransaction }) };
}
