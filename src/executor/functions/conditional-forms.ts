/** The forms that the binder handles itself, because they take any type or skip arguments. They are listed for help only. */
import { define } from './definition.js';

export const CONDITIONAL_FORMS = [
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
