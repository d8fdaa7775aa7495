// Files that scripts/assets.mjs turns into modules, for the bundle and the tests alike.

declare module '*.peggy' {
  /** Throws an error that carries `location.start.offset` when the text does not match the grammar. */
  export function parse(text: string, options?: Record<string, unknown>): unknown;
}

declare module '*.tsv' {
  const text: string;
  export default text;
}
