import type { Alarm } from '../../../core/alarm/alarm.ts';
import type { Line } from '../../../core/line.ts';
import { useMarkdown } from '../../widgets/use-markdown.ts';

const UNWRAPPED = 1024;

export interface Gist {
  /** The first link in the description, which is nearly always the runbook. */
  readonly link: Line | undefined;
  readonly firstLine: Line;
}

export function useGist({ definition }: Alarm): Gist {
  const lines = useMarkdown(definition.AlarmDescription ?? '', UNWRAPPED);
  const link = lines.flat().find((segment) => segment.link);
  return { link: link && [link], firstLine: lines[0] ?? [] };
}
