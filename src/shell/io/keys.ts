/**
 * Turns what a terminal sends into keys.
 *
 * This stands in for ink 6.8's `useInput`, which reports Backspace and Delete as the same key, does not split text from
 * an Enter that arrives with it, and knows nothing of bracketed paste.
 */
export interface Key {
  /** Such as `enter`, `left`, `ctrl-a` or `alt-b`. A typed character is its own name, and pasted text is `paste`. */
  readonly name: string;
  /** What to insert, for a character or a paste. */
  readonly text?: string;
}

const ESCAPE = '\x1b';
const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';

/* eslint-disable no-control-regex */
const SEQUENCE = /\x1b\x1b?(?:\[([0-?]*)[ -/]*([@-~])|O([A-Za-z]))/y;
const UNFINISHED_SEQUENCE = /\x1b\x1b?(?:\[[0-?]*[ -/]*|O)?$/y;
/* eslint-enable no-control-regex */

const CONTROL_NAMES = new Map([
  ['\r', 'enter'],
  ['\n', 'enter'],
  ['\t', 'tab'],
  ['\x7f', 'backspace'],
  ['\b', 'backspace'],
  [ESCAPE, 'escape'],
]);

const SEQUENCE_NAMES = new Map(
  Object.entries({
    A: 'up',
    B: 'down',
    C: 'right',
    D: 'left',
    H: 'home',
    F: 'end',
    M: 'enter',
    Z: 'shift-tab',
    '1~': 'home',
    '7~': 'home',
    '4~': 'end',
    '8~': 'end',
    '3~': 'delete',
    '5~': 'page-up',
    '6~': 'page-down',
  }),
);

/** xterm sends one more than the sum of these. */
const MODIFIER = { alt: 2, ctrl: 4 };

/** Nobody types this much between two reads. */
const SURELY_PASTED_CHARACTERS = 256;

function characterKey(character: string): Key {
  const code = character.charCodeAt(0);
  const name = CONTROL_NAMES.get(character);
  if (name) return { name };
  if (code < 0x20) return { name: `ctrl-${String.fromCharCode(code + 0x40).toLowerCase()}` };
  return { name: character, text: character };
}

function sequenceKey([whole, parameters = '', final, shiftedFinal]: RegExpExecArray): Key {
  const [number, modifiers = '1'] = parameters.split(';');
  const name = SEQUENCE_NAMES.get(final === '~' ? `${number}~` : (final ?? shiftedFinal)) ?? 'unknown';
  const held = (Number(modifiers) - 1) | (whole[1] === ESCAPE ? MODIFIER.alt : 0);
  return { name: held & MODIFIER.ctrl ? `ctrl-${name}` : held & MODIFIER.alt ? `alt-${name}` : name };
}

export class KeyDecoder {
  private unread = '';
  /** The pieces of a bracketed paste that has not ended yet. */
  private pasted: string[] | undefined;
  private followsReturn = false;

  /** Whether an Escape has come that may be a key of its own, or the start of a sequence. Only time can tell. */
  get isWaiting(): boolean {
    return this.unread !== '' && !this.pasted;
  }

  /** Takes what is waiting to be the Escape key. */
  giveUpWaiting(): Key[] {
    this.unread = '';
    return [{ name: 'escape' }];
  }

  push(chunk: string): Key[] {
    const input = this.unread + chunk;
    const lastLineEnd = Math.max(input.lastIndexOf('\r'), input.lastIndexOf('\n'));
    const keys: Key[] = [];
    let at = 0;
    while (at < input.length) {
      if (this.pasted) {
        const end = input.indexOf(PASTE_END, at);
        const stop = end >= 0 ? end : Math.max(at, input.length - PASTE_END.length + 1);
        this.pasted.push(input.slice(at, stop));
        at = stop;
        if (end < 0) break;
        keys.push({ name: 'paste', text: this.pasted.join('').replace(/\r\n?/g, '\n') });
        this.pasted = undefined;
        at += PASTE_END.length;
      } else if (input.startsWith(PASTE_START, at)) {
        this.pasted = [];
        at += PASTE_START.length;
      } else if (input[at] === ESCAPE) {
        UNFINISHED_SEQUENCE.lastIndex = SEQUENCE.lastIndex = at;
        if (UNFINISHED_SEQUENCE.test(input)) break;
        const sequence = SEQUENCE.exec(input);
        keys.push(sequence ? sequenceKey(sequence) : { name: `alt-${characterKey(input[at + 1]).name}` });
        at += sequence ? sequence[0].length : 2;
      } else {
        const character = String.fromCodePoint(input.codePointAt(at) as number);
        // A terminal without bracketed paste sends a pasted tab like the key, but with the rest of its line.
        const isPastedTab = character === '\t' && (at + 1 < lastLineEnd || input.length > SURELY_PASTED_CHARACTERS);
        if (isPastedTab) keys.push({ name: 'paste', text: character });
        else if (character !== '\n' || !this.followsReturn) keys.push(characterKey(character));
        this.followsReturn = character === '\r';
        at += character.length;
      }
    }
    this.unread = input.slice(at);
    return keys;
  }
}
