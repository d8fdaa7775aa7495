import { Box } from 'ink';
import { memo, type ReactNode, useContext, useMemo, useState } from 'react';
import { type Viewing, widgetGraph } from '../../../cloudwatch/dashboard/viewing.ts';
import type { MetricContent, Widget } from '../../../cloudwatch/dashboard/widget.ts';
import type { WidgetStyles } from '../../../cloudwatch/dashboard/widget-styles.ts';
import { isSplit } from '../../../cloudwatch/explorer/explorer.ts';
import { type LogContent, logRequest } from '../../../cloudwatch/log-query/widget.ts';
import type { SeriesInterest } from '../../../data/source.ts';
import type { TimeRange } from '../../../lib/time/range.ts';
import { useLastPainted } from '../../../terminal/after-paint.ts';
import { Lines } from '../../../terminal/lines.tsx';
import { CursorContext } from '../../../ui/graph/cursor-lines.tsx';
import { noteLine, PanelAtCursor } from '../../../ui/graph/graph-panel.tsx';
import { useAppContext } from '../../../ui/shell/app-context.ts';
import { NamedView } from '../../../ui/shell/views.ts';
import { AlarmGraphWidget, AlarmsWidget } from './alarm-widgets.tsx';
import { ExplorerWidget } from './explorer-widget.tsx';
import { NumberWidget } from './number-widget.tsx';
import { BrokenWidget, ForeignWidget, TextWidget } from './static-widgets.tsx';

/** What every kind of widget is given. */
export interface WidgetProps {
  readonly widget: Widget;
  readonly width: number;
  readonly height: number;
  readonly selected: boolean;
}

export interface TimedWidgetProps extends WidgetProps {
  readonly cursor: number | undefined;
  readonly interest: SeriesInterest;
}

export interface WidgetViewProps extends WidgetProps {
  /** The dashboard's range, or the widget's own if it is unlinked. */
  readonly range: TimeRange;
  readonly period: Viewing['period'];
  readonly looks: WidgetStyles;
  readonly every: SeriesInterest['every'];
  /** True if the widget was scrolled into view. Its fetch then waits, in case it is scrolled out again. */
  readonly passing: boolean;
  /** A link to the widget in the console. */
  readonly link: string | undefined;
}

type ContentProps = WidgetViewProps & Pick<TimedWidgetProps, 'interest'>;

function AtCursor({ children }: { children(cursor: number | undefined): ReactNode }): ReactNode {
  return children(useContext(CursorContext));
}

function MetricWidget(props: ContentProps & { readonly content: MetricContent }): ReactNode {
  const { widget, content, range, period, looks, width, height, selected, interest } = props;
  const { source } = useAppContext();
  const graph = useMemo(
    () => ({ ...widgetGraph(content, { range, period }, looks, source.now(), range), title: widget.title }),
    [content, range, period, looks, source, widget.title],
  );
  if (content.graphsAcross && (graph.rows.length > 1 || graph.rows.some(isSplit)))
    return <AtCursor>{(cursor) => <ExplorerWidget {...props} graph={graph} cursor={cursor} />}</AtCursor>;
  if (content.view !== 'timeSeries')
    return <AtCursor>{(cursor) => <NumberWidget {...props} graph={graph} cursor={cursor} />}</AtCursor>;
  return <PanelAtCursor {...{ graph, width, height, selected, interest }} legend={content.legend} />;
}

function LogWidget(props: WidgetViewProps & { readonly content: LogContent }): ReactNode {
  const { widget, content, range, width, height, selected, every } = props;
  const cursor = useContext(CursorContext);
  const shown = {
    title: widget.title,
    shownAs: content.view,
    stacked: content.stacked,
    request: logRequest(content, range),
  };
  return (
    <Box flexDirection="column" height={height} flexShrink={0}>
      <NamedView view="log-query-panel" {...shown} {...{ width, height, cursor, selected, every }} />
    </Box>
  );
}

function Content(props: ContentProps): ReactNode {
  const { content } = props.widget;
  switch (content.kind) {
    case 'metric':
      return <MetricWidget {...props} content={content} />;
    case 'log':
      return <LogWidget {...props} content={content} />;
    case 'alarms':
      return <AlarmsWidget {...props} content={content} />;
    case 'alarm-graph':
      return <AtCursor>{(cursor) => <AlarmGraphWidget {...props} named={content.alarm} cursor={cursor} />}</AtCursor>;
    case 'text':
      return <TextWidget {...props} markdown={content.markdown} />;
    case 'foreign':
      return <ForeignWidget {...props} content={content} />;
    case 'broken':
      return <BrokenWidget {...props} content={content} />;
  }
}

/** One widget of any kind, at the time in `CursorContext`. Its props are plain or stable, so that it seldom renders. */
export const WidgetView = memo(function WidgetView(props: WidgetViewProps): ReactNode {
  const { widget, width, height, every, selected } = props;
  const [passing] = useState(props.passing);
  const focus = useLastPainted(selected);
  const interest = useMemo(() => ({ passing, every, focus }), [passing, every, focus]);
  const hasNotes = widget.notes.length > 0 && height > 3;
  return (
    <>
      <Content {...props} height={height - Number(hasNotes)} interest={interest} />
      {hasNotes && <Lines lines={[noteLine(widget.notes, width)]} width={width} />}
    </>
  );
});
