/**
 * RookDB and PGlite behind one interface: a statement's outcome is its rows as text with their types, or its SQLSTATE.
 */
import { PGlite } from '@electric-sql/pglite';
import { Session } from '../../src/session/session.js';
import { RookError } from '../../src/types/error.js';
import { formatterFor } from '../../src/types/format-value.js';

export interface Outcome {
  readonly code?: string;
  readonly message?: string;
  readonly types?: string[];
  readonly rows?: (string | null)[][];
  readonly changed?: number;
}

const [BOOLEAN_OID, TIMESTAMPTZ_OID] = [16, 1184];
const ARRAY_OIDS = [1000, 1001, 1005, 1007, 1009, 1014, 1015, 1016, 1021, 1022, 1115, 1182, 1183, 1187, 1231];
/** A type that RookDB lacks goes by the name of the one that stands in for it. So does TIMESTAMPTZ, as in `now()`. */
const TYPES_BY_OID = {
  ...Object.fromEntries(ARRAY_OIDS.map((oid) => [oid, 'array'])),
  [BOOLEAN_OID]: 'boolean',
  17: 'bytea',
  20: 'bigint',
  21: 'smallint',
  23: 'int',
  25: 'text',
  114: 'json',
  650: 'cidr',
  700: 'real',
  701: 'float',
  869: 'inet',
  1042: 'char',
  1043: 'varchar',
  1082: 'date',
  1083: 'time',
  1114: 'timestamp',
  [TIMESTAMPTZ_OID]: 'timestamp',
  1186: 'interval',
  1700: 'numeric',
  2206: 'text',
  3802: 'jsonb',
};
const PARSERS = {
  ...Object.fromEntries(Object.keys(TYPES_BY_OID).map((oid) => [oid, (text) => text])),
  [BOOLEAN_OID]: (text) => String(text === 't'),
  [TIMESTAMPTZ_OID]: (text) => text.replace('+00', ''),
};

export async function startOracle() {
  const database = await PGlite.create();
  return {
    async run(sql: string): Promise<Outcome> {
      try {
        const [{ fields, rows, affectedRows }] = await database.exec(sql, { rowMode: 'array', parsers: PARSERS });
        const changed = /^(INSERT|UPDATE|DELETE)/.test(sql) ? affectedRows : undefined;
        return { types: fields.map(({ dataTypeID }) => TYPES_BY_OID[dataTypeID]), rows, changed };
      } catch (error) {
        if (!/^\w{5}$/.test(error.code ?? '')) throw error;
        return { code: error.code, message: error.message };
      }
    },
    close: () => database.close(),
  };
}

export function startRook(directory: string) {
  const session = Session.open(directory);
  session.execute('SET synchronous_commit = off');
  return {
    run(sql: string, parameters: readonly unknown[] = []): Outcome {
      try {
        const result = session.execute(sql, parameters);
        const fields = result.rows?.fields ?? [];
        const formatters = fields.map(({ type }) => {
          const format = formatterFor(type);
          return type.name === 'timestamptz' ? (value) => format(value).replace('+00', '') : format;
        });
        const rows = [];
        for (const batch of result.rows?.batches ?? []) {
          rows.push(...batch.map((row) => formatters.map((format, i) => (row[i] === null ? null : format(row[i])))));
        }
        const changed = /^(INSERT|UPDATE|DELETE)/.test(sql) ? (result.rowCount ?? rows.length) : undefined;
        return { types: fields.map(({ type }) => type.name.replace('timestamptz', 'timestamp')), rows, changed };
      } catch (error) {
        return error instanceof RookError
          ? { code: error.code, message: error.message }
          : { code: 'crash', message: error.stack };
      }
    },
    close: () => session.close(),
  };
}
