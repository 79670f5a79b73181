/** What the inspection tables have in common: fixed columns, arguments that name a table or a page, and lazy rows. */
import type { Context } from '../../planner/context.js';
import type { TableFunction } from '../../planner/row-source.js';
import { sqlError } from '../../types/error.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Row, Value } from '../../types/value.js';

const BATCH_ROWS = 256;
const ESTIMATED_ROWS = 100;

interface Inspection<Column extends string> {
  readonly name: string;
  readonly description: string;
  readonly columns: Readonly<Record<Column, SqlType>>;
  readonly parameters?: Readonly<Record<string, SqlType>>;
  /** How many of the last parameters may be left out. */
  readonly optional?: number;
  /** No argument is NULL. A column that a row leaves undefined is NULL. */
  rows(context: Context, args: readonly Value[]): Iterable<Partial<Record<NoInfer<Column>, Value>>>;
}

export function inspectionTable<Column extends string>(inspection: Inspection<Column>): TableFunction {
  const { name, description, columns, parameters = {}, optional = 0 } = inspection;
  const names = Object.keys(columns) as Column[];
  const parameterNames = Object.keys(parameters);
  const required = parameterNames.length - optional;
  const rest = optional > 0 ? ` [, ${parameterNames.slice(required).join(', ')}]` : '';
  const signature = required > 0 ? `${name}(${parameterNames.slice(0, required).join(', ')}${rest})` : name;

  function* open(context: Context, args: readonly Value[]): Iterable<Row[]> {
    if (args.includes(null)) return;
    let batch: Row[] = [];
    for (const row of inspection.rows(context, args)) {
      if (batch.push(names.map((column) => row[column] ?? null)) < BATCH_ROWS) continue;
      yield batch;
      batch = [];
    }
    if (batch.length > 0) yield batch;
  }

  return {
    name,
    signature,
    description,
    isTable: required === 0,
    bind(_context, args) {
      if (args.length < required || args.length > parameterNames.length || args.some((each) => each.name)) {
        throw sqlError('undefinedFunction', `wrong arguments for ${name}`, { hint: `call it as ${signature}` });
      }
      return {
        fields: names.map((column) => ({ name: column, type: columns[column] })),
        estimatedRows: ESTIMATED_ROWS,
        argumentTypes: Object.values(parameters).slice(0, args.length),
        open,
      };
    },
  };
}
