import type { GlyphSet } from './display.ts';

/** Each stand-in, and the characters that it stands in for. One cell for one cell, so layout is unaffected. */
const ASCII_STAND_INS: Readonly<Record<string, string>> = {
  '-': '─━┈╴╶–—−‐‑▃▔',
  '=': '┄═┉╍▄▅▬≡▒',
  '|': '│┃║┆┇┊┋╎╏╵╷▏▎▍▕▌▐',
  '+': '┌┐└┘├┤┬┴┼┏┓┗┛┣┫┳┻╋╔╗╚╝╠╣╦╩╬±✓✔',
  '.': '╭╮·∙⋅╌',
  "'": '╰╯‘’′',
  '"': '“”″',
  _: '▁▂',
  '#': '▆▇█▉▊▋■▀▮',
  ':': '░⋮',
  '%': '▓',
  '*': '●•◆★∗◉',
  o: '○◦◇□°◯☆',
  '?': '◌',
  '>': '▸▶►▹›»→⇒≥↳❯↗',
  '<': '◂◀◄‹«←≤↵⏎',
  '^': '▲▴△↑',
  v: '▼▾▽↓↘',
  x: '×✗✘✕╳⊘',
  '~': '…≈⋯↔┅',
  '!': '⚠≠‼',
  '/': '╱÷',
  '\\': '╲',
  u: 'µμ',
  ' ': '\u00a0\u2009\u202f\u2800',
};

/** The Linux console's usual fonts hold little more than code page 437. */
const CONSOLE_HAS = '─│┌┐└┘├┤┬┴┼═║╔╗╚╝╠╣╦╩╬█▄▀▌▐░▒▓■·•○°±×÷µ«»←↑→↓▲▼►◄≤≥≈';
const CONSOLE_STAND_INS: Readonly<Record<string, string>> = {
  '┌': '╭',
  '┐': '╮',
  '└': '╰',
  '┘': '╯',
  '═': '━',
  '▄': '▃▅',
  '█': '▆▇',
  '►': '▸▶',
  '•': '●',
};

function invert(standIns: Readonly<Record<string, string>>): [string, string][] {
  return Object.entries(standIns).flatMap(([standIn, originals]) =>
    [...originals].map((original): [string, string] => [original, standIn]),
  );
}

const TABLES = {
  ascii: new Map(invert(ASCII_STAND_INS)),
  console: new Map([
    ...invert(ASCII_STAND_INS).filter(([original]) => !CONSOLE_HAS.includes(original)),
    ...invert(CONSOLE_STAND_INS),
  ]),
};

const UPPER_DOTS = 0b0001_1011;
const LOWER_DOTS = 0b1110_0100;

function brailleStandIn(symbol: string): string | undefined {
  const dots = symbol.charCodeAt(0) - 0x2800;
  if (!(dots >= 0 && dots <= 0xff)) return undefined;
  return dots & UPPER_DOTS ? (dots & LOWER_DOTS ? ':' : "'") : '.';
}

function standIn(symbol: string, glyphs: keyof typeof TABLES): string {
  return TABLES[glyphs].get(symbol) ?? brailleStandIn(symbol) ?? symbol;
}

/** `≥` is not `>`, so in ASCII it takes the space after it for its `=`. */
const COMPARISONS = ['≥', '≤', '≠'];
const COMPARISON_AND_SPACE = new RegExp(`([${COMPARISONS.join('')}]) `, 'g');

/** Replaces the symbols that cwtop draws with. Letters, as in names, are left alone. */
export function replaceSymbols(text: string, glyphs: GlyphSet): string {
  if (glyphs === 'unicode') return text;
  const spelled = glyphs === 'ascii' ? text.replace(COMPARISON_AND_SPACE, '$1=') : text;
  return spelled.replace(/[^ -~]/g, (symbol) => standIn(symbol, glyphs));
}

/** Like `replaceSymbols`, for cells. Without UTF-8 other bytes would break the columns, so `é` is `e` and the rest `?`. */
export function replaceCells(cells: string[], glyphs: Exclude<GlyphSet, 'unicode'>): void {
  for (const [index, cell] of cells.entries()) {
    if (cell.length === 1 && cell <= '~') continue;
    const replaced = standIn(cell, glyphs);
    cells[index] = glyphs === 'ascii' ? (/^[ -~]/.exec(replaced.normalize('NFD'))?.[0] ?? '?') : replaced;
    if (glyphs === 'ascii' && COMPARISONS.includes(cell) && cells[index + 1] === ' ') cells[index + 1] = '=';
  }
}
