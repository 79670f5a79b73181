/** What names mean at one place in a statement. A scope is immutable; a subquery's scope has its query's as parent. */
import type { Call, ColumnReference, ObjectName, WindowSpecification } from '../../parser/ast/ast.js';
import { sqlError } from '../../types/error.js';
import { MAX_NESTING } from '../../types/limits.js';
import { namesOf } from '../../types/named.js';
import { didYouMean, nameKey, sameName } from '../../types/names.js';
import type { Expr } from '../plan/expression.js';
import type { AggregateCall } from '../plan/plan.js';
import type { Binding } from './binding.js';
import { findVariable } from './variable.js';
import type { RowFunction } from './row-functions.js';
import type { PendingWindowCall } from './window.js';
import type { CommonTableName } from './with.js';

export interface ScopeColumn {
  readonly name: string;
  readonly key: string;
  readonly expr: Expr;
  /** The table name or alias that qualifies the column, if one does. */
  readonly qualifier?: string;
  /** The stored table or view that has a column of this name. */
  readonly relation?: string;
  /** Set for a column that `*` leaves out, such as `ctid`. */
  readonly hidden?: boolean;
}

export interface ScopeTable {
  readonly name: string;
  readonly columns: readonly ScopeColumn[];
  /** Set when `name` is a stored table's or view's own, not an alias. */
  readonly relation?: string;
  /** Set for a function whose rows are single values. The table's name then stands for the value. */
  readonly value?: Expr;
  /** Set where an outer join may find no row of the table. It is NULL exactly then. */
  readonly presence?: Expr;
}

export interface Names {
  readonly tables: readonly ScopeTable[];
  /** The columns that can be named without a qualifier, in the order in which `*` lists them. */
  readonly columns: readonly ScopeColumn[];
}

export const NO_NAMES: Names = { tables: [], columns: [] };

export interface Scope {
  readonly binding: Binding;
  readonly parent?: Scope;
  readonly names: Names;
  readonly commonTables?: ReadonlyMap<string, CommonTableName>;
  /** The clause that is being bound, as messages name it: `WHERE`, `JOIN conditions`. */
  readonly clause: string;
  /**
   * Set where values are stored as NUMERIC or decide which rows match. There a JavaScript number that has come through
   * a subquery, VALUES or a CASE is computed with a NUMERIC exactly. Elsewhere the result is a double, as programs expect.
   */
  readonly exactNumbers?: boolean;
  /** Where aggregate calls are collected, in the clauses that allow them. */
  readonly aggregates?: Map<string, AggregateCall>;
  /**
   * Set in GROUP BY, ORDER BY and DISTINCT ON, where a call of a row function, and even a volatile aggregate call, means
   * the equal call in the select list.
   */
  readonly repeatsSelectList?: boolean;
  /** Where calls of functions that return rows are collected, in the clauses that allow them. */
  readonly rowFunctions?: RowFunction[];
  /** A call whose result goes straight into JSON, so that it too may take a whole row: `to_json(array_agg(t))`. */
  readonly feedsJson?: Call;
  readonly windows?: { readonly calls: PendingWindowCall[]; readonly named: ReadonlyMap<string, WindowSpecification> };
}

export function rootScope(binding: Binding, clause = 'this clause', names = NO_NAMES): Scope {
  return { binding, names, clause };
}

export function innerScope(parent: Scope, clause: string, names = NO_NAMES): Scope {
  return { binding: parent.binding, parent, names, clause, exactNumbers: parent.exactNumbers };
}

export function withExactNumbers(scope: Scope, exactNumbers = true): Scope {
  return { ...scope, exactNumbers };
}

export function scopeColumn(
  name: string,
  expr: Expr,
  details: Omit<ScopeColumn, 'name' | 'key' | 'expr'> = {},
): ScopeColumn {
  return { name, key: nameKey(name), expr, ...details };
}

export function joinNames(left: Names, right: Names, at: number): Names {
  for (const table of right.tables) {
    if (!left.tables.some((other) => sameName(other.name, table.name))) continue;
    throw sqlError('duplicateAlias', `table name "${table.name}" specified more than once`, {
      at,
      hint: 'give one of them an alias',
    });
  }
  return { tables: [...left.tables, ...right.tables], columns: [...left.columns, ...right.columns] };
}

/** The scope, then those around it. */
export function* outward(scope: Scope | undefined): Generator<Scope> {
  for (; scope; scope = scope.parent) yield scope;
}

export function findScopeTable(scope: Scope, name: ObjectName): ScopeTable {
  const visible = [...outward(scope)].flatMap((each) => each.names.tables);
  const table = visible.find((each) => sameName(each.name, name.text));
  if (
    table &&
    (name.schema === undefined || table.relation !== undefined || sameName(name.schema, 'information_schema'))
  ) {
    if (table.relation !== undefined) scope.binding.references.push({ relation: table.relation, span: name });
    return table;
  }
  const aliased = visible.find((each) => each.columns.some((column) => sameName(column.relation ?? '', name.text)));
  const hint = aliased
    ? `here that table goes by its alias "${aliased.name}"`
    : didYouMean(name.text, namesOf(visible));
  throw sqlError('undefinedTable', `missing FROM-clause entry for table "${name.text}"`, { at: name.start, hint });
}

/** The one column of that name, if there is any. */
export function matchColumn(columns: readonly ScopeColumn[], name: string, at: number): ScopeColumn | undefined {
  const key = nameKey(name);
  const matches = columns.filter((column) => column.key === key);
  if (matches.length <= 1) return matches[0];
  const choices = new Set(matches.flatMap(({ qualifier }) => (qualifier === undefined ? [] : `${qualifier}.${name}`)));
  const hint = choices.size > 1 ? `write ${[...choices].join(' or ')}` : undefined;
  throw sqlError('ambiguousColumn', `column reference "${name}" is ambiguous`, { at, hint });
}

/** The table that a bare name or `t.*` stands for. A column of that name comes first. */
export function tableNamedBy(scope: Scope, reference: ColumnReference): ScopeTable | undefined {
  const { table, name, isWholeRow } = reference;
  if (isWholeRow) return findScopeTable(scope, name);
  if (table || findVariable(scope, reference)) return undefined;
  const visible = [...outward(scope)].map(({ names }) => names);
  if (visible.some(({ columns }) => matchColumn(columns, name.text, name.start))) return undefined;
  return visible.some(({ tables }) => tables.some((each) => sameName(each.name, name.text)))
    ? findScopeTable(scope, name)
    : undefined;
}

export function findColumn(scope: Scope, reference: ColumnReference, output = false): ScopeColumn {
  const variable = findVariable(scope, reference);
  if (variable) return variable;
  const { table, name, start } = reference;
  const candidates = table
    ? [findScopeTable(scope, table).columns]
    : [...outward(scope)].map((each) => each.names.columns);
  for (const columns of reference.isWholeRow ? [] : candidates) {
    const column = matchColumn(columns, name.text, start);
    if (!column) continue;
    const { relation } = column;
    if (relation !== undefined) scope.binding.references.push({ relation, column: column.name, span: name, output });
    return column;
  }
  const whole = tableNamedBy(scope, reference);
  if (whole?.value) return scopeColumn(whole.name, whole.value);
  if (whole) {
    const hint = `name its columns, or write to_jsonb(${name.text})`;
    throw sqlError('featureNotSupported', 'a whole row as a value is not supported here', { at: start, hint });
  }
  const quoted = !table && scope.binding.sql[start] === '"';
  const hint =
    didYouMean(name.text, namesOf(candidates.flat())) ??
    (quoted ? 'double quotes make a name; text goes in single quotes' : undefined);
  const written = table ? `${table.text}.${name.text}` : `"${name.text}"`;
  throw sqlError('undefinedColumn', `column ${written} does not exist`, { at: start, hint });
}

/**
 * Runs `bind` one query deeper. The parser limits the nesting within one text; this limits it through views too.
 * The statement's own query and an INSERT around it are not nested in anything.
 */
export function nested<T>({ findings }: Binding, at: number, bind: () => T): T {
  if (findings.depth > MAX_NESTING + 1) {
    throw sqlError('statementTooComplex', `queries and views are nested past the limit of ${MAX_NESTING}`, { at });
  }
  findings.depth++;
  const bound = bind();
  findings.depth--;
  return bound;
}
