import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import {
  type LogQuery,
  type LogQueryRequest,
  queryString,
  rangeInQuery,
  readLogQuery,
  timesInQuery,
} from '../../../cloudwatch/log-query/query.ts';
import { startsPartly } from '../../../cloudwatch/log-query/results.ts';
import { settled } from '../../../data/watch.ts';
import { describeFailure, Failure } from '../../../lib/failure.ts';
import { cutMiddle, lineWidth, spread } from '../../../lib/text/fit.ts';
import type { Line } from '../../../lib/text/line.ts';
import { rule } from '../../../lib/text/table.ts';
import { MINUTE } from '../../../lib/time/clock.ts';
import { formatAge } from '../../../lib/time/duration.ts';
import { formatRange } from '../../../lib/time/format.ts';
import { isLive } from '../../../lib/time/range.ts';
import { Lines } from '../../../terminal/lines.tsx';
import { Placeholder } from '../../../ui/controls/placeholder.tsx';
import type { Choice } from '../../../ui/dialogs/picker.tsx';
import { useDialogs } from '../../../ui/dialogs/use-dialogs.tsx';
import { useTextEditor } from '../../../ui/dialogs/use-text-editor.ts';
import { type CaptionPart, fitCaption } from '../../../ui/graph/caption.ts';
import { useTimeNavigation } from '../../../ui/graph/use-time-navigation.ts';
import { DIALOG_KEYS } from '../../../ui/keys/groups.ts';
import { useKeyLabel, useKeys } from '../../../ui/keys/use-keys.ts';
import { useAppContext, useViewport } from '../../../ui/shell/app-context.ts';
import { useMessages } from '../../../ui/shell/shell.ts';
import { type RecordableView, usePublishSelection } from '../../../ui/shell/slots.ts';
import { useNow } from '../../../ui/shell/use-time.ts';
import { useWatch } from '../../../ui/shell/use-watch.ts';
import { drawnSeries } from '../draw/use-result-chart.ts';
import { groupWords, progressWords, resultWords } from '../draw/wording.ts';
import type { LogQueryRoute } from '../feature.ts';
import { QUERY_KEYS } from '../keys.ts';
import { scanWords } from '../run/estimate.ts';
import { watchEstimate } from '../run/watch.ts';
import { useLinesRoute } from '../use-lines-route.ts';
import {
  NEWEST_LINES,
  type QueryDraft,
  recentQueries,
  rememberQuery,
  savedQueriesPoll,
  startersFor,
} from './library.ts';
import { Results } from './results.tsx';
import { useQueryField } from './use-query-field.ts';
import { type EditorRun, useRun } from './use-run.ts';

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();
const hasSource = ({ groups, selector }: LogQuery): boolean => groups.length > 0 || selector !== undefined;

/** The groups, the range, and what a run would cost. */
function Heading({ request, priced }: { readonly request: LogQueryRequest; readonly priced: LogQuery }): ReactNode {
  const { source, clock, utc } = useAppContext();
  const { width } = useViewport();
  const wanted = source.recordedAt === undefined && hasSource(priced);
  const { value, error } = useWatch(wanted ? watchEstimate(source, clock, { ...request, query: priced }) : undefined);
  const size =
    value?.bytes === undefined
      ? value || error
        ? 'price unknown'
        : 'pricing…'
      : `about ${scanWords(value.bytes, value.region)}`;
  const isCurrent = groupWords(priced) === groupWords(request.query);
  const right: Line = [
    { text: formatRange(request.range, { utc, now: source.now() }) },
    { text: wanted && isCurrent ? ` · ${size} ` : ' ', role: 'accent' },
  ];
  const groups = cutMiddle(groupWords(request.query), Math.max(1, width - lineWidth(right) - 3));
  return <Lines lines={[spread([{ text: ` ${groups}`, role: 'heading' }], right, width)]} width={width} />;
}

/** A rule that says how the run is going, or what it found. */
function Status({ run, notes }: { readonly run: EditorRun; readonly notes: readonly string[] }): ReactNode {
  const { width } = useViewport();
  const { value = {}, loading } = run.watched;
  const now = useNow(loading ? undefined : MINUTE / 4);
  const { result } = value;
  const age = result && run.request && isLive(run.request.range) ? now - result.ranAt : 0;
  const words = loading ? progressWords(value, now) : result ? resultWords(result) : '';
  const parts: CaptionPart[] = [
    ...notes.map((text): CaptionPart => ({ text, role: 'warning' })),
    ...words.split(' · ').map(
      (text, index): CaptionPart => ({
        text,
        role: loading ? 'accent' : 'muted',
        drop: / matched$/.test(text) ? 2 : Math.min(1, index),
      }),
    ),
    ...(age >= MINUTE ? [{ text: `${formatAge(age)} old`, role: 'accent' as const }] : []),
  ];
  return <Lines lines={[rule(words ? fitCaption(parts, width - 4) : [], width)]} width={width} />;
}

/** Picks a recent, saved or starter query. Saved ones are an extra, so a failure to list them stops nothing. */
function useLibrary({ query, place }: LogQueryRequest): () => Promise<QueryDraft | undefined> {
  const { source, folders } = useAppContext();
  const dialogs = useDialogs();
  const messages = useMessages();
  return async () => {
    const { value: saved = [], error } = await dialogs.waitFor('Queries', () =>
      settled(source.poll(savedQueriesPoll(place))),
    );
    if (error) messages.say(`Saved queries are not listed: ${describeFailure(error)}`, 'warning');
    const choices: Choice<QueryDraft>[] = [
      ...startersFor(query.groups).map((value) => ({ value, label: value.name, detail: 'starter' })),
      ...saved.map((value) => ({ value, label: value.name, detail: 'saved' })),
      ...recentQueries(folders).map((value) => ({ value, label: oneLine(value.text), detail: 'recent' })),
    ];
    return dialogs.pick({ title: 'Queries', choices, placeholder: 'type a name, or starter, saved or recent' });
  };
}

const ownRangeOf = (text: string): string => JSON.stringify(timesInQuery(text));

export function QueryEditor(route: LogQueryRoute): ReactNode {
  const { source, folders } = useAppContext();
  const { width, height } = useViewport();
  const dialogs = useDialogs();
  const messages = useMessages();
  const editOutside = useTextEditor();
  const given = route.request;
  const [draft, setDraft] = useState<QueryDraft>(
    given ? { text: queryString(given.query), language: given.query.language } : { text: route.query ?? '' },
  );
  const [groups, setGroups] = useState(given?.query.groups ?? route.groups);
  const [range, onRange] = useState(route.range);
  // Someone who opened it to write a query starts typing at once, and no letter may act as a key.
  const [typing, setTyping] = useState(!given && !route.run);
  const place = given?.place ?? route.place;
  const request = useMemo((): LogQueryRequest => {
    const query = { ...readLogQuery(draft.text, groups, draft.language), accountId: given?.query.accountId };
    return { query: { ...query, text: query.text || NEWEST_LINES }, range, place };
  }, [draft, groups, range, place, given]);
  // A SOURCE that is half typed is not worth an estimate.
  const [priced, setPriced] = useState(request.query);
  if (!typing && priced !== request.query) setPriced(request.query);

  const run = useRun(request, route);
  const { value, error, loading } = run.watched;
  const shown = value?.result ?? value?.running?.soFar;
  const ranText = run.request?.query.text ?? '';
  const series = useMemo(() => shown && drawnSeries(shown, ranText), [shown, ranText]);
  const result = value?.result;
  const recordable = useMemo((): RecordableView | undefined => {
    if (!run.request || !result) return undefined;
    const recorded = { view: 'log-query', groups: [], range: run.request.range, request: run.request, result } as const;
    return {
      route: recorded,
      name: `query of ${groupWords(run.request.query)}`,
      range: result.span,
      holds: 'log text',
    };
  }, [run.request, result]);
  useEffect(() => {
    // A query is remembered once it is sent, whether or not it works, so that a mistake can be mended.
    if (run.request && loading) rememberQuery(folders, { ...run.request.query, text: queryString(run.request.query) });
  }, [run.request, loading, folders]);
  const canRun = source.recordedAt === undefined;
  const pickQuery = useLibrary(request);

  // A query's own START and END set the range when they change, so that another can be chosen afterwards.
  const appliedRange = useRef(ownRangeOf(draft.text));
  function start(): void {
    if (!hasSource(request.query)) throw new Failure('invalid', 'Choose log groups, or begin the query with SOURCE');
    if (draft.text.trim() === '') setDraft({ text: NEWEST_LINES });
    const own = ownRangeOf(draft.text) === appliedRange.current ? undefined : rangeInQuery(draft.text, source.now());
    appliedRange.current = ownRangeOf(draft.text);
    setTyping(false);
    if (own) {
      // Its price has not been on screen yet.
      onRange(own);
      messages.say(`The range is now that of the query. ${runKey} runs it`);
    } else run.start(request);
  }
  async function pick(): Promise<void> {
    const chosen = await pickQuery();
    if (!chosen) return;
    setDraft(chosen);
    if (chosen.groups) setGroups(chosen.groups);
    setPriced(readLogQuery(chosen.text, chosen.groups ?? groups, chosen.language));
    setTyping(true);
  }
  async function askGroups(): Promise<void> {
    const help = 'Names or ARNs, with spaces between them. A SOURCE in the query overrides them.';
    const parse = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);
    setGroups((await dialogs.ask({ title: 'Log groups', initial: groups.join(' '), help, parse })) ?? groups);
  }

  const idle = canRun && !typing;
  const period = series?.[0]?.period;
  const { cursor } = useTimeNavigation({
    range,
    onRange,
    steps: period ? { period, columns: width } : undefined,
    active: idle,
  });
  usePublishSelection({ recordable, logs: useLinesRoute(request, cursor) });
  useKeys(QUERY_KEYS, {
    run: idle && !loading && start,
    stop: !typing && loading && run.stop,
    edit: idle && (() => setTyping(true)),
    editOutside:
      idle &&
      (async () => setDraft({ ...draft, text: await editOutside('query.txt', draft.text, (text) => text.trim()) })),
    library: idle && pick,
    groups: idle && askGroups,
  });
  useKeys(DIALOG_KEYS, {
    accept: typing && { run: start, label: 'run' },
    complete: typing && { run: pick, label: 'queries' },
    cancel: typing && { run: () => setTyping(false), label: 'stop typing' },
  });
  const field = useQueryField({
    ...{ draft, onChange: setDraft, active: typing, history: () => recentQueries(folders), width: width - 3 },
    mostRows: Math.max(1, Math.floor(height / (typing ? 3 : 5))),
  }).map(
    (line, row): Line => [
      { text: row === 0 ? ' › ' : '   ', role: 'key' },
      ...line,
      { text: draft.text === '' ? NEWEST_LINES : '', role: 'muted' },
    ],
  );

  const [runKey, pickKey] = [useKeyLabel(QUERY_KEYS, 'run'), useKeyLabel(QUERY_KEYS, 'library')];
  const [enter, tab] = [useKeyLabel(DIALOG_KEYS, 'accept'), useKeyLabel(DIALOG_KEYS, 'complete')];
  const notes = [
    ...(shown && JSON.stringify(run.request) !== JSON.stringify(request)
      ? [`From before the change: ${typing ? enter : runKey} runs it`]
      : []),
    ...(shown?.notes ?? []),
    ...(shown && series && startsPartly(series, shown.span) ? ['first bin partial'] : []),
  ];
  const invitation = `Nothing has run yet. Press ${typing ? enter : runKey} to run the query, or ${typing ? tab : pickKey} for a starter, saved or recent one.`;
  const size = { width, height: Math.max(1, height - field.length - 2) };
  return (
    <>
      <Heading request={request} priced={priced} />
      <Lines lines={field} width={width} />
      <Status run={run} notes={notes} />
      {run.request && shown?.results.length && !error ? (
        <Results request={run.request} result={shown} active={!typing && !loading} {...{ series, cursor }} {...size} />
      ) : (
        <Placeholder
          watched={run.watched}
          what="results"
          empty={shown ? 'No results in this range.' : invitation}
          {...size}
        />
      )}
    </>
  );
}
