/**
 * Calls of functions: plain ones, aggregates, window functions, and those that the SQL standard gave their own syntax.
 */
import { pointingAt, sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import { resolveType } from '../../types/type-names.js';
import type {
  Call,
  Expression,
  FrameBound,
  FunctionTable,
  Literal,
  Name,
  OrderItem,
  WindowFrame,
  WindowSpecification,
} from '../ast/ast.js';
import { NameRules, builtInName, toObjectName } from './name-rules.js';
import type { Rule } from './phrase-parser.js';
import { PRECEDENCE } from './precedence.js';

/** What stands between a call's parentheses. */
type Arguments = Pick<Call, 'args' | 'star' | 'variadic' | 'distinct' | 'orderBy'>;

/** What stands between the parentheses of a call such as TRIM, whose syntax also settles which function is meant. */
type SpecialArguments = Pick<Call, 'name' | 'args'>;

const BOUND_ORDER: readonly FrameBound['kind'][] = [
  'unboundedPreceding',
  'preceding',
  'currentRow',
  'following',
  'unboundedFollowing',
];
const FRAME_UNITS = new Set<string | undefined>(['ROWS', 'RANGE', 'GROUPS']);

/**
 * A cached plan knows a literal by its `start`, so one that the parser makes up must not start where a written one
 * does.
 */
export function literal(type: Literal['type'], text: string, start: number, end: number): Literal {
  return { kind: 'literal', type, text, start, end };
}

/** The functions outside FROM whose arguments may have names. A parameter that may be left out has its default. */
const NAMED_PARAMETERS = new Map(
  Object.entries({
    make_interval: 'years=0 months=0 weeks=0 days=0 hours=0 mins=0 secs=0',
    jsonb_set: 'jsonb_in path replacement create_if_missing=true',
    jsonb_set_lax: 'jsonb_in path replacement create_if_missing=true null_value_treatment=use_json_null',
    jsonb_insert: 'jsonb_in path replacement insert_after=false',
  }),
);

function placeArguments(functionName: string, written: FunctionTable['args'], start: number): Expression[] {
  const parameters = NAMED_PARAMETERS.get(functionName)!
    .split(' ')
    .map((parameter) => parameter.split('='));
  const names = parameters.map(([name]) => name);
  const refuse = (problem: string, at: number) => {
    const hint = `its arguments are ${names.join(', ')}: each once, and those with names last`;
    return sqlError('undefinedFunction', `${functionName} ${problem}`, { at, hint });
  };
  const placed: (Expression | undefined)[] = [];
  written.forEach(({ name, value }, index) => {
    const position = name ? names.indexOf(nameKey(name.text)) : index;
    if (position < 0 || placed[position] || (!name && written[index - 1]?.name))
      throw refuse('has no such argument', (name ?? value).start);
    placed[position] = value;
  });
  return Array.from(placed, (value, position) => {
    const fallback = parameters[position]?.at(1);
    if (value) return value;
    if (fallback === undefined) throw refuse(`needs the argument ${names[position]}`, start);
    return literal(fallback === '0' ? 'number' : 'string', fallback, start, start);
  });
}

function checkFrame({ from, to }: WindowFrame, at: number): void {
  const refuse = (message: string) => sqlError('windowingError', message, { at });
  if (from.kind === 'unboundedFollowing') throw refuse('frame start cannot be UNBOUNDED FOLLOWING');
  if (to.kind === 'unboundedPreceding') throw refuse('frame end cannot be UNBOUNDED PRECEDING');
  if (BOUND_ORDER.indexOf(from.kind) > BOUND_ORDER.indexOf(to.kind)) throw refuse('frame cannot end before it starts');
}

export abstract class CallRules extends NameRules {
  protected abstract readonly expression: Rule<Expression, [minimumPrecedence?: number]>;

  protected readonly orderItem = this.rule('orderItem', (): OrderItem => {
    const expression = this.parse(this.expression);
    const descending = this.choice({ ASC: false, DESC: true, '': false });
    const nullsFirst = this.choice({ 'NULLS FIRST': true, 'NULLS LAST': false, '': undefined });
    return { expression, descending, nullsFirst };
  });

  protected orderBy(): OrderItem[] | undefined {
    return this.after('ORDER BY', () => this.list(this.orderItem));
  }

  /** What follows the function's name, which the caller had to read to tell a call from a column. */
  protected readonly call = this.rule('call', (path: readonly Name[]): Call => {
    const name = this.ACTION(() => builtInName(toObjectName(path)));
    const inner = this.OR1([
      { GATE: () => !NAMED_PARAMETERS.has(name), ALT: () => this.enclosed(this.callArguments) },
      { ALT: () => this.parenthesized(() => this.nested(() => this.parse(this.namedArguments, name))) },
    ]);
    const withinGroup = this.after('WITHIN GROUP', () =>
      this.parenthesized(() => {
        this.words('ORDER BY');
        return this.nested(() => this.list(this.orderItem));
      }),
    );
    const filter = this.after('FILTER (', () => {
      this.words('WHERE');
      const condition = this.nested(() => this.parse(this.expression));
      this.words(')');
      return condition;
    });
    const over = this.after('OVER', () =>
      this.OR<WindowSpecification>([
        { ALT: () => this.enclosed(this.windowSpecification) },
        {
          ALT: () => {
            const base = this.parse(this.name);
            return { base, partitionBy: [], orderBy: [], start: base.start, end: base.end };
          },
        },
      ]),
    );
    return this.ACTION(() =>
      Object.assign(inner, {
        kind: 'call',
        name,
        withinGroup,
        filter,
        over,
        start: path[0].start,
        end: this.end(),
      } as const),
    );
  });

  private readonly callArguments = this.rule('callArguments', (): Arguments => {
    return this.branch<Arguments>({
      '*': () => ({ args: [], star: true }),
      '': () =>
        this.OPTION(() => {
          const distinct = this.choice({ DISTINCT: true, ALL: false, '': false });
          const args: Expression[] = [];
          let variadic: true | undefined;
          const argument = () => {
            if ((this.RECORDING_PHASE || this.peek() === 'VARIADIC') && this.accepts('VARIADIC')) variadic = true;
            args.push(this.parse(this.expression));
          };
          argument();
          this.MANY({
            GATE: () => !variadic,
            DEF: () => {
              this.words(',');
              argument();
            },
          });
          return { distinct, args, variadic, orderBy: this.orderBy() };
        }) ?? { args: [] },
    });
  });

  protected readonly namedArgument = this.rule('namedArgument', (): FunctionTable['args'][number] => {
    const name = this.OPTION({
      GATE: () => this.peek(2) === '=>',
      DEF: () => {
        const written = this.parse(this.anyName);
        this.words('=>');
        return written;
      },
    });
    return { name, value: this.parse(this.expression) };
  });

  private readonly namedArguments = this.rule('namedArguments', (functionName: string): Arguments => {
    const { startOffset: start } = this.LA(0);
    const written = this.OPTION(() => this.list(this.namedArgument)) ?? [];
    return this.ACTION(() => ({ args: placeArguments(functionName, written, start) }));
  });

  protected readonly windowSpecification = this.rule('windowSpecification', (): WindowSpecification => {
    const start = this.here();
    const base = this.OPTION({
      GATE: () => this.peek() !== 'PARTITION' && !FRAME_UNITS.has(this.peek()),
      DEF: () => this.parse(this.name),
    });
    const partitionBy = this.after('PARTITION BY', () => this.list(this.expression)) ?? [];
    const orderBy = this.orderBy() ?? [];
    const frame = this.OPTION1(() => this.parse(this.windowFrame));
    return { base, partitionBy, orderBy, frame, start, end: Math.max(start, this.end()) };
  });

  private readonly windowFrame = this.rule('windowFrame', (): WindowFrame => {
    const start = this.here();
    const unit = this.choice({ ROWS: 'rows', RANGE: 'range', GROUPS: 'groups' });
    const bounds = this.branch<Pick<WindowFrame, 'from' | 'to'>>({
      BETWEEN: () => {
        const from = this.parse(this.frameBound);
        this.words('AND');
        return { from, to: this.parse(this.frameBound) };
      },
      '': () => ({ from: this.parse(this.frameBound), to: { kind: 'currentRow' } }),
    });
    const exclude = this.after('EXCLUDE', () =>
      this.choice({ 'CURRENT ROW': 'currentRow', GROUP: 'group', TIES: 'ties', 'NO OTHERS': undefined }),
    );
    const frame = { unit, ...bounds, exclude };
    this.ACTION(() => checkFrame(frame, start));
    return frame;
  });

  private readonly frameBound = this.rule('frameBound', (): FrameBound =>
    this.branch<FrameBound>({
      'UNBOUNDED PRECEDING': () => ({ kind: 'unboundedPreceding' }),
      'UNBOUNDED FOLLOWING': () => ({ kind: 'unboundedFollowing' }),
      'CURRENT ROW': () => ({ kind: 'currentRow' }),
      '': () => ({
        offset: this.parse(this.expression),
        kind: this.choice({ PRECEDING: 'preceding', FOLLOWING: 'following' }),
      }),
    }),
  );

  protected readonly specialCall = this.rule('specialCall', (): Call => {
    const start = this.here();
    const inner = this.branch({
      EXTRACT: () => this.enclosed(this.extractArguments),
      POSITION: () => this.enclosed(this.positionArguments),
      SUBSTRING: () => this.enclosed(this.substringArguments),
      OVERLAY: () => this.enclosed(this.overlayArguments),
      TRIM: () => this.enclosed(this.trimArguments),
    });
    return this.ACTION(() => Object.assign(inner, { kind: 'call', start, end: this.end() } as const));
  });

  private readonly extractArguments = this.rule('extractArguments', (): SpecialArguments => {
    const { startOffset: start } = this.LA(0);
    const field = this.OR([{ ALT: () => this.parse(this.name) }, { ALT: () => this.text() }]);
    this.words('FROM');
    const source = this.parse(this.expression);
    return this.ACTION(() => ({
      name: 'extract',
      args: [literal('string', nameKey(field.text), start, field.end), source],
    }));
  });

  private readonly positionArguments = this.rule('positionArguments', (): SpecialArguments => {
    const needle = this.parse(this.expression, PRECEDENCE.otherOperator);
    this.words('IN');
    return { name: 'position', args: [this.parse(this.expression), needle] };
  });

  private readonly substringArguments = this.rule('substringArguments', (): SpecialArguments => {
    let args = [this.parse(this.expression)];
    const argument = () => this.parse(this.expression);
    this.branch({
      FROM: () => {
        args.push(argument());
        this.after('FOR', () => args.push(argument()));
      },
      FOR: () => {
        const { startOffset: start } = this.LA(0);
        const count = argument();
        args.push(this.after('FROM', argument) ?? literal('number', '1', start, start), count);
      },
      ',': () => {
        args = args.concat(this.list(this.expression));
      },
    });
    return { name: 'substring', args };
  });

  private readonly overlayArguments = this.rule('overlayArguments', (): SpecialArguments => {
    const first = this.parse(this.expression);
    const rest = this.branch({
      PLACING: () => {
        const args = [this.parse(this.expression)];
        this.words('FROM');
        args.push(this.parse(this.expression));
        this.after('FOR', () => args.push(this.parse(this.expression)));
        return args;
      },
      ',': () => this.list(this.expression),
    });
    return this.ACTION(() => ({ name: 'overlay', args: [first, ...rest] }));
  });

  private readonly trimArguments = this.rule('trimArguments', (): SpecialArguments => {
    const name = this.choice({ LEADING: 'ltrim', TRAILING: 'rtrim', BOTH: 'btrim', '': 'btrim' });
    const args = this.branch({
      FROM: () => this.list(this.expression),
      '': () => {
        const first = this.list(this.expression);
        return this.after('FROM', () => this.list(this.expression).concat(first)) ?? first;
      },
    });
    return { name, args };
  });

  /** The functions that are called without parentheses. */
  protected readonly sessionValue = this.rule('sessionValue', (): Expression => {
    const start = this.here();
    const name = this.choice({
      CURRENT_DATE: 'current_date',
      CURRENT_TIME: 'current_time',
      CURRENT_TIMESTAMP: 'current_timestamp',
      LOCALTIME: 'localtime',
      LOCALTIMESTAMP: 'localtimestamp',
      CURRENT_CATALOG: 'current_database',
      'CURRENT_SCHEMA ( )': 'current_schema',
      CURRENT_SCHEMA: 'current_schema',
      CURRENT_USER: 'current_user',
      SESSION_USER: 'session_user',
    });
    const operand: Call = { kind: 'call', name, args: [], start, end: this.end() };
    const precision = this.OPTION({
      GATE: () => name.includes('time'),
      DEF: () => this.parenthesized(() => this.parse(this.integer)),
    });
    return this.ACTION(() => {
      if (precision === undefined) return operand;
      const type = pointingAt(start, () =>
        resolveType(name.endsWith('time') ? 'time' : 'timestamp', [Number(precision)]),
      );
      const standsFor = name === 'current_timestamp' ? 'timestamptz' : undefined;
      return { kind: 'cast', operand, type: standsFor ? { ...type, standsFor } : type, start, end: this.end() };
    });
  });
}
