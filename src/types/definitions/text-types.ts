/** TEXT, VARCHAR and CHAR, and the type of a literal that has none yet. A value is a string, ordered by code point. */
import { MAX_OBJECT_NAME_LENGTH, MAX_VALUE_BYTES } from '../limits.js';
import { compareText, fitText, trimPadding } from '../text.js';
import { checkModifier, defineType, type Modifiers, named, type TypeDefinition } from '../type-definition.js';

const MAX_UTF8_BYTES_PER_CHARACTER = 4;

function lengthModifier(name: 'varchar' | 'char'): Modifiers<string> {
  return {
    maxCount: 1,
    resolve([length], spelling) {
      // PostgreSQL's type for the names in its catalog.
      if (spelling === 'name') return length === undefined ? { name, length: MAX_OBJECT_NAME_LENGTH } : undefined;
      if (length === undefined) return name === 'char' && spelling !== 'bpchar' ? { name, length: 1 } : { name };
      return { name, length: checkModifier(length, 1, MAX_VALUE_BYTES, `length for type ${name}`) };
    },
    fit: (type, context) =>
      type.length === undefined ? undefined : (text) => fitText(text, type, context === 'explicit'),
  };
}

const text: TypeDefinition<string> = {
  spellings: ['text'],
  names: named('text'),
  modifiers: null,
  category: 'string',
  isPreferred: true,
  cast: () => undefined,
  parse: (input, type) => fitText(input, type, false),
  formatter: () => String,
  isBareLiteral: () => false,
  toJavaScript: () => undefined,
  comparator: () => compareText,
  hashKey: () => undefined,
  sortableBytes: () => (key, value) => key.appendText(value),
  storage: ({ length }) => ({
    as: 'text',
    maxSize: length && length * MAX_UTF8_BYTES_PER_CHARACTER,
    boundedForm: 'VARCHAR(n)',
  }),
  formatVersion: 1,
  comparesAs: 'text',
};

export const textType = defineType(text);

export const varcharType = defineType<string>({
  ...text,
  spellings: ['character varying', 'varchar', 'char varying', 'name'],
  names: named('character varying', 'varchar'),
  modifiers: lengthModifier('varchar'),
  isPreferred: false,
});

/** A value of CHAR(n) is padded with spaces to n characters. The padding counts in no comparison. */
export const charType = defineType<string>({
  ...text,
  spellings: ['character', 'char', 'bpchar', 'nchar'],
  names: (type) => named('character', 'bpchar', type.length === undefined ? 'BPCHAR' : 'CHAR')(type),
  modifiers: lengthModifier('char'),
  isPreferred: false,
  cast: (from, to) =>
    from.name === 'char' && (to.name === 'text' || to.name === 'varchar')
      ? { context: 'implicit', convert: trimPadding }
      : undefined,
  comparator: () => (left, right) => compareText(trimPadding(left), trimPadding(right)),
  hashKey: () => trimPadding,
  sortableBytes: () => (key, value) => key.appendText(trimPadding(value)),
  comparesAs: 'paddedText',
});

/** A quoted literal or NULL that its context has not typed yet. SQL has no name for it. */
export const unknownType = defineType<string>({
  ...text,
  spellings: [],
  names: ({ suggests }) => ({
    label: suggests ? 'JavaScript array or object' : 'unknown',
    internal: 'unknown',
    sql: 'TEXT',
  }),
  category: 'unknown',
  isPreferred: false,
});
