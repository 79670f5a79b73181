/**
 * Which types convert to which, and how, by PostgreSQL's rules. A cast takes the rule that the definition of either
 * type gives. Failing that, every type converts to and from text by its own output and input.
 */
import type { SqlArray } from './array.js';
import { sqlError } from './error.js';
import { isJavaScriptNumber, JAVASCRIPT_NUMBER } from './float.js';
import { formatterFor } from './format-value.js';
import { isUnzonedInstant, UNZONED_INSTANT } from './instant.js';
import { definitionOf } from './registry.js';
import {
  arrayOf,
  baseType,
  sameBaseType,
  sameType,
  settledType,
  type SqlType,
  TEXT,
  UNKNOWN,
  withoutModifiers,
} from './sql-type.js';
import { jsonToArrayText } from './structured-parameter.js';
import type { CastContext, CastRule, TypeDefinition } from './type-definition.js';
import { isTextType, typeLabel } from './type-names.js';
import type { Value } from './value.js';

export type Cast = (value: Value) => Value;

const CONTEXTS: readonly CastContext[] = ['implicit', 'assignment', 'explicit'];
const UNCHANGED: CastRule = { context: 'implicit' };

/** An array converts to another where its elements do. */
function ruleForElements(from: SqlType, to: SqlType): CastRule | undefined {
  const rule = ruleFor(from, to);
  const convert = rule?.convert as Cast | undefined;
  return rule && convert ? { context: rule.context, convert: (array: SqlArray) => array.map(convert) } : rule;
}

/** A JavaScript array or object becomes an array or JSON. Anywhere else it is more likely a mistake. */
function ruleForStructure(to: SqlType): CastRule | undefined {
  const { parse } = definitionOf(to);
  if (to.element) return { context: 'implicit', convert: (json: string) => parse(jsonToArrayText(json), to) };
  if (to.name.startsWith('json')) return { context: 'implicit', convert: (json: string) => parse(json, to) };
  return isTextType(to) ? { context: 'explicit' } : undefined;
}

function ruleFor(from: SqlType, to: SqlType): CastRule | undefined {
  if (from.element && to.element) return ruleForElements(from.element, to.element);
  if (from.name === to.name) return sameBaseType(from, to) ? UNCHANGED : undefined;
  if (from.suggests) return ruleForStructure(to);
  const own = definitionOf(to).cast(from, to) ?? definitionOf(from).cast(from, to);
  if (own) return own;
  const isLiteral = from.name === 'unknown';
  if (!isLiteral && !isTextType(from))
    return isTextType(to) ? { context: 'assignment', convert: formatterFor(from) } : undefined;
  if (isTextType(to)) return UNCHANGED;
  const { parse } = definitionOf(to);
  // The modifiers of an array's elements are applied afterwards, where a CAST may cut what an assignment refuses.
  const target = to.element ? withoutModifiers(to) : to;
  return {
    context: isLiteral || from.standsFor === to.name ? 'implicit' : 'explicit',
    convert: (text: string) => parse(text, target),
  };
}

export function canCast(from: SqlType, to: SqlType, context: CastContext): boolean {
  const rule = ruleFor(from, to);
  return rule !== undefined && CONTEXTS.indexOf(rule.context) <= CONTEXTS.indexOf(context);
}

/** Converts values that are not NULL. Undefined when they need no change. */
export function castFor(from: SqlType, to: SqlType, context: CastContext): Cast | undefined {
  if (sameType(from, to)) return undefined;
  if (!canCast(from, to, context)) {
    throw sqlError('cannotCoerce', `cannot cast type ${typeLabel(from)} to ${typeLabel(to)}`);
  }
  const convert = ruleFor(from, to)?.convert as Cast | undefined;
  const fit = definitionOf(to).modifiers?.fit(to, context);
  return convert && fit ? (value) => fit(convert(value)) : (convert ?? fit);
}

/** Types of one category can stand in for one another. */
export function categoryOf(type: SqlType): TypeDefinition['category'] {
  return definitionOf(type).category;
}

function commonArrayType(types: readonly SqlType[]): SqlType | undefined {
  if (types.some(({ name }) => name !== 'array' && name !== 'unknown')) return undefined;
  const element = commonType(types.map((type) => type.element ?? UNKNOWN));
  return element && arrayOf(element);
}

/** The type that the branches of a UNION, CASE or VALUES share, if any. Literals alone make TEXT. */
export function commonType(types: readonly SqlType[]): SqlType | undefined {
  if (types.some(({ element }) => element)) return commonArrayType(types);
  let common: SqlType | undefined;
  for (const type of types) {
    if (type.name === 'unknown' || (common && sameBaseType(type, common))) continue;
    if (type.standsFor && types.some(({ name }) => name === type.standsFor)) continue;
    if (common && categoryOf(common) !== categoryOf(type)) return undefined;
    if (common && canCast(type, common, 'implicit')) continue;
    if (common && !canCast(common, type, 'implicit')) return undefined;
    common = type;
  }
  if (!common) {
    const suggested = types.filter(({ suggests }) => suggests).map(settledType);
    return suggested.length > 0 ? commonType(suggested) : TEXT;
  }
  const fractional = types.filter(({ name }) => name === 'float' || name === 'real' || name === 'numeric');
  if (fractional.length > 0 && fractional.every(isJavaScriptNumber)) return JAVASCRIPT_NUMBER;
  const isAlike = (type: SqlType) =>
    sameType(type, common) || (common.standsFor && common.precision === undefined && type.name === 'unknown');
  if (types.every(isAlike)) return common;
  return common.name === 'timestamp' && types.some(isUnzonedInstant) ? UNZONED_INSTANT : baseType(common);
}
