/** A table for a generated page, padded as the formatter would pad it. */
export function markdownTable(heading, rows) {
  const widths = heading.map((title, at) => Math.max(3, title.length, ...rows.map((row) => row[at].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  const print = (row) => `| ${row.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`;
  return [heading, rule, ...rows].map(print).join('\n');
}
