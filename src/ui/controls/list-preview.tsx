// A preview is slow to render, so the next one is rendered out of sight between keys, and appears with the pointer.
import { Box } from 'ink';
import { memo, type ReactNode, useMemo, useRef } from 'react';
import { SECOND } from '../../lib/time/clock.ts';
import { useLastPainted } from '../../terminal/after-paint.ts';
import { useAppContext, useViewport, ViewportContext } from '../shell/app-context.ts';

/** What is out of sight fetches nothing and is not kept current, so it is good for this long only. */
const GOOD_FOR = SECOND;

interface Item {
  readonly key: string;
}

interface Rendered<T> {
  /** Which of the two layers holds it. They swap roles, so that React keeps what it has worked out. */
  readonly layer: number;
  readonly item?: T;
  readonly node?: ReactNode;
  readonly at?: number;
}

interface Previews<T> {
  current: Rendered<T>;
  spare: Rendered<T>;
  index: number;
  /** The item that another step in the same direction would select. */
  next?: T;
}

interface ListPreviewProps<T> {
  readonly items: readonly T[];
  readonly selected: T;
  readonly index: number;
  render(item: T): ReactNode;
}

/** The selected item's preview. One that is not ready follows in the frame after the move. */
export function ListPreview<T extends Item>({ items, selected, index, render }: ListPreviewProps<T>): ReactNode {
  const now = useAppContext().clock.now();
  const painted = useLastPainted(selected.key);
  const isSettled = useLastPainted(painted) === selected.key;
  const previews = useRef<Previews<T>>({ current: { layer: 0 }, spare: { layer: 1 }, index }).current;
  const hasJustMoved = painted !== selected.key;

  if (!hasJustMoved) {
    const { current, spare } = previews;
    if (current.item?.key !== selected.key) {
      const step = index - previews.index;
      previews.next = Math.abs(step) === 1 ? items[index + step] : undefined;
      if (spare.item?.key === selected.key) [previews.current, previews.spare] = [spare, current];
    }
    previews.current = { layer: previews.current.layer, item: selected, node: render(selected) };
    previews.index = index;
  }
  if (isSettled && previews.next && previews.next !== previews.spare.item) {
    previews.spare = { layer: previews.spare.layer, item: previews.next, node: render(previews.next), at: now };
  }

  const { current, spare } = previews;
  const isReady = spare.item === selected && Math.abs(now - (spare.at ?? 0)) < GOOD_FOR;
  const shown = hasJustMoved && isReady ? spare : current;
  return (current.layer === 0 ? [current, spare] : [spare, current]).map((one) => (
    <Layer key={one.layer} isShown={one === shown} isCurrent={one === current}>
      {one.node}
    </Layer>
  ));
}

interface LayerProps {
  readonly isShown: boolean;
  readonly isCurrent: boolean;
  readonly children: ReactNode;
}

const Layer = memo(function Layer({ isShown, isCurrent, children }: LayerProps): ReactNode {
  const outer = useViewport();
  const viewport = useMemo(() => (isCurrent ? outer : { ...outer, visible: false }), [outer, isCurrent]);
  return (
    <Box display={isShown ? 'flex' : 'none'} flexDirection="column" flexShrink={0}>
      <ViewportContext value={viewport}>{children}</ViewportContext>
    </Box>
  );
});
