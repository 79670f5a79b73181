/**
 * `to_char` for numbers, by templates such as `FM9,999.00`. Without `FM` every result of a template has one width, with
 * a place kept for the sign. A number with too many digits shows as `#`. Symbols are those of the C locale.
 */
import { Decimal } from '../../types/decimal.js';
import { type RookError, sqlError } from '../../types/error.js';
import { powerOfTen } from '../../types/integer.js';
import { checkTextSize } from '../../types/text.js';
import { ordinalSuffix } from '../../types/datetime-template.js';

const TOKEN =
  /(EEEE|FM|MI|PL|PR|RN|SG|TH|eeee|fm|mi|pl|pr|rn|sg|th|[09.,DGLSVdglsv])|"((?:[^"\\]|\\.)*)"?|\\(")|(.)/gsu;
const ROMAN_WIDTH = 15;
const MAX_ROMAN = 3999;
const ROMAN_DIGITS = ['', 'a', 'aa', 'aaa', 'ab', 'b', 'ba', 'baa', 'baaa', 'ac'];
const ROMAN_LETTERS = 'IVXLCDM';

interface Token {
  /** In upper case, with `.` for `D` and `,` for `G`. Empty for plain text. */
  readonly symbol: string;
  readonly text: string;
}

const isDigit = ({ symbol }: Token) => symbol === '9' || symbol === '0';

function invalidTemplate(message: string): RookError {
  return sqlError('syntaxError', message);
}

function toRoman(value: number): string {
  if (!(value >= 1 && value <= MAX_ROMAN)) return '#'.repeat(ROMAN_WIDTH);
  const places = [...String(value)].reverse();
  const numerals = places.map((digit, place) =>
    ROMAN_DIGITS[Number(digit)].replace(/./g, (letter) => ROMAN_LETTERS[2 * place + 'abc'.indexOf(letter)]),
  );
  return numerals.reverse().join('');
}

export class NumberTemplate {
  /** The places before the point, and after it. */
  readonly wholePlaces: number;
  private readonly decimals: number;
  private readonly tokens: Token[];
  private readonly symbols: Set<string>;
  /** The places after `V`, by which the number is shifted left. */
  private readonly shift: number;
  /** Among the digit places, the first `0`, from which zeros are shown, and the last, up to which `FM` keeps them. */
  private readonly firstZero: number;
  private readonly lastZero: number;
  private readonly signComesLast: boolean;

  constructor(template: string) {
    this.tokens = Array.from(template.matchAll(TOKEN), ([text, keyword = '', quoted, quote]) => ({
      symbol: keyword.toUpperCase().replace('D', '.').replace(/^G/, ','),
      text: quoted?.replace(/\\(.)/gs, '$1') ?? quote ?? text,
    }));
    const symbols = this.tokens.map(({ symbol }) => symbol);
    this.symbols = new Set(symbols);
    const digitsAfter = (symbol: string) =>
      this.symbols.has(symbol) ? this.tokens.slice(symbols.indexOf(symbol)).filter(isDigit).length : 0;
    const places = this.tokens.filter(isDigit).map(({ symbol }) => symbol);
    this.decimals = digitsAfter('.');
    this.shift = digitsAfter('V');
    this.wholePlaces = places.length - this.decimals;
    this.firstZero = places.slice(0, this.wholePlaces).indexOf('0');
    this.lastZero = places.lastIndexOf('0');
    this.signComesLast = this.symbols.has('S') && (digitsAfter('S') === 0 || digitsAfter('S') < this.decimals);
    if (symbols.indexOf('.') !== symbols.lastIndexOf('.')) throw invalidTemplate('multiple decimal points');
    if (this.symbols.has('V') && this.symbols.has('.'))
      throw invalidTemplate('cannot use "V" and decimal point together');
    if (digitsAfter('PR') > 0) throw invalidTemplate('digits must be ahead of "PR"');
    const signs = symbols.filter((symbol) => ['S', 'PR', 'MI', 'PL', 'SG'].includes(symbol));
    if (signs.length > 1 && (this.symbols.has('S') || this.symbols.has('PR'))) {
      throw invalidTemplate(`cannot use "${signs[0]}" and "${signs[1]}" together`);
    }
  }

  /** A float is rounded by `roundFloat`, to at most so many decimals, and keeps its sign if that leaves zero. */
  format(value: Decimal, roundFloat?: (exact: Decimal, decimals: number) => Decimal): string {
    const round = roundFloat ?? ((exact, decimals) => exact.round(decimals));
    const roman = this.tokens.find(({ symbol }) => symbol === 'RN');
    if (roman) {
      const numeral = toRoman(round(value, 0).toNumber()).padStart(this.symbols.has('FM') ? 0 : ROMAN_WIDTH);
      return roman.text === 'RN' ? numeral : numeral.toLowerCase();
    }
    if (this.symbols.has('EEEE')) return this.scientific(value);
    const rounded = round(value.multiply(new Decimal(powerOfTen(this.shift), 0)), this.decimals);
    const [whole, fraction = ''] = rounded.abs().toString().split('.');
    if (whole.length > this.wholePlaces)
      return this.layOut('#'.repeat(this.wholePlaces), '#'.repeat(this.decimals), value.unscaled < 0);
    return this.layOut(whole, fraction, (roundFloat ? value : rounded).unscaled < 0);
  }

  private scientific(value: Decimal): string {
    const exponentOf = ({ unscaled, scale }: Decimal) => (unscaled === 0 ? 0 : String(unscaled).length - 1 - scale);
    const magnitude = value.abs();
    const exponent = exponentOf(magnitude);
    const mantissa = new Decimal(magnitude.unscaled, magnitude.scale + exponent).round(this.decimals);
    return `${value.unscaled < 0 ? '-' : ' '}${mantissa}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  }

  /** What goes directly before the first digit, and directly after the last place. */
  private signsFor(negative: boolean): [string, string] {
    const blank = this.symbols.has('FM') ? '' : ' ';
    const sign = negative ? '-' : '+';
    if (this.symbols.has('S')) return this.signComesLast ? ['', sign] : [sign, ''];
    if (this.symbols.has('PR')) return negative ? ['<', '>'] : [blank, blank];
    if (this.symbols.has('MI') || this.symbols.has('SG')) return ['', ''];
    return [negative ? sign : blank, ''];
  }

  private layOut(whole: string, fraction: string, negative: boolean): string {
    const compact = this.symbols.has('FM');
    const blank = compact ? '' : ' ';
    const kept = compact
      ? fraction.replace(/0+$/, '').padEnd(Math.min(this.lastZero + 1 - this.wholePlaces, fraction.length), '0')
      : fraction;
    // A lone zero before the point is left out, unless it would leave no digit at all.
    const shownWhole = whole === '0' && this.decimals > 0 && kept !== '' ? '' : whole;
    const digits =
      shownWhole.padStart(this.firstZero < 0 ? 0 : this.wholePlaces - this.firstZero, '0').padStart(this.wholePlaces) +
      kept;
    // A number that was rounded to no decimals has no point. The `#` of one that does not fit always has.
    const point = fraction === '' && /\d/.test(whole) ? '' : '.';
    const [before, after] = this.signsFor(negative);
    const lastPlace = this.tokens.findLast((token) => isDigit(token) || token.symbol === '.');
    const others: Record<string, string> = {
      L: ' ',
      MI: negative ? '-' : blank,
      PL: negative ? blank : '+',
      SG: negative ? '-' : '+',
    };
    let result = '';
    let place = 0;
    let started = false;
    for (const token of this.tokens) {
      if (isDigit(token) || token.symbol === '.') {
        const character = token.symbol === '.' ? point : (digits[place++] ?? '');
        if (!started && character !== ' ') result += before;
        started ||= character !== ' ';
        result += character === ' ' ? blank : character;
        if (token === lastPlace) result += after;
      } else if (token.symbol === ',') result += started ? ',' : blank;
      else if (token.symbol === 'TH')
        result += negative || this.symbols.has('.') || whole[0] === '#' ? '' : ordinalSuffix(whole, token.text);
      else result += token.symbol === '' ? token.text : (others[token.symbol] ?? '');
    }
    return checkTextSize(result);
  }
}
