import { type ReactNode, useMemo } from 'react';
import type { Alarm } from '../../../core/alarm/alarm.ts';
import { conditionOf } from '../../../core/alarm/condition.ts';
import { unitOf } from '../../../text/alarm/condition.ts';
import { useWriteTime } from '../use-times.ts';
import { type AlarmHistory, historyLines } from './history.ts';
import { MARGINS, Section, titled } from './section.tsx';

interface HistorySectionProps {
  readonly alarm: Alarm;
  readonly history: AlarmHistory;
  readonly width: number;
  readonly height: number;
}

export function HistorySection({ alarm, history, width, height }: HistorySectionProps): ReactNode {
  const writeTime = useWriteTime();
  const lines = useMemo(() => {
    const unit = unitOf(conditionOf(alarm.definition));
    return historyLines(history, { width: width - MARGINS, height: height - 1, unit, writeTime });
  }, [alarm, history, width, height, writeTime]);
  return <Section title={titled('History')} width={width} height={height} lines={lines} />;
}
