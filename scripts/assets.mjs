import peggy from 'peggy';

export const ASSET_FILE = /\.(peggy|tsv)$/;

/** Grammars are compiled ahead of time, so the parser generator is never shipped. */
export function assetToModule(path, text) {
  if (path.endsWith('.tsv')) return `export default ${JSON.stringify(text)};`;
  return peggy.generate(text, { output: 'source', format: 'es', grammarSource: path, allowedStartRules: ['*'] });
}
