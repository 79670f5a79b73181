/** The operators and functions that ignore case when their first argument is a CITEXT. All others take it as TEXT. */
import { toLower } from '../../types/letter-case.js';
import type { Value } from '../../types/value.js';
import { define, type Definition, overload, type ScalarOverload } from '../definition.js';
import { TextBuilder } from './text-builder.js';

type Run = (...args: (string | number)[]) => Value;

/** Lower case has one character for each of the text's, so a position in one is a position in the other. */
function* pieces(text: string, separator: string): Iterable<string> {
  const [lower, sought] = [toLower(text), toLower(separator)];
  let start = 0;
  for (let at; sought !== '' && (at = lower.indexOf(sought, start)) >= 0; start = at + sought.length)
    yield text.slice(start, at);
  yield text.slice(start);
}

function replace(text: string, from: string, to: string): string {
  const result = new TextBuilder();
  let before = '';
  for (const piece of pieces(text, from)) {
    result.append(before + piece);
    before = to;
  }
  return result.toString();
}

/** `forText` has the definitions for TEXT, which do most of the work. */
export function citextFunctions(forText: readonly Definition<ScalarOverload>[]): Definition<ScalarOverload>[] {
  const overloadOf = (name: string, signature: string) =>
    forText
      .flatMap(({ names, overloads }) => (names.includes(name) ? overloads : []))
      .find((each) => each.signature === signature)!;
  const runOf = (name: string, signature: string) => overloadOf(name, signature).bind([]).run as Run;

  const operator = (symbol: string) =>
    define(symbol, `As \`${symbol}*\`.`, `citext 'Rook' ${symbol} 'rook'`, {
      ...overloadOf(`${symbol}*`, 'text, text -> boolean'),
      signature: 'citext, text -> boolean',
    });
  /** The flag `i` comes first, so that a `c` after it asks for case again. */
  const regex = (name: string, more: string, result: string, example: string) => {
    const run = runOf(name, `text, ${more}, text -> ${result}`);
    const options = { mayBeNull: true };
    return define(
      name,
      'Ignores case, unless the flags have `c`.',
      example,
      overload(`citext, ${more} -> ${result}`, (...args: string[]) => run(...args, 'i'), options),
      overload(
        `citext, ${more}, text -> ${result}`,
        (...args: string[]) => run(...args.slice(0, -1), `i${args.at(-1)}`),
        options,
      ),
    );
  };
  const position = runOf('strpos', 'text, text -> int');
  const splitPart = runOf('split_part', 'text, text, int -> text');
  /** No text holds a zero character, so that can stand for every spelling of the separator. */
  const caselessPart = (text: string, separator: string, field: number) =>
    splitPart(replace(text, separator, '\0'), '\0', field);

  return [
    ...['~~', '!~~', '~', '!~'].map(operator),
    regex('regexp_match', 'text', 'text[]', "regexp_match(citext 'Rook', 'r.')"),
    regex('regexp_replace', 'text, text', 'text', "regexp_replace(citext 'Rook', 'r', 'B')"),
    regex('regexp_split_to_array', 'text', 'text[]', "regexp_split_to_array(citext '1X2x3', 'x')"),
    define(
      'strpos',
      'Ignores case.',
      "strpos(citext 'Rook', 'OK')",
      overload('citext, text -> int', (text: string, sought: string) => position(toLower(text), toLower(sought))),
    ),
    define(
      'replace',
      'Ignores case.',
      "replace(citext 'Rook', 'r', 'B')",
      overload('citext, text, text -> text', replace),
    ),
    define(
      'split_part',
      'Ignores case.',
      "split_part(citext '1X2x3', 'x', 2)",
      overload('citext, text, int -> text', caselessPart),
    ),
  ];
}
