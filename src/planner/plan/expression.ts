/**
 * Bound expressions: names have become columns, every node has a type, and every conversion is spelled out.
 * All of a node's operands are in `args`, so one walker serves every kind.
 */
import type { ResolvedScalar } from '../../functions/catalog.js';
import type { Table } from '../../storage/table/table.js';
import type { SqlArray } from '../../types/array.js';
import { pointingAt } from '../../types/error.js';
import { BOOLEAN, type SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import type { Plan } from './plan.js';

/** A value that a plan node produces. Columns are told apart by identity; the name is for people. */
export interface Column {
  readonly id: number;
  readonly name: string;
  readonly type: SqlType;
  /** Set when the column is read from a table. */
  readonly origin?: { readonly table: Table; readonly alias: string; readonly position: number };
}

let nextColumnId = 0;

export function newColumn(name: string, type: SqlType, origin?: Column['origin']): Column {
  return { id: nextColumnId++, name, type, origin };
}

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** Whether each comparison is true, given the sign that a comparator returned for its two sides. */
export const COMPARISON_HOLDS: Record<Comparison, (sign: number) => boolean> = {
  '=': (sign) => sign === 0,
  '<>': (sign) => sign !== 0,
  '<': (sign) => sign < 0,
  '<=': (sign) => sign <= 0,
  '>': (sign) => sign > 0,
  '>=': (sign) => sign >= 0,
};

/** The comparison that means the same with its operands exchanged. */
export const MIRRORED: Record<Comparison, Comparison> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export const NEGATED: Record<Comparison, Comparison> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

interface Node {
  readonly type: SqlType;
  readonly args: readonly Expr[];
}

export interface ConstantExpr extends Node {
  readonly kind: 'constant';
  readonly value: Value;
  /** Where a literal stands in the text, for errors in converting it. */
  readonly at?: number;
}

export interface ParameterExpr extends Node {
  readonly kind: 'parameter';
  readonly index: number;
  /** Converts the value that the caller passed to `type`, once for each run. */
  readonly convert?: (value: Value) => Value;
  /**
   * The types that the value has on its way to `type`, starting with the caller's. They tell one `convert` from
   * another.
   */
  readonly earlierTypes?: readonly SqlType[];
  readonly at: number;
  /** Set when the parameter's type may not change to suit its place, because it was cast or stands for a literal. */
  readonly fixed?: boolean;
  /** Set for an array in an `in` list, which stands for all its elements, as in `id = ANY ($1)`. */
  readonly isSpread?: boolean;
}

export interface ColumnExpr extends Node {
  readonly kind: 'column';
  readonly column: Column;
  readonly at?: number;
}

export interface CallExpr extends Node {
  readonly kind: 'call';
  readonly name: string;
  readonly scalar: ResolvedScalar;
}

export interface CastExpr extends Node {
  readonly kind: 'cast';
  /** Unset when both types hold the value the same way. */
  readonly convert?: (value: Value) => Value;
}

/** A comparison of two operands, which the binder has brought to one type. */
export interface CompareExpr extends Node {
  readonly kind: 'compare';
  readonly operator: Comparison;
}

/**
 * - `case`: pairs of condition and result, then the ELSE.
 * - `in`: the operand, then constants and parameters.
 */
export interface FormExpr extends Node {
  readonly kind: 'and' | 'or' | 'not' | 'isNull' | 'isDistinct' | 'case' | 'coalesce' | 'greatest' | 'least' | 'in';
}

/** Evaluates each argument but the last into its column, in order, so that the later ones can use it twice. */
export interface LetExpr extends Node {
  readonly kind: 'let';
  readonly columns: readonly Column[];
}

export interface SubqueryExpr extends Node {
  readonly kind: 'scalar' | 'exists' | 'any';
  readonly plan: Plan;
  /**
   * An expression over the plan's columns. For `scalar` it is the result. For `any` it is the test, in which `operands`
   * stand for `args`.
   */
  readonly body: Expr;
  readonly operands: readonly Column[];
}

export type Expr =
  ConstantExpr | ParameterExpr | ColumnExpr | CallExpr | CastExpr | CompareExpr | FormExpr | LetExpr | SubqueryExpr;

export function constant(value: Value, type: SqlType, at?: number): ConstantExpr {
  return { kind: 'constant', type, args: [], value, at };
}

export const TRUE = constant(true, BOOLEAN);
export const FALSE = constant(false, BOOLEAN);

export function columnExpr(column: Column, at?: number): ColumnExpr {
  return { kind: 'column', type: column.type, args: [], column, at };
}

/** Notes where the text names a column, for errors about it. */
export function located(expr: Expr, at: number): Expr {
  return expr.kind === 'column' ? columnExpr(expr.column, at) : expr;
}

export function compare(operator: Comparison, left: Expr, right: Expr): CompareExpr {
  return { kind: 'compare', type: BOOLEAN, args: [left, right], operator };
}

export function isNull(operand: Expr): Expr {
  return { kind: 'isNull', type: BOOLEAN, args: [operand] };
}

export function not(operand: Expr): Expr {
  if (operand.kind === 'not') return operand.args[0];
  if (operand.kind === 'compare') return { ...operand, operator: NEGATED[operand.operator] };
  if (operand.kind === 'constant') return operand.value === null ? operand : constant(!operand.value, BOOLEAN);
  return { kind: 'not', type: BOOLEAN, args: [operand] };
}

/** AND or OR, flattened, without the constants that cannot change the result. */
export function logical(kind: 'and' | 'or', operands: readonly Expr[]): Expr {
  const decisive = kind === 'or';
  const args = operands
    .flatMap((operand) => (operand.kind === kind ? operand.args : [operand]))
    .filter((operand) => operand.kind !== 'constant' || operand.value !== !decisive);
  if (args.some((operand) => operand.kind === 'constant' && operand.value === decisive)) return decisive ? TRUE : FALSE;
  if (args.length === 0) return decisive ? FALSE : TRUE;
  return args.length === 1 ? args[0] : { kind, type: BOOLEAN, args };
}

/** The conditions that all have to hold for `condition` to. */
export function conjuncts(condition: Expr): readonly Expr[] {
  if (condition.kind === 'constant' && condition.value === true) return [];
  return condition.kind === 'and' ? condition.args : [condition];
}

export function isSubquery(expr: Expr): expr is SubqueryExpr {
  return expr.kind === 'scalar' || expr.kind === 'exists' || expr.kind === 'any';
}

/** A pseudoconstant is a constant or a parameter: its value is known before the first row is read. */
export function isPseudoconstant(expr: Expr): expr is ConstantExpr | ParameterExpr {
  return expr.kind === 'constant' || expr.kind === 'parameter';
}

export function pseudoconstantValue(expr: ConstantExpr | ParameterExpr, parameters: readonly Value[]): Value {
  if (expr.kind === 'constant') return expr.value;
  const value = parameters[expr.index];
  const { convert } = expr;
  return value === null || convert === undefined ? value : pointingAt(expr.at, () => convert(value));
}

export function isSpread(expr: Expr): boolean {
  return expr.kind === 'parameter' && expr.isSpread === true;
}

/** The values that the items of an `in` list stand for. A NULL array counts as one NULL. */
export function listedValues(items: readonly Expr[], parameters: readonly Value[]): Value[] {
  return items.filter(isPseudoconstant).flatMap((item) => {
    const value = pseudoconstantValue(item, parameters);
    return value !== null && isSpread(item) ? (value as SqlArray).elements : [value];
  });
}

/** The expression under any casts that leave its value as it is. */
export function withoutRelabels(expr: Expr): Expr {
  return expr.kind === 'cast' && expr.convert === undefined ? withoutRelabels(expr.args[0]) : expr;
}

/** Whether `test` holds for the expression or any operand below it. Does not look inside subqueries. */
export function someNode(expr: Expr, test: (node: Expr) => boolean): boolean {
  return test(expr) || expr.args.some((arg) => someNode(arg, test));
}

/** Rebuilds the expression from the top, putting `replace`'s answer in place of each node that it answers for. */
export function rewrite(expr: Expr, replace: (node: Expr) => Expr | undefined): Expr {
  const replacement = replace(expr);
  if (replacement) return replacement;
  const args = expr.args.map((arg) => rewrite(arg, replace));
  return args.every((arg, i) => arg === expr.args[i]) ? expr : { ...expr, args };
}

function sizeOf(expr: Expr): number {
  return expr.args.reduce((size, arg) => size + sizeOf(arg), 1);
}

/**
 * The most nodes that inlining may leave in an expression. Without a limit, each level of `x + x AS x` would double it.
 */
const LARGEST_INLINED = 256;

/** Whether `substitute` would leave the expression of a reasonable size. */
export function staysSmall(expr: Expr, replacements: ReadonlyMap<Column, Expr>): boolean {
  return sizeOf(substitute(expr, replacements)) <= Math.max(LARGEST_INLINED, sizeOf(expr));
}

export function substitute(expr: Expr, replacements: ReadonlyMap<Column, Expr>): Expr {
  return rewrite(expr, (node) => (node.kind === 'column' ? replacements.get(node.column) : undefined));
}
