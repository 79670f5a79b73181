/**
 * Rewrites the stored text of a default, check or view so that PostgreSQL reads it as RookDB does.
 *
 * The main difference is names. Here they ignore case always. PostgreSQL folds a bare name to lower case and takes a
 * quoted one exactly. So a dump quotes only the names that need it, and spells each of those one way throughout.
 */
import type { IToken } from 'chevrotain';
import type { Expression, Query } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { nameValue, numberValue, stringValue } from '../../parser/grammar/token-values.js';
import { keywordOf } from '../../parser/lexer/keywords.js';
import { endOfToken, lex } from '../../parser/lexer/lexer.js';
import { quoteName } from '../../parser/lexer/quote-name.js';
import { HexString, NumberLiteral, OtherOperator, QuotedName, Word } from '../../parser/lexer/tokens.js';
import { userTypeSql } from '../../types/definitions/enum-type.js';
import { nameKey } from '../../types/names.js';
import { typeToSql } from '../../types/type-names.js';
import { sequenceArgumentSql, sequencesNamedIn } from './sequences.js';
import { applyEdits, type Edit } from './stored-sql.js';
import { typesNamedIn } from './type-upkeep.js';

/** Types that only RookDB calls by these names. */
const OWN_TYPE_NAMES = /\b(double|blob)\b(?=\s*(\)|'[^]*')?$)/i;

/** The spelling of each name, by its key. */
export type Spellings = Map<string, string>;

/** A type may be spelled otherwise than a column of the same name, so it has a key that no name has. */
function typeKey(name: string): string {
  return `\0${nameKey(name)}`;
}

/** Of two spellings of one name, the earlier wins. */
export function spellingsOf(names: readonly string[], types: readonly string[]): Spellings {
  return new Map([
    ...names.toReversed().map((name) => [nameKey(name), name] as const),
    ...types.map((name) => [typeKey(name), name] as const),
  ]);
}

function portableName(token: IToken, spellings: Spellings): string {
  const name = nameValue(token);
  if (quoteName(name) === name) return token.tokenType === QuotedName && keywordOf(name) ? `"${nameKey(name)}"` : name;
  if (!spellings.has(nameKey(name))) spellings.set(nameKey(name), name);
  return quoteName(spellings.get(nameKey(name))!);
}

function portableToken(token: IToken, sql: string, spellings: Spellings): string {
  switch (token.tokenType) {
    case Word:
    case QuotedName:
      return portableName(token, spellings);
    case NumberLiteral:
      return numberValue(token);
    case HexString:
      return `decode('${stringValue(token)}', 'hex')`;
    case OtherOperator:
      // PostgreSQL would read `!=-` as one operator. Before a path, `#-` is meant as one.
      if (token.image === '#' && /^-(\s|'|array)/i.test(sql.slice(endOfToken(token), endOfToken(token) + 6)))
        return '#';
      return '+-'.includes(sql.charAt(endOfToken(token)) || ' ') ? `${token.image} ` : token.image;
    default:
      return token.image;
  }
}

function treeEdits(sql: string, tree: Expression | Query, spellings: Spellings): Edit[] {
  const types = nodesOfKind(tree, 'cast').flatMap(({ start, end, type }) => {
    const match = type.name === 'float' || type.name === 'bytea' ? OWN_TYPE_NAMES.exec(sql.slice(start, end)) : null;
    return match
      ? [{ span: { start: start + match.index, end: start + match.index + match[0].length }, text: typeToSql(type) }]
      : [];
  });
  // Before version 16, PostgreSQL wants a name for every subquery in FROM.
  const aliases = nodesOfKind(tree, 'derived')
    .filter(({ alias }) => !alias)
    .map(({ end }, index) => ({ span: { start: end, end }, text: ` AS unnamed_subquery_${index + 1}` }));
  const sequences = sequencesNamedIn(tree).map(({ name, span }) => ({
    span,
    text: sequenceArgumentSql(spellings.get(nameKey(name)) ?? name),
  }));
  const userTypes = typesNamedIn(tree).map((span) => ({
    span,
    text: userTypeSql(spellings.get(typeKey(span.text)) ?? span.text),
  }));
  return [...types, ...aliases, ...sequences, ...userTypes];
}

/** `tree` is the parsed `sql`. Names that `spellings` lacks, such as aliases, are added to it. */
export function portableSql(sql: string, tree: Expression | Query, spellings: Spellings): string {
  const tokenEdits = lex(sql).flatMap((token) => {
    const text = portableToken(token, sql, spellings);
    return text === token.image ? [] : [{ span: { start: token.startOffset, end: endOfToken(token) }, text }];
  });
  return applyEdits(sql, [...treeEdits(sql, tree, spellings), ...tokenEdits]);
}
