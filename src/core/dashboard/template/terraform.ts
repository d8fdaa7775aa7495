// Terraform builds a body with `jsonencode({…})`. This reads what is literal in it, and leaves the rest as placeholders.

const CALL = /^(?:[ \t]*dashboard_body[ \t]*=|\$\{)\s*jsonencode\s*\(/m;
const TOKEN = /\s+|#.*|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|<<-?(\w+)[ \t]*\n|[\w.-]+|=>|[=!<>]=|[\s\S]/y;
const LITERAL = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?|true|false|null)$/;
const OPENERS = '{[(';
const CLOSERS = '}])';
/** The longest that is still recognised as a placeholder. */
const LONGEST_NAME = 200;
const DEEPEST = 100;

interface Token {
  /** As it is written. */
  readonly text: string;
  /** Set for quoted text and a heredoc. */
  readonly string?: string;
  readonly startsLine: boolean;
}

/** A token, or all that lies between a pair of brackets. */
interface Node extends Token {
  readonly inside?: readonly Node[];
}

/** Quotes inside `${…}` do not end the text. */
function stringEnd(text: string, start: number): number {
  let depth = 0;
  for (let at = start + 1; at < text.length; at += 1) {
    if (text[at] === '\\') at += 1;
    else if (text[at] === '{' && (depth > 0 || text[at - 1] === '$')) depth += 1;
    else if (text[at] === '}' && depth > 0) depth -= 1;
    else if (text[at] === '"' && depth === 0) return at + 1;
  }
  return text.length;
}

const unescaped = (text: string): string =>
  text.replace(/\\(?:u([\da-f]{4})|(.))/gi, (_, code: string | undefined, letter: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : ({ n: '\n', r: '\r', t: '\t' }[letter] ?? letter),
  );

function heredocAt(text: string, start: number, name: string): { string: string; end: number } {
  const closer = new RegExp(`^[ \\t]*${name}[ \\t]*$`, 'gm');
  closer.lastIndex = start;
  const found = closer.exec(text);
  const lines = text.slice(start, found?.index).split('\n');
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return { string: lines.map((line) => line.slice(indent)).join('\n'), end: found ? closer.lastIndex : text.length };
}

function* tokensOf(text: string, start: number): Generator<Token> {
  let startsLine = false;
  for (let at = start; at < text.length; ) {
    TOKEN.lastIndex = at;
    const [word = '', heredoc] = TOKEN.exec(text) ?? [];
    let [end, string]: [number, string | undefined] = [at + word.length, undefined];
    if (heredoc) ({ string, end } = heredocAt(text, end, heredoc));
    else if (word === '"') {
      end = stringEnd(text, at);
      string = unescaped(text.slice(at + 1, end - 1));
    }
    const isBlank = /^(\s|#|\/[/*])/.test(word);
    if (!isBlank) yield { text: text.slice(at, end), string, startsLine };
    startsLine = isBlank && (startsLine || word.includes('\n'));
    at = end;
  }
}

/** Up to the bracket that closes the one just read. Nothing if none does. */
function nodesOf(tokens: Iterator<Token>, depth: number): Node[] | undefined {
  const nodes: Node[] = [];
  for (let next = tokens.next(); !next.done && depth <= DEEPEST; next = tokens.next()) {
    const token = next.value;
    if (CLOSERS.includes(token.text)) return nodes;
    const inside = OPENERS.includes(token.text) ? nodesOf(tokens, depth + 1) : [];
    if (!inside) return undefined;
    nodes.push(OPENERS.includes(token.text) ? { ...token, inside } : token);
  }
  return undefined;
}

function itemsOf(nodes: readonly Node[], startsItem: (index: number) => boolean = () => false): Node[][] {
  const items: Node[][] = [[]];
  nodes.forEach((node, index) => {
    if (node.text === ',' || startsItem(index)) items.push([]);
    if (node.text !== ',') items.at(-1)?.push(node);
  });
  return items.filter((item) => item.length > 0);
}

function written(nodes: readonly Node[]): string {
  const part = ({ text, inside }: Node): string =>
    inside ? text + written(inside) + CLOSERS.charAt(OPENERS.indexOf(text)) : /^[?:]$/.test(text) ? ` ${text} ` : text;
  return nodes.map(part).join('');
}

function objectOf(nodes: readonly Node[], onLoop: () => void): unknown {
  const isKey = (index: number): boolean => !!nodes[index]?.startsLine && /^[=:]$/.test(nodes[index + 1]?.text ?? '');
  const members = itemsOf(nodes, isKey).map(([key, , ...value]) => [
    key?.string ?? key?.text,
    evaluated(value, onLoop),
  ]);
  return Object.fromEntries(members);
}

function listOf(nodes: readonly Node[], onLoop: () => void): unknown[] {
  if (nodes[0]?.text !== 'for') return itemsOf(nodes).map((item) => evaluated(item, onLoop));
  onLoop();
  const body = nodes.slice(nodes.findIndex(({ text }) => text === ':') + 1);
  const condition = body.findIndex(({ text }) => text === 'if');
  return [evaluated(condition < 0 ? body : body.slice(0, condition), onLoop)];
}

function evaluated(nodes: readonly Node[], onLoop: () => void): unknown {
  const [first, second] = nodes;
  if (first && !second) {
    if (first.string !== undefined) return first.string;
    if (LITERAL.test(first.text)) return JSON.parse(first.text);
    if (first.text === '[') return listOf(first.inside ?? [], onLoop);
    if (first.text === '{' && first.inside?.[0]?.text !== 'for') return objectOf(first.inside ?? [], onLoop);
  }
  if (nodes.length === 2 && first?.text === 'concat' && second?.inside) return listOf(second.inside, onLoop).flat();
  return `\${${written(nodes)
    .replace(/[{}\s]+/g, ' ')
    .slice(0, LONGEST_NAME)}}`;
}

/** The argument of a file's `dashboard_body = jsonencode(…)`, or of a template that is one `${jsonencode(…)}`. */
export function encodedValue(text: string, onLoop: () => void): unknown {
  const call = CALL.exec(text);
  const nodes = call && nodesOf(tokensOf(text, call.index + call[0].length), 0);
  return nodes ? evaluated(itemsOf(nodes)[0] ?? [], onLoop) : undefined;
}
