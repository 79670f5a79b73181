/** The structure of PL/pgSQL, by recursive descent: blocks with their declarations and handlers, branches and loops. */
import { sqlError } from '../../types/error.js';
import { nameKey } from '../../types/names.js';
import type { Block, Choice, Declaration, DeclaredType, EmbeddedSql, Handler } from '../ast/ast.js';
import type { Iteration, Step, Steps } from '../ast/ast.js';
import { unsupported } from '../grammar/unsupported.js';
import { ActionParser } from './action-parser.js';

/** The name of the variable that holds the value which `CASE value WHEN ...` tests. */
export const CASE_SUBJECT = 'subject of case';

const MAX_STATEMENT_NESTING = 100;
const ENDS_STATEMENTS = ['END', 'ELSE', 'ELSIF', 'ELSEIF', 'WHEN', 'EXCEPTION'];
const ENDS_TYPE = [':=', '=', 'DEFAULT', 'NOT', '%'];

class BlockParser extends ActionParser {
  /** The blocks and loops around the place being read, outermost first. */
  private readonly enclosing: { readonly label?: string; readonly isLoop: boolean }[] = [];
  private depth = 0;

  whole(): Block {
    if (this.peek() === '#') throw unsupported('an option such as #variable_conflict', this.here());
    const block = this.block(this.label());
    this.accepts(';');
    if (this.token().lexeme !== 'end') throw this.unexpected('the end of the block');
    return block;
  }

  private label(): string | undefined {
    if (!this.accepts('<<')) return undefined;
    const { text } = this.name();
    this.expect('>>');
    return nameKey(text);
  }

  private endLabel(label: string | undefined): void {
    if (!this.seesName()) return;
    const { text, start } = this.name();
    if (nameKey(text) === label) return;
    const problem = label === undefined ? 'specified for unlabeled block' : `differs from block's label "${label}"`;
    throw sqlError('syntaxError', `end label "${text}" ${problem}`, { at: start });
  }

  private block(label: string | undefined): Block {
    const declarations: Declaration[] = [];
    if (this.peek() === 'DECLARE')
      while (this.peek() !== 'BEGIN') if (!this.accepts('DECLARE')) declarations.push(this.declaration(declarations));
    this.expect('BEGIN');
    this.enclosing.push({ label, isLoop: false });
    const body = this.steps();
    const handlers: Handler[] = [];
    if (this.accepts('EXCEPTION')) {
      do handlers.push(this.handler());
      while (this.peek() === 'WHEN');
    }
    this.enclosing.pop();
    this.expect('END');
    this.endLabel(label);
    return { kind: 'block', label, declarations, body, handlers };
  }

  private declaration(earlier: readonly Declaration[]): Declaration {
    const name = this.name();
    if (earlier.some((other) => nameKey(other.name.text) === nameKey(name.text)))
      throw sqlError('syntaxError', `duplicate declaration of "${name.text}"`, { at: name.start });
    if (['CURSOR', 'SCROLL', 'NO', 'REFCURSOR'].includes(this.peek())) throw this.cursorRefusal();
    if (this.peek() === 'ALIAS') throw unsupported('ALIAS FOR', this.here());
    const constant = this.accepts('CONSTANT');
    const type = this.declaredType();
    const notNull = this.accepts('NOT NULL');
    const initial = this.accepts(':=', '=', 'DEFAULT') ? this.expression() : undefined;
    if (notNull && !initial) {
      const message = `variable "${name.text}" must have a default value, since it's declared NOT NULL`;
      throw sqlError('nullValueNotAllowed', message, { at: name.start });
    }
    this.expect(';');
    return { name, type, constant, notNull, initial };
  }

  /** A type is given as a query, so that the binder finds it just as it would for a cast or a column. */
  private declaredType(): DeclaredType {
    if (this.accepts('RECORD')) return { kind: 'record' };
    if (!this.seesName()) throw this.unexpected('a type');
    if (this.peek(this.distanceTo(ENDS_TYPE)) !== '%') {
      const { start, end } = this.spanUpTo(ENDS_TYPE);
      const name = this.body.slice(start, end);
      const asTable = { text: `TABLE ${name}`, shift: start };
      return { kind: 'named', spelling: name, query: this.embed('SELECT NULL::', start, name), asTable };
    }
    const like = this.target();
    const [{ start }, last] = [like[0], like[like.length - 1]];
    if (this.accepts('% ROWTYPE'))
      return { kind: 'row', query: this.embed('SELECT * FROM ', start, this.body.slice(start, last.end)) };
    this.expect('% TYPE');
    const column = this.body.slice(last.start, last.end);
    const table = this.body.slice(start, (like.at(-2) ?? last).end);
    return { kind: 'like', model: like, query: this.embed(`SELECT ${column} FROM `, start, table) };
  }

  private handler(): Handler {
    this.expect('WHEN');
    const conditions = this.list(() => (this.accepts('OTHERS') ? 'others' : this.condition().code), 'OR');
    this.expect('THEN');
    return { conditions, body: this.steps() };
  }

  private steps(): Steps {
    if (++this.depth > MAX_STATEMENT_NESTING) {
      const message = `the statements of a block are nested more than ${MAX_STATEMENT_NESTING} deep`;
      throw sqlError('statementTooComplex', message, { at: this.here() });
    }
    const steps: Steps[number][] = [];
    while (!ENDS_STATEMENTS.includes(this.peek()) && this.token().lexeme !== 'end') {
      const start = this.here();
      steps.push({ ...this.step(), start });
      this.expect(';');
    }
    this.depth--;
    return steps;
  }

  private step(): Step {
    const label = this.label();
    const first = this.peek();
    if (first === 'DECLARE' || first === 'BEGIN') return this.block(label);
    if (['LOOP', 'WHILE', 'FOR', 'FOREACH'].includes(first)) return this.loop(label);
    if (label !== undefined) throw this.unexpected('a block or a loop');
    if (this.accepts('IF')) return this.ifStatement();
    if (this.accepts('CASE')) return this.caseStatement();
    return (first === 'EXIT' || first === 'CONTINUE') && !this.seesAssignment() ? this.jump() : this.action();
  }

  private branch(condition: EmbeddedSql): Choice['branches'][number] {
    this.expect('THEN');
    return { condition, body: this.steps() };
  }

  private ifStatement(): Choice {
    const branches = [];
    do branches.push(this.branch(this.expression('THEN')));
    while (this.accepts('ELSIF', 'ELSEIF'));
    const otherwise = this.accepts('ELSE') ? this.steps() : [];
    this.expect('END IF');
    return { kind: 'choice', branches, otherwise };
  }

  private caseStatement(): Choice {
    const subject = this.peek() === 'WHEN' ? undefined : this.expression('WHEN');
    const condition = () =>
      subject ? this.sqlUpTo(['THEN'], `SELECT "${CASE_SUBJECT}" IN (`, ')') : this.expression('THEN');
    const branches = [];
    this.expect('WHEN');
    do branches.push(this.branch(condition()));
    while (this.accepts('WHEN'));
    const otherwise = this.accepts('ELSE') ? this.steps() : undefined;
    this.expect('END CASE');
    return { kind: 'choice', subject, branches, otherwise };
  }

  private loop(label: string | undefined): Step {
    const over = this.iteration();
    this.expect('LOOP');
    this.enclosing.push({ label, isLoop: true });
    const body = this.steps();
    this.enclosing.pop();
    this.expect('END LOOP');
    this.endLabel(label);
    return { kind: 'loop', label, over, body };
  }

  private iteration(): Iteration {
    if (this.peek() === 'LOOP') return { kind: 'while' };
    if (this.accepts('WHILE')) return { kind: 'while', condition: this.expression('LOOP') };
    const isForeach = this.skip() === 'FOREACH';
    const targets = this.list(() => this.target());
    if (isForeach) {
      if (this.peek() === 'SLICE') throw unsupported('FOREACH ... SLICE', this.here());
      this.expect('IN ARRAY');
      return { kind: 'elements', targets, array: this.expression('LOOP') };
    }
    this.expect('IN');
    if (this.peek(this.distanceTo(['..', 'LOOP'])) !== '..')
      return { kind: 'rows', targets, command: this.loopCommand() };
    const [counter, another] = targets.flat();
    if (another) throw sqlError('syntaxError', 'integer FOR loop must have only one variable', { at: another.start });
    const reverse = this.accepts('REVERSE');
    const from = this.expression('..');
    this.expect('..');
    const to = this.expression('BY', 'LOOP');
    return {
      kind: 'integers',
      counter,
      reverse,
      from,
      to,
      by: this.accepts('BY') ? this.expression('LOOP') : undefined,
    };
  }

  private jump(): Step {
    const at = this.here();
    const word = this.skip();
    const label = this.seesName() && this.peek() !== 'WHEN' ? nameKey(this.name().text) : undefined;
    const left = this.enclosing.findLast((each) => (label === undefined ? each.isLoop : each.label === label));
    const refuse = (message: string) => sqlError('syntaxError', message, { at });
    if (!left && label === undefined) throw refuse(`${word} cannot be used outside a loop`);
    if (!left) throw refuse(`there is no label "${label}" attached to any block or loop enclosing this statement`);
    if (word === 'CONTINUE' && !left.isLoop) throw refuse(`block label "${label}" cannot be used in CONTINUE`);
    const when = this.accepts('WHEN') ? this.expression() : undefined;
    return { kind: word === 'EXIT' ? 'exit' : 'continue', label, when };
  }
}

/** Parses the body of a DO. `embedded` lists all the SQL in it, none of which has been parsed yet. */
export function parseBlock(body: string): { readonly block: Block; readonly embedded: readonly EmbeddedSql[] } {
  const parser = new BlockParser(body);
  return { block: parser.whole(), embedded: parser.embedded };
}
