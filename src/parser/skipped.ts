/**
 * The statements of a `pg_dump` that concern users, privileges and the server's own set-up. They change no table and no
 * row, so they are recognised by their outline and skipped with a notice, and the grammar need not know their insides.
 */
import type { IToken } from 'chevrotain';
import type { Skipped } from './ast/ast.js';
import { isReserved } from './lexer/keywords.js';
import { endOfToken } from './lexer/lexer.js';
import { outline } from './lexer/outline.js';

const NO_USERS = 'RookDB has no users or privileges';
const FIRST_WORDS = new Set<string | undefined>(['GRANT', 'REVOKE', 'COMMENT', 'ALTER', 'SET', 'RESET', 'SELECT']);
const MAX_OUTLINE_TOKENS = 12;

/** The grammar has the comments that are kept. Their names have at most a schema before them. */
const NAME = String.raw`\S+ (\. \S+ )?`;
const KEPT_COMMENT = `((TABLE|(MATERIALIZED )?VIEW|INDEX|SEQUENCE|TYPE|DOMAIN) ${NAME}|COLUMN ${NAME}\\. \\S+ |CONSTRAINT \\S+ ON ${NAME})`;
const OTHER_COMMENT = new RegExp(`^COMMENT ON (?!${KEPT_COMMENT}IS (''|NULL) $)\\S+ `);

const SKIPPED: [outline: RegExp, command: string, reason: string][] = [
  [/^GRANT \S+ /, 'GRANT', NO_USERS],
  [/^REVOKE \S+ /, 'REVOKE', NO_USERS],
  [/^ALTER DEFAULT PRIVILEGES /, 'ALTER DEFAULT PRIVILEGES', NO_USERS],
  [
    /^ALTER (TABLE|(MATERIALIZED )?VIEW|SEQUENCE|TYPE|DOMAIN|SCHEMA|DATABASE) (IF EXISTS )?(ONLY )?\S+ (\. \S+ )?OWNER TO \S+ $/,
    'OWNER TO',
    NO_USERS,
  ],
  [/^(SET SESSION AUTHORIZATION \S+|RESET SESSION AUTHORIZATION) $/, 'SESSION AUTHORIZATION', NO_USERS],
  [OTHER_COMMENT, 'COMMENT', 'RookDB keeps no comment on such an object'],
  [/^SELECT PG_CATALOG \. SET_CONFIG \( '' , '' , \S+ \) $/, 'set_config', "it sets one of PostgreSQL's own settings"],
];

/** The first release skipped `COMMENT ON TABLE user IS '...'` unread, so a reserved word there cannot be an error. */
function commentsOnReservedWord(tokens: readonly IToken[]): boolean {
  return tokens
    .slice(0, -2)
    .some(
      ({ tokenType: { LABEL = '' } }, i) => i > 2 && LABEL !== 'ON' && isReserved(LABEL) && tokens[i - 1].image !== '.',
    );
}

export function skippedStatement(tokens: readonly IToken[]): Skipped | undefined {
  const first = tokens.at(0)?.tokenType.LABEL;
  if (!FIRST_WORDS.has(first) || (first === 'SELECT' && tokens.at(1)?.image !== 'pg_catalog')) return undefined;
  const text = outline(tokens.slice(0, MAX_OUTLINE_TOKENS + 1));
  let [, command, reason] = SKIPPED.find(([pattern]) => pattern.test(text)) ?? [];
  if (command === undefined && text.startsWith('COMMENT ON ') && commentsOnReservedWord(tokens))
    [command, reason] = ['COMMENT', 'a name that is a reserved word needs double quotes'];
  if (command === undefined || reason === undefined) return undefined;
  return { kind: 'skipped', command, reason, start: tokens[0].startOffset, end: endOfToken(tokens[tokens.length - 1]) };
}
