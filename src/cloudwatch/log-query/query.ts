// Reads just enough of a Logs Insights query to send it and to draw its results. CloudWatch checks the rest.

import { Failure } from '../../lib/failure.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../lib/time/clock.ts';
import { parseDuration } from '../../lib/time/duration.ts';
import type { TimeRange } from '../../lib/time/range.ts';
import { logGroupName } from '../logs/event.ts';
import type { ProfileRegion } from '../place.ts';

export const LOG_QUERY_LANGUAGES = ['CWLI', 'PPL', 'SQL'] as const;
export type LogQueryLanguage = (typeof LOG_QUERY_LANGUAGES)[number];

export interface LogQuery {
  /** Names or ARNs. Empty where `selector` chooses the groups. */
  readonly groups: readonly string[];
  /** A command such as `SOURCE logGroups(…)`, which StartQuery takes in place of names. */
  readonly selector?: string;
  /** The query without its SOURCE commands. */
  readonly text: string;
  readonly language: LogQueryLanguage;
  /** The linked account that the named groups are in. */
  readonly accountId?: string;
}

export interface LogQueryRequest {
  readonly query: LogQuery;
  readonly range: TimeRange;
  readonly place?: ProfileRegion;
}

const QUOTED = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`]*`/gs;
/** A slash starts a regular expression only where a value is due. Elsewhere it divides. */
const REGEX = /\/(?<=(?:\blike|=~|~=|\bparse(?:\s+[^\s|]+)?|[(,])\s*\/)(?:\\.|[^/\\\n])+\//;
const LITERAL = new RegExp(`${QUOTED.source}|#[^\\n]*|${REGEX.source}`, 'gis');

/** Text of the same length, with comments blanked and the insides of strings and regular expressions filled in. */
function masked(text: string): string {
  return text.replace(LITERAL, (literal) =>
    literal.startsWith('#') ? ' '.repeat(literal.length) : `"${'_'.repeat(literal.length - 2)}"`,
  );
}

/** A piece of a query. `code` is `text` masked, so a position in one is the same in the other. */
export interface QueryPart {
  readonly text: string;
  readonly code: string;
}

function slicePart({ text, code }: QueryPart, start: number, end = code.length): QueryPart {
  const piece = code.slice(start, end);
  const [from, to] = [end - piece.trimStart().length, start + piece.trimEnd().length];
  return { text: text.slice(from, to), code: code.slice(from, to) };
}

/** Splits outside brackets, and leaves out empty pieces. */
function splitPart(part: QueryPart, separator: '|' | ','): QueryPart[] {
  const pieces: QueryPart[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: mark, index } of part.code.matchAll(/[()[\]|,]/g)) {
    depth += Number('(['.includes(mark)) - Number(')]'.includes(mark));
    if (mark !== separator || depth > 0) continue;
    pieces.push(slicePart(part, start, index));
    start = index + 1;
  }
  return [...pieces, slicePart(part, start)].filter(({ code }) => code !== '');
}

export function queryCommands(text: string): QueryPart[] {
  return splitPart({ text, code: masked(text) }, '|');
}

const NAME = String.raw`"_*"|(?<!\w)(?:[\w.-]*[/:$<{][^\s,|]*|[\w.-]+(?=\s*(?:[,|\n]|$|START\b)))`;
const TIMES = String.raw`(?:\s+(?:START|END)\s*=\s*[^\s|]+)*`;
const SELECTOR = new RegExp(String.raw`^(SOURCE\s+\w+\s*\([^)]*\)(?:\s+\w+\([^)]*\))*)${TIMES}`, 'i');
const NAMES = new RegExp(String.raw`^SOURCE\b\s*((?:${NAME})(?:\s*,\s*(?:${NAME}))*)${TIMES}`, 'i');

const unquoted = (text: string): string => text.replace(/^(["'`])(.*)\1$/s, '$2');
/** The ARN that DescribeLogGroups gives ends in `:*`, which StartQuery refuses. */
const plainGroup = (group: string): string => group.trim().replace(/:\*$/, '');

/** The strings in a piece of a query, without their quotes. */
export function stringsIn(text: string): string[] {
  return (text.match(QUOTED) ?? []).map(unquoted);
}

/** Takes out every SOURCE command. Its START and END go too, since StartQuery takes the range by itself. */
function liftSources(written: string): { names: string[]; selector?: string; text: string } {
  const names: string[] = [];
  let selector: string | undefined;
  const rest = queryCommands(written).flatMap((command) => {
    // The pipe after a SOURCE is often forgotten, so one command can hold several, and the query's start.
    for (let part = command; part.code !== ''; ) {
      const chosen = SELECTOR.exec(part.code);
      const match = chosen ?? NAMES.exec(part.code);
      if (!match) return part.text;
      const start = match[0].indexOf(match[1] ?? '', chosen ? 0 : 'SOURCE'.length);
      const found = slicePart(part, start, start + (match[1]?.length ?? 0));
      if (chosen) selector = found.text;
      else names.push(...splitPart(found, ',').map(({ text }) => unquoted(text)));
      part = slicePart(part, match[0].length);
    }
    return [];
  });
  if (names.length === 0 && selector === undefined) return { names, text: written.trim() };
  // The rest is kept as it was written, unless a SOURCE stood in the middle of it.
  const asWritten = written.slice(written.indexOf(rest[0] ?? '')).trim();
  const isWhole =
    rest.length > 0 &&
    queryCommands(asWritten)
      .map(({ text }) => text)
      .join() === rest.join();
  return { names, selector, text: isWhole ? asWritten : rest.join('\n| ') };
}

type RangeWord = 'START' | 'END';

/** The START and END of a SOURCE command, as they were written. */
export function timesInQuery(written: string): Readonly<Record<RangeWord, string | undefined>> {
  const source = queryCommands(written).find(({ code }) => /^SOURCE\b.*\s(START|END)\s*=/is.test(code));
  const textOf = (word: RangeWord): string | undefined => {
    const found = source && new RegExp(String.raw`\s${word}\s*=\s*(\S+)`, 'i').exec(source.code);
    if (!found) return undefined;
    const end = found.index + found[0].length;
    return unquoted(source.text.slice(end - (found[1]?.length ?? 0), end));
  };
  return { START: textOf('START'), END: textOf('END') };
}

/** The range that a SOURCE command gives, as the console writes it: `START=-3600s END=0s`, or two moments. */
export function rangeInQuery(written: string, now: number): TimeRange | undefined {
  const times = timesInQuery(written);
  const timeOf = (word: RangeWord): number | undefined => {
    const text = times[word];
    if (text === undefined) return undefined;
    if (/^now$/i.test(text)) return now;
    if (/^\d{10}(\d{3})?$/.test(text)) return Number(text.padEnd(13, '0'));
    const ago = /^(-|0[a-z]*$)/.test(text) ? parseDuration(text.replace(/^-/, '')) : undefined;
    const time = ago === undefined ? Date.parse(/^\d{4}-.*(Z|[+-]\d\d:\d\d)$/.test(text) ? text : '') : now - ago;
    if (!Number.isNaN(time)) return time;
    throw new Failure('invalid', `The query's ${word}=${text} is not a time`, {
      hint: 'Write it as -1h, 0s or 2026-03-01T12:00:00Z, or leave it out.',
    });
  };
  const [start, end = now] = [timeOf('START'), timeOf('END')];
  if (start === undefined && end === now) return undefined;
  if (start === undefined) throw new Failure('invalid', "The query's START is missing, and END needs one");
  if (start >= end) throw new Failure('invalid', "The query's START is not before its END");
  return end === now ? { last: now - start } : { start, end };
}

/** The groups that a SQL or PPL query names in its own text. */
export function groupsInText({ text, language }: Pick<LogQuery, 'text' | 'language'>): string[] {
  if (language === 'CWLI') return [];
  return Array.from(text.matchAll(/\b(?:FROM|JOIN|source\s*=)\s*`([^`]+)`/gi)).flatMap(([, source = '']) =>
    /^logGroups\s*\(/i.test(source) ? stringsIn(source) : source,
  );
}

function languageOf(text: string, given: LogQueryLanguage | undefined): LogQueryLanguage {
  const start = queryCommands(text)[0]?.code ?? '';
  if (/^SELECT\s/i.test(start)) return 'SQL';
  return /^(search\s+)?source\s*=/i.test(start) ? 'PPL' : (given ?? 'CWLI');
}

/** `groups` are used if the query names none itself. */
export function readLogQuery(written: string, groups: readonly string[] = [], given?: LogQueryLanguage): LogQuery {
  const { names, selector, text } = liftSources(written);
  const language = languageOf(text, given);
  if (selector) return { groups: [], selector, text, language };
  const own = [groupsInText({ text, language }), names, groups].find((list) => list.length > 0) ?? [];
  const unique = [...new Set(own.map(plainGroup))].filter(Boolean);
  // No group has a star in its name, so these can only mean prefixes.
  if (unique.length > 0 && unique.every((name) => /^[^*]+\*$/.test(name))) {
    return { groups: [], selector: prefixSelector(unique.map((name) => name.slice(0, -1))), text, language };
  }
  return { groups: unique, text, language };
}

/** Whether the query would read this group, which is given by name or by ARN. */
export function readsGroup({ groups, selector }: LogQuery, group: string): boolean {
  const name = logGroupName(group);
  if (!selector) return groups.map(logGroupName).includes(name);
  const prefixes = /namePrefix\s*:\s*\[([^\]]*)\]/i.exec(selector)?.[1];
  return !prefixes || stringsIn(prefixes).some((prefix) => name.startsWith(prefix));
}

export function prefixSelector(prefixes: readonly string[]): string {
  return `SOURCE logGroups(namePrefix: ${JSON.stringify(prefixes)})`;
}

/** The text as StartQuery takes it. */
export function queryString({ selector, text }: LogQuery): string {
  return selector ? `${selector}\n| ${text}` : text;
}

const STATS = /^(?:stats\b|(?:count|count_distinct|sum|avg|min|max|pct)\s*\()/i;

export function hasStats(text: string): boolean {
  return queryCommands(text).some(({ code }) => STATS.test(code));
}

export function hasOwnLimit({ text, language }: LogQuery): boolean {
  if (language === 'SQL') return /\bLIMIT\s+\d+\s*;?\s*$/i.test(text);
  return queryCommands(text).some(({ code }) => /^(limit|head)\b/i.test(code));
}

/** The columns of a `stats` command: its aggregates, and the keys after `by`. Each has its alias, or else its text. */
export function statsColumns(text: string): { values: Map<string, string>; keys: string[] } | undefined {
  const stats = queryCommands(text).findLast(({ code }) => STATS.test(code));
  if (!stats) return undefined;
  const start = /^(stats\b)?/i.exec(stats.code)?.[0].length ?? 0;
  const by = /(?<![\w.@])by\b/i.exec(stats.code)?.index ?? stats.code.length;
  const items = (from: number, to?: number): [string, string][] =>
    splitPart(slicePart(stats, from, to), ',').map((item) => {
      const alias = /\sas\s/i.exec(item.code);
      return [unquoted(alias ? slicePart(item, alias.index + alias[0].length).text : item.text), item.text];
    });
  const keys = by < stats.code.length ? items(by + 'by'.length) : [];
  return { values: new Map(items(start, by)), keys: keys.map(([name]) => name) };
}

const GIVES_TIME = /@timestamp|@ingestionTime|\b(?:bin|span|datefloor|dateceil|fromMillis|now)\s*\(/i;
const GIVES_TEXT = /\b(?:strftime|formatDate|date_format|convert_tz)\s*\(/i;
const ALIAS = /\sas\s+("_*"|[\w.@]+)/gi;

/** Tells the columns that hold CloudWatch's own times. A date that an application logged may be in any zone. */
export function timeColumns(text: string): (column: string) => boolean {
  const aliases = new Set<string>();
  const isTime = (expression: string): boolean =>
    aliases.has(expression) ||
    (!GIVES_TEXT.test(expression) &&
      (GIVES_TIME.test(expression) || (expression.match(/[\w.@]+/g) ?? []).some((word) => aliases.has(word))));
  for (const item of queryCommands(text).flatMap((command) => splitPart(command, ','))) {
    const [, assigned, value = ''] = /^(?:eval\s+)?(\w+)\s*=(.*)/is.exec(item.text) ?? [];
    if (assigned && isTime(value)) aliases.add(assigned);
    let from = 0;
    for (const { 0: whole, 1: name = '', index } of item.code.matchAll(ALIAS)) {
      const end = index + whole.length;
      if (isTime(item.text.slice(from, index))) aliases.add(unquoted(item.text.slice(end - name.length, end)));
      from = end;
    }
  }
  return isTime;
}

/** CloudWatch silently caps the count of the shorter units: `bin(300s)` is one minute. */
const BIN_UNITS: readonly (readonly [name: RegExp, length: number, most: number])[] = [
  [/^(ms|msecs?|milliseconds?)$/, 1, 1000],
  [/^(s|secs?|seconds?)$/, SECOND, 60],
  [/^(m|mins?|minutes?)$/, MINUTE, 60],
  [/^(h|hrs?|hours?)$/, HOUR, 24],
  [/^(d|days?)$/, DAY, Number.POSITIVE_INFINITY],
  [/^(w|weeks?)$/, 7 * DAY, Number.POSITIVE_INFINITY],
];

/** Milliseconds: the length of the query's last `bin`, `datefloor` or PPL `span`. */
export function binLength(text: string): number | undefined {
  const bins = masked(text).matchAll(/\b(?:bin|datefloor|span)\s*\((?:[^(),]*,)?\s*(\d+)\s*([a-z]+)\s*\)/gi);
  const [, count, unit = ''] = Array.from(bins).at(-1) ?? [];
  const [, length, most] = BIN_UNITS.find(([name]) => name.test(unit.toLowerCase())) ?? [];
  return (length && most && length * Math.min(Number(count), most)) || undefined;
}
