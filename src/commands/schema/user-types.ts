/** CREATE TYPE ... AS ENUM, ALTER TYPE, and DROP TYPE and DOMAIN. `type-upkeep.ts` carries a change to the type's users. */
import type { AddLabel, AlterType, CreateEnum, DropType, Name, ObjectName } from '../../parser/ast/ast.js';
import type { Context } from '../../planner/context.js';
import { checkSchema } from '../../planner/relations.js';
import type { UserTypeDefinition } from '../../storage/catalog/definitions.js';
import { enumerationOf, enumTypeOf, withLabelAt } from '../../types/definitions/enum-type.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { didYouMean, nameKey, sameName } from '../../types/names.js';
import type { Enumeration } from '../../types/sql-type.js';
import { isBuiltInType } from '../../types/type-names.js';
import { dropDependents } from './dependents.js';
import { claimTypeName, skipOrRefuse } from './namespace.js';
import { dependentsOfType, followRenamedLabel, renameType, replaceEnumeration } from './type-upkeep.js';

const MAX_LABEL_BYTES = 63;

function duplicateLabel({ text, start: at }: Name) {
  return sqlError('duplicateObject', `enum label "${text}" already exists`, { at });
}

function checkLabel({ text, start: at }: Name): void {
  if (Buffer.byteLength(text) <= MAX_LABEL_BYTES) return;
  throw sqlError('invalidName', 'invalid enum label', { at, hint: `a label has at most ${MAX_LABEL_BYTES} bytes` });
}

function positionOfLabel({ labels }: Enumeration, { text, start: at }: Name): number {
  if (labels.includes(text)) return labels.indexOf(text);
  throw sqlError('invalidParameterValue', `"${text}" is not an existing enum label`, {
    at,
    hint: didYouMean(text, labels),
  });
}

export function createEnum({ name, labels }: CreateEnum, context: Context): void {
  claimTypeName(context, name);
  const texts = new Set<string>();
  for (const label of labels) {
    checkLabel(label);
    if (texts.has(label.text)) throw duplicateLabel(label);
    texts.add(label.text);
  }
  const type = enumTypeOf(enumerationOf(name.text, [...texts]));
  pointingAt(name.start, () => context.storage.putType(context.database, { name: name.text, type }));
}

/** With IF EXISTS, a missing type is a notice and gives undefined. */
function targetType(
  context: Context,
  word: string,
  name: ObjectName,
  ifExists = false,
): UserTypeDefinition | undefined {
  const { text, start: at } = name;
  const { catalog } = context.storage;
  if (!ifExists) checkSchema(context, name);
  const found = sameName(name.schema ?? 'public', 'public') ? catalog.findType(context.database, text) : undefined;
  if (found && word === 'DOMAIN' && !found.domain)
    throw sqlError('wrongObjectType', `"${found.name}" is not a domain`, { at });
  if (found) return found;
  if (!ifExists && isBuiltInType(nameKey(text)))
    throw sqlError('wrongObjectType', `"${text}" is a built-in type`, { at });
  const hint = didYouMean(text, namesOf(catalog.types(context.database)));
  skipOrRefuse(context, ifExists, sqlError('undefinedObject', `type "${text}" does not exist`, { at, hint }));
  return undefined;
}

function addLabel(context: Context, enumeration: Enumeration, { label, ifNotExists, place }: AddLabel): void {
  const { name, labels } = enumeration;
  checkLabel(label);
  if (labels.includes(label.text)) return skipOrRefuse(context, ifNotExists, duplicateLabel(label));
  const position = place ? positionOfLabel(enumeration, place.neighbour) + Number(place.after) : labels.length;
  const fitted = withLabelAt(enumeration, position, label.text);
  const next = fitted ?? enumerationOf(name, labels.toSpliced(position, 0, label.text));
  replaceEnumeration(context, name, next, { ranksChange: !fitted });
}

function renameLabel(context: Context, enumeration: Enumeration, label: Name, to: Name): void {
  checkLabel(to);
  const position = positionOfLabel(enumeration, label);
  if (enumeration.labels.includes(to.text)) throw duplicateLabel(to);
  replaceEnumeration(context, enumeration.name, { ...enumeration, labels: enumeration.labels.with(position, to.text) });
  followRenamedLabel(context, { from: label.text, to: to.text });
}

export function alterType({ word, name, change }: AlterType, context: Context): void {
  const found = targetType(context, word, name)!;
  if (change.kind === 'rename') {
    if (found.name === change.to.text || !sameName(found.name, change.to.text)) claimTypeName(context, change.to);
    return pointingAt(change.to.start, () => renameType(context, found, change.to.text));
  }
  if (found.domain) throw sqlError('wrongObjectType', `"${found.name}" is not an enum`, { at: name.start });
  if (change.kind === 'addLabel') addLabel(context, found.type.enumeration!, change);
  else renameLabel(context, found.type.enumeration!, change.label, change.to);
}

export function dropType({ word, names, ifExists, cascade }: DropType, context: Context): void {
  const { storage, database } = context;
  const types = names.flatMap((name) => targetType(context, word, name, ifExists) ?? []);
  // A domain goes before the enum that it may be built on.
  for (const { name } of types.toSorted((left, right) => Number(!left.domain) - Number(!right.domain))) {
    if (!storage.catalog.findType(database, name)) continue;
    pointingAt(names[0].start, () => dropDependents(context, `type ${name}`, dependentsOfType(context, name), cascade));
    storage.dropType(database, name);
  }
}
