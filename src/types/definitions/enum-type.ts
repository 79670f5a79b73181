/**
 * An enum, which CREATE TYPE defines. A value is its label. A tuple and a sort key hold the label's rank, a 32-bit
 * integer that rises with the labels' order. Ranks lie far apart, so that a label can be added between two others, or
 * renamed, without touching a row or an index.
 */
import { sqlError } from '../error.js';
import { didYouMean } from '../names.js';
import { arrayOf, type Enumeration, type SqlType } from '../sql-type.js';
import { defineType } from '../type-definition.js';

const RANK_SIZE = 4;
const WIDEST_GAP = 2 ** 16;
const RANK_LIMIT = 2 ** 30;

const lookups = new WeakMap<Enumeration, { rankOf: Map<string, number>; labelOf: Map<number, string> }>();

function lookupFor(type: SqlType) {
  const enumeration = type.enumeration!;
  let lookup = lookups.get(enumeration);
  if (!lookup) {
    const { labels, ranks } = enumeration;
    const rankOf = new Map(labels.map((label, i) => [label, ranks[i]]));
    lookups.set(enumeration, (lookup = { rankOf, labelOf: new Map(ranks.map((rank, i) => [rank, labels[i]])) }));
  }
  return lookup;
}

/** Spreads the ranks evenly, and leaves room after the last. */
export function enumerationOf(name: string, labels: readonly string[]): Enumeration {
  const gap = Math.min(WIDEST_GAP, Math.floor(RANK_LIMIT / 2 / labels.length));
  return { name, labels, ranks: labels.map((_, i) => i * gap) };
}

/** The enum with a new label at `position`. Undefined if no rank is free there. */
export function withLabelAt(
  { name, labels, ranks }: Enumeration,
  position: number,
  label: string,
): Enumeration | undefined {
  const above = position < ranks.length ? ranks[position] : (ranks.at(-1) ?? 0) + 2 * WIDEST_GAP;
  const below = position > 0 ? ranks[position - 1] : above - 2 * WIDEST_GAP;
  const rank = Math.floor((below + above) / 2);
  if (rank === below || Math.abs(rank) > RANK_LIMIT) return undefined;
  return { name, labels: labels.toSpliced(position, 0, label), ranks: ranks.toSpliced(position, 0, rank) };
}

export function enumTypeOf(enumeration: Enumeration, isArray = false): SqlType {
  const type: SqlType = { name: 'enum', enumeration };
  return isArray ? arrayOf(type) : type;
}

/** The enum that a type is, or is an array of. */
export function enumerationIn(type: SqlType): Enumeration | undefined {
  return (type.element ?? type).enumeration;
}

/** Always in quotes, since which words are reserved is not known here. */
export function userTypeSql(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export const enumType = defineType<string>({
  spellings: [],
  names({ enumeration, written }) {
    const name = enumeration?.name ?? written!.text;
    return { label: /^[a-z_][a-z\d_]*$/.test(name) ? name : userTypeSql(name), internal: name, sql: userTypeSql(name) };
  },
  modifiers: null,
  category: 'enum',
  isPreferred: false,
  cast: () => undefined,
  parse(text, type) {
    if (lookupFor(type).rankOf.has(text)) return text;
    const message = `invalid input value for enum ${enumType.names(type).label}: "${text.slice(0, 80).toWellFormed()}"`;
    throw sqlError('invalidTextRepresentation', message, { hint: didYouMean(text, type.enumeration!.labels) });
  },
  formatter: () => String,
  isBareLiteral: () => false,
  toJavaScript: () => undefined,
  comparator(type) {
    const { rankOf } = lookupFor(type);
    return (left, right) => rankOf.get(left)! - rankOf.get(right)!;
  },
  hashKey: () => undefined,
  sortableBytes(type) {
    const { rankOf } = lookupFor(type);
    return (key, label) => key.appendInt32(rankOf.get(label)!);
  },
  storage(type) {
    const { rankOf, labelOf } = lookupFor(type);
    const read = (_bytes: Buffer, start: number, _length: number, view: DataView) => {
      const label = labelOf.get(view.getInt32(start, true));
      if (label !== undefined) return label;
      throw sqlError('dataCorrupted', `a stored value of enum "${type.enumeration!.name}" is none of its labels`);
    };
    return {
      as: {
        size: RANK_SIZE,
        read,
        write: (_bytes, start, label, view) => view.setInt32(start, rankOf.get(label)!, true),
      },
    };
  },
  formatVersion: 2,
});
