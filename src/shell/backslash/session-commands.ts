/** The commands that run scripts and change where and how results are written. */
import { dirname, isAbsolute, join } from 'node:path';
import { quoteName } from '../../parser/lexer/quote-name.js';
import { Trace } from '../../session/index.js';
import { sqlError } from '../../types/error.js';
import { FORMAT_NAMES, isForReading } from '../format/format-names.js';
import { openOutputFile } from '../io/output-file.js';
import { showControls } from '../text/display-text.js';
import { type BackslashCommand, oneOf } from './command.js';
import type { ScriptRunner } from './script-runner.js';

const ON_OFF = ['on', 'off'] as const;
const PAGER_MODES = ['on', 'off', 'always'] as const;

/** `set` gets the new state. Without an argument, the switch flips. */
function toggle(
  name: string,
  what: string,
  description: string,
  get: (runner: ScriptRunner) => boolean,
  set: (runner: ScriptRunner, on: boolean) => void,
): BackslashCommand {
  return {
    names: [name],
    parameters: '[on|off]',
    description,
    completes: ON_OFF,
    run(runner: ScriptRunner, word?: string) {
      const on = word === undefined ? !get(runner) : oneOf(ON_OFF, word) === 'on';
      set(runner, on);
      confirm(runner, `${what} is ${on ? 'on' : 'off'}.`);
    },
  };
}

/** Confirms a change of setting, but only at the prompt: a script needs no confirmation. */
function confirm({ frontend, scripts }: ScriptRunner, message: string): void {
  if (scripts.at(-1)?.name === undefined) frontend.stdout.write(`${message}\n`);
}

export const SCRIPT_COMMANDS: readonly BackslashCommand[] = [
  {
    names: ['c', 'connect'],
    parameters: 'NAME',
    description: 'use another database',
    completes: 'database',
    run: (runner, name) => runner.execute(`USE ${quoteName(name)}`),
  },
  {
    names: ['i', 'include'],
    parameters: 'FILE',
    description: 'run a script',
    completes: 'file',
    run: (runner, path) => void runner.runFile(path),
  },
  {
    names: ['ir', 'include_relative'],
    parameters: 'FILE',
    description: 'the same, with a path from the current script',
    completes: 'file',
    run: (runner, path) =>
      void runner.runFile(isAbsolute(path) ? path : join(dirname(runner.scripts.at(-1)?.name ?? ''), path)),
  },
  {
    names: ['copy'],
    parameters: '...',
    description: 'the same as COPY',
    // The space stands for the backslash, so that an error's position is also its place in the command.
    run: (runner, rest) => runner.execute(` COPY ${rest}`),
  },
  {
    names: ['echo'],
    parameters: '...',
    description: 'print a line of text',
    run: (runner, text) => runner.frontend.stdout.write(`${showControls(text.replace(/^'(.*)'$/, '$1'))}\n`),
  },
  {
    names: ['e', 'edit'],
    parameters: '',
    description: 'edit the last statement in $EDITOR',
    run() {
      throw sqlError('featureNotSupported', '\\e works only on a line of its own, at the prompt of a full terminal');
    },
  },
];

export const OUTPUT_COMMANDS: readonly BackslashCommand[] = [
  {
    names: ['format'],
    parameters: '[NAME]',
    description: FORMAT_NAMES.join(', '),
    completes: FORMAT_NAMES,
    run(runner, name?: string) {
      if (name === undefined) return runner.frontend.stdout.write(`The format is ${runner.format}.\n`);
      runner.format = oneOf(FORMAT_NAMES, name);
      confirm(runner, `The format is ${runner.format}.`);
    },
  },
  toggle(
    'x',
    'Expanded display',
    'a line for each column, with nothing cut',
    (runner) => runner.format === 'expanded',
    (runner, on) => {
      if (on && runner.format !== 'expanded') runner.formatBeforeExpanded = runner.format;
      if (on || runner.format === 'expanded') runner.format = on ? 'expanded' : runner.formatBeforeExpanded;
    },
  ),
  {
    names: ['o', 'out'],
    parameters: '[FILE]',
    description: 'send results to a file, or back to the screen',
    completes: 'file',
    run(runner, path?: string) {
      runner.output.flush();
      const { file } = runner;
      const content = isForReading(runner.format) ? 'text' : 'stated';
      runner.file = path === undefined ? undefined : openOutputFile(path, runner.directory, content);
      file?.close();
    },
  },
  {
    names: ['pager'],
    parameters: 'on|off|always',
    description: 'when a result opens the pager',
    completes: PAGER_MODES,
    run(runner, mode) {
      runner.pager = oneOf(PAGER_MODES, mode);
      confirm(runner, `The pager is ${runner.pager === 'always' ? 'always used' : runner.pager}.`);
    },
  },
  toggle(
    'timing',
    'Timing',
    'show how long each statement took',
    (runner) => runner.showsTiming,
    (runner, on) => (runner.showsTiming = on),
  ),
  toggle(
    'io',
    'The I/O line',
    'show pages hit, read and written, and syncs',
    (runner) => runner.showsIo,
    (runner, on) => (runner.showsIo = on),
  ),
  toggle(
    'trace',
    'The trace',
    'show what each statement did in storage',
    (runner) => runner.trace !== undefined,
    (runner, on) => {
      runner.trace?.stop();
      runner.trace = on ? runner.session.read(({ storage }) => new Trace(storage)) : undefined;
    },
  ),
];
