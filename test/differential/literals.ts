/** Finds the literals in a generated statement, to give it other ones or to pass them as parameters. */
import type { Random } from './random.ts';
import { EVERYDAY } from './sample-values.ts';
import type { Statement } from './verdict.ts';

/** A quoted string, with the type that stands before or after it; or a number in parentheses of its own. */
const LITERAL = /(\b(?:date|interval) )?'((?:[^']|'')*)'(?=::(\w+)|)|(?<!\w)\((-?\d+(?:\.\d+)?)\)/g;
/** In these, an expression has to be written the same way in two places. */
const REPEATS_EXPRESSIONS = /GROUP BY|DISTINCT/;

interface Literal {
  readonly sql: string;
  readonly text: string;
  readonly isNumber: boolean;
  /** Undefined for a string that is no sample value, such as a pattern or the name of a field. */
  readonly type?: string;
}

function typeOfBare(text: string) {
  return ['int', 'text', ...Object.keys(EVERYDAY)].find((type) => EVERYDAY[type].includes(text));
}

function replaceLiterals(sql: string, replace: (literal: Literal, position: number) => string) {
  let position = 0;
  return sql.replace(LITERAL, (whole, keyword, quoted, cast, number) => {
    if (keyword) return whole;
    const text = number ?? quoted.replaceAll("''", "'");
    const bare = typeOfBare(text);
    const written = number ? (text.includes('.') ? 'numeric' : 'int') : cast;
    const type = bare && (written in EVERYDAY ? written : bare);
    return replace({ sql: whole, text, isNumber: Boolean(number), type }, position++);
  });
}

/** Another literal of the same kind. An integer now and then becomes a BIGINT, which needs another plan. */
function another(random: Random, { sql, isNumber, type }: Literal) {
  if (!type) return sql;
  if (!isNumber) return `'${random.pick<string>(EVERYDAY[type]).replaceAll("'", "''")}'`;
  if (type === 'numeric') return `(${random.pick(EVERYDAY.numeric.filter((text) => text.includes('.')))})`;
  // Small integers are the ones that the tables' keys hold.
  return `(${random.choose<number | string>([6, () => random.between(0, 5)], [3, () => random.pick(EVERYDAY.int)], [1, () => random.pick(EVERYDAY.bigint)])})`;
}

/** Changes one literal, if there is any. */
export function withOneOtherLiteral(random: Random, sql: string) {
  const positions: number[] = [];
  replaceLiterals(sql, (literal, position) => (literal.type && positions.push(position), literal.sql));
  const chosen = random.pick(positions);
  return replaceLiterals(sql, (literal, position) => (position === chosen ? another(random, literal) : literal.sql));
}

/** The same shape with about `share` of its literals changed. Equal ones part ways, unless the query needs them equal. */
export function withOtherLiterals(random: Random, statement: Statement, share: number): Statement {
  const chosen = new Map<string, string>();
  const sql = replaceLiterals(statement.sql, (literal, position) => {
    const key = REPEATS_EXPRESSIONS.test(statement.sql) ? literal.sql : `${position}`;
    if (!chosen.has(key)) chosen.set(key, random.chance(share) ? another(random, literal) : literal.sql);
    return chosen.get(key);
  });
  return { ...statement, sql };
}

/** The JavaScript value that means what the literal does, and the cast that its parameter needs for that. */
function asParameter({ text, isNumber }: Literal): { value; cast: string } {
  if (!isNumber) return { value: text, cast: '' };
  if (!text.includes('.')) return { value: Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text), cast: '' };
  return { value: String(Number(text)) === text ? Number(text) : text, cast: '::numeric' };
}

/** With `numbered`, equal literals share one `$n`. Without, each is a `?`. */
function withParameters(text: string, numbered: boolean) {
  const values = [];
  const numbers = new Map<string, number>();
  const sql = replaceLiterals(text, (literal) => {
    if (!literal.type) return literal.sql;
    const { value, cast } = asParameter(literal);
    let mark = '?';
    if (numbered || REPEATS_EXPRESSIONS.test(text)) {
      if (!numbers.has(literal.sql)) numbers.set(literal.sql, values.push(value));
      mark = `$${numbers.get(literal.sql)}`;
    } else values.push(value);
    return literal.isNumber ? `(${mark}${cast})` : mark;
  });
  return { sql, values };
}

/** A way to hand a statement to RookDB. PostgreSQL always reads the literals in the text. */
export type Form = (sql: string) => { sql: string; values: unknown[] };

export const AS_WRITTEN: Form = (sql) => ({ sql, values: [] });
export const FORMS: Form[] = [AS_WRITTEN, (sql) => withParameters(sql, false), (sql) => withParameters(sql, true)];
