import { z } from 'zod';
import type { AlertView } from '../../../../libs/alerts/schemas.js';
import { endsOf } from '../../../../libs/alerts/search.js';
import { hostKey } from '../../../../libs/net/host-key.js';

const count = z.number();

export const countsSchema = z.object({
  enabled: z.boolean().describe('False under -H'),
  total: count,
  open: count,
  muted: count,
  unacknowledged: z.object({ info: count, warning: count, error: count }).describe('Of those that are not muted'),
  hosts: z.record(z.string(), count).optional().describe('By the key of either host'),
  dropped: count.describe('Findings that opened no alert, as too many were open. On all interfaces, as the next two'),
  evicted: count.describe('Closed alerts that gave way to newer ones'),
  undelivered: count.describe('Messages that found the delivery queue full'),
});
export type AlertCounts = z.infer<typeof countsSchema>;

export function countAlerts(
  alerts: readonly AlertView[],
  byHost: boolean,
): Pick<AlertCounts, 'total' | 'open' | 'muted' | 'unacknowledged' | 'hosts'> {
  const counts = { total: alerts.length, open: 0, muted: 0, unacknowledged: { info: 0, warning: 0, error: 0 } };
  for (const alert of alerts) {
    if (alert.closed === null) counts.open++;
    if (alert.muted) counts.muted++;
    else if (!alert.acknowledged) counts.unacknowledged[alert.level]++;
  }
  if (!byHost) return counts;
  const hosts: Record<string, number> = {};
  for (const alert of alerts) {
    for (const key of new Set(endsOf(alert).map(({ ip, vlan }) => hostKey(ip, vlan))))
      hosts[key] = (hosts[key] ?? 0) + 1;
  }
  return { ...counts, hosts };
}
