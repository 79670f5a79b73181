/** The errors that a block raises, and which handler takes which error. */
import type { Handler } from '../../parser/ast/ast.js';
import { RookError, SQLSTATE } from '../../types/error.js';

/** An error of RAISE. Its message ends with the detail, as RookDB's own messages do, but SQLERRM leaves that out. */
export class RaisedError extends RookError {
  constructor(
    code: string,
    readonly summary: string,
    readonly detail: string | undefined,
    hint: string | undefined,
  ) {
    super(code, detail === undefined ? summary : `${summary}: ${detail}`, { hint });
  }
}

/** A cancelled statement has to end, and after a failure of the disk or the engine it is not safe to go on. */
const NEVER_CAUGHT = /^(57|53100|58030|XX)/;

function isCaughtByOthers(error: RookError): boolean {
  // PostgreSQL would have run what RookDB refuses, so to pass over the refusal would silently change the outcome.
  if (error.code === SQLSTATE.featureNotSupported) return error instanceof RaisedError;
  return error.code !== SQLSTATE.queryCanceled && error.code !== SQLSTATE.assertFailure;
}

/** A code that ends in three zeroes stands for its whole class. */
function matches(condition: string, error: RookError): boolean {
  if (condition === 'others') return isCaughtByOthers(error);
  return condition === error.code || condition === `${error.code.slice(0, 2)}000`;
}

export function handlerFor(error: RookError, handlers: readonly Handler[]): Handler | undefined {
  if (NEVER_CAUGHT.test(error.code) && !(error instanceof RaisedError)) return undefined;
  return handlers.find(({ conditions }) => conditions.some((condition) => matches(condition, error)));
}

/** An item of GET STACKED DIAGNOSTICS. RookDB's errors have no context, so that item is empty. */
export function diagnosticOf(error: RookError, item: string): string {
  const raised = error instanceof RaisedError ? error : undefined;
  const items: Record<string, string | undefined> = {
    returned_sqlstate: error.code,
    message_text: raised?.summary ?? error.message,
    pg_exception_detail: raised?.detail,
    pg_exception_hint: error.hint,
  };
  return items[item] ?? '';
}
