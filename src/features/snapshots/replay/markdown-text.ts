import { type Alarm, alarmKey } from '../../../cloudwatch/alarm/alarm.ts';
import type { HistoryItem } from '../../../cloudwatch/alarm/history/event.ts';
import { eventOf } from '../../../cloudwatch/alarm/history/event.ts';
import { type AlarmRow, isScalingAlarm, silences } from '../../../cloudwatch/alarm/row.ts';
import { conditionWords } from '../../../cloudwatch/alarm/text/condition.ts';
import { eventLine } from '../../../cloudwatch/alarm/text/history.ts';
import { placeLabeller } from '../../../cloudwatch/alarm/text/places.ts';
import { stateWord } from '../../../cloudwatch/alarm/text/state.ts';
import { describeAccount, type ProfileRegion } from '../../../cloudwatch/place.ts';
import { lineText } from '../../../lib/text/line.ts';
import { formatTimestamp } from '../../../lib/time/format.ts';
import type { Span } from '../../../lib/time/range.ts';
import { gapSentences, viewName } from '../describe.ts';
import type { Snapshot } from '../snapshot.ts';
import { bullets, code, plain, table } from './markdown-writing.ts';

/** Writes the prose parts of the Markdown report, each as a list of blocks. */
export class ReportWriter {
  private readonly labelOf: (place: ProfileRegion) => string;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly utc: boolean,
  ) {
    this.labelOf = placeLabeller(snapshot.places.map(({ place }) => place));
  }

  opening({ start, end }: Span): string[] {
    const { scene, recordedAt, places } = this.snapshot;
    const facts = [
      `Recorded: ${this.time(recordedAt)}`,
      `Range: ${this.time(start)} to ${this.time(end)}`,
      ...places.map(({ account }) => {
        const through = account.endpoint ? ` at ${account.endpoint}` : '';
        return `Account: ${plain(describeAccount({ ...account, readOnly: false }) + through)}`;
      }),
    ];
    const gaps = gapSentences(this.snapshot).map(plain);
    return [
      `# Snapshot of ${plain(viewName(scene))}`,
      bullets(facts),
      ...(gaps.length > 0 ? ['## Not in this snapshot', bullets(gaps)] : []),
    ];
  }

  /** Lists the events oldest first. `history` is newest first. */
  timeline(history: readonly HistoryItem[], alarms: readonly Alarm[]): string[] {
    // Auto Scaling's own alarms run their action again every minute, which would bury everything else.
    const scaling = new Set(alarms.filter(isScalingAlarm).map(alarmKey));
    const listed = history.filter((item) => {
      const event = eventOf(item);
      return !(
        event.kind === 'action' &&
        event.succeeded &&
        scaling.has(alarmKey({ name: item.alarmName, place: item.place }))
      );
    });
    const rows = listed.toReversed().map((item) => {
      const alarm = { name: item.alarmName, place: item.place };
      const happened = lineText(eventLine(eventOf(item))).replace(/ {2}/, ': ');
      return [this.time(item.time), this.name(alarm), plain(happened)];
    });
    const isUnread = this.snapshot.places.some(({ histories }) => histories.some(({ problem }) => problem));
    const nothing = isUnread ? 'The history could not be read.' : 'The history has nothing in this range.';
    const unlisted = history.length - listed.length;
    return [
      '## Timeline',
      ...(rows.length > 0 ? [table(['Time', 'Alarm', 'What happened'], rows)] : []),
      ...(unlisted > 0 ? [`Actions run by Auto Scaling's own alarms, and not listed: ${unlisted}.`] : []),
      ...(history.length === 0 ? [nothing] : []),
    ];
  }

  alarmsHeading(involved: number, all: number): string[] {
    const isUnread = this.snapshot.places.some(({ problem }) => problem);
    const count = `${involved} of ${all} alarms were firing or changed state in this range.`;
    return ['## Alarms', isUnread ? `Not all the alarms could be read. Of those that could, ${count}` : count];
  }

  alarm(row: AlarmRow): string[] {
    const { state, since, definition } = row.alarm;
    const until = row.mute?.until === undefined ? '' : `, until ${this.time(row.mute.until)}`;
    const facts = [
      `When recorded: ${stateWord(state).text}${since === undefined ? '' : `, since ${this.time(since)}`}`,
      ...(row.failed ?? []).map(({ words, isInferred }) =>
        isInferred
          ? `A page may have reached nobody: ${plain(words)} (when recorded)`
          : `Failed action: ${plain(words)}`,
      ),
      `Condition: ${plain(conditionWords(definition))}`,
      ...(silences(row).length > 0 ? [`Silenced: ${silences(row).join(', ')}${until}`] : []),
    ];
    return [`### ${this.name(row.alarm)}`, bullets(facts)];
  }

  private name({ name, place }: Pick<Alarm, 'name' | 'place'>): string {
    return `${code(name)} ${plain(this.labelOf(place))}`.trimEnd();
  }

  private time(time: number): string {
    return formatTimestamp(time, this.utc);
  }
}
