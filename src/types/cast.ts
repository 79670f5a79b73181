/**
 * Which types convert to which, and how, by PostgreSQL's rules. A cast takes the rule that the definition of either
 * type gives. Failing that, every type converts to and from text by its own output and input.
 */
import { sqlError } from './error.js';
import { isJavaScriptNumber, JAVASCRIPT_NUMBER } from './float.js';
import { formatterFor } from './format-value.js';
import { definitionOf } from './registry.js';
import { sameType, type SqlType, TEXT } from './sql-type.js';
import type { CastContext, CastRule, TypeDefinition } from './type-definition.js';
import { isTextType, typeLabel } from './type-names.js';
import type { Value } from './value.js';

export type Cast = (value: Value) => Value;

const CONTEXTS: readonly CastContext[] = ['implicit', 'assignment', 'explicit'];
const UNCHANGED: CastRule = { context: 'implicit' };

function ruleFor(from: SqlType, to: SqlType): CastRule | undefined {
  if (from.name === to.name) return UNCHANGED;
  const own = definitionOf(to).cast(from, to) ?? definitionOf(from).cast(from, to);
  if (own) return own;
  const isLiteral = from.name === 'unknown';
  if (!isLiteral && !isTextType(from))
    return isTextType(to) ? { context: 'assignment', convert: formatterFor(from) } : undefined;
  if (isTextType(to)) return UNCHANGED;
  const { parse } = definitionOf(to);
  return {
    context: isLiteral || from.standsFor === to.name ? 'implicit' : 'explicit',
    convert: (text: string) => parse(text, to),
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

/** The type that the branches of a UNION, CASE or VALUES share, if any. Literals alone make TEXT. */
export function commonType(types: readonly SqlType[]): SqlType | undefined {
  let common: SqlType | undefined;
  for (const type of types) {
    if (type.name === 'unknown' || type.name === common?.name) continue;
    if (type.standsFor && types.some(({ name }) => name === type.standsFor)) continue;
    if (common && categoryOf(common) !== categoryOf(type)) return undefined;
    if (common && canCast(type, common, 'implicit')) continue;
    if (common && !canCast(common, type, 'implicit')) return undefined;
    common = type;
  }
  if (!common) return TEXT;
  const fractional = types.filter(({ name }) => name === 'float' || name === 'real' || name === 'numeric');
  if (fractional.length > 0 && fractional.every(isJavaScriptNumber)) return JAVASCRIPT_NUMBER;
  const isAlike = (type: SqlType) => sameType(type, common) || (common.standsFor && type.name === 'unknown');
  return types.every(isAlike) ? common : { name: common.name };
}
