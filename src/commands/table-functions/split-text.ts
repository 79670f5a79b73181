/** The functions in FROM that cut one text into rows. */
import { ownText } from '../../executor/runtime/text/own-text.js';
import { splitAtMatches } from '../../functions/text/patterns.js';
import type { Value } from '../../types/value.js';
import { singleColumnFunction } from './single-column-function.js';

const ESTIMATED_PIECES = 10;

function* splitAtSeparator(text: string, separator: string): Iterable<string> {
  let start = 0;
  for (let end = text.indexOf(separator); end >= 0 && separator !== ''; end = text.indexOf(separator, start)) {
    yield text.slice(start, end);
    start = end + separator.length;
  }
  yield text.slice(start);
}

export const stringToTable = singleColumnFunction({
  name: 'string_to_table',
  signature: 'string_to_table(text, separator [, null_text])',
  description: 'The fields of a text, or its characters if the separator is NULL.',
  overloads: ['text, text -> text', 'text, text, text -> text'],
  estimateRows: () => ESTIMATED_PIECES,
  *generate(args): Iterable<Value> {
    const [text, separator, nullText] = args as (string | null)[];
    if (!text) return;
    for (const field of separator === null ? text : splitAtSeparator(text, separator))
      yield field === nullText ? null : ownText(field, text);
  },
});

export const regexpSplitToTable = singleColumnFunction({
  name: 'regexp_split_to_table',
  signature: 'regexp_split_to_table(text, pattern [, flags])',
  description: 'The pieces of a text between the matches of a regular expression.',
  overloads: ['text, text -> text', 'text, text, text -> text'],
  estimateRows: () => ESTIMATED_PIECES,
  *generate(args): Iterable<Value> {
    const [text, pattern, flags = ''] = args as string[];
    if (args.includes(null)) return;
    for (const piece of splitAtMatches(text, pattern, flags)) yield ownText(piece, text);
  },
});
