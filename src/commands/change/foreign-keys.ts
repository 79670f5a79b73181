/** One foreign key, seen from both ends: whether a child's parent exists, and which children a parent has. */
import { compileQuery, type Program } from '../../executor/compile/program.js';
import { newBinding } from '../../planner/bind/binding.js';
import { bindScan } from '../../planner/bind/from.js';
import { rootScope } from '../../planner/bind/scope.js';
import type { Context } from '../../planner/context.js';
import { columnExpr } from '../../planner/plan/expression.js';
import type { ForeignKeyDefinition } from '../../storage/catalog/definitions.js';
import type { Table } from '../../storage/table/table.js';
import { castFor } from '../../types/cast.js';
import { comparatorFor, hashKeyFor } from '../../types/compare.js';
import { KeyViolation, type RookError, sqlError, unlessRefused } from '../../types/error.js';
import { formatterFor } from '../../types/format-value.js';
import { positionOf } from '../../types/named.js';
import { sameName } from '../../types/names.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Row, Value } from '../../types/value.js';
import { KeyLookup } from './key-lookup.js';

/** Without an index on the children, this many parents are looked for in each scan of them. */
const KEYS_PER_SCAN = 200_000;

/** One end of a foreign key. */
class KeyEnd {
  readonly positions: number[];
  readonly types: SqlType[];
  readonly lookup: KeyLookup | undefined;
  private readonly hashKeys: ((value: Value) => unknown)[];

  constructor(
    readonly table: Table,
    readonly columns: readonly string[],
  ) {
    this.positions = columns.map((name) => positionOf(table.definition.columns, name));
    this.types = this.positions.map((position) => table.definition.columns[position].type);
    this.lookup = KeyLookup.on(table, columns);
    this.hashKeys = this.types.map((type) => hashKeyFor(type) ?? ((value) => value));
  }

  /** For a row that starts with a key without NULLs, a primitive that is the same exactly for equal keys. */
  identify(row: Row): unknown {
    const { hashKeys } = this;
    return hashKeys.length === 1
      ? hashKeys[0](row[0])
      : JSON.stringify(hashKeys.map((keyOf, i) => String(keyOf(row[i]))));
  }

  keyOf(row: Row): Row {
    return this.positions.map((position) => row[position]);
  }

  sameKey(left: Row, right: Row): boolean {
    return this.positions.every((position, i) => {
      const [first, second] = [left[position], right[position]];
      return (
        first === second || (first !== null && second !== null && comparatorFor(this.types[i])(first, second) === 0)
      );
    });
  }

  describe(key: Row): string {
    return `key (${this.columns.join(', ')})=(${key.map((value, i) => formatterFor(this.types[i])(value)).join(', ')})`;
  }
}

/** Restates a key in the other end's types. Gives undefined for one that no row there can have. */
function translation(from: KeyEnd, to: KeyEnd): (key: Row) => Row | undefined {
  const there = from.types.map((type, i) => castFor(type, to.types[i], 'explicit'));
  const back = from.types.map((type, i) => castFor(to.types[i], type, 'explicit'));
  if (there.every((cast) => !cast)) return (key) => key;
  return (key) =>
    unlessRefused(() => {
      const translated = key.map((value, i) => there[i]?.(value) ?? value);
      return translated.every((value, i) => comparatorFor(from.types[i])(back[i]?.(value) ?? value, key[i]) === 0)
        ? translated
        : undefined;
    });
}

export class ForeignKey {
  readonly child: KeyEnd;
  readonly parent: KeyEnd;
  readonly toChildKey: (key: Row) => Row | undefined;
  private readonly toParentKey: (key: Row) => Row | undefined;
  private childScan?: Program;

  constructor(
    context: Context,
    table: Table,
    readonly definition: ForeignKeyDefinition,
  ) {
    this.child = new KeyEnd(table, definition.columns);
    this.parent = new KeyEnd(
      context.storage.table(context.database, definition.referencedTable),
      definition.referencedColumns,
    );
    this.toChildKey = translation(this.parent, this.child);
    this.toParentKey = translation(this.child, this.parent);
  }

  /** A key with a NULL in it refers to nothing, and needs no parent. */
  lacksParent(childKey: Row): boolean {
    if (childKey.includes(null)) return false;
    const key = this.toParentKey(childKey);
    return key === undefined || this.parent.lookup?.first(key) === undefined;
  }

  /** Every child's key, with its tid after it. */
  childKeys(context: Context): Iterable<Row[]> {
    if (!this.childScan) {
      const { plan } = bindScan(this.child.table, undefined, rootScope(newBinding(context)));
      const outputs = [...this.child.positions, plan.columns.length - 1].map((position) =>
        columnExpr(plan.columns[position]),
      );
      this.childScan = compileQuery({ plan, outputs }, context.workMemory);
    }
    return this.childScan.run(context);
  }

  /** Calls `visit` for each child whose key one of the `sought` rows starts with. `visit` must not change the table. */
  findChildren(context: Context, sought: Iterable<Row[]>, visit: (tid: number, sought: Row) => void): void {
    const { lookup, types } = this.child;
    const pending = new Map<unknown, Row>();
    const scan = () => {
      for (const batch of this.childKeys(context)) {
        for (const child of batch) {
          const row = child.includes(null) ? undefined : pending.get(this.child.identify(child));
          if (row) visit(child[types.length] as number, row);
        }
      }
      pending.clear();
    };
    for (const batch of sought) {
      context.tick();
      for (const row of batch) {
        if (lookup) lookup.each(row, (tid) => (visit(tid, row), true));
        else if (pending.set(this.child.identify(row), row).size >= KEYS_PER_SCAN) scan();
      }
    }
    if (pending.size > 0) scan();
  }

  missingParent(key: Row): RookError {
    const { child, parent, definition } = this;
    const what = `insert or update on table "${child.table.definition.name}" violates foreign key constraint "${definition.name}"`;
    const why = `${child.describe(key)} is not present in table "${parent.table.definition.name}"`;
    return new KeyViolation('foreignKeyViolation', `${what}: ${why}`, { columns: child.columns, values: key });
  }

  stillReferenced(childKey: Row): RookError {
    const { child, parent, definition } = this;
    const what = `update or delete on table "${parent.table.definition.name}" violates foreign key constraint "${definition.name}"`;
    const key = parent.describe(this.toParentKey(childKey) ?? childKey);
    return sqlError(
      'foreignKeyViolation',
      `${what}: ${key} is still referenced from table "${child.table.definition.name}"`,
    );
  }
}

/** The foreign keys that refer to a table, with the table that each is on. */
export function keysTo({ storage, database }: Context, table: string) {
  return storage.catalog
    .referencingTables(database, table)
    .flatMap((owner) =>
      owner.foreignKeys.filter((key) => sameName(key.referencedTable, table)).map((key) => ({ owner, key })),
    );
}

/** Checks every row of the table, as a new constraint and a bulk load need. */
export function verifyForeignKey(context: Context, table: Table, definition: ForeignKeyDefinition): void {
  const foreignKey = new ForeignKey(context, table, definition);
  for (const batch of foreignKey.childKeys(context)) {
    for (const row of batch) {
      const key = row.slice(0, -1);
      if (foreignKey.lacksParent(key)) throw foreignKey.missingParent(key);
    }
  }
}
