const NAMED_KEY =
  /^((ctrl|alt|shift)-)*(enter|escape|tab|space|backspace|delete|insert|up|down|left|right|home|end|pageup|pagedown|f([1-9]|1[0-2]))$/;
const CHARACTER_KEY = /^(ctrl-[a-z]|alt-[bfd]|\S|wheel-(up|down))$/u;
// These quit, repaint or suspend, or arrive as Backspace, Tab or Enter.
const KEPT_BY_THE_TERMINAL = /^ctrl-[clzhijm]$/;

export function isBindable(name: string): boolean {
  return (NAMED_KEY.test(name) || CHARACTER_KEY.test(name)) && !KEPT_BY_THE_TERMINAL.test(name);
}

/** Whether the key types a character when a text field has the focus. */
export function isPrintable(name: string): boolean {
  return name === 'space' || [...name].length === 1;
}

export function keyLabel(name: string): string {
  return name === 'escape' ? 'esc' : name;
}

/** For help and the key reference, which leave out the mouse. */
export function keyLabels(names: readonly string[]): string[] {
  return names.filter((name) => !name.startsWith('wheel-')).map(keyLabel);
}
