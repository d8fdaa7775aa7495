import type { Finding } from '../../core/alarm/audit/finding.ts';
import { formatCount } from '../metric.ts';

export function auditSummary(alarms: number, findings: readonly Finding[]): string {
  const faulty = new Set(findings.map(({ alarm }) => alarm.name)).size;
  const all = `${formatCount(alarms)} ${alarms === 1 ? 'alarm' : 'alarms'}`;
  return faulty === 0 ? `No fault found in ${all}` : `${formatCount(faulty)} of ${all} cannot do their job`;
}
