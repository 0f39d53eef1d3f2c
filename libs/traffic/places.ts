import type { Places } from '../contracts/host-queries.js';
import type { Location } from '../geo/geo.js';
import type { Flow } from './flow.js';
import { COUNTRY_NAMES } from './grouping.js';
import type { Host } from './host.js';

export const MAX_CITIES = 200;

/** A large city has many points; the first one stands for it. */
export const cityKey = ({ city, latitude, longitude }: Location): string =>
  `${city} ${Math.round(latitude)} ${Math.round(longitude)}`;

/** The bytes that each peer has exchanged with `host` in these flows. */
export function peersOf(host: Host, flows: readonly Flow[]): Map<Host, number> {
  const peers = new Map<Host, number>();
  for (const { client, server, bytes } of flows) {
    const peer = client.host === host ? server.host : server.host === host ? client.host : null;
    if (peer) peers.set(peer, (peers.get(peer) ?? 0) + bytes);
  }
  return peers;
}

function entryOf<Entry>(entries: Map<string, Entry>, key: string, create: () => Entry): Entry {
  let entry = entries.get(key);
  if (!entry) entries.set(key, (entry = create()));
  return entry;
}

export function sumByPlace(hosts: Iterable<Host>, bytesOf: (host: Host) => number): Places {
  const countries = new Map<string, Places['countries'][number]>();
  const cities = new Map<string, Places['cities'][number]>();
  const unplaced = { hosts: 0, bytes: 0 };
  const count = (totals: typeof unplaced, host: Host): void => {
    totals.hosts++;
    totals.bytes += bytesOf(host);
  };
  for (const host of hosts) {
    const { country: code, location } = host;
    if (code === null) count(unplaced, host);
    else
      count(
        entryOf(countries, code, () => ({ code, name: COUNTRY_NAMES.of(code) ?? code, hosts: 0, bytes: 0 })),
        host,
      );
    if (!location) continue;
    count(
      entryOf(cities, cityKey(location), () => ({ ...location, hosts: 0, bytes: 0 })),
      host,
    );
  }
  const largest = <Entry extends typeof unplaced>(entries: Map<string, Entry>): Entry[] =>
    [...entries.values()].sort((a, b) => b.bytes - a.bytes);
  return { countries: largest(countries), cities: largest(cities).slice(0, MAX_CITIES), unplaced };
}
