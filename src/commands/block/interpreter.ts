/**
 * DO: a tree-walking interpreter for PL/pgSQL. The whole block is one statement of the session, and so it is atomic.
 * A block with handlers runs in a subtransaction, which is rolled back before a handler starts.
 */
import type { Block, Choice, Do, EmbeddedSql, GetDiagnostics, Iteration, Loop } from '../../parser/ast/ast.js';
import type { Step, Steps } from '../../parser/ast/ast.js';
import { CASE_SUBJECT, parseBlock } from '../../parser/plpgsql/block-parser.js';
import type { Context } from '../../planner/context.js';
import { withClock } from '../../types/clock.js';
import { RookError, sqlError } from '../../types/error.js';
import { BIGINT, INT, TEXT } from '../../types/sql-type.js';
import type { Result } from '../result.js';
import { Actions } from './actions.js';
import { type BlockSession, EmbeddedStatements } from './embedded-sql.js';
import { diagnosticOf, handlerFor } from './exceptions.js';
import { converted, Variable, VariableScope } from './variables.js';

/** An EXIT, CONTINUE or RETURN on its way out to the loop or block that it is meant for. */
interface Jump {
  readonly kind: 'exit' | 'continue' | 'return';
  readonly label?: string;
}

const STEPS_PER_TICK = 64;

class Interpreter {
  private readonly actions: Actions;
  /** The error that the innermost running handler has caught. */
  private caught: RookError | undefined;
  private stepsTaken = 0;

  constructor(
    private readonly sql: EmbeddedStatements,
    private readonly session: BlockSession,
    private readonly context: Context,
  ) {
    this.actions = new Actions(sql, context);
  }

  run(block: Block): void {
    this.block(block, new VariableScope().declare(this.actions.found));
  }

  private tick(): void {
    if (++this.stepsTaken % STEPS_PER_TICK === 0) this.context.tick();
  }

  private steps(steps: Steps, scope: VariableScope): Jump | undefined {
    for (const step of steps) {
      this.tick();
      try {
        const jump = this.step(step, scope);
        if (jump) return jump;
      } catch (error) {
        throw this.sql.place(error, step.start);
      }
    }
    return undefined;
  }

  private step(step: Step, scope: VariableScope): Jump | void {
    const { actions } = this;
    switch (step.kind) {
      case 'block':
        return this.block(step, scope);
      case 'loop':
        return this.loop(step, scope);
      case 'choice':
        return this.steps(this.chosenBranch(step, scope), scope);
      case 'exit':
      case 'continue':
        return !step.when || actions.holds(step.when, scope) ? step : undefined;
      case 'return':
        return { kind: 'return' };
      case 'assign':
        return actions.assign(step.target, step.value, scope);
      case 'command':
        return actions.command(step.command, step.into, scope);
      case 'perform':
        return actions.perform(step.query, scope);
      case 'raise':
        return actions.raise(step, scope);
      case 'reraise':
        throw this.caughtError('RAISE without parameters');
      case 'diagnostics':
        return this.diagnostics(step, scope);
      case 'assert': {
        if (actions.holds(step.condition, scope)) return;
        throw sqlError('assertFailure', (step.message && actions.textOf(step.message, scope)) ?? 'assertion failed');
      }
      case 'null':
        return;
    }
  }

  private block(block: Block, outer: VariableScope): Jump | undefined {
    const scope = new VariableScope(outer, block.label);
    for (const declaration of block.declarations) {
      try {
        this.actions.declare(declaration, scope);
      } catch (error) {
        throw this.sql.place(error, declaration.name.start);
      }
    }
    const jump = block.handlers.length === 0 ? this.steps(block.body, scope) : this.guarded(block, scope);
    return jump?.label !== undefined && jump.label === block.label ? undefined : jump;
  }

  /** The rollback undoes what the block did to the database. Its variables keep their values. */
  private guarded({ body, handlers }: Block, scope: VariableScope): Jump | undefined {
    try {
      return this.session.subtransaction(() => this.steps(body, scope));
    } catch (error) {
      const handler = error instanceof RookError && handlerFor(error, handlers);
      if (!handler) throw error;
      const inner = new VariableScope(scope)
        .declare(Variable.scalar('sqlstate', TEXT, error.code))
        .declare(Variable.scalar('sqlerrm', TEXT, diagnosticOf(error, 'message_text')));
      const outerError = this.caught;
      this.caught = error;
      try {
        return this.steps(handler.body, inner);
      } finally {
        this.caught = outerError;
      }
    }
  }

  private caughtError(statement: string): RookError {
    if (this.caught) return this.caught;
    const message = `${statement} cannot be used outside an exception handler`;
    throw sqlError('stackedDiagnosticsAccessedWithoutActiveHandler', message);
  }

  private diagnostics({ stacked, items }: GetDiagnostics, scope: VariableScope): void {
    for (const { target, item } of items) {
      const value = stacked ? diagnosticOf(this.caughtError('GET STACKED DIAGNOSTICS'), item) : this.actions.rowCount;
      scope.assignValue(target, { value, type: stacked ? TEXT : BIGINT });
    }
  }

  private chosenBranch({ subject, branches, otherwise }: Choice, outer: VariableScope): Steps {
    const tested = subject && this.sql.evaluate(subject, outer);
    const scope = tested
      ? new VariableScope(outer).declare(Variable.scalar(CASE_SUBJECT, tested.type, tested.value))
      : outer;
    const chosen = branches.find(({ condition }) => this.actions.holds(condition, scope))?.body ?? otherwise;
    if (chosen) return chosen;
    throw sqlError('caseNotFound', 'case not found', { hint: 'the CASE statement has no ELSE' });
  }

  private loop({ label, over, body }: Loop, outer: VariableScope): Jump | undefined {
    const scope = new VariableScope(outer, label);
    let hasRun = false;
    let leaving: Jump | undefined;
    for (const rounds = this.rounds(over, scope, outer); !rounds.next().done;) {
      hasRun = true;
      this.tick();
      const jump = this.steps(body, scope);
      if (!jump) continue;
      const isForThisLoop = jump.kind !== 'return' && (jump.label === undefined || jump.label === label);
      if (isForThisLoop && jump.kind === 'continue') continue;
      leaving = isForThisLoop ? undefined : jump;
      break;
    }
    if (over.kind !== 'while') this.actions.setFound(hasRun);
    return leaving;
  }

  /** Sets the loop's variables and yields, once for each round. */
  private *rounds(over: Iteration, scope: VariableScope, outer: VariableScope): Generator<void> {
    const { actions } = this;
    if (over.kind === 'while') {
      while (!over.condition || actions.holds(over.condition, outer)) yield;
    } else if (over.kind === 'integers') {
      const from = this.bound(over.from, 'lower bound', outer);
      const to = this.bound(over.to, 'upper bound', outer);
      const by = over.by ? this.bound(over.by, 'BY value', outer) : 1;
      if (by <= 0) throw sqlError('invalidParameterValue', 'BY value of FOR loop must be greater than zero');
      const counter = Variable.scalar(over.counter.text, INT);
      scope.declare(counter);
      for (let i = from; over.reverse ? i >= to : i <= to; i += over.reverse ? -by : by) {
        counter.values[0] = i;
        yield;
      }
    } else {
      const { fields, batches } =
        over.kind === 'rows' ? actions.rowsOf(over.command, outer) : actions.elementsOf(over.array, outer);
      let isEmpty = true;
      for (const batch of batches) {
        for (const row of batch) {
          isEmpty = false;
          outer.assign(over.targets, fields, row);
          yield;
        }
      }
      if (isEmpty && over.kind === 'rows') outer.assign(over.targets, fields, undefined);
    }
  }

  private bound(expression: EmbeddedSql, what: string, scope: VariableScope): number {
    const value = converted(this.sql.evaluate(expression, scope), INT);
    if (value === null) throw sqlError('nullValueNotAllowed', `${what} of FOR loop cannot be null`);
    return value as number;
  }
}

export function runBlock({ body }: Do, context: Context, session: BlockSession): Result {
  try {
    const { block, embedded } = parseBlock(body.text);
    const sql = new EmbeddedStatements(session);
    sql.checkSyntax(embedded);
    withClock(context, () => new Interpreter(sql, session, context).run(block), undefined);
    return { command: 'DO' };
  } catch (error) {
    if (error instanceof RookError && error.position !== undefined) {
      // Offsets carry over from the body to the statement unless escapes in the string have changed its text.
      const opening = context.sql.indexOf(body.text, body.start);
      error.position = opening < 0 ? body.start + 1 : opening + error.position;
    }
    throw error;
  }
}
