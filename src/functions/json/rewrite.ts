/** The functions that write a whole value anew, a token at a time. */
import { quoteJson, tokensOf, unquoteJson } from '../../types/json/json-text.js';
import { TextBuilder } from '../text/text-builder.js';
import type { JsonTypeName } from './path.js';

const INDENT = '    ';

const opens = (token: string) => token === '[' || token === '{';
const closes = (token: string) => token === ']' || token === '}';

export function pretty(text: string): string {
  const result = new TextBuilder();
  let [depth, previous] = [0, ''];
  for (const token of tokensOf(text)) {
    if (closes(token)) depth--;
    if (closes(token) || opens(previous) || previous === ',') result.append(`\n${INDENT.repeat(depth)}`);
    result.append(token === ':' ? ': ' : token);
    if (opens(token)) depth++;
    previous = token;
  }
  return result.toString();
}

/** Drops the members whose value is null, at any depth. JSON also loses its white space. */
export function stripNulls(text: string, type: JsonTypeName): string {
  const result = new TextBuilder();
  const [comma, colon] = type === 'jsonb' ? [', ', ': '] : [',', ':'];
  let needsComma = false;
  /** The key of the value that comes next, with its colon. It is written only with that value. */
  let key = '';
  /** A scalar waits here until the next token shows whether it is a key. */
  let held: string | undefined;
  const write = (value: string) => {
    if (value !== 'null' || key === '') {
      result.append((needsComma ? comma : '') + key + value);
      needsComma = !opens(value);
    }
    key = '';
  };
  for (const token of tokensOf(text)) {
    if (token === ':') key = held + colon;
    else if (held !== undefined) write(held);
    held = undefined;
    if (opens(token)) write(token);
    else if (closes(token)) {
      result.append(token);
      needsComma = true;
    } else if (token !== ',' && token !== ':') held = token.includes('\\') ? quoteJson(unquoteJson(token)) : token;
  }
  if (held !== undefined) write(held);
  return result.toString();
}
