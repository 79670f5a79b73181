/** LIKE, SIMILAR TO, the regular expression operators and the `regexp_` functions. */
import { SqlArray } from '../../types/array.js';
import { sqlError } from '../../types/error.js';
import { toLower } from '../../types/letter-case.js';
import { characterCount, skipCharacters } from '../../types/text.js';
import type { Value } from '../../types/value.js';
import { define, overload, prepared, type ScalarOverload } from '../definition.js';
import { compileLike, likeEscape, similarToRegex } from './like.js';
import { type Captures, groupText, Matcher } from './regex/matcher.js';
import { nativeTest } from './regex/native-test.js';
import { endSlot, startSlot } from './regex/program.js';
import { parseRegex } from './regex/syntax.js';
import { TextBuilder } from './text-builder.js';

type Predicate = (text: string) => boolean;

interface Regex {
  readonly matcher: Matcher;
  readonly test: Predicate;
}

const MAX_CACHED_REGEXES = 32;
const recentRegexes = new Map<string, Map<string, Regex>>();

function compileRegex(pattern: string, flags: string): Regex {
  if (flags.includes('g'))
    throw sqlError('invalidParameterValue', 'only regexp_replace and regexp_matches have the "global" option');
  const known = recentRegexes.get(pattern)?.get(flags);
  if (known) return known;
  const parsed = parseRegex(pattern, flags);
  const matcher = new Matcher(parsed);
  const native = nativeTest(parsed);
  const test = (text: string) =>
    native && text.length <= native.maxLength ? native.pattern.test(text) : matcher.test(text);
  if (recentRegexes.size >= MAX_CACHED_REGEXES) recentRegexes.clear();
  recentRegexes.set(pattern, new Map([[flags, { matcher, test }]]));
  return { matcher, test };
}

function compileCaseless(pattern: string): Predicate {
  const matches = compileLike(toLower(pattern));
  return (text) => matches(toLower(text));
}

/** An operator and its negation. A CHAR is matched with its padding, as in PostgreSQL. */
function matching(symbol: string, description: string, example: string, compile: (pattern: string) => Predicate) {
  const overloads = (prepare: (pattern: string) => Predicate) =>
    ['text', 'char'].map((type) => prepared(`${type}, text -> boolean`, 1, prepare));
  const compileNegated = (pattern: string): Predicate => {
    const matches = compile(pattern);
    return (text) => !matches(text);
  };
  const negatedExample = example.replace(/ (I?LIKE) /, ' NOT $1 ').replace(' ~', ' !~');
  return [
    define(symbol, description, example, ...overloads(compile)),
    define(`!${symbol}`, `The negation of \`${symbol}\`.`, negatedExample, ...overloads(compileNegated)),
  ];
}

function checkAtLeast(minimum: number, parameters: Record<string, number>): void {
  for (const [name, value] of Object.entries(parameters)) {
    if (value < minimum) throw sqlError('invalidParameterValue', `invalid value for parameter "${name}": ${value}`);
  }
}

/** The matches that do not overlap, from the character at position `start` on. */
function* matchesIn(text: string, { matcher }: Regex, start: number): Iterable<Captures> {
  checkAtLeast(1, { start });
  if (start > 1 && start - 1 > characterCount(text)) return;
  for (let match = matcher.find(text, skipCharacters(text, 0, start - 1)); match;) {
    yield match;
    const end = match[endSlot(0)]!;
    const isEmpty = end === match[startSlot(0)];
    if (isEmpty && end === text.length) return;
    match = matcher.find(text, isEmpty ? skipCharacters(text, end, 1) : end);
  }
}

/** One group of the n-th match. A pattern without groups is its own group 1. */
function locate(text: string, regex: Regex, start: number, n: number, subexpr: number): [number, number] | undefined {
  checkAtLeast(1, { n });
  checkAtLeast(0, { subexpr });
  const group = subexpr === 1 && regex.matcher.groupCount === 0 ? 0 : subexpr;
  let seen = 0;
  for (const match of matchesIn(text, regex, start)) {
    if (++seen < n) continue;
    return match[endSlot(group)] === undefined ? undefined : [match[startSlot(group)]!, match[endSlot(group)]!];
  }
  return undefined;
}

function regexpSubstring(text: string, pattern: string, start = 1, n = 1, flags = '', subexpr = 0): Value {
  const range = locate(text, compileRegex(pattern, flags), start, n, subexpr);
  return range ? text.slice(...range) : null;
}

function regexpPosition(
  text: string,
  pattern: string,
  start = 1,
  n = 1,
  endoption = 0,
  flags = '',
  subexpr = 0,
): number {
  if (endoption !== 0 && endoption !== 1) {
    throw sqlError('invalidParameterValue', `invalid value for parameter "endoption": ${endoption}`);
  }
  const range = locate(text, compileRegex(pattern, flags), start, n, subexpr);
  return range ? characterCount(text.slice(0, range[endoption])) + 1 : 0;
}

function regexpCount(text: string, pattern: string, start = 1, flags = ''): number {
  const matches = matchesIn(text, compileRegex(pattern, flags), start)[Symbol.iterator]();
  let count = 0;
  while (!matches.next().done) count++;
  return count;
}

/** Replaces the n-th match, or all of them when `n` is 0. */
function regexpReplace(text: string, pattern: string, replacement: string, start = 1, n = 1, flags = ''): string {
  checkAtLeast(0, { n });
  // Literal text is at the even positions, and what followed a backslash at the odd ones.
  const pieces = replacement.split(/\\([1-9&\\])/);
  const result = new TextBuilder();
  let copied = 0;
  let seen = 0;
  for (const match of matchesIn(text, compileRegex(pattern, flags.replaceAll('g', '')), start)) {
    if (++seen < n) continue;
    result.append(text.slice(copied, match[startSlot(0)]));
    pieces.forEach((piece, i) => {
      const isLiteral = i % 2 === 0 || piece === '\\';
      result.append(isLiteral ? piece : (groupText(text, match, piece === '&' ? 0 : Number(piece)) ?? ''));
    });
    copied = match[endSlot(0)]!;
    if (n > 0) break;
  }
  result.append(text.slice(copied));
  return result.toString();
}

/** An empty match at either end of the text, or right after another match, does not split it. */
export function* splitAtMatches(text: string, pattern: string, flags: string): Iterable<string> {
  let start = 0;
  for (const match of matchesIn(text, compileRegex(pattern, flags), 1)) {
    const [from, to] = [match[startSlot(0)]!, match[endSlot(0)]!];
    if (from === text.length || to === start) continue;
    yield text.slice(start, from);
    start = to;
  }
  yield text.slice(start);
}

/** The groups of the first match, or of every match with the flag `g`. A pattern without groups is its own group. */
export function* groupsOfMatches(text: string, pattern: string, flags: string): Iterable<SqlArray> {
  const regex = compileRegex(pattern, flags.replaceAll('g', ''));
  const { groupCount } = regex.matcher;
  const groups = groupCount === 0 ? [0] : Array.from({ length: groupCount }, (_, i) => i + 1);
  for (const match of matchesIn(text, regex, 1)) {
    yield SqlArray.of(groups.map((group) => groupText(text, match, group) ?? null));
    if (!flags.includes('g')) return;
  }
}

function regexpMatch(text: string, pattern: string, flags = ''): Value {
  // Compiling refuses the flag `g`.
  compileRegex(pattern, flags);
  const [first = null] = groupsOfMatches(text, pattern, flags);
  return first;
}

function firstGroup(text: string, pattern: string): Value {
  return regexpSubstring(text, pattern, 1, 1, '', 1);
}

/** The overloads that take `required` and then any leading part of `optional`. */
function withOptional(
  required: string,
  optional: string[],
  result: string,
  run: (...args: never[]) => Value,
): ScalarOverload[] {
  return Array.from({ length: optional.length + 1 }, (_, count) =>
    overload(`${[required, ...optional.slice(0, count)].join(', ')} -> ${result}`, run, { mayBeNull: true }),
  );
}

export const patternFunctions = () => [
  ...matching(
    '~~',
    'LIKE: `%` matches any text, `_` any one character, and `\\` escapes.',
    "'abc' LIKE 'a_%'",
    compileLike,
  ),
  ...matching('~~*', 'ILIKE, which ignores case.', "'abc' ILIKE 'A%'", compileCaseless),
  ...matching(
    '~',
    'Whether a regular expression matches anywhere.',
    "'thomas' ~ 't.*ma'",
    (pattern) => compileRegex(pattern, '').test,
  ),
  ...matching('~*', 'As `~`, ignoring case.', "'thomas' ~* '^T'", (pattern) => compileRegex(pattern, 'i').test),
  define(
    'like_escape',
    'Rewrites a pattern for the ESCAPE clause of LIKE.',
    "'50%' LIKE '50!%' ESCAPE '!'",
    overload('text, text -> text', likeEscape),
  ),
  define(
    'similar_to_escape',
    'Rewrites a pattern of SIMILAR TO as a regular expression.',
    "'abc' SIMILAR TO '%(b|d)%'",
    overload('text -> text', similarToRegex),
    overload('text, text -> text', similarToRegex),
  ),
  define(
    'substring',
    'The first match of a regular expression, or of its first group. With an escape, the pattern is as for SIMILAR TO.',
    "substring('order 66' FROM '[0-9]+')",
    overload('text, text -> text', firstGroup, { mayBeNull: true }),
    overload(
      'text, text, text -> text',
      (text: string, pattern: string, escape: string) => firstGroup(text, similarToRegex(pattern, escape)),
      { mayBeNull: true },
    ),
  ),
  define(
    'regexp_like',
    'Whether there is a match. Takes text, pattern and flags.',
    "regexp_like('Hello', 'h.*o', 'i')",
    ...withOptional('text, text', ['text'], 'boolean', (text: string, pattern: string, flags: string = '') =>
      compileRegex(pattern, flags).test(text),
    ),
  ),
  define(
    'regexp_count',
    'The number of matches. Takes text, pattern, start and flags.',
    "regexp_count('banana', 'an')",
    ...withOptional('text, text', ['int', 'text'], 'int', regexpCount),
  ),
  define(
    'regexp_substr',
    'A match. Takes text, pattern, start, which match, flags and which group.',
    "regexp_substr('a1 b22 c333', '\\d+', 1, 2)",
    ...withOptional('text, text', ['int', 'int', 'text', 'int'], 'text', regexpSubstring),
  ),
  define(
    'regexp_instr',
    'Where a match is, or 0. Takes text, pattern, start, which match, 1 for its end, flags and which group.',
    "regexp_instr('a1 b22', '\\d\\d')",
    ...withOptional('text, text', ['int', 'int', 'int', 'text', 'int'], 'int', regexpPosition),
  ),
  define(
    'regexp_match',
    'The groups of the first match, as an array. Takes text, pattern and flags.',
    "regexp_match('order 66', '([a-z]+) ([0-9]+)')",
    ...withOptional('text, text', ['text'], 'text[]', regexpMatch),
  ),
  define(
    'regexp_split_to_array',
    'The pieces of a text between the matches. Takes text, pattern and flags.',
    "regexp_split_to_array('a, b,c', ', *')",
    ...withOptional('text, text', ['text'], 'text[]', (text: string, pattern: string, flags: string = '') =>
      SqlArray.from(splitAtMatches(text, pattern, flags)),
    ),
  ),
  define(
    'regexp_replace',
    'Replaces the first match, or all with the flag `g`. `\\1` is a group and `\\&` the match. Integers give the start and which match.',
    "regexp_replace('Ada Lovelace', '(\\w+) (\\w+)', '\\2, \\1')",
    overload('text, text, text, text -> text', (text: string, pattern: string, replacement: string, flags: string) =>
      regexpReplace(text, pattern, replacement, 1, flags.includes('g') ? 0 : 1, flags),
    ),
    ...withOptional('text, text, text', ['int', 'int', 'text'], 'text', regexpReplace),
  ),
];
