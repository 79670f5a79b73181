/** The shell's styles. The colours are middle tones, which can be read on both light and dark backgrounds. */
export type Style = (text: string) => string;

function createPalette(style: (on: string, off: string) => Style) {
  const colour = (index: number) => style(`38;5;${index}`, '39');
  return {
    plain: (text: string) => text,
    strong: style('1', '22'),
    selected: style('7', '27'),
    faint: colour(244),
    blue: colour(32),
    green: colour(64),
    orange: colour(166),
    purple: colour(133),
    red: colour(167),
  };
}

export type Palette = ReturnType<typeof createPalette>;

export const COLOURED = createPalette((on, off) => (text) => (text === '' ? '' : `\x1b[${on}m${text}\x1b[${off}m`));
export const PLAIN = createPalette(() => (text) => text);

export function isDumbTerminal(): boolean {
  return process.env.TERM === 'dumb';
}

/** The palette for output that goes to a terminal. */
export function terminalPalette(): Palette {
  return process.env.NO_COLOR || isDumbTerminal() ? PLAIN : COLOURED;
}
