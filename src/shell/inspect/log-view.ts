/** `\wal` on a full screen: move over the records of the log, and open one to see what it changed. */
import { type View, VIEW_FOOTER_ROWS, type ViewPicture } from '../frontend.js';
import type { Key } from '../io/keys.js';
import type { TerminalSize } from '../io/output.js';
import type { Palette } from '../text/palette.js';
import { formatCount } from '../text/quantities.js';
import { changeHeading, changeLines, type Log, logHeading, type PageChange, recordLines } from './log-diagram.js';
import { actionOf, clamp, scrolledTo, sidewaysOf, stepOf } from './navigation.js';

/** The log must have a record. The view starts on the newest, unless it is given the number of one to open. */
export class LogView implements View {
  private position: number;
  private topRecord = 0;
  private opened: { readonly change: PageChange | undefined; topLine: number } | undefined;
  private listHeight = 1;

  constructor(
    private readonly log: Log,
    private readonly readChange: (record: number) => PageChange | undefined,
    private readonly palette: Palette,
    opened?: number,
  ) {
    this.position = (opened ?? log.records.length) - 1;
    if (opened !== undefined) this.open();
  }

  press(key: Key): boolean {
    const name = actionOf(key);
    if (name === 'q' || (name === 'escape' && !this.opened)) return false;
    if (!this.opened) {
      this.move(stepOf(name, 1, this.listHeight));
      if (name === 'enter') this.open();
    } else if (name === 'escape' || name === 'backspace') {
      this.opened = undefined;
    } else if (sidewaysOf(name) !== 0) {
      this.move(sidewaysOf(name));
      this.open();
    } else {
      this.opened.topLine += stepOf(name, 1, this.listHeight);
    }
    return true;
  }

  draw({ columns, rows }: TerminalSize): ViewPicture {
    const { log, opened, position } = this;
    const canvas = { width: columns, palette: this.palette, cuts: true };
    const record = log.records[position];
    const status = [
      `record ${formatCount(record.record)} of ${formatCount(log.records.length)}`,
      `transaction ${formatCount(record.transaction)}`,
      record.committed ? 'committed' : 'not committed',
    ].join(' · ');
    const top = [...(opened ? changeHeading(record, opened.change, canvas) : logHeading(log, canvas)), ''];
    this.listHeight = Math.max(rows - VIEW_FOOTER_ROWS - top.length - (opened ? 0 : 1), 1);
    if (opened) {
      const lines = changeLines(opened.change, canvas);
      opened.topLine = clamp(opened.topLine, 0, lines.length - this.listHeight);
      const body = [...top, ...lines.slice(opened.topLine, opened.topLine + this.listHeight)];
      return { body, status, keys: '↑↓ scroll · ←→ record · Esc log · q quit' };
    }
    this.topRecord = scrolledTo(position, this.topRecord, this.listHeight);
    const body = [...top, ...recordLines(log, this.topRecord, this.listHeight, canvas, record)];
    return { body, status, keys: '↑↓ record · Enter see what it changed · q quit' };
  }

  private move(step: number): void {
    this.position = clamp(this.position + step, 0, this.log.records.length - 1);
  }

  private open(): void {
    this.opened = { change: this.readChange(this.position + 1), topLine: 0 };
  }
}
