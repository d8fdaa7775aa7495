// Shows recorded screens with nothing but Ink, the next one on each key. It has none of the app's own work to do.
import { readFileSync } from 'node:fs';
import { Box, render, Text, type TextProps, useInput } from 'ink';
import { createElement, memo, type ReactNode, useState } from 'react';

interface Recording {
  /** Each distinct row, as runs of one style. */
  readonly rows: readonly (readonly TextProps[])[];
  /** Positions in `rows`. */
  readonly screens: readonly (readonly number[])[];
}

const { rows, screens }: Recording = JSON.parse(readFileSync(process.argv[2] ?? '', 'utf8'));

const Row = memo(function Row({ row }: { readonly row: number }): ReactNode {
  return createElement(Text, {}, ...(rows[row] ?? []).map((run) => createElement(Text, run)));
});

function Replay(): ReactNode {
  const [shown, setShown] = useState(0);
  useInput(() => setShown(shown + 1));
  return createElement(
    Box,
    { flexDirection: 'column' },
    ...(screens[shown] ?? []).map((row) => createElement(Row, { row })),
  );
}

render(<Replay />);
