/** Everything that happens at the prompt before Enter: editing, recall, searching the history, and the completion menu. */
import type { Candidate, Completions } from '../completion/complete.js';
import type { Key } from '../io/keys.js';
import { graphemes } from '../text/display-text.js';
import { isComplete } from './completeness.js';
import type { History } from './history.js';
import { TextEditor } from './text-editor.js';

export interface Menu extends Completions {
  /** The index of the selected candidate, or -1 until Tab or an arrow has picked one. */
  readonly selected: number;
}

export interface Search {
  readonly query: string;
  /** The index of the history entry that is shown. */
  readonly index: number;
  readonly hasFailed: boolean;
  /** What had been typed before the search began. */
  readonly draft: string;
}

/** What a key asks of the shell. */
type Intent = 'submit' | 'complete' | 'discard' | 'leave' | undefined;

/** A command that works on a line of its own even in the middle of a statement. */
const ESCAPE_LINE = /(?:^|\n)[ \t]*\\(e|edit|q|quit)\s*$/;

/** Splits off a last line that is `\e` or `\q`. */
export function escapeCommand(text: string): { readonly letter: string; readonly before: string } | undefined {
  const match = ESCAPE_LINE.exec(text);
  return match ? { letter: match[1][0], before: text.slice(0, match.index) } : undefined;
}

function commonPrefix(candidates: readonly Candidate[]): string {
  let prefix = Array.from(candidates[0].text);
  for (const { text } of candidates) {
    const characters = Array.from(text.toLowerCase());
    const differs = prefix.findIndex((character, at) => character.toLowerCase() !== characters[at]);
    if (differs >= 0) prefix = prefix.slice(0, differs);
  }
  return prefix.join('');
}

export class LineInput {
  readonly editor = new TextEditor();
  menu: Menu | undefined;
  search: Search | undefined;
  /** Set while an entry of the history is shown, with what had been typed before. */
  private recall: { readonly index: number; readonly draft: string } | undefined;

  constructor(private readonly history: History) {}

  press(key: Key): Intent {
    if (this.search && this.pressInSearch(this.search, key)) return undefined;
    if (this.menu && this.pressInMenu(this.menu, key)) return undefined;
    const { editor } = this;
    const { name } = key;
    if (name === 'ctrl-c') return 'discard';
    if (name === 'ctrl-d' && editor.text === '') return 'leave';
    if (name === 'enter' && (isComplete(editor.text) || escapeCommand(editor.text))) return 'submit';
    if (name === 'tab' && editor.text.slice(editor.lineStart(), editor.cursor).trim() !== '') return 'complete';

    if (name === 'enter' || name === 'tab') editor.insert(name === 'tab' ? '\t' : '\n');
    else if (name === 'up' || name === 'ctrl-p') this.moveOrRecall(-1);
    else if (name === 'down' || name === 'ctrl-n') this.moveOrRecall(1);
    else if (name === 'ctrl-r')
      this.search = { query: '', index: this.history.entries.length, hasFailed: false, draft: editor.text };
    else editor.press(key);
    return undefined;
  }

  /** Puts in the only candidate, or else what all have in common, and opens the menu. */
  offer(completions: Completions): void {
    const { start, candidates } = completions;
    const { editor } = this;
    if (candidates.length === 1) {
      const [{ text, suffix = '' }] = candidates;
      editor.replace(start, editor.cursor, editor.text.startsWith(suffix, editor.cursor) ? text : text + suffix);
    } else if (candidates.length > 1) {
      const prefix = commonPrefix(candidates);
      if (prefix.length > editor.cursor - start) editor.replace(start, editor.cursor, prefix);
      this.menu = { ...completions, selected: -1 };
    }
  }

  reset(text = ''): void {
    this.editor.reset(text);
    this.menu = this.search = this.recall = undefined;
  }

  /** An entry that was just recalled is passed over whole, however many lines it has. */
  private moveOrRecall(direction: 1 | -1): void {
    const { editor, recall } = this;
    const { entries } = this.history;
    const isUntouched = recall && editor.text === entries[recall.index] && editor.cursor === editor.text.length;
    if (!isUntouched && editor.moveVertically(direction)) return;
    const index = (recall?.index ?? entries.length) + direction;
    if (index < 0 || index > entries.length) return;
    const draft = recall?.draft ?? editor.text;
    editor.replace(0, editor.text.length, entries[index] ?? draft);
    this.recall = index < entries.length ? { index, draft } : undefined;
  }

  /** Returns false for a key that closes the menu and then does its usual work. */
  private pressInMenu(menu: Menu, { name }: Key): boolean {
    const { length } = menu.candidates;
    const step = name === 'tab' || name === 'down' ? 1 : name === 'shift-tab' || name === 'up' ? -1 : 0;
    if (step === 0) {
      this.menu = undefined;
      return name === 'escape' || (name === 'enter' && menu.selected >= 0);
    }
    const selected = menu.selected < 0 && step < 0 ? length - 1 : (menu.selected + step + length) % length;
    this.editor.replace(menu.start, this.editor.cursor, menu.candidates[selected].text);
    this.menu = { ...menu, selected };
    return true;
  }

  /** Returns false for a key that accepts the match and then does its usual work. */
  private pressInSearch(search: Search, { name, text }: Key): boolean {
    const { entries } = this.history;
    if (text !== undefined) this.find(search, search.query + text, search.index + 1);
    else if (name === 'backspace')
      this.find(search, [...graphemes(search.query)].slice(0, -1).join(''), entries.length);
    else if (name === 'ctrl-r') this.find(search, search.query, search.index);
    else if (name === 'ctrl-g' || name === 'ctrl-c') this.reset(search.draft);
    else {
      this.search = undefined;
      if (search.index < entries.length) this.recall = { index: search.index, draft: search.draft };
      // What is shown after a failed search is not what was asked for, so Enter must not run it.
      return name === 'escape' || (name === 'enter' && search.hasFailed);
    }
    return true;
  }

  private find(search: Search, query: string, before: number): void {
    const index = this.history.search(query, before);
    this.search = { ...search, query, index: index < 0 ? search.index : index, hasFailed: index < 0 };
    if (index >= 0) this.editor.reset(this.history.entries[index]);
  }
}
