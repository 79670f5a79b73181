/** What operators work on: constants, columns, calls, CASE, and whatever stands in parentheses. */
import type { IOrAlt, IToken } from 'chevrotain';
import { sqlError } from '../../types/error.js';
import { BYTEA, type SqlType } from '../../types/sql-type.js';
import type { ArrayConstructor, Case, Cast, Expression, Literal, Query, RowConstructor } from '../ast/ast.js';
import { endOfToken } from '../lexer/lexer.js';
import { HexString, NumberLiteral, OtherOperator, Parameter, StringLiteral } from '../lexer/tokens.js';
import { CallRules, literal } from './call-rules.js';
import { toObjectName } from './name-rules.js';
import type { Rule } from './phrase-parser.js';
import { PRECEDENCE } from './precedence.js';
import { numberValue, stringValue } from './token-values.js';
import { unsupported } from './unsupported.js';

/** PostgreSQL's limit. */
const MAX_PARAMETERS = 65535;

const CHAR: SqlType = { name: 'char' };
const PREFIX_OPERATORS = new Set(['~', '@', '|/', '||/']);
const SPECIAL_CALLS = new Set<string | undefined>(['EXTRACT', 'POSITION', 'SUBSTRING', 'OVERLAY', 'TRIM']);

/** Numbers each `?` by its place in the text, which is not always the order that the parser meets them in. */
function numberParameters(tokens: readonly IToken[]): Map<IToken, number> {
  const indexes = new Map<IToken, number>();
  const parameters = tokens.filter((token) => token.tokenType === Parameter);
  for (const token of parameters) {
    const { image, startOffset: at } = token;
    if (image[0] !== parameters[0].image[0]) {
      throw sqlError('syntaxError', 'a statement cannot have both ? and $1 parameters', { at });
    }
    if (!/^(\?|\$\d+)$/.test(image)) throw sqlError('syntaxError', 'trailing junk after parameter', { at });
    const number = image === '?' ? indexes.size + 1 : Number(image.slice(1));
    if (number === 0) throw sqlError('undefinedParameter', 'there is no parameter $0', { at, hint: 'the first is $1' });
    if (number > MAX_PARAMETERS) {
      throw sqlError('programLimitExceeded', `a statement can have at most ${MAX_PARAMETERS} parameters`, { at });
    }
    indexes.set(token, number - 1);
  }
  return indexes;
}

export abstract class OperandRules extends CallRules {
  protected abstract readonly query: Rule<Query>;

  private parameterIndexes: Map<IToken, number> | undefined;

  protected override load(tokens: IToken[]): void {
    super.load(tokens);
    this.parameterIndexes = undefined;
  }

  /** Built once, because this is the decision that the parser makes most often. */
  private readonly operandAlternatives: IOrAlt<Expression>[] = [
    { ALT: () => this.number('', this.here()) },
    { ALT: () => this.stringOperand() },
    { GATE: () => this.seesPlainName(), ALT: () => this.parse(this.columnOrCall) },
    { GATE: () => this.seesSubquery(), ALT: () => this.subquery() },
    { ALT: () => this.withField(this.enclosed(this.expressionOrRow)) },
    { ALT: () => this.parse(this.keywordValue) },
    { ALT: () => this.parameter() },
    {
      GATE: () => !this.peekIs(OtherOperator) || PREFIX_OPERATORS.has(this.LA(1).image),
      ALT: () => this.parse(this.prefixed),
    },
    { GATE: () => this.seesTypedString(), ALT: () => this.parse(this.typedString) },
    { ALT: () => this.parse(this.keywordOperand) },
    { ALT: () => this.parse(this.specialCall) },
    { ALT: () => this.parse(this.sessionValue) },
    { ALT: () => this.hexString() },
  ];

  protected readonly operand = this.rule('operand', (): Expression => {
    this.expect('an expression');
    return this.OR(this.operandAlternatives);
  });

  private seesPlainName(): boolean {
    if (this.peek(2) === '(') {
      const word = this.peek();
      if (word === 'EXISTS' || word === 'ROW' || SPECIAL_CALLS.has(word)) return false;
    }
    return !this.seesTypedString();
  }

  private number(sign: string, start: number): Literal {
    const token = this.token(NumberLiteral);
    return literal('number', this.RECORDING_PHASE ? '' : sign + numberValue(token), start, endOfToken(token));
  }

  private string(): Literal {
    const token = this.token(StringLiteral);
    return literal('string', this.RECORDING_PHASE ? '' : stringValue(token), token.startOffset, endOfToken(token));
  }

  /** `N'text '` is a CHAR, whose trailing spaces do not count. */
  private stringOperand(): Literal | Cast {
    const prefix = this.LA(1).image[0];
    const operand = this.string();
    if (prefix !== 'N' && prefix !== 'n') return operand;
    return { kind: 'cast', operand, type: CHAR, start: operand.start, end: operand.end };
  }

  private hexString(): Cast {
    const token = this.token(HexString);
    return this.ACTION(() => {
      const span = { start: token.startOffset, end: endOfToken(token) };
      const operand = literal('string', `\\x${stringValue(token)}`, span.start, span.end);
      return { kind: 'cast', operand, type: BYTEA, ...span };
    });
  }

  private parameter(): Expression {
    const token = this.token(Parameter);
    const index = this.ACTION(() => (this.parameterIndexes ??= numberParameters(this.input)).get(token)!);
    return { kind: 'parameter', index, start: token.startOffset, end: endOfToken(token) };
  }

  private subquery(): Expression {
    const start = this.here();
    return { kind: 'subquery', query: this.enclosed(this.query), start, end: this.end() };
  }

  /** `(json_each(j)).key`. Nothing but a call has fields. */
  private withField(operand: Expression): Expression {
    const hasField = this.RECORDING_PHASE || (operand.kind === 'call' && this.peek() === '.' && this.peek(2) !== '*');
    const field = hasField ? this.after('.', () => this.parse(this.anyName)) : undefined;
    return field ? Object.assign(operand, { field }) : operand;
  }

  private readonly columnOrCall = this.rule('columnOrCall', (): Expression => {
    const start = this.here();
    const path = this.parse(this.dottedName);
    const call = this.OPTION(() => this.parse(this.call, path));
    const isWholeRow = (this.RECORDING_PHASE || (!call && this.peek() === '.')) && this.accepts('. *');
    if (call) return call;
    if (isWholeRow)
      return this.ACTION(() => ({
        kind: 'column',
        name: toObjectName(path),
        isWholeRow: true,
        start,
        end: this.end(),
      }));
    const table = path.length > 1 ? toObjectName(path.slice(0, -1)) : undefined;
    return { kind: 'column', table, name: path[path.length - 1], start, end: this.end() };
  });

  private readonly expressionOrRow = this.rule('expressionOrRow', (): Expression => {
    const { startOffset: start } = this.LA(0);
    const items = this.list(this.expression);
    return items.length === 1 ? items[0] : { kind: 'row', items, start, end: endOfToken(this.LA(1)) };
  });

  private readonly keywordValue = this.rule('keywordValue', (): Expression => {
    const start = this.here();
    const word = this.choice({ NULL: 'null', TRUE: 'true', FALSE: 'false', DEFAULT: 'default' });
    if (word === 'default') return { kind: 'default', start, end: this.end() };
    return literal(word === 'null' ? 'null' : 'boolean', word, start, this.end());
  });

  /** A minus sign and the number after it are one constant, so that the least INT is an INT. */
  private readonly prefixed = this.rule('prefixed', (): Expression => {
    const start = this.here();
    if (this.peek() === '-' && this.peekIs(NumberLiteral, 2) && this.peek(3) !== '::') {
      this.words('-');
      return this.number('-', start);
    }
    const operator = this.branch({
      NOT: () => 'not',
      '-': () => '-',
      '+': () => '+',
      '': () => this.token(OtherOperator).image,
    });
    const isSign = operator === '-' || operator === '+';
    const precedence = operator === 'not' ? PRECEDENCE.not : isSign ? PRECEDENCE.sign : PRECEDENCE.otherOperator + 1;
    // In `NOT (a)` the parenthesis is the level of nesting.
    const read = () => this.parse(this.expression, precedence);
    const operand = this.peek() === '(' ? read() : this.nested(read);
    const end = this.end();
    return operator === 'not' ? { kind: 'not', operand, start, end } : { kind: 'unary', operator, operand, start, end };
  });

  private readonly typedString = this.rule('typedString', (): Cast => {
    const start = this.here();
    const type = this.parse(this.dataType);
    let operand = this.string();
    this.OPTION({
      GATE: () => type.name === 'interval',
      DEF: () => {
        const unit = this.choice({
          YEAR: 'year',
          MONTH: 'month',
          DAY: 'day',
          HOUR: 'hour',
          MINUTE: 'minute',
          SECOND: 'second',
        });
        this.ACTION(() => {
          const count = unit === 'second' ? /^\s*[-+]?\d+(\.\d+)?\s*$/ : /^\s*[-+]?\d+\s*$/;
          if (!count.test(operand.text) || this.peek() === 'TO') {
            throw unsupported(
              'restricting the fields of an interval',
              start,
              "write the units inside: INTERVAL '1 day 2 hours'",
            );
          }
          operand = literal('string', `${operand.text} ${unit}`, start, this.end());
        });
      },
    });
    return { kind: 'cast', operand, type, start, end: this.end() };
  });

  private readonly keywordOperand = this.rule('keywordOperand', (): Expression => {
    const start = this.here();
    const callNamed = (text: string) => this.parse(this.call, [{ text, start, end: this.end() }]);
    const operand = this.branch<object>({
      CAST: () => this.enclosed(this.castBody),
      EXISTS: () => ({ kind: 'exists', query: this.enclosed(this.query) }),
      ARRAY: () =>
        this.OR1<object>([
          { ALT: () => ({ ...this.parse(this.arrayItems) }) },
          { ALT: () => ({ kind: 'arraySubquery', query: this.enclosed(this.query) }) },
        ]),
      ROW: () => this.enclosed(this.rowItems),
      LEFT: () => callNamed('left'),
      RIGHT: () => callNamed('right'),
      '': () => this.enclosed(this.caseBody, 'CASE'),
    });
    return this.ACTION(() => Object.assign(operand, { start, end: this.end() }) as Expression);
  });

  /** `[a, b]`, or `[[a], [b]]` for more dimensions. */
  private readonly arrayItems: Rule<ArrayConstructor> = this.rule('arrayItems', (): ArrayConstructor => {
    const start = this.here();
    this.words('[');
    const items = this.nested(() =>
      this.OPTION(() =>
        this.OR<Expression[]>([{ ALT: () => this.list(this.arrayItems) }, { ALT: () => this.list(this.expression) }]),
      ),
    );
    this.words(']');
    return { kind: 'array', items: items ?? [], start, end: this.end() };
  });

  private readonly caseBody = this.rule('caseBody', (): Omit<Case, 'start' | 'end'> => {
    const operand = this.OPTION(() => this.parse(this.expression));
    const branches = [this.parse(this.caseBranch), ...this.repeated(this.caseBranch)];
    const otherwise = this.after('ELSE', () => this.parse(this.expression));

    return { kind: 'case', operand, branches, otherwise };
  });

  private readonly caseBranch = this.rule('caseBranch', (): Case['branches'][number] => {
    this.words('WHEN');
    const when = this.parse(this.expression);
    this.words('THEN');
    return { when, then: this.parse(this.expression) };
  });

  private readonly castBody = this.rule('castBody', (): Omit<Cast, 'start' | 'end'> => {
    const operand = this.parse(this.expression);
    this.words('AS');
    return { kind: 'cast', operand, type: this.parse(this.dataType) };
  });

  private readonly rowItems = this.rule('rowItems', (): Omit<RowConstructor, 'start' | 'end'> => ({
    kind: 'row',
    items: this.list(this.expression),
  }));
}
