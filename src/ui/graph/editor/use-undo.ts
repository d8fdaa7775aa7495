import { useState } from 'react';
import type { Graph } from '../../../core/graph.ts';
import { useKeys } from '../../keys/use-keys.ts';
import { GRAPH_KEYS } from '../keys.ts';

const MOST_STEPS = 100;

/** Gives an `onChange` whose changes can be undone. */
export function useUndo(graph: Graph, onChange: (graph: Graph) => void): (graph: Graph) => void {
  const [earlier, setEarlier] = useState<readonly Graph[]>([]);
  const last = earlier.at(-1);
  const undo = (to: Graph): void => {
    setEarlier(earlier.slice(0, -1));
    onChange(to);
  };
  useKeys(GRAPH_KEYS, { undo: last && (() => undo(last)) });
  return (next) => {
    setEarlier([...earlier.slice(-MOST_STEPS), graph]);
    onChange(next);
  };
}
