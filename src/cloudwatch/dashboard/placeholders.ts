import { parseJson } from '../../lib/json.ts';
import { parseArn } from '../arn.ts';
import { withoutDynamicParts } from '../dynamic-label.ts';
import { mapLeaves, propertiesOf } from './body.ts';
import { asList, asObject, type JsonObject } from './loose.ts';

/** By the name of a variable or a placeholder. */
export type Values = ReadonlyMap<string, string>;

/** Terraform, CloudFormation, Jinja, ERB and the like. `$${` and `${!` are how they write a literal `${`. */
const MARKED = /(?<!\$)[$#]\{(?!!)((?:[^{}]|\{[^{}]{0,200}\}){1,200})\}|\{\{([^{}]{1,200})\}\}|<%=([^%]{1,200})%>/g;
/** For `sed`, `envsubst` or a person to fill. These can be real names too, as Lambda's `$LATEST` is. */
const LIKELY =
  /<([A-Za-z][\w -]{1,60})>|__([A-Z][A-Z\d_]{1,60}?)__|%([A-Z][A-Z_]{2,60})%|\$(?!LATEST)([A-Z][A-Z\d_]{2,60})/g;
const CAPITALS = /(?<![A-Za-z\d_])[A-Z][A-Z\d_]+(?![A-Za-z\d_])/g;
const ESCAPED = /\$\$\{|\$\{!/g;
const WHOLE_ESCAPE = new RegExp(`(\\$?)(?:${ESCAPED.source})([^{}]{0,200}\\})`, 'g');
/** All in one pass, so that a value is never itself searched for placeholders. */
const FILLABLE = new RegExp(`${MARKED.source}|${LIKELY.source}|(${CAPITALS.source})|${ESCAPED.source}`, 'g');

/** Keys that hold a list, a region or an account, so that any other word there must be a placeholder. */
const NEVER_A_WORD = /^(metrics|alarms|region|accountId|)$/;
const PROSE = /^(markdown|query|label|title)$/;

/** In the label of a chart's query, `{{pod}}` stands for a label of each series, and is no placeholder. */
const SERIES_LABEL = /(\{\{[^{}\s]+\}\})/;
const namesSeries = (key: string, holder: JsonObject): boolean => key === 'label' && typeof holder.query === 'string';

const nameIn = (groups: readonly unknown[]): string =>
  String(groups.find((group) => group !== undefined)).replace(/^[-~\s]+|[-~\s]+$/g, '');

function namesIn(text: string, pattern: RegExp): string[] {
  const plain = withoutDynamicParts(text);
  // `matchAll` copies its pattern, which is slow for the many texts that hold no name.
  return plain.search(pattern) < 0 ? [] : Array.from(plain.matchAll(pattern), (match) => nameIn(match.slice(1)));
}

/** Stands for a value that is not known. */
export function placeholder(name: string): string {
  const plain = name.replace(/\$\{|[{}]/g, '').replace(/\s+/g, ' ');
  return `\${${plain.trim().slice(0, 200)}}`;
}

/** The names of the placeholders that are marked as such, anywhere in a value. */
export function markedNames(value: unknown): string[] {
  return [...new Set(collect(value, (text) => namesIn(text, MARKED)))];
}

export function hasPlaceholder(text: string): boolean {
  return namesIn(text, MARKED).length > 0;
}

/** A whole list can be given for a placeholder that stands for one. */
function asStructure(text: string): unknown {
  return /^\s*[[{]/.test(text) ? (parseJson(text) ?? text) : text;
}

function fillText(text: string, key: string, values: Values, keepEscapes: boolean): unknown {
  const whole = values.get(text);
  if (whole !== undefined && NEVER_A_WORD.test(key) && Array.isArray(asStructure(whole))) return asStructure(whole);
  return text.replace(FILLABLE, (match: string, ...groups: unknown[]) => {
    if (match === '$${' || match === '${!') return keepEscapes ? match : '${';
    return withoutDynamicParts(match) ? (values.get(nameIn(groups)) ?? match) : match;
  });
}

/** A body that will be read again needs `keepEscapes`, or what they protect would then pass for placeholders. */
export function fillPlaceholders(value: unknown, values: Values, { keepEscapes = false } = {}): unknown {
  return mapLeaves(value, (leaf, key, holder) => {
    if (typeof leaf !== 'string') return leaf;
    if (namesSeries(key, holder)) {
      const parts = leaf.split(SERIES_LABEL);
      return parts.map((part, at) => (at % 2 === 1 ? part : fillText(part, key, values, keepEscapes))).join('');
    }
    const filled = fillText(leaf, key, values, keepEscapes);
    const wasOnlyPlaceholder = filled !== leaf && leaf.replace(MARKED, '') === '';
    return wasOnlyPlaceholder && typeof filled === 'string' && !PROSE.test(key) ? asStructure(filled) : filled;
  });
}

export interface Placeholders {
  /** The placeholders that must be filled before the widget's metrics can be requested. */
  readonly blocking: readonly string[];
  readonly others: readonly string[];
}

function bareNames(text: string, key: string): string[] {
  const arn = parseArn(text);
  const candidates = arn ? [arn.region, arn.accountId] : key === 'region' || key === 'accountId' ? [text] : [];
  return candidates.flatMap((part) => (/^[A-Z][A-Z\d_]+$/.test(part) ? [part] : namesIn(part, LIKELY)));
}

function collect(value: unknown, find: (text: string, key: string) => string[]): string[] {
  const names: string[] = [];
  mapLeaves(value, (leaf, key, holder) => {
    if (typeof leaf !== 'string') return;
    const parts = namesSeries(key, holder) ? leaf.split(SERIES_LABEL).filter((_, at) => at % 2 === 0) : [leaf];
    for (const part of parts) names.push(...find(part, key));
  });
  return names;
}

export function findPlaceholders(widget: unknown): Placeholders {
  const properties = propertiesOf(widget);
  const { metrics, region, accountId, period, stat, alarms, annotations } = properties;
  const requested = { metrics, region, accountId, period, stat, alarms, graphed: asObject(annotations).alarms };
  const queries = asList(asObject(properties.data).queries).map((one) => asObject(one).query);
  const blocking = new Set([
    ...(typeof widget === 'string' ? namesIn(widget, MARKED) : []),
    ...(typeof metrics === 'string' && /^[\w.-]+$/.test(metrics) ? [metrics] : []),
    // In PromQL's label_replace, `${1}` is a group of the pattern.
    ...markedNames([queries, properties.labels, properties.insightRule]).filter((name) => !/^\d+$/.test(name)),
    ...collect(requested, (text, key) =>
      /^(label|color)$/.test(key) ? [] : [...namesIn(text, MARKED), ...bareNames(text, key)],
    ),
  ]);
  const others = collect(widget, (text, key) => [
    ...namesIn(text, MARKED),
    ...(PROSE.test(key) || key === 'expression' ? [] : namesIn(text, LIKELY)),
  ]);
  return { blocking: [...blocking], others: [...new Set(others)].filter((name) => !blocking.has(name)) };
}

/** The escapes in a value, as written. cwtop draws them unescaped, but CloudWatch would show them as they are. */
export function templateEscapes(value: unknown): string[] {
  return [...new Set(collect(value, (text) => text.match(WHOLE_ESCAPE) ?? []))];
}

/** `replace` is given each escape as it is written and as it is meant. */
export function replaceEscapes(value: unknown, replace: (written: string, meant: string) => string): unknown {
  return mapLeaves(value, (leaf) =>
    typeof leaf === 'string'
      ? leaf.replace(WHOLE_ESCAPE, (written, dollar: string, rest: string) => replace(written, `${dollar}\${${rest}`))
      : leaf,
  );
}

/** Resolves the escapes of dynamic labels, which cannot be taken for placeholders afterwards. */
export function unescapeLabels(value: unknown): unknown {
  return replaceEscapes(value, (written, meant) => (withoutDynamicParts(meant) ? written : meant));
}

/** Words that nothing marks as placeholders, but that `--var` fills when asked to, such as CLUSTER_NAME. */
export function fillableWords(value: unknown): string[] {
  return collect(value, (text) => [...namesIn(text, LIKELY), ...(text.match(CAPITALS) ?? [])]);
}
