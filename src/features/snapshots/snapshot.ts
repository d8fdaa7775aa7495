// A snapshot is plain data: what is declared here is what the file holds.

import type { AlarmDefinition, AlarmRef } from '../../cloudwatch/alarm/alarm.ts';
import type { FailedDelivery } from '../../cloudwatch/alarm/history/failed-actions.ts';
import type { Mute } from '../../cloudwatch/alarm/mute.ts';
import type { Api } from '../../cloudwatch/api.ts';
import type { ShownDashboard } from '../../cloudwatch/dashboard/viewing.ts';
import type { Graph } from '../../cloudwatch/graph/graph.ts';
import type { LearnedUnit } from '../../cloudwatch/graph/view.ts';
import type { LogQueryResult } from '../../cloudwatch/log-query/results.ts';
import type { Account, ProfileRegion } from '../../cloudwatch/place.ts';
import type { Series, SeriesRequest } from '../../cloudwatch/series.ts';
import type { Span, TimeRange } from '../../lib/time/range.ts';
import type { RecordableView } from '../../ui/shell/slots.ts';

/** What a snapshot is of, and a replay opens on. */
export type RecordedView =
  | { readonly kind: 'dashboard'; readonly dashboard: ShownDashboard }
  | { readonly kind: 'graph'; readonly graph: Graph }
  | ({ readonly kind: 'view' } & RecordableView)
  | { readonly kind: 'alarms'; readonly range: TimeRange; readonly opened?: AlarmRef; readonly timeline?: true };

interface MayFail {
  /** Why it could not be read. */
  readonly problem?: string;
}

interface MayNotExist extends MayFail {
  /** Set when the endpoint has no such feature, so nothing was lost. */
  readonly unsupported?: true;
}

export interface RecordedGraph extends MayFail {
  /** The request, with its place filled in. */
  readonly request: SeriesRequest;
  readonly series: readonly (Omit<Series, 'error'> & MayFail)[];
  readonly notes: readonly string[];
}

/** Every history item of that alarm and type from `start` to `end`, newest first. */
export interface RecordedHistory extends Span, MayNotExist {
  readonly alarmName?: string;
  readonly type?: string;
  readonly items: readonly Api.AlarmHistoryItem[];
}

/** In the shape of a DescribeAlarms reply. */
export type AlarmLists = Readonly<Record<string, readonly AlarmDefinition[]>>;

export interface RecordedPlace extends MayFail {
  readonly place: ProfileRegion;
  readonly account: Omit<Account, 'callerArn' | 'readOnly'>;
  readonly alarms: AlarmLists;
  /** Set where CloudWatch did not know log alarms. */
  readonly withoutLogAlarms?: true;
  readonly histories: readonly RecordedHistory[];
  /** The failed actions of its firing alarms. If absent, they are worked out from the histories. */
  readonly failedActions?: readonly (FailedDelivery & { readonly alarmName: string })[];
  /** How many firing alarms' actions were not checked, because there were too many. */
  readonly uncheckedActions?: number;
}

/** The answer to a poll. Its key decides which one of the optional fields holds the answer. */
export interface Lookup extends MayNotExist {
  readonly key: string;
  readonly place: ProfileRegion;
  /** For a poll of another feature's view, whose `ViewRecording` checks it. */
  readonly value?: unknown;
  readonly unit?: LearnedUnit;
  readonly logResult?: LogQueryResult;
  readonly choices?: readonly string[];
  readonly contributors?: readonly string[];
  readonly alarms?: AlarmLists;
  readonly mutes?: readonly Omit<Mute, 'place'>[];
}

export interface Snapshot {
  readonly recordedAt: number;
  readonly scene: RecordedView;
  /** What should be here and could not be read. */
  readonly missing: readonly string[];
  /** What was left out on purpose. */
  readonly omitted: readonly string[];
  /** Never empty. The first fills in the gaps of any partial place. */
  readonly places: readonly RecordedPlace[];
  readonly graphs: readonly RecordedGraph[];
  readonly lookups: readonly Lookup[];
}

export function rangeOf(view: RecordedView): TimeRange {
  if (view.kind === 'dashboard') return view.dashboard.viewing.range;
  return view.kind === 'graph' ? view.graph.range : view.range;
}
