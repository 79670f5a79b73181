/** Lets the shell ask the database about itself. */
import type { Session } from '../session/index.js';

/** All rows of one of the shell's own queries, as objects. */
export function readRows<Row>(session: Session, sql: string, ...parameters: unknown[]): Row[] {
  const { fields, rows } = session.collect(sql, parameters);
  return rows.map((row) => Object.fromEntries(fields.map(({ name }, index) => [name, row[index]])) as Row);
}
