import type { Finding } from '../../core/alarm/audit/finding.ts';
import { counted, formatCount } from '../../core/count.ts';

export function auditSummary(alarms: number, findings: readonly Finding[]): string {
  const faulty = new Set(findings.map(({ alarm }) => alarm.name)).size;
  const all = counted(alarms, 'alarm');
  return faulty === 0 ? `No fault found in ${all}` : `${formatCount(faulty)} of ${all} cannot do their job`;
}
