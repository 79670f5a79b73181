/** From text to a syntax tree. Whatever the text, the outcome is a tree or a `RookError` that points into it. */
import type { IToken } from 'chevrotain';
import { sqlError } from '../types/error.js';
import { MAX_VALUE_BYTES } from '../types/limits.js';
import type { Expression, Query, Statement } from './ast/ast.js';
import { tooDeep } from './grammar/nesting-parser.js';
import type { Rule } from './grammar/phrase-parser.js';
import { SqlGrammar } from './grammar/statement-rules.js';
import { isUnterminated, lex } from './lexer/lexer.js';
import { Comment, QuotedName } from './lexer/tokens.js';
import { skippedStatement } from './skipped.js';
import { statementTooLong } from './splitter.js';

/** UTF-8 takes at most this many bytes for one UTF-16 unit. */
const MAX_BYTES_PER_UNIT = 3;
/** The heap that a statement takes for each token, measured on a large INSERT from its tokens through to its plan. */
const HEAP_BYTES_PER_TOKEN = 256;
/** A statement of fewer characters than this fits in any heap. */
const ALWAYS_FITS = 100_000;

/** Opens a comment whose content RookDB reads as SQL. */
export const ROOKDB_ONLY = '/*rookdb ';

let sharedGrammar: SqlGrammar | undefined;

function grammar(): SqlGrammar {
  return (sharedGrammar ??= new SqlGrammar());
}

/** Running out of heap would end the process, so a statement that is sure to is refused instead. */
function tokenLimit(sql: string): number {
  if (sql.length < ALWAYS_FITS) return Infinity;
  return Math.floor(process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit / HEAP_BYTES_PER_TOKEN);
}

function significantTokens(sql: string): IToken[] {
  if (sql.length * MAX_BYTES_PER_UNIT > MAX_VALUE_BYTES && Buffer.byteLength(sql) > MAX_VALUE_BYTES)
    throw statementTooLong();
  const limit = tokenLimit(sql);
  const tokens = lex(sql, limit);
  if (tokens.length === limit) {
    throw sqlError('outOfMemory', `statement has more than the ${limit} words and symbols that fit in memory`, {
      hint: 'split it into several, or load the rows with COPY',
    });
  }
  const last = tokens.at(-1);
  if (last && isUnterminated(last)) {
    const what =
      last.tokenType === Comment ? '/* comment' : last.tokenType === QuotedName ? 'quoted name' : 'quoted string';
    const hint = what === 'quoted string' ? "a quote inside a string is written twice: 'it''s'" : undefined;
    throw sqlError('syntaxError', `unterminated ${what}`, { at: last.startOffset, hint });
  }
  return tokens.some((token) => token.tokenType === Comment) ? tokens.flatMap(withoutComments) : tokens;
}

/** A dump puts what PostgreSQL would refuse, such as a table's page size, in a comment that only RookDB reads. */
function withoutComments(token: IToken): IToken | IToken[] {
  if (token.tokenType !== Comment) return token;
  if (!token.image.startsWith(ROOKDB_ONLY)) return [];
  const offset = token.startOffset + ROOKDB_ONLY.length;
  return lex(token.image.slice(ROOKDB_ONLY.length, -'*/'.length))
    .filter((inner) => inner.tokenType !== Comment)
    .map((inner) => ({ ...inner, startOffset: offset + inner.startOffset }));
}

function parseAs<Node>(tokens: IToken[], rule: Rule<Node>): Node {
  try {
    return grammar().parseAll(tokens, rule);
  } catch (error) {
    // Within the limit on nesting, only a caller that has already used most of the stack gets here.
    throw error instanceof RangeError && error.message.includes('call stack') ? tooDeep(0) : error;
  }
}

/** One statement, with or without its semicolon. */
export function parseStatement(sql: string): Statement {
  const tokens = significantTokens(sql);
  while (tokens.at(-1)?.image === ';') tokens.pop();
  const semicolon = tokens.findIndex((token) => token.image === ';');
  if (semicolon > 0) {
    parseAs(tokens.slice(0, semicolon), grammar().statement);
    throw sqlError('syntaxError', 'only one statement can be run here', {
      at: tokens[semicolon + 1].startOffset,
      hint: 'exec() runs several',
    });
  }
  return skippedStatement(tokens) ?? parseAs(tokens, grammar().statement);
}

export function parseExpression(sql: string): Expression {
  return parseAs(significantTokens(sql), grammar().expression);
}

export function parseQuery(sql: string): Query {
  return parseAs(significantTokens(sql), grammar().query);
}
