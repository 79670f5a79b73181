/**
 * Runs the SQL inside a block. Each piece is parsed when it is first reached, and every name in it that is a variable's
 * is marked as a parameter. So a loop compiles its statements once, and a value never becomes part of their text.
 */
import type { ColumnReference, EmbeddedSql, Expression, Statement, Target } from '../../parser/ast/ast.js';
import type { SelectItem, Span, VariableReference } from '../../parser/ast/ast.js';
import { nodesOfKind } from '../../parser/ast/walk.js';
import { parseStatement } from '../../parser/parse.js';
import { RookError, sqlError, SQLSTATE } from '../../types/error.js';
import type { Field, SqlType } from '../../types/sql-type.js';
import type { Row, Value } from '../../types/value.js';
import { isPlannable } from '../plannable.js';
import type { Result } from '../result.js';
import type { TypedValue, Variable, VariableScope } from './variables.js';

/** Runs a statement within the block's own. Its rows can be read only until `use` returns. */
export type InnerStatement = <Outcome>(
  parameters: readonly Value[],
  parameterTypes: readonly SqlType[],
  use: (result: Result) => Outcome,
) => Outcome;

/** What a block needs of the session that it runs in. */
export interface BlockSession {
  prepare(sql: string, statement: Statement): InnerStatement;
  /** Runs `action`. If that throws, all that it changed is rolled back. */
  subtransaction<Outcome>(action: () => Outcome): Outcome;
}

interface Marked {
  readonly statement: Statement;
  readonly run: InnerStatement;
  /** Where each parameter's value is: the variable's name, and the position among its fields. */
  readonly parameters: readonly { readonly path: Target; readonly position: number }[];
  /** The fields that each record had. A statement is marked anew when one of them has others. */
  readonly records: readonly { readonly path: Target; readonly fields: readonly Field[] }[];
}

function pathOf({ table, name }: ColumnReference): Target {
  if (!table) return [name];
  return table.schema === undefined ? [table, name] : [{ ...table, text: table.schema }, table, name];
}

/** As in PostgreSQL, what is stored as text, such as a view or a default, cannot use variables. */
function takesVariables(statement: Statement): boolean {
  return isPlannable(statement) || statement.kind === 'explain' || statement.kind === 'createTableAs';
}

function markVariables(statement: Statement, scope: VariableScope): Pick<Marked, 'parameters' | 'records'> {
  const parameters: (Marked['parameters'][number] & { readonly variable: Variable })[] = [];
  const records: Marked['records'][number][] = [];
  const [stray] = nodesOfKind(statement, 'parameter');
  if (stray) throw sqlError('undefinedParameter', `there is no parameter $${stray.index + 1}`, { at: stray.start });
  if (!takesVariables(statement)) return { parameters, records };

  const parameterFor = (path: Target, variable: Variable, position: number) => {
    const known = parameters.findIndex((each) => each.variable === variable && each.position === position);
    return known >= 0 ? known : parameters.push({ path, variable, position }) - 1;
  };
  const fieldsOf = (path: Target, variable: Variable, { start, end }: Span) => {
    records.push({ path, fields: variable.fields });
    return variable.fields.map(({ name }, i) => {
      const expression: Expression = { kind: 'parameter', index: parameterFor(path, variable, i), start, end };
      return { kind: 'item', expression, alias: { text: name, start, end } } as const;
    });
  };
  // `SELECT record.*` stands for the record's fields, where there is no FROM whose table it could mean.
  for (const select of nodesOfKind(statement, 'select').filter(({ from }) => from.length === 0)) {
    const items = select.items.flatMap((item): SelectItem[] => {
      const path = item.kind === 'star' && item.table && [item.table];
      const variable = path && scope.find(path)?.variable;
      return variable && variable.kind !== 'scalar' ? fieldsOf(path, variable, item) : [item];
    });
    Object.assign(select, { items });
  }
  const nullTests = nodesOfKind(statement, 'is').filter(({ test }) => test === 'null');
  for (const node of nodesOfKind(statement, 'column')) {
    const path = pathOf(node);
    const { variable, field } = scope.find(path) ?? {};
    if (!variable) continue;
    if (variable.kind !== 'scalar') records.push({ path, fields: variable.fields });
    const { start, end } = node;
    const mark = (meaning: VariableReference['variable']) => Object.assign(node, { variable: meaning });
    const nullTest = nullTests.find(({ operand }) => operand === node);
    if (variable.kind === 'scalar' || field) {
      const position = field ? variable.findField(field) : 0;
      mark(typeof position === 'number' ? parameterFor(path, variable, position) : position);
    } else if (nullTest) {
      const items = fieldsOf(path, variable, node).map(({ expression }) => expression);
      const unassigned: Expression = { kind: 'literal', type: 'null', text: '', start, end };
      Object.assign(nullTest, { operand: items.length > 0 ? { kind: 'row', items, start, end } : unassigned });
    } else {
      const hint = `name its fields, as in ${variable.name}.${variable.fields[0]?.name ?? 'id'}`;
      mark(sqlError('featureNotSupported', 'a whole record as a value is not supported', { at: start, hint }));
    }
  }
  return { parameters, records };
}

/** The reference that an expression consists of, if it is nothing but a name. */
function bareName(statement: Statement): ColumnReference | undefined {
  if (statement.kind !== 'query' || statement.body.kind !== 'select') return undefined;
  const { items, from } = statement.body;
  const [item] = items;
  const isAlone = items.length === 1 && from.length === 0 && item.kind === 'item';
  return isAlone && item.expression.kind === 'column' ? item.expression : undefined;
}

/** The first row of a result, and whether a second follows it. */
export function firstRow({ rows }: Result): { readonly row?: Row; readonly hasMore: boolean } {
  let row: Row | undefined;
  for (const batch of rows?.batches ?? []) {
    if (batch.length > (row ? 0 : 1)) return { row: row ?? batch[0], hasMore: true };
    row ??= batch[0];
  }
  return { row, hasMore: false };
}

export class EmbeddedStatements {
  private readonly marked = new Map<EmbeddedSql, Marked>();
  /** The errors whose position is already an offset in the body. */
  private readonly placed = new WeakSet<RookError>();

  constructor(private readonly session: BlockSession) {}

  /** Points an error into the body: where it lies in the text that starts at `shift`, or else at `start`. */
  place(error: unknown, start: number | undefined, shift?: number): unknown {
    if (!(error instanceof RookError) || this.placed.has(error)) return error;
    if (error.position !== undefined) error.position = Math.max(error.position + (shift ?? 0), 1);
    else if (start !== undefined) error.position = start + 1;
    else return error;
    this.placed.add(error);
    return error;
  }

  /** Refuses a block that has a syntax error anywhere, before any of it runs. Other errors wait until they are reached. */
  checkSyntax(embedded: readonly EmbeddedSql[]): void {
    for (const { text, shift } of embedded) {
      try {
        parseStatement(text);
      } catch (error) {
        if (!(error instanceof RookError) || error.code === SQLSTATE.syntaxError) throw this.place(error, shift, shift);
      }
    }
  }

  private prepare(sql: EmbeddedSql, scope: VariableScope): Marked {
    const known = this.marked.get(sql);
    if (known?.records.every(({ path, fields }) => scope.find(path)?.variable.fields === fields)) return known;
    const statement = parseStatement(sql.text);
    const marked = { statement, ...markVariables(statement, scope), run: this.session.prepare(sql.text, statement) };
    this.marked.set(sql, marked);
    return marked;
  }

  run<Outcome>(sql: EmbeddedSql, scope: VariableScope, use: (result: Result) => Outcome): Outcome {
    try {
      const { run, parameters } = this.prepare(sql, scope);
      const values: Value[] = [];
      const types: SqlType[] = [];
      for (const { path, position } of parameters) {
        const variable = scope.find(path)?.variable as Variable;
        values.push(variable.values[position]);
        types.push(variable.fields[position].type);
      }
      return run(values, types, use);
    } catch (error) {
      throw this.place(error, undefined, sql.shift);
    }
  }

  /** Runs the text that EXECUTE was given. It sees no variables, but only its own parameters. */
  runText<Outcome>(text: string, using: readonly TypedValue[], use: (result: Result) => Outcome): Outcome {
    try {
      const run = this.session.prepare(text, parseStatement(text));
      const values = using.map(({ value }) => value);
      const types = using.map(({ type }) => type);
      return run(values, types, use);
    } catch (error) {
      // The position is in a text that the user is not looking at.
      if (error instanceof RookError && !this.placed.has(error)) error.position = undefined;
      throw error;
    }
  }

  evaluate(expression: EmbeddedSql, scope: VariableScope): TypedValue {
    return this.run(expression, scope, (result) => {
      const fields = result.rows?.fields ?? [];
      if (fields.length !== 1) throw sqlError('syntaxError', `the expression has ${fields.length} columns, not one`);
      const { row, hasMore } = firstRow(result);
      if (hasMore) throw sqlError('cardinalityViolation', 'query returned more than one row');
      return { value: row?.[0] ?? null, type: fields[0].type };
    });
  }

  /** The record that an expression names, if that is all that it does. */
  recordNamedBy(expression: EmbeddedSql, scope: VariableScope): Variable | undefined {
    let name: ColumnReference | undefined;
    try {
      name = bareName(this.prepare(expression, scope).statement);
    } catch (error) {
      throw this.place(error, undefined, expression.shift);
    }
    const { variable, field } = (name && scope.find(pathOf(name))) ?? {};
    return variable?.kind === 'scalar' || field ? undefined : variable;
  }
}
