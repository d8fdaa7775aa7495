import { formatAge, formatDuration } from './duration.ts';
import type { Dimension } from './metric.ts';
import type { Points } from './series.ts';

/** What a label can say about a series, whatever its points. */
export interface LabelNames {
  /** The label that it would have had without one of its own. */
  readonly label: string;
  /** By their names in `PROP('…')`: MetricName, Namespace, Period, Region, Stat, AccountId, AccountLabel. */
  readonly properties: Readonly<Record<string, string | undefined>>;
  readonly dimensions: readonly Dimension[];
}

export interface LabelFigures extends Points {
  readonly now: number;
}

const PROPERTY = String.raw`MetricName|Namespace|Period|Region|Stat|AccountId|AccountLabel|Dim\.[^'}]{1,255}`;
const PART = [
  'LABEL|AVG|SUM|DATAPOINT_COUNT',
  '(?:MIN|MAX|FIRST|LAST)(?:_TIME|_TIME_RELATIVE)?',
  '(?:MIN_MAX|FIRST_LAST)(?:_TIME)?_RANGE',
  String.raw`PROP\('(${PROPERTY})'\)`,
].join('|');
const DYNAMIC_PARTS = new RegExp(String.raw`\$\{(${PART})\}`, 'g');
const NO_VALUE = '--';

/** Without the parts that CloudWatch fills in, so any `${…}` that is left is a template's unfilled placeholder. */
export function withoutDynamicParts(label: string): string {
  return label.replace(DYNAMIC_PARTS, '');
}

/** It quotes values or times, so it changes with the range. */
export function labelNeedsWholeRange(label: string): boolean {
  return [...label.matchAll(DYNAMIC_PARTS)].some(([, part, property]) => part !== 'LABEL' && !property);
}

/** Leaves the parts that quote values or times. */
export function expandNames(label: string, names: LabelNames): string {
  return label.replace(DYNAMIC_PARTS, (whole, part: string, property: string | undefined) => {
    if (property) return propertyText(property, names) ?? NO_VALUE;
    return part === 'LABEL' ? names.label : whole;
  });
}

/** Fills in only the parts that quote values or times. */
export function expandFigures(label: string, facts: LabelFigures): string {
  return label.replace(DYNAMIC_PARTS, (whole, part: string, property: string | undefined) => {
    if (property || part === 'LABEL') return whole;
    if (part === 'DATAPOINT_COUNT') return String(facts.values.length);
    return facts.values.length ? summaryText(part, facts) : NO_VALUE;
  });
}

export function expandLabel(label: string, facts: LabelNames & LabelFigures): string {
  return expandNames(expandFigures(label, facts), facts);
}

function plainNumber(value: number): string {
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

function propertyText(property: string, { properties, dimensions }: LabelNames): string | undefined {
  return properties[property] ?? dimensions.find(({ name }) => `Dim.${name}` === property)?.value;
}

function summaryText(part: string, facts: LabelFigures): string {
  if (part === 'SUM' || part === 'AVG') {
    const sum = facts.values.reduce((total, value) => total + value, 0);
    return plainNumber(part === 'SUM' ? sum : sum / facts.values.length);
  }
  const [first = '', second = ''] = part.split('_');
  const [time, value] = pointAt(first, facts);
  if (part.endsWith('_RANGE')) {
    const [otherTime, otherValue] = pointAt(second, facts);
    return part.includes('_TIME')
      ? formatDuration(Math.abs(otherTime - time))
      : plainNumber(Math.abs(otherValue - value));
  }
  if (part.endsWith('_RELATIVE')) return `${formatAge(facts.now - time)} ago`;
  return part.endsWith('_TIME') ? new Date(time).toISOString().replace('.000', '') : plainNumber(value);
}

function pointAt(which: string, { times, values }: Points): [time: number, value: number] {
  let index = which === 'FIRST' ? 0 : values.length - 1;
  if (which === 'MIN') index = values.indexOf(values.reduce((a, b) => Math.min(a, b)));
  if (which === 'MAX') index = values.indexOf(values.reduce((a, b) => Math.max(a, b)));
  return [times[index] ?? 0, values[index] ?? 0];
}
