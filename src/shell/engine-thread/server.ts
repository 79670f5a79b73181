/** The engine's thread: the same runner as a batch has, with its output and its views sent to the interface. */
import type { MessagePort } from 'node:worker_threads';
import { openRunner } from '../batch.js';
import { complete } from '../completion/complete.js';
import { EXIT } from '../exit-codes.js';
import type { Frontend, View } from '../frontend.js';
import { STDERR, writerOf } from '../io/descriptors.js';
import { Output, type TerminalSize } from '../io/output.js';
import type { Runner } from '../runner.js';
import { textSource } from '../script/script-text.js';
import { Script } from '../script/script.js';
import { asRookError, describeError } from '../text/messages.js';
import type { TimedProgress } from '../text/progress-bar.js';
import { type EngineEvent, type EngineRequest, type EngineSetup, SHARED } from './protocol.js';
import { welcome } from './welcome.js';

/** The engine waits while this many pieces of output are on their way, so a slow terminal does not fill memory. */
const MOST_UNSHOWN = 4;

class EngineServer {
  private readonly size: TerminalSize;
  private readonly frontend: Frontend;
  private isClosing = false;
  private isProgressShown = false;

  constructor(
    private readonly port: MessagePort,
    private readonly setup: EngineSetup,
  ) {
    const { shared, canDraw, showsErrors } = setup;
    this.size = {
      get columns() {
        return Atomics.load(shared, SHARED.columns);
      },
      get rows() {
        return Atomics.load(shared, SHARED.rows);
      },
    };
    const stdout = new Output((bytes) => this.sendOutput(bytes), this.size);
    this.frontend = {
      stdout,
      stderr: showsErrors ? stdout : new Output(writerOf(STDERR, 'standard error')),
      isCancelled: () => Atomics.load(shared, SHARED.cancelled) !== 0,
      showProgress: canDraw ? (progress) => this.showProgress(progress) : undefined,
      showView: canDraw ? (view) => this.showView(view) : undefined,
    };
  }

  serve(): void {
    const { stdout, stderr } = this.frontend;
    let exitCode: number = EXIT.success;
    try {
      const runner = openRunner(this.setup.invocation, this.frontend);
      try {
        if (!this.setup.invocation.quiet) stdout.writeLines(welcome(runner));
        this.answerRequests(runner);
      } finally {
        runner.close();
      }
    } catch (error) {
      stderr.write(describeError(asRookError(error), undefined, stderr.palette));
      exitCode = EXIT.failure;
    }
    stdout.flush();
    stderr.flush();
    this.post({ kind: 'closed', exitCode });
  }

  private answerRequests(runner: Runner): void {
    const { session } = runner;
    const becomeIdle = () => {
      this.frontend.stdout.flush();
      this.post({ kind: 'idle', state: { database: session.database, inTransaction: session.inTransaction } });
    };
    becomeIdle();
    while (!this.isClosing) {
      const request = this.receive(true);
      if (request?.kind === 'complete') {
        this.post({ kind: 'completions', completions: complete(session, request.text, request.cursor) });
      } else if (request?.kind === 'run') {
        runner.hasFailed = false;
        runner.run(new Script(undefined, textSource(request.text)));
        if (runner.hasQuit) return;
        becomeIdle();
      }
    }
  }

  private showView(view: View): void {
    this.frontend.stdout.flush();
    try {
      for (let answersKey = true; !this.isClosing;) {
        const picture = view.draw(this.size);
        this.showProgress();
        this.post({ kind: 'picture', picture, answersKey });
        const request = this.receive(false) ?? (view.work?.() ? undefined : this.receive(true));
        answersKey = request?.kind === 'key';
        if (request?.kind === 'key' && !view.press(request.key, this.size)) return;
      }
    } finally {
      this.post({ kind: 'viewClosed' });
    }
  }

  private showProgress(progress?: TimedProgress): void {
    if (progress || this.isProgressShown) this.post({ kind: 'progress', progress });
    this.isProgressShown = progress !== undefined;
  }

  private sendOutput(bytes: Uint8Array): void {
    const { shared } = this.setup;
    this.post({ kind: 'output', text: Buffer.from(bytes).toString() });
    if (Atomics.add(shared, SHARED.unshown, 1) + 1 >= MOST_UNSHOWN) Atomics.wait(shared, SHARED.unshown, MOST_UNSHOWN);
  }

  private receive(waits: boolean): EngineRequest | undefined {
    const { receiveMessageOnPort } = process.getBuiltinModule('node:worker_threads');
    for (;;) {
      const seen = Atomics.load(this.setup.shared, SHARED.requests);
      const request = receiveMessageOnPort(this.port)?.message as EngineRequest | undefined;
      if (request?.kind === 'close') this.isClosing = true;
      if (request || !waits) return request;
      Atomics.wait(this.setup.shared, SHARED.requests, seen);
    }
  }

  private post(event: EngineEvent): void {
    this.port.postMessage(event);
  }
}

export function serveEngine(): void {
  const { parentPort, workerData } = process.getBuiltinModule('node:worker_threads');
  new EngineServer(parentPort as MessagePort, workerData as EngineSetup).serve();
}
