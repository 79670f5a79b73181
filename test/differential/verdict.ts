/**
 * Decides whether two outcomes agree. It allows only for what SQL leaves open and what the docs list as a difference.
 */
import { parseInterval } from '../../src/types/parse-interval.js';
import type { Outcome } from './engines.ts';

export interface Statement {
  readonly sql: string;
  /** The order of the rows is fully decided. */
  readonly ordered?: boolean;
  /** It handles one row, so there is no doubt about which error comes first, or whether one comes at all. */
  readonly exactErrors?: boolean;
}

type Verdict = 'same' | 'different' | 'inconclusive';

/** These may return either of two equal values that print differently, such as 1.0 and 1.00. */
const PICKS_AMONG_EQUALS =
  /DISTINCT|GROUP BY|UNION|INTERSECT|EXCEPT|USING|NATURAL|LIMIT|ORDER BY|min\(|max\(|greatest|least/;
/** Whether these arise depends on the order in which a plan evaluates things. */
const EVALUATION_ERRORS = ['22003', '22008', '22012', '21000'];
/** Libraries for the transcendental functions differ in the last digits. */
const FLOAT_TOLERANCE = 1e-12;

function canonical(text: string | null, type: string) {
  if (text === null) return null;
  if (type === 'numeric') return text.replace(/\.0*$|(\.\d*[1-9])0+$/, '$1');
  if (type === 'interval') return String(parseInterval(text).span());
  if (type === 'char') return text.trimEnd();
  return text === '-0' && (type === 'float' || type === 'real') ? '0' : text;
}

function sameRows(statement: Statement, ours: Outcome, theirs: Outcome) {
  const lenient = PICKS_AMONG_EQUALS.test(statement.sql);
  const [left, right] = [ours, theirs].map(({ rows }) => {
    const cells = lenient ? rows.map((row) => row.map((text, i) => canonical(text, theirs.types[i]))) : rows;
    const keyed = cells.map((row) => ({ row, key: JSON.stringify(row) }));
    if (!statement.ordered) keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
    return keyed.map(({ row }) => row);
  });
  const sameCell = (a, b, type) => a === b || (type === 'float' && a && b && Math.abs(a / b - 1) < FLOAT_TOLERANCE);
  return (
    left.length === right.length &&
    left.every((row, i) => row.every((text, j) => sameCell(text, right[i][j], theirs.types[j])))
  );
}

/** RookDB has no infinite or NaN values outside REAL and FLOAT. */
function needsInfinity({ rows = [], types }: Outcome) {
  return rows.some((row) =>
    row.some((text, i) => /^(-?infinity|nan)$/i.test(text ?? '') && !/float|real|text/.test(types[i])),
  );
}

export function judge(statement: Statement, ours: Outcome, theirs: Outcome): Verdict {
  if (ours.code === undefined && theirs.code === undefined) {
    const sameShape = `${ours.types}` === `${theirs.types}` && ours.changed === theirs.changed;
    return sameShape && sameRows(statement, ours, theirs) ? 'same' : 'different';
  }
  if (ours.code === theirs.code) return 'same';
  if (ours.code === 'crash' || ours.code === 'XX000') return 'different';
  if (ours.code && needsInfinity(theirs)) return 'inconclusive';
  if (statement.exactErrors || !theirs.code) return 'different';
  // PostgreSQL cannot plan some FULL JOINs.
  if (theirs.code === '0A000' && ours.code === undefined) return 'inconclusive';
  const codes = [ours.code, theirs.code];
  const bothRefuseSomeRow = codes.every((code) => /^2[123]/.test(code ?? ''));
  return bothRefuseSomeRow || codes.every((code) => !code || EVALUATION_ERRORS.includes(code))
    ? 'inconclusive'
    : 'different';
}
