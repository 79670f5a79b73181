/**
 * The plan cache: statements that were seen before, so that they are not parsed and compiled again.
 *
 * A statement with parameters is found by its text. One without is found by its shape, which is its text with the
 * literals taken out. The literals are then passed as parameters, a technique known as auto-parameterization, so
 * 200,000 INSERTs that differ only in their values are compiled as one statement.
 *
 * Not every literal can be a parameter: the 1 of `ORDER BY 1` decides the plan. So a shape has a few variants, each of
 * which serves the statements that agree with it on such literals.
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
/** Bounds the total length of the cached statements' text. Their trees and code take a few hundred times as much. */
const MOST_CHARACTERS = 256 * 1024;
const MOST_VARIANTS = 4;
/** After this many statements of one shape in a row, it pays to make a `ShapeMatcher` for that shape. */
const LONG_STREAK = 32;

/** A statement with the values to run it with. */
export interface Invocation {
  readonly prepared: Prepared;
  readonly parameters: readonly Value[];
  readonly parameterTypes: readonly SqlType[];
  /** The text that the user wrote, if `prepared` was found by shape and so may have other literals in its text. */
  readonly sql?: string;
}

/** Turns an error's offset in the cached statement's text into the offset in the text that the user wrote. */
export function relocate({ prepared, sql = prepared.sql }: Invocation, offset: number): number {
  const [from, to] = [prepared.sql, sql].map((text) => statementShape(text)?.literals ?? []);
  // The text between literals is the same in both, so an offset keeps its distance from the next literal.
  const next = from.findIndex(({ start }) => start >= offset);
  return offset + (next < 0 ? sql.length - prepared.sql.length : to[next].start - from[next].start);
}

/** A cached statement, with the literals that it was first written with. */
interface Variant {
  readonly prepared: Prepared;
  readonly literals: readonly ShapeLiteral[];
}

/** Whether a variant serves a statement with `others` for literals: all that did not become parameters must be equal. */
function canServe({ prepared, literals }: Variant, others: readonly ShapeLiteral[]): boolean {
  const taken = prepared.literals?.taken;
  if (!prepared.bound || !taken) return false;
  return (
    taken.size === literals.length || literals.every((literal, i) => taken.has(i) || literal.text === others[i].text)
  );
}

/** Turns the literals into parameters. Returns undefined if a number is out of range, which the binder reports better. */
function withLiterals(prepared: Prepared, literals: readonly ShapeLiteral[], sql: string): Invocation | undefined {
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
  /** The variants under each shape or text. A Map keeps the order of insertion, so its first key is the oldest. */
  private readonly entries = new Map<string, Variant[]>();
  private characters = 0;
  /** The hashes of the shapes that have been seen lately. */
  private readonly seenShapes = new Set<number>();
  /** The variant that was found last, and how many times in a row. */
  private streak?: { readonly variant: Variant; length: number; matcher?: ShapeMatcher };

  /** Caches a variant if it has a plan to reuse, and evicts the oldest entries until the cache is within its bounds. */
  private keep(key: string, variant: Variant): Prepared {
    const { prepared } = variant;
    if (!isPlannable(prepared.statement) || prepared.sql.length > MOST_CHARACTERS) return prepared;
    const variants = [variant, ...(this.entries.get(key) ?? [])].slice(0, MOST_VARIANTS);
    this.evict(key);
    this.entries.set(key, variants);
    for (const each of variants) this.characters += each.prepared.sql.length;
    for (const oldest of this.entries.keys()) {
      if (oldest === key || (this.entries.size <= MOST_STATEMENTS && this.characters <= MOST_CHARACTERS)) break;
      this.evict(oldest);
    }
    return prepared;
  }

  private evict(key: string): void {
    for (const { prepared } of this.entries.get(key) ?? []) this.characters -= prepared.sql.length;
    this.entries.delete(key);
  }

  /** Finds the statement with exactly this text, or parses it. */
  byText(sql: string): Prepared {
    // Texts and shapes share one map, and no shape starts with this character.
    const key = `\0${sql}`;
    return (
      this.entries.get(key)?.[0].prepared ??
      this.keep(key, { prepared: new Prepared(sql, parseStatement(sql)), literals: [] })
    );
  }

  /** Finds or parses a statement that has no parameters of its own. */
  byShape(sql: string): Invocation {
    const { streak } = this;
    const matched = streak?.matcher?.(sql);
    const invocation =
      streak && matched && canServe(streak.variant, matched)
        ? withLiterals(streak.variant.prepared, matched, sql)
        : this.lookUpShape(sql);
    return invocation ?? withoutParameters(this.byText(sql));
  }

  private lookUpShape(sql: string): Invocation | undefined {
    const shape = sql.length > MOST_CHARACTERS ? undefined : statementShape(sql);
    if (!shape || shape.literals.length === 0) return undefined;
    const { key, literals } = shape;
    const variant = this.entries.get(key)?.find((each) => canServe(each, literals));
    if (variant) {
      if (this.streak?.variant !== variant) this.streak = { variant, length: 0 };
      if (++this.streak.length === LONG_STREAK) this.streak.matcher = shapeMatcher(shape);
      return withLiterals(variant.prepared, literals, sql);
    }
    const statement = parseStatement(sql);
    if (!isPlannable(statement) || this.isNewShape(key)) return withoutParameters(new Prepared(sql, statement));
    const slots = { indexAt: new Map(literals.map(({ start }, i) => [start, i])), taken: new Set<number>() };
    return withLiterals(this.keep(key, { prepared: new Prepared(sql, statement, slots), literals }), literals, sql);
  }

  /** A shape is cached only when it comes a second time. Most never do, and would only burden the garbage collector. */
  private isNewShape(key: string): boolean {
    const hash = hashText(key);
    if (this.seenShapes.has(hash)) return false;
    if (this.seenShapes.size >= MOST_STATEMENTS) this.seenShapes.clear();
    this.seenShapes.add(hash);
    return true;
  }
}
