/** Generates INSERT, UPDATE and DELETE statements whose effect does not depend on the order in which rows are met. */
import { FAMILY_OF } from './expressions.ts';
import type { QueryGenerator } from './queries.ts';
import type { Random } from './random.ts';
import { rowFor, type Table, termsOf, valueFor } from './schema.ts';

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
  // These read the table that is being changed, and must find it as it was.
  const key = table.columns[1].name;
  const ownRead = () =>
    random.pick([
      `(SELECT count(*) FROM ${table.name} s WHERE s.${key} <= ${table.name}.${key})`,
      `(SELECT max(s.${key}) FROM ${table.name} s WHERE s.id = ${table.name}.id - ${random.between(0, 1)})`,
      `(SELECT sum(s.id + s.${key}) % 7 FROM ${table.name} s)`,
    ]);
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
    const action = random.pick([
      'NOTHING',
      `UPDATE SET ${assignments([...terms, ...termsOf(table, 'excluded')])}`,
      `UPDATE SET ${key} = ${ownRead()}`,
      `UPDATE SET ${key} = excluded.${key} WHERE ${ownRead()} % 2 = 0`,
    ]);
    const taken = new Set(random.list(1, 3, () => random.between(0, table.nextId++)));
    const rows = random.shuffled([...[...taken].map((id) => rowFor(random, table, id)), rowFor(random, table)]);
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
  return sql + random.pick(['', '', ` RETURNING ${table.name}.*`, ` RETURNING ${table.name}.id, ${ownRead()}`]);
}
