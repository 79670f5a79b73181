/** Drives the built binary in a real pseudo-terminal, on a tmux server of its own. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const PATIENCE_MS = 30_000;

/** A terminal whose shell has a `rookdb` command, with its data and history in `directory`. */
export class Terminal {
  private readonly socket: string;

  constructor(directory: string, columns: number, rows: number, variables: Record<string, string> = {}) {
    this.socket = join(directory, 'tmux');
    const environment = {
      PATH: process.env.PATH,
      HOME: directory,
      LANG: 'C.UTF-8',
      TERM: 'xterm-256color',
      HISTFILE: '/dev/null',
      PS1: '$ ',
      'BASH_FUNC_rookdb%%': `() { "${process.execPath}" "${CLI}" "$@"; }`,
      ...variables,
    };
    const shell = [
      'env',
      '-i',
      ...Object.entries(environment).map((pair) => pair.join('=')),
      'bash',
      '--norc',
      '--noprofile',
    ];
    this.tmux('-f', '/dev/null', 'new-session', '-d', '-x', `${columns}`, '-y', `${rows}`, '-c', directory, ...shell);
    this.tmux('set', '-g', 'status', 'off');
    this.resize(columns, rows);
  }

  tmux(...args: string[]): string {
    return execFileSync('tmux', ['-u', '-S', this.socket, ...args], { encoding: 'utf8' });
  }

  /** Sends the text as typed characters, in one piece. A line feed is Enter. */
  type(text: string): void {
    this.sendBuffer(text);
  }

  /** Sends the text as a bracketed paste. */
  paste(text: string): void {
    this.sendBuffer(text, '-p');
  }

  /** Presses keys by their tmux names, such as `Up` or `C-c`. */
  press(...keys: string[]): void {
    this.tmux('send-keys', ...keys);
  }

  resize(columns: number, rows: number): void {
    this.tmux('resize-window', '-x', `${columns}`, '-y', `${rows}`);
  }

  screen(...flags: string[]): string {
    return this.tmux('capture-pane', '-p', ...flags).trimEnd();
  }

  /** The screen, and all that has scrolled off it. */
  scrollback(): string {
    return this.screen('-S', '-');
  }

  /** One of tmux's facts about the pane, such as `cursor_x`. */
  fact(name: string): number {
    return Number(this.tmux('display-message', '-p', `#{${name}}`));
  }

  async waitFor(pattern: RegExp): Promise<string> {
    for (const start = Date.now(); Date.now() - start < PATIENCE_MS; await sleep(15)) {
      const screen = this.screen();
      if (pattern.test(screen)) return screen;
    }
    throw new Error(`the screen never matched ${pattern}:\n${this.screen()}`);
  }

  close(): void {
    this.tmux('kill-server');
  }

  private sendBuffer(text: string, ...flags: string[]): void {
    execFileSync('tmux', ['-S', this.socket, 'load-buffer', '-'], { input: text });
    this.tmux('paste-buffer', '-d', ...flags);
  }
}
