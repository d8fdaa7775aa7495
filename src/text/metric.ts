import type { ResourceNode } from '../core/metric-index/metric-index.ts';

export function resourceLabel({ values, accountId }: ResourceNode): string {
  return values.join(', ') + (accountId ? ` @${accountId}` : '');
}
