/**
 * Operators, by precedence climbing: an expression is an operand, and then every operator that binds at least as
 * tightly as the caller asked for, each with its right-hand side. A chain of any length is therefore a loop.
 */
import { sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import type { ArrayConstructor, Binary, Expression, Logical, Quantified, Subscript } from '../ast/ast.js';
import { Operator, OtherOperator } from '../lexer/tokens.js';
import { OperandRules } from './operand-rules.js';
import { INFIX_PRECEDENCE, PRECEDENCE } from './precedence.js';

/** The left-hand side of an operator. `start` takes in any parentheses around it. */
type Left = [operand: Expression, start: number];

/** A binary operator and its left operand, before the right operand has been read. */
type Infix = Omit<Binary, 'kind' | 'right' | 'end'>;

const QUANTIFIERS = new Set<string | undefined>(['ANY', 'SOME', 'ALL']);

/**
 * PostgreSQL writes an IN list back as `= ANY ((ARRAY['a', 'b'])::text[])`. With the casts moved to the items it is a
 * list again, which can use an index, and which a directory of the first format version can hold.
 */
function withCastItems(node: Expression): ArrayConstructor | undefined {
  if (node.kind === 'array') return node.items.length > 0 ? node : undefined;
  if (node.kind !== 'cast') return undefined;
  const { type, start, end } = node;
  const list = type.element && withCastItems(node.operand);
  const cast = (operand: Expression): Expression => ({
    kind: 'cast',
    operand,
    type: type.element!,
    ofElements: true,
    start,
    end,
  });
  return list && { ...list, items: list.items.map(cast) };
}

export abstract class ExpressionRules extends OperandRules {
  readonly expression = this.rule('expression', (minimum: number = PRECEDENCE.or): Expression => {
    const start = this.here();
    let left = this.parse(this.operand);
    // Most operands stand alone, as in a list of values, and need not pay for entering the loop.
    if (!this.RECORDING_PHASE && this.precedenceAhead() < minimum) return left;
    let wrappings = 0;
    this.MANY({
      GATE: () => this.precedenceAhead() >= minimum,
      DEF: () => {
        const next = this.parse(this.operation, left, start);
        // Only chains of binary operators are flat. `a::int::int` and `a IS NULL IS NULL` nest.
        if (next.kind !== 'binary' && next.kind !== 'and' && next.kind !== 'or') this.checkDepth(wrappings++);
        left = next;
      },
    });
    return left;
  });

  /** The precedence of the operator that comes next, or `none` if no operator does. */
  private precedenceAhead(): number {
    const { tokenType, image } = this.LA(1);
    if (tokenType === OtherOperator) return INFIX_PRECEDENCE.get(image) ?? PRECEDENCE.otherOperator;
    if (this.seesQualifiedOperator()) return PRECEDENCE.otherOperator;
    if (tokenType.LABEL === 'AT') return this.peek(2) === 'TIME' ? PRECEDENCE.collate : PRECEDENCE.none;
    if (tokenType.LABEL !== 'NOT') return INFIX_PRECEDENCE.get(tokenType.LABEL) ?? PRECEDENCE.none;
    return INFIX_PRECEDENCE.get(this.peek(2)) === PRECEDENCE.predicate ? PRECEDENCE.predicate : PRECEDENCE.none;
  }

  private readonly operation = this.rule('operation', (...[left, start]: Left): Expression =>
    this.OR([
      { ALT: () => this.binary(left, start) },
      { ALT: () => this.logical('AND', left, start) },
      { ALT: () => this.logical('OR', left, start) },
      { ALT: () => this.parse(this.predicate, left, start) },
      { ALT: () => this.parse(this.isTest, left, start) },
      { ALT: () => this.cast(left, start) },
      { ALT: () => this.atTimeZone(left, start) },
      { ALT: () => this.subscripted(left, start) },
      {
        ALT: () => {
          this.parse(this.collation);
          return left;
        },
      },
      {
        GATE: () => this.seesQualifiedOperator(),
        ALT: () => this.qualifiedBinary(left, start),
        IGNORE_AMBIGUITIES: true,
      },
    ]),
  );

  private binary(left: Expression, start: number): Expression {
    const precedence = this.precedenceAhead();
    const { image, startOffset: operatorStart } = this.token(Operator);
    const infix = { operator: image === '!=' ? '<>' : image, operatorStart, left, start };
    const node = this.parse(this.rightSide, infix, precedence);
    if (precedence === PRECEDENCE.comparison && node.kind === 'binary' && this.precedenceAhead() === precedence) {
      throw sqlError('syntaxError', `syntax error at or near "${this.LA(1).image}": comparisons do not chain`, {
        at: this.here(),
        hint: 'join them with AND, or use BETWEEN',
      });
    }
    return node;
  }

  private seesQualifiedOperator(): boolean {
    return this.peek(2) === '(' && nameKey(this.LA(1).image) === 'operator';
  }

  /** `a OPERATOR(public.=) b`, as pg_dump writes the operators of an extension. Here all operators are built in. */
  private qualifiedBinary(left: Expression, start: number): Expression {
    this.parse(this.name);
    const { image, startOffset: operatorStart } = this.parenthesized(() => {
      this.OPTION(() => {
        this.parse(this.name);
        this.words('.');
      });
      return this.token(Operator);
    });
    const infix = { operator: image === '!=' ? '<>' : image, operatorStart, left, start };
    return this.parse(this.rightSide, infix, PRECEDENCE.otherOperator);
  }

  private readonly rightSide = this.rule('rightSide', (infix: Infix, precedence: number): Expression =>
    this.OR([
      { GATE: () => QUANTIFIERS.has(this.peek()), ALT: () => this.parse(this.quantified, infix) },
      {
        ALT: () => {
          const right = this.parse(this.expression, precedence + 1);
          return this.ACTION((): Binary => {
            const { operator, operatorStart, left, start } = infix;
            return { kind: 'binary', operator, operatorStart, left, right, start, end: this.end() };
          });
        },
      },
    ]),
  );

  private logical(word: 'AND' | 'OR', left: Expression, start: number): Logical {
    const kind = word === 'AND' ? 'and' : 'or';
    const operands = [left];
    do {
      this.words(word);
      operands.push(this.parse(this.expression, PRECEDENCE[kind] + 1));
    } while (this.peek() === word);
    return { kind, operands, start, end: this.end() };
  }

  private atTimeZone(operand: Expression, start: number): Expression {
    this.words('AT TIME ZONE');
    const zone = this.parse(this.expression, PRECEDENCE.sign);
    return { kind: 'call', name: 'timezone', args: [zone, operand], start, end: this.end() };
  }

  private subscripted(operand: Expression, start: number): Expression {
    const subscripts = [this.parse(this.subscript), ...this.repeated(this.subscript)];
    return { kind: 'subscripted', operand, subscripts, start, end: this.end() };
  }

  protected readonly subscript = this.rule('subscript', (): Subscript => {
    const bound = () => this.nested(() => this.parse(this.expression));
    this.words('[');
    const subscript = this.branch<Subscript>({
      ':': () => ({ isSlice: true, upper: this.OPTION(bound) }),
      '': () => {
        const first = bound();
        const slice = this.after(':', () => ({ isSlice: true, lower: first, upper: this.OPTION1(bound) }));
        return slice ?? { isSlice: false, upper: first };
      },
    });
    this.words(']');
    return subscript;
  });

  private cast(operand: Expression, start: number): Expression {
    this.words('::');
    // pg_dump writes `nextval('s'::regclass)`. Here the functions on sequences take the name as it is, and
    // so do the identifiers in the catalog tables.
    if (/^reg(class|type|namespace)$/.test(nameKey(this.LA(1).image)) && operand.kind === 'literal') {
      this.parse(this.name);
      return operand;
    }
    return { kind: 'cast', operand, type: this.parse(this.dataType), start, end: this.end() };
  }

  private readonly isTest = this.rule('isTest', (...[operand, start]: Left): Expression => {
    const is = (test: 'null' | 'true' | 'false' | 'unknown', negated: boolean): Expression => ({
      kind: 'is',
      operand,
      test,
      negated,
      start,
      end: this.end(),
    });
    return this.branch({
      IS: () => {
        const negated = this.accepts('NOT');
        return this.branch<Expression>({
          NULL: () => is('null', negated),
          TRUE: () => is('true', negated),
          FALSE: () => is('false', negated),
          UNKNOWN: () => is('unknown', negated),
          'DISTINCT FROM': () => {
            const right = this.parse(this.expression, PRECEDENCE.comparison);
            return { kind: 'isDistinct', left: operand, right, negated, start, end: this.end() };
          },
        });
      },
      ISNULL: () => is('null', false),
      NOTNULL: () => is('null', true),
    });
  });

  private readonly predicate = this.rule('predicate', (...[left, start]: Left): Expression => {
    const operatorStart = this.here();
    const negated = this.accepts('NOT');
    const matching = (symbol: string, translator?: string) =>
      this.parse(this.pattern, { operator: negated ? `!${symbol}` : symbol, operatorStart, left, start }, translator);
    return this.branch({
      IN: () => this.parse(this.inSource, left, start, negated),
      BETWEEN: (): Expression => {
        const symmetric = this.choice({ SYMMETRIC: true, ASYMMETRIC: false, '': false });
        const low = this.parse(this.expression, PRECEDENCE.otherOperator);
        this.words('AND');
        const high = this.parse(this.expression, PRECEDENCE.otherOperator);
        return { kind: 'between', operand: left, low, high, symmetric, negated, start, end: this.end() };
      },
      LIKE: () => matching('~~'),
      ILIKE: () => matching('~~*'),
      'SIMILAR TO': () => matching('~', 'similar_to_escape'),
    });
  });

  /** `translator` is the function that turns the pattern into what the operator takes, if it needs one. */
  private readonly pattern = this.rule('pattern', (infix: Infix, translator?: string): Expression => {
    const node = this.parse(this.rightSide, infix, PRECEDENCE.predicate);
    const escape = this.after('ESCAPE', () => this.parse(this.expression, PRECEDENCE.otherOperator));
    if (this.RECORDING_PHASE || (!escape && !translator)) return node;
    if (node.kind !== 'binary') {
      throw sqlError('syntaxError', 'ANY and ALL cannot be used with SIMILAR TO or ESCAPE', {
        at: infix.operatorStart,
      });
    }
    const end = this.end();
    const args = escape ? [node.right, escape] : [node.right];
    return {
      ...node,
      right: { kind: 'call', name: translator ?? 'like_escape', args, start: infix.operatorStart, end },
      end,
    };
  });

  private readonly inSource = this.rule(
    'inSource',
    (operand: Expression, start: number, negated: boolean): Expression =>
      this.OR<Expression>([
        {
          GATE: () => this.seesSubquery(),
          ALT: () => {
            const source = this.enclosed(this.query);
            const [operator, quantifier] = negated ? (['<>', 'all'] as const) : (['=', 'any'] as const);
            return { kind: 'quantified', operand, operator, quantifier, source, start, end: this.end() };
          },
        },
        {
          ALT: () => {
            const items = this.enclosed(this.expressionList);
            return Object.assign(items, { kind: 'inList', operand, negated, start, end: this.end() } as const);
          },
        },
      ]),
  );

  private readonly expressionList = this.rule('expressionList', () => ({ items: this.list(this.expression) }));

  private readonly quantified = this.rule('quantified', (infix: Infix): Quantified => {
    const quantifier = this.choice({ ANY: 'any', SOME: 'any', ALL: 'all' });
    const source = this.OR<Quantified['source']>([
      { GATE: () => this.seesSubquery(), ALT: () => this.enclosed(this.query) },
      { ALT: () => this.parenthesized(() => this.nested(() => this.parse(this.expression))) },
    ]);
    return this.ACTION(() => {
      const { left: operand, operator, start } = infix;
      const listed = source.kind === 'query' ? undefined : withCastItems(source);
      return { kind: 'quantified', operand, operator, quantifier, source: listed ?? source, start, end: this.end() };
    });
  });
}
