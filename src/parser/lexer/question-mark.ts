/**
 * `?` is a parameter where an operand is expected, and an operator after one: `WHERE id = ? AND tags ? 'new'`. The
 * tokens before it tell which, so the parameters of a statement can be counted without parsing it.
 */
import type { IToken } from 'chevrotain';
import { isReserved } from './keywords.js';
import { lexemeAt } from './lexemes.js';
import { Parameter } from './tokens.js';

const RESERVED_OPERAND_ENDS = new Set(['END', 'NULL', 'TRUE', 'FALSE']);
/** Keywords that are not reserved, and that an operand follows. */
const OPERAND_LEADERS = new Set(['BY', 'BETWEEN', 'ESCAPE']);
/** So are these, but they are also likely names of columns. They are names if what follows can only be a right operand. */
const DOUBTFUL_LEADERS = new Set(['ZONE', 'FIRST', 'NEXT', 'ROWS', 'RANGE', 'GROUPS']);
const OPERATOR_AND_OPERAND = /\?[|&]?\s*(?:['?$]|array\b)/iy;

function endsDistinctOn(tokens: readonly IToken[], closer: number): boolean {
  let at = closer;
  for (let depth = 1; depth > 0 && at > 0;) {
    const { image } = tokens[--at];
    depth += image === ')' ? 1 : image === '(' ? -1 : 0;
  }
  return tokens[at - 1]?.tokenType.LABEL === 'ON' && tokens[at - 2]?.tokenType.LABEL === 'DISTINCT';
}

/** Whether the tokens end in an operand. The `?` in question is at `at`. */
function endsInOperand(tokens: readonly IToken[], sql: string, at: number): boolean {
  const count = tokens.length;
  if (count === 0) return false;
  const { image, tokenType } = tokens[count - 1];
  const lexeme = lexemeAt(image, 0);
  if (lexeme === 'parameter') return tokenType === Parameter;
  if (lexeme === 'operator') return false;
  if (lexeme === 'punctuation') return image === ']' || (image === ')' && !endsDistinctOn(tokens, count - 1));
  const keyword = tokenType.LABEL;
  if (keyword === undefined || tokens[count - 2]?.image === '.') return true;
  if (isReserved(keyword)) return RESERVED_OPERAND_ENDS.has(keyword);
  OPERATOR_AND_OPERAND.lastIndex = at;
  return DOUBTFUL_LEADERS.has(keyword) ? OPERATOR_AND_OPERAND.test(sql) : !OPERAND_LEADERS.has(keyword);
}

/** The operator with a question mark that starts at `at`, if there is one. `before` are the tokens so far, without comments. */
export function questionOperatorAt(sql: string, at: number, before: readonly IToken[]): string | undefined {
  const isCandidate = sql[at] === '?' || (sql[at] === '@' && sql[at + 1] === '?');
  if (!isCandidate || !endsInOperand(before, sql, at)) return undefined;
  return /^(?:@\?|\?[|&]?)/.exec(sql.slice(at, at + 2))![0];
}
