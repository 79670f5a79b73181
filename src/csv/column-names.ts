/** The cells of a header as names of columns. */
import { MAX_COLUMN_NAME_LENGTH } from '../types/limits.js';
import { nameKey } from '../types/names.js';

/** Room for the `_2` that makes a name distinct. */
const SUFFIX_LENGTH = 5;

/** Gives each repeat of a name the first suffix `_2`, `_3`, ... that clashes with no other name. */
export function distinctNames(names: readonly string[], keyOf: (name: string) => string): string[] {
  const taken = new Set(names.map(keyOf));
  const nextSuffix = new Map<string, number>();
  return names.map((name) => {
    let suffix = nextSuffix.get(keyOf(name));
    nextSuffix.set(keyOf(name), suffix ?? 2);
    if (suffix === undefined) return name;
    const stem = name.slice(0, MAX_COLUMN_NAME_LENGTH - SUFFIX_LENGTH);
    while (taken.has(keyOf(`${stem}_${suffix}`))) suffix++;
    nextSuffix.set(keyOf(name), suffix + 1);
    taken.add(keyOf(`${stem}_${suffix}`));
    return `${stem}_${suffix}`;
  });
}

/** Names that a table can have: none blank, repeated, too long or broken over lines. */
export function usableNames(cells: readonly string[]): string[] {
  const names = cells.map((cell, position) => {
    const name = cell.replace(/\p{Cc}+/gu, ' ').trim();
    if (name === '') return `column${position + 1}`;
    return nameKey(name) === 'ctid' ? `${name}_` : name.slice(0, MAX_COLUMN_NAME_LENGTH).toWellFormed();
  });
  return distinctNames(names, nameKey);
}
