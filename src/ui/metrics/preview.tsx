import { type ReactNode, useMemo } from 'react';
import { metricFacts, namespaceFacts } from '../../core/catalog/catalog.ts';
import type { Graph } from '../../core/graph.ts';
import type { Line } from '../../core/line.ts';
import type { Metric } from '../../core/metric.ts';
import { WHILE_SCROLLING } from '../../live/source.ts';
import { cutLine } from '../../text/fit.ts';
import { rule } from '../../text/table.ts';
import { wrapText } from '../../text/wrap.ts';
import { GraphPanel } from '../graph/graph-panel.tsx';
import { Lines } from '../screen/lines.tsx';

interface MetricPreviewProps {
  readonly metric: Metric;
  readonly graph: Graph;
  readonly width: number;
  readonly height: number;
}

/** The selected metric's graph, and a line on what it is. */
export function MetricPreview({ metric, graph, width, height }: MetricPreviewProps): ReactNode {
  const about = useMemo((): Line[] => {
    const dimensions = metric.dimensions.map(({ name, value }) => `${name}=${value}`).join(' ');
    const meaning = metricFacts(metric)?.meaning;
    const line: Line = [
      { text: meaning ? ` ${meaning} ·` : '' },
      { text: ` ${metric.namespace} ${dimensions}`, role: 'muted' },
    ];
    return [cutLine(line, width)];
  }, [metric, width]);
  return (
    <>
      <GraphPanel graph={graph} width={width} height={height - 1} interest={WHILE_SCROLLING} />
      <Lines lines={about} width={width} />
    </>
  );
}

/** What tends to surprise people about one of AWS's namespaces. */
export function namespaceNote(namespace: string | undefined, width: number): Line[] {
  const facts = namespaceFacts(namespace ?? '');
  if (!facts) return [];
  const note = wrapText(facts.note, width - 2, { role: 'muted' }).map((line): Line => [{ text: ' ' }, ...line]);
  return [rule([{ text: facts.service, role: 'heading' }], width), ...note];
}
