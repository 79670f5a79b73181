/** `\buffers`: the pool's totals, a cell for each frame, and what each table and index holds. */
import type { Session } from '../../session/index.js';
import { readRows } from '../read-rows.js';
import { visibleLine } from '../text/display-text.js';
import { countOf, formatBytes, formatCount } from '../text/quantities.js';
import { alignColumns, type Canvas, fit, groupsOf, legend, paint, type Stroke, title } from './drawing.js';

const MOST_CELL_ROWS = 8;

interface Frame {
  readonly relation: string | null;
  readonly file: string;
  readonly pins: number;
  readonly dirty: boolean;
}

type Totals = Record<'hits' | 'misses' | 'evictions' | 'pool_size' | 'pool_used', number> & { policy: string };

function frameCells(frames: readonly Frame[], canvas: Canvas): string[] {
  const { blue, orange, purple, faint } = canvas.palette;
  const [clean, dirty, pinned]: Stroke[] = [
    ['o', blue],
    ['D', orange],
    ['P', purple],
  ];
  const perRow = Math.max(Math.min(canvas.width, 128) - 2, 1);
  const perCell = Math.ceil(frames.length / (perRow * MOST_CELL_ROWS));
  const cells = groupsOf(frames, perCell).map((group) =>
    group.some((frame) => frame.pins > 0) ? pinned : group.some((frame) => frame.dirty) ? dirty : clean,
  );
  const rows = groupsOf(cells, perRow).map(paint);
  const scale = [['□', faint], `= ${countOf(perCell, 'frame')}`] as const;
  return [...rows, ...legend([[clean, 'clean'], [dirty, 'dirty'], [pinned, 'pinned'], scale], canvas)];
}

function countsOf(frames: readonly Frame[]): string[] {
  const pins = frames.reduce((total, frame) => total + frame.pins, 0);
  return [frames.length, frames.filter((frame) => frame.dirty).length, pins].map(formatCount);
}

export function drawBuffers(session: Session, canvas: Canvas): string[] {
  const [totals] = readRows<Totals>(session, 'SELECT * FROM rook_stats');
  const frames = readRows<Frame>(session, 'SELECT * FROM rook_buffers ORDER BY frame');
  const requests = totals.hits + totals.misses;
  const hitRate = requests === 0 ? 'no requests yet' : `${((100 * totals.hits) / requests).toFixed(1)}%`;
  const [, dirty, pins] = countsOf(frames);
  const size = `${formatBytes(totals.pool_used)} of ${formatBytes(totals.pool_size)}`;
  const traffic = [
    countOf(totals.hits, 'hit'),
    countOf(totals.misses, 'miss', 'misses'),
    countOf(totals.evictions, 'eviction'),
  ];
  const lines = [
    title(
      'Buffer pool',
      [totals.policy, size, countOf(frames.length, 'frame'), `${dirty} dirty`, `${pins} pins`],
      canvas,
    ),
    fit([`hit rate: ${hitRate}`, ...traffic].join(' · '), canvas),
  ];
  if (frames.length === 0) return lines;

  const byFile = new Map<string, Frame[]>();
  for (const frame of frames) {
    if (!byFile.has(frame.file)) byFile.set(frame.file, []);
    byFile.get(frame.file)?.push(frame);
  }
  const rows = [...byFile.values()]
    .sort((left, right) => right.length - left.length)
    .map((held) => [...countsOf(held), visibleLine(held[0].relation ?? ''), visibleLine(held[0].file)]);
  const [heading, ...table] = alignColumns([['frames', 'dirty', 'pins', 'relation', 'file'], ...rows], 'rrrll').map(
    (line) => fit(line, canvas),
  );
  return [...lines, '', ...frameCells(frames, canvas), '', canvas.palette.faint(heading), ...table];
}
