/** Writes docs/images/shell.svg from a real run of the built shell in tmux:  npm run picture */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Terminal } from '../test/support/terminal.js';
import './project.js';

const [COLUMNS, ROWS] = [80, 25];
const [CELL_WIDTH, CELL_HEIGHT, MARGIN, GAP] = [7.8, 17, 14, 12];
const [BACKGROUND, FOREGROUND] = ['#16181d', '#dcdfe4'];
const SHADE_OPACITY = new Map(Object.entries({ '░': 0.3, '▒': 0.55, '▓': 0.8, '█': 1 }));

/** Which of left, right, up and down each box-drawing character reaches. They are drawn, as fonts leave gaps. */
const BOX_ARMS = new Map(
  Object.entries({
    '─': 'lr',
    '│': 'ud',
    '┌': 'rd',
    '┐': 'ld',
    '└': 'ru',
    '┘': 'lu',
    '├': 'rud',
    '┤': 'lud',
    '┬': 'lrd',
    '┴': 'lru',
    '┼': 'lrud',
  }),
);

const BIRDS_CSV = `id,name,wingspan,seen
1,rook,90,2024-03-01
2,raven,125.5,2024-03-02
3,jackdaw,70,2024-03-02
4,chough,,2024-04-11
5,magpie,56,2024-05-20
6,jay,55,2024-05-21
`;

async function captureScreens(directory) {
  writeFileSync(join(directory, 'birds.csv'), BIRDS_CSV);
  const terminal = new Terminal(directory, COLUMNS, ROWS);
  const enter = (text, answer) => {
    terminal.type(`${text}\n`);
    return terminal.waitFor(answer);
  };
  try {
    await terminal.waitFor(/\$/);
    await enter('rookdb', /main>$/);
    terminal.press('C-l');
    await enter("CREATE TABLE birds AS SELECT * FROM 'birds.csv';", /CREATE TABLE \d/);
    await enter("DELETE FROM birds WHERE name = 'raven';", /DELETE 1/);
    await enter('\\io on', /is on/);
    await enter('SELECT ctid, name, wingspan, seen\nFROM birds ORDER BY wingspan DESC NULLS LAST;', /syncs\nmain>$/);
    terminal.type('\\pag');
    terminal.press('Tab');
    await terminal.waitFor(/\\pager/);
    const prompt = terminal.screen('-e');
    await enter('s birds 1', /ctid \(1,0\)/);
    terminal.press('Down', 'Down');
    await terminal.waitFor(/ctid \(1,2\)/);
    const page = terminal.screen('-e');
    await enter('qexit', /\$$/);
    return [prompt, page];
  } finally {
    terminal.close();
  }
}

/** One of xterm's 256 colours, past the first 16. */
function xtermColour(index) {
  if (index >= 232) return `rgb(${Array(3).fill(8 + (index - 232) * 10)})`;
  const levels = [36, 6, 1].map((weight) => Math.floor((index - 16) / weight) % 6);
  return `rgb(${levels.map((level) => (level === 0 ? 0 : 55 + 40 * level))})`;
}

function applyCodes(style, codes) {
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    if (code === 0) Object.assign(style, { colour: FOREGROUND, bold: false, inverse: false });
    else if (code === 1 || code === 22) style.bold = code === 1;
    else if (code === 7 || code === 27) style.inverse = code === 7;
    else if (code === 38) style.colour = xtermColour(codes.splice(0, 2)[1]);
    else if (code === 39) style.colour = FOREGROUND;
  }
}

function drawRun(text, column, row, { colour, bold, inverse }) {
  const round = (number) => Number(number.toFixed(1));
  const left = (at) => round(MARGIN + (column + at) * CELL_WIDTH);
  const top = MARGIN + row * CELL_HEIGHT;
  const rectangle = (at, cells, more) =>
    `<rect x="${left(at)}" y="${top + 1}" width="${round(cells * CELL_WIDTH)}" height="${CELL_HEIGHT - 2}" ${more}/>`;
  const shapes = inverse ? [rectangle(0, COLUMNS - column, `fill="${colour}"`)] : [];
  const letters = [];
  let strokes = '';
  Array.from(text).forEach((glyph, at) => {
    const arms = {
      l: `h${-CELL_WIDTH / 2}`,
      r: `h${CELL_WIDTH / 2}`,
      u: `v${-CELL_HEIGHT / 2}`,
      d: `v${CELL_HEIGHT / 2}`,
    };
    if (SHADE_OPACITY.has(glyph))
      shapes.push(rectangle(at, 1, `fill="${colour}" opacity="${SHADE_OPACITY.get(glyph)}"`));
    else if (BOX_ARMS.has(glyph))
      for (const arm of BOX_ARMS.get(glyph)) strokes += `M${left(at + 0.5)} ${top + CELL_HEIGHT / 2}${arms[arm]}`;
    else if (glyph !== ' ')
      letters.push({ x: left(at), glyph: /[<>&]/.test(glyph) ? `&#${glyph.charCodeAt(0)};` : glyph });
  });
  if (strokes) shapes.push(`<path d="${strokes}" stroke="${colour}"/>`);
  if (letters.length === 0) return shapes;
  const paint = `fill="${inverse ? BACKGROUND : colour}"${bold ? ' font-weight="bold"' : ''}`;
  const content = letters.map(({ glyph }) => glyph).join('');
  return [...shapes, `<text x="${letters.map(({ x }) => x).join(' ')}" y="${top + 13}" ${paint}>${content}</text>`];
}

function drawScreen(screen) {
  const style = { colour: FOREGROUND, bold: false, inverse: false };
  return screen.split('\n').flatMap((line, row) => {
    let column = 0;
    // eslint-disable-next-line no-control-regex
    return line.split(/\x1b\[([\d;]*)m/).flatMap((part, at) => {
      if (at % 2 === 1) applyCodes(style, part.split(';').map(Number));
      if (at % 2 === 1 || part === '') return [];
      column += part.length;
      return drawRun(part, column - part.length, row, style);
    });
  });
}

const directory = mkdtempSync(join(tmpdir(), 'rookdb-picture-'));
const screens = await captureScreens(directory).finally(() => rmSync(directory, { recursive: true }));
const [width, height] = [Math.ceil(COLUMNS * CELL_WIDTH) + 2 * MARGIN, ROWS * CELL_HEIGHT + 2 * MARGIN];
const svg = [
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * width + GAP} ${height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="13">`,
  '<title>A query in the RookDB shell, and the page that holds its rows</title>',
  ...screens.flatMap((screen, at) => [
    `<g transform="translate(${at * (width + GAP)})">`,
    `<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>`,
    ...drawScreen(screen),
    '</g>',
  ]),
  '</svg>\n',
];
mkdirSync('docs/images', { recursive: true });
writeFileSync('docs/images/shell.svg', svg.join('\n'));
