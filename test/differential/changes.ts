/** Generates INSERT, UPDATE and DELETE statements whose effect does not depend on the order in which rows are met. */
import { FAMILY_OF } from './expressions.ts';
import type { QueryGenerator } from './queries.ts';
import type { Random } from './random.ts';
import { rowFor, type Table, valueFor } from './schema.ts';

function termsOf({ columns }: Table, alias: string) {
  return columns.map(({ name, type }) => ({ sql: `${alias}.${name}`, family: FAMILY_OF[type] }));
}

export function generateChange(random: Random, queries: QueryGenerator, table: Table, other: Table): string {
  queries.reset();
  const { expressions } = queries;
  const terms = termsOf(table, table.name);
  const joined = [...terms, ...termsOf(other, 'o')];
  const assignments = (visible) =>
    random
      .shuffled(table.columns.slice(1))
      .slice(0, random.between(1, 2))
      .map((column) => {
        const family = FAMILY_OF[column.type];
        // Text would often be too long for its column, and a float would stop being exact.
        const computed = expressions.expression(
          family,
          { terms: visible },
          family === 'text' || family === 'float' ? 0 : 1,
        );
        return `${column.name} = ${random.pick([valueFor(random, column), computed, computed, 'DEFAULT'])}`;
      })
      .join(', ');
  const where = (visible) => expressions.predicate(queries.scope(visible, 1), 1);
  const copy = () => {
    const columns = table.columns
      .slice(1)
      .map(({ name }) => name)
      .join(', ');
    const shift = table.nextId;
    table.nextId += 5;
    return `INSERT INTO ${table.name} SELECT id + ${shift}, ${columns} FROM ${table.name} WHERE id < 5 AND ${where(terms)}`;
  };
  const upsert = () => {
    const action = random.chance(0.3)
      ? 'NOTHING'
      : `UPDATE SET ${assignments([...terms, ...termsOf(table, 'excluded')])}`;
    const rows = [rowFor(random, table, random.between(0, table.nextId++)), rowFor(random, table)];
    return `INSERT INTO ${table.name} VALUES ${rows.join(', ')} ON CONFLICT (id) DO ${action}`;
  };
  const sql = random.choose(
    [4, () => `INSERT INTO ${table.name} VALUES ${random.list(1, 3, () => rowFor(random, table)).join(', ')}`],
    [
      1,
      () =>
        `INSERT INTO ${table.name} (id) VALUES (${table.hasKey ? random.between(0, table.nextId++) : table.nextId++})`,
    ],
    [1, copy],
    [table.hasKey ? 3 : 0, upsert],
    [4, () => `UPDATE ${table.name} SET ${assignments(terms)} WHERE ${where(terms)}`],
    [
      2,
      () =>
        `UPDATE ${table.name} SET ${assignments(joined)} FROM ${other.name} o WHERE o.id = ${terms[1].sql} AND ${where(joined)}`,
    ],
    [2, () => `DELETE FROM ${table.name} WHERE id % 4 = ${random.between(0, 3)} AND ${where(terms)}`],
    [1, () => `DELETE FROM ${table.name} USING ${other.name} o WHERE o.id = ${terms[1].sql} + 5 AND ${where(joined)}`],
  );
  return random.chance(0.3) ? `${sql} RETURNING ${table.name}.*` : sql;
}
