/** Runs scripts in a session, and reports their rows, status lines and errors. Batches and the interactive shell share it. */
import { closeSync, openSync } from 'node:fs';
import type { ScriptPiece } from '../parser/splitter.js';
import type { Host, Result, RowStream, Session, Trace } from '../session/index.js';
import { RookError, sqlError, SQLSTATE } from '../types/error.js';
import { foreignCommand, runCommand } from './backslash/commands.js';
import type { ScriptRunner } from './backslash/script-runner.js';
import { type FormatName, isForReading } from './format/format-names.js';
import { writeRows } from './format/formats.js';
import type { Frontend } from './frontend.js';
import { OutputClosed, readerOf, STDIN } from './io/descriptors.js';
import type { OutputFile } from './io/output-file.js';
import type { Output } from './io/output.js';
import { pageOrPrint } from './pager/page-or-print.js';
import { copiesFromStdin, copiesToStdout } from './script/copy-streams.js';
import { decodedSource } from './script/script-text.js';
import { Script } from './script/script.js';
import { visibleLine } from './text/display-text.js';
import { asRookError, describeError, describeNotice, type Place, tryingTo } from './text/messages.js';
import { ProgressMeter } from './text/progress-bar.js';
import { countOf, formatCount } from './text/quantities.js';

const MAX_INCLUDE_DEPTH = 32;
const TRACE_STEP_WIDTH = 'checkpoint'.length;

export interface RunnerOptions {
  readonly format: FormatName;
  readonly header: boolean;
  readonly quiet: boolean;
  readonly keepGoing: boolean;
}

export class Runner implements ScriptRunner {
  format: FormatName;
  formatBeforeExpanded: FormatName = 'table';
  showsTiming = false;
  showsIo = false;
  trace: Trace | undefined;
  pager: 'on' | 'off' | 'always' = 'on';
  /** Where `\o` sends results. */
  file: OutputFile | undefined;
  hasFailed = false;
  hasQuit = false;
  /** The script being run, after those that included it. */
  readonly scripts: Script[] = [];

  private readonly meter = new ProgressMeter();
  private wroteMarkdown = false;

  constructor(
    readonly session: Session,
    readonly directory: string,
    readonly frontend: Frontend,
    private readonly options: RunnerOptions,
  ) {
    this.format = options.format;
    session.host = this.createHost();
  }

  /** Where results go. */
  get output(): Output {
    return this.file?.output ?? this.frontend.stdout;
  }

  private get goesOn(): boolean {
    if (this.hasQuit) return false;
    return !this.hasFailed || (this.options.keepGoing && !this.frontend.isCancelled?.());
  }

  /** Returns whether to go on with whatever comes after the script. */
  run(script: Script): boolean {
    if (this.scripts.length >= MAX_INCLUDE_DEPTH) {
      throw sqlError('programLimitExceeded', `scripts include one another more than ${MAX_INCLUDE_DEPTH} deep`);
    }
    this.scripts.push(script);
    try {
      while (this.goesOn && !script.isBroken && this.runNext(script));
    } finally {
      this.scripts.pop();
    }
    return this.goesOn;
  }

  runFile(path: string): boolean {
    const descriptor = tryingTo(`open script "${path}"`, () => openSync(path, 'r'));
    try {
      return this.runDescriptor(path, descriptor);
    } finally {
      closeSync(descriptor);
    }
  }

  runDescriptor(name: string, descriptor: number): boolean {
    const source = decodedSource(readerOf(descriptor, `script "${name}"`));
    return this.run(
      new Script(name, (encoding) => {
        // The read may block, and the writer may be waiting for our answer before it sends more.
        this.output.flush();
        return source(encoding);
      }),
    );
  }

  /** Runs one statement and reports its result. */
  execute(sql: string): void {
    const start = this.showsTiming ? performance.now() : 0;
    const before = this.showsIo ? { ...this.session.counters } : undefined;
    // What a backslash command or a failed statement did is no part of this statement's trace.
    this.trace?.take();
    const result = this.session.execute(sql);
    const secondsWaited = result.rows ? this.showRows(result.rows) : 0;
    if (!result.rows || result.rowCount !== undefined) this.showStatus(result, sql);
    if (this.trace) this.showTrace(this.trace);
    if (this.showsTiming) this.remark(`Time: ${(performance.now() - start - secondsWaited * 1000).toFixed(3)} ms`);
    if (before) {
      const since = (name: keyof typeof before) => this.session.counters[name] - before[name];
      const pages = `${countOf(since('hits'), 'page')} hit, ${formatCount(since('pagesRead'))} read`;
      this.remark(`I/O: ${pages}, ${formatCount(since('pagesWritten'))} written, ${countOf(since('syncs'), 'sync')}`);
    }
    // Inside a transaction, status lines acknowledge nothing, so they can wait for the next read or long statement.
    if (result.rows || !this.session.inTransaction) this.output.flush();
  }

  /** Returns the seconds that were spent waiting for the user in the pager. */
  showRows(rows: RowStream): number {
    const { format, output, frontend } = this;
    if (format === 'markdown' && this.wroteMarkdown) output.write('\n');
    this.wroteMarkdown = format === 'markdown';
    const { summary, secondsWaited } =
      format === 'table' && this.pager !== 'off' && frontend.showView && output.terminal
        ? pageOrPrint(rows, output, frontend.showView, { header: this.options.header, always: this.pager === 'always' })
        : { summary: writeRows(rows, format, this.options.header, output), secondsWaited: 0 };
    this.status(output.palette.faint(`(${summary})`));
    return secondsWaited;
  }

  status(line: string): void {
    if (!this.options.quiet && isForReading(this.format)) this.output.write(`${line}\n`);
  }

  notice(message: string): void {
    this.writeError(describeNotice(message, this.frontend.stderr.palette));
  }

  fail(error: unknown, place?: Place): void {
    if (error instanceof OutputClosed) throw error;
    const { palette, terminal } = this.frontend.stderr;
    this.hasFailed = true;
    this.writeError(describeError(asRookError(error), place, palette, terminal?.columns));
  }

  close(): void {
    try {
      if (this.session.inTransaction) this.notice('a transaction was still open, and has been rolled back');
      this.file?.close();
    } finally {
      this.session.close();
    }
  }

  /** Returns false at the end of the script. */
  private runNext(script: Script): boolean {
    let piece: ScriptPiece | undefined;
    try {
      piece = script.next();
      if (piece) this.runPiece(piece);
      return piece !== undefined;
    } catch (error) {
      this.fail(error, piece && !script.isBroken ? this.placeOf(error, script, piece) : script.placeReached());
      if (piece && this.options.keepGoing && script.holdsData && copiesFromStdin(piece.text)) this.skipData(script);
      return true;
    } finally {
      this.meter.reset();
      this.frontend.showProgress?.();
    }
  }

  private runPiece({ kind, text }: ScriptPiece): void {
    if (this.frontend.isCancelled?.()) throw sqlError('queryCanceled', 'canceling statement due to user request');
    const command = kind === 'command' ? text : foreignCommand(text);
    if (command === undefined) return this.execute(text);
    runCommand(this, command);
    this.output.flush();
  }

  /** At the prompt the statement is still in sight, so it is repeated only to point into it or to pick it out. */
  private placeOf(error: unknown, script: Script, piece: ScriptPiece): Place | undefined {
    const position = error instanceof RookError ? error.position : undefined;
    if (script.name === undefined && position === undefined && piece.start === 0) return undefined;
    if (error instanceof RookError && error.code === SQLSTATE.queryCanceled) return undefined;
    return script.placeIn(piece, (position ?? 1) - 1);
  }

  private skipData(script: Script): void {
    try {
      script.skipData();
    } catch (error) {
      this.fail(error, script.placeReached());
    }
  }

  private showStatus({ command, rowCount }: Result, sql: string): void {
    if (command === 'COPY' && copiesToStdout(sql)) return;
    this.status(rowCount === undefined ? command : `${command} ${rowCount}`);
  }

  private showTrace(trace: Trace): void {
    for (const { step, relation, detail, more } of trace.take()) {
      const where = relation === undefined ? '' : `${relation}: `;
      const rest = more > 0 ? `, and ${formatCount(more)} more like it` : '';
      this.remark(visibleLine(`${step.padEnd(TRACE_STEP_WIDTH)} ${where}${detail}${rest}`));
    }
  }

  /** A line that the user asked for, kept out of any output that a program reads. */
  private remark(line: string): void {
    const { stdout, stderr } = this.frontend;
    if (isForReading(this.format)) stdout.write(`${stdout.palette.faint(line)}\n`);
    else this.writeError(`${stderr.palette.faint(line)}\n`);
    stdout.flush();
  }

  private writeError(text: string): void {
    try {
      this.output.flush();
    } finally {
      this.frontend.stderr.write(text);
      this.frontend.stderr.flush();
    }
  }

  private createHost(): Host {
    const { showProgress, isCancelled, stdout } = this.frontend;
    return {
      notice: (message) => this.notice(message),
      progress: (progress) => {
        const timed = showProgress && this.meter.measure(progress);
        if (timed) showProgress(timed);
      },
      isCancelled: () => {
        stdout.flush();
        return isCancelled?.() ?? false;
      },
      openStdin: () => {
        const script = this.scripts.at(-1);
        if (script?.holdsData) return script.openData((message) => this.notice(message));
        stdout.flush();
        return { source: readerOf(STDIN, 'standard input'), inline: false, firstLine: 1 };
      },
      writeStdout: (bytes) => this.output.writeData(bytes),
    };
  }
}
