/** What every component knows of the terminal that it is drawn on. */
import { createContext, useContext, useLayoutEffect } from 'react';
import type { TerminalSize } from '../../io/output.js';
import { type Palette, PLAIN } from '../../text/palette.js';
import type { Point } from '../editor-layout.js';

interface Display extends TerminalSize {
  readonly palette: Palette;
  placeCursor(point: Point | undefined): void;
}

export const DisplayContext = createContext<Display>({ columns: 80, rows: 24, palette: PLAIN, placeCursor() {} });

/** Shows the terminal's cursor at a point of the picture. ink's `useCursor` reaches only ink's own painter (see screen.ts). */
export function useCursorAt(point: Point | undefined): void {
  const { placeCursor } = useContext(DisplayContext);
  useLayoutEffect(() => void placeCursor(point));
}
