/** Compiles a regular expression's tree to instructions for the matcher, by Thompson's construction. */
import { invalidRegex, type RegexNode, type Repetition } from './syntax.js';

/** Whether something holds at an offset of the text. */
type Test = (text: string, offset: number) => boolean;

type Instruction =
  | { readonly kind: 'character' | 'assertion'; readonly test: Test }
  | { readonly kind: 'save'; readonly slot: number }
  | { readonly kind: 'backReference'; readonly index: number }
  | { readonly kind: 'lookaround'; readonly program: Program; readonly behind: boolean; readonly negated: boolean }
  | { readonly kind: 'match' }
  | Fork;

/** An instruction that continues at every one of its targets. The first has priority. */
interface Fork {
  readonly kind: 'fork';
  readonly targets: number[];
}

export type Program = readonly Instruction[];

const MAX_INSTRUCTIONS = 200_000;
const ASCII_CODES = 128;

/** Slots `2i` and `2i + 1` hold where group `i` starts and ends. Group 0 is the whole match. */
export const startSlot = (group: number) => 2 * group;
export const endSlot = (group: number) => 2 * group + 1;

function testAt(source: string, ignoreCase: boolean): Test {
  const pattern = new RegExp(source, ignoreCase ? 'iuy' : 'uy');
  return (text, offset) => {
    pattern.lastIndex = offset;
    return pattern.test(text);
  };
}

/** A character's test depends on that character alone, so its answers for ASCII are remembered. */
function remembering(test: Test): Test {
  const answers: (boolean | undefined)[] = new Array(ASCII_CODES);
  return (text, offset) => {
    const code = text.charCodeAt(offset);
    return code < ASCII_CODES ? (answers[code] ??= test(text, offset)) : test(text, offset);
  };
}

export function compileProgram(root: RegexNode, ignoreCase: boolean): Program {
  const tests = new Map<string, Test>();
  let nodesCompiled = 0;

  /** A lookbehind's body is compiled `backward`, to be run from right to left. */
  function compile(body: RegexNode, backward: boolean): Program {
    const program: Instruction[] = [];
    const fork = (): Fork => {
      const instruction: Fork = { kind: 'fork', targets: [] };
      program.push(instruction);
      return instruction;
    };

    function emit(node: RegexNode): void {
      if (++nodesCompiled > MAX_INSTRUCTIONS) throw invalidRegex('regular expression is too complex');
      switch (node.kind) {
        case 'character':
        case 'assertion':
          if (!tests.has(node.source)) {
            const test = testAt(node.source, ignoreCase);
            tests.set(node.source, node.kind === 'character' ? remembering(test) : test);
          }
          program.push({ kind: node.kind, test: tests.get(node.source)! });
          break;
        case 'sequence':
          (backward ? node.items.toReversed() : node.items).forEach(emit);
          break;
        case 'alternatives': {
          const entry = fork();
          const exits = node.items.map((item) => {
            entry.targets.push(program.length);
            emit(item);
            return fork();
          });
          for (const exit of exits) exit.targets.push(program.length);
          break;
        }
        case 'group':
          program.push({ kind: 'save', slot: startSlot(node.index) });
          emit(node.body);
          program.push({ kind: 'save', slot: endSlot(node.index) });
          break;
        case 'backReference':
          program.push(node);
          break;
        case 'lookaround':
          program.push({ ...node, program: compile(node.body, node.behind) });
          break;
        case 'repetition':
          emitRepetition(node);
      }
    }

    function emitRepetition({ body: repeated, minimum, maximum, greedy }: Repetition): void {
      for (let i = 0; i < minimum; i++) emit(repeated);
      const choices: { choice: Fork; again: number }[] = [];
      for (let i = minimum; i < (maximum === Infinity ? minimum + 1 : maximum); i++) {
        choices.push({ choice: fork(), again: program.length });
        emit(repeated);
      }
      if (maximum === Infinity) choices.push({ choice: fork(), again: choices[0].again });
      for (const { choice, again } of choices) {
        choice.targets.push(...(greedy ? [again, program.length] : [program.length, again]));
      }
    }

    emit(body);
    program.push({ kind: 'match' });
    return program;
  }

  return compile({ kind: 'group', body: root, index: 0 }, false);
}
