/** The statements of a block that hold no others: SQL, assignment, RAISE and the like. */
import { RowBuffer } from '../../executor/runtime/row-buffer.js';
import type {
  BlockCommand,
  Declaration,
  DeclaredType,
  EmbeddedSql,
  Into,
  Raise,
  Target,
} from '../../parser/ast/ast.js';
import { conditionCode, isSqlState } from '../../parser/plpgsql/conditions.js';
import { splitStatements } from '../../parser/splitter.js';
import type { Context } from '../../planner/context.js';
import { unqualifiedName } from '../../types/definitions/oid-type.js';
import { RookError, sqlError, SQLSTATE, unlessRefused } from '../../types/error.js';
import { BOOLEAN, TEXT } from '../../types/sql-type.js';
import type { Result, RowStream } from '../result.js';
import { type EmbeddedStatements, firstRow } from './embedded-sql.js';
import { RaisedError } from './exceptions.js';
import { converted, outputText, Variable, VariableScope } from './variables.js';

/** The statements that set FOUND. */
const SETS_FOUND = ['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'MERGE'];

function countRows({ rows, rowCount }: Result): number {
  let count = 0;
  for (const batch of rows?.batches ?? []) count += batch.length;
  return rowCount ?? count;
}

export class Actions {
  readonly found = Variable.scalar('found', BOOLEAN, false);
  /** How many rows the last SQL statement gave or changed. */
  rowCount = 0;

  constructor(
    private readonly sql: EmbeddedStatements,
    private readonly context: Context,
  ) {}

  setFound(found: boolean): void {
    this.found.values[0] = found;
  }

  holds(condition: EmbeddedSql, scope: VariableScope): boolean {
    return converted(this.sql.evaluate(condition, scope), BOOLEAN) === true;
  }

  /** An expression's value as text, or undefined for NULL. */
  textOf(expression: EmbeddedSql, scope: VariableScope): string | undefined {
    const record = this.sql.recordNamedBy(expression, scope);
    if (record) return record.fields.length === 0 ? undefined : record.rowText();
    const result = this.sql.evaluate(expression, scope);
    return result.value === null ? undefined : outputText(result);
  }

  private newVariable(name: string, type: DeclaredType, scope: VariableScope): Variable {
    const fieldsOf = (query: EmbeddedSql) => this.sql.run(query, new VariableScope(), ({ rows }) => rows?.fields ?? []);
    if (type.kind === 'record') return new Variable(name, 'record');
    if (type.kind === 'row') return new Variable(name, 'row', fieldsOf(type.query));
    const model = type.kind === 'like' ? scope.find(type.model) : undefined;
    if (model) {
      const position = model.field ? model.variable.findField(model.field) : undefined;
      const { kind, fields } = model.variable;
      if (position instanceof RookError) throw position;
      return position === undefined ? new Variable(name, kind, fields) : Variable.scalar(name, fields[position].type);
    }
    try {
      return Variable.scalar(name, fieldsOf(type.query)[0].type);
    } catch (error) {
      const columns = type.kind === 'named' && unlessRefused(() => fieldsOf(type.asTable));
      if (!columns) throw error;
      return new Variable(name, 'row', columns);
    }
  }

  declare({ name, type, constant, notNull, initial }: Declaration, scope: VariableScope): void {
    const variable = this.newVariable(name.text, type, scope);
    variable.isNotNull = notNull;
    const { storage, database } = this.context;
    if (type.kind === 'named' && storage.catalog.findType(database, unqualifiedName(type.spelling))?.domain)
      variable.check = (value) => this.sql.runText(`SELECT $1::${type.spelling}`, [value], firstRow);
    // The initial value may use an outer variable of the same name, so the new one is declared after it.
    if (initial && variable.kind === 'scalar') variable.setField(0, this.sql.evaluate(initial, scope));
    else if (initial) this.copyRecord(variable, initial, scope);
    variable.isConstant = constant;
    scope.declare(variable);
  }

  assign(target: Target, value: EmbeddedSql, scope: VariableScope): void {
    const { variable, field } = scope.find(target) ?? {};
    if (variable && variable.kind !== 'scalar' && !field && !variable.isConstant)
      this.copyRecord(variable, value, scope);
    else scope.assignValue(target, this.sql.evaluate(value, scope));
  }

  private copyRecord(to: Variable, value: EmbeddedSql, scope: VariableScope): void {
    const from = this.sql.recordNamedBy(value, scope);
    if (from) return to.setRow(from.fields, from.values);
    if (this.sql.evaluate(value, scope).value === null) return to.setRow(to.fields, undefined);
    throw sqlError('featureNotSupported', 'assigning an expression to a whole record is not supported', {
      hint: 'use SELECT ... INTO',
    });
  }

  /** Runs a command. If EXECUTE is given several statements, `use` gets the result of the last. */
  private run<Outcome>(command: BlockCommand, scope: VariableScope, use: (result: Result) => Outcome): Outcome {
    if (command.kind === 'static') return this.sql.run(command.sql, scope, use);
    const text = converted(this.sql.evaluate(command.text, scope), TEXT) as string | null;
    if (text === null) throw sqlError('nullValueNotAllowed', 'query string argument of EXECUTE is null');
    const using = command.using.map((each) => this.sql.evaluate(each, scope));
    const statements = splitStatements(text);
    const last = statements.pop();
    for (const each of statements) this.sql.runText(each.text, using, countRows);
    return last ? this.sql.runText(last.text, using, use) : use({ command: '' });
  }

  perform(query: EmbeddedSql, scope: VariableScope): void {
    this.rowCount = this.sql.run(query, scope, countRows);
    this.setFound(this.rowCount > 0);
  }

  command(command: BlockCommand, into: Into | undefined, scope: VariableScope): void {
    const isStatic = command.kind === 'static';
    const store = this.run(command, scope, (result) => {
      if (into && !result.rows) throw sqlError('syntaxError', 'INTO used with a command that cannot return data');
      if (!into && result.rows && isStatic) {
        throw sqlError('syntaxError', 'query has no destination for result data', {
          hint: 'add INTO, or write PERFORM in place of SELECT to discard the rows',
        });
      }
      const { row, hasMore } = into ? firstRow(result) : { row: undefined, hasMore: false };
      this.rowCount = into ? (result.rowCount ?? Number(row !== undefined)) : countRows(result);
      if (isStatic && SETS_FOUND.includes(result.command)) this.setFound(this.rowCount > 0);
      if (into?.strict && !row) throw sqlError('noDataFound', 'query returned no rows');
      // Of the rows that a change returns, none is the first in any order that could be asked for.
      if (hasMore && (into?.strict || (isStatic && result.rowCount !== undefined)))
        throw sqlError('tooManyRows', 'query returned more than one row');
      return { fields: result.rows?.fields ?? [], row };
    });
    if (into) scope.assign(into.targets, store.fields, store.row);
  }

  /** All the rows of a loop's query. They are read first, so that the loop does not see what its own body writes. */
  rowsOf(command: BlockCommand, scope: VariableScope): RowStream {
    return this.run(command, scope, (result) => this.buffered(result));
  }

  elementsOf(array: EmbeddedSql, scope: VariableScope): RowStream {
    const whole = this.sql.evaluate(array, scope);
    if (whole.value === null) throw sqlError('nullValueNotAllowed', 'FOREACH expression must not be null');
    return this.sql.runText('SELECT * FROM unnest($1)', [whole], (result) => this.buffered(result));
  }

  private buffered({ rows, command }: Result): RowStream {
    if (!rows)
      throw new RookError(
        conditionCode('invalid_cursor_definition'),
        `cannot loop over ${command}, which returns no rows`,
      );
    return { fields: rows.fields, batches: new RowBuffer(this.context).addAll(rows.batches).batches() };
  }

  raise({ level, condition, pieces, values, options }: Raise, scope: VariableScope): void {
    const formatted = pieces?.reduce(
      (text, piece, i) => text + (this.textOf(values[i - 1], scope) ?? '<NULL>') + piece,
    );
    const given = new Map<string, string>();
    for (const [name, expression] of options) {
      const text = this.textOf(expression, scope);
      if (text === undefined) throw sqlError('nullValueNotAllowed', 'RAISE statement option cannot be null');
      given.set(name, text);
    }
    const written = given.get('errcode') ?? condition?.written ?? SQLSTATE.raiseException;
    const code = isSqlState(written) ? written : conditionCode(written);
    const message = formatted ?? given.get('message') ?? written;
    const error = new RaisedError(code, message, given.get('detail'), given.get('hint'));
    if (level === 'exception') throw error;
    if (level === 'debug' || level === 'log') return;
    const hint = error.hint === undefined ? '' : ` (${error.hint})`;
    this.context.notice(`${level === 'warning' ? 'warning: ' : ''}${error.message}${hint}`);
  }
}
