/** Works out from the tokens round the cursor what kind of word belongs there. Half-typed SQL cannot be parsed. */
import { type HighlightedToken as Token, tokenize } from '../../parser/lexer/highlight.js';
import { isReserved, keywordOf } from '../../parser/lexer/keywords.js';

/** A table that the statement mentions. */
export interface Mention {
  readonly table: string;
  readonly alias?: string;
}

/** The kind of word that belongs at the cursor. */
type Wanted =
  | { readonly kind: 'nothing' | 'comment' | 'file' | 'database' | 'index' | 'expression' | 'column' }
  | { readonly kind: 'table' | 'setting' | 'type' | 'keyword'; readonly keywords: readonly string[] }
  | { readonly kind: 'columnOf'; readonly qualifier: string };

export interface SqlContext {
  readonly wanted: Wanted;
  /** Where the word being completed starts, and what of it stands before the cursor, without quotes. */
  readonly start: number;
  readonly prefix: string;
  readonly mentions: readonly Mention[];
}

const list = (phrases: string) => phrases.split(/,\s+/);

const STATEMENT_STARTS = list(`ALTER, BACKUP, BEGIN, CHECKPOINT, COMMIT, COPY, CREATE, DELETE, DESCRIBE, DROP, EXPLAIN,
  INSERT, RELEASE, RESET, ROLLBACK, SAVEPOINT, SELECT, SET, SHOW, TRUNCATE, UPDATE, USE, VACUUM, VALUES, WITH`);

export const EXPRESSION_STARTS = list(`CASE, CAST, CURRENT_DATE, CURRENT_TIMESTAMP, DEFAULT, DISTINCT, EXISTS, FALSE,
  INTERVAL, NOT, NULL, SELECT, TRUE`);

const AFTER_EXPRESSION = list(`AND, AS, ASC, BETWEEN, CROSS, DESC, EXCEPT, FILTER, FROM, FULL, GROUP, HAVING, ILIKE, IN,
  INNER, INTERSECT, IS, JOIN, LEFT, LIKE, LIMIT, NOT, NULLS, OFFSET, ON, OR, ORDER, OVER, RETURNING, RIGHT, UNION, USING,
  WHERE`);

const INSIDE_CASE = list('ELSE, END, THEN, WHEN');

const COLUMN_CONSTRAINTS = list('CHECK, DEFAULT, GENERATED, NOT, NULL, PRIMARY, REFERENCES, UNIQUE');
const OBJECTS = list('DATABASE, INDEX, SEQUENCE, TABLE, VIEW');
const SHOWN = list('ALL, CREATE, DATABASES, INDEXES, PAGE, TABLE, TABLES');
const COPY_OPTIONS =
  list(`DATEFORMAT, DECIMAL, DELIMITER, ENCODING, ESCAPE, FORCE_NULL, FORMAT, HEADER, NULL, ON_ERROR, QUOTE,
  REJECTS, SKIP, TRIM`);

/** For some keywords, the only words that can follow. */
const FOLLOWERS = new Map(
  Object.entries({
    ALTER: ['TABLE', 'COLUMN'],
    BACKUP: ['TO'],
    CREATE: [...OBJECTS, 'UNIQUE'],
    CROSS: ['JOIN'],
    DELETE: ['FROM'],
    DROP: [...OBJECTS, 'COLUMN', 'CONSTRAINT'],
    EXPLAIN: ['ANALYZE', 'DELETE', 'INSERT', 'SELECT', 'UPDATE', 'WITH'],
    FOREIGN: ['KEY'],
    FULL: ['JOIN', 'OUTER'],
    GROUP: ['BY'],
    IF: ['EXISTS', 'NOT'],
    INNER: ['JOIN'],
    INSERT: ['INTO'],
    IS: ['DISTINCT', 'FALSE', 'NOT', 'NULL', 'TRUE'],
    LEFT: ['JOIN', 'OUTER'],
    NULLS: ['FIRST', 'LAST'],
    ORDER: ['BY'],
    OUTER: ['JOIN'],
    PARTITION: ['BY'],
    PRIMARY: ['KEY'],
    RIGHT: ['JOIN', 'OUTER'],
  }),
);

/** What a kind of statement may say after a name, beside what a query may. */
const AFTER_NAME = new Map(
  Object.entries({
    ALTER: [...list('ADD, ALTER, DROP, RENAME, SET, TO, TYPE'), ...COLUMN_CONSTRAINTS],
    COPY: ['TO'],
    CREATE: COLUMN_CONSTRAINTS,
    DROP: ['CASCADE'],
    INSERT: ['SELECT', 'VALUES'],
    UPDATE: ['SET'],
  }),
);

const BEFORE_TABLE = list(
  'COPY, DESCRIBE, FROM, INTO, JOIN, OF, REFERENCES, STATISTICS, TABLE, TRUNCATE, UPDATE, VACUUM, VIEW',
);
const BEFORE_FILE = list('DESCRIBE, FROM, JOIN, REJECTS, TO');
const CLAUSES = list('BY, FROM, HAVING, RETURNING, SELECT, SET, VALUES, WHERE');
const BEFORE_EXPRESSION = list('BETWEEN, BY, SET');
const ENDS_EXPRESSION = list('ASC, DESC, END, FALSE, NULL, TRUE');

const upper = (token: Token | undefined) => token?.text.toUpperCase() ?? '';

function isName(token: Token | undefined): token is Token {
  return token?.kind === 'name' || (token?.kind === 'keyword' && !isReserved(keywordOf(token.text) ?? ''));
}

function unquoted(text: string): string {
  const quote = text[0];
  if (!`"'\``.includes(quote)) return text;
  const isClosed = text.length > 1 && text.endsWith(quote);
  return text.slice(1, isClosed ? -1 : undefined).replaceAll(quote + quote, quote);
}

/** The keyword of the clause that `tokens[at]` is in, and the index of the open parenthesis round it, or -1. */
function surroundings(tokens: readonly Token[], at: number): { clause?: string; opener: number } {
  let clause: string | undefined;
  for (let depth = 0; at >= 0; at--) {
    const word = upper(tokens[at]);
    if (word === '(' && depth === 0) break;
    depth += word === ')' ? 1 : word === '(' ? -1 : 0;
    if (depth === 0 && CLAUSES.includes(word)) clause ??= word;
  }
  return { clause, opener: at };
}

/** Whether a table's name belongs right after `tokens[at]`. */
function introducesTable(tokens: readonly Token[], at: number): boolean {
  const [first, word] = [upper(tokens[0]), upper(tokens[at])];
  if (word === ',') return ['DROP', 'TRUNCATE', 'VACUUM'].includes(first) || surroundings(tokens, at).clause === 'FROM';
  if (word === 'ON') return first === 'CREATE' && tokens.slice(1, 3).some((token) => upper(token) === 'INDEX');
  if (word === '.') return upper(tokens[at - 1]) === 'PUBLIC';
  if (word === 'EXISTS') return first === 'DROP';
  return BEFORE_TABLE.includes(word) && upper(tokens[at - 1]) !== 'DISTINCT';
}

function mentionsIn(tokens: readonly Token[]): Mention[] {
  return tokens.flatMap((token, at) => {
    if (!isName(token) || upper(tokens[at + 1]) === '.' || !introducesTable(tokens, at - 1)) return [];
    const alias = tokens[upper(tokens[at + 1]) === 'AS' ? at + 2 : at + 1];
    const hasAlias = isName(alias) && !['SET', 'VALUES'].includes(upper(alias));
    return [{ table: unquoted(token.text), alias: hasAlias ? unquoted(alias.text) : undefined }];
  });
}

/** `before` is the statement up to the word being completed. */
function wantedAfter(before: readonly Token[]): Wanted {
  const at = before.length - 1;
  const [first, last, secondLast] = [before[0], before[at], before[at - 1]].map(upper);
  const keywords = (words: readonly string[]): Wanted => ({ kind: 'keyword', keywords: words });
  if (at < 0) return keywords(STATEMENT_STARTS);
  if (at === 0 && ['SET', 'RESET', 'SHOW'].includes(first))
    return { kind: 'setting', keywords: first === 'SHOW' ? SHOWN : [] };
  if (first === 'USE' || (first === 'DROP' && upper(before[1]) === 'DATABASE')) return { kind: 'database' };
  if (first === 'DROP' && upper(before[1]) === 'INDEX') return { kind: 'index' };
  if (first === 'SHOW' && at === 1 && last === 'TABLE') return keywords(['STATISTICS']);
  if (first === 'COPY' && (last === 'FROM' || last === 'TO') && surroundings(before, at).opener < 0) {
    return keywords([last === 'FROM' ? 'STDIN' : 'STDOUT']);
  }
  if (secondLast === 'CREATE' && OBJECTS.includes(last) && first !== 'SHOW') return keywords(['IF']);
  if (introducesTable(before, at)) return { kind: 'table', keywords: first === 'DROP' ? ['IF'] : [] };
  if (last === '.') return { kind: 'columnOf', qualifier: unquoted(before[at - 1]?.text ?? '') };
  const followers = FOLLOWERS.get(last);
  if (followers) return keywords(followers);
  if (last === 'COLUMN') return { kind: 'column' };

  const { opener, clause } = surroundings(before, at);
  const isCast = last === '::' || (last === 'AS' && upper(before[opener - 1]) === 'CAST');
  const definesColumn =
    first === 'CREATE' && upper(before[1]) === 'TABLE' && !clause && ['(', ','].includes(secondLast);
  const altersColumn = first === 'ALTER' && (last === 'TYPE' || [secondLast, upper(before[at - 2])].includes('ADD'));
  if (isCast || definesColumn || altersColumn) return { kind: 'type', keywords: [] };
  if (opener > 0 && !clause && (last === '(' || last === ',')) {
    const follows = before[opener - 1];
    if (first === 'COPY' && (follows.kind === 'string' || /^(WITH|STDIN|STDOUT)$/.test(upper(follows))))
      return keywords(COPY_OPTIONS);
    if (introducesTable(before, opener - 2)) return { kind: 'column' };
  }
  const isValue = ['string', 'number', 'parameter'].includes(before[at].kind) || ENDS_EXPRESSION.includes(last);
  const isStar = last === '*' && ['SELECT', 'DISTINCT', ',', '.'].includes(secondLast);
  const endsExpression = isValue || isStar || last === ')' || (isName(before[at]) && !BEFORE_EXPRESSION.includes(last));
  if (!endsExpression) return last === 'CASE' ? keywords(['WHEN']) : { kind: 'expression' };
  const count = (word: string) => before.filter((token) => upper(token) === word).length;
  const inCase = count('CASE') > count('END') ? INSIDE_CASE : [];
  return keywords([...inCase, ...(AFTER_NAME.get(first) ?? []), ...AFTER_EXPRESSION]);
}

export function sqlContext(sql: string, cursor: number): SqlContext {
  const all = tokenize(sql);
  const current = all.find(({ start, end }) => start < cursor && cursor <= end);
  const from = all.findLastIndex(({ text, end }) => text === ';' && end <= cursor) + 1;
  const to = all.findIndex(({ text, start }) => text === ';' && start >= cursor);
  const tokens = all.slice(from, to < 0 ? undefined : to).filter(({ kind }) => kind !== 'comment');
  const start = current && current.kind !== 'operator' ? current.start : cursor;
  const before = tokens.filter(({ end }) => end <= start);
  const context = { start, prefix: unquoted(sql.slice(start, cursor)), mentions: mentionsIn(tokens) };

  if (current?.kind === 'comment') return { ...context, wanted: { kind: 'comment' } };
  if (current?.kind === 'string') {
    const isOpen = cursor < current.end || current.text.split("'").length % 2 === 0;
    const takesFile = BEFORE_FILE.includes(upper(before.at(-1))) || upper(before.at(-2)) === 'READ_CSV';
    return {
      ...context,
      start: start + 1,
      wanted: { kind: isOpen && takesFile && sql[start] === "'" ? 'file' : 'nothing' },
    };
  }
  const isWord = start === cursor || current?.kind === 'name' || current?.kind === 'keyword';
  return { ...context, wanted: isWord ? wantedAfter(before) : { kind: 'nothing' } };
}
