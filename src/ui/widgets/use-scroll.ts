import { useState } from 'react';
import type { Line } from '../../core/line.ts';
import { clamp, useListKeys } from './use-list.ts';

/** The part of a long text that is in view, moved by the list keys. Its last row says when there is more. */
export function useScroll(lines: readonly Line[], height: number, active = true): readonly Line[] {
  const [wanted, setWanted] = useState(0);
  const lastTop = Math.max(0, lines.length - height);
  const top = Math.min(wanted, lastTop);
  useListKeys(active && lastTop > 0, height - 1, (by) => setWanted(clamp(top + by, 0, lastTop)));
  if (top === lastTop || height < 2) return lines.slice(top, top + Math.max(0, height));
  const more: Line = [{ text: `↓ ${lastTop - top + 1} more lines`, role: 'accent' }];
  return [...lines.slice(top, top + height - 1), more];
}
