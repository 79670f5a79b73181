/** Tells whether a COPY uses a standard stream. It goes by tokens, so that it can also tell for a COPY with a mistake. */
import { tokenize } from '../../parser/lexer/highlight.js';

function isCopyWith(text: string, direction: string, stream: string): boolean {
  if (!/^\\?copy\b/i.test(text)) return false;
  const words = tokenize(text.replace(/^\\/, ''))
    .filter(({ kind }) => kind !== 'comment')
    .map((token) => token.text.toLowerCase());
  return words.some((word, at) => word === direction && words[at + 1] === stream);
}

export function copiesFromStdin(text: string): boolean {
  return isCopyWith(text, 'from', 'stdin');
}

export function copiesToStdout(text: string): boolean {
  return isCopyWith(text, 'to', 'stdout');
}
