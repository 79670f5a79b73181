/** `SET client_encoding`, which says how the rest of a script is to be decoded. Results are always written as UTF-8. */
import { resolveEncoding } from '../formats/decode.js';
import type { Statement } from '../parser/ast/ast.js';
import { pointingAt, sqlError } from '../types/error.js';
import { sameName } from '../types/names.js';

/** The encoding that a statement sets, as `resolveEncoding` names it. Undefined for any other statement. */
export function clientEncodingOf(statement: Statement): string | undefined {
  if (statement.kind !== 'set' || !sameName(statement.name.text, 'client_encoding')) return undefined;
  if (!statement.value) return 'utf8';
  const { text, start: at } = statement.value;
  const encoding = pointingAt(at, () => resolveEncoding(text));
  if (encoding === 'utf8' || !/^(utf|ucs|unicode|cesu)/.test(encoding)) return encoding;
  throw sqlError('invalidParameterValue', `a script cannot change to the encoding "${text}"`, {
    at,
    hint: 'a script in UTF-16 needs only a byte-order mark',
  });
}
