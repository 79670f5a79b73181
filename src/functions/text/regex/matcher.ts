/**
 * Matches a regular expression by Pike's method: each path through the pattern is a thread. All advance together, a
 * character at a time, and threads that meet become one. The time is the text's length times the pattern's, where
 * JavaScript's own engine can take exponential time; only lookaround and back-references cost more. And the match can
 * be POSIX's: the leftmost, and of those the longest, whatever the order of alternatives.
 */
import { toLower } from '../../../types/letter-case.js';
import { skipCharacters } from '../../../types/text.js';
import { compileProgram, endSlot, type Program, startSlot } from './program.js';
import type { ParsedRegex, RegexNode } from './syntax.js';

/** Offsets into the text by `startSlot` and `endSlot`. A group that took no part has none. */
export type Captures = readonly (number | undefined)[];

interface Thread {
  readonly instruction: number;
  readonly captures: Captures;
  /** A thread that has matched a back-reference sleeps until the others reach its end. */
  readonly wakesAt: number;
}

/** As in PostgreSQL, the first quantifier that has a preference decides it for the whole expression. */
function prefersLongest(node: RegexNode): boolean | undefined {
  switch (node.kind) {
    case 'alternatives':
      return true;
    case 'sequence':
      return node.items.map(prefersLongest).find((preference) => preference !== undefined);
    case 'group':
      return prefersLongest(node.body);
    case 'repetition':
      return node.greedy ?? prefersLongest(node.body);
    default:
      return undefined;
  }
}

export function groupText(text: string, captures: Captures, group: number): string | null {
  const end = captures[endSlot(group)];
  return end === undefined ? null : text.slice(captures[startSlot(group)], end);
}

export class Matcher {
  readonly groupCount: number;
  private readonly program: Program;
  private readonly longest: boolean;
  private readonly ignoreCase: boolean;
  /** The groups that back-references read. Two threads are alike only if they agree on these. */
  private readonly referenced: number[];

  constructor({ root, groupCount, options }: ParsedRegex) {
    this.groupCount = groupCount;
    this.ignoreCase = options.ignoreCase;
    this.program = compileProgram(root, options.ignoreCase);
    this.longest = prefersLongest(root) ?? true;
    this.referenced = this.program.flatMap((step) => (step.kind === 'backReference' ? [step.index] : []));
  }

  test(text: string): boolean {
    return this.run(this.program, text, 0, 'anywhere') !== undefined;
  }

  /** The match that starts at the offset `from` or soonest after it. */
  find(text: string, from: number): Captures | undefined {
    return this.run(this.program, text, from, 'best');
  }

  private run(program: Program, text: string, from: number, goal: 'best' | 'anywhere' | 'ahead' | 'behind') {
    const searches = goal === 'best' || goal === 'anywhere';
    const visitedAt = new Array<number>(program.length).fill(-1);
    let best: Captures | undefined;
    // Threads are in order of priority, which puts those that started earlier first.
    let threads: Thread[] = [];
    for (let offset = from; ;) {
      if (!best && (searches || offset === from)) threads.push({ instruction: 0, captures: [], wakesAt: 0 });
      const after =
        goal === 'behind' ? offset - (text.codePointAt(offset - 2)! > 0xffff ? 2 : 1) : skipCharacters(text, offset, 1);
      const hasCharacter = after >= 0 && after !== offset;
      const visited = this.referenced.length > 0 ? new Set<string>() : undefined;
      const pending = threads.reverse();
      threads = [];
      for (let thread = pending.pop(); thread; thread = pending.pop()) {
        const { instruction, captures } = thread;
        if (best && captures[0]! >= best[0]! + (this.longest ? 1 : 0)) continue;
        if (visited) {
          const groups = this.referenced.map((group) => [captures[startSlot(group)], captures[endSlot(group)]]);
          if (visited.size === visited.add(`${instruction} ${Math.max(thread.wakesAt, offset)} ${groups}`).size)
            continue;
        } else if (visitedAt[instruction] === offset) continue;
        visitedAt[instruction] = offset;
        if (thread.wakesAt > offset) {
          threads.push(thread);
          continue;
        }
        const step = program[instruction];
        const next = { instruction: instruction + 1, captures, wakesAt: 0 };
        switch (step.kind) {
          case 'character':
            if (hasCharacter && step.test(text, Math.min(offset, after))) threads.push(next);
            break;
          case 'assertion':
            if (step.test(text, offset)) pending.push(next);
            break;
          case 'lookaround':
            if (!this.run(step.program, text, offset, step.behind ? 'behind' : 'ahead') === step.negated)
              pending.push(next);
            break;
          case 'fork':
            for (let i = step.targets.length - 1; i >= 0; i--)
              pending.push({ instruction: step.targets[i], captures, wakesAt: 0 });
            break;
          case 'save': {
            const saved = captures.slice();
            saved[step.slot] = offset;
            next.captures = saved;
            pending.push(next);
            break;
          }
          case 'backReference': {
            const earlier = groupText(text, captures, step.index);
            if (earlier === null || !this.repeats(earlier, text, offset)) break;
            next.wakesAt = offset + earlier.length;
            pending.push(next);
            break;
          }
          case 'match':
            if (goal !== 'best') return captures;
            if (best?.[endSlot(0)] !== offset) best = captures;
        }
      }
      if (!hasCharacter || (threads.length === 0 && (best || !searches))) return best;
      offset = after;
    }
  }

  private repeats(earlier: string, text: string, offset: number): boolean {
    if (!this.ignoreCase) return text.startsWith(earlier, offset);
    return toLower(text.slice(offset, offset + earlier.length)) === toLower(earlier);
  }
}
