/**
 * CREATE DOMAIN. A column of a domain has the domain's base type, and takes its NOT NULL, its default and its checks as
 * its own, so that all that enforces those of a table enforces them too.
 */
import { compileRowExpression } from '../../executor/row-expression.js';
import type { CreateDomain } from '../../parser/ast/ast.js';
import { quoteName } from '../../parser/lexer/quote-name.js';
import { findUserType, resolveUserType } from '../../planner/bind/user-types.js';
import type { Context } from '../../planner/context.js';
import type {
  CheckDefinition,
  ColumnDefinition,
  TableDefinition,
  UserTypeDefinition,
} from '../../storage/catalog/definitions.js';
import { pointingAt, sqlError } from '../../types/error.js';
import { namesOf } from '../../types/named.js';
import { BOOLEAN, type SqlType } from '../../types/sql-type.js';
import { bareTable, checkStorable, defaultSql } from './columns.js';
import { claimTypeName, generateName, hasName } from './namespace.js';
import { sequencesNamedIn } from './sequences.js';
import { applyEdits, mentionsOfColumn, prepareToStore, rowExpressionSql } from './stored-sql.js';

/** A table of the one column that the checks of a domain can name. */
export function valueTable(type: SqlType): TableDefinition {
  return bareTable('', [{ name: 'value', type }]);
}

export function createDomain({ name, column }: CreateDomain, context: Context): void {
  const at = name.start;
  claimTypeName(context, name);
  const written = column.constraints.filter((constraint) => constraint.kind === 'check');
  if (column.serial || column.identity || column.generated || written.length < column.constraints.length)
    throw sqlError('syntaxError', 'a domain can have only NOT NULL, a default and checks', { at });
  if (findUserType(context, column.type)?.domain)
    throw sqlError('featureNotSupported', 'a domain over another domain is not supported', { at });
  if (
    [column.default, ...written.map((check) => check.expression)].some(
      (each) => each && sequencesNamedIn(each).length > 0,
    )
  )
    throw sqlError('featureNotSupported', 'a domain that draws on a sequence is not supported', { at });
  const type = resolveUserType(context, column.type);
  checkStorable(type, name.text);
  const checks: CheckDefinition[] = [];
  const isTaken = (each: string) => hasName(namesOf(checks), each);
  for (const { name: given, expression } of written) {
    if (given && isTaken(given.text))
      throw sqlError('duplicateObject', `constraint "${given.text}" for domain "${name.text}" already exists`, {
        at: given.start,
      });
    prepareToStore(context, expression);
    compileRowExpression(context, valueTable(type), expression, { type: BOOLEAN, clause: 'CHECK' });
    checks.push({
      name: given?.text ?? generateName(name.text, [], 'check', isTaken),
      expression: rowExpressionSql(context, expression),
    });
  }
  const domain = {
    notNull: column.notNull,
    default: column.default && defaultSql(context, column.default, type),
    checks,
  };
  pointingAt(at, () => context.storage.putType(context.database, { name: name.text, type, domain }));
}

export function domainOf({ storage, database }: Context, column: ColumnDefinition): UserTypeDefinition['domain'] {
  return column.domain === undefined ? undefined : storage.catalog.findType(database, column.domain)?.domain;
}

/** The table with the checks of its columns' domains written out anew. */
export function withChecksOfDomains(context: Context, table: TableDefinition): TableDefinition {
  const ofDomains = table.columns.flatMap((column) =>
    (domainOf(context, column)?.checks ?? []).map(({ name, expression }) => {
      const edits = mentionsOfColumn(expression, 'value').map((span) => ({ span, text: quoteName(column.name) }));
      return { name, expression: applyEdits(expression, edits), ofColumn: column.name };
    }),
  );
  return { ...table, checks: [...ofDomains, ...ownChecks(table)] };
}

/** The checks that were declared on the table itself. */
export function ownChecks({ checks }: TableDefinition): CheckDefinition[] {
  return checks.filter(({ ofColumn }) => ofColumn === undefined);
}
