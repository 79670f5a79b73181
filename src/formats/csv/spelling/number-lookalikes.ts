/**
 * Text that parses as a number and may be none: the code `12E3`, and the lists `1,2` and `101,102,103`. One value
 * cannot tell, so this gathers what a column's values show for and against.
 */
import type { Witness } from './evidence.js';

const BARE_EXPONENT = /^(\d+)([eE])(\d+)$/;
const PAIR = /^([1-9]\d*),([1-9]\d*)$/;
/** `1,234` could be a number or a list, and the byte path passes over it. */
const ONE_GROUP = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const MANY_GROUPS = /^\d+(?:,\d+){2,}$/;
/** Numbers in a list of identifiers tend to lie this close together. The groups of a large number seldom do. */
const NEIGHBOURLY = 20;

/** Scientific notation has one digit before the exponent, or, from engineers, an exponent in threes. */
function isUnlikeScience([, mantissa, letter, exponent]: RegExpExecArray): boolean {
  // C's printf pads an exponent to two digits, as in `1e05` once the plus sign is gone.
  if (letter === 'e' && mantissa.length === 1 && exponent.length <= 2) return false;
  if (/^0\d/.test(exponent) || (exponent.length > 2 && letter === 'E' && mantissa !== '1')) return true;
  return mantissa.length > 1 && !(letter === 'e' && mantissa.length <= 3 && Number(exponent) % 3 === 0);
}

export class NumberLookalikes {
  private firstCode: Witness | undefined;
  private firstPair: Witness | undefined;
  private firstGrouped: Witness | undefined;
  private hasBareExponent = false;
  private hasSingle = false;
  /** A fraction or a signed exponent, which no code has. */
  private hasMeasurement = false;
  /** A comma that is no list's, as in `0,5`, `1,05` or `12,5`: lists are written in rising order. */
  private hasDecimalComma = false;
  /** A group such as `000`, or a short group before full ones, as in `1,227,151`. */
  private hasThousands = false;
  private groupsAreNeighbours = true;

  /** Only where commas separate fields is a comma inside a number so odd that a list is likelier. */
  constructor(private readonly commasSeparate: boolean) {}

  /** `text` is known to parse as a number. */
  observe(text: string, line: number): void {
    const exponent = BARE_EXPONENT.exec(text);
    this.hasBareExponent ||= exponent !== null;
    if (exponent && isUnlikeScience(exponent)) this.firstCode ??= { text, line };
    this.hasMeasurement ||= /[.,]|e[+-]/i.test(text);

    if (!text.includes(',') || ONE_GROUP.test(text)) {
      this.hasSingle = true;
    } else if (MANY_GROUPS.test(text)) {
      const groups = text.split(',').map(Number);
      this.firstGrouped ??= { text, line };
      this.hasThousands ||= text.includes(',0') || /^\d\d?(?:,\d{3})+$/.test(text);
      this.groupsAreNeighbours &&= groups.every((group) => group >= 100 && Math.abs(group - groups[0]) <= NEIGHBOURLY);
    } else {
      const [, left, right] = PAIR.exec(text) ?? [];
      if (this.commasSeparate && Number(left) < Number(right)) this.firstPair ??= { text, line };
      else this.hasDecimalComma = true;
    }
  }

  /** While it is set, any value but an integer may change the verdict, so the byte path must not pass over it. */
  get awaitsFractions(): boolean {
    return this.hasBareExponent && !this.hasMeasurement;
  }

  /** While it is set, any value at all may change the verdict. */
  get awaitsDecimalComma(): boolean {
    return this.firstPair !== undefined && !this.hasDecimalComma;
  }

  /** A value that makes the column codes. */
  get code(): Witness | undefined {
    return this.hasMeasurement ? undefined : this.firstCode;
  }

  /** A value that makes the column lists, unless the file has decimal commas elsewhere. */
  get pair(): Witness | undefined {
    return this.awaitsDecimalComma && this.hasSingle ? this.firstPair : undefined;
  }

  /** A value whose commas may be a list's, and whether that is likelier than thousands. */
  get grouped(): (Witness & { isList: boolean }) | undefined {
    if (!this.firstGrouped || this.hasThousands) return undefined;
    return { ...this.firstGrouped, isList: this.groupsAreNeighbours };
  }
}
