import { isObject, parseJson } from '../../../lib/json.ts';

// JSON.parse rounds long ids and rewrites 1.50, so whatever is shown is taken from the text's own tokens.
const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const STRING_OR_NUMBER = new RegExp(String.raw`${STRING}|-?\d[\d.eE+-]*`, 'g');
const LAYOUT = new RegExp(String.raw`${STRING}|\{\s*\}|\[\s*\]|[{}[\],:]|\s+`, 'g');

// JSON nested deeper than this stays on one line, or a megabyte of brackets would become a million long rows.
const DEEPEST_INDENT = 16;
const NEW_LINES = Array.from({ length: DEEPEST_INDENT + 1 }, (_, depth) => `\n${'  '.repeat(depth)}`);

/** The object that the text holds, if it is one. */
export function parseJsonObject(text: string): Record<string, unknown> | undefined {
  // A failed parse is slow, so text that only begins with a brace is ruled out first.
  if (!/^\s*\{\s*"/.test(text) || !text.trimEnd().endsWith('}')) return undefined;
  const value = parseJson(text);
  return isObject(value) ? value : undefined;
}

/** Valid JSON with each number turned into a string of the digits that were written. */
export function quoteNumbers(json: string): string {
  return json.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? token : `"${token}"`));
}

/** The same JSON with only its white space changed, or undefined if the text is not JSON. */
export function indentJson(text: string): string | undefined {
  if (parseJson(text) === undefined) return undefined;
  let depth = 0;
  const newLine = (): string => NEW_LINES[depth] ?? '';
  return text.replace(LAYOUT, (token) => {
    switch (token) {
      case '{':
      case '[':
        depth++;
        return token + newLine();
      case '}':
      case ']':
        return (depth-- > DEEPEST_INDENT ? '' : newLine()) + token;
      case ',':
        return token + newLine();
      case ':':
        return ': ';
      default:
        return token[0] === '"' ? token : token.replace(/\s+/, '');
    }
  });
}
