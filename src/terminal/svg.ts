// Draws a frame as SVG. Words stay text, and the marks of a chart become shapes, which look the same in any font.

import type { Grid } from './paint/grid.ts';
import type { StyledRun } from './plain.ts';
import type { Pen } from './theme/pens.ts';

const CELL = { width: 8.4, height: 17 };
const BASELINE = 13;
const MARGIN = 12;
const FONT = `font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="14"`;
const DIM = 0.6;
/** The usual values of the 16 colours that a theme can name. */
const PALETTE = '000 c33 3a3 c90 36d b4b 2aa ccc 777 f55 5d5 ed5 69f e7e 5dd fff'.split(' ');

export interface PictureColors {
  readonly text: string;
  readonly background: string;
}

interface Look extends PictureColors {
  readonly opacity: number;
  /** Attributes for a `text` element. */
  readonly emphasis: string;
}

const EMPHASIS: Readonly<Record<number, string>> = {
  1: ' font-weight="bold"',
  3: ' font-style="italic"',
  4: ' text-decoration="underline"',
};

/** Reads a pen that was made for true colour. */
function lookOf(pen: Pen, usual: PictureColors): Look {
  const codes = pen.split(';').map(Number);
  const colors = { ...usual };
  const flags = new Set<number>();
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    const layer = Math.floor(code / 10) % 6 === 4 ? 'background' : 'text';
    if (code < 10) flags.add(code);
    else if (code % 10 === 8) colors[layer] = `#${Buffer.from(codes.splice(0, 4).slice(1)).toString('hex')}`;
    else colors[layer] = `#${PALETTE[(code % 10) + (code >= 90 ? 8 : 0)]}`;
  }
  return {
    ...(flags.has(7) ? { text: colors.background, background: colors.text } : colors),
    opacity: flags.has(2) ? DIM : 1,
    emphasis: [...flags].map((flag) => EMPHASIS[flag] ?? '').join(''),
  };
}

/** `path` is in cells, from the top left corner of the given one. */
interface Shape {
  readonly kind: keyof typeof PAINTS;
  readonly path: (at: (x: number, y: number) => string) => string;
}

const PAINTS = {
  solid: (color) => `fill="${color}" shape-rendering="crispEdges"`,
  '▓': (color) => `${PAINTS.solid(color)} fill-opacity=".8"`,
  '▒': (color) => `${PAINTS.solid(color)} fill-opacity=".6"`,
  '░': (color) => `${PAINTS.solid(color)} fill-opacity=".4"`,
  line: (color) => `fill="none" stroke="${color}" stroke-width="1.2"`,
  heavy: (color) => `fill="none" stroke="${color}" stroke-width="3"`,
  dashed: (color) => `${PAINTS.line(color)} stroke-dasharray="2.1"`,
  dots: (color) => `fill="none" stroke="${color}" stroke-width="3" stroke-linecap="round"`,
} as Record<'solid' | '▓' | '▒' | '░' | 'line' | 'heavy' | 'dashed' | 'dots', (color: string) => string>;

function box(kind: Shape['kind'], top: number, bottom = 1, right = 1): Shape {
  return { kind, path: (at) => `M${at(0, top)} ${at(right, top)} ${at(right, bottom)} ${at(0, bottom)}Z` };
}

const EDGES = { l: [0, 0.5], r: [1, 0.5], u: [0.5, 0], d: [0.5, 1], c: [0.5, 0.5] } as const;

/** Each stroke goes from one edge to another by way of the centre. */
function strokes(kind: Shape['kind'], ...ends: `${keyof typeof EDGES}${keyof typeof EDGES}`[]): Shape {
  const path: Shape['path'] = (at) => {
    const edge = (name: string): string => at(...(EDGES[name as keyof typeof EDGES] as readonly [number, number]));
    return ends.map((pair) => `M${edge(pair.charAt(0))}Q${edge('c')} ${edge(pair.charAt(1))}`).join('');
  };
  return { kind, path };
}

const SHAPES = new Map<string, Shape>([
  ...[...'▁▂▃▄▅▆▇█'].map((glyph, index) => [glyph, box('solid', (7 - index) / 8)] as const),
  ...[...'▏▎▍▌▋▊▉'].map((glyph, index) => [glyph, box('solid', 0, 1, (index + 1) / 8)] as const),
  ...(['▓', '▒', '░'] as const).map((glyph) => [glyph, box(glyph, 0)] as const),
  ...Object.entries({
    '▀': box('solid', 0, 0.5),
    '◦': { kind: 'line', path: (at) => `M${at(0.5, 0.35)}a2.5 2.5 0 1 0 .01 0` } satisfies Shape,
    '─': strokes('line', 'lr'),
    '│': strokes('line', 'ud'),
    '╭': strokes('line', 'rd'),
    '╮': strokes('line', 'ld'),
    '╰': strokes('line', 'ur'),
    '╯': strokes('line', 'ul'),
    '└': strokes('line', 'uc', 'cr'),
    '┘': strokes('line', 'uc', 'cl'),
    '├': strokes('line', 'ud', 'cr'),
    '┤': strokes('line', 'ud', 'cl'),
    '┬': strokes('line', 'lr', 'cd'),
    '┴': strokes('line', 'lr', 'cu'),
    '┼': strokes('line', 'lr', 'ud'),
    '╵': strokes('line', 'cu'),
    '╷': strokes('line', 'cd'),
    '━': strokes('heavy', 'lr'),
    '┄': strokes('dashed', 'lr'),
    '┊': strokes('dashed', 'ud'),
  }),
]);

/** The column and row of each bit of a braille character. */
const DOTS = ['00', '01', '02', '10', '11', '12', '03', '13'].map(([x, y]) => [Number(x), Number(y)] as const);

function shapeOf(glyph: string): Shape | undefined {
  const bits = glyph.charCodeAt(0) - 0x2800;
  if (!(bits > 0 && bits <= 0xff)) return SHAPES.get(glyph);
  const dots = DOTS.filter((_, bit) => bits & (1 << bit));
  return { kind: 'dots', path: (at) => dots.map(([x, y]) => `M${at((x + 0.5) / 2, (y + 0.5) / 4)}h.01`).join('') };
}

const rounded = (length: number): number => Math.round(length * 10) / 10;
const xOf = (column: number): number => rounded(MARGIN + column * CELL.width);
const yOf = (row: number): number => rounded(MARGIN + row * CELL.height);

/** Also replaces what XML does not allow at all. */
function escapeXml(text: string): string {
  return text
    .replace(/[&<>]/g, (one) => ({ '&': '&amp;', '<': '&lt;' })[one] ?? '&gt;')
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

interface Phrase {
  readonly pen: Pen;
  readonly from: number;
  to: number;
  text: string;
}

/** A row's words, joined where they share a pen and are at most one space apart, so that they can be searched for. */
function phrasesOf(cells: readonly StyledRun[]): Phrase[] {
  const phrases: Phrase[] = [];
  for (const [column, { text: glyph, pen }] of cells.entries()) {
    const last = phrases.at(-1);
    if (glyph === ' ' || shapeOf(glyph)) continue;
    const isSpaced = last?.to === column - 1 && cells[column - 1]?.text === ' ';
    if (last && (glyph === '' || (last.pen === pen && (last.to === column || isSpaced)))) {
      last.text += isSpaced ? ` ${glyph}` : glyph;
      last.to = column + 1;
    } else phrases.push({ pen, from: column, to: column + 1, text: glyph });
  }
  return phrases;
}

const opacityOf = ({ opacity }: Look): string => (opacity < 1 ? ` opacity="${opacity}"` : '');

/** The grid's rows as a picture, with `footer` beneath. Its pens must be for true colour. */
export function gridToSvg(grid: Grid, colors: PictureColors, footer: string): string {
  const cells = Array.from({ length: grid.height }, (_, row) => grid.cells(row)).flat();
  const looks = new Map([...new Set(cells.map(({ pen }) => pen))].map((pen) => [pen, lookOf(pen, colors)]));
  const plain = lookOf('', colors);
  // One path for each paint keeps the file small, and leaves no seams between cells.
  const [behind, marks] = [new Map<string, string>(), new Map<string, string>()];
  cells.forEach(({ text, pen }, index) => {
    const [look, shape] = [looks.get(pen) ?? plain, shapeOf(text)];
    const at = (x: number, y: number): string =>
      `${xOf((index % grid.width) + x)},${yOf(Math.floor(index / grid.width) + y)}`;
    const add = (paths: Map<string, string>, paint: string, { path }: Shape): unknown =>
      paths.set(paint, (paths.get(paint) ?? '') + path(at));
    if (look.background !== colors.background.toLowerCase())
      add(behind, PAINTS.solid(look.background), box('solid', 0));
    if (shape) add(marks, PAINTS[shape.kind](look.text) + opacityOf(look), shape);
  });
  const rows = Math.floor(cells.findLastIndex(({ text }) => text !== ' ') / grid.width) + 1;
  const texts = Array.from({ length: rows }, (_, row) =>
    phrasesOf(cells.slice(row * grid.width, (row + 1) * grid.width)).map(({ pen, from, to, text }) => {
      const look = looks.get(pen) ?? plain;
      const place = `x="${xOf(from)}" y="${yOf(row) + BASELINE}" textLength="${rounded((to - from) * CELL.width)}"`;
      return `<text ${place} fill="${look.text}"${opacityOf(look)}${look.emphasis}>${escapeXml(text)}</text>`;
    }),
  );
  const [width, height] = [Math.ceil(xOf(Math.max(grid.width, footer.length)) + MARGIN), yOf(rows + 2)];
  const corner = `x="${width - MARGIN}" y="${yOf(rows + 0.5) + BASELINE}" text-anchor="end"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ${FONT}>`,
    `<rect width="100%" height="100%" fill="${colors.background}"/>`,
    ...[...behind, ...marks].map(([paint, path]) => `<path ${paint} d="${path}"/>`),
    ...texts.flat(),
    `<text ${corner} fill="${colors.text}" opacity="${DIM}">${escapeXml(footer)}</text>`,
    '</svg>\n',
  ].join('\n');
}
