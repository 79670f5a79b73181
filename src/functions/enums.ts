/** The labels of an enum as values. Only the type of the first argument counts, so it is usually `NULL::mood`. */
import { SqlArray } from '../types/array.js';
import { sqlError } from '../types/error.js';
import type { SqlType } from '../types/sql-type.js';
import { typeLabel } from '../types/type-names.js';
import { define, polymorphic } from './definition.js';

/** They are stable, since ALTER TYPE changes their results. */
const OPTIONS = { takesNulls: true, volatility: 'stable' } as const;

function labelAt(position: 0 | -1) {
  const implement =
    ([type]: readonly SqlType[]) =>
    () => {
      const label = type.enumeration!.labels.at(position);
      if (label !== undefined) return label;
      throw sqlError('objectNotInPrerequisiteState', `enum ${typeLabel(type)} contains no values`);
    };
  return polymorphic('anyenum -> anyenum', implement, OPTIONS);
}

function allLabels([type]: readonly SqlType[]) {
  return () => SqlArray.of(type.enumeration!.labels);
}

function labelsBetween([type]: readonly SqlType[]) {
  const { labels } = type.enumeration!;
  return (first: string | null, last: string | null) =>
    SqlArray.of(
      labels.slice(first === null ? 0 : labels.indexOf(first), last === null ? undefined : labels.indexOf(last) + 1),
    );
}

export const enumFunctions = () => [
  define('enum_first', "The first label of a value's enum.", 'enum_first(NULL::mood)', labelAt(0)),
  define('enum_last', "The last label of a value's enum.", 'enum_last(NULL::mood)', labelAt(-1)),
  define(
    'enum_range',
    "All the labels of a value's enum, or those from one value to another. NULL leaves that end open.",
    "enum_range('fine'::mood, NULL)",
    polymorphic('anyenum -> anyarray', allLabels, OPTIONS),
    polymorphic('anyenum, anyenum -> anyarray', labelsBetween, OPTIONS),
  ),
];
