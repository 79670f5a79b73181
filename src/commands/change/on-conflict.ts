/** INSERT's ON CONFLICT: before each row goes in, the chosen unique indexes are asked whether it is there. */
import { compileRowFunction } from '../../executor/compile/program.js';
import type { OnConflict } from '../../parser/ast/ast.js';
import { bindCondition, bindExpression } from '../../planner/bind/expression.js';
import { namesFor } from '../../planner/bind/from.js';
import { isArbiter } from '../../planner/bind/index-expressions.js';
import { joinNames, type Scope } from '../../planner/bind/scope.js';
import { asOutputs } from '../../planner/bind/select-list.js';
import type { Context } from '../../planner/context.js';
import { newColumn, TRUE } from '../../planner/plan/expression.js';
import type { Scan } from '../../planner/plan/plan.js';
import { findColumn } from '../../planner/relations.js';
import type { IndexDefinition } from '../../storage/catalog/definitions.js';
import { sqlError } from '../../types/error.js';
import { cutName } from '../../types/long-names.js';
import { namesOf } from '../../types/named.js';
import { didYouMean, sameName } from '../../types/names.js';
import type { Row } from '../../types/value.js';
import type { RowWriter } from '../statement-plan.js';
import { assigned, bindAssignments } from './assignments.js';
import { readsTable } from './reads-table.js';
import { TidSet } from './tid-set.js';

/** A row that is to be written: a new one, or the next version of the row at `replaces`. */
export interface Insertion {
  readonly row: Row;
  readonly replaces?: number;
  /** The version that is replaced, where it is still at hand. */
  readonly before?: Row;
}

/** The two steps that a proposed row takes. Either gives undefined for a row that is left out. */
export interface Inserter {
  decide(proposed: Row): Insertion | undefined;
  /** Returns the row's tid, or null in a bulk load. */
  write(insertion: Insertion): number | null | undefined;
}

interface ConflictHandling {
  /** Whether a subquery of DO UPDATE reads the table, so that every row has to be decided before any is written. */
  readonly looksAhead: boolean;
  /**
   * With `ahead`, all calls of `decide` come before the first call of `write`. Otherwise each row is decided and then
   * written.
   */
  start(context: Context, writer: RowWriter, ahead: boolean): Inserter;
}

function arbitersOf(clause: OnConflict, target: Scan, scope: Scope): IndexDefinition[] {
  const { keys, predicate, constraint, update, start: at } = clause;
  const table = target.table.definition;
  const unique = table.indexes.filter((index) => index.unique);
  if (constraint) {
    const named = unique.filter((index) => index.constraint && sameName(index.name, cutName(constraint.text)));
    if (named.length > 0) return named;
    const hint = didYouMean(constraint.text, namesOf(unique));
    throw sqlError('undefinedObject', `constraint "${constraint.text}" for table "${table.name}" does not exist`, {
      at: constraint.start,
      hint,
    });
  }
  if (!keys) {
    if (!update) return unique;
    throw sqlError('syntaxError', 'ON CONFLICT DO UPDATE requires inference specification or constraint name', {
      at,
      hint: 'for example, ON CONFLICT (id)',
    });
  }
  for (const key of keys) if (key.kind === 'column') findColumn(table, key.name);
  const exprs = keys.map((key) => bindExpression(key, scope));
  const condition = predicate ? bindCondition(predicate, scope, 'WHERE') : TRUE;
  const matching = unique.filter((index) => isArbiter(target, index, exprs, condition));
  if (matching.length > 0) return matching;
  throw sqlError('invalidColumnReference', 'there is no unique constraint matching the ON CONFLICT specification', {
    at,
  });
}

/** The functions of DO UPDATE, over the existing row, its tid, and the proposed row. */
function bindUpdate({ assignments, where }: NonNullable<OnConflict['update']>, target: Scan, outer: Scope, at: number) {
  const { definition } = target.table;
  const proposed = definition.columns.map(({ name, type }) => newColumn(name, type));
  const excluded = namesFor(asOutputs(proposed), 'excluded');
  const scope = { ...outer, names: joinNames(outer.names, excluded, at) };
  const { positions, values } = bindAssignments(assignments, target, scope);
  const condition = where ? bindCondition(where, { ...scope, clause: 'WHERE' }) : TRUE;
  const [test, assign] = [[condition], values].map((exprs) =>
    compileRowFunction([...target.columns, ...proposed], exprs, scope.binding.context.workMemory),
  );
  return { positions, test, assign, looksAhead: [condition, ...values].some((expr) => readsTable(expr, target.table)) };
}

export function bindOnConflict(clause: OnConflict, target: Scan, scope: Scope): ConflictHandling {
  const { table } = target;
  const arbiters = arbitersOf(clause, target, scope);
  const conflictWith = (row: Row) => {
    for (const { name } of arbiters) {
      const tid = table.findDuplicate(name, row);
      if (tid !== undefined) return tid;
    }
    return undefined;
  };
  const update = clause.update && bindUpdate(clause.update, target, scope, clause.start);
  const start: ConflictHandling['start'] = (context, writer, ahead) => {
    const [test, assign] = [update?.test(context), update?.assign(context)];
    const touched = new TidSet();
    /** Handles a row whose key is that of a row which this same statement has written. */
    const repeated = (row: Row) => {
      writer.validate(row);
      if (!update) return undefined;
      throw sqlError('cardinalityViolation', 'ON CONFLICT DO UPDATE command cannot affect row a second time', {
        hint: 'two of the proposed rows have the same key',
      });
    };
    return {
      decide(row) {
        const tid = conflictWith(writer.generate(row));
        if (tid === undefined) return { row };
        // The update that is decided for that row may free its key, which shows only once it is written.
        if (touched.has(tid)) return ahead ? { row } : repeated(row);
        writer.validate(row);
        if (!update || !test || !assign) return undefined;
        const before = table.get(tid) as Row;
        const both = [...before, tid, ...row];
        if (test(both)[0] !== true) return undefined;
        if (ahead) touched.add(tid);
        return { row: writer.generate(assigned(before, update.positions, assign(both))), replaces: tid, before };
      },
      write({ row, replaces, before }) {
        if (ahead && replaces === undefined && conflictWith(row) !== undefined) return repeated(row);
        const tid =
          replaces === undefined
            ? (writer.insert(row) as number)
            : writer.update(replaces, before ?? (table.get(replaces) as Row), row);
        if (update) touched.add(tid);
        return tid;
      },
    };
  };
  return { looksAhead: update?.looksAhead ?? false, start };
}
