import { Box } from 'ink';
import { memo, type ReactNode, useMemo } from 'react';
import type { Line } from '../../../core/line.ts';
import { Lines } from '../../screen/lines.tsx';
import { WidgetView, type WidgetViewProps } from '../widgets/widget-view.tsx';

const POINTER: Line = [{ text: '┃', role: 'accent' }];

/** A widget in its place. Its first column keeps it from its neighbour, and shows when it is selected. */
export const Cell = memo(function Cell({
  x,
  y,
  ...props
}: WidgetViewProps & { readonly x: number; readonly y: number }): ReactNode {
  const { width, height, selected } = props;
  const gutter = useMemo(() => (selected ? Array.from({ length: height }, () => POINTER) : []), [selected, height]);
  return (
    <Box position="absolute" marginLeft={x} marginTop={y} width={width} height={height}>
      <Lines lines={gutter} width={1} height={height} />
      <Box flexDirection="column" width={width - 1} height={height} flexShrink={0}>
        <WidgetView {...props} width={Math.max(1, width - 1)} />
      </Box>
    </Box>
  );
});
