/**
 * Puts the pictures that ink lays out on the terminal: below the output that has scrolled by, or on the alternate screen
 * for a view. It rewrites only the lines that changed, in one write, and never touches what lies above.
 *
 * This stands in for the painter of ink 6.8's `render`. With or without `incrementalRendering`, that one clears the
 * scrollback after a picture as tall as the terminal, miscounts lines that a resize has wrapped, has no alternate
 * screen, and draws nothing until it exits if the variable CI is set.
 */
import { displayWidth, withoutStyles } from '../text/display-text.js';
import type { Point } from './editor-layout.js';

const CSI = '\x1b[';
const [BEGIN_UPDATE, END_UPDATE] = [`${CSI}?2026h`, `${CSI}?2026l`];
const [SHOW_CURSOR, HIDE_CURSOR] = [`${CSI}?25h`, `${CSI}?25l`];
const [BRACKET_PASTES, PLAIN_PASTES] = [`${CSI}?2004h`, `${CSI}?2004l`];
/** The alternate screen, with wrapping off. */
const [ENTER_FULL_SCREEN, LEAVE_FULL_SCREEN] = [`${CSI}?1049h${CSI}?7l`, `${CSI}?7h${CSI}?1049l`];
const ERASE_LINE = `\r${CSI}2K`;
/** Erases from the second column: some terminals take an erase from the top left corner as a clear, and save the screen. */
const ERASE_DOWN = `${ERASE_LINE}${CSI}C${CSI}J\r`;

const up = (rows: number) => (rows > 0 ? `${CSI}${rows}A` : '');
const moveTo = ({ x, y }: Point) => `${CSI}${y + 1};${x + 1}H`;

export interface Picture {
  readonly lines: readonly string[];
  /** Where the cursor stands. Unset to hide the cursor. */
  readonly cursor?: Point;
  readonly isFullScreen: boolean;
}

export class Screen {
  private shown: readonly string[] = [];
  /** Where the terminal's cursor is within the picture. */
  private cursor: Point = { x: 0, y: 0 };
  private isFullScreen = false;
  private mustErase = false;
  private unprinted = '';

  constructor(private readonly write: (text: string) => void) {}

  start(): void {
    this.write(BRACKET_PASTES);
  }

  /** Takes the picture away, and leaves the terminal as it was found. */
  stop(): void {
    this.endLine();
    this.paint({ lines: [''], cursor: { x: 0, y: 0 }, isFullScreen: false });
    this.write(PLAIN_PASTES);
  }

  /** Adds to the scrollback at the next paint. */
  print(text: string): void {
    this.unprinted += text;
  }

  endLine(): void {
    if (this.unprinted !== '' && !this.unprinted.endsWith('\n')) this.unprinted += '\n';
  }

  clear(): void {
    this.write(`${CSI}H${CSI}2J`);
    this.shown = [];
    this.cursor = { x: 0, y: 0 };
  }

  /** The terminal has wrapped the picture's lines anew, so more of them may lie above the cursor. */
  resized(columns: number): void {
    const rowsOf = (line: string) => Math.max(Math.ceil(displayWidth(withoutStyles(line)) / columns), 1);
    if (!this.isFullScreen && !this.mustErase) {
      const { x, y } = this.cursor;
      const above = this.shown.slice(0, y).reduce((total, line) => total + rowsOf(line), 0);
      this.cursor = { x: 0, y: above + Math.min(Math.floor(x / columns), rowsOf(this.shown[y] ?? '') - 1) };
    }
    this.mustErase = true;
  }

  paint(picture: Picture): void {
    let codes = '';
    if (this.isFullScreen && !picture.isFullScreen) {
      codes += LEAVE_FULL_SCREEN;
      this.switchScreens();
    }
    if (!this.isFullScreen)
      codes += this.paintInline(picture.isFullScreen ? { lines: [''], isFullScreen: false } : picture);
    if (!this.isFullScreen && picture.isFullScreen) {
      codes += ENTER_FULL_SCREEN;
      this.switchScreens();
    }
    if (picture.isFullScreen) codes += this.paintFullScreen(picture);
    this.write(BEGIN_UPDATE + HIDE_CURSOR + codes + (picture.cursor ? SHOW_CURSOR : '') + END_UPDATE);
  }

  private switchScreens(): void {
    this.isFullScreen = !this.isFullScreen;
    this.shown = [];
    this.cursor = { x: 0, y: 0 };
  }

  private paintInline({ lines, cursor = { x: 0, y: 0 } }: Picture): string {
    const printed = this.unprinted.slice(0, this.unprinted.lastIndexOf('\n') + 1);
    this.unprinted = this.unprinted.slice(printed.length);
    let codes = up(this.cursor.y);
    if (printed !== '' || this.mustErase) {
      codes += ERASE_DOWN + printed;
      this.shown = [];
    }
    codes += lines.map((line, row) => (line === this.shown[row] ? '' : ERASE_LINE + line)).join('\r\n');
    if (this.shown.length > lines.length) codes += `\n${ERASE_DOWN}${up(1)}`;
    this.shown = lines;
    this.cursor = cursor;
    this.mustErase = false;
    return `${codes}${up(lines.length - 1 - cursor.y)}${CSI}${cursor.x + 1}G`;
  }

  private paintFullScreen({ lines, cursor }: Picture): string {
    const changed = lines.map((line, y) =>
      line === this.shown[y] && !this.mustErase ? '' : moveTo({ x: 0, y }) + ERASE_LINE + line,
    );
    this.shown = lines;
    this.mustErase = false;
    return changed.join('') + (cursor ? moveTo(cursor) : '');
  }
}
