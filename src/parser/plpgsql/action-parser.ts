/** The statements of PL/pgSQL that hold no others: SQL with INTO, EXECUTE, assignment, RAISE and GET DIAGNOSTICS. */
import { sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import type { BlockCommand, EmbeddedSql, Into, Raise, Step, Target } from '../ast/ast.js';
import { unsupported } from '../grammar/unsupported.js';
import { BodyReader } from './body-reader.js';
import { conditionCode, isSqlState } from './conditions.js';

const LEVELS = ['DEBUG', 'LOG', 'INFO', 'NOTICE', 'WARNING', 'EXCEPTION'];
const RAISE_OPTIONS = ['MESSAGE', 'DETAIL', 'HINT', 'ERRCODE', 'COLUMN', 'CONSTRAINT', 'DATATYPE', 'TABLE', 'SCHEMA'];
const CURRENT_ITEMS = ['ROW_COUNT'];
const STACKED_ITEMS = [
  'RETURNED_SQLSTATE',
  'MESSAGE_TEXT',
  'PG_EXCEPTION_DETAIL',
  'PG_EXCEPTION_HINT',
  'PG_EXCEPTION_CONTEXT',
];
const UNSUPPORTED_ITEMS = /^(PG_CONTEXT|(COLUMN|CONSTRAINT|PG_DATATYPE|TABLE|SCHEMA)_NAME)$/;

/** Cuts a message at each `%`. A doubled one stands for itself. */
function messagePieces(format: string): string[] {
  const pieces = [''];
  for (const [part] of format.matchAll(/%%?|[^%]+/g)) {
    if (part === '%') pieces.push('');
    else pieces[pieces.length - 1] += part === '%%' ? '%' : part;
  }
  return pieces;
}

export class ActionParser extends BodyReader {
  /** One statement, without its semicolon. */
  protected action(): Step {
    const start = this.here();
    if (this.seesAssignment()) {
      const target = this.target();
      this.expect(':=', '=');
      return { kind: 'assign', target, value: this.expression() };
    }
    if (['OPEN', 'FETCH', 'MOVE', 'CLOSE'].includes(this.peek())) throw this.cursorRefusal();
    if (this.accepts('NULL')) return { kind: 'null' };
    if (this.accepts('RAISE')) return this.raise(start);
    if (this.accepts('GET')) return this.diagnostics();
    if (this.accepts('EXECUTE')) return this.execute();
    if (this.accepts('PERFORM'))
      return { kind: 'perform', query: this.sqlUpTo([], this.peek() === 'FROM' ? 'SELECT 1 ' : 'SELECT ') };
    if (this.accepts('ASSERT')) {
      const condition = this.expression(',');
      return { kind: 'assert', condition, message: this.accepts(',') ? this.expression() : undefined };
    }
    if (!this.accepts('RETURN')) return this.sqlStatement();
    if (this.peek() === ';') return { kind: 'return' };
    throw sqlError('datatypeMismatch', 'RETURN cannot have a value in a DO block', { at: this.here() });
  }

  protected cursorRefusal(): Error {
    return unsupported('a cursor', this.here(), 'write FOR record IN query LOOP ... END LOOP');
  }

  protected seesAssignment(): boolean {
    let ahead = 1;
    while (this.peek(ahead) === '.' && this.seesName(ahead + 1)) ahead += 2;
    return this.seesName() && [':=', '=', '['].includes(this.peek(ahead));
  }

  protected target(): Target {
    const target = this.list(() => this.name(), '.');
    if (this.peek() !== '[') return target;
    throw unsupported('assignment to an element of a variable', this.here(), 'assign the whole value');
  }

  private into(): Into {
    const strict = this.accepts('STRICT');
    return { strict, targets: this.list(() => this.target()) };
  }

  /** INTO may stand anywhere in the statement. Spaces take its place, so that offsets stay as they are. */
  private sqlStatement(): Step {
    const start = this.here();
    if (!this.seesName() && this.peek() !== '(') throw this.unexpected('a statement');
    let into: Into | undefined;
    let text = '';
    const copyUpTo = (end: number) => (text += this.body.slice(start + text.length, end));
    for (copyUpTo(this.spanUpTo(['INTO']).end); this.peek() === 'INTO'; copyUpTo(this.spanUpTo(['INTO']).end)) {
      const isOfSql = ['INSERT', 'MERGE'].includes(this.peek(-1));
      if (into && !isOfSql) throw sqlError('syntaxError', 'INTO specified more than once', { at: this.here() });
      this.skip();
      if (isOfSql) continue;
      into = this.into();
      text = text.padEnd(this.here() - start);
    }
    return { kind: 'command', command: { kind: 'static', sql: this.embed('', start, text) }, into };
  }

  private execute(): Step {
    const text = this.expression('INTO', 'USING');
    let into = this.accepts('INTO') ? this.into() : undefined;
    const using = this.using('INTO');
    into ??= this.accepts('INTO') ? this.into() : undefined;
    return { kind: 'command', command: { kind: 'dynamic', text, using }, into };
  }

  private using(ender: string): EmbeddedSql[] {
    return this.accepts('USING') ? this.list(() => this.expression(',', ender)) : [];
  }

  /** The query of a FOR loop. */
  protected loopCommand(): BlockCommand {
    if (!this.accepts('EXECUTE')) return { kind: 'static', sql: this.sqlUpTo(['LOOP'], '') };
    return { kind: 'dynamic', text: this.expression('USING', 'LOOP'), using: this.using('LOOP') };
  }

  /** A condition's name, or SQLSTATE and a code. */
  protected condition(): NonNullable<Raise['condition']> {
    if (!this.accepts('SQLSTATE')) {
      const { text, start } = this.name();
      return { code: conditionCode(text, start), written: nameKey(text) };
    }
    const { text, start } = this.string();
    if (isSqlState(text)) return { code: text, written: text };
    throw sqlError('syntaxError', 'invalid SQLSTATE code', {
      at: start,
      hint: 'it has five digits or capital letters',
    });
  }

  private raise(at: number): Step {
    if (this.peek() === ';') return { kind: 'reraise' };
    const level = LEVELS.includes(this.peek()) ? nameKey(this.skip()) : 'exception';
    const pieces = this.seesString() ? messagePieces(this.string().text) : undefined;
    const condition = pieces || this.peek() === 'USING' ? undefined : this.condition();
    const values = pieces && this.accepts(',') ? this.list(() => this.expression(',', 'USING')) : [];
    if (pieces && values.length !== pieces.length - 1) {
      const problem = values.length < pieces.length - 1 ? 'few' : 'many';
      throw sqlError('syntaxError', `too ${problem} parameters specified for RAISE`, { at });
    }
    const options = new Map<string, EmbeddedSql>();
    const option = () => {
      const start = this.here();
      if (!RAISE_OPTIONS.includes(this.peek())) throw this.unexpected('MESSAGE, DETAIL, HINT or ERRCODE');
      const name = nameKey(this.skip());
      if (options.has(name) || (name === 'message' && pieces) || (name === 'errcode' && condition))
        throw sqlError('syntaxError', `RAISE option already specified: ${name.toUpperCase()}`, { at: start });
      this.expect('=', ':=');
      options.set(name, this.expression(','));
    };
    if (this.accepts('USING')) this.list(option);
    return { kind: 'raise', level, condition, pieces, values, options };
  }

  private diagnostics(): Step {
    const stacked = !this.accepts('CURRENT') && this.accepts('STACKED');
    this.expect('DIAGNOSTICS');
    const known = stacked ? STACKED_ITEMS : CURRENT_ITEMS;
    const items = this.list(() => {
      const target = this.target();
      this.expect('=', ':=');
      if (UNSUPPORTED_ITEMS.test(this.peek())) throw unsupported(`GET DIAGNOSTICS ${this.peek()}`, this.here());
      if (!known.includes(this.peek())) throw this.unexpected(known.join(' or '));
      return { target, item: nameKey(this.skip()) };
    });
    return { kind: 'diagnostics', stacked, items };
  }
}
