/** What a backslash command is, and how its arguments are read. */
import { sqlError } from '../../types/error.js';
import { didYouMean } from '../../types/names.js';
import type { ScriptRunner } from './script-runner.js';

export interface BackslashCommand {
  /** The command's names, without the backslash. The first is the one that help shows. */
  readonly names: readonly string[];
  /** The usage, such as `TABLE [PAGE]`, which sets the number of arguments. `...` takes the rest of the line whole. */
  readonly parameters: string;
  readonly description: string;
  /** What Tab offers for the first argument. */
  readonly completes?: 'database' | 'table' | 'index' | 'relation' | 'file' | 'topic' | readonly string[];
  run(runner: ScriptRunner, ...values: string[]): void;
}

const ARGUMENT = /(?:'(?:[^']|'')*'|"(?:[^"]|"")*"|`[^`]*`|[^\s])+/g;
const QUOTED = /'((?:[^']|'')*)'|"((?:[^"]|"")*)"|`([^`]*)`/g;

function unquote(word: string): string {
  return word.replace(QUOTED, (_, single?: string, double?: string, backtick?: string) =>
    String(single?.replaceAll("''", "'") ?? double?.replaceAll('""', '"') ?? backtick),
  );
}

/** Splits at spaces outside quotes. A semicolon at the end is dropped, as people and tools write one from habit. */
export function readArguments(command: BackslashCommand, text: string): string[] {
  const rest = text.replace(/[\s;]+$/, '').trimStart();
  if (command.parameters.includes('...')) return [rest];
  const words = rest.match(ARGUMENT) ?? [];
  const comment = words.findIndex((word) => word.startsWith('--'));
  if (comment >= 0) return readArguments(command, words.slice(0, comment).join(' '));
  const parameters = command.parameters.split(' ').filter(Boolean);
  const required = parameters.filter((parameter) => !parameter.startsWith('['));
  if (words.length >= required.length && words.length <= parameters.length) return words.map(unquote);
  const fault =
    words.length < required.length ? 'needs an argument' : `got the extra argument ${words[parameters.length]}`;
  throw sqlError('syntaxError', `\\${command.names[0]} ${fault}`, { hint: `write ${usageOf(command)}` });
}

export function usageOf({ names, parameters }: BackslashCommand): string {
  return `\\${names[0]} ${parameters}`.trimEnd();
}

export function oneOf<Choice extends string>(choices: readonly Choice[], word: string): Choice {
  const choice = choices.find((each) => each === word.toLowerCase());
  if (choice) return choice;
  throw sqlError('invalidParameterValue', `"${word}" is not one of ${choices.join(', ')}`, {
    hint: didYouMean(word, choices),
  });
}

/** Every table is in the schema `public`, so people may write it or leave it out. */
export function withoutSchema(name: string): string {
  return name.replace(/^public\./i, '');
}
