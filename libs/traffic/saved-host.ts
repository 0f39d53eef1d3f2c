// A host as it is saved: ntopng's JSON, with what that shape cannot hold under the key `wiretop`.
import { z } from 'zod';
import { addSizes } from '../flow/counters.js';
import { parseMac } from '../net/mac.js';
import { parseJsonAs } from '../text/json.js';
import { addDnsCounts, newDnsCounts } from './accounting.js';
import { addressHash } from './address-hash.js';
import { widen } from './device.js';
import { Exchange, type Host } from './host.js';
import { hostJson, sizesOf } from './host-json.js';
import type { TrafficModel } from './model.js';
import { NAME_SOURCES } from './names.js';
import { hintOs, OsEvidence } from './os-hints.js';
import type { Population } from './population.js';
import { hostDetails } from './views.js';

const VERSION = 1;

const count = z.coerce.number().min(0);
const counts = z.record(z.string(), count);
const traffic = z.object({ packets: count, bytes: count });
const byDirection = z.object({ sent: count, rcvd: count });
const dnsCounts = z.object({ queries: counts, repliesOk: count, repliesError: count });

const savedSchema = z.object({
  sent: traffic,
  rcvd: traffic,
  mac_address: z.string().default(''),
  symbolic_name: z.string().optional(),
  'pktStats.sent': counts.default({}),
  'pktStats.recv': counts.default({}),
  'flows.as_client': count.default(0),
  'flows.as_server': count.default(0),
  contacts: z.object({ client: counts.default({}), server: counts.default({}) }).optional(),
  ndpiStats: z.record(z.string(), z.object({ bytes: byDirection, packets: byDirection })).default({}),
  wiretop: z
    .object({
      version: z.literal(VERSION),
      reading: z.string().nullable(),
      first: z.number(),
      last: z.number(),
      nameSource: z.enum(NAME_SOURCES).nullable(),
      os: z.string().nullable(),
      retransmissions: count,
      outOfOrder: count,
      usages: z.array(z.tuple([z.string(), z.enum(['tcp', 'udp', 'icmp', 'other']), count, count, count, count])),
      dns: z.object({ sent: dnsCounts, received: dnsCounts }).nullable(),
    })
    .optional(),
});

export type SavedHost = z.infer<typeof savedSchema>;
type Extension = NonNullable<SavedHost['wiretop']>;

/** `reading` names the one reading of a capture file that the counters come from, and is null for live traffic. */
export function savedJson(host: Host, model: TrafficModel, reading: string | null): object {
  const { first, last, nameSource, os, retransmissions, outOfOrder, dns } = host;
  const usages = host.usedApplications().map((used): Extension['usages'][number] => {
    const { application, transport, sentPackets, sentBytes, receivedPackets, receivedBytes } = used;
    return [application, transport, sentPackets, sentBytes, receivedPackets, receivedBytes];
  });
  const rest = { first, last, nameSource, os, retransmissions, outOfOrder, usages, dns };
  const wiretop: Extension = { version: VERSION, reading, ...rest };
  return { ...hostJson(hostDetails(host, model)), wiretop };
}

/** Null unless it is a host that this reading may take up: a file that is read again starts from nothing. */
export function parseSavedHost(json: string | null, reading: string | null): SavedHost | null {
  const saved = json === null ? null : parseJsonAs(savedSchema, json);
  return saved && (saved.wiretop?.reading ?? null) === reading ? saved : null;
}

/** ntopng does not say which transport an application used. */
function usagesOf({ wiretop, ndpiStats }: SavedHost): Extension['usages'] {
  if (wiretop) return wiretop.usages;
  return Object.entries(ndpiStats).map(([name, { packets, bytes }]) => {
    return [name, 'other', packets.sent, bytes.sent, packets.rcvd, bytes.rcvd];
  });
}

function addExtension(host: Host, saved: Extension): void {
  widen(host, saved.first, saved.last);
  hintOs(host, saved.os, OsEvidence.SERVER_NAME);
  host.retransmissions += saved.retransmissions;
  host.outOfOrder += saved.outOfOrder;
  if (!saved.dns) return;
  host.dns ??= { sent: newDnsCounts(), received: newDnsCounts() };
  addDnsCounts(host.dns.sent, saved.dns.sent);
  addDnsCounts(host.dns.received, saved.dns.received);
}

function addContacts(host: Host, role: 'servers' | 'clients', saved: Record<string, number> = {}): void {
  for (const [ip, flows] of Object.entries(saved)) host.countContact(role, { ip, hash: addressHash(ip) }, flows);
}

/** Adds the saved counters to what the host has moved since it returned. */
export function addSaved(host: Host, saved: SavedHost, population: Population): void {
  const added = new Exchange();
  added.add(saved.sent.packets, saved.sent.bytes, saved.rcvd.packets, saved.rcvd.bytes);
  host.sentPackets += added.sentPackets;
  host.sentBytes += added.sentBytes;
  host.receivedPackets += added.receivedPackets;
  host.receivedBytes += added.receivedBytes;
  host.totalAsClient += saved['flows.as_client'];
  host.totalAsServer += saved['flows.as_server'];
  for (const [name, transport, ...amounts] of usagesOf(saved)) host.usageOf(name, transport).add(...amounts);
  addSizes(host.sentSizes, sizesOf(saved['pktStats.sent']));
  addSizes(host.receivedSizes, sizesOf(saved['pktStats.recv']));
  addContacts(host, 'servers', saved.contacts?.client);
  addContacts(host, 'clients', saved.contacts?.server);
  if (saved.wiretop) addExtension(host, saved.wiretop);

  const mac = parseMac(saved.mac_address);
  if (host.mac === 0 && !population.devices.find(mac)?.router) host.mac = mac;
  // A label may have been removed since.
  const source = saved.wiretop?.nameSource ?? 'dns';
  const name = saved.symbolic_name;
  if (name && host.name === null && source !== 'label') population.learnName(host.ip, name, source);
  for (const observer of population.observers) observer.hostRestored?.(host, added);
}
