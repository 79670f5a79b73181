/** Generates the texts that are small languages of their own: patterns, templates, and input for each type. */
import type { Random } from './random.ts';

const several = (random: Random, most, make) => Array.from({ length: random.between(1, most) }, make).join('');

export function subjectText(random: Random) {
  return several(random, 8, () =>
    random.pick(['a', 'a', 'b', 'b', 'c', 'A', '1', ' ', '', 'é', '😀', '%', '_', '\n', '.']),
  );
}

export function likePattern(random: Random) {
  return several(random, 5, () =>
    random.pick(['%', '%', '%', '_', '_', 'a', 'b', 'A', 'ab', 'É', '😀', '\\%', '\\_', '.', '']),
  );
}

export function similarPattern(random: Random) {
  return several(random, 4, () =>
    random.pick(['%', '%', '_', 'a', 'b+', '(a|b)', '[a-c]', '[^a]*', '.', '\\%', 'c?', 'a{2}']),
  );
}

/** With `simple`, nothing is both grouped and repeated: there, engines differ on which text a group keeps. */
export function regexPattern(random: Random, simple = false, depth = 0) {
  const atoms = [
    'a',
    'a',
    'b',
    'c',
    '.',
    '[ab]',
    '[^a]',
    '[a-c1]',
    '\\d',
    '\\w',
    '\\s',
    '\\W',
    '[[:alpha:]]',
    '\\.',
    'é',
    '😀',
  ];
  return several(random, 3, () => {
    if (random.chance(0.12)) return random.pick(['^', '$', '\\m', '\\M', '\\y', '(?=a)', '(?!b)', '(?<=a)', '(?<!b.)']);
    const quantifier = random.pick([
      '',
      '',
      '',
      '*',
      '+',
      '?',
      '{2}',
      '{1,2}',
      '{0,}',
      ...(simple ? [] : ['*?', '+?', '??']),
    ]);
    if (depth > 1 || random.chance(0.7)) return random.pick(atoms) + quantifier;
    const inner = () => regexPattern(random, simple, depth + 1);
    if (simple) return `(${inner()})`;
    return `(${random.pick(['', '?:'])}${random.chance(0.5) ? `${inner()}|${inner()}` : inner()})${quantifier}`;
  });
}

const TIME_FIELDS = 'HH24 HH12 HH MI SS MS US FF2 SSSS AM pm P.M. DD MM YYYY YY'.split(' ');
const DATE_FIELDS =
  `Y,YYY YYY Y IYYY IY IW ID IDDD DDD D W WW Q CC J RM rm MONTH Month month MON Mon DAY Day DY Dy dy BC ad
  yyyy dd DDth DDTH`.split(/\s+/);

export function datetimeTemplate(random: Random, forInterval) {
  const field = () =>
    random.pick(['', '', 'FM']) + random.pick(forInterval || random.chance(0.4) ? TIME_FIELDS : DATE_FIELDS);
  return several(random, 4, () => field() + random.pick([' ', '-', ':', '/', ', ', '"at" ']));
}

export function numberTemplate(random: Random) {
  const whole = random.pick(['9', '0', '999', '990', '000', '0999', '9,999', '999G999', '9,999,990', '99999999999']);
  const fraction = random.pick(['', '', '.9', '.99', '.00', 'D09', '.990', '.9999']);
  const signed = random.pick([
    '#',
    '#',
    '#',
    '#',
    'S#',
    '#S',
    '#MI',
    'MI#',
    'SG#',
    '#PR',
    '#PL',
    '$#',
    'L#',
    '#%',
    '#th',
    '#" kg"',
  ]);
  return random.chance(0.06)
    ? random.pick(['RN', 'FMRN', 'FMrn', '9.99EEEE', '99V99', '.99', 'FM.99'])
    : random.pick(['', 'FM']) + signed.replace('#', whole + fraction);
}

export const FIELD_NAMES =
  `microseconds milliseconds second minute hour day week month quarter year decade century millennium
  dow isodow doy isoyear julian epoch YEARS mon fortnight`.split(/\s+/);

/** A text and the template that reads it. */
export function templatedDatetime(random: Random) {
  const pieces = [
    random.pick([
      ['2024-02-29', 'YYYY-MM-DD'],
      ['2023-02-29', 'YYYY-MM-DD'],
      ['2024/2/9', 'YYYY-MM-DD'],
      ['20240209', 'YYYYMMDD'],
      ['05 dec 2000', 'DD Mon YYYY'],
      ['March  3rd, 1999', 'Month DDth, YYYY'],
      ['31/12/69', 'DD/MM/YY'],
      ['13/31/2020', 'MM/DD/YYYY'],
      ['2020 366', 'YYYY DDD'],
      ['2021-53-7', 'IYYY-IW-ID'],
      ['2460000', 'J'],
      ['Friday 1 XI 44 BC', 'Day DD RM YYYY BC'],
      ['2024-xx-01', 'YYYY-MM-DD'],
    ]),
    random.pick([
      ['', ''],
      ['', ' HH24:MI'],
      [' 23:59:58', ' HH24:MI:SS'],
      ['T01:02:03.45', '"T"HH24:MI:SS.US'],
      [' 12:05 am', ' HH12:MI AM'],
      [' 13:05', ' HH:MI'],
      [' 24:00', ' HH24:MI'],
      [' 0930', ' HH24MI'],
      [' 10:00 -03:30', ' HH24:MI TZH:TZM'],
      [' 10:00+02', ' HH24:MIOF'],
    ]),
  ];
  return [0, 1].map((i) => pieces.map((piece) => piece[i]).join(''));
}

const DATES =
  `2024-02-29|2023-02-29|1962/2/18|2/1/2024|13/1/2024|1-2-03|Feb 1 2024|February 1, 2024|1 Feb 2024|01-Feb-24|2024-Feb-01|
  20240201|240201|2024.02.01|Thu, 1 Feb 2024|Sept 9 1999|0099-01-08|1999-01-08 BC|0000-01-01|2024-13-01|Feb|
  5874898-01-01|Febr 1 2024|2024-1-1|99-01-08|123456-01-01|x`.split(/\|\s*/);
const TIMES =
  `10:20|10:20:30|1:2:3|10:20:30.123456789|24:00:00|24:00:01|23:59:60|10:61|4:05 PM|12:00 am|13:00 pm|102030|
  10:20:30Z|10:20:30+02|10:20:30-08:00|10:20 UTC|10:20 nowhere|10:20:30.5 +0530`.split(/\|\s*/);
const INTERVAL_PARTS = `1 year|2.5 years|-3 mons|1.75 months|2 weeks|1.5 w|10 days|-1.25 d|3h|90 minutes|1.5 sec|
  1 decade|2 centuries|1 fortnight`.split(/\|\s*/);
const NUMBERS = `0|-0|+5| 12 |1.5|.5|5.|1e3|1E-2|1e400|1e-400|1e|abc||1 2|1_000|_1|32768|-2147483649|
  9223372036854775808|00012|--1|1,5|1.005|999.995`.split(/\|\n?\s{2,}|\|/);

/** Text that is, or nearly is, input for the type. */
export function inputText(random: Random, type) {
  switch (type) {
    case 'date':
    case 'timestamp':
      return random.pick(DATES) + (random.chance(0.5) ? ` ${random.pick(TIMES)}` : '');
    case 'time':
      return random.pick(TIMES);
    case 'interval':
      return random.chance(0.2)
        ? random.pick([
            'P1Y2M3DT4H5M6.5S',
            'PT36H',
            'P2W',
            'P0001-02-03T04:05:06',
            '1-2',
            '-1-2 3 4:05',
            '15',
            '1:2.5',
            '',
            'P',
            '1 2',
            '20 ms 7 us',
            '2 days -01:30',
            '100:00:00.5 ago',
            '99999999999 days',
          ])
        : random.pick(['', '', '@ ']) +
            several(random, 3, () => `${random.pick(INTERVAL_PARTS)} `) +
            random.pick(['', '', 'ago']);
    case 'boolean':
      return random.pick(['t', 'TRUE', ' yes ', 'n', 'on', 'of', 'o', '1', '0', '2', '', 'truth']);
    case 'bytea':
      return random.pick(['\\x', '\\xAb 01', '\\xa', '\\xzz', 'abc', 'é\\\\', '\\001\\377', '\\400', 'a\\']);
    default:
      return random.pick(NUMBERS);
  }
}
