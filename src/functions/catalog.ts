/**
 * The one table of functions and operators, and the way from a name and the types of its arguments to something that
 * runs. Operators go by their symbols. The binder casts each argument to the type that the resolution names.
 */
import { commonType } from '../types/cast.js';
import { enumerationIn } from '../types/definitions/enum-type.js';
import { type RookError, sqlError } from '../types/error.js';
import { didYouMean } from '../types/names.js';
import type { SqlType } from '../types/sql-type.js';
import { typeLabel } from '../types/type-names.js';
import type { Value } from '../types/value.js';
import type { Accumulator } from './accumulator.js';
import { generalAggregates } from './aggregates/aggregates.js';
import { orderedSetAggregates } from './aggregates/ordered-set-aggregates.js';
import { statisticalAggregates } from './aggregates/statistics.js';
import { arrayAggregates } from './aggregates/array-aggregates.js';
import { arrayFunctions } from './arrays/array-functions.js';
import { conditionalForms, groupingFunction } from './conditional-forms.js';
import { datetimeFunctions } from './datetime/datetime.js';
import type { AggregateOverload, Definition, Overload, ScalarBehaviour, WindowOverload } from './definition.js';
import { enumFunctions } from './enums.js';
import { extensionFunctions } from './extensions.js';
import { formattingFunctions } from './formatting/formatting.js';
import { jsonAggregates } from './json/json-aggregates.js';
import { jsonFunctions } from './json/json-functions.js';
import { networkFunctions } from './networks.js';
import { arithmeticOperators } from './numbers/arithmetic.js';
import { mathFunctions } from './numbers/math.js';
import { randomFunctions } from './numbers/random.js';
import { type Resolution, resolveOverload } from './overload-resolution.js';
import { objectLookupFunctions } from './object-lookup.js';
import { systemFunctions } from './system.js';
import { byteaFunctions } from './text/bytes.js';
import { citextFunctions } from './text/citext.js';
import { patternFunctions } from './text/patterns.js';
import { stringFunctions } from './text/strings.js';
import { alternativeTo, isUnsupportedCall, isUnsupportedFunction } from './unsupported.js';
import { windowFunctions } from './window-functions.js';

type FunctionKind = 'scalar' | 'aggregate' | 'window';

interface Typed {
  readonly argumentTypes: SqlType[];
  readonly returns: SqlType;
}

export interface ResolvedScalar extends Typed, Pick<ScalarBehaviour, 'usesContext' | 'writes' | 'inline'> {
  /** Any NULL argument makes the result NULL, without a call. */
  readonly strict: boolean;
  /** The result is not NULL unless an argument is. */
  readonly neverNull: boolean;
  readonly volatility: 'immutable' | 'stable' | 'volatile';
  readonly run: (...args: unknown[]) => Value;
  readonly specialize?: (constants: readonly (Value | undefined)[]) => ((...args: unknown[]) => Value) | undefined;
}

export interface ResolvedAggregate extends Typed, Pick<AggregateOverload, 'takesNulls' | 'keepsInput'> {
  create(): Accumulator;
}

export type ResolvedWindowFunction = ResolvedAggregate | (Typed & Pick<WindowOverload, 'valueAt'>);

/** A function or operator as help and the reference page show it. */
interface FunctionSummary {
  readonly name: string;
  readonly kind: FunctionKind;
  readonly subject: string;
  /** One signature for each overload, such as `text, int -> text`. */
  readonly signatures: readonly string[];
  readonly description: string;
  readonly example: string;
}

function summarize(kind: FunctionKind, subjects: Record<string, readonly Definition<Overload>[]>): FunctionSummary[] {
  return Object.entries(subjects).flatMap(([subject, definitions]) =>
    definitions.flatMap(({ names, description, example, overloads }) => {
      const signatures = overloads.map(({ signature }) => signature);
      return names.map((name) => ({ name, kind, subject, signatures, description, example }));
    }),
  );
}

function buildTable() {
  const [strings, patterns] = [stringFunctions(), patternFunctions()];
  const scalars = {
    Arithmetic: arithmeticOperators(),
    Mathematics: [...mathFunctions(), ...randomFunctions()],
    Text: strings,
    Patterns: patterns,
    CITEXT: citextFunctions([...strings, ...patterns]),
    'Dates and times': datetimeFunctions(),
    Formatting: formattingFunctions(),
    Enums: enumFunctions(),
    'Network addresses': networkFunctions(),
    Bytes: byteaFunctions(),
    Arrays: arrayFunctions(),
    JSON: jsonFunctions(),
    'uuid-ossp and pgcrypto': extensionFunctions(),
    'Sequences and the session': [...systemFunctions(), ...objectLookupFunctions()],
    'Grouping sets': [groupingFunction()],
  };
  const aggregates = {
    Aggregates: [...generalAggregates(), ...arrayAggregates(), ...jsonAggregates()],
    Statistics: statisticalAggregates(),
  };
  const orderedSets = orderedSetAggregates();
  const windows = windowFunctions();
  const summaries = [
    ...summarize('scalar', { 'Comparisons and conditions': conditionalForms(), ...scalars }),
    ...summarize('aggregate', { ...aggregates, 'Ordered-set aggregates': orderedSets }),
    ...summarize('window', { 'Window functions': windows }),
  ];
  const kinds = new Map(summaries.map(({ name, kind }) => [name, kind]));
  return {
    scalars: Object.values(scalars).flat(),
    aggregates: Object.values(aggregates).flat(),
    orderedSets,
    windows,
    summaries,
    kinds,
  };
}

let built: ReturnType<typeof buildTable> | undefined;

/** Built on first use, so that a statement without functions does not wait for it. */
const table = () => (built ??= buildTable());

export function listFunctions(): readonly FunctionSummary[] {
  return table().summaries;
}

export function functionKind(name: string): FunctionKind | undefined {
  return table().kinds.get(name);
}

/** Operators that people know by a keyword. */
export const SPELLED_OUT = new Map(
  Object.entries({ '~~': 'LIKE', '!~~': 'NOT LIKE', '~~*': 'ILIKE', '!~~*': 'NOT ILIKE' }),
);
const MAX_HINTED_SIGNATURES = 8;

function isOperator(name: string): boolean {
  return /^[-+*/<>=~!@#%^&|?]+$/.test(name);
}

function unresolved(name: string, types: readonly SqlType[], problem: 'none' | 'ambiguous'): RookError {
  const labels = types.map(typeLabel);
  const call = `${name}(${labels.join(', ')})`;
  const operation = labels.toSpliced(-1, 0, SPELLED_OUT.get(name) ?? name).join(' ');
  const addCasts = 'you might need to add explicit type casts';
  if (problem === 'ambiguous') {
    const message = isOperator(name) ? `operator is not unique: ${operation}` : `function ${call} is not unique`;
    return sqlError('ambiguousFunction', message, { hint: addCasts });
  }
  if (name === '@?' || (name === '@@' && labels[0] === 'jsonb'))
    return sqlError('featureNotSupported', `the JSON path operator ${name} is not supported`, {
      hint: 'use @>, ? or #>',
    });
  if (isOperator(name)) {
    const joinsText = name === '+' && labels.some((label) => label === 'text' || label.startsWith('character'));
    return sqlError('undefinedFunction', `operator does not exist: ${operation}`, {
      hint: joinsText ? 'use || to join text' : addCasts,
    });
  }
  const alternative = alternativeTo(name);
  if (isUnsupportedFunction(name) && !functionKind(name)) {
    return sqlError('featureNotSupported', `function ${name} is not supported`, { hint: alternative });
  }
  if (isUnsupportedCall(call)) return sqlError('featureNotSupported', `function ${call} is not supported`);
  const forms = listFunctions()
    .filter((entry) => entry.name === name)
    .flatMap(({ signatures }) => signatures)
    .map((signature) => `(${signature.slice(0, signature.indexOf(' ->'))})`);
  const listed = forms.length > MAX_HINTED_SIGNATURES ? addCasts : `${name} takes ${forms.join(', ')}; ${addCasts}`;
  const hint = forms.length > 0 ? listed : (alternative ?? didYouMean(name, table().kinds.keys()));
  return sqlError('undefinedFunction', `function ${call} does not exist`, { hint });
}

function resolve<Kind extends Overload>(
  name: string,
  types: readonly SqlType[],
  definitions: readonly Definition<Kind>[],
): Resolution<Kind> {
  const overloads = definitions.filter(({ names }) => names.includes(name)).flatMap(({ overloads }) => overloads);
  const resolution = resolveOverload(overloads, types, isOperator(name));
  if (typeof resolution === 'string') throw unresolved(name, types, resolution);
  return resolution;
}

/** Calls with more arguments than this are of `concat` and its kind, whose combinations of types have no end. */
const MAX_CACHED_ARGUMENTS = 3;

function typeKey({ name, standsFor, element, suggests }: SqlType): string {
  const inner = element ?? suggests;
  return `${name}${standsFor ?? ''}${inner ? ` ${typeKey(inner)}` : ''}`;
}

/** Resolution does not depend on the types' modifiers, and binding asks the same few questions again and again. */
function cached<Resolved>(
  cache: Map<string, Resolved>,
  name: string,
  types: readonly SqlType[],
  compute: () => Resolved,
): Resolved {
  // An enum belongs to one database, and its labels change.
  if (types.length > MAX_CACHED_ARGUMENTS || types.some(enumerationIn)) return compute();
  const key = types.reduce((sofar, type) => `${sofar}\0${typeKey(type)}`, name);
  if (!cache.has(key)) cache.set(key, compute());
  return cache.get(key)!;
}

const resolvedScalars = new Map<string, ResolvedScalar>();
const resolvedAggregates = new Map<string, ResolvedAggregate>();

export function resolveScalar(name: string, types: readonly SqlType[]): ResolvedScalar {
  return cached(resolvedScalars, name, types, () => {
    const { overload, argumentTypes, returns } = resolve(name, types, table().scalars);
    const { takesNulls, mayBeNull, volatility = 'immutable', ...behaviour } = overload.bind(argumentTypes);
    return {
      argumentTypes,
      returns,
      strict: !takesNulls,
      neverNull: !mayBeNull,
      volatility,
      ...behaviour,
    } as ResolvedScalar;
  });
}

/** `types` is empty for `count(*)`. With WITHIN GROUP, the resolved arguments are the sorted value and then `types`. */
export function resolveAggregate(
  name: string,
  types: readonly SqlType[],
  withinGroupTypes?: readonly SqlType[],
): ResolvedAggregate {
  const isOrderedSet = table().orderedSets.some(({ names }) => names.includes(name));
  if (isOrderedSet && !withinGroupTypes) {
    throw sqlError('wrongObjectType', `WITHIN GROUP is required for ordered-set aggregate ${name}`);
  }
  if (!isOrderedSet && withinGroupTypes) {
    throw sqlError('wrongObjectType', `${name} is not an ordered-set aggregate, so it cannot have WITHIN GROUP`);
  }
  const allTypes = [...(withinGroupTypes ?? []), ...types];
  if (withinGroupTypes && withinGroupTypes.length !== 1) throw unresolved(name, allTypes, 'none');
  return cached(resolvedAggregates, name, allTypes, () => {
    const definitions = isOrderedSet ? table().orderedSets : table().aggregates;
    const { overload, argumentTypes, returns } = resolve(name, allTypes, definitions);
    const { takesNulls, keepsInput } = overload;
    return { argumentTypes, returns, takesNulls, keepsInput, create: () => overload.create(argumentTypes) };
  });
}

export function resolveWindowFunction(name: string, types: readonly SqlType[]): ResolvedWindowFunction {
  if (functionKind(name) === 'aggregate') return resolveAggregate(name, types);
  // The third argument of lag and lead stands in for the first, so the two take one type.
  const shared = types.length === 3 ? commonType([types[0], types[2]]) : undefined;
  if (types.length === 3 && !shared) throw unresolved(name, types, 'none');
  const { overload, ...typed } = resolve(name, shared ? [shared, types[1], shared] : types, table().windows);
  return { ...typed, valueAt: overload.valueAt };
}
