import { cpus, loadavg, totalmem } from 'node:os';

const HEADING = { name: 'Measure', figure: 'cwtop', baseline: 'Baseline', target: 'Target', result: 'Result' };

export function describeMachine() {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const load = `load ${loadavg()[0].toFixed(1)} at the start`;
  return `Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model.trim()}, ${memory}, ${load}`;
}

function amount(value, unit) {
  const digits = Math.abs(value) < 10 && !Number.isInteger(value) ? 1 : 0;
  return `${value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits })} ${unit}`;
}

/** A row with no target. */
export function noted(name, value, unit) {
  return { name, figure: amount(value, unit) };
}

export function atMost(name, value, unit, limit) {
  return { ...noted(name, value, unit), target: `≤ ${amount(limit, unit)}`, result: value <= limit ? 'met' : 'MISSED' };
}

/** At most `times` a baseline. One without a value could not be run here. */
export function relative(name, value, unit, times, baseline) {
  const row = { ...noted(name, value, unit), target: `≤ ${times}×` };
  if (baseline.value === undefined) return { ...row, baseline: `${baseline.name}: not installed`, result: 'skipped' };
  return {
    ...row,
    figure: `${row.figure} (${(value / baseline.value).toFixed(2)}×)`,
    baseline: `${baseline.name}: ${amount(baseline.value, unit)}`,
    result: value <= times * baseline.value ? 'met' : 'MISSED',
  };
}

/** As Markdown, so that it can go straight into docs/performance.md. */
export function printTable(rows) {
  const columns = Object.keys(HEADING);
  const widthOf = (column) => Math.max(...[HEADING, ...rows].map((row) => row[column]?.length ?? 0));
  const print = (cell) =>
    console.log(`| ${columns.map((column) => cell(column).padEnd(widthOf(column))).join(' | ')} |`);
  print((column) => HEADING[column]);
  print((column) => '-'.repeat(widthOf(column)));
  for (const row of rows) print((column) => row[column] ?? '');
}
