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

function exactKey(name: string): string {
  return nameKey(name.trim()).normalize();
}

function looseKey(name: string): string {
  return exactKey(name).replace(/[\s_.-]+/g, '');
}

/**
 * For each cell of a header, the position of the column that it names, or -1. Case and padding never matter.
 * `Order Date` names `order_date` too, unless another cell names that column exactly.
 */
export function namedColumns(cells: readonly string[], columns: readonly { name: string }[]): number[] {
  const positionsBy = (keyOf: (name: string) => string) =>
    new Map(columns.map(({ name }, position) => [keyOf(name), position]));
  const [written, exact, loose] = [nameKey, exactKey, looseKey].map(positionsBy);
  const named = cells.map((cell) => written.get(nameKey(cell)) ?? exact.get(exactKey(cell)) ?? -1);
  const taken = new Set(named);
  return named.map((position, field) => {
    if (position >= 0) return position;
    const near = looseKey(cells[field]) === '' ? undefined : loose.get(looseKey(cells[field]));
    if (near === undefined || taken.has(near)) return -1;
    taken.add(near);
    return near;
  });
}

export function countNamed(cells: readonly string[], columns: readonly { name: string }[]): number {
  return new Set(namedColumns(cells, columns).filter((position) => position >= 0)).size;
}
