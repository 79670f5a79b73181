/** Follows the progress of long work, and draws it as one line with rows, rate and time left. */
import type { Progress } from '../../session/index.js';
import { cutToWidth, displayWidth, visibleLine } from './display-text.js';
import type { Palette } from './palette.js';
import { countOf, formatCount, formatPercent, formatSeconds } from './quantities.js';

/** Work that ends sooner than this shows no bar. */
const FIRST_DRAW_MS = 300;
const REDRAW_MS = 100;
const WIDEST_BAR = 30;
const NARROWEST_BAR = 8;

export interface TimedProgress extends Progress {
  /** The time since this task began. */
  readonly seconds: number;
}

/** Times each task of a statement, and lets through only the reports that are worth drawing. */
export class ProgressMeter {
  private last: Progress | undefined;
  private taskStart = 0;
  private nextDraw = 0;

  reset(): void {
    this.last = undefined;
  }

  measure(progress: Progress, now = performance.now()): TimedProgress | undefined {
    if (!this.last) this.nextDraw = now + FIRST_DRAW_MS;
    if (this.last?.task !== progress.task || progress.rows < this.last.rows) this.taskStart = now;
    this.last = progress;
    if (now < this.nextDraw) return undefined;
    this.nextDraw = now + REDRAW_MS;
    return { ...progress, seconds: (now - this.taskStart) / 1000 };
  }
}

function formatRate(rowsPerSecond: number): string {
  if (rowsPerSecond >= 1e6) return `${(rowsPerSecond / 1e6).toFixed(1)}M`;
  return rowsPerSecond >= 1e4 ? `${Math.round(rowsPerSecond / 1e3)}k` : formatCount(rowsPerSecond);
}

export function progressLine(
  { task, rows, fraction, seconds }: TimedProgress,
  width: number,
  palette: Palette,
): string {
  const done = fraction === undefined ? undefined : Math.min(Math.max(fraction, 0), 1);
  const figures = [
    done !== undefined && formatPercent(done),
    rows > 0 && countOf(rows, 'row'),
    rows > 0 && seconds > 0 && `${formatRate(rows / seconds)} rows/s`,
    done && seconds > 0 ? `${formatSeconds(Math.ceil((seconds * (1 - done)) / done))} left` : formatSeconds(seconds),
  ]
    .filter(Boolean)
    .join(' · ');
  const name = cutToWidth(visibleLine(task), Math.max(width - figures.length - NARROWEST_BAR - 2, 10));
  const barWidth = Math.min(WIDEST_BAR, width - displayWidth(name) - figures.length - 2);
  if (done === undefined || barWidth < NARROWEST_BAR) return cutToWidth(`${name} · ${figures}`, width);
  const filled = Math.round(done * barWidth);
  return `${name} ${palette.blue('█'.repeat(filled))}${palette.faint('░'.repeat(barWidth - filled))} ${figures}`;
}
