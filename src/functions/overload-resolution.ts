/**
 * Picks the overload that a call means, by the steps of PostgreSQL's manual ("Type Conversion"): an exact match, else
 * the most exact arguments, else the most preferred types, else whatever the quoted literals can best be.
 */
import { canCast, categoryOf } from '../types/cast.js';
import { definitionOf } from '../types/registry.js';
import { type SqlType, TEXT, type TypeName, withoutModifiers } from '../types/sql-type.js';
import type { Overload } from './definition.js';

/** Undefined stands for `any`. */
type Parameter = SqlType | undefined;

interface Candidate<Kind> {
  readonly overload: Kind;
  readonly parameters: readonly Parameter[];
}

export interface Resolution<Kind> {
  readonly overload: Kind;
  readonly argumentTypes: SqlType[];
  readonly returns: SqlType;
}

/** The parameters for a call with `count` arguments, if the overload takes that many. */
function parametersOf({ signature }: Overload, count: number): Parameter[] | undefined {
  const names = signature.slice(0, signature.indexOf('->')).match(/[a-z]+/g) ?? [];
  if (signature.includes('...') ? count < names.length : count !== names.length) return undefined;
  return Array.from({ length: count }, (_, i) => {
    const name = names[Math.min(i, names.length - 1)];
    return name === 'any' ? undefined : { name: name as TypeName };
  });
}

function accepts(parameters: readonly Parameter[], types: readonly SqlType[]): boolean {
  return parameters.every((parameter, i) => !parameter || canCast(types[i], parameter, 'implicit'));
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

function narrow<Kind>(all: Candidate<Kind>[], types: readonly SqlType[], isOperator: boolean): Candidate<Kind>[] {
  const known = types.filter((type) => type.name !== 'unknown');
  const assumed = known.length > 0 && known.every(({ name }) => name === known[0].name) && types.map(() => known[0]);
  const sought = (isOperator && assumed) || types;
  const exact = all.find(({ parameters }) => parameters.every((type, i) => type?.name === sought[i].name));
  if (exact) return [exact];

  let candidates = all.filter(({ parameters }) => accepts(parameters, types));
  candidates = keepBest(candidates, ({ name }, i) => name === types[i].name);
  candidates = keepBest(
    candidates,
    (type, i) =>
      type.name === types[i].name || (definitionOf(type).isPreferred && categoryOf(type) === categoryOf(types[i])),
  );
  if (candidates.length > 1) candidates = narrowByLiterals(candidates, types);
  const asKnown = assumed ? candidates.filter(({ parameters }) => accepts(parameters, assumed)) : [];
  return asKnown.length === 1 ? asKnown : candidates;
}

/** A result of `any` has the type of the first argument. */
export function resolveOverload<Kind extends Overload>(
  overloads: readonly Kind[],
  types: readonly SqlType[],
  isOperator: boolean,
): Resolution<Kind> | 'none' | 'ambiguous' {
  const all = overloads.flatMap((overload) => {
    const parameters = parametersOf(overload, types.length);
    return parameters ? [{ overload, parameters }] : [];
  });
  const candidates = narrow(all, types, isOperator);
  if (candidates.length !== 1) return candidates.length === 0 ? 'none' : 'ambiguous';
  const [{ overload, parameters }] = candidates;
  const argumentTypes = parameters.map(
    (type, i) => type ?? (types[i].name === 'unknown' ? TEXT : withoutModifiers(types[i])),
  );
  const result = overload.signature.slice(overload.signature.lastIndexOf(' ') + 1);
  return { overload, argumentTypes, returns: result === 'any' ? argumentTypes[0] : { name: result as TypeName } };
}
