/** Joins the terminal, the controller and ink, and gives the terminal back as it was however the shell ends. */
import { renderToString } from 'ink';
import type { Engine } from '../engine-thread/protocol.js';
import { EXIT } from '../exit-codes.js';
import { sizeOf } from '../io/descriptors.js';
import { KeyDecoder } from '../io/keys.js';
import { asRookError, describeError, describeNotice } from '../text/messages.js';
import { isDumbTerminal, terminalPalette } from '../text/palette.js';
import { App } from './components/app.js';
import { DisplayContext } from './components/display.js';
import { SPINNER_STEP_MS } from './components/running.js';
import type { Point } from './editor-layout.js';
import { editExternally } from './external-editor.js';
import { History, historyPath } from './history.js';
import { runPlainShell } from './plain-shell.js';
import { Screen } from './screen.js';
import { ShellController } from './shell-controller.js';

/** How long a lone Escape waits for the rest of a sequence. */
const ESCAPE_WAIT_MS = 50;

/** How long a signal waits for the session to close. Open work is lost either way, and committed work is safe. */
const CLOSE_WAIT_MS = 1000;

const ENDING_SIGNALS = new Map<NodeJS.Signals, number>([
  ['SIGHUP', 129],
  ['SIGQUIT', 131],
  ['SIGTERM', 143],
]);

class TerminalShell {
  private readonly palette = terminalPalette();
  private readonly screen = new Screen((text) => process.stdout.write(text));
  private readonly shell: ShellController;
  private holdsTerminal = false;
  private isDrawDue = false;
  private forcedExitCode: number | undefined;

  constructor(
    private readonly engine: Engine,
    directory: string,
    exit: (code: number) => void,
  ) {
    const { palette, screen } = this;
    const history = new History(historyPath(), (problem) => screen.print(describeNotice(problem, palette)), directory);
    this.shell = new ShellController(engine, history, {
      palette,
      print: (text) => screen.print(text),
      changed: () => this.drawSoon(),
      clearScreen: () => screen.clear(),
      suspend: () => this.lendTerminal(() => process.platform !== 'win32' && process.kill(0, 'SIGTSTP')),
      edit: (text) => this.lendTerminal(() => editExternally(text)),
      exit: (code) => {
        this.releaseTerminal();
        exit(this.forcedExitCode ?? code);
      },
    });
  }

  start(): void {
    process.on('exit', () => this.releaseTerminal());
    process.on('SIGINT', () => this.shell.press([{ name: 'ctrl-c' }]));
    for (const [signal, code] of ENDING_SIGNALS) process.on(signal, () => this.end(code));
    process.stdout.on('resize', () => this.resize()).on('error', () => this.end());
    process.on('uncaughtException', (error) => this.fail(error));
    this.takeTerminal();
    this.readKeys();
    setInterval(() => this.shell.activity.kind === 'running' && this.drawSoon(), SPINNER_STEP_MS);
    this.engine.listen((event) => this.shell.receive(event));
  }

  private readKeys(): void {
    const decoder = new KeyDecoder();
    let escapeTimer: NodeJS.Timeout | undefined;
    process.stdin.setEncoding('utf8');
    process.stdin.on('end', () => this.end()).on('error', () => this.end());
    process.stdin.on('data', (chunk: string) => {
      clearTimeout(escapeTimer);
      const keys = decoder.push(chunk);
      // Raw mode turns off the terminal's own Ctrl-\, the way out of a statement that does not heed Ctrl-C.
      if (keys.some(({ name }) => name === 'ctrl-\\')) this.end(ENDING_SIGNALS.get('SIGQUIT'));
      else this.shell.press(keys);
      if (decoder.isWaiting) escapeTimer = setTimeout(() => this.shell.press(decoder.giveUpWaiting()), ESCAPE_WAIT_MS);
    });
  }

  private fail(error: unknown): void {
    this.screen.print(describeError(asRookError(error), undefined, this.palette));
    this.releaseTerminal();
    this.end(EXIT.failure);
  }

  private end(code?: number): void {
    if (this.shell.activity.kind === 'closing' && code === undefined) return;
    this.forcedExitCode ??= code;
    this.shell.close();
    setTimeout(() => process.exit(this.forcedExitCode), CLOSE_WAIT_MS);
  }

  private resize(): void {
    this.screen.resized(sizeOf(process.stdout).columns);
    this.engine.send({ kind: 'redraw' });
    this.draw();
  }

  private drawSoon(): void {
    if (!this.isDrawDue) setImmediate(() => this.draw());
    this.isDrawDue = true;
  }

  private draw(): void {
    this.isDrawDue = false;
    if (!this.holdsTerminal) return;
    const { columns, rows } = sizeOf(process.stdout);
    const { kind } = this.shell.activity;
    let cursor: Point | undefined;
    const placeCursor = (point: Point | undefined) => (cursor = point);
    const text = renderToString(
      <DisplayContext value={{ columns, rows, palette: this.palette, placeCursor }}>
        <App shell={this.shell} />
      </DisplayContext>,
      { columns },
    );
    if (kind === 'editing') this.screen.endLine();
    this.screen.paint({ lines: text.split('\n'), cursor, isFullScreen: kind === 'viewing' });
  }

  private takeTerminal(): void {
    this.holdsTerminal = true;
    process.stdin.setRawMode(true);
    this.screen.start();
  }

  private releaseTerminal(): void {
    if (!this.holdsTerminal) return;
    this.holdsTerminal = false;
    this.screen.stop();
    process.stdin.setRawMode(false);
  }

  /** Puts the terminal back in its usual mode while another program uses it. */
  private lendTerminal<Result>(action: () => Result): Result {
    this.releaseTerminal();
    try {
      return action();
    } finally {
      this.takeTerminal();
    }
  }
}

/** Resolves to the exit code. */
export function runShell(engine: Engine, directory: string): Promise<number> {
  if (isDumbTerminal()) return runPlainShell(engine);
  return new Promise((resolve) => new TerminalShell(engine, directory, resolve).start());
}
