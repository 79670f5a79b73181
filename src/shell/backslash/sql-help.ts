/** `\h`: the syntax of a statement or the signatures of a function, or a subject of the storage, with an example. */
import { listFunctions } from '../../session/index.js';
import { sqlError } from '../../types/error.js';
import { didYouMean } from '../../types/names.js';
import type { Output } from '../io/output.js';
import { wrapWords } from '../text/display-text.js';
import { highlightSql } from '../text/highlight-sql.js';
import { type Topic, TOPICS } from './sql-topics.js';
import { inspectionTopics, type Subject, SUBJECTS } from './storage-topics.js';

const WIDEST_TEXT = 80;

function functionTopics(): Topic[] {
  return listFunctions().map(({ name, signatures, description, example }) => ({
    names: [name],
    summary: description,
    syntax: signatures.join('\n'),
    example,
  }));
}

function listedTopics(): Subject[] {
  return [...TOPICS, ...SUBJECTS, ...inspectionTopics()];
}

export function topicNames(): string[] {
  return listedTopics()
    .flatMap((topic) => topic.names)
    .sort();
}

function findTopics(words: string): Subject[] {
  const wanted = words.toUpperCase().split(/\s+/).join(' ');
  const named = (topics: readonly Subject[], matches: (name: string) => boolean) =>
    topics.filter(({ names }) => names.some((name) => matches(name.toUpperCase())));
  const exact = named([...listedTopics(), ...functionTopics()], (name) => name === wanted);
  const found =
    exact.length > 0
      ? exact
      : named(listedTopics(), (name) => name.startsWith(wanted) || wanted.startsWith(`${name} `));
  if (found.length > 0) return found;
  const names = [...listedTopics(), ...functionTopics()].flatMap((topic) => topic.names);
  throw sqlError('undefinedObject', `there is no help on "${words}"`, {
    hint: didYouMean(wanted, names) ?? '\\h lists the topics',
  });
}

export function sqlHelp(words: string, { palette, terminal }: Output): string[] {
  const width = Math.min(terminal?.columns ?? WIDEST_TEXT, WIDEST_TEXT) - 1;
  const indented = (text: string) => text.split('\n').map((line) => `  ${line}`);
  const inColumns = (names: readonly string[]) => {
    const perLine = Math.max(Math.floor(width / 19), 1);
    const height = Math.ceil(names.length / perLine);
    return Array.from({ length: height }, (_, line) =>
      names
        .filter((_name, at) => at % height === line)
        .map((name) => `  ${name.padEnd(17)}`)
        .join('')
        .trimEnd(),
    );
  };
  if (words === '') {
    return [
      "Type \\h and one of these, or a function's name (\\df lists them):",
      ...inColumns(TOPICS.flatMap((topic) => topic.names).sort()),
      'The storage manager, and the tables that show it:',
      ...inColumns([...SUBJECTS, ...inspectionTopics()].map(({ names }) => names[0])),
    ];
  }
  return findTopics(words).flatMap(({ names, summary, syntax, example }, at) => [
    ...(at > 0 ? [''] : []),
    palette.strong(names.join(', ')),
    ...indented(wrapWords(summary, width - 2).join('\n')),
    ...(syntax ? [palette.strong('Syntax'), ...indented(syntax)] : []),
    palette.strong('Example'),
    ...indented(highlightSql(example, palette)),
  ]);
}
