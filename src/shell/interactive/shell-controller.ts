/** The interactive shell's state, and what each key and each event of the engine does to it. It draws nothing itself. */
import type { Engine, EngineEvent, SessionState } from '../engine-thread/protocol.js';
import type { ViewPicture } from '../frontend.js';
import type { Key } from '../io/keys.js';
import { asRookError, describeError, describeNotice, OPEN_TRANSACTION_WARNING } from '../text/messages.js';
import type { Palette } from '../text/palette.js';
import type { TimedProgress } from '../text/progress-bar.js';
import { isComplete } from './completeness.js';
import { layOut, promptFor } from './editor-layout.js';
import type { History } from './history.js';
import { escapeCommand, LineInput } from './line-input.js';

/** What the controller needs of the terminal. */
interface Surroundings {
  readonly palette: Palette;
  print(text: string): void;
  /** The state has changed, and should be drawn soon. */
  changed(): void;
  clearScreen(): void;
  suspend(): void;
  edit(text: string): string;
  exit(code: number): void;
}

/** What the shell is doing. A view `awaitsAnswer` from when a key is sent to it until its next picture comes back. */
type Activity =
  | { readonly kind: 'starting' | 'editing' | 'completing' | 'closing' }
  | { readonly kind: 'running'; readonly since: number }
  | { readonly kind: 'viewing'; readonly picture: ViewPicture; readonly awaitsAnswer: boolean };

export class ShellController {
  activity: Activity = { kind: 'starting' };
  session: SessionState = { database: '', inTransaction: false };
  progress: TimedProgress | undefined;
  readonly input: LineInput;

  /** Keys that came while the engine was busy. */
  private waiting: Key[] = [];
  /** The rest of a paste, which a view that opens on the way must not take for its own keys. */
  private heldBack: Key[] = [];
  private hasWarned = false;

  constructor(
    private readonly engine: Engine,
    private readonly history: History,
    private readonly surroundings: Surroundings,
  ) {
    this.input = new LineInput(history);
  }

  press(keys: readonly Key[]): void {
    for (const key of keys) {
      const { activity } = this;
      const { kind } = activity;
      const stopsFetch = kind === 'viewing' && key.name === 'q' && this.progress !== undefined;
      if (stopsFetch || (key.name === 'ctrl-c' && (kind === 'running' || kind === 'viewing'))) {
        this.engine.cancel();
        this.waiting = [];
        this.heldBack = [];
        if (activity.kind === 'viewing') this.sendToView(key, activity.picture);
      } else {
        this.waiting.push(key);
        this.takeWaitingKeys();
      }
    }
    this.surroundings.changed();
  }

  receive(event: EngineEvent): void {
    const { activity } = this;
    if (event.kind === 'closed') return this.surroundings.exit(event.exitCode);
    if (event.kind === 'output') this.surroundings.print(event.text);
    else if (event.kind === 'progress') this.progress = event.progress;
    else if (activity.kind !== 'closing') this.advance(event, activity);
    this.takeWaitingKeys();
    this.surroundings.changed();
  }

  /** Ends whatever is running, and closes the session. */
  close(): void {
    this.activity = { kind: 'closing' };
    this.engine.cancel();
    this.engine.send({ kind: 'close' });
  }

  private advance(event: EngineEvent, activity: Activity): void {
    if (event.kind === 'picture') {
      const holdsStatements = this.waiting.some(({ name }) => name === ';' || name === '\\' || name === 'paste');
      if (activity.kind !== 'viewing' && holdsStatements) this.heldBack = this.waiting.splice(0);
      const awaitsAnswer = activity.kind === 'viewing' && activity.awaitsAnswer && !event.answersKey;
      this.activity = { kind: 'viewing', picture: event.picture, awaitsAnswer };
    } else if (event.kind === 'viewClosed') {
      this.waiting = this.heldBack.splice(0).concat(this.waiting);
      this.activity = { kind: 'running', since: performance.now() };
    } else if (event.kind === 'completions') {
      this.input.offer(event.completions);
      this.activity = { kind: 'editing' };
    } else if (event.kind === 'idle') {
      this.session = event.state;
      this.activity = { kind: 'editing' };
    }
  }

  private takeWaitingKeys(): void {
    let taken = 0;
    while (taken < this.waiting.length) {
      const { activity } = this;
      if (activity.kind === 'editing') {
        this.edit(this.waiting[taken++]);
      } else if (activity.kind === 'viewing' && !activity.awaitsAnswer) {
        this.sendToView(this.waiting[taken++], activity.picture);
      } else break;
    }
    if (taken > 0) this.waiting.splice(0, taken);
  }

  /** One key at a time, so that those typed after the one that closes the view reach the prompt. */
  private sendToView(key: Key, picture: ViewPicture): void {
    this.engine.send({ kind: 'key', key });
    this.activity = { kind: 'viewing', picture, awaitsAnswer: true };
  }

  private edit(key: Key): void {
    if (key.name === 'ctrl-l') return this.surroundings.clearScreen();
    if (key.name === 'ctrl-z') return this.surroundings.suspend();
    const intent = this.input.press(key);
    const { text, cursor } = this.input.editor;
    if (intent === 'complete') {
      this.activity = { kind: 'completing' };
      this.engine.send({ kind: 'complete', text, cursor });
    } else if (intent === 'submit') {
      this.submit(text);
    } else if (intent === 'discard') {
      this.input.reset();
    } else if (intent === 'leave') {
      this.leave();
    }
  }

  /** Moves the text from the editor to the scrollback, unwrapped, so that the terminal can wrap and copy it. */
  private echo(text: string): void {
    const { palette } = this.surroundings;
    const { leads } = promptFor(this.session, palette);
    const { rows } = layOut({ text: text.trimEnd(), cursor: 0 }, Infinity, Infinity, palette);
    this.surroundings.print(rows.map((row) => `${leads[row.lead]}${row.text}\n`).join(''));
    this.input.reset();
  }

  private submit(text: string): void {
    const escape = escapeCommand(text);
    this.echo(text);
    if (escape?.letter === 'e') return this.editExternally(escape.before);
    if (text.trim() === '') return;
    this.history.add(text.trim());
    this.hasWarned = false;
    this.activity = { kind: 'running', since: performance.now() };
    this.engine.send({ kind: 'run', text: escape && !isComplete(text) ? '\\q' : text });
  }

  /** As in psql, what comes back runs at once if it was changed and is complete. */
  private editExternally(typed: string): void {
    const original = typed.trim() === '' ? (this.history.entries.at(-1) ?? '') : typed.trimEnd();
    try {
      const edited = this.surroundings.edit(original);
      if (edited !== original && isComplete(edited) && !escapeCommand(edited)) this.submit(edited);
      else this.input.reset(edited);
    } catch (error) {
      this.surroundings.print(describeError(asRookError(error), undefined, this.surroundings.palette));
      this.input.reset(typed);
    }
  }

  private leave(): void {
    if (!this.session.inTransaction || this.hasWarned) return this.close();
    this.hasWarned = true;
    this.surroundings.print(describeNotice(OPEN_TRANSACTION_WARNING, this.surroundings.palette));
  }
}
