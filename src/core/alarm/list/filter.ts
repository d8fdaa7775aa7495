import { actionsOn } from '../action.ts';
import { ALARM_STATES, type Alarm, STATE_NAMES } from '../alarm.ts';
import { alarmMetrics } from '../queries.ts';
import { type AlarmRow, isScalingAlarm, silences } from './row.ts';

export interface AlarmFilter {
  matches(row: AlarmRow): boolean;
  /** It looks for something by name, so it also finds the alarms that the live list hides. */
  readonly searches: boolean;
  /** Mute rules must be known for the answer to be complete. */
  readonly needsMutes: boolean;
  readonly needsHistory: boolean;
  /** A term that no alarm can match, such as `state:broken`. */
  readonly problem: string | undefined;
}

type Test = (row: AlarmRow) => boolean;

interface Term {
  readonly excludes: boolean;
  readonly field: string | undefined;
  readonly values: readonly string[];
}

const TRAITS = new Map<string, Test>([
  ['silenced', (row) => silences(row).length > 0],
  ['muted', (row) => row.mute !== undefined],
  ['off', (row) => silences(row).includes('actions off')],
  ['suppressed', (row) => silences(row).includes('suppressed')],
  ['flapping', (row) => row.flaps !== undefined],
  ['recovered', (row) => row.recovered === true],
  ['scaling', (row) => isScalingAlarm(row.alarm)],
  ...['metric', 'math', 'anomaly', 'composite', 'log', 'promql'].map((kind): [string, Test] => [
    kind,
    (row) => row.alarm.kind === kind,
  ]),
]);

const TERM = /(-(?=\S))?(?:(state|is|ns|namespace|action|region|profile):)?(?:"([^"]*)"?|(\S*))\s*/gy;

/** Every term must hold: `checkout -canary state:alarm,nodata ns:rds action:pager is:muted "two words"`. */
export function parseFilter(text: string): AlarmFilter {
  const terms = termsOf(text);
  const tests = terms.map((term): Test => {
    const choices = term.values.flatMap((value) => testsOf(term.field, value));
    return (row) => choices.some((test) => test(row)) !== term.excludes;
  });
  const traits = terms.flatMap(({ field, values }) => (field === 'is' ? values.flatMap(traitsNamed) : []));
  const isSearch = ({ excludes, field, values }: Term): boolean =>
    !excludes &&
    (field === undefined ||
      field === 'action' ||
      (field === 'is' && values.some((value) => traitsNamed(value).includes('scaling'))));
  return {
    matches: (row) => tests.every((test) => test(row)),
    searches: terms.some(isSearch),
    needsMutes: traits.includes('muted') || traits.includes('silenced'),
    needsHistory: traits.includes('flapping') || traits.includes('recovered'),
    problem: terms.flatMap(problemsOf)[0],
  };
}

function termsOf(text: string): Term[] {
  return [...text.trim().toLowerCase().matchAll(TERM)]
    .map(([, minus, field, quoted, bare = '']): Term => {
      const values = quoted === undefined && field ? bare.split(',') : [quoted ?? bare];
      return { excludes: minus !== undefined, field, values: values.filter((value) => value !== '' && value !== '-') };
    })
    .filter((term) => term.values.length > 0);
}

function traitsNamed(start: string): string[] {
  return [...TRAITS.keys()].filter((trait) => trait.startsWith(start));
}

/** A state or trait may be cut short, so that the list does not empty while it is being typed. */
function testsOf(field: string | undefined, value: string): Test[] {
  switch (field) {
    case 'state': {
      const start = value.replace(/[\s_-]/g, '');
      const states = ALARM_STATES.filter((state) => STATE_NAMES[state].some((name) => name.startsWith(start)));
      return states.map((state) => (row) => row.alarm.state === state);
    }
    case 'is':
      return traitsNamed(value).flatMap((trait) => TRAITS.get(trait) ?? []);
    case 'region':
    case 'profile':
      return [(row) => (row.alarm.place[field] ?? '').toLowerCase().includes(value)];
    case 'action':
      return [(row) => textOf(row.alarm).actions.includes(value)];
    case undefined:
      return [(row) => textOf(row.alarm).words.includes(value)];
    default:
      return [(row) => textOf(row.alarm).namespaces.includes(value)];
  }
}

function problemsOf({ field, values }: Term): string[] {
  const known = field === 'state' ? 'alarm, nodata or ok' : [...TRAITS.keys()].join(', ');
  return values
    .filter((value) => testsOf(field, value).length === 0)
    .map((value) => `${field}:${value} matches nothing; use ${known}`);
}

type Searchable = Readonly<Record<'words' | 'namespaces' | 'actions', string>>;

const searchable = new WeakMap<Alarm, Searchable>();

/** Descriptions are left out: a runbook that mentions a word must not let `-word` hide its alarm. */
function textOf(alarm: Alarm): Searchable {
  let text = searchable.get(alarm);
  if (!text) {
    const metrics = alarmMetrics(alarm.definition).map((query) => query.metric);
    const named = metrics.flatMap(({ name, dimensions }) => [name, ...dimensions.map(({ value }) => value)]);
    const actions = ALARM_STATES.flatMap((state) => actionsOn(alarm.definition, state));
    const join = (parts: readonly string[]): string => parts.join('\n').toLowerCase();
    text = {
      words: join([alarm.name, ...named]),
      namespaces: join(metrics.map(({ namespace }) => namespace)),
      actions: join(actions.flatMap(({ arn, label }) => [arn, label])) || 'none',
    };
    searchable.set(alarm, text);
  }
  return text;
}
