/** The interactive shell on a dumb terminal: a prompt and lines, which the terminal itself edits. No escape codes. */
import type { Engine, SessionState } from '../engine-thread/protocol.js';
import { STDIN } from '../io/descriptors.js';
import { describeNotice, OPEN_TRANSACTION_WARNING } from '../text/messages.js';
import { PLAIN } from '../text/palette.js';
import { isComplete } from './completeness.js';
import { promptFor } from './editor-layout.js';

/** Stands for Ctrl-D in the queue of lines that wait to be run. */
const END_OF_INPUT = null;

export function runPlainShell(engine: Engine): Promise<number> {
  const { ReadStream } = process.getBuiltinModule('node:tty');
  const write = (text: string) => void process.stdout.write(text);
  const waiting: (string | typeof END_OF_INPUT)[] = [];
  let typed: string[] = [];
  /** Unset while the engine is busy. */
  let session: SessionState | undefined;
  let hasWarned = false;

  function showPrompt(): void {
    if (!session) return;
    const { leads } = promptFor(session, PLAIN);
    write(typed.length === 0 ? leads.prompt : leads.continuation);
  }

  function takeLines(): void {
    while (session && waiting.length > 0) {
      const line = waiting.shift();
      if (typeof line !== 'string') leave(session);
      else if (isComplete([...typed, line].join('\n'))) run([...typed.splice(0), line].join('\n'));
      else typed.push(line);
      showPrompt();
    }
  }

  function run(text: string): void {
    session = undefined;
    hasWarned = false;
    engine.send({ kind: 'run', text });
  }

  function leave({ inTransaction }: SessionState): void {
    write('\n');
    if (inTransaction && !hasWarned) {
      hasWarned = true;
      write(describeNotice(OPEN_TRANSACTION_WARNING, PLAIN));
      readLines();
    } else {
      session = undefined;
      engine.send({ kind: 'close' });
    }
  }

  /** A stream ends for good at Ctrl-D, though the terminal does not, so each stretch of input has a stream of its own. */
  function readLines(): void {
    let partial = '';
    const end = () => {
      waiting.push(END_OF_INPUT);
      takeLines();
    };
    new ReadStream(STDIN)
      .setEncoding('utf8')
      .on('data', (chunk: string) => {
        const lines = (partial + chunk).split(/\r?\n/);
        partial = lines.pop() as string;
        waiting.push(...lines);
        takeLines();
      })
      .on('end', end)
      .on('error', end);
  }

  process.on('SIGINT', () => {
    waiting.length = 0;
    typed = [];
    write('\n');
    if (session) showPrompt();
    else engine.cancel();
  });
  readLines();
  return new Promise((resolve) =>
    engine.listen((event) => {
      if (event.kind === 'output') write(event.text);
      if (event.kind === 'closed') resolve(event.exitCode);
      if (event.kind !== 'idle') return;
      session = event.state;
      showPrompt();
      takeLines();
    }),
  );
}
