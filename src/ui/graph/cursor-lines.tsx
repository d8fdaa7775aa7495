import { createContext, type ReactNode, useContext, useMemo } from 'react';
import type { Line } from '../../lib/text/line.ts';
import { useScreenState } from '../../terminal/hooks.ts';
import { Lines } from '../../terminal/lines.tsx';

type Cursor = number | undefined;
type Draw = (cursor: Cursor) => Line[];

/** The time under the cursor. It is a context, so that moving it renders only the components that draw it. */
export const CursorContext = createContext<Cursor>(undefined);

/** Keeps the lines of the step before, and draws those of the step after once the frame has been painted. */
function drawingAhead(draw: Draw, afterPaint: Set<() => void> | undefined): Draw {
  const drawn = new Map<Cursor, Line[]>();
  let shown: Cursor;
  const linesAt: Draw = (cursor) => {
    const lines = drawn.get(cursor) ?? draw(cursor);
    drawn.set(cursor, lines);
    return lines;
  };
  return (cursor) => {
    if (cursor === shown) return linesAt(cursor);
    const before = shown;
    shown = cursor;
    for (const old of drawn.keys()) if (old !== cursor && old !== before) drawn.delete(old);
    if (cursor !== undefined && before !== undefined) afterPaint?.add(() => linesAt(2 * cursor - before));
    return linesAt(cursor);
  };
}

interface LinesAtCursorProps {
  readonly width: number;
  readonly height: number;
  /** It must give the same lines for the same cursor. */
  readonly draw: Draw;
}

export function LinesAtCursor({ draw, width, height }: LinesAtCursorProps): ReactNode {
  const { afterPaint } = useScreenState();
  const linesAt = useMemo(() => drawingAhead(draw, afterPaint), [draw, afterPaint]);
  return <Lines lines={linesAt(useContext(CursorContext))} width={width} height={height} />;
}
