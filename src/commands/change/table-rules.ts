/** A table's constraints and defaults, compiled once and kept until the catalog or the time zone changes. */
import { compileGenerated, compileRowExpression, type RowExpression } from '../../executor/row-expression.js';
import { parseExpression } from '../../parser/parse.js';
import type { Context } from '../../planner/context.js';
import type { Table } from '../../storage/table/table.js';
import { BOOLEAN, type SqlType } from '../../types/sql-type.js';
import { ForeignKey, keysTo } from './foreign-keys.js';

export interface TableRules {
  readonly catalogVersion: number;
  readonly zoneSettings: Context['zoneSettings'];
  readonly notNull: readonly number[];
  readonly checks: readonly { readonly name: string; readonly expression: RowExpression }[];
  readonly generated: readonly { readonly position: number; readonly expression: RowExpression }[];
  /** The keys by which this table refers to others, and those by which others refer to it. */
  readonly toParents: readonly ForeignKey[];
  readonly toChildren: readonly ForeignKey[];
  defaultOf(context: Context, position: number): RowExpression | undefined;
}

const compiled = new WeakMap<Table, TableRules>();

function compileRules(context: Context, table: Table): TableRules {
  const { storage, database } = context;
  const { definition } = table;
  const compile = (within: Context, sql: string, type: SqlType, clause: string) =>
    compileRowExpression(within, definition, parseExpression(sql), { type, clause });
  const defaults: (RowExpression | undefined)[] = [];
  return {
    catalogVersion: storage.catalog.version,
    zoneSettings: context.zoneSettings,
    notNull: definition.columns.flatMap((column, position) => (column.notNull ? position : [])),
    checks: definition.checks.map(({ name, expression }) => ({
      name,
      expression: compile(context, expression, BOOLEAN, 'CHECK'),
    })),
    generated: definition.columns.flatMap(({ generated, type }, position) =>
      generated === undefined
        ? []
        : { position, expression: compileGenerated(context, definition, parseExpression(generated), type) },
    ),
    toParents: definition.foreignKeys.map((key) => new ForeignKey(context, table, key)),
    toChildren: keysTo(context, definition.name).map(
      ({ owner, key }) => new ForeignKey(context, storage.table(database, owner.name), key),
    ),
    defaultOf(within, position) {
      const column = definition.columns[position];
      return column.default === undefined
        ? undefined
        : (defaults[position] ??= compile(within, column.default, column.type, 'DEFAULT'));
    },
  };
}

export function rulesOf(context: Context, table: Table): TableRules {
  let rules = compiled.get(table);
  if (rules?.catalogVersion !== context.storage.catalog.version || rules.zoneSettings !== context.zoneSettings)
    compiled.set(table, (rules = compileRules(context, table)));
  return rules;
}
