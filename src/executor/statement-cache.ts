/**
 * Statements that were seen before, so that they are not parsed and compiled again. One without parameters is found
 * by its shape: 200,000 INSERTs that differ only in their literals are one statement, whose literals are parameters.
 */
import { parseStatement } from '../parser/parse.js';
import { type ShapeLiteral, statementShape } from '../parser/shape.js';
import { unlessRefused } from '../types/error.js';
import { type SqlType, UNKNOWN } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import { literalValue } from './bind/literal.js';
import { isPlannable, Prepared } from './prepared.js';

const MOST_STATEMENTS = 256;
/** The text of all the statements kept. Their trees and code take a few hundred times that. */
const MOST_CHARACTERS = 256 * 1024;
const MOST_VARIANTS = 4;

/** A statement with the values to run it with. */
export interface Invocation {
  readonly prepared: Prepared;
  readonly parameters: readonly Value[];
  readonly parameterTypes: readonly SqlType[];
  /** When `prepared` is another text of the same shape: turns an offset in that text into one in this. */
  readonly relocate?: (offset: number) => number;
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

function invoke(prepared: Prepared, literals: readonly ShapeLiteral[], relocate?: Invocation['relocate']): Invocation {
  const parameters: Value[] = [];
  const parameterTypes: SqlType[] = [];
  for (const { type: kind, text } of literals) {
    const typed = kind === 'number' ? literalValue(kind, text) : { value: text, type: UNKNOWN };
    parameters.push(typed.value);
    parameterTypes.push(typed.type);
  }
  return { prepared, parameters, parameterTypes, relocate };
}

export class StatementCache {
  private readonly entries = new Map<string, Variant[]>();
  private characters = 0;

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
    const shape = sql.length > MOST_CHARACTERS ? undefined : statementShape(sql);
    const plain = () => ({ prepared: this.byText(sql), parameters: [], parameterTypes: [] });
    if (!shape || shape.literals.length === 0) return plain();
    const { key, literals } = shape;
    const known = this.entries.get(key)?.find((variant) => fits(variant, literals));
    if (known) {
      // The text between literals is the same in both, so an offset keeps its distance from the next literal.
      const relocate = (offset: number) => {
        const next = known.literals.findIndex(({ start }) => start >= offset);
        return (
          offset +
          (next < 0 ? sql.length - known.prepared.sql.length : literals[next].start - known.literals[next].start)
        );
      };
      return unlessRefused(() => invoke(known.prepared, literals, relocate)) ?? plain();
    }
    const statement = parseStatement(sql);
    if (!isPlannable(statement)) return { prepared: new Prepared(sql, statement), parameters: [], parameterTypes: [] };
    const slots = { indexAt: new Map(literals.map(({ start }, i) => [start, i])), taken: new Set<number>() };
    return (
      unlessRefused(() =>
        invoke(this.keep(key, { prepared: new Prepared(sql, statement, slots), literals }), literals),
      ) ?? plain()
    );
  }
}
