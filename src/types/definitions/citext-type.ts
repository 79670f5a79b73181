/** CITEXT: text that keeps the case it was written in, and is compared, sorted and indexed in lower case. */
import { textType } from './text-types.js';
import { toLower } from '../letter-case.js';
import { compareText, trimPadding } from '../text.js';
import { castsIn, defineType, named, type TypeDefinition } from '../type-definition.js';

/** A cast without a conversion would tell the planner that both types have one order. */
const same = (text: string) => text;

export const citextType = defineType<string>({
  ...(textType as unknown as TypeDefinition<string>),
  spellings: ['citext'],
  names: named('citext'),
  isPreferred: false,
  cast: castsIn({
    'citext to text': { context: 'implicit', convert: same },
    'citext to varchar': { context: 'implicit', convert: same },
    'citext to char': { context: 'implicit', convert: same },
    'text to citext': { context: 'assignment', convert: same },
    'varchar to citext': { context: 'assignment', convert: same },
    'char to citext': { context: 'assignment', convert: trimPadding },
  }),
  comparator: () => (left, right) => compareText(toLower(left), toLower(right)),
  hashKey: () => toLower,
  sortableBytes: () => (key, value) => key.appendText(toLower(value)),
  formatVersion: 2,
  comparesAs: undefined,
});
