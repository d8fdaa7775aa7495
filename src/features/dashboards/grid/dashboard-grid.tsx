import { Box } from 'ink';
import { memo, type ReactNode, useMemo, useState } from 'react';
import { placeLabeller } from '../../../cloudwatch/alarm/text/places.ts';
import { sameJson } from '../../../cloudwatch/dashboard/body.ts';
import type { Preferences } from '../../../cloudwatch/dashboard/layout.ts';
import type { Widget } from '../../../cloudwatch/dashboard/widget.ts';
import type { Graph } from '../../../cloudwatch/graph/graph.ts';
import { type LogContent, logRequest } from '../../../cloudwatch/log-query/widget.ts';
import type { ProfileRegion } from '../../../cloudwatch/place.ts';
import type { SeriesInterest } from '../../../data/source.ts';
import { cutMiddle, joinLines, lineWidth, spread } from '../../../lib/text/fit.ts';
import type { Line } from '../../../lib/text/line.ts';
import { formatDuration, formatPeriod } from '../../../lib/time/duration.ts';
import { formatRange, formatTime, type TimeStyle } from '../../../lib/time/format.ts';
import { useHasPainted } from '../../../terminal/after-paint.ts';
import { useScreen } from '../../../terminal/hooks.ts';
import { Lines } from '../../../terminal/lines.tsx';
import { Placeholder } from '../../../ui/controls/placeholder.tsx';
import { type CaptionPart, fitCaption, headingLine } from '../../../ui/graph/caption.ts';
import { CursorContext } from '../../../ui/graph/cursor-lines.tsx';
import { useKeyLabel, useKeys } from '../../../ui/keys/use-keys.ts';
import { useAppContext, useViewport } from '../../../ui/shell/app-context.ts';
import { useMessages, useNavigation } from '../../../ui/shell/shell.ts';
import { NamedView } from '../../../ui/shell/views.ts';
import { useEditKeys } from '../edit/use-edit-keys.ts';
import { EDIT_KEYS, ENLARGED_KEYS, SAVE_KEYS } from '../keys.ts';
import { variableValue } from '../template/variables.ts';
import { WidgetView, type WidgetViewProps } from '../widgets/widget-view.tsx';
import type { GridSize } from './fit.ts';
import { type GridOptions, type GridState, useGrid } from './use-grid.ts';
import type { DashboardTime } from './use-time.ts';
import type { Variables } from './use-variables.ts';
import { useWidgetKeys } from './use-widget-keys.ts';

export interface DashboardGridProps extends GridOptions {
  /** The kind of dashboard, for the title bar. */
  readonly origin: string;
  /** Mounted only while no widget is enlarged, so that the caller can bind keys to the grid. */
  readonly children?: ReactNode;
}

/** Draws a dashboard body from live or recorded data. Only the widgets in view are read and fetched. */
export function DashboardGrid({ origin, children, ...options }: DashboardGridProps): ReactNode {
  const { name, body, editor } = options;
  const { source, utc } = useAppContext();
  const { live } = useScreen();
  const viewport = useViewport();
  const hasTitle = viewport.height > 1;
  const size = { width: viewport.width, height: viewport.height - Number(hasTitle) };
  const [enlarged, setEnlarged] = useState<Omit<EnlargedProps, 'close'>>();
  const grid = useGrid(options, size, !enlarged);
  const { selected, selection, frames, onScreen, time } = grid;

  // Capture the widget now, since another process may move or remove it before the edit is saved.
  const enlarge = (editing: boolean): void => {
    const initial = selected?.graph;
    setEnlarged(
      initial && {
        initial,
        editing,
        every: grid.refresh,
        keep: editor && ((edited) => keepGraph(editor, initial, edited)),
      },
    );
  };
  const navigation = useNavigation();
  const openQuery = (content: LogContent): void => {
    const range = selected ? time.rangeOf(selected.index, selected.widget) : time.viewing.range;
    navigation.push({ view: 'log-query', groups: [], range, request: logRequest(content, range) });
  };
  useWidgetKeys(enlarged ? undefined : selected, grid.region, () =>
    selected?.widget.content.kind === 'log' ? openQuery(selected.widget.content) : enlarge(false),
  );
  const editing = {
    body,
    selected,
    range: time.viewing.range,
    select: selection.select,
    editGraph: () => enlarge(true),
  };
  const keepGraph = useEditKeys(enlarged ? undefined : editor, editing);

  // Enlarging a widget must not change it, but changes made there can still be saved afterwards.
  const [unsaved, setUnsaved] = useState<{ keep(): Promise<void> }>();
  const messages = useMessages();
  const keepKey = useKeyLabel(EDIT_KEYS, 'keepChanges');
  useKeys(EDIT_KEYS, {
    keepChanges: !enlarged && unsaved && (() => unsaved.keep().then(() => setUnsaved(undefined))),
  });
  const close = (graph: Graph, changed = false): void => {
    if (graph.range !== enlarged?.initial.range) time.setRange(graph.range);
    const keep = changed ? enlarged?.keep : undefined;
    setUnsaved(keep && { keep: () => keep(graph) });
    if (keep) messages.say(`The widget is as it was. Press ${keepKey} to keep your changes.`);
    setEnlarged(undefined);
  };
  if (enlarged) return <Enlarged {...enlarged} close={close} />;
  const regions = onScreen.flatMap(({ index }) => regionsOf(grid.widgetAt(index)));
  const place = placeLabel(source.places, regions);
  const position = live && selection.frame ? `${frames.indexOf(selection.frame) + 1}/${frames.length} ` : '';
  return (
    <>
      {children}
      <Lines
        lines={
          hasTitle ? [titleBar({ ...grid, name, origin, position, place }, size.width, { utc, now: source.now() })] : []
        }
        width={size.width}
      />
      <Cells grid={grid} {...size} />
    </>
  );
}

function Cells({ grid, width, height }: GridSize & { readonly grid: GridState }): ReactNode {
  const { live } = useScreen();
  const addKey = useKeyLabel(EDIT_KEYS, 'addGraph');
  const saveKey = useKeyLabel(SAVE_KEYS, 'add');
  const { onScreen, selection, time, styles, variables } = grid;
  const hasPainted = useHasPainted();
  if (onScreen.length === 0 || variables.loading) {
    const empty = `This dashboard has no widgets.${live ? ` Press ${addKey} to search for a metric, or ${saveKey} on any graph or alarm to add it.` : ''}`;
    return <Placeholder watched={variables} what="its variables" empty={empty} width={width} height={height} />;
  }
  return (
    <Box ref={selection.ref} width={width} height={height} flexShrink={0} overflow="hidden">
      {onScreen.map((frame) => {
        const { index } = frame;
        const widget = grid.widgetAt(index);
        return (
          <CursorContext key={index} value={time.cursorOf(index, widget)}>
            <Cell
              x={frame.x}
              y={frame.y - selection.top}
              width={frame.width}
              height={frame.height}
              widget={widget}
              looks={styles}
              every={grid.refresh}
              period={time.viewing.period}
              range={time.rangeOf(index, widget)}
              selected={live && index === selection.frame?.index}
              passing={selection.top > 0}
              link={grid.linkOf(widget)}
              hasPainted={hasPainted}
            />
          </CursorContext>
        );
      })}
    </Box>
  );
}

const POINTER: Line = [{ text: '┃', role: 'accent' }];
/** From this size, a widget can spare a column or a row to stand clear of the next. */
const SPACIOUS = { width: 50, height: 12 };

interface CellProps extends WidgetViewProps {
  readonly x: number;
  readonly y: number;
  /** The first frame has only titles, since working out what each widget will fetch would hold it back. */
  readonly hasPainted: boolean;
}

/** A widget in its place. Its first column keeps it from its neighbour, and shows when it is selected. */
const Cell = memo(function Cell({ x, y, hasPainted, ...props }: CellProps): ReactNode {
  const { widget, width, height, selected } = props;
  const isTitleOnly = !hasPainted && widget.content.kind !== 'text';
  const gutter = useMemo(() => (selected ? Array.from({ length: height }, () => POINTER) : []), [selected, height]);
  const inner = {
    width: Math.max(1, width - (width >= SPACIOUS.width ? 2 : 1)),
    height: height - (height >= SPACIOUS.height && widget.content.kind !== 'text' ? 1 : 0),
  };
  return (
    <Box position="absolute" marginLeft={x} marginTop={y} width={width} height={height}>
      <Lines lines={gutter} width={1} height={inner.height} />
      <Box flexDirection="column" {...inner} flexShrink={0}>
        {isTitleOnly ? (
          <Lines lines={[headingLine(widget.title, [], inner.width, selected)]} width={inner.width} />
        ) : (
          <WidgetView {...props} {...inner} />
        )}
      </Box>
    </Box>
  );
});

/** The regions that a widget reads. Undefined stands for the app's first. */
function regionsOf({ content }: Widget): (string | undefined)[] {
  if (content.kind === 'metric') return content.graph.rows.map((row) => row.region ?? content.graph.region);
  if (content.kind === 'log') return [content.region];
  if (content.kind === 'alarms') return content.alarms.map(({ region }) => region);
  return content.kind === 'alarm-graph' ? [content.alarm.region] : [];
}

/** Says where the widgets are read from when the app's header names several places, and is otherwise empty. */
function placeLabel(places: readonly ProfileRegion[], regions: readonly (string | undefined)[]): string {
  const [first] = places;
  if (!first) return '';
  const label = placeLabeller(places);
  return [...new Set(regions.map((region = first.region) => label({ ...first, region })))].join(', ');
}

interface TitleBarProps {
  readonly name: string;
  /** The kind of dashboard, such as a layout or a file. */
  readonly origin: string;
  /** The profile and region that it is read from, if the app has several. */
  readonly place: string;
  readonly time: DashboardTime;
  readonly refresh: Preferences['refresh'];
  readonly variables: Variables;
  /** Which widget is selected, and of how many. */
  readonly position: string;
}

function titleBar(
  { name, origin, place, time, refresh, variables, position }: TitleBarProps,
  width: number,
  style: TimeStyle,
): Line {
  const { viewing, cursor, unlinked } = time;
  const parts: (CaptionPart | false)[] = [
    place !== '' && { text: place, role: 'accent' },
    { text: origin, role: 'muted', drop: 5 },
    { text: formatRange(viewing.range, style) },
    typeof viewing.period === 'number' && { text: `period ${formatPeriod(viewing.period)}`, drop: 2 },
    refresh === 'off' && { text: 'refresh off', role: 'warning' },
    typeof refresh === 'number' && { text: `every ${formatDuration(refresh)}`, role: 'muted', drop: 4 },
    unlinked && { text: 'own range', role: 'accent', drop: 1 },
    cursor !== undefined && { text: `cursor ${formatTime(cursor, style)}`, role: 'accent' },
    ...variables.variables.flatMap((variable) => {
      const value = variableValue(variable, variables.values);
      return variable.visible && value !== undefined ? [{ text: `${variable.label}: ${value}`, drop: 3 }] : [];
    }),
  ];
  const right: Line = [{ text: position, role: 'muted' }];
  const title: Line = [{ text: ` ${cutMiddle(name, Math.floor(width / 2.5))}`, role: 'heading' }];
  const caption = fitCaption(
    parts.filter((part) => part !== false),
    width - lineWidth(title) - lineWidth(right) - 3,
  );
  return spread(joinLines([title, caption], '  '), right, width);
}

interface EnlargedProps {
  readonly initial: Graph;
  /** True if the widget was opened for editing, in which case leaving saves it. */
  readonly editing: boolean;
  readonly every: SeriesInterest['every'];
  /** Absent where nothing can be saved. */
  keep?(graph: Graph): Promise<void>;
  /** `unsaved` is true if the graph has changes that were not saved. */
  close(graph: Graph, unsaved?: boolean): void;
}

/** A widget in the full graph view. */
function Enlarged({ initial, editing, every, keep, close }: EnlargedProps): ReactNode {
  const [graph, setGraph] = useState(initial);
  const interest = useMemo(() => ({ every }), [every]);
  const changed = !sameJson({ ...graph, range: initial.range }, initial);
  const save = async (): Promise<void> => {
    await keep?.(graph);
    close(graph);
  };
  useKeys(ENLARGED_KEYS, {
    close: editing && changed ? { run: save, label: 'save and go back' } : () => close(graph, changed),
    keep: keep && changed && !editing && save,
  });
  return <NamedView view="graph-editor" graph={graph} onChange={setGraph} interest={interest} />;
}
