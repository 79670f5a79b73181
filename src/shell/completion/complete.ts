/** Finds what Tab can put at the cursor. */
import { readdirSync, statSync } from 'node:fs';
import { quoteName } from '../../parser/lexer/quote-name.js';
import { listFunctions, type Session, SETTINGS, TABLE_FUNCTIONS } from '../../session/index.js';
import { RookError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { nameKey, sameName } from '../../types/names.js';
import { TYPE_NAMES } from '../../types/type-names.js';
import { COMMANDS, findCommand } from '../backslash/commands.js';
import { topicNames } from '../backslash/sql-help.js';
import { readRows } from '../read-rows.js';
import { EXPRESSION_STARTS, type Mention, type SqlContext, sqlContext } from './sql-context.js';

export interface Candidate {
  /** What replaces the word. */
  readonly text: string;
  readonly label: string;
  /** What kind of thing the candidate is, such as `table` or a column's type. */
  readonly detail: string;
  /** What is put after the text when there is no other candidate. */
  readonly suffix?: string;
}

export interface Completions {
  /** The candidates replace the text from here to the cursor. */
  readonly start: number;
  readonly candidates: readonly Candidate[];
}

const NAME_QUERIES = {
  database: 'SHOW DATABASES',
  table: 'SHOW TABLES',
  view: 'SHOW VIEWS',
  index: 'SHOW INDEXES',
};

function words(texts: readonly string[], detail: string, suffix?: string): Candidate[] {
  return texts.map((text) => ({ text, label: text, detail, suffix }));
}

function name(label: string, detail: string): Candidate {
  return { text: quoteName(label), label, detail };
}

/** Whatever cannot be read, such as a table that does not exist, offers nothing. */
function orNothing(find: () => Candidate[]): Candidate[] {
  try {
    return find();
  } catch (error) {
    if (error instanceof RookError || (error instanceof Error && 'syscall' in error)) return [];
    throw error;
  }
}

function inCatalog(session: Session, kind: keyof typeof NAME_QUERIES): Candidate[] {
  return orNothing(() => readRows<{ name: string }>(session, NAME_QUERIES[kind]).map((row) => name(row.name, kind)));
}

function columnsOf(session: Session, { table }: Mention): Candidate[] {
  const describe = () => readRows<{ name: string; type: string }>(session, `DESCRIBE ${quoteName(table)}`);
  return orNothing(() => describe().map((column) => name(column.name, `${column.type.toLowerCase()} in ${table}`)));
}

/** Returns only paths that begin with `prefix`, whose case counts. */
function filesAt(prefix: string, quote: (path: string) => string, suffix: string): Candidate[] {
  const directory = prefix.slice(0, prefix.lastIndexOf('/') + 1);
  const begun = prefix.slice(directory.length);
  return orNothing(() =>
    readdirSync(directory || '.')
      .filter((file) => file.startsWith(begun) && (begun !== '' || !file.startsWith('.')))
      .sort()
      .map((file) =>
        statSync(directory + file, { throwIfNoEntry: false })?.isDirectory()
          ? { text: quote(`${directory}${file}/`), label: `${file}/`, detail: 'directory' }
          : { text: quote(directory + file), label: file, detail: 'file', suffix },
      ),
  );
}

function matching(candidates: readonly Candidate[], prefix: string): Candidate[] {
  const found = new Map<string, Candidate>();
  for (const candidate of candidates) {
    const key = nameKey(candidate.label);
    if (key.startsWith(nameKey(prefix)) && !found.has(key)) found.set(key, candidate);
  }
  return [...found.values()];
}

function sqlCandidates(session: Session, { wanted, prefix, mentions }: SqlContext): Candidate[] {
  const inTypedCase = (word: string) => (/[a-z]$/.test(prefix) ? word.toLowerCase() : word.toUpperCase());
  const keywords = (list: readonly string[]) => words(list.map(inTypedCase), 'keyword', ' ');
  const columns = (of: readonly Mention[]) => of.flatMap((mention) => columnsOf(session, mention));
  /** The user's own names come first, and the built-in ones only when none of those fits. */
  const preferring = (own: Candidate[], builtIn: Candidate[]) => (matching(own, prefix).length > 0 ? own : builtIn);
  switch (wanted.kind) {
    case 'nothing':
    case 'comment':
    case 'file':
      return [];
    case 'keyword':
      return keywords(wanted.keywords);
    case 'database':
    case 'index':
      return inCatalog(session, wanted.kind);
    case 'table':
      return preferring(
        [...inCatalog(session, 'table'), ...inCatalog(session, 'view')],
        [
          ...TABLE_FUNCTIONS.flatMap((source) => words([source.name], source.description, source.isTable ? '' : '(')),
          ...keywords(wanted.keywords),
        ],
      );
    case 'setting':
      return [...keywords(wanted.keywords), ...words(namesOf(SETTINGS), 'setting')];
    case 'type':
      return words([...TYPE_NAMES].map(inTypedCase), 'type');
    case 'column':
      return columns(mentions);
    case 'columnOf': {
      const mention = mentions.find(({ alias }) => alias !== undefined && sameName(alias, wanted.qualifier));
      return columns([mention ?? { table: wanted.qualifier }]);
    }
    case 'expression': {
      const functions = namesOf(listFunctions()).filter((each) => /^[a-z]\w*$/.test(each));
      const builtIn = [...keywords(EXPRESSION_STARTS), ...words(functions.sort(), 'function', '(')];
      const tables = mentions.map(({ table, alias }) => ({
        ...name(alias ?? table, alias ? `alias of ${table}` : 'table'),
        suffix: '.',
      }));
      return preferring(columns(mentions), prefix === '' ? [] : [...tables, ...builtIn]);
    }
  }
}

function completeCommand(session: Session, line: string, lineStart: number): Completions {
  const [, indent, commandName, space, argument] = /^(\s*)\\(\S*)(\s*)(.*)$/s.exec(line) as RegExpExecArray;
  if (space === '') {
    const names = COMMANDS.map(({ names, description }) => words([`\\${names[0]}`], description, ' ')[0]);
    return { start: lineStart + indent.length, candidates: matching(names, `\\${commandName}`) };
  }
  const start = lineStart + line.length - argument.length;
  const kind = findCommand(commandName)?.completes ?? [];
  const prefix = argument.replace(/^['"]/, '').replace(/['"]$/, '');
  if (kind === 'file') {
    const quote = (path: string) => (/[\s'"`]/.test(path) ? `'${path.replaceAll("'", "''")}'` : path);
    return { start, candidates: filesAt(prefix, quote, '') };
  }
  if (kind === 'relation') {
    return { start, candidates: matching([...inCatalog(session, 'table'), ...inCatalog(session, 'index')], prefix) };
  }
  const candidates =
    kind === 'topic' ? words(topicNames(), '') : typeof kind === 'string' ? inCatalog(session, kind) : words(kind, '');
  return { start, candidates: matching(candidates, prefix) };
}

export function complete(session: Session, text: string, cursor: number): Completions {
  const lineStart = text.slice(0, cursor).lastIndexOf('\n') + 1;
  const line = text.slice(lineStart, cursor);
  // `\copy` is completed as the COPY that it is.
  const context = sqlContext(text.replace(/^(\s*)\\(copy\s)/gim, '$1 $2'), cursor);
  if (context.wanted.kind !== 'comment' && /^\s*\\(?!copy\s)/i.test(line))
    return completeCommand(session, line, lineStart);
  const candidates =
    context.wanted.kind === 'file'
      ? filesAt(context.prefix, (path) => path.replaceAll("'", "''"), text[cursor] === "'" ? '' : "'")
      : matching(sqlCandidates(session, context), context.prefix);
  return { start: context.start, candidates };
}
