import { z } from 'zod';
import { count, textOrNull } from './fields.js';
import { trafficSchema } from './traffic-views.js';

// Devices, places and lists: what is known about hosts beyond their traffic. Times are Unix seconds.

const seen = { first: z.number(), last: z.number() };

export const DEVICE_SORTS = ['bytes', 'first', 'last', 'mac', 'name', 'vendor', 'os'] as const;

export const deviceSchema = z.object({
  mac: z.string(),
  name: textOrNull,
  vendor: textOrNull,
  privateMac: z.boolean().describe('Set by software, so it has no vendor and may change'),
  os: textOrNull,
  router: z.boolean().describe('It forwards for others, whose addresses and traffic are not its own'),
  ...seen,
  addresses: z
    .array(z.object({ key: z.string(), ip: z.string(), vlan: z.number(), ...seen, inMemory: z.boolean() }))
    .describe('The latest first'),
  ethertypes: z.array(z.number()).describe('Of its frames that are not IP'),
  sent: trafficSchema,
  received: trafficSchema,
  bytes: count.describe('Of its hosts that are in memory'),
});
export type DeviceView = z.infer<typeof deviceSchema>;

const placeTotals = { hosts: count, bytes: count };

export const placesSchema = z.object({
  countries: z.array(z.object({ code: z.string(), name: z.string(), ...placeTotals })).describe('Largest first'),
  cities: z
    .array(z.object({ city: textOrNull, latitude: count, longitude: count, ...placeTotals }))
    .describe('The 200 largest; none without --city-database'),
  unplaced: z.object(placeTotals).describe('Private or unknown addresses'),
});
export type Places = z.infer<typeof placesSchema>;

export const reputationSchema = z.object({
  httpbl: z.boolean().describe('Whether -k is given'),
  lists: z.array(
    z.object({
      name: z.string(),
      addresses: count,
      networks: count,
      domains: count,
      badLines: count,
      loaded: z.number().nullable().describe('When it was last read; null if never'),
      failing: z.boolean().describe('The latest attempt to read it failed; the System page says why'),
    }),
  ),
});
export type Reputation = z.infer<typeof reputationSchema>;

export const savedHostSchema = z.object({
  key: z.string(),
  name: textOrNull,
  sent: trafficSchema,
  received: trafficSchema,
});
export type SavedHostView = z.infer<typeof savedHostSchema>;

/** Answered by a collector about each of its interfaces. `host` is an address or `address@vlan`. */
export interface HostCommands {
  reputation(query: Record<never, never>): Reputation;
  /** Whether there was such a device. */
  forgetDevice(query: { mac: number }): boolean;
  savedHost(query: { host: string }): SavedHostView | null;
  /** Whether the host is in memory now. */
  restoreHost(query: { host: string }): boolean;
}
