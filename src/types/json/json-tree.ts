/** Valid JSON text as a tree, for the work that visits all of a value: ordering, containment and rewriting. */
import { noteAllocation } from '../heap-guard.js';
import { BYTES_PER_PART, tokensOf } from './json-text.js';

/** A scalar is its token, so a string still has its quotes and escapes. So has a key. */
export type JsonTree = string | JsonTree[] | JsonObject;

export interface JsonObject {
  readonly keys: string[];
  readonly values: JsonTree[];
}

export function treeOf(text: string): JsonTree {
  const root: JsonTree[] = [];
  const unclosed: (JsonTree[] | JsonObject)[] = [root];
  for (const token of tokensOf(text)) {
    if (token === ',' || token === ':') continue;
    if (token === ']' || token === '}') {
      unclosed.pop();
      continue;
    }
    const node = token === '[' ? [] : token === '{' ? { keys: [], values: [] } : token;
    const parent = unclosed[unclosed.length - 1];
    if (Array.isArray(parent)) parent.push(node);
    else if (parent.keys.length === parent.values.length) parent.keys.push(token);
    else parent.values.push(node);
    if (typeof node !== 'string') unclosed.push(node);
    noteAllocation(BYTES_PER_PART);
  }
  return root[0];
}

/** A scalar of JSONB as a token that all equal scalars share: `1.50` is `1.5`. */
export function scalarKey(token: string): string {
  if (token[0] === '"' || !token.includes('.')) return token;
  let end = token.length;
  while (token[end - 1] === '0') end--;
  return token.slice(0, token[end - 1] === '.' ? end - 1 : end);
}
