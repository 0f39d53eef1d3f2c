import { z } from 'zod';
import type { FlowDetails } from '../flow/details.js';
import { CONFIDENCES } from '../flow/record.js';
import { count, textOrNull } from './fields.js';

// What queries return, and so what the REST API shows. Times are Unix seconds; rates are per second.

export const trafficSchema = z.object({ packets: count, bytes: count });
const twoWay = { sent: trafficSchema, received: trafficSchema };

const flowSideSchema = z.object({
  ip: z.string(),
  port: z.number(),
  packets: count,
  bytes: count,
  name: textOrNull,
  local: z.boolean(),
  mac: textOrNull,
  country: textOrNull,
  asn: z.number().nullable(),
  tcpFlags: z.number(),
  retransmissions: count,
  outOfOrder: count,
  latency: z.number().describe('Its share of the TCP handshake, in milliseconds; 0 if not seen'),
});

export const flowViewSchema = z.object({
  id: z.number().describe('Unique on its interface while the flow is in memory'),
  proto: z.number(),
  vlan: z.number(),
  outerVlan: z.number(),
  client: flowSideSchema,
  server: flowSideSchema,
  first: z.number(),
  last: z.number(),
  l7: z.string(),
  app: textOrNull,
  category: textOrNull,
  confidence: z.enum(CONFIDENCES),
  host: textOrNull,
  packets: count,
  bytes: count,
  rate: trafficSchema.extend({ clientBytes: count, serverBytes: count }),
  peakRate: trafficSchema,
  ended: z.boolean(),
  probe: textOrNull,
  site: textOrNull,
  exporter: textOrNull,
  communityId: z.string(),
  listing: textOrNull.describe('Why a blocklist lists `host`'),
  details: (z.record(z.string(), z.unknown()) as z.ZodType<FlowDetails>).nullable(),
});
export type FlowView = z.infer<typeof flowViewSchema>;

const byRole = z.object({ asClient: count, asServer: count });

export const hostViewSchema = z.object({
  key: z.string().describe('The address, followed by @VLAN if the VLAN is not 0'),
  ip: z.string(),
  vlan: z.number(),
  name: textOrNull,
  nameSource: textOrNull,
  local: z.boolean(),
  network: z.object({ cidr: z.string(), name: textOrNull }).nullable(),
  multicast: z.boolean(),
  system: z.boolean().describe("One of the probe's own addresses"),
  mac: textOrNull,
  vendor: textOrNull,
  os: textOrNull,
  country: textOrNull,
  asn: z.number().nullable(),
  asName: textOrNull,
  location: z.object({ city: textOrNull, latitude: z.number(), longitude: z.number() }).nullable(),
  category: textOrNull.describe('Of the latest flow that asked this server for a name'),
  groups: z.array(z.string()),
  listing: textOrNull.describe('Why a blocklist or http:BL lists the host'),
  ...twoWay,
  packets: count,
  bytes: count,
  rate: trafficSchema.extend({ sentBytes: count, receivedBytes: count }),
  activeFlows: byRole,
  totalFlows: byRole,
  first: z.number(),
  last: z.number(),
});
export type HostView = z.infer<typeof hostViewSchema>;

const dnsCountsSchema = z.object({
  queries: z.record(z.string(), count).describe('By record type number'),
  repliesOk: count,
  repliesError: count,
});
export type DnsCounts = z.infer<typeof dnsCountsSchema>;

const contactSchema = z.object({ ip: z.string(), name: textOrNull, flows: count });

export const hostDetailsSchema = hostViewSchema.extend({
  applications: z.array(z.object({ name: z.string(), ...twoWay })).describe('Largest first'),
  transports: z.object({
    tcp: z.object(twoWay),
    udp: z.object(twoWay),
    icmp: z.object(twoWay),
    other: z.object(twoWay),
  }),
  sizes: z.object({ sent: z.array(count), received: z.array(count) }).describe('Packets per size bucket'),
  tcp: z.object({ retransmissions: count, outOfOrder: count }),
  dns: z.object({ sent: dnsCountsSchema, received: dnsCountsSchema }),
  contacts: z.object({ asClient: z.array(contactSchema), asServer: z.array(contactSchema) }),
  activity: z.record(z.string(), count).describe('The start of each active minute of the day, to its active seconds'),
});
export type HostDetails = z.infer<typeof hostDetailsSchema>;

export const sourceStatusSchema = z.object({
  endpoint: z.string(),
  format: textOrNull.describe('native, json or tlv; null until something arrives'),
  probe: textOrNull,
  site: textOrNull,
  source: textOrNull,
  state: z.enum(['waiting', 'live', 'stale', 'done']),
  lastHeard: z.number().nullable(),
  clockSkew: z.number().describe("Seconds by which the probe's clock is ahead of the collector's"),
  records: count,
  packets: count,
  bytes: count,
  drops: count.describe('Packets that the kernel dropped before the probe saw them'),
  cutInspections: count.describe('Flows that may lack a name or details, because a limit ended their inspection'),
  backlogBytes: count.describe('What the probe holds that this collector has not stored yet'),
  lostBatches: count.describe('Messages that never arrived'),
  rejected: count.describe('Messages or records that could not be decoded'),
  problems: z.array(z.string()),
});
export type SourceStatus = z.infer<typeof sourceStatusSchema>;

export const historicalLoadSchema = z.object({
  state: z.enum(['empty', 'loading', 'loaded', 'cancelled', 'failed']),
  source: z.number().nullable().describe('The id of the interface whose history is shown'),
  from: z.number(),
  to: z.number(),
  totalFiles: count,
  loadedFiles: count,
  missingFiles: count,
  corruptFiles: z.array(z.string()),
  flows: count,
  error: textOrNull,
});
export type HistoricalLoad = z.infer<typeof historicalLoadSchema>;

const directions = z.object({
  localToLocal: trafficSchema,
  localToRemote: trafficSchema,
  remoteToLocal: trafficSchema,
  remoteToRemote: trafficSchema,
});
export type Directions = z.infer<typeof directions>;

export const interfaceSummarySchema = z.object({
  id: z.number(),
  name: z.string(),
  label: textOrNull.describe('The name that a user gave it'),
  type: z.enum(['live', 'file', 'demo', 'netflow', 'zmq', 'historical', 'merged']),
  packets: count,
  bytes: count,
  drops: count,
  flows: count,
  hosts: count,
  done: z.boolean().describe('All of a file is counted'),
  localHosts: count,
  maxFlows: count,
  maxHosts: count,
  paused: z.boolean(),
  time: z.number().describe("The interface's clock: packet time"),
  first: z.number().nullable().describe('Time of the first packet'),
  rate: trafficSchema.extend({ uploadBytes: count, downloadBytes: count }),
  directions,
  sources: z.array(sourceStatusSchema),
  problems: z.array(z.string()),
  load: historicalLoadSchema.optional(),
  aggregations: count.optional().describe('Present with -A'),
  hasProcesses: z.boolean().optional().describe('A flow has named a process'),
});
export type InterfaceSummary = z.infer<typeof interfaceSummarySchema>;

export const interfaceDetailsSchema = z.object({
  other: trafficSchema.describe('In no flow: not IP, not decodable, or untracked'),
  untracked: trafficSchema.describe("Found the probe's flow table full"),
  evicted: z.object({ flows: count, hosts: count }).describe('Removed early to stay within -X and -x'),
  families: z.record(z.string(), trafficSchema),
  sizes: z.array(count),
  applications: z.array(trafficSchema.extend({ name: z.string(), category: textOrNull, flows: count })),
  nonIp: z.array(trafficSchema.extend({ mac: textOrNull, vlan: z.number(), ethertype: z.number(), last: z.number() })),
  localNetworks: z.array(z.object({ cidr: z.string(), name: textOrNull })),
  throughput: z
    .object({ step: z.number(), points: z.array(z.tuple([z.number(), count, count])) })
    .describe('[start, packets, bytes] per step: the last five minutes, or all of a file or a Historical load'),
});
export type InterfaceDetails = z.infer<typeof interfaceDetailsSchema>;

const groupKey = z.union([z.string(), z.number()]).nullable();

const flowTotals = trafficSchema.extend({ clientBytes: count, serverBytes: count, flows: count, rate: count });
export type FlowTotals = z.infer<typeof flowTotals>;

export const flowGroupsSchema = z.object({
  total: count.describe('Number of groups'),
  items: z.array(flowTotals.extend({ keys: z.array(groupKey), labels: z.array(z.string()) })),
  other: flowTotals.describe('The groups beyond the limit'),
});
export type FlowGroups = z.infer<typeof flowGroupsSchema>;

export const hostGroupSchema = z.object({
  key: groupKey,
  label: z.string(),
  hosts: count,
  ...twoWay,
  bytes: count,
  rate: count,
});
export type HostGroup = z.infer<typeof hostGroupSchema>;
