// The shapes of alerts and their settings, as stored and as the REST API shows them. Times are Unix seconds.
// The collector imports only types from here, which spares it zod's memory.
import { z } from 'zod';
import { ALERT_TYPE_NAMES, LEVELS, METRICS, OPERATORS, PERIODS } from './kinds.js';

const textOrNull = z.string().nullable();
export const levelSchema = z.enum(LEVELS);
export const typeSchema = z.enum(ALERT_TYPE_NAMES);

const alertHostSchema = z.object({
  ip: z.string(),
  vlan: z.number(),
  name: textOrNull,
  mac: textOrNull,
  network: z.object({ cidr: z.string(), name: textOrNull }).nullable().describe('Null for a remote host'),
  country: textOrNull,
  asn: z.number().nullable(),
  groups: z.array(z.string()).readonly(),
});
export type AlertHost = z.infer<typeof alertHostSchema>;

const alertTrafficSchema = z.object({
  hostRole: z.enum(['client', 'server']),
  proto: z.number(),
  port: z.number().nullable().describe("The server's port, unless there are many"),
  l7: z.string(),
  app: textOrNull,
  category: textOrNull,
  name: textOrNull.describe('The name that the client asked for'),
});
export type AlertTraffic = z.infer<typeof alertTrafficSchema>;

export const alertSchema = z.object({
  id: z.string(),
  key: z.string().describe('Names the cause. An interface has one open alert for each'),
  type: typeSchema,
  code: z.number().describe("The type's number in Lua"),
  level: levelSchema,
  interface: z.number().nullable().describe('Null for the alert of a script'),
  interfaceName: textOrNull,
  message: z.string(),
  host: alertHostSchema.nullable(),
  peer: alertHostSchema.nullable().describe('The other end, if there is just one'),
  traffic: alertTrafficSchema.nullable(),
  risk: textOrNull,
  rule: textOrNull.describe('The id of the threshold rule'),
  value: z.number().nullable().describe('The worst figure so far'),
  limit: z.number().nullable(),
  flowFilter: textOrNull.describe('Selects its flows, in the filter language'),
  flowsSince: z.number().describe('`first`, or for a threshold the start of its period'),
  first: z.number().describe("When the cause was first seen, on the interface's clock"),
  last: z.number(),
  closed: z.number().nullable().describe('Null while it is open'),
});
export type Alert = z.infer<typeof alertSchema>;

const acknowledgementSchema = z.object({ by: z.string(), at: z.number() });
export type Acknowledgement = z.infer<typeof acknowledgementSchema>;

export const alertViewSchema = alertSchema.extend({
  sequence: z.number().describe('Rises with each new alert'),
  acknowledged: acknowledgementSchema.nullable(),
  muted: z.boolean().describe('A mute covers it now'),
});
export type AlertView = z.infer<typeof alertViewSchema>;

export const muteSchema = z.object({
  id: z.string(),
  type: typeSchema.nullable(),
  risk: textOrNull,
  host: textOrNull,
  peer: textOrNull,
  until: z.number().nullable(),
  note: textOrNull,
  by: z.string(),
});
export type Mute = z.infer<typeof muteSchema>;

export const ruleSchema = z.object({
  id: z.string(),
  origin: z.enum(['wiretop', 'ntopng']).describe("ntopng's rules are in the hashes ntopng.prefs.alerts_*"),
  name: textOrNull,
  interface: z.number().nullable().describe('Null for each interface'),
  host: textOrNull,
  group: textOrNull,
  filter: textOrNull,
  eachHost: z.boolean(),
  period: z.enum(PERIODS),
  metric: z.enum(METRICS),
  operator: z.enum(OPERATORS),
  value: z.number(),
  level: levelSchema,
});
export type Rule = z.infer<typeof ruleSchema>;

/** A webhook or a syslog server, by the scheme of `url`. */
export interface Recipient {
  id: string;
  name: string;
  url: string;
  minLevel: Alert['level'];
  secret: string | null;
}
