/**
 * The kinds of token that the grammar is written in. A keyword's token type is made when it is first needed, since
 * making all of them would cost more than parsing a small statement does.
 */
import { createToken, type TokenType } from 'chevrotain';
import { createTokenQuickly } from '../chevrotain-internals.js';
import { isReserved, keywordOf } from './keywords.js';

/** Any word, reserved or not, or a quoted name: what may follow AS or a dot. */
export const Label = createToken({ name: 'label' });
/** A word that is not reserved, or a quoted name. */
export const Identifier = createToken({ name: 'identifier', categories: [Label] });
/** Any operator, including those that have other uses. */
export const Operator = createToken({ name: 'operator' });

export const Word = createToken({ name: 'word', categories: [Identifier] });
export const QuotedName = createToken({ name: 'quotedName', categories: [Identifier] });
export const StringLiteral = createToken({ name: 'string' });
export const HexString = createToken({ name: 'hexString' });
export const NumberLiteral = createToken({ name: 'number' });
export const Parameter = createToken({ name: 'parameter' });
export const OtherOperator = createToken({ name: 'otherOperator', categories: [Operator] });
export const Comment = createToken({ name: 'comment' });
/** A character that has no place in SQL. */
export const Stray = createToken({ name: 'stray' });

/** The token types that stand for one spelling each: symbols, and the keywords met so far. */
const spelled = new Map<string, TokenType>();

function spell(text: string, categories: TokenType[]): TokenType {
  const type = createTokenQuickly(text, categories);
  spelled.set(text, type);
  return type;
}

for (const text of ['(', ')', '[', ']', ',', '.', ';', ':', '::', '=>']) spell(text, []);
for (const text of ['+', '-', '*', '=']) spell(text, [Operator]);

/** The token type of a symbol that the grammar spells out, such as `(` or `=`. */
export function symbolType(text: string): TokenType | undefined {
  return spelled.get(text);
}

/** The token type of a symbol or of an upper-case keyword. Its `LABEL` is that text. */
export function tokenType(text: string): TokenType {
  const known = spelled.get(text);
  if (known) return known;
  if (keywordOf(text) !== text) throw new Error(`${text} is missing from the list of keywords`);
  return spell(text, isReserved(text) ? [Label] : [Label, Identifier]);
}
