import type { CallOptions, Connection } from '../../../aws/connection.ts';
import { deniedTypes, deniedTypesFailure, unreadTypes } from '../../../aws/read/alarm-types.ts';
import { ALARMS_PER_PAGE, type AlarmQuery, alarmPages } from '../../../aws/read/alarms.ts';
import { readHistory } from '../../../aws/read/history.ts';
import type { Alarm } from '../../../cloudwatch/alarm/alarm.ts';
import type { AlarmFilter } from '../../../cloudwatch/alarm/filter.ts';
import { eventOf, type HistoryItem } from '../../../cloudwatch/alarm/history/event.ts';
import { alarmRow } from '../../../cloudwatch/alarm/row.ts';
import { Failure } from '../../../lib/failure.ts';
import { groupBy, inParts } from '../../../lib/group.ts';
import { type Clock, SECOND } from '../../../lib/time/clock.ts';
import type { Span } from '../../../lib/time/range.ts';
import { deletedAlarm, NO_ROW_CONTEXT } from '../deleted.ts';
import { type AlarmEvidence, isUnevaluated, markOfAlarm, markOfEvent, type StateMark } from './evidence.ts';

/** An account with more alarms than this is listed whole only at the start and the end. */
const MOST_LISTED_EACH_TIME = 3 * ALARMS_PER_PAGE;
/** A longer silence between two replies is a stretch that was not read. */
const LONGEST_SILENCE = 30 * SECOND;
const HISTORY_TYPES = ['StateUpdate', 'ConfigurationUpdate'] as const;

/** Gathers the evidence of one profile and region. Its times are by the server's clock. */
export class RegionReader {
  /** By name. An alarm that has matched the filter once stays, whatever is done to it. */
  readonly evidence = new Map<string, AlarmEvidence>();
  /** Every alarm of the last whole listing, and when that began. */
  whole?: { readonly alarms: readonly Alarm[]; readonly at: number };
  /** History has been read without a hole up to this time. */
  historyAt = Number.NEGATIVE_INFINITY;
  /** When the last poll of the alarms that succeeded began. */
  listedAt = Number.NEGATIVE_INFINITY;
  lastGap?: Span;
  lastReplyAt?: number;
  listFailure?: Failure;
  historyFailure?: Failure;
  private readonly history = new Map<string, StateMark[]>();
  private readonly seenItems = new Set<string>();
  /** The alarms that history has spoken of since they were last listed. */
  private readonly changed = new Set<string>();
  private accountId?: string;

  constructor(
    readonly connection: Connection,
    private readonly clock: Clock,
    private readonly filter: AlarmFilter,
    private readonly signal: AbortSignal,
    private readonly onReply: () => void,
  ) {}

  /** Credentials that are renewed during the wait may be another account's. */
  private get options(): CallOptions {
    return { signal: this.signal, accountId: this.accountId, priority: this.whole ? 'follow' : 'user' };
  }

  /** Notes the time now, and returns a function that gives it by the server's clock, which a reply may yet correct. */
  private stamp(): () => number {
    const local = this.clock.now();
    return () => this.connection.now() - (this.clock.now() - local);
  }

  async readAlarms(isFinal: boolean): Promise<void> {
    const began = this.stamp();
    const readsWhole = isFinal || !this.whole || this.whole.alarms.length <= MOST_LISTED_EACH_TIME;
    await (readsWhole ? this.readWhole() : this.readFiringAndWatched());
    this.listedAt = began();
  }

  private async readFiringAndWatched(): Promise<void> {
    const firing = new Set((await this.list({ StateValue: 'ALARM' })).map(({ name }) => name));
    const watched = [...this.evidence.values()];
    const few = watched.length <= ALARMS_PER_PAGE ? watched : watched.filter(({ alarm }) => alarm.state === 'ALARM');
    const names = [...new Set([...few.map(({ alarm }) => alarm.name), ...this.changed])].filter(
      (it) => !firing.has(it),
    );
    for (const AlarmNames of inParts(names, ALARMS_PER_PAGE)) {
      await this.list({ AlarmNames });
    }
  }

  private async readWhole(): Promise<void> {
    const began = this.stamp();
    const alarms = await this.list({});
    this.accountId ??= (await this.connection.account()).accountId;
    this.whole = { alarms, at: began() };
  }

  private async list(query: AlarmQuery): Promise<Alarm[]> {
    const began = this.stamp();
    const missing = new Set(query.AlarmNames ?? (query.StateValue ? [] : this.evidence.keys()));
    for (const name of missing) this.changed.delete(name);
    const alarms: Alarm[] = [];
    for await (const page of alarmPages(this.connection, query, this.options)) {
      alarms.push(...page);
      for (const alarm of page) {
        missing.delete(alarm.name);
        this.see(alarm, markOfAlarm(alarm), began());
      }
      const now = this.connection.now();
      const silence = { start: this.lastReplyAt ?? now, end: now };
      if (silence.end - silence.start > LONGEST_SILENCE) this.lastGap = silence;
      this.lastReplyAt = now;
      this.onReply();
    }
    const denied = deniedTypes(unreadTypes(this.connection));
    const mayBeMissing = (type: string): boolean =>
      this.filter.mayMatchUnread(type === 'LogAlarm' ? 'log' : 'composite', [
        ...alarms,
        ...(this.whole?.alarms ?? []),
      ]) || [...this.evidence.values()].some(({ alarm }) => alarm.listedIn === `${type}s`);
    if (denied.some(mayBeMissing)) throw deniedTypesFailure(denied);
    for (const name of missing) {
      const alarm = this.evidence.get(name)?.alarm;
      if (alarm) this.see(alarm, { time: began(), state: 'deleted' }, began());
    }
    return alarms;
  }

  private see(alarm: Alarm, mark: StateMark, seenAt: number): void {
    const known = this.evidence.get(alarm.name);
    if (!known && !this.filter.matches(alarmRow(alarm, NO_ROW_CONTEXT))) return;
    const { listed = [] } = known ?? {};
    const last = listed.at(-1);
    const isSame = last?.state === mark.state && (known?.alarm.since === alarm.since || mark.state === 'deleted');
    // A change that the server does not date is put at the moment when it was seen.
    const dated = last && mark.time <= last.time ? { ...mark, time: seenAt } : mark;
    const history = this.historyOf(alarm.name);
    const unevaluatedAt = isUnevaluated(alarm) ? seenAt : known?.unevaluatedAt;
    this.evidence.set(alarm.name, {
      alarm,
      seenAt,
      unevaluatedAt,
      history,
      listed: isSame ? listed : [...listed, dated],
    });
  }

  private historyOf(name: string): StateMark[] {
    const marks = this.history.get(name) ?? [];
    this.history.set(name, marks);
    return marks;
  }

  /** Reads by type, which leaves out the actions that scaling alarms repeat every minute. */
  async readHistory(start: number, waitBegan: number): Promise<void> {
    const began = this.stamp();
    const reads = HISTORY_TYPES.map(async (type) =>
      this.take(await readHistory(this.connection, { type, start }, this.options), waitBegan),
    );
    const refusal = (await Promise.allSettled(reads)).find((read) => read.status === 'rejected');
    if (refusal) throw refusal.reason;
    if (unreadTypes(this.connection, 'DescribeAlarmHistory').length > unreadTypes(this.connection).length) {
      throw new Failure('denied', 'Not allowed to read the history of every kind of alarm');
    }
    this.historyAt = began();
  }

  private take(newestFirst: readonly HistoryItem[], waitBegan: number): void {
    const idOf = ({ alarmName, time, raw }: HistoryItem): string => `${time} ${alarmName} ${raw.HistorySummary}`;
    // Items that are alike in all of that are told apart by their number.
    const numbers = groupBy(newestFirst, idOf);
    for (const item of newestFirst.toReversed()) {
      const id = `${idOf(item)} ${numbers.get(idOf(item))?.toReversed().indexOf(item)}`;
      if (this.seenItems.has(id)) continue;
      this.seenItems.add(id);
      const mark = markOfEvent(eventOf(item));
      const isWatched = this.evidence.has(item.alarmName);
      if (mark) this.historyOf(item.alarmName).push(mark);
      if (isWatched || item.raw.HistoryItemType === 'ConfigurationUpdate') this.changed.add(item.alarmName);
      // An alarm can come and go without any listing showing it.
      if (mark?.state === 'deleted' && !isWatched && item.time > waitBegan)
        this.see(deletedAlarm(item), mark, item.time);
    }
    this.onReply();
  }
}
