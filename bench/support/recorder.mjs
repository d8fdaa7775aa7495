const colorOf = (isDefault, index) => (isDefault ? undefined : `ansi256(${index})`);

function styleOf(cell) {
  return {
    color: colorOf(cell.isFgDefault(), cell.getFgColor()),
    backgroundColor: colorOf(cell.isBgDefault(), cell.getBgColor()),
    bold: Boolean(cell.isBold()),
    dimColor: Boolean(cell.isDim()),
    inverse: Boolean(cell.isInverse()),
  };
}

/** A row of the emulator, as the props of one Ink `Text` for each run of a style. */
function runsOf(line) {
  const runs = [];
  let last;
  for (let column = 0; column < line.length; column++) {
    const cell = line.getCell(column);
    const style = `${cell.fg} ${cell.bg}`;
    if (style !== last) runs.push({ ...styleOf(cell), children: '' });
    runs.at(-1).children += cell.getChars() || ' ';
    last = style;
  }
  return runs;
}

/** Keeps what a pane shows, for programs/plain-ink.tsx to show again. */
export function recorderOf({ emulator }) {
  const rows = new Map();
  const screens = [];
  function positionOf(_, row) {
    const json = JSON.stringify(runsOf(emulator.buffer.active.getLine(row)));
    if (!rows.has(json)) rows.set(json, rows.size);
    return rows.get(json);
  }
  return {
    record: () => screens.push(Array.from({ length: emulator.rows }, positionOf)),
    json: () => `{"rows":[${[...rows.keys()]}],"screens":${JSON.stringify(screens)}}`,
  };
}
