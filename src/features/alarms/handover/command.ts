import { EXIT, type ExitCode } from '../../../cli/command.ts';
import type { CommandContext } from '../../../cli/context.ts';
import { rangeFromFlags } from '../../../cli/typed-times.ts';
import type { Alarm } from '../../../cloudwatch/alarm/alarm.ts';
import type { AlarmRow } from '../../../cloudwatch/alarm/row.ts';
import { settled, type Watch } from '../../../data/watch.ts';
import { Failure } from '../../../lib/failure.ts';
import type { Line } from '../../../lib/text/line.ts';
import { wholeTable } from '../../../lib/text/table.ts';
import { formatTime } from '../../../lib/time/format.ts';
import type { Watched } from '../../../lib/watched.ts';
import { rowFields } from '../report/formats.ts';
import {
  type Handover,
  handoverHeading,
  handoverMarkdown,
  handoverOf,
  sectionsOf,
  silencedRows,
  USUAL_SHIFT,
  watchPaging,
  watchShift,
} from './page.ts';
import { silencersOf, watchSilencers, whoWords } from './silencers.ts';

const settleAll = <T>(watches: readonly Watch<T>[]): Promise<Watched<T>[]> => Promise.all(watches.map(settled));
const date = (time: number | undefined): Date | null => (time === undefined ? null : new Date(time));

/** For the printed list of `alarms --silenced`. */
export async function readWhoSilenced(
  context: CommandContext,
  rows: readonly AlarmRow[],
): Promise<{ readonly notes: readonly string[]; wordsOf(row: AlarmRow): string }> {
  const { source } = await context.connect();
  const found = (await settleAll(watchSilencers(source, rows, context))).map(({ value }) => value);
  const writeTime = (time: number): string => formatTime(time, { utc: context.utc, now: source.now() });
  return {
    notes: [...new Set(found.flatMap((one) => one?.notes ?? []))],
    wordsOf: (row) =>
      silencersOf(row, found)
        .map((one) => whoWords(one, writeTime))
        .join('; '),
  };
}

function handoverJson({ span, firing, noData, silenced, fired, changed, notes }: Handover): object {
  const about = ({ name, place }: Alarm): object => ({ name, ...place });
  const inState = ({ alarm }: AlarmRow): object => ({
    ...about(alarm),
    since: date(alarm.since),
    reason: alarm.definition.StateReason,
  });
  return {
    start: date(span.start),
    end: date(span.end),
    firing: firing.map((row) => ({
      ...inState(row),
      failedActions: row.failed?.flatMap(({ words, isInferred }) => (isInferred ? [] : words)),
      doubtfulActions: row.failed?.flatMap(({ words, isInferred }) => (isInferred ? words : [])),
    })),
    noData: noData.map(inState),
    silenced: silenced.flatMap(({ row, silencers }) =>
      silencers.map(({ kind, who = null, when, until, why = null, source = null }) => ({
        ...about(row.alarm),
        ...{ kind, who, when: date(when), until: date(until), why, source },
      })),
    ),
    fired: fired.map(rowFields),
    changed: changed.map(({ time, place, who = null, words, source }) => ({
      time: date(time),
      ...place,
      who,
      what: words,
      source,
    })),
    notes,
  };
}

export async function handOver(
  context: CommandContext,
  _args: readonly string[],
  { markdown }: { readonly markdown?: boolean },
): Promise<ExitCode> {
  const { output, utc, mode } = context;
  if (markdown && mode === 'json') throw new Failure('usage', 'Give either --markdown or --json, not both');
  const range = (await rangeFromFlags(context)) ?? USUAL_SHIFT;
  if (mode === 'live' && !markdown) {
    const { openApp } = await import('../../../cli/open-app.tsx');
    await openApp(context, { pane: 'alarms', push: { view: 'alarm-handover', range } });
    return EXIT.done;
  }

  const { source } = await context.connect();
  const watches = watchShift(source, range, context.folders);
  const readPresent = async () => {
    const [list, mutes] = await Promise.all([settleAll(watches.list), settleAll(watches.mutes)]);
    if (list[0]?.error) throw list[0].error;
    const [silencers, paging] = await Promise.all([
      settleAll(watchSilencers(source, silencedRows({ list, mutes }, source.now()), context)),
      settleAll(watchPaging(source, list[0]?.value?.alarms)),
    ]);
    return { list, mutes, silencers, paging, accounts: await settleAll(watches.accounts) };
  };
  const [{ silencers, paging, ...present }, pasts, records, trails] = await Promise.all([
    readPresent(),
    settleAll(watches.pasts),
    settleAll(watches.records),
    settleAll(watches.trails),
  ]);
  const misuse = pasts.find(({ error }) => error?.kind === 'usage')?.error;
  if (misuse) throw misuse;
  const handover = handoverOf(source, range, { ...present, pasts, records, trails }, silencers, paging, utc);

  if (mode === 'json') output.json(handoverJson(handover));
  else if (markdown) output.text(await handoverMarkdown(handover, source, utc));
  else {
    const sections = sectionsOf(handover, source, utc).flatMap(({ title, entries, empty }): Line[] => [
      [],
      [{ text: title, role: 'heading' }],
      ...wholeTable(
        entries.length > 0 ? entries.map(({ subject, words }) => [`  ${subject}`, words]) : [[`  ${empty}`]],
      ),
    ]);
    output.lines([...handoverHeading(handover, utc).map((text) => [{ text }]), ...sections]);
  }
  for (const note of handover.notes) output.note(`cwtop: ${note}`);
  // Many roles may not read CloudTrail. The page says so, and is whole as far as alarms go.
  const { firing, silenced, fired } = handover.incomplete;
  return firing || silenced || fired ? EXIT.failed : EXIT.done;
}
