/** Lists of things that have names, such as columns, indexes or views. */
import { sameName } from './names.js';

interface Named {
  readonly name: string;
}

export function namesOf(items: readonly Named[]): string[] {
  return items.map(({ name }) => name);
}

/** Where the item of that name stands in the list, or -1. */
export function positionOf(items: readonly Named[], name: string): number {
  return items.findIndex((item) => sameName(item.name, name));
}
