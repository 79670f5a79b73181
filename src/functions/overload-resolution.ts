/**
 * Picks the overload that a call means, by the steps of PostgreSQL's manual ("Type Conversion"): an exact match, else
 * the most exact arguments, else the most preferred types, else whatever the quoted literals can best be.
 */
import { canCast, categoryOf, commonType } from '../types/cast.js';
import { definitionOf } from '../types/registry.js';
import {
  arrayOf,
  sameBaseType,
  settledType,
  type SqlType,
  type TypeName,
  UNKNOWN,
  withoutModifiers,
} from '../types/sql-type.js';
import type { Overload } from './definition.js';

/** Undefined stands for `any` and its kind, which never count as a better match than another. */
type Parameter = SqlType | undefined;

interface Candidate<Kind> {
  readonly overload: Kind;
  /** The signature's word for each argument. */
  readonly words: readonly string[];
  readonly parameters: readonly Parameter[];
}

export interface Resolution<Kind> {
  readonly overload: Kind;
  readonly argumentTypes: SqlType[];
  readonly returns: SqlType;
}

function parameterOf(word: string): Parameter {
  if (word.startsWith('any')) return undefined;
  return word.endsWith('[]') ? arrayOf({ name: word.slice(0, -2) as TypeName }) : { name: word as TypeName };
}

/** The overload as a candidate for a call with `count` arguments, if it takes that many. */
function candidateOf<Kind extends Overload>(overload: Kind, count: number): Candidate<Kind> | undefined {
  const { signature } = overload;
  const written = signature.slice(0, signature.indexOf('->')).match(/[a-z]+(?:\[\])?/g) ?? [];
  if (signature.includes('...') ? count < written.length : count !== written.length) return undefined;
  const words = Array.from({ length: count }, (_, i) => written[Math.min(i, written.length - 1)]);
  return { overload, words, parameters: words.map(parameterOf) };
}

/** The type that `anyelement` stands for in a call, if the arguments agree on one. */
function elementTypeOf({ overload, words }: Candidate<Overload>, types: readonly SqlType[]): SqlType | undefined {
  const given: SqlType[] = [];
  const suggested: SqlType[] = [];
  for (const [i, type] of types.entries()) {
    if (words[i] === 'anyelement' || words[i] === 'anyenum') given.push(type);
    if (words[i] !== 'anyarray') continue;
    if (!type.element && type.name !== 'unknown') return undefined;
    given.push(type.element ?? UNKNOWN);
    if (type.suggests) suggested.push(type.suggests.element ?? type.suggests);
  }
  const isOpen = given.every(({ name }) => name === 'unknown');
  const element = commonType(isOpen ? [...given, ...suggested] : given);
  if (!element || (element.element && overload.signature.includes('anyarray'))) return undefined;
  if (words.includes('anyenum') && !element.enumeration) return undefined;
  const fits = given.every((type) => canCast(type, element, 'implicit'));
  return fits ? withoutModifiers(element) : undefined;
}

function isPolymorphic(word: string): boolean {
  return word === 'anyelement' || word === 'anyenum' || word === 'anyarray';
}

function accepts(candidate: Candidate<Overload>, types: readonly SqlType[]): boolean {
  const { words, parameters } = candidate;
  const fits = (parameter: Parameter, i: number) =>
    parameter ? canCast(types[i], parameter, 'implicit') : words[i] !== 'anynonarray' || !settledType(types[i]).element;
  return parameters.every(fits) && (!words.some(isPolymorphic) || elementTypeOf(candidate, types) !== undefined);
}

function keepBest<Kind>(
  candidates: Candidate<Kind>[],
  scores: (parameter: SqlType, position: number) => boolean,
): Candidate<Kind>[] {
  const totals = candidates.map(({ parameters }) => parameters.filter((type, i) => type && scores(type, i)).length);
  const best = Math.max(...totals);
  return candidates.filter((_, i) => totals[i] === best);
}

/** A quoted literal is text if any candidate takes text there, else of the one category that they all take. */
function narrowByLiterals<Kind>(candidates: Candidate<Kind>[], types: readonly SqlType[]): Candidate<Kind>[] {
  let narrowed = candidates;
  for (const [position, type] of types.entries()) {
    if (type.name !== 'unknown') continue;
    const categoryAt = ({ parameters }: Candidate<Kind>) => parameters[position] && categoryOf(parameters[position]);
    const categories = new Set(candidates.map(categoryAt));
    if (categories.size > 1 && !categories.has('string')) return candidates;
    const fitting = candidates.filter((candidate) => categories.size === 1 || categoryAt(candidate) === 'string');
    const preferred = fitting.filter(
      ({ parameters }) => parameters[position] && definitionOf(parameters[position]).isPreferred,
    );
    narrowed = narrowed.filter((candidate) => (preferred.length > 0 ? preferred : fitting).includes(candidate));
  }
  return narrowed.length > 0 ? narrowed : candidates;
}

function narrow<Kind extends Overload>(
  all: Candidate<Kind>[],
  types: readonly SqlType[],
  isOperator: boolean,
): Candidate<Kind>[] {
  const known = types.filter((type) => type.name !== 'unknown');
  const assumed = known.length > 0 && known.every((type) => sameBaseType(type, known[0])) && types.map(() => known[0]);
  const sought = (isOperator && assumed) || types;
  const exact = all.find(({ parameters }) => parameters.every((type, i) => type && sameBaseType(type, sought[i])));
  if (exact) return [exact];

  let candidates = all.filter((candidate) => accepts(candidate, types));
  candidates = keepBest(candidates, (type, i) => sameBaseType(type, types[i]));
  candidates = keepBest(
    candidates,
    (type, i) =>
      sameBaseType(type, types[i]) || (definitionOf(type).isPreferred && categoryOf(type) === categoryOf(types[i])),
  );
  if (candidates.length > 1) candidates = narrowByLiterals(candidates, types);
  const asKnown = assumed ? candidates.filter((candidate) => accepts(candidate, assumed)) : [];
  if (asKnown.length === 1) return asKnown;
  // Where nothing else decides, a quoted literal is rather one value than an array.
  const isQuoted = (i: number) => types[i].name === 'unknown' && !types[i].suggests;
  const plain = candidates.filter(({ parameters }) => !parameters.some((type, i) => type?.element && isQuoted(i)));
  return plain.length === 1 ? plain : candidates;
}

/** A result of `any` has the type of the first argument. */
export function resolveOverload<Kind extends Overload>(
  overloads: readonly Kind[],
  types: readonly SqlType[],
  isOperator: boolean,
): Resolution<Kind> | 'none' | 'ambiguous' {
  const all = overloads.flatMap((overload) => candidateOf(overload, types.length) ?? []);
  const candidates = narrow(all, types, isOperator);
  if (candidates.length > 1 && types.some(({ suggests }) => suggests)) {
    return resolveOverload(
      overloads,
      types.map((type) => type.suggests ?? type),
      isOperator,
    );
  }
  if (candidates.length !== 1) return candidates.length === 0 ? 'none' : 'ambiguous';
  const [{ overload, words }] = candidates;
  const element = words.some(isPolymorphic) ? elementTypeOf(candidates[0], types) : undefined;
  const typeOf = (word: string) =>
    word === 'anyelement' || word === 'anyenum' ? element : word === 'anyarray' ? arrayOf(element!) : parameterOf(word);
  const argumentTypes = words.map((word, i) => typeOf(word) ?? withoutModifiers(settledType(types[i])));
  const result = overload.signature.slice(overload.signature.lastIndexOf(' ') + 1);
  return { overload, argumentTypes, returns: typeOf(result) ?? argumentTypes[0] };
}
