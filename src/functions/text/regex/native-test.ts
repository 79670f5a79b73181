/**
 * The fast path for `~`. Whether there is any match does not depend on which match is preferred, so JavaScript's own
 * engine can answer. It backtracks, so it gets only texts short enough that trying every way is still quick.
 */
import type { ParsedRegex, RegexNode } from './syntax.js';

/** The most ways through a pattern, over all starting points, that are worth risking. */
const MAX_WAYS = 2 ** 24;
const MAX_SOURCE_LENGTH = 4096;

/** An upper bound on the ways to match at one point of a text of this length. */
function countWays(node: RegexNode, length: number): number {
  switch (node.kind) {
    case 'character':
    case 'assertion':
      return 1;
    case 'sequence':
      return node.items.reduce((ways, item) => ways * countWays(item, length), 1);
    case 'alternatives':
      return node.items.reduce((ways, item) => ways + countWays(item, length), 0);
    case 'group':
    case 'lookaround':
      return countWays(node.body, length);
    case 'repetition': {
      const most = Math.min(node.maximum, node.minimum + length);
      return (most - node.minimum + 1) * countWays(node.body, length) ** most;
    }
    case 'backReference':
      // JavaScript lets a reference to a group that took no part match, and POSIX does not.
      return Infinity;
  }
}

function sourceOf(node: RegexNode): string {
  switch (node.kind) {
    case 'character':
    case 'assertion':
      return node.source;
    case 'sequence':
      return node.items.map(sourceOf).join('');
    case 'alternatives':
      return `(?:${node.items.map(sourceOf).join('|')})`;
    case 'group':
      return sourceOf(node.body);
    case 'lookaround':
      return `(?${node.behind ? '<' : ''}${node.negated ? '!' : '='}${sourceOf(node.body)})`;
    case 'repetition':
      return `(?:${sourceOf(node.body)}){${node.minimum},${node.maximum === Infinity ? '' : node.maximum}}`;
    case 'backReference':
      return '';
  }
}

/** The test, and the length of text up to which it is safe. Undefined when it never is. */
export function nativeTest({ root, options }: ParsedRegex): { pattern: RegExp; maxLength: number } | undefined {
  let maxLength = 0;
  for (let length = 1; length * countWays(root, length) <= MAX_WAYS; length *= 2) maxLength = length;
  const source = sourceOf(root);
  if (maxLength === 0 || source.length > MAX_SOURCE_LENGTH) return undefined;
  // V8 tries an empty match between the halves of a surrogate pair too, and the lookahead fails there.
  return { pattern: new RegExp(`(?=[^]|$)${source}`, options.ignoreCase ? 'iu' : 'u'), maxLength };
}
