import type { IToken } from 'chevrotain';
import { NumberLiteral, QuotedName, StringLiteral } from './tokens.js';

function outlineOf({ tokenType, image }: IToken): string {
  if (tokenType === StringLiteral) return "''";
  if (tokenType === QuotedName) return '""';
  return tokenType === NumberLiteral ? '0' : image.slice(0, 40).toUpperCase();
}

/**
 * Tokens in a form that a regular expression can recognise: each in upper case with a space after it, and with every
 * string as `''`, every quoted name as `""` and every number as `0`.
 */
export function outline(tokens: readonly IToken[]): string {
  return tokens.map((token) => `${outlineOf(token)} `).join('');
}
