import { Box } from 'ink';
import { type ReactNode, useMemo, useState } from 'react';
import type { Alarm } from '../../../../cloudwatch/alarm/alarm.ts';
import type { ProfileRegion } from '../../../../cloudwatch/place.ts';
import { clamp } from '../../../../lib/clamp.ts';
import { Failure } from '../../../../lib/failure.ts';
import { formatRange } from '../../../../lib/time/format.ts';
import type { TimeRange } from '../../../../lib/time/range.ts';
import { useScreen } from '../../../../terminal/hooks.ts';
import { Lines } from '../../../../terminal/lines.tsx';
import { Section, titled } from '../../../../ui/controls/section.tsx';
import { useList } from '../../../../ui/controls/use-list.ts';
import { usePlan } from '../../../../ui/dialogs/use-plan.tsx';
import { padded } from '../../../../ui/graph/graph-panel.tsx';
import { useAppContext, useViewport } from '../../../../ui/shell/app-context.ts';
import { useFreshness, useNotice } from '../../../../ui/shell/slots.ts';
import { useWriteTime } from '../../../../ui/shell/use-time.ts';
import { useWatch } from '../../../../ui/shell/use-watch.ts';
import { usualBacktestRange } from '../backtest/backtest.ts';
import { backtestLines } from '../backtest/backtest-lines.ts';
import { type LiveBacktest, useBacktest } from '../backtest/use-backtest.ts';
import { useEditorContext } from '../context.ts';
import type { AlarmDraft } from '../draft/draft.ts';
import { ruleTreeLines, ruleValueLines } from '../pick/rule-editor.tsx';
import { THRESHOLD_ROW } from './condition-rows.ts';
import type { Form } from './form.ts';
import { formLines } from './form-lines.ts';
import { formRows } from './rows.tsx';
import { useDraft } from './use-draft.ts';
import { messageText, rowOf, useFieldMessages } from './use-field-messages.ts';
import { useExtraKeys, useFieldKeys } from './use-form-keys.ts';
import { useLeaving } from './use-leaving.ts';

const WIDTH_FOR_SIDE_BY_SIDE = 76;
const HEIGHT_FOR_CHART_BELOW = 18;

export interface FormViewProps {
  readonly draft: AlarmDraft;
  readonly place: ProfileRegion;
  /** The alarm that is being edited. Absent for a new one. */
  readonly original?: Alarm;
  /** The alarm that is being copied. */
  readonly model?: AlarmDraft;
  /** Shown for as long as the form is open. */
  readonly caution?: string;
}

interface Size {
  readonly width: number;
  readonly height: number;
}

/** The panel goes beside the fields, or below them, where it shrinks to a ribbon and a verdict. */
function layOut(width: number, height: number): { isBeside: boolean; fields: Size; panel: Size } {
  if (width >= WIDTH_FOR_SIDE_BY_SIDE) {
    const left = clamp(Math.round(width * 0.4), 37, 64);
    return { isBeside: true, fields: { width: left, height }, panel: { width: width - left - 2, height } };
  }
  const below = height >= HEIGHT_FOR_CHART_BELOW ? Math.max(9, height - 18) : clamp(height - 3, 0, 2);
  return { isBeside: false, fields: { width, height: height - below }, panel: { width: width - 2, height: below } };
}

/** An alarm's fields, beside what it would have done. */
export function FormView(props: FormViewProps): ReactNode {
  const editor = useEditorContext();
  const { source, utc } = editor.app;
  const { width, height } = useViewport();
  const draftState = useDraft(props.draft, props.place, props.original);
  const { place, original, isChanged } = draftState;
  const region = useWatch(source.account(place)).value?.region;
  const [chosenRange, setRange] = useState<TimeRange>();
  const { last } = usualBacktestRange(draftState.definition);
  const range = useMemo(() => chosenRange ?? { last }, [chosenRange, last]);
  const liveBacktest = useBacktest(draftState.definition, place, range, original);
  const { definition, isSuggested, unit, step } = liveBacktest;
  const draft: AlarmDraft = { ...props.draft, definition };

  const update: Form['update'] = (change) =>
    draftState.change((typed) => ({ ...typed, definition: change(typed.definition) }));
  const form: Form = {
    ...{ ...editor, definition, isSuggested, unit, step, place, region, update },
    isNew: !original,
    lastThreshold: draftState.lastThreshold,
    runPlan: usePlan(),
    set: (fields) => update((old) => ({ ...old, ...fields })),
  };
  const rows = formRows(form);
  const messages = useFieldMessages(form, draft, original);
  const { isBeside, fields, panel } = layOut(width, Math.max(1, height - 1));
  const initialKey = definition.AlarmRule === undefined || !original ? THRESHOLD_ROW : 'rule';
  const list = useList({ items: rows, keyOf: ({ key }) => key, height: fields.height, initialKey });

  function requireValid(): void {
    const problem = messages.find(({ isWarning }) => !isWarning);
    const row = problem && rowOf(rows, problem);
    if (!problem || !row) return;
    list.select(row);
    throw new Failure('invalid', messageText(problem, row));
  }
  useFieldKeys(rows, list);
  useExtraKeys(form, draftState, liveBacktest, setRange);
  useLeaving({ form, draft, model: props.model, draftState, liveBacktest, requireValid });
  useNotice(props.caution);

  const tested =
    liveBacktest.graph.rows.length > 0 && `backtest ${formatRange(range, { utc, now: liveBacktest.live.now })}`;
  const aside = [isChanged && 'not saved', region, tested].flatMap((part) => (part ? `· ${part}` : [])).join(' ');
  return (
    <Section title={titled(original ? `Edit ${original.name}` : 'New alarm', aside)} width={width} height={height}>
      <Box flexDirection={isBeside ? 'row' : 'column'} flexShrink={0}>
        <Lines lines={formLines({ rows, selected: list.selected, messages, ...fields })} {...fields} />
        <Box paddingLeft={1} flexShrink={0}>
          <SidePanel liveBacktest={liveBacktest} place={place} region={region} {...panel} />
        </Box>
      </Box>
    </Section>
  );
}

interface SidePanelProps {
  readonly liveBacktest: LiveBacktest;
  readonly place: ProfileRegion;
  readonly region: string | undefined;
  readonly width: number;
  readonly height: number;
}

/** What the alarm would do: its backtest, or for a composite, its rule as things stand. */
function SidePanel(props: SidePanelProps): ReactNode {
  return props.liveBacktest.definition.AlarmRule === undefined ? (
    <BacktestPanel {...props} />
  ) : (
    <RulePanel {...props} />
  );
}

function BacktestPanel({ liveBacktest, region, width, height }: SidePanelProps): ReactNode {
  const { utc } = useAppContext();
  const { glyphs } = useScreen();
  const writeTime = useWriteTime();
  return (
    <Lines
      lines={backtestLines(liveBacktest, { width, height, utc, glyphs, region, writeTime })}
      width={width}
      height={height}
    />
  );
}

function RulePanel({ liveBacktest, place, width, height }: SidePanelProps): ReactNode {
  const { source } = useAppContext();
  const watched = useWatch(source.alarms(place));
  useFreshness(watched);
  const { AlarmRule = '' } = liveBacktest.definition;
  const tree = watched.value && !watched.loading ? ruleTreeLines(AlarmRule, watched.value, width, source.now()) : [];
  return <Lines lines={padded([...ruleValueLines(AlarmRule, watched, width), ...tree], height)} width={width} />;
}
