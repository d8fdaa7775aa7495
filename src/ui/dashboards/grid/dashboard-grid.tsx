import { Box } from 'ink';
import { type ReactNode, useMemo, useState } from 'react';
import { type Body, widgetsOf } from '../../../core/dashboard/body.ts';
import { fitFrames, framesOnScreen } from '../../../core/dashboard/grid/fit.ts';
import type { Preferences } from '../../../core/dashboard/layout.ts';
import type { Looks } from '../../../core/dashboard/looks.ts';
import type { Values } from '../../../core/dashboard/template/placeholders.ts';
import { type Viewing, viewingOf, widgetGraph } from '../../../core/dashboard/viewing.ts';
import { widgetName } from '../../../core/dashboard/widget.ts';
import type { Graph } from '../../../core/graph.ts';
import { useDialogs } from '../../dialogs/use-dialogs.tsx';
import { COMMON_KEYS } from '../../keys/common.ts';
import { useKeyLabel, useKeys } from '../../keys/use-keys.ts';
import { useScreen } from '../../screen/hooks.ts';
import { Lines } from '../../screen/lines.tsx';
import { useLayer } from '../../shell/layer.ts';
import { useSession } from '../../shell/session.ts';
import { useSubject } from '../../shell/use-offers.ts';
import { useWatch } from '../../shell/use-watch.ts';
import { Placeholder } from '../../widgets/placeholder.tsx';
import type { Editor } from '../edit/editor.ts';
import { useEditKeys } from '../edit/use-edit-keys.ts';
import { SAVE_KEYS } from '../keys.ts';
import { Cell } from './cell.tsx';
import { Enlarged } from './enlarged.tsx';
import { titleBar } from './title-bar.ts';
import { usePreferences } from './use-preferences.ts';
import { useArrowKeys, useSelection } from './use-selection.ts';
import { useDashboardTime } from './use-time.ts';
import { type Selected, useWidgetKeys } from './use-widget-keys.ts';
import { widgetLink } from './widget-link.ts';

const NO_LOOKS: Looks = {};

export interface DashboardGridProps {
  readonly name: string;
  /** What it is, in a word or two. */
  readonly origin: string;
  readonly body: Body;
  readonly preferences: Preferences;
  /** These three are from the command line, and win over the body and the preferences. */
  readonly values?: Values;
  readonly viewing?: Partial<Viewing>;
  readonly refresh?: number;
  /** Its name in the account, if it is there. */
  readonly remoteName?: string;
  /** Absent where it cannot be changed. */
  readonly editor?: Editor;
  /** The height of screen to size the widgets for, when that is not the height being drawn. */
  readonly screenHeight?: number;
  /** Mounted while the grid is showing and not an enlarged widget, for keys of the caller's. */
  readonly children?: ReactNode;
}

/** A dashboard body on screen, over whatever source the session has. Only the widgets in view are read or fetched. */
export function DashboardGrid(props: DashboardGridProps): ReactNode {
  const { name, origin, body, remoteName, editor, children } = props;
  const { source, utc } = useSession();
  const interactive = useScreen().live;
  const dialogs = useDialogs();
  const { width, height: fullHeight } = useLayer();
  const height = Math.max(1, fullHeight - 1);
  const region = useWatch(source.account()).value?.region;
  const [enlarged, setEnlarged] = useState<{ readonly graph: Graph; readonly editing: boolean }>();
  const active = !enlarged;

  const widgets = widgetsOf(body);
  const fitHeight = props.screenHeight ?? height;
  const frames = useMemo(() => fitFrames(widgets, { width, height: fitHeight }), [widgets, width, fitHeight]);
  const selection = useSelection(frames, height, active);
  const { frame, top } = selection;
  const onScreen = framesOnScreen(frames, top, height);
  const { variables, refresh } = usePreferences(props, onScreen, active);
  const { read, values } = variables;
  const looks = props.preferences.looks ?? NO_LOOKS;

  const focus = frame && { index: frame.index, widget: read(widgets[frame.index]), width: frame.width };
  const time = useDashboardTime({ ...viewingOf(body, source.now()), ...props.viewing }, focus, widgets.length, active);
  const { viewing } = time;
  useArrowKeys(frames, selection, active);

  const content = focus?.widget.content;
  const range = focus && time.rangeOf(focus.index, focus.widget);
  const graph = useMemo(
    () =>
      content?.kind === 'metric'
        ? widgetGraph({ ...content, view: 'timeSeries', wholeRange: false }, viewing, looks, source.now(), range)
        : undefined,
    [content, viewing, looks, source, range],
  );
  const dashboard = useMemo(() => ({ name, body, values, looks, viewing }), [name, body, values, looks, viewing]);
  useSubject(active ? { graph, dashboard } : {});

  const selected: Selected | undefined = focus && {
    ...focus,
    raw: widgets[focus.index],
    graph,
    link: widgetLink(focus.widget, remoteName, region),
  };
  const enlarge = (editing: boolean): void => setEnlarged(graph && { graph, editing });
  useWidgetKeys(active ? selected : undefined, region, () => enlarge(false));
  const keepGraph = useEditKeys(active ? editor : undefined, {
    body,
    selected,
    select: selection.select,
    editGraph: () => enlarge(true),
  });
  const find = async (): Promise<void> => {
    const choices = frames.map(({ index }, position) => ({
      value: index,
      label: widgetName(read(widgets[index])),
      detail: String(position + 1),
    }));
    const index = await dialogs.pick({ title: 'Go to a widget', choices, current: frame?.index });
    if (index !== undefined) selection.select(index);
  };
  useKeys(COMMON_KEYS, { filter: active && frames.length > 1 && { run: find, label: 'find' } });
  const saveKey = useKeyLabel(SAVE_KEYS, 'add');

  if (enlarged) {
    const close = (last: Graph): void => {
      time.setRange(last.range);
      setEnlarged(undefined);
    };
    return (
      <Enlarged
        initial={enlarged.graph}
        editing={enlarged.editing}
        keep={editor && ((edited) => keepGraph(editor, enlarged.graph, edited))}
        close={close}
      />
    );
  }
  const position = interactive && frame ? `${frames.indexOf(frame) + 1}/${frames.length} ` : '';
  const empty = `This dashboard has no widgets.${interactive ? ` Press ${saveKey} on any graph or alarm to add it.` : ''}`;
  return (
    <>
      {children}
      <Lines
        lines={[titleBar({ name, origin, time, refresh, variables, position }, width, { utc, now: source.now() })]}
        width={width}
      />
      {frames.length === 0 || variables.loading ? (
        <Placeholder
          watched={{ loading: variables.loading }}
          what="its variables"
          empty={empty}
          width={width}
          height={height}
        />
      ) : (
        <Box ref={selection.ref} width={width} height={height} flexShrink={0} overflow="hidden">
          {onScreen.map(({ index, x, y, ...size }) => {
            const widget = read(widgets[index]);
            return (
              <Cell
                key={index}
                {...{ widget, x, y: y - top, ...size, looks, every: refresh, period: viewing.period }}
                range={time.rangeOf(index, widget)}
                cursor={time.cursorOf(index, widget)}
                selected={interactive && index === frame?.index}
                passing={top > 0}
                link={widgetLink(widget, remoteName, region)}
              />
            );
          })}
        </Box>
      )}
    </>
  );
}
