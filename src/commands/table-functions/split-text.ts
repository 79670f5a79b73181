/** The functions in FROM that cut one text into rows. */
import { ownText } from '../../executor/runtime/text/own-text.js';
import { fieldsOf } from '../../functions/arrays/array-functions.js';
import { groupsOfMatches, splitAtMatches } from '../../functions/text/patterns.js';
import type { Value } from '../../types/value.js';
import { singleColumnFunction } from './single-column-function.js';

const ESTIMATED_PIECES = 10;

export const stringToTable = singleColumnFunction({
  name: 'string_to_table',
  signature: 'string_to_table(text, separator [, null_text])',
  description: 'The fields of a text, or its characters if the separator is NULL.',
  overloads: ['text, text -> text', 'text, text, text -> text'],
  estimateRows: () => ESTIMATED_PIECES,
  *generate(args): Iterable<Value> {
    const [text, separator, nullText] = args as (string | null)[];
    if (!text) return;
    for (const field of fieldsOf(text, separator, nullText)) yield field && ownText(field, text);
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

export const regexpMatches = singleColumnFunction({
  name: 'regexp_matches',
  signature: 'regexp_matches(text, pattern [, flags])',
  description: 'The groups of the first match of a regular expression as an array, or of every match with the flag g.',
  overloads: ['text, text -> text[]', 'text, text, text -> text[]'],
  estimateRows: () => ESTIMATED_PIECES,
  generate(args) {
    const [text, pattern, flags = ''] = args as string[];
    return args.includes(null) ? [] : groupsOfMatches(text, pattern, flags);
  },
});
