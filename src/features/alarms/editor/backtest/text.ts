import type { StateSpan } from '../../../../cloudwatch/alarm/history/timeline.ts';
import { formatCount } from '../../../../lib/text/count.ts';
import type { Line } from '../../../../lib/text/line.ts';
import { wholeTable } from '../../../../lib/text/table.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../../../lib/time/clock.ts';
import { formatDuration } from '../../../../lib/time/duration.ts';
import type { Span } from '../../../../lib/time/range.ts';
import { type Backtest, finalState, firingsWithin } from './backtest.ts';

/** In two units at most: `2d3h`, `1h5m`. */
export function lasting(length: number): string {
  const unit = length >= DAY ? HOUR : length >= HOUR ? MINUTE : SECOND;
  return formatDuration(Math.round(length / unit) * unit);
}

const totalOf = (spans: readonly Span[]): string =>
  lasting(spans.reduce((sum, { start, end }) => sum + end - start, 0));

/** `3 times for 47m`, the length being their sum. */
function howOften(firings: readonly Span[]): string {
  const total = totalOf(firings);
  return firings.length === 1 ? `once for ${total}` : `${formatCount(firings.length)} times for ${total}`;
}

function coversAll([first]: readonly Span[], { start, end }: Span): boolean {
  return !!first && first.start <= start && first.end >= end;
}

const WORDS = {
  full: {
    fired: 'Would have fired',
    throughout: 'Would have been firing the whole time',
    now: ', and would be firing now',
  },
  short: { fired: 'Would fire', throughout: 'Would fire the whole time', now: '; firing now' },
} as const;

export type Wording = keyof typeof WORDS;

/** Says what the alarm would have done. `isRecent` means that the range reaches the present. */
export function backtestLine(backtest: Backtest, isRecent: boolean, wording: Wording = 'full'): Line {
  const { states, span, points, unknownFor, incomplete } = backtest;
  const firings = firingsWithin(states, span);
  if (firings.length > 0) {
    const { fired, throughout, now } = WORDS[wording];
    const verdict: Line = coversAll(firings, span)
      ? [{ text: throughout, role: 'alarm', bold: true }]
      : [
          { text: `${fired} ${howOften(firings)}`, bold: true },
          { text: isRecent && finalState(backtest) === 'ALARM' ? now : '', role: 'alarm' },
        ];
    return [
      ...verdict,
      { text: incomplete ? ' (on incomplete data)' : points === 0 ? ' (on missing data)' : '', role: 'warning' },
    ];
  }
  if (incomplete) return [{ text: 'Cannot tell: the data is incomplete', role: 'warning' }];
  if (points === 0) return [{ text: 'No data to test it on', role: 'warning' }];
  if (unknownFor > 0) {
    return [
      { text: `Would never have fired after the first ${lasting(unknownFor)}`, bold: true },
      { text: '; until then its state is unknown', role: 'warning' },
    ];
  }
  const blind = states.filter(({ state }) => state === 'INSUFFICIENT_DATA');
  return [
    { text: 'Would never have fired', role: 'ok', bold: true },
    { text: blind.length > 0 ? `; no data for ${totalOf(blind)}` : '', role: 'warning' },
  ];
}

/** The same, where nothing else on the screen says how long a time was tested. */
export function backtestLineWithRange(backtest: Backtest, isRecent: boolean): Line {
  const { start, end } = backtest.span;
  const verdict = backtestLine(backtest, isRecent).map((part, index) =>
    index === 0 ? { ...part, text: part.text.charAt(0).toLowerCase() + part.text.slice(1) } : part,
  );
  return [{ text: `Over ${lasting(end - start)}: `, role: 'muted' }, ...verdict];
}

/** What the saved alarm did, as far as its history tells. */
export function actualFiringsLine(states: readonly StateSpan[], span: Span, writeTime: (time: number) => string): Line {
  const known = states.find(({ end }) => end > span.start);
  if (!known || known.start >= span.end) return [{ text: 'Its history does not cover this range', role: 'muted' }];
  const firings = firingsWithin(states, span);
  if (coversAll(firings, span)) return [{ text: 'Really was firing the whole time' }];
  return [
    { text: firings.length > 0 ? `Really fired ${howOften(firings)}` : 'Really never fired' },
    { text: known.start > span.start ? ` since ${writeTime(known.start)}` : '', role: 'muted' },
  ];
}

/** Lists when the alarm would have fired, newest first. */
export function firingLines({ states, span }: Backtest, writeTime: (time: number) => string, most = Infinity): Line[] {
  const firings = firingsWithin(states, span).reverse().slice(0, most);
  const isOver = states.at(-1)?.state !== 'ALARM';
  return wholeTable(
    firings.map(({ start, end }, index) => [
      [{ text: `  ${writeTime(start)}`, role: 'muted' }],
      index === 0 && !isOver ? `for ${lasting(end - start)} so far` : `for ${lasting(end - start)}`,
    ]),
  );
}
