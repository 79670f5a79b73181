/** The smallest parts of the grammar: names, constants and types. */
import type { IToken } from 'chevrotain';
import { pointingAt, sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import { arrayOf, type SqlType } from '../../types/sql-type.js';
import { isBuiltInType, resolveType } from '../../types/type-names.js';
import { toInteger, type Integer } from '../../types/value.js';
import type { Name, ObjectName } from '../ast/ast.js';
import { endOfToken } from '../lexer/lexer.js';
import { Identifier, Label, NumberLiteral, StringLiteral } from '../lexer/tokens.js';
import { NestingParser } from './nesting-parser.js';
import { nameValue, numberValue, stringValue } from './token-values.js';
import { unsupported } from './unsupported.js';

/** The collations that order by code point, as all text here is ordered. */
const CODE_POINT_COLLATIONS = ['c', 'posix', 'ucs_basic', 'default'];

function toName(token: IToken): Name {
  return { text: nameValue(token), start: token.startOffset, end: endOfToken(token) };
}

/** `t` or `public.t`. */
export function toObjectName(parts: readonly Name[]): ObjectName {
  if (parts.length === 1) return parts[0];
  const [schema, name] = parts;
  if (parts.length > 2) {
    throw unsupported(
      'a reference to another database',
      schema.start,
      'switch to it with USE, and name only the table',
    );
  }
  return { schema: schema.text, text: name.text, start: schema.start, end: name.end };
}

/** The lower-case name of a function, type or collation, all of which are built in. */
export function builtInName({ schema, text, start }: ObjectName): string {
  if (schema === undefined || ['pg_catalog', 'public'].includes(nameKey(schema))) return nameKey(text);
  throw sqlError('undefinedSchema', `schema "${schema}" does not exist`, { at: start });
}

export abstract class NameRules extends NestingParser {
  protected readonly name = this.rule('name', (): Name => toName(this.token(Identifier)));

  protected readonly anyName = this.rule('anyName', (): Name => toName(this.token(Label)));

  protected readonly nameList = this.rule('nameList', (): Name[] => this.parenthesized(() => this.list(this.name)));

  protected readonly dottedName = this.rule('dottedName', (): Name[] => {
    const parts = [this.parse(this.name)];
    this.MANY({
      GATE: () => this.peek() === '.' && this.peek(2) !== '*',
      DEF: () => {
        this.words('.');
        parts.push(this.parse(this.anyName));
      },
    });
    return parts;
  });

  protected readonly objectName = this.rule('objectName', (): ObjectName => {
    const parts = this.parse(this.dottedName);
    return this.ACTION(() => toObjectName(parts));
  });

  /** No table inherits from another, so ONLY always holds. */
  protected readonly tableName = this.rule('tableName', (): ObjectName => {
    this.accepts('ONLY');
    return this.parse(this.objectName);
  });

  /** A string, as the name of a file or the value of an option. */
  protected text(): Name {
    const token = this.token(StringLiteral);
    return this.ACTION(() => ({ text: stringValue(token), start: token.startOffset, end: endOfToken(token) }));
  }

  protected readonly integer = this.rule('integer', (): Integer => {
    const sign = this.choice({ '-': '-', '+': '', '': '' });
    const token = this.token(NumberLiteral);
    return this.ACTION(() => {
      const digits = numberValue(token);
      const at = token.startOffset;
      if (!/^\d+$/.test(digits)) throw sqlError('syntaxError', 'expected a whole number', { at });
      if (digits.length > 40) throw sqlError('numericValueOutOfRange', 'number is out of range', { at });
      return toInteger(BigInt(sign + digits));
    });
  });

  protected readonly dataType = this.rule('dataType', (): SqlType => {
    this.expect('a type');
    const start = this.here();
    let userType: SqlType | undefined;
    const name = this.branch({
      'DOUBLE PRECISION': () => 'double precision',
      'CHARACTER VARYING': () => 'varchar',
      'CHAR VARYING': () => 'varchar',
      '': () => {
        const written = this.parse(this.objectName);
        return this.ACTION(() => {
          const spelling = builtInName(written);
          // A GIN index that is not built may name regconfig, so that is refused only when it is bound.
          if (!isBuiltInType(spelling) || spelling === 'regconfig') userType = { name: 'enum', written };
          return spelling;
        });
      },
    });
    const modifiers = this.OPTION(() => this.parenthesized(() => this.list(this.integer)));
    const zone = this.OPTION1({
      GATE: () => (name === 'time' || name === 'timestamp') && (this.peek() !== 'WITH' || this.peek(2) === 'TIME'),
      DEF: () => this.choice({ 'WITHOUT TIME ZONE': '', 'WITH TIME ZONE': ' with time zone' }),
    });
    const type = this.ACTION(() =>
      userType && !modifiers
        ? userType
        : pointingAt(start, () => resolveType(name + (zone ?? ''), modifiers?.map(Number) ?? [])),
    );
    const isArray = this.OPTION2({
      GATE: () => this.peek() === '[' || this.peek() === 'ARRAY',
      DEF: () => this.parse(this.arrayBounds),
    });
    return this.ACTION(() => (isArray ? arrayOf(type) : type));
  });

  /** `[]`, `[3][3]` or `ARRAY[3]` after a type. As in PostgreSQL, neither the sizes nor their number bind a value. */
  private readonly arrayBounds = this.rule('arrayBounds', (): true => {
    this.OR([{ ALT: () => this.words('ARRAY') }, { ALT: () => this.parse(this.arraySize) }]);
    this.repeated(this.arraySize);
    return true;
  });

  private readonly arraySize = this.rule('arraySize', (): void => {
    this.words('[');
    this.OPTION(() => this.token(NumberLiteral));
    this.words(']');
  });

  protected readonly collation = this.rule('collation', (): void => {
    this.words('COLLATE');
    const name = this.parse(this.objectName);
    this.ACTION(() => {
      if (CODE_POINT_COLLATIONS.includes(builtInName(name))) return;
      throw unsupported(`collation "${name.text}"`, name.start, 'text sorts by code point, as with COLLATE "C"');
    });
  });

  /** Whether a type and then a string come next, as in `TIMESTAMP(0) '2024-01-01'`. */
  protected seesTypedString(): boolean {
    let ahead = 2;
    if (this.peek(ahead) === 'PRECISION' || this.peek(ahead) === 'VARYING') ahead++;
    if (this.peek(ahead) === '(' && this.peekIs(NumberLiteral, ahead + 1)) {
      ahead += this.peek(ahead + 2) === ',' ? 4 : 2;
      if (this.peek(ahead++) !== ')') return false;
    }
    const hasZone = this.peek(ahead + 1) === 'TIME' && this.peek(ahead + 2) === 'ZONE';
    if (hasZone && (this.peek(ahead) === 'WITH' || this.peek(ahead) === 'WITHOUT')) ahead += 3;
    return this.peekIs(StringLiteral, ahead);
  }
}
