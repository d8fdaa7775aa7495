// The rows of the view. They share one time axis, between their words on the left and their figures on the right.
import { visibleColumn } from '../../../chart/columns.ts';
import { sparkline } from '../../../chart/sparkline.ts';
import { AXIS_MARK, drawTimeAxis } from '../../../chart/time-axis.ts';
import type { AlarmState } from '../../../cloudwatch/alarm/alarm.ts';
import { stateGlyph, stateLabel } from '../../../cloudwatch/alarm/text/state.ts';
import type { Points } from '../../../cloudwatch/series.ts';
import { changeWords } from '../../../cloudwatch/trail/change.ts';
import { TRAIL_LAG } from '../../../data/account-changes.ts';
import { clamp } from '../../../lib/clamp.ts';
import { counted } from '../../../lib/text/count.ts';
import { cutEnd, cutMiddle, fitLine, fitText, lineWidth, spread } from '../../../lib/text/fit.ts';
import type { Line, Role } from '../../../lib/text/line.ts';
import { textWidth } from '../../../lib/text/width.ts';
import { SECOND } from '../../../lib/time/clock.ts';
import { formatRange, formatTime, type TimeStyle } from '../../../lib/time/format.ts';
import { lengthOf, type Span } from '../../../lib/time/range.ts';
import { changesSpan, hasCompared, type WhyFindings, type WhySection } from '../findings.ts';
import { stepOf } from '../ranking/samples.ts';
import { statisticsOf } from '../read/candidates.ts';
import type { MovedResource } from '../read/comparison.ts';
import { logSpan, type NewPattern } from '../read/log-patterns.ts';
import { spanShown, type Trouble } from '../read/trouble.ts';
import { isLead, type RelatedChange } from '../related-changes.ts';
import { resourceKey, resourceName } from '../resources.ts';
import {
  comparedWords,
  countWords,
  leadWords,
  moveFigures,
  nothingClearWords,
  relationWords,
  seriesFigures,
  shortGroupName,
  TRAIL_LAGS,
  timingWords,
} from './wording.ts';

export type WhySectionName = 'changes' | 'moved' | 'patterns';

export type Evidence =
  | { readonly kind: 'trouble' }
  | { readonly kind: 'change'; readonly change: RelatedChange }
  | { readonly kind: 'resource'; readonly resource: MovedResource }
  | { readonly kind: 'pattern'; readonly pattern: NewPattern }
  | { readonly kind: 'note'; readonly text: string }
  | { readonly kind: 'more'; readonly section: WhySectionName };

/** A row with evidence can be selected, and leaves room for the pointer. */
export interface WhyRow {
  readonly key: string;
  readonly line: Line;
  readonly evidence?: Evidence;
}

export interface WhyLayout extends TimeStyle {
  readonly width: number;
  /** The rows to fit the sections into. Those that are `expanded` may take more. */
  readonly height: number;
  readonly expanded?: readonly WhySectionName[];
  /** CloudTrail is still being asked. */
  readonly isLive?: boolean;
  /** The alarm's state now, and the keys of the resources whose alarms are firing now, where those are known. */
  readonly state?: AlarmState;
  readonly firing?: ReadonlyMap<string, unknown>;
}

const POINTER = 2;
const FIGURES = { least: 13, most: 24 } as const;
const FEWEST_AXIS_COLUMNS = 8;
const WIDTH_FOR_WORDS = 110;
/** The order in which spare rows are dealt to the sections. */
const TURNS: readonly WhySectionName[] = ['moved', 'changes', 'patterns', 'moved'];
/** How many resources are shown when none stands out. */
const MOST_UNCLEAR = 3;

const muted = (text: string): Line => [{ text, role: 'muted' }];

/** `top` stays in place while `rows` scroll. */
export function whyRows(findings: WhyFindings, layout: WhyLayout): { top: Line[]; rows: WhyRow[] } {
  const writer = new RowWriter(findings, layout);
  const top = writer.top();
  const sections = { changes: writer.changes(), moved: writer.moved(), patterns: writer.patterns() };
  const first = writer.trouble();
  const fixed = Object.values(sections).reduce((sum, { head }) => sum + head.length, top.length + first.length);
  const shares = { changes: 0, moved: 0, patterns: 0 };
  const needs = (name: WhySectionName): number =>
    Math.min(sections[name].rows.length, (sections[name].most ?? Infinity) + 1);
  // However low the pane, a section shows its first row and how many more there are.
  for (const name of TURNS) shares[name] = Math.min(2, needs(name));
  let spare = layout.height - fixed - shares.changes - shares.moved - shares.patterns;
  while (spare > 0 && TURNS.some((name) => shares[name] < needs(name))) {
    for (const name of TURNS) if (shares[name] < needs(name) && spare-- > 0) shares[name] += 1;
  }
  const rows = (['changes', 'moved', 'patterns'] as const).flatMap((section): WhyRow[] => {
    const { head, rows: all } = sections[section];
    if (all.length <= shares[section] || layout.expanded?.includes(section)) return [...head, ...all];
    const shown = all.slice(0, shares[section] - 1);
    // It has the key of the first row that it hides, so the selection stays in place when it is opened.
    const key = all[shown.length]?.key ?? section;
    return [
      ...head,
      ...shown,
      { key, line: muted(`${all.length - shown.length} more`), evidence: { kind: 'more', section } },
    ];
  });
  return { top, rows: [...first, ...rows] };
}

interface SectionRows {
  readonly head: readonly WhyRow[];
  readonly rows: readonly WhyRow[];
  readonly most?: number;
}

class RowWriter {
  private readonly span: Span;
  private readonly widths: {
    readonly words: number;
    readonly axis: number;
    readonly figures: number;
    readonly state: number;
  };

  constructor(
    private readonly findings: WhyFindings,
    private readonly layout: WhyLayout,
  ) {
    const { width } = layout;
    const wanted = clamp(Math.floor((width - 56) * 0.45), 0, 72);
    const axis = wanted < FEWEST_AXIS_COLUMNS ? 0 : wanted;
    const state = width >= WIDTH_FOR_WORDS ? 8 : 2;
    this.span = spanShown(findings.trouble);
    const { trouble, moved, patterns } = findings;
    const all = [
      troubleFigures(trouble),
      ...moved.items.flatMap(({ metrics }) => metrics.slice(0, 1).map(moveFigures)),
      ...patterns.items.map(countWords),
    ];
    const figures = clamp(1 + Math.max(...all.map(textWidth)), FIGURES.least, FIGURES.most);
    this.widths = { axis, state, figures, words: clamp(width - POINTER - axis - 1 - figures - state, 0, 100) };
  }

  top(): Line[] {
    const { trouble } = this.findings;
    const { width, utc } = this.layout;
    const timing = `  ${timingWords(trouble, (time) => formatTime(time, this.layout))}`;
    const name = cutMiddle(trouble.name, Math.max(12, width - timing.length - 7));
    const title: Line = [{ text: ` Why ${name}?`, role: 'heading' }, { text: timing }];
    const { words, axis } = this.widths;
    const verdict = nothingClearWords(this.findings);
    return [
      title,
      ...(verdict ? [[{ text: ` ${verdict}`, role: 'warning' } as const]] : []),
      ...(axis > 0 ? [drawTimeAxis({ span: this.span, width: axis, before: POINTER + words + 1, after: 3, utc })] : []),
    ].map((line) => fitLine(line, width));
  }

  trouble(): WhyRow[] {
    const { series, name, gaps } = this.findings.trouble;
    const label: Line = [{ text: cutMiddle(series?.label ?? name, this.widths.words), bold: true }];
    const state = series && series.label !== name ? undefined : this.layout.state;
    const line = this.columns(label, this.trend(series, 'alarm'), troubleFigures(this.findings.trouble), state);
    return [{ key: 'trouble', line, evidence: { kind: 'trouble' } }, ...this.notes(gaps, 'warning')];
  }

  changes(): SectionRows {
    const { trouble, changes } = this.findings;
    const { isLive, now } = this.layout;
    const looked = changesSpan(trouble);
    const mayGrow = now < looked.end + TRAIL_LAG;
    const aside = mayGrow
      ? `${TRAIL_LAGS}${isLive && changes.gaps.length === 0 ? ' · still looking' : ''}`
      : `CloudTrail, ${formatRange(looked, this.layout)}`;
    const rows = changes.items.map((change): WhyRow => {
      const role = isLead(change) ? undefined : 'muted';
      const time = `${formatTime(change.time, { ...this.layout, now: trouble.onset.began })}  `;
      const relation = relationWords(change);
      const tag = relation && this.widths.words >= 60 ? muted(relation) : [];
      const room = this.widths.words - time.length - lineWidth(tag) - Math.sign(tag.length);
      const words = spread(
        [
          { text: time, role: 'muted' },
          { text: cutMiddle(changeWords(change), room), role },
        ],
        tag,
        this.widths.words,
      );
      const x = visibleColumn(change.time, this.span, this.widths.axis);
      const mark: Line = x < 0 ? [] : [{ text: ' '.repeat(x) }, { ...AXIS_MARK, ...(role && { role }) }];
      return {
        key: `change ${change.id}`,
        line: this.columns(words, mark, [{ text: leadWords(change, trouble), role }]),
        evidence: { kind: 'change', change },
      };
    });
    const since = formatTime(looked.start, this.layout);
    return {
      head: this.head(
        `CHANGED BEFORE IT${changes.items.some(({ isAfter }) => isAfter) ? ', AND SINCE' : ''}`,
        aside,
        { ...changes, items: changes.items.filter(({ isAfter }) => !isAfter) },
        'Reading CloudTrail…',
        `No deploy, scaling or configuration change from ${since} until then.`,
      ),
      rows,
    };
  }

  moved(): SectionRows {
    const { moved, comparison } = this.findings;
    const { words } = this.widths;
    const nameOf = (resource: MovedResource): Line => [
      { text: resourceName(resource), role: resource.standsOut ? undefined : 'muted' },
      ...(words >= 60 && resource.dimensions.length > 0 ? muted(` ${resource.namespace.replace(/^AWS\//, '')}`) : []),
    ];
    const nameWidth = Math.min(
      Math.floor(words * 0.36),
      Math.max(0, ...moved.items.map((one) => lineWidth(nameOf(one)))),
    );
    const rows = moved.items.map((resource): WhyRow => {
      const { strong, standsOut, metrics, points } = resource;
      const [first] = metrics;
      const role = standsOut ? undefined : 'muted';
      const tag: Line = strong ? [{ text: 'strong', role: 'warning' }] : muted(first?.repeats ?? '');
      const room = words - nameWidth - 2 - (lineWidth(tag) > 0 ? lineWidth(tag) + 1 : 0);
      const name =
        lineWidth(nameOf(resource)) <= nameWidth
          ? nameOf(resource)
          : [{ text: cutMiddle(resourceName(resource), nameWidth), role } as const];
      const left: Line = [...fitLine(name, nameWidth + 2), { text: metricNames(resource, room), role }];
      const isFiring = this.layout.firing?.has(resourceKey(resource));
      const line = this.columns(
        spread(left, tag, words),
        this.trend(points, standsOut ? 'accent' : 'muted'),
        [{ text: first ? moveFigures(first) : '', role }],
        isFiring ? 'ALARM' : undefined,
      );
      return { key: `resource ${resourceKey(resource)}`, line, evidence: { kind: 'resource', resource } };
    });
    const isUnclear = hasCompared(comparison) && !moved.loading && !moved.items.some(({ strong }) => strong);
    const aside = [isUnclear && 'nothing clear', comparison && comparedWords(comparison)].filter(Boolean).join(' · ');
    const loading = comparison ? 'Comparing metrics with their own past…' : 'Listing metrics…';
    const head = this.head(
      'MOVED WITH IT',
      moved.loading && rows.length > 0 ? `comparing… ${aside}` : aside,
      moved,
      loading,
      'No other metric moved.',
    );
    return { head, rows, most: Math.max(MOST_UNCLEAR, moved.items.findLastIndex(({ standsOut }) => standsOut) + 1) };
  }

  patterns(): SectionRows {
    const { trouble, patterns, logGroups } = this.findings;
    const { words } = this.widths;
    const nameWidth = Math.min(
      Math.floor(words * 0.28),
      Math.max(0, ...patterns.items.map(({ group }) => textWidth(shortGroupName(group)))),
    );
    const rows = patterns.items.map((pattern): WhyRow => {
      const { trend, trendSpan, group } = pattern;
      const step = lengthOf(trendSpan) / trend.length;
      const points = { times: trend.map((_, index) => trendSpan.start + index * step), values: trend };
      const name: Line = [{ text: fitText(cutMiddle(shortGroupName(group), nameWidth), nameWidth + 2) }];
      // A long pattern takes the room of a narrow trend, since its text says more.
      const overruns = this.widths.axis < 20 && textWidth(pattern.pattern) > words - nameWidth - 2;
      const room = words + (overruns ? this.widths.axis + 1 + this.widths.figures - countWords(pattern).length - 1 : 0);
      const left: Line = [
        ...name,
        { text: cutEnd(pattern.pattern, room - nameWidth - 2), role: pattern.isError ? 'error' : undefined },
      ];
      const line = overruns
        ? [...fitLine(left, room + 1), { text: countWords(pattern) }]
        : this.columns(left, this.trend(points, 'accent', step / SECOND), countWords(pattern));
      return { key: `pattern ${group} ${pattern.pattern}`, line, evidence: { kind: 'pattern', pattern } };
    });
    const range = formatRange(logSpan(trouble), this.layout);
    const aside =
      logGroups.length > 0
        ? `${patterns.loading && rows.length > 0 ? 'reading… ' : ''}${range} in ${counted(logGroups.length, 'group')}`
        : '';
    const none =
      logGroups.length > 0 ? 'No line is new, or much more frequent.' : 'No log group was found for these resources.';
    const remarks = this.notes(patterns.remarks, 'muted');
    return { head: this.head('NEW IN THE LOGS', aside, patterns, 'Reading logs…', none), rows: [...rows, ...remarks] };
  }

  /** A section's heading, its gaps, and what stands in for its rows while it has none. */
  private head(
    title: string,
    aside: string,
    { items, loading, gaps }: WhySection<unknown>,
    reading: string,
    none: string,
  ): WhyRow[] {
    const heading: Line = [{ text: ` ${title}`, role: 'heading' }, ...muted(`  ${aside}`)];
    const standIn =
      items.length > 0 || gaps.length > 0
        ? []
        : [{ key: `${title} state`, line: muted(`  ${loading ? reading : none}`) }];
    return [{ key: title, line: heading }, ...this.notes(gaps, 'warning'), ...standIn];
  }

  private notes(texts: readonly string[], role: Role): WhyRow[] {
    return texts.map((text) => ({
      key: `note ${text}`,
      line: [{ text: `! ${text}`, role }],
      evidence: { kind: 'note', text },
    }));
  }

  private trend(points: Points | undefined, role: Role, period?: number): Line {
    if (!points || this.widths.axis === 0) return [];
    const step = period ?? stepOf(points, this.findings.trouble.onset.period) / SECOND;
    return [
      {
        text: sparkline({ times: points.times, values: points.values, period: step }, this.span, this.widths.axis),
        role,
      },
    ];
  }

  private columns(words: Line, trend: Line, figures: Line | string, state?: AlarmState): Line {
    const { widths } = this;
    const mark = state && (widths.state > 2 && state !== 'INSUFFICIENT_DATA' ? stateLabel(state) : stateGlyph(state));
    return [
      ...fitLine(words, widths.words),
      { text: ' ' },
      ...fitLine(trend, widths.axis),
      ...fitLine(typeof figures === 'string' ? [{ text: figures }] : figures, widths.figures, 'right'),
      ...(mark ? [{ text: ' ' }, mark] : []),
    ];
  }
}

function troubleFigures({ series }: Trouble): string {
  return series && (series.before ?? series.after) !== null ? seriesFigures(series) : '';
}

/** As many names as fit, and how many more there are. The figures are the first one's, so it names an unusual statistic. */
function metricNames({ metrics }: MovedResource, room: number): string {
  const names = metrics.map(({ metric, stat }, index) =>
    index === 0 && stat !== statisticsOf(metric)[0] ? `${metric.name} ${stat}` : metric.name,
  );
  const rest = (shown: number): string => (shown < names.length ? ` +${names.length - shown}` : '');
  const fitting = names
    .map((_, index) => names.slice(0, index + 1).join(', ') + rest(index + 1))
    .findLast((text) => textWidth(text) <= room);
  return fitting ?? cutMiddle(names[0] ?? '', room);
}
