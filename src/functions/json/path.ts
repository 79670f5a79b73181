/** Finds the value at a path. Each step is a key if it meets an object, and an index if it meets an array. */
import { elementAt, fieldOf, kindOf } from '../../types/json/json-text.js';

export type Path = readonly (string | null)[];

/** The two types share most functions, under names that start with the type's. */
export type JsonTypeName = 'json' | 'jsonb';
export const JSON_TYPES: readonly JsonTypeName[] = ['json', 'jsonb'];

/** The step as an index, if it is a 32-bit integer. */
export function indexOf(step: string): number | undefined {
  const index = /^[ \t-\r]*[+-]?\d+$/.test(step) ? Number(step) : NaN;
  return index === (index | 0) ? index : undefined;
}

export function valueAt(text: string, path: Path, type: JsonTypeName): string | null {
  // Outside a string, JSON's white space is the only kind that valid text can have.
  let value: string | null = text.trim();
  for (const step of path) {
    if (step === null || value === null) return null;
    const index: number | undefined = kindOf(value) === 'array' ? indexOf(step) : undefined;
    value = index === undefined ? fieldOf(value, step, type === 'jsonb') : elementAt(value, index);
  }
  return value;
}
