/** Draws panels of paired bars as SVG, two to a row, on a background of its own so that it reads on any theme. */
const PANEL = { width: 440, height: 230, margin: 20, top: 60, baseline: 200 };
const COLOURS = ['#2563eb', '#f59e0b'];

function text(x, y, content, attributes = '') {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${content}</text>`;
}

function box(x, y, width, height, fill) {
  const [left, top, across, down] = [x, y, width, height].map((number) => number.toFixed(1));
  return `<rect x="${left}" y="${top}" width="${across}" height="${down}" fill="${fill}"/>`;
}

function drawPanel({ title, labels, series }) {
  const { width, margin, top, baseline } = PANEL;
  const highest = Math.max(...Object.values(series).flat());
  const group = (width - 2 * margin) / labels.length;
  const bar = Math.min(0.44 * group, 60);
  const centreOf = (i) => margin + (i + 0.5) * group;
  const bars = Object.entries(series).flatMap(([name, values], side) => [
    box(margin + 100 * side, 31, 10, 10, COLOURS[side]),
    text(margin + 100 * side + 15, 40, name),
    ...values.flatMap((value, i) => {
      const height = (value / highest) * (baseline - top);
      const left = centreOf(i) + (side - 1) * bar;
      const shown = Number.isInteger(value) ? value : value.toPrecision(3);
      return [
        box(left, baseline - height, bar - 1, height, COLOURS[side]),
        text(left + bar / 2, baseline - height - 4, shown, 'text-anchor="middle" font-size="10"'),
      ];
    }),
  ]);
  const axis = labels.map((label, i) => text(centreOf(i), baseline + 16, label, 'text-anchor="middle"'));
  return [text(margin, 20, title, 'font-weight="bold" font-size="14"'), ...bars, ...axis].join('\n');
}

export function drawPanels(panels) {
  const [width, height] = [2 * PANEL.width, Math.ceil(panels.length / 2) * PANEL.height];
  const placed = panels.map(
    (panel, i) =>
      `<g transform="translate(${(i % 2) * PANEL.width} ${(i >> 1) * PANEL.height})">\n${drawPanel(panel)}\n</g>`,
  );
  const style = 'font-family="sans-serif" font-size="12" fill="#1f2937"';
  const opening = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" ${style}>`;
  return [opening, box(0, 0, width, height, '#ffffff'), ...placed, '</svg>\n'].join('\n');
}
