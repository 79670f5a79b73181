/**
 * The forms that the binder handles itself, because they take any type or skip arguments. All but GROUPING are listed
 * for help only.
 */
import { type RookError, sqlError } from '../types/error.js';
import { define, overload } from './definition.js';

export const conditionalForms = () => [
  define(
    '= <> < <= > >=',
    'Compares two values. The result is NULL if either is. `!=` is `<>`.',
    "'apple' < 'banana'",
    {
      signature: 'any, any -> boolean',
    },
  ),
  define('coalesce', 'The first argument that is not NULL.', 'coalesce(NULL, 2, 3)', { signature: 'any... -> any' }),
  define('nullif', 'NULL if the two are equal, and otherwise the first.', 'nullif(0, 0)', {
    signature: 'any, any -> any',
  }),
  define('greatest', 'The greatest argument, ignoring NULLs.', 'greatest(1, NULL, 2.5)', {
    signature: 'any... -> any',
  }),
  define('least', 'The least argument, ignoring NULLs.', 'least(1, NULL, 2.5)', { signature: 'any... -> any' }),
];

export function misplacedGrouping(): RookError {
  return sqlError('groupingError', 'arguments to GROUPING must be grouping expressions of the associated query level');
}

/** The binder replaces every valid call of GROUPING, so a call that gets to run is a misplaced one. */
export const groupingFunction = () =>
  define(
    'grouping',
    "With ROLLUP, CUBE or GROUPING SETS, a bit for each argument that the row's group leaves out, the last one lowest.",
    'grouping(x) FROM sample GROUP BY ROLLUP (x) ORDER BY x',
    overload(
      'any... -> int',
      () => {
        throw misplacedGrouping();
      },
      { takesNulls: true, volatility: 'stable' },
    ),
  );
