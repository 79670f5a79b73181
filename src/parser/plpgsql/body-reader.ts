/**
 * The tokens of a block's body, and the steps of reading them. PL/pgSQL's grammar does not hold SQL's: the SQL in a
 * block is whatever stands before the next `;`, THEN or LOOP, and it is cut out as text.
 */
import { pointingAt, type RookError, sqlError } from '../../types/error.js';
import type { EmbeddedSql, Name, Span } from '../ast/ast.js';
import { nameValue, stringValue } from '../grammar/token-values.js';
import { endOfLexeme, endOfSpace, type Lexeme, lexemeAt, UNTERMINATED } from '../lexer/lexemes.js';
import { lex } from '../lexer/lexer.js';

interface Token extends Span {
  readonly lexeme: Lexeme | 'end';
  /** A word in upper case, or a symbol. Empty for strings, numbers and quoted names. */
  readonly spelling: string;
}

/** The symbols that are not SQL's, or that SQL would join to the next one. */
const BLOCK_SYMBOLS = [':=', '..', '<<', '>>'];
const MAX_QUOTED_LENGTH = 40;

function tokensOf(body: string): Token[] {
  const tokens: Token[] = [];
  for (let start = endOfSpace(body, 0); start < body.length;) {
    const isBlockSymbol = BLOCK_SYMBOLS.includes(body.slice(start, start + 2));
    const lexeme = isBlockSymbol ? 'operator' : lexemeAt(body, start);
    let end = isBlockSymbol ? start + 2 : endOfLexeme(lexeme, body, start);
    if (end === UNTERMINATED) throw sqlError('syntaxError', 'unterminated string, name or comment', { at: start });
    // The first dot of `1..10` is not a decimal point.
    if (lexeme === 'number' && body.startsWith('..', end - 1)) end--;
    const isSpelled = lexeme === 'word' || lexeme === 'operator' || lexeme === 'punctuation';
    const spelling = isSpelled ? body.slice(start, end).toUpperCase() : '';
    if (lexeme !== 'comment') tokens.push({ lexeme, spelling, start, end });
    start = endOfSpace(body, end);
  }
  return tokens;
}

export class BodyReader {
  /** All the SQL that has been cut out so far. */
  readonly embedded: EmbeddedSql[] = [];
  private readonly tokens: Token[];
  private cursor = 0;

  constructor(protected readonly body: string) {
    this.tokens = tokensOf(body);
  }

  /** The token that lies `ahead` tokens on, where 0 is the next. */
  protected token(ahead = 0): Token {
    const { length } = this.body;
    return this.tokens[this.cursor + ahead] ?? { lexeme: 'end', spelling: '', start: length, end: length };
  }

  protected peek(ahead = 0): string {
    return this.token(ahead).spelling;
  }

  protected here(): number {
    return this.token().start;
  }

  protected seesName(ahead = 0): boolean {
    return ['word', 'quotedName'].includes(this.token(ahead).lexeme);
  }

  protected seesString(): boolean {
    return ['string', 'dollarString'].includes(this.token().lexeme);
  }

  protected skip(): string {
    return this.tokens[this.cursor++].spelling;
  }

  /** Consumes the first of the phrases that comes next, and says whether one did. */
  protected accepts(...phrases: string[]): boolean {
    const found = phrases.map((phrase) => phrase.split(' ')).find((words) => words.every((w, i) => this.peek(i) === w));
    this.cursor += found?.length ?? 0;
    return found !== undefined;
  }

  protected expect(...phrases: string[]): void {
    if (!this.accepts(...phrases)) throw this.unexpected(phrases.map((each) => `"${each}"`).join(' or '));
  }

  protected unexpected(wanted: string): RookError {
    const { lexeme, start, end } = this.token();
    const shown = this.body.slice(start, Math.min(end, start + MAX_QUOTED_LENGTH));
    const place = lexeme === 'end' ? 'at end of input' : `at or near "${shown}"`;
    return sqlError('syntaxError', `syntax error ${place}: expected ${wanted}`, { at: start });
  }

  protected name(): Name {
    if (!this.seesName()) throw this.unexpected('a name');
    return this.valueOfToken(nameValue);
  }

  protected string(): Name {
    if (!this.seesString()) throw this.unexpected('a quoted string');
    return this.valueOfToken(stringValue);
  }

  private valueOfToken(read: typeof nameValue): Name {
    const { start, end } = this.tokens[this.cursor++];
    const [token] = lex(this.body.slice(start, end));
    return { text: pointingAt(start, () => read({ ...token, startOffset: start })), start, end };
  }

  protected list<Item>(item: () => Item, separator = ','): Item[] {
    const items = [item()];
    while (this.accepts(separator)) items.push(item());
    return items;
  }

  /** How far ahead the first of `enders` lies that is outside brackets and CASE. A semicolon ends the search anyway. */
  protected distanceTo(enders: readonly string[]): number {
    let depth = 0;
    for (let ahead = 0; ; ahead++) {
      const { lexeme, spelling } = this.token(ahead);
      if (lexeme === 'end' || spelling === ';') return ahead;
      if (lexeme === 'word' && ahead > 0 && ['.', 'AS'].includes(this.peek(ahead - 1))) continue;
      if (depth === 0 && enders.includes(spelling)) return ahead;
      if (['(', '[', 'CASE'].includes(spelling)) depth++;
      else if ([')', ']', 'END'].includes(spelling) && depth > 0) depth--;
    }
  }

  /** Consumes all up to the first of `enders`, which may be nothing. */
  protected spanUpTo(enders: readonly string[]): Span {
    const start = this.here();
    const count = this.distanceTo(enders);
    this.cursor += count;
    return { start, end: count === 0 ? start : this.token(-1).end };
  }

  /** `prefix`, then `text`, which stands at the offset `start` of the body. */
  protected embed(prefix: string, start: number, text: string): EmbeddedSql {
    const sql = { text: prefix + text, shift: start - prefix.length };
    this.embedded.push(sql);
    return sql;
  }

  /** Cuts out the SQL before the first of `enders`, and puts `prefix` and `suffix` around it. */
  protected sqlUpTo(enders: readonly string[], prefix: string, suffix = ''): EmbeddedSql {
    const { start, end } = this.spanUpTo(enders);
    if (start === end) throw this.unexpected('an expression');
    return this.embed(prefix, start, this.body.slice(start, end) + suffix);
  }

  protected expression(...enders: string[]): EmbeddedSql {
    return this.sqlUpTo(enders, 'SELECT ');
  }
}
