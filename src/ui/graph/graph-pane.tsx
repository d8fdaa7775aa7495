import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { addGraph } from '../../core/graph/edit.ts';
import type { Graph } from '../../core/graph.ts';
import { DEFAULT_RANGE } from '../../core/range.ts';
import type { Navigation } from '../shell/navigation.ts';
import { useNavigation } from '../shell/shell.ts';
import { GraphEditor } from './graph-editor.tsx';

const NO_GRAPH: Graph = { rows: [], range: DEFAULT_RANGE };

/** What each app's Graph pane holds, for other panes to add to. */
const held = new WeakMap<Navigation, Graph>();

export function GraphPane({ initial = NO_GRAPH }: { readonly initial?: Graph }): ReactNode {
  const navigation = useNavigation();
  const [graph, setGraph] = useState(initial);
  useEffect(() => void held.set(navigation, graph), [navigation, graph]);
  return <GraphEditor graph={graph} onChange={setGraph} />;
}

export interface GraphOpener {
  /** Shows it in the Graph pane, in place of what was there. */
  open(graph: Graph): void;
  /** Adds its rows to the graph that is there, if there is one. */
  add(graph: Graph): void;
}

export function useOpenGraph(): GraphOpener {
  const navigation = useNavigation();
  return useMemo(() => {
    const open = (graph: Graph): void => navigation.show('graph', <GraphPane initial={graph} />);
    const add = (added: Graph): void => {
      const graph = held.get(navigation);
      open(graph?.rows.length ? addGraph(graph, added) : added);
    };
    return { open, add };
  }, [navigation]);
}
