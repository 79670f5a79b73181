/** Binds the tables, views, subqueries and functions of a FROM. */
import { functionKind } from '../../functions/catalog.js';
import { isUnsupportedFunction } from '../../functions/unsupported.js';
import type { Alias, FromItem, FunctionTable, TableReference } from '../../parser/ast/ast.js';
import { parseQuery } from '../../parser/parse.js';
import type { ViewDefinition } from '../../storage/catalog/definitions.js';
import type { Table } from '../../storage/table/table.js';
import { pointingAt, RookError, sqlError } from '../../types/error.js';
import { MAX_JOINED_TABLES } from '../../types/limits.js';
import { namesOf } from '../../types/named.js';
import { didYouMean, nameKey, sameName } from '../../types/names.js';
import { BIGINT, TID } from '../../types/sql-type.js';
import { columnExpr, constant, pseudoconstantValue, isPseudoconstant, newColumn } from '../plan/expression.js';
import { type FunctionScan, joined, type Plan, type Scan, singleRow } from '../plan/plan.js';
import { findTable, missingRelation } from '../relations.js';
import type { TableFunction } from '../row-source.js';
import { storedTextBinding } from './binding.js';
import { withDecimalParameters, coerce, resolveUnknown } from './coerce.js';
import { asOfStatementStart } from './earlier-writes.js';
import { bindExpression } from './expression.js';
import { bindJoin } from './join.js';
import { Projection } from './projection.js';
import { bindQuery, type BoundQuery } from './query.js';
import { definedFields } from './record-fields.js';
import { innerScope, joinNames, type Names, NO_NAMES, outward, rootScope, type Scope, scopeColumn } from './scope.js';
import { asOutputs, type Output } from './select-list.js';

export interface Relation {
  readonly plan: Plan;
  readonly names: Names;
}

/** How the names of PostgreSQL's own tables and views start. */
const POSTGRESQL_CATALOG_NAME =
  /^pg_(aggregate|am|attrdef|auth|available|cast|collation|database|depend|description|extension|index|inherits|language|locks|matviews|op|partitioned|polic|prepared|proc|publication|range|replication|rewrite|roles|rules|sequence|settings|stat|tablespace|timezone|trigger|ts_|user)/i;

type Named = Output & { readonly hidden?: boolean };

/** Puts columns in scope under `name`, or under the alias. `relation` is set for a stored table or view. */
export function namesFor(outputs: readonly Named[], name: string | undefined, alias?: Alias, relation?: string): Names {
  const renamed = alias?.columns ?? [];
  const available = outputs.filter((output) => !output.hidden).length;
  if (alias && renamed.length > available) {
    const counts = `${available} columns available but ${renamed.length} columns specified`;
    throw sqlError('invalidColumnReference', `table "${alias.name.text}" has ${counts}`, { at: alias.name.start });
  }
  const qualifier = alias?.name.text ?? name;
  const columns = outputs.map((output, i) =>
    scopeColumn(renamed[i]?.text ?? output.name, output.expr, {
      qualifier,
      hidden: output.hidden,
      relation: renamed[i] ? undefined : relation,
    }),
  );
  return {
    tables: qualifier === undefined ? [] : [{ name: qualifier, columns, relation: alias ? undefined : relation }],
    columns,
  };
}

export function bindScan(table: Table, alias: Alias | undefined, scope: Scope): Relation & { readonly plan: Scan } {
  const { name, columns: definitions } = table.definition;
  const label = alias?.name.text ?? name;
  const fields = [...definitions, { name: 'ctid', type: TID }];
  const columns = fields.map((field, position) => newColumn(field.name, field.type, { table, alias: label, position }));
  const shadowsTid = definitions.some((column) => sameName(column.name, 'ctid'));
  const outputs = columns
    .slice(0, shadowsTid ? -1 : undefined)
    .map((column, i) => ({ name: column.name, expr: columnExpr(column), hidden: i === definitions.length }));
  scope.binding.findings.tables.add(table);
  return { plan: { kind: 'scan', table, alias: label, columns }, names: namesFor(outputs, name, alias, name) };
}

/** Gives every output a column, so that an outer join above can make it NULL. */
function asRelation(
  { plan, outputs }: BoundQuery,
  name: string | undefined,
  alias?: Alias,
  relation?: string,
): Relation {
  const projection = new Projection(plan);
  const named = outputs.map((output) => ({
    name: output.name,
    expr: columnExpr(projection.columnFor(resolveUnknown(output.expr), output.name)),
  }));
  return { plan: projection.plan(), names: namesFor(named, name, alias, relation) };
}

function bindView(view: ViewDefinition, { alias, start }: TableReference, scope: Scope): Relation {
  try {
    const { plan, outputs } = bindQuery(
      parseQuery(view.query),
      rootScope(storedTextBinding(scope.binding, view.query)),
    );
    return asRelation(
      { plan, outputs: view.columns.map((name, i) => ({ name, expr: outputs[i].expr })) },
      view.name,
      alias,
      view.name,
    );
  } catch (error) {
    // The error's position is in the view's text, which the user is not looking at.
    if (error instanceof RookError) error.position = start + 1;
    throw error;
  }
}

export function bindFunction(
  definition: TableFunction,
  node: Omit<FunctionTable, 'kind'>,
  scope: Scope,
): Relation & { readonly plan: FunctionScan } {
  const { context, findings } = scope.binding;
  const defined = definedFields(definition, node, scope);
  const given = withDecimalParameters(defined.args.map(({ value }) => bindExpression(value, scope)));
  const described = given.map((expr, i) => {
    const { name, value } = defined.args[i];
    return {
      name: name && nameKey(name.text),
      type: expr.type,
      start: value.start,
      value: isPseudoconstant(expr) ? pseudoconstantValue(expr, context.parameters) : undefined,
    };
  });
  const source = pointingAt(node.start, () => definition.bind(context, described, defined.fields));
  findings.transient ||= source.transient === true;
  const args = source.argumentTypes.map((type, i) =>
    pointingAt(described[i].start, () => coerce(given[i], type, 'explicit')),
  );
  const options = given.map((expr, i) => ({ name: described[i].name, expr })).slice(args.length);
  // A function of one value lends its column the table's alias, as in `generate_series(1, 3) AS n`.
  const isScalar = source.fields.length === 1 && source.fields[0].name === definition.name;
  const fields = isScalar && node.alias ? [{ ...source.fields[0], name: node.alias.name.text }] : source.fields;
  const columns = [...fields, { name: 'ordinality', type: BIGINT }].map(({ name, type }) => newColumn(name, type));
  const outputs = asOutputs(node.ordinality ? columns : columns.slice(0, -1));
  const names = namesFor(outputs, node.name, node.alias);
  const value = (isScalar || source.isScalar) && !node.ordinality ? outputs[0].expr : undefined;
  return {
    plan: { kind: 'function', name: definition.name, source, args, options, columns },
    names: { ...names, tables: [{ ...names.tables[0], value }] },
  };
}

/** Any function of one value may stand in FROM, where it gives one row. */
function bindScalarFunction({ name, args, ordinality, alias, start, end }: FunctionTable, scope: Scope): Relation {
  if (args.some((arg) => arg.name) || (alias && 'types' in alias))
    throw sqlError('syntaxError', `${name} takes neither named arguments nor column definitions`, { at: start });
  const expr = bindExpression({ kind: 'call', name, args: args.map(({ value }) => value), start, end }, scope);
  const outputs = [{ name: alias?.name.text ?? name, expr }];
  if (ordinality) outputs.push({ name: 'ordinality', expr: constant(1, BIGINT) });
  return asRelation({ plan: singleRow(), outputs }, name, alias);
}

function bindNamed(node: TableReference, scope: Scope): Relation {
  const { name, alias } = node;
  const { context, references } = scope.binding;
  const common = [...outward(scope)].flatMap((each) => each.commonTables ?? []);
  const entry =
    name.schema === undefined && common.find((names) => names.has(nameKey(name.text)))?.get(nameKey(name.text));
  if (entry) {
    const plan = entry.read(name.start);
    return { plan, names: namesFor(asOutputs(plan.columns), entry.name, alias) };
  }
  const { catalog } = context.storage;
  const isPublic = name.schema === undefined || sameName(name.schema, 'public');
  const view = isPublic ? catalog.findView(context.database, name.text) : undefined;
  const stored = view ?? (isPublic ? catalog.findTable(context.database, name.text) : undefined);
  if (stored) {
    references.push({ relation: stored.name, span: name });
    if (view) return bindView(view, node, scope);
    return asOfStatementStart(bindScan(findTable(context, name), alias, scope), scope.binding);
  }
  const isOfCatalog = sameName(name.schema ?? '', 'pg_catalog');
  const qualified = isPublic || isOfCatalog ? name.text : `${name.schema}.${name.text}`;
  const system = context.tableFunctions.find((each) => sameName(each.name, qualified));
  if (system?.isTable) return bindFunction(system, { ...node, name: name.text, args: [], ordinality: false }, scope);
  if (system)
    throw sqlError('undefinedTable', `"${system.name}" is a function, not a table`, {
      at: name.start,
      hint: `call it as ${system.signature}`,
    });
  if (/^(pg_|information_schema\.)/i.test(qualified) && (!isPublic || POSTGRESQL_CATALOG_NAME.test(qualified)))
    throw sqlError('featureNotSupported', `the system table ${qualified} is not supported`, { at: name.start });
  throw missingRelation(
    context,
    name,
    common.flatMap((names) => [...names.values()].map((each) => each.name)),
  );
}

/** `earlier` is what stands to the item's left, which functions and LATERAL subqueries may read. */
export function bindFromItem(node: FromItem, outer: Scope, earlier: Names): Relation {
  switch (node.kind) {
    case 'table':
      return bindNamed(node, outer);
    case 'derived':
      return asRelation(
        bindQuery(node.query, node.lateral ? innerScope(outer, 'FROM', earlier) : outer),
        undefined,
        node.alias,
      );
    case 'join':
      return bindJoin(node, outer, earlier);
    case 'function': {
      const definition = outer.binding.context.tableFunctions.find((each) => each.name === node.name);
      const scope = innerScope(outer, 'functions in FROM', earlier);
      if (definition) return bindFunction(definition, node, scope);
      if (functionKind(node.name) === 'scalar') return bindScalarFunction(node, scope);
      if (isUnsupportedFunction(node.name))
        throw sqlError('featureNotSupported', `function ${node.name} is not supported`, { at: node.start });
      const hint = didYouMean(node.name, namesOf(outer.binding.context.tableFunctions));
      throw sqlError('undefinedFunction', `table function ${node.name} does not exist`, { at: node.start, hint });
    }
  }
}

function checkTableCount(items: readonly FromItem[]): void {
  const pending = [...items];
  for (let count = 0, item; (item = pending.pop());) {
    if (item.kind === 'join') pending.push(item.left, item.right);
    else if (++count > MAX_JOINED_TABLES) {
      throw sqlError('statementTooComplex', `a join is past the limit of ${MAX_JOINED_TABLES} tables`, {
        at: items[0].start,
      });
    }
  }
}

/** `first` is the table that an UPDATE or DELETE changes. */
export function bindFrom(items: readonly FromItem[], outer: Scope, first?: Relation): Relation {
  checkTableCount(items);
  let all = first;
  for (const item of items) {
    const next = bindFromItem(item, outer, all?.names ?? NO_NAMES);
    all = all
      ? { plan: joined('inner', all.plan, next.plan), names: joinNames(all.names, next.names, item.start) }
      : next;
  }
  return all ?? { plan: singleRow(), names: NO_NAMES };
}
