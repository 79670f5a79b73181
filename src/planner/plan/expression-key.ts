/**
 * Structural equality of expressions, as a key for maps. It is what lets `GROUP BY a + 1` answer for `a + 1` in the
 * select list, and equal expressions be computed once. The key is made from the bound tree, never from the statement's
 * text: the same text may mean two things, as two `?` do.
 */
import { formatterFor } from '../../types/format-value.js';
import { typeToSql } from '../../types/type-names.js';
import { type Columns, columnsOf } from './dependencies.js';
import type { Column, Expr } from './expression.js';
import { type CommonTable, type Direction, expressionsOf, inputsOf, type Plan, type SortKey } from './plan.js';

/** A text that two expressions share exactly when they compute the same thing in the same way. */
export function expressionKey(expr: Expr): string {
  return new KeyWriter(columnsOf([expr])).expression(expr);
}

function directionKey({ descending, nullsFirst }: Direction): string {
  return `${descending ? 'desc' : 'asc'} ${nullsFirst ? 'first' : 'last'}`;
}

class KeyWriter {
  /**
   * Columns and WITH queries that the expression itself defines are new objects each time it is bound, so the key
   * numbers them in the order met.
   */
  private readonly numbers = new Map<Column | CommonTable, number>();

  /** `free` are the columns that come from outside the expression. */
  constructor(private readonly free: Columns) {}

  private numberOf(local: Column | CommonTable): string {
    if (!this.numbers.has(local)) this.numbers.set(local, this.numbers.size);
    return `@${this.numbers.get(local)}`;
  }

  private column(column: Column): string {
    return this.free.has(column) ? `#${column.id}` : this.numberOf(column);
  }

  private columns(columns: readonly Column[]): string {
    return columns.map((column) => this.column(column)).join();
  }

  expression(expr: Expr): string {
    if (expr.kind === 'column') return this.column(expr.column);
    const head = `${expr.kind} ${typeToSql(expr.type)} ${this.expressionDetails(expr)}`;
    return `${head}(${expr.args.map((arg) => this.expression(arg)).join()})`;
  }

  /** What decides a node's value besides its kind, its type and its operands. */
  private expressionDetails(expr: Expr): string {
    switch (expr.kind) {
      case 'constant':
        return expr.value === null ? 'null' : JSON.stringify(formatterFor(expr.type)(expr.value));
      case 'parameter':
        return [expr.index, ...(expr.earlierTypes ?? []).map(typeToSql)].join();
      case 'call':
        return expr.name;
      case 'compare':
        return expr.operator;
      case 'let':
        return this.columns(expr.columns);
      case 'scalar':
      case 'exists':
      case 'any':
        return `${this.plan(expr.plan)} ${this.columns(expr.operands)} ${this.expression(expr.body)}`;
      default:
        return '';
    }
  }

  private plan(plan: Plan): string {
    const columns = 'columns' in plan ? this.columns(plan.columns) : '';
    // A WITH query is spelled out once, however often it is read.
    if (plan.kind === 'stored' && this.numbers.has(plan.table)) return `stored ${columns} ${this.numberOf(plan.table)}`;
    const details = JSON.stringify(this.planDetails(plan));
    const inputs = inputsOf(plan).map((input) => this.plan(input));
    const exprs = expressionsOf(plan).map((expr) => this.expression(expr));
    return `${plan.kind} ${columns} ${details}[${inputs.join()}](${exprs.join()})`;
  }

  /** What decides a node's rows besides its kind, its inputs and its expressions. */
  private planDetails(plan: Plan): readonly unknown[] {
    const sortKey = (key: SortKey) => `${this.column(key.column)} ${directionKey(key)}`;
    switch (plan.kind) {
      case 'scan':
        return [plan.table.definition.name];
      case 'indexScan':
        return [plan.table.definition.name, plan.index.name, plan.backward];
      case 'values':
        return [plan.rows.length];
      case 'function':
        return [plan.name, plan.options.map(({ name, expr }) => [name, this.expression(expr)])];
      case 'project':
        return plan.computed.map(({ column }) => this.column(column));
      case 'join':
      case 'nestedLoop':
        return [plan.type];
      case 'hashJoin':
        return [plan.type, plan.keys.length];
      case 'aggregate':
        return [
          plan.groups.map(({ column }) => this.column(column)),
          plan.calls.map(({ column, name, distinct, args, filter, orderBy }) => [
            [this.column(column), name, distinct, args.length, filter !== undefined],
            orderBy.map(directionKey),
          ]),
        ];
      case 'window':
        return [
          this.columns(plan.partition),
          plan.order.map(sortKey),
          plan.calls.map(({ column, name, args, filter, frame }) => [
            [this.column(column), name, this.columns(args), filter && this.column(filter)],
            [frame.unit, frame.exclude, frame.from.kind, frame.to.kind],
          ]),
        ];
      case 'limit':
        return [plan.count !== undefined];
      case 'sort':
        return plan.keys.map(sortKey);
      case 'unique':
        return [this.columns(plan.keys)];
      case 'stored':
        return [this.numberOf(plan.table), plan.table.name];
      case 'recursive':
        return [plan.distinct, this.column(plan.lastRound)];
      case 'workTable':
        return [this.column(plan.lastRound)];
      case 'filter':
      case 'repeat':
      case 'append':
        return [];
    }
  }
}
