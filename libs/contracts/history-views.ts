import { z } from 'zod';
import { count, numberOrNull, textOrNull } from './fields.js';
import { flowViewSchema, trafficSchema } from './traffic-views.js';

// What searches of history return. Times are Unix seconds.

export const storedFlowSchema = flowViewSchema.omit({ rate: true, peakRate: true, listing: true }).extend({
  id: z.number().describe("Unique in its interface's history; rises in the order of storage"),
  period: z.number().describe('Start of the 5-minute period that this part of the flow lies in'),
  continued: z.boolean().describe('An earlier part of the same flow exists'),
});
export type StoredFlow = z.infer<typeof storedFlowSchema>;

export const coverageSchema = z.object({
  from: numberOrNull.describe("Start of the interface's oldest stored period; null if it has none"),
  to: numberOrNull.describe('End of its newest stored period'),
  partial: z.boolean().describe('The range asked for starts before the oldest stored period'),
  files: count.describe('Files in the range'),
  corruptFiles: z.array(z.string()).describe('Files in the range that were skipped, each with the reason'),
  pending: z.boolean().describe('Records that were waiting when the query came are still not stored'),
});
export type Coverage = z.infer<typeof coverageSchema>;

export const storedFlowPageSchema = z.object({
  total: count.describe('Matching rows. A flow has one row in each period in which it moved'),
  flows: count.describe('Matching rows, less those that continue a flow from within the range'),
  packets: count,
  bytes: count.describe('Sum over all matching rows'),
  items: z.array(storedFlowSchema),
  coverage: coverageSchema,
});
export type StoredFlowPage = z.infer<typeof storedFlowPageSchema>;

const groupTotals = trafficSchema.extend({
  sentBytes: count.describe('Sent by the `host` end: the local one, or the client if both or neither are local'),
  receivedBytes: count,
  flows: count,
  series: z.array(count).describe('The metric per step; empty unless a series was asked for'),
});
export type GroupTotals = z.infer<typeof groupTotals>;

export const storedGroupsSchema = z.object({
  total: count.describe('Number of groups'),
  exact: z.boolean().describe('False if there were too many groups to rank or count them all; sums are always exact'),
  bytes: count.describe('Sum over all matching rows'),
  items: z.array(
    groupTotals.extend({
      keys: z.array(z.union([z.string(), z.number()]).nullable()),
      labels: z.array(z.string()),
      filter: z.string().describe("A filter that selects at least this group's flows"),
    }),
  ),
  other: groupTotals.describe('The groups beyond the limit'),
  series: z
    .object({
      start: z.number(),
      step: z.number().describe('Seconds per point: a multiple of 300'),
      stored: z.array(z.boolean()).describe('Per point: false where no file exists, which is a gap rather than a zero'),
    })
    .nullable(),
  coverage: coverageSchema,
});
export type StoredGroups = z.infer<typeof storedGroupsSchema>;

export const storedHostSchema = trafficSchema.extend({
  ip: z.string(),
  name: textOrNull,
  local: z.boolean(),
  country: textOrNull,
  asn: z.number().nullable(),
  sent: trafficSchema,
  received: trafficSchema,
});
export type StoredHost = z.infer<typeof storedHostSchema>;

export const storedHostsSchema = z.object({ items: z.array(storedHostSchema), coverage: coverageSchema });
export type StoredHosts = z.infer<typeof storedHostsSchema>;

export const historyExtentSchema = z.object({
  recording: z.boolean().describe('The historian runs with -F'),
  retention: z.object({ days: count, bytes: count }).describe('0 is no limit'),
  interfaces: z.array(
    z.object({
      id: z.number(),
      name: textOrNull,
      from: z.number().describe('Start of the oldest stored period'),
      to: z.number().describe('End of the newest'),
      files: count,
      diskBytes: count,
    }),
  ),
});
export type HistoryExtent = z.infer<typeof historyExtentSchema>;
