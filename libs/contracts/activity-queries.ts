import { z } from 'zod';
import { count, numberOrNull, textOrNull } from './fields.js';
import type { Page, PageQuery } from './traffic-queries.js';
import { trafficSchema } from './traffic-views.js';

// Aggregations, timelines, daily contacts and processes. Times are Unix seconds; a `day` is its first second, in UTC.

/** The index is ntopng's number for the kind. */
export const AGGREGATION_KINDS = ['client', 'server', 'domain', 'os', 'registrar'] as const;
export type AggregationKind = (typeof AGGREGATION_KINDS)[number];

export const AGGREGATION_SORTS = ['bytes', 'queries', 'hosts', 'rate', 'first', 'last', 'name', 'kind'] as const;

const totals = {
  queries: count.describe('Flows, or questions in the case of DNS'),
  sent: trafficSchema.describe('By the servers, to the contacting hosts'),
  received: trafficSchema.describe('From the contacting hosts'),
  bytes: count,
  rate: count.describe('Bytes a second'),
  first: z.number(),
  last: z.number(),
};
export type AggregationTotals = z.infer<z.ZodObject<typeof totals>>;

export const aggregationSchema = z.object({
  name: z.string(),
  kind: z.enum(AGGREGATION_KINDS),
  tracked: z.boolean().describe('False for a name that was only ever looked up in vain'),
  hosts: count.describe('Contacting hosts that are listed'),
  ...totals,
  protocols: z.array(z.object({ name: z.string(), ...totals })).describe('Largest first'),
});
export type AggregationView = z.infer<typeof aggregationSchema>;

export const aggregationDetailsSchema = aggregationSchema.extend({
  contacts: z
    .array(z.object({ key: textOrNull, name: textOrNull, ...totals }))
    .describe('Largest first. A null key stands for the hosts that are not listed'),
});
export type AggregationDetails = z.infer<typeof aggregationDetailsSchema>;

export const aggregationSummarySchema = z.object({
  enabled: z.boolean(),
  total: count,
  evicted: count.describe('Removed early to stay within -x'),
  kinds: z.array(z.object({ kind: z.enum(AGGREGATION_KINDS), count })).describe('Those that are present'),
  protocols: z.array(z.string()),
});
export type AggregationSummary = z.infer<typeof aggregationSummarySchema>;

export const activitySchema = z.object({
  day: z.number(),
  seconds: count.describe('Seconds of that day with traffic'),
  approximate: z.boolean().describe('Short pauses were closed to save memory, and count as active'),
  minutes: z.record(z.string(), count).describe('The start of each active minute, to its active seconds'),
});
export type ActivityView = z.infer<typeof activitySchema>;

export const SIMILARITY_MEASURES = ['jaccard', 'pearson'] as const;

export const similarHostSchema = z.object({
  key: z.string(),
  ip: z.string(),
  name: textOrNull,
  seconds: count.describe('Its active seconds'),
  sharedSeconds: count,
  jaccard: z.number().describe('Seconds in which both were active, over those in which either was'),
  pearson: z.number().describe('Correlation over the observed part of the day, from -1 to 1'),
});
export type SimilarHost = z.infer<typeof similarHostSchema>;

export const PROCESS_DIMENSIONS = ['pid', 'name', 'user'] as const;
export const PROCESS_SORTS = ['bytes', 'sent', 'received', 'rate', 'flows', 'memory', 'name', 'user', 'pid'] as const;

export const processSchema = z
  .object({
    name: textOrNull,
    user: textOrNull,
    pid: numberOrNull,
    parentName: textOrNull,
    parentPid: numberOrNull,
    host: textOrNull,
    processes: count,
    flows: count,
    sent: trafficSchema,
    received: trafficSchema,
    bytes: count,
    rate: count,
    memory: count,
    cpuLoad: count,
  })
  .describe('A fact is null where it is unknown, or differs within the group');
export type ProcessView = z.infer<typeof processSchema>;

export interface AggregationSelection {
  kind?: AggregationKind;
  /** Counts only this protocol, by name or by nDPI's id. */
  protocol?: string;
  /** Counts only this contacting host: an address, or `address@vlan`. */
  client?: string;
}

export interface ProcessSelection {
  pid?: number;
  name?: string;
  user?: string;
  host?: string;
}

export type TimelineKind = 'host' | AggregationKind;

/** `runs` holds the start and the end, exclusive, of each active stretch, in seconds of the day. */
export interface TimelineData {
  kind: TimelineKind;
  name: string;
  day: number;
  runs: number[];
  approximate: boolean;
}

/** What every interface answers, live or Historical. */
export interface ActivityQueries {
  aggregationSummary(query: Record<never, never>): AggregationSummary;
  /** `filter` is part of a name. */
  aggregations(query: PageQuery & AggregationSelection & { tracked?: boolean }): Page<AggregationView>;
  aggregation(query: AggregationSelection & { name: string }): AggregationDetails | null;
  /** Null for what is unknown or may not be seen. `saved` says that the historian may hold more of it. */
  timeline(query: { kind: TimelineKind; name: string }): (TimelineData & { saved: boolean; inMemory: boolean }) | null;
  /** Among the hosts that were active in one of its seconds. */
  similarHosts(query: PageQuery & { host: string }): Page<SimilarHost> | null;
  processes(query: PageQuery & ProcessSelection & { by: (typeof PROCESS_DIMENSIONS)[number] }): Page<ProcessView>;
  /** Gives the new total. */
  addDrops(query: { count: number }): number;
}

export const CONTACT_SORTS = ['contacts', 'peer'] as const;
export const CONTACT_ROLES = ['client', 'server', 'aggregation'] as const;

export const contactSchema = z.object({
  peer: z.string().describe('A host key, or the name of an aggregation'),
  role: z.enum(CONTACT_ROLES).describe("The peer's"),
  family: z.number().describe("nDPI's id of the protocol, or 65535 between hosts"),
  contacts: count.describe('Flows'),
});
export type ContactView = z.infer<typeof contactSchema>;

export const contactHostSchema = z.object({ idx: z.number(), name: z.string() });
export type ContactHost = z.infer<typeof contactHostSchema>;

/** What the historian answers about the files that it keeps for each day. */
export interface DailyQueries {
  savedTimeline(query: Pick<TimelineData, 'kind' | 'name' | 'day'>): TimelineData | null;
  contacts(
    query: PageQuery & { host: string; day: number; role?: ContactView['role'] },
  ): Page<ContactView> & { day: number; enabled: boolean };
  contactHost(query: { day: number; name?: string; idx?: number }): ContactHost | null;
  /** Stores what waits in Redis, and makes the day's file complete in itself. Gives its path in the data directory. */
  flushContacts(query: { day: number }): { file: string };
}
