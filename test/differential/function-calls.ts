/**
 * Generates calls of every overload in the function table, so that a new function is compared as soon as it is listed.
 */
import { listFunctions } from '../../src/functions/catalog.js';
import type { Random } from './random.ts';
import { jsonArguments, jsonText } from './sample-json.ts';
import * as patterns from './sample-patterns.ts';
import { EVERYDAY, EXTREME } from './sample-values.ts';

/** Their results depend on the moment, the session or the product. */
const NOT_COMPARABLE =
  /^(now|current_.*|local.*|.*_timestamp(?<!make_timestamp|to_timestamp)|.*random.*|.*val|pg_(sleep|get_.*|relation_size)|to_reg.*|setseed|grouping|timezone|session_user|version|quote_ident|subscript.*|row_to_json|like_escape|similar_to_escape)$/;
/** The first are syntax, and PGlite has the second only as extensions. */
const SUBJECTS_LEFT_OUT = ['Comparisons and conditions', 'uuid-ossp and pgcrypto'];
/** PostgreSQL takes long over a large number here, or has a higher limit on the result's size. */
const WANTS_SMALL_NUMBERS = /^(repeat|lpad|rpad|factorial)$/;

interface Argument {
  readonly type: string;
  readonly text: string | null;
}

/** Mostly a short list, and sometimes one with another lower bound or a second dimension. */
function arrayText(random: Random, type) {
  const element = () => (random.chance(0.15) ? 'NULL' : `"${random.pick(EVERYDAY[type]).replace(/["\\]/g, '\\$&')}"`);
  const list = (least, most) => `{${random.list(least, most, element)}}`;
  return random.choose(
    [6, () => list(0, 4)],
    [1, () => `[-1:1]=${list(3, 3)}`],
    [1, () => `{${list(2, 2)},${list(2, 2)}}`],
  );
}

/** Values of the types that only calls are compared on. */
const CALL_SAMPLES = {
  inet: [
    '10.1.2.3',
    '10.1.2.3/8',
    '10.0.0.0/8',
    '255.255.255.255',
    '0.0.0.0/0',
    '::1',
    'fe80::1:0:0:1/64',
    '::ffff:1.2.3.4',
  ],
  cidr: ['10', '192.168.1', '10.1.2.3/32', '2001:db8::/32'],
  timestamptz: ['2024-02-29 20:38:40.5+02', '1969-12-31 23:59:59Z', '2021-11-07 01:30 America/New_York', '2000-01-01'],
};

export function sampleText(random: Random, type, extremeShare) {
  if (type.startsWith('json')) return jsonText(random);
  if (type in CALL_SAMPLES) return random.pick(CALL_SAMPLES[type]);
  if (type.endsWith('[]')) return arrayText(random, type.slice(0, -2));
  return random.pick(EXTREME[type].length > 0 && random.chance(extremeShare) ? EXTREME[type] : EVERYDAY[type]);
}

/** Text for the leading arguments of functions that would refuse nearly any other. Holes are filled as usual. */
function fittingTexts(random: Random, name, types): (string | undefined)[] {
  if (types[0]?.startsWith('json')) return jsonArguments(random, types);
  const subject = patterns.subjectText(random);
  const zone = () =>
    types.length > 2 ? random.pick(['Asia/Kathmandu', 'America/New_York', 'PST', 'UTC+3', 'nowhere']) : undefined;
  if (name.includes('~~')) return [subject, patterns.likePattern(random)];
  if (name.includes('~') && types.length === 2) return [subject, patterns.regexPattern(random)];
  if (name === 'substring' && types[1] === 'text') {
    return types.length === 2
      ? [subject, patterns.regexPattern(random, true)]
      : [subject, `%#"${patterns.similarPattern(random)}#"c%`, '#'];
  }
  if (name.startsWith('regexp_')) {
    const replaces = name === 'regexp_replace';
    const readsGroups = replaces || (types.length > 5 && types.at(-1) === 'int');
    const rest = types.slice(2).map((type, i) => {
      if (type === 'int') return random.pick(['1', '1', '1', '1', '2', '3', '0']);
      return random.pick(replaces && i === 0 ? ['', 'X', '<\\&>', '\\1\\\\', '$&\\z'] : ['', 'i', 'n', 'g', 'gi']);
    });
    return [subject, patterns.regexPattern(random, readsGroups), ...rest];
  }
  if (['extract', 'date_part', 'date_trunc'].includes(name))
    return [random.pick(patterns.FIELD_NAMES), undefined, zone()];
  if (name === 'to_char') {
    const isDatetime = types[0].startsWith('timestamp') || types[0] === 'interval';
    if (isDatetime) return [undefined, patterns.datetimeTemplate(random, types[0] === 'interval')];
    return [random.pick(EVERYDAY[types[0]]), patterns.numberTemplate(random)];
  }
  if (name === 'to_date' || (name === 'to_timestamp' && types.length === 2)) return patterns.templatedDatetime(random);
  if (name === 'to_number')
    return random.pick([
      ['12,454.8-', '99G999D9S'],
      ['$1,234.567', 'L9,999.99'],
      ['<12>', '99PR'],
      ['x', '9'],
    ]);
  if (name === 'encode') return [undefined, random.pick(['hex', 'base64', 'escape', 'HEX', 'rot13'])];
  if (name === 'decode')
    return random.pick([
      ['00Ff', 'hex'],
      ['0', 'hex'],
      ['cm9v\naw==', 'base64'],
      ['c!==', 'base64'],
      ['a\\000', 'escape'],
    ]);
  if (name === 'convert_to' || name === 'convert_from')
    return [name === 'convert_from' ? random.pick(['\\x61', '\\xc3a9', '\\xff']) : undefined, 'UTF8'];
  if (name === 'format') return [random.pick(['%s', '%s and %L%%', '%2$s %1$s %s', '[%5s|%-5s]', '%z', '%', 'plain'])];
  if (name === 'date' && types[0] === 'text') return [patterns.inputText(random, 'date')];
  if (name === 'array_fill') return [undefined, random.pick(['{}', '{2}', '{2,3}', '{0}', '{-1}', '{NULL}']), '{0}'];
  if (name === 'make_timestamptz')
    return types.map((type) => (type === 'text' ? zone() : String(random.between(1, 13))));
  if (name.startsWith('make_') && random.chance(0.8)) return types.map(() => String(random.between(1, 13)));
  if (WANTS_SMALL_NUMBERS.test(name))
    return types.map((type) => (type === 'text' ? undefined : String(random.between(-1, 25))));
  return [];
}

/** Each is a name with the types of one overload. */
export const SCALAR_OVERLOADS = listFunctions()
  .filter(
    ({ name, kind, subject }) =>
      kind === 'scalar' && !SUBJECTS_LEFT_OUT.includes(subject) && !NOT_COMPARABLE.test(name),
  )
  .flatMap(({ name, signatures }) =>
    signatures.map((signature) => ({ name, parameters: signature.split('->')[0].match(/[a-z.[\]]+/g) ?? [] })),
  )
  // CITEXT is an extension, which the oracle has not loaded.
  .filter(({ parameters }) => !parameters.includes('citext'));

export function generateArguments(random: Random, { name, parameters }): Argument[] {
  const anyType = () => random.pick(Object.keys(EVERYDAY));
  const element = parameters.some((type) => /^any(element|array)/.test(type)) && anyType();
  const types = parameters.flatMap((type) => {
    if (type === 'anyelement' || type === 'anyarray') return type === 'anyarray' ? `${element}[]` : element;
    if (type === 'text...') return random.list(1, 3, () => 'text');
    return type === 'any...' ? random.list(1, 3, anyType) : type.startsWith('any') ? anyType() : type;
  });
  const texts = fittingTexts(random, name, types);
  return types.map((type, i) => ({
    type,
    text: random.chance(0.02) ? null : (texts[i] ?? sampleText(random, type, 0.4)),
  }));
}

export function literal({ type, text }: Argument) {
  return `(${text === null ? 'NULL' : `'${text.replaceAll("'", "''")}'`}::${type.replace(/^char/, 'bpchar')})`;
}

/** A quoted name gets past the special syntax of `extract` and `position`. */
export function callSql(name, args: string[]) {
  return /^\w/.test(name) ? `"${name}"(${args.join(', ')})` : `(${args.toSpliced(-1, 0, name).join(' ')})`;
}
