/** A plan as the lines of EXPLAIN, in PostgreSQL's layout and mostly its words. */
import { type Column, type Expr, isSubquery, logical, someNode, type SubqueryExpr } from '../plan/expression.js';
import { type Branch, type Direction, expressionsOf, inputsOf, type Plan } from '../plan/plan.js';
import { planSubquery } from '../rewrite/planner.js';
import { estimatedRows } from '../statistics/estimate.js';
import { expressionText } from './expression-text.js';

const JOIN_WORDS = { inner: '', left: 'Left ', right: 'Right ', full: 'Full ', semi: 'Semi ', anti: 'Anti ' };

class PlanPrinter {
  readonly lines: string[] = [];
  private readonly subqueries = new Map<Plan, number>();
  private readonly printed = new Set<unknown>();
  /** The text of the expression that each computed column stands for. */
  private readonly definitions = new Map<Column, string>();

  constructor(private readonly measured: (plan: Plan) => string | undefined) {}

  private text = (expr: Expr): string => expressionText(expr, { column: this.column, subquery: this.subquery });

  private column = (column: Column): string =>
    this.definitions.get(column) ?? (column.origin ? `${column.origin.alias}.${column.name}` : column.name);

  private subquery = ({ plan }: SubqueryExpr): string => {
    if (!this.subqueries.has(plan)) this.subqueries.set(plan, this.subqueries.size + 1);
    return `SubPlan ${this.subqueries.get(plan)}`;
  };

  private keys(keys: readonly (Direction & { readonly column: Column })[]): string {
    const nulls = ({ descending, nullsFirst }: Direction) =>
      descending === nullsFirst ? '' : ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
    return keys.map((key) => `${this.column(key.column)}${key.descending ? ' DESC' : ''}${nulls(key)}`).join(', ');
  }

  /** The node's title, and its details by label. Empty details are left out. */
  private describe(plan: Plan): [string, Record<string, string>?] {
    const all = (conditions: readonly Expr[]) => (conditions.length === 0 ? '' : this.text(logical('and', conditions)));
    switch (plan.kind) {
      case 'scan':
      case 'indexScan': {
        const { name } = plan.table.definition;
        const on = `on ${name}${plan.alias === name ? '' : ` ${plan.alias}`}`;
        if (plan.kind === 'scan') return [`Seq Scan ${on}`];
        return [
          `Index Scan ${plan.backward ? 'Backward ' : ''}using ${plan.index.name} ${on}`,
          { 'Index Cond': all(plan.conditions) },
        ];
      }
      case 'values':
        return [plan.columns.length === 0 ? 'Result' : 'Values Scan'];
      case 'function':
        return [`Function Scan on ${plan.name}`];
      case 'filter':
        return [`Filter ${all(plan.conditions)}`];
      case 'project':
        return [`Compute ${plan.computed.map(({ column }) => this.column(column)).join(', ')}`];
      case 'join':
      case 'nestedLoop':
        return [
          plan.type === 'inner' ? 'Nested Loop' : `Nested Loop ${JOIN_WORDS[plan.type]}Join`,
          { 'Join Filter': all(plan.conditions) },
        ];
      case 'hashJoin': {
        const keys = plan.keys.map(({ left, right }) => `(${this.text(left)} = ${this.text(right)})`).join(' AND ');
        return [
          `Hash ${JOIN_WORDS[plan.type]}Join`,
          { 'Hash Cond': keys, 'Join Filter': all(plan.conditions), 'Hash Table': plan.reused ? 'built once' : '' },
        ];
      }
      case 'aggregate':
        return [
          plan.groups.length === 0 ? 'Aggregate' : 'HashAggregate',
          { 'Group Key': plan.groups.map(({ expr }) => this.text(expr)).join(', ') },
        ];
      case 'window':
        return [
          'WindowAgg',
          { 'Partition Key': plan.partition.map(this.column).join(', '), 'Sort Key': this.keys(plan.order) },
        ];
      case 'sort':
        return [plan.top ? 'Top-N Sort' : 'Sort', { 'Sort Key': this.keys(plan.keys) }];
      case 'stored':
        return [plan.table.name === undefined ? 'Materialize' : `CTE Scan on ${plan.table.name}`];
      default:
        return [
          {
            limit: 'Limit',
            unique: 'Unique',
            repeat: 'Repeat',
            append: 'Append',
            recursive: 'Recursive Union',
            workTable: 'WorkTable Scan',
          }[plan.kind],
        ];
    }
  }

  /** Names the columns that the plan computes, from the bottom up. */
  private define(plan: Plan): void {
    if (plan.kind === 'stored') return;
    for (const input of inputsOf(plan)) this.define(input);
    const computed = plan.kind === 'project' ? plan.computed : plan.kind === 'aggregate' ? plan.groups : [];
    for (const { column, expr } of computed)
      this.definitions.set(column, this.text(expr).replace(/^(.{200}).+/s, '$1...'));
    if (plan.kind !== 'aggregate') return;
    for (const { column, name, args, distinct } of plan.calls) {
      this.definitions.set(column, `${name}(${distinct ? 'DISTINCT ' : ''}${args.map(this.text).join(', ') || '*'})`);
    }
  }

  tree(plan: Plan, indent: string, arrow: string, outputs: readonly Expr[] = []): void {
    this.define(plan);
    this.node(plan, indent, arrow, outputs);
  }

  private node(plan: Plan, indent: string, arrow: string, outputs: readonly Expr[] = []): void {
    const [title, details = {}] = this.describe(plan);
    const measured = this.measured(plan);
    this.lines.push(
      `${indent}${arrow}${title}  (rows=${Math.round(estimatedRows(plan))})${measured ? ` (${measured})` : ''}`,
    );
    const inner = `${indent}${' '.repeat(arrow.length)}  `;
    for (const [label, detail] of Object.entries(details)) if (detail) this.lines.push(`${inner}${label}: ${detail}`);
    if (plan.kind !== 'stored') for (const input of inputsOf(plan)) this.node(input, inner, '->  ');
    else if (this.isNew(plan.table)) this.tree(plan.table.plan, inner, '->  ');
    for (const expr of [...expressionsOf(plan), ...outputs]) {
      someNode(expr, (node) => {
        if (isSubquery(node) && this.isNew(node.plan)) {
          this.lines.push(`${inner}${this.subquery(node)}`);
          this.tree(planSubquery(node.plan), `${inner}  `, '->  ');
        }
        return false;
      });
    }
  }

  private isNew(part: unknown): boolean {
    return !this.printed.has(part) && this.printed.add(part).has(part);
  }
}

/** `measured` gives a node's figures, for EXPLAIN ANALYZE. */
export function planText(
  { plan, outputs }: Branch,
  title: string | undefined,
  measured: (plan: Plan) => string | undefined,
): string[] {
  const printer = new PlanPrinter(measured);
  printer.tree(plan, title ? '  ' : '', title ? '->  ' : '', outputs);
  return title ? [title, ...printer.lines] : printer.lines;
}
