/** `\wal`: the write-ahead log by transaction, and the bytes that one of its records changed in a page. */
import type { Session } from '../../session/index.js';
import { readRows } from '../read-rows.js';
import { visibleLine } from '../text/display-text.js';
import { countOf, formatBytes, formatCount, formatPercent } from '../text/quantities.js';
import { alignColumns, type Canvas, fit, groupsOf, legend, paint, type Stroke, title } from './drawing.js';

const BAR_WIDTH = 20;
const LABEL_WIDTH = 6;
const MAP_ROWS = 4;

export interface LogRecord {
  readonly record: number;
  readonly transaction: number;
  readonly kind: 'page' | 'commit';
  readonly committed: boolean;
  readonly relation: string | null;
  readonly page: number | null;
  readonly length: number;
  readonly catalog_changes: string | null;
}

export interface Log {
  readonly records: readonly LogRecord[];
  readonly bytes: number;
  readonly dueAt: number;
  readonly dirtyPages: number;
}

export interface PageChange {
  readonly old_bytes: Uint8Array | null;
  readonly bytes: Uint8Array;
}

export function readLog(session: Session): Log {
  const [totals] = readRows<Omit<Log, 'records'>>(
    session,
    `SELECT log_bytes AS bytes, due_at_bytes AS "dueAt", (SELECT count(*) FROM rook_buffers WHERE dirty) AS "dirtyPages"
     FROM rook_checkpoint`,
  );
  return { ...totals, records: readRows(session, 'SELECT * FROM rook_wal') };
}

export function readChange(session: Session, record: number): PageChange | undefined {
  return readRows<PageChange>(session, 'SELECT * FROM rook_wal_page($1)', record).at(0);
}

export function logHeading({ records, bytes, dueAt, dirtyPages }: Log, canvas: Canvas): string[] {
  const { blue, faint, orange } = canvas.palette;
  const commits = records.findLast(({ committed }) => committed)?.transaction ?? 0;
  const facts = records.length > 0 ? [countOf(records.length, 'record'), countOf(commits, 'commit')] : ['empty'];
  const filled = Math.ceil(Math.min(bytes / dueAt, 1) * BAR_WIDTH);
  const distance =
    bytes < dueAt
      ? `${formatPercent(bytes / dueAt)} of the way to a checkpoint: ${formatBytes(bytes)} of ${formatBytes(dueAt)}`
      : `a checkpoint is due: ${formatBytes(bytes)} of ${formatBytes(dueAt)}`;
  const unlogged = `not yet committed, and only in the buffer pool: ${countOf(dirtyPages, 'dirty page')}`;
  return [
    title('Write-ahead log', facts, canvas),
    `${blue('█'.repeat(filled))}${faint('░'.repeat(BAR_WIDTH - filled))} ${fit(distance, canvas, BAR_WIDTH + 1)}`,
    ...(dirtyPages > 0 ? [orange(fit(unlogged, canvas))] : []),
  ];
}

function contentOf({ kind, committed, relation, page, catalog_changes: changes }: LogRecord): string {
  if (kind === 'page') return `${visibleLine(relation ?? 'a new file')}, page ${page}`;
  return committed ? `COMMIT${changes ? `: ${visibleLine(changes)}` : ''}` : 'a torn commit';
}

/** A heading, and a line for each record. A bracket holds each transaction, and only a commit closes it. */
export function recordLines(log: Log, first: number, count: number, canvas: Canvas, selected?: LogRecord): string[] {
  const { faint, green, orange, plain, strong } = canvas.palette;
  const shown = log.records.slice(first, first + count);
  const rows = shown.map((each, at) => {
    const begins = log.records[first + at - 1]?.transaction !== each.transaction;
    const ends = each.kind === 'commit' && each.committed;
    const bracket = ends ? (begins ? '╶' : '└') : begins ? '┌' : each.committed ? '│' : '┆';
    return [
      each === selected ? '>' : ' ',
      String(each.record),
      formatCount(each.length),
      begins || at === 0 ? String(each.transaction) : '',
      `${bracket} ${contentOf(each)}${each.committed ? '' : ' (not committed)'}`,
    ];
  });
  return alignColumns([[' ', 'record', 'bytes', 'transaction', ''], ...rows], 'lrrrl').map((line, at) => {
    const each = shown[at - 1];
    const style = !each ? faint : !each.committed ? orange : each.kind === 'commit' ? green : plain;
    return (each && each === selected ? strong : plain)(style(fit(line, canvas)));
  });
}

export function drawLog(log: Log, canvas: Canvas): string[] {
  const { length } = log.records;
  return [...logHeading(log, canvas), ...(length > 0 ? recordLines(log, 0, length, canvas) : [])];
}

function changedOffsets({ old_bytes: old, bytes }: PageChange): Set<number> {
  return new Set([...bytes.keys()].filter((offset) => bytes[offset] !== (old?.[offset] ?? 0)));
}

/** What the record is, and where in the whole page its changes lie. */
export function changeHeading(record: LogRecord, change: PageChange | undefined, canvas: Canvas): string[] {
  const { faint, orange } = canvas.palette;
  const name = `record ${record.record}`;
  if (!change) return [title(name, [`transaction ${record.transaction}`, contentOf(record)], canvas)];
  const changed = changedOffsets(change);
  const bytes = countOf(changed.size, 'byte');
  const extent = change.old_bytes ? `${bytes} changed` : `no earlier image, ${bytes} not zero`;
  const perRow = 2 ** Math.floor(Math.log2(Math.min(Math.max(canvas.width - LABEL_WIDTH, 1), 128)));
  const perCell = change.bytes.length / (perRow * MAP_ROWS);
  const [same, marked]: Stroke[] = [
    ['·', faint],
    ['█', orange],
  ];
  const cells = new Array<Stroke>(perRow * MAP_ROWS).fill(same);
  for (const offset of changed) cells[Math.floor(offset / perCell)] = marked;
  const scale = [['□', faint], `= ${countOf(perCell, 'byte')}`] as const;
  return [
    title(name, [contentOf(record), extent], canvas),
    ...groupsOf(cells, perRow).map((row, at) => faint(`${at * perRow * perCell} `.padStart(LABEL_WIDTH)) + paint(row)),
    ...legend([[marked, 'changed'], [same, 'the same'], scale], canvas),
  ];
}

/** The lines of the page that have changed. Under each changed byte stands what it was, which needs no colour. */
export function changeLines(change: PageChange | undefined, { width, palette }: Canvas): string[] {
  if (!change) return [];
  const { faint, orange, plain } = palette;
  const { old_bytes: old, bytes } = change;
  const changed = changedOffsets(change);
  const perLine = width >= LABEL_WIDTH + 4 * 16 + 1 ? 16 : 8;
  const digits = (byte: number) => `${byte.toString(16).padStart(2, '0')} `;
  const character = (byte: number) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.');
  return groupsOf([...bytes.keys()], perLine).flatMap((offsets) => {
    if (!offsets.some((offset) => changed.has(offset))) return [];
    const run = (show: (byte: number) => string) =>
      paint(offsets.map((offset) => [show(bytes[offset]), changed.has(offset) ? orange : plain]));
    const line = `${faint(`${offsets[0]} `.padStart(LABEL_WIDTH))}${run(digits)} ${run(character)}`;
    if (!old) return [line];
    const before = offsets.map((offset) => (changed.has(offset) ? digits(old[offset]) : '   ')).join('');
    return [line, faint('was '.padStart(LABEL_WIDTH) + before.trimEnd())];
  });
}
