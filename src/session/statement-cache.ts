/**
 * Statements that were seen before, so that they are not parsed and compiled again. One without parameters is found
 * by its shape: 200,000 INSERTs that differ only in their literals are one statement, whose literals are parameters.
 */
import { isPlannable } from '../commands/plannable.js';
import { hashText } from '../executor/runtime/text/utf8.js';
import { parseStatement } from '../parser/parse.js';
import { type ShapeLiteral, statementShape } from '../parser/shape.js';
import { literalValue } from '../planner/bind/literal.js';
import { unlessRefused } from '../types/error.js';
import type { SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import { Prepared } from './prepared.js';
import { type ShapeMatcher, shapeMatcher } from './shape-matcher.js';

const MOST_STATEMENTS = 256;
/** The text of all the statements kept. Their trees and code take a few hundred times that. */
const MOST_CHARACTERS = 256 * 1024;
const MOST_VARIANTS = 4;
/** Statements of one shape in a row, before it pays to make a matcher for that shape. */
const LONG_RUN = 32;

/** A statement with the values to run it with. */
export interface Invocation {
  readonly prepared: Prepared;
  readonly parameters: readonly Value[];
  readonly parameterTypes: readonly SqlType[];
  /** When `prepared` was found by shape: the text that was really given. */
  readonly sql?: string;
}

/** Turns an offset in the prepared statement's text into one in the text that was given. */
export function relocate({ prepared, sql = prepared.sql }: Invocation, offset: number): number {
  const [from, to] = [prepared.sql, sql].map((text) => statementShape(text)?.literals ?? []);
  // The text between literals is the same in both, so an offset keeps its distance from the next literal.
  const next = from.findIndex(({ start }) => start >= offset);
  return offset + (next < 0 ? sql.length - prepared.sql.length : to[next].start - from[next].start);
}

interface Variant {
  readonly prepared: Prepared;
  readonly literals: readonly ShapeLiteral[];
}

function fits({ prepared, literals }: Variant, given: readonly ShapeLiteral[]): boolean {
  const taken = prepared.literals?.taken;
  if (!prepared.bound || !taken) return false;
  return (
    taken.size === literals.length || literals.every((literal, i) => taken.has(i) || literal.text === given[i].text)
  );
}

/** Undefined if a number is out of range, which the binder reports better. */
function invoke(prepared: Prepared, literals: readonly ShapeLiteral[], sql: string): Invocation | undefined {
  const parameters = new Array<Value>(literals.length);
  const parameterTypes = new Array<SqlType>(literals.length);
  for (let i = 0; i < literals.length; i++) {
    const { type: kind, text } = literals[i];
    const typed = unlessRefused(() => literalValue(kind, text));
    if (!typed) return undefined;
    parameters[i] = typed.value;
    parameterTypes[i] = typed.type;
  }
  return { prepared, parameters, parameterTypes, sql };
}

function withoutParameters(prepared: Prepared): Invocation {
  return { prepared, parameters: [], parameterTypes: [] };
}

export class StatementCache {
  private readonly entries = new Map<string, Variant[]>();
  private characters = 0;
  private readonly sighted = new Set<number>();
  private run?: { readonly variant: Variant; length: number; matcher?: ShapeMatcher };

  private keep(key: string, variant: Variant): Prepared {
    const { prepared } = variant;
    if (!isPlannable(prepared.statement) || prepared.sql.length > MOST_CHARACTERS) return prepared;
    const variants = [variant, ...(this.entries.get(key) ?? [])].slice(0, MOST_VARIANTS);
    this.forget(key);
    this.entries.set(key, variants);
    for (const each of variants) this.characters += each.prepared.sql.length;
    for (const oldest of this.entries.keys()) {
      if (oldest === key || (this.entries.size <= MOST_STATEMENTS && this.characters <= MOST_CHARACTERS)) break;
      this.forget(oldest);
    }
    return prepared;
  }

  private forget(key: string): void {
    for (const { prepared } of this.entries.get(key) ?? []) this.characters -= prepared.sql.length;
    this.entries.delete(key);
  }

  /** The statement with exactly this text. */
  byText(sql: string): Prepared {
    // No shape starts with this character.
    const key = `\0${sql}`;
    return (
      this.entries.get(key)?.[0].prepared ??
      this.keep(key, { prepared: new Prepared(sql, parseStatement(sql)), literals: [] })
    );
  }

  /** For a statement that is given no parameters. */
  byShape(sql: string): Invocation {
    const { run } = this;
    const matched = run?.matcher?.(sql);
    const invocation =
      run && matched && fits(run.variant, matched) ? invoke(run.variant.prepared, matched, sql) : this.lookUp(sql);
    return invocation ?? withoutParameters(this.byText(sql));
  }

  private lookUp(sql: string): Invocation | undefined {
    const shape = sql.length > MOST_CHARACTERS ? undefined : statementShape(sql);
    if (!shape || shape.literals.length === 0) return undefined;
    const { key, literals } = shape;
    const variant = this.entries.get(key)?.find((each) => fits(each, literals));
    if (variant) {
      if (this.run?.variant !== variant) this.run = { variant, length: 0 };
      if (++this.run.length === LONG_RUN) this.run.matcher = shapeMatcher(shape);
      return invoke(variant.prepared, literals, sql);
    }
    const statement = parseStatement(sql);
    if (!isPlannable(statement) || this.isFirstSighting(key)) return withoutParameters(new Prepared(sql, statement));
    const slots = { indexAt: new Map(literals.map(({ start }, i) => [start, i])), taken: new Set<number>() };
    return invoke(this.keep(key, { prepared: new Prepared(sql, statement, slots), literals }), literals, sql);
  }

  /** Most shapes never come again, and keeping their trees and code would only burden the garbage collector. */
  private isFirstSighting(key: string): boolean {
    const hash = hashText(key);
    if (this.sighted.has(hash)) return false;
    if (this.sighted.size >= MOST_STATEMENTS) this.sighted.clear();
    this.sighted.add(hash);
    return true;
  }
}
