const PLAIN = { enter: '\r', escape: '\x1b', tab: '\t', space: ' ', backspace: '\x7f', 'shift-tab': '\x1b[Z' };
const WHEEL = { 'wheel-up': '\x1b[<64;1;1M', 'wheel-down': '\x1b[<65;1;1M' };
const LETTERS = { up: 'A', down: 'B', right: 'C', left: 'D', home: 'H', end: 'F' };
const NUMBERS = { insert: 2, delete: 3, pageup: 5, pagedown: 6, f1: 11, f2: 12, f3: 13, f4: 14, f5: 15 };

/** What xterm sends for a key, by cwtop's name for it. */
export function keyBytes(name) {
  if ([...name].length === 1) return name;
  if (name in PLAIN || name in WHEEL) return PLAIN[name] ?? WHEEL[name];
  const [, ctrl, alt, shift, base] = /^(ctrl-)?(alt-)?(shift-)?(.+)$/.exec(name);
  const modifiers = 1 + (shift ? 1 : 0) + (alt ? 2 : 0) + (ctrl ? 4 : 0);
  if (base in LETTERS) return `\x1b[${modifiers > 1 ? `1;${modifiers}` : ''}${LETTERS[base]}`;
  if (base in NUMBERS) return `\x1b[${NUMBERS[base]}${modifiers > 1 ? `;${modifiers}` : ''}~`;
  if (ctrl && base.length === 1) return String.fromCharCode(base.charCodeAt(0) & 31);
  if (alt) return `\x1b${keyBytes(base)}`;
  throw new Error(`No key is called ${name}`);
}
