/** BOOLEAN. A value is a boolean, and false sorts first. */
import { invalidInput, trimSpace } from '../input-text.js';
import { castsIn, compareNatively, defineType, named } from '../type-definition.js';

function parseBoolean(text: string): boolean {
  const word = trimSpace(text).toLowerCase();
  if (word !== '') {
    if ('true'.startsWith(word) || 'yes'.startsWith(word) || word === 'on' || word === '1') return true;
    if ('false'.startsWith(word) || 'no'.startsWith(word) || word === 'off' || word === 'of' || word === '0')
      return false;
  }
  throw invalidInput('boolean', text);
}

/** A boolean as PostgreSQL writes it. */
export function formatBooleanLetter(value: unknown): string {
  return value ? 't' : 'f';
}

export const booleanType = defineType<boolean>({
  spellings: ['boolean', 'bool'],
  names: named('boolean', 'bool', 'BOOLEAN'),
  modifiers: null,
  category: 'boolean',
  isPreferred: true,
  cast: castsIn({
    'int to boolean': { context: 'explicit', convert: (value: number) => value !== 0 },
    'boolean to int': { context: 'explicit', convert: Number },
  }),
  parse: parseBoolean,
  // PostgreSQL writes t and f.
  formatter: () => String,
  isBareLiteral: () => true,
  toJavaScript: () => undefined,
  comparator: () => compareNatively,
  hashKey: () => undefined,
  sortableBytes: () => (key, value) => key.appendByte(value ? 1 : 0),
  storage: () => ({ as: 'u8' }),
  formatVersion: 1,
  comparesAs: 'boolean',
  hasPlainOutput: true,
});
