import { isIP } from 'node:net';
import { parseListSource, shownLocation, type ListSource } from '../../lists/list-source.js';
import { parseLocalNetworks, type LocalNetwork } from '../../net/local-networks.js';
import type { OptionSpec } from '../spec.js';
import { choice, flag, integer, tableSize, text } from '../values.js';

/** The values of `-n`. */
export const DnsMode = { LOOK_UP_LOCAL: 0, LOOK_UP_ALL: 1, REPLIES_ONLY: 2, NONE: 3 } as const;

const localNetworks: OptionSpec<LocalNetwork[] | null> = {
  short: 'm',
  argument: 'NETWORKS',
  fallback: null,
  fallbackText: "the private ranges and the interface's own networks",
  help: 'Networks that count as local, apart by commas, each with an optional name: 10.1.0.0/16=Office.',
  parse: parseLocalNetworks,
};

function parseDnsServer(server: string): string {
  const [, v6, v4, port = '53'] = /^(?:\[(.+)\]|([\d.]+))(?::(\d+))?$/.exec(server) ?? [];
  if (isIP(server) || (isIP(v6 ?? v4 ?? '') && Number(port) >= 1 && Number(port) <= 65535)) return server;
  throw new Error('expected ADDRESS, ADDRESS:PORT or [IPV6]:PORT');
}

const dnsServer: OptionSpec<string[] | null> = {
  argument: 'ADDRESS[:PORT]',
  fallback: null,
  fallbackText: "the machine's own",
  help: 'DNS servers for reverse and http:BL look-ups, apart by commas.',
  parse: (servers) => servers.split(',').map((server) => parseDnsServer(server.trim())),
};

function parseHttpblKey(key: string): string {
  if (!/^[\w-]{1,63}$/.test(key)) throw new Error('expected an access key of http:BL, such as abcdefghijkl');
  return key;
}

const blocklist: OptionSpec<ListSource[]> = {
  argument: '[NAME=]FILE|URL',
  fallback: [],
  repeats: true,
  help: 'A list of addresses, networks and domains to mark as listed. Repeat it for several.',
  parse: (source) => [parseListSource(source)],
  redact: (sources) => sources.map(({ name, location }) => ({ name, location: shownLocation(location) })),
};

export const hostOptions = {
  localNetworks,
  maxNumHosts: tableSize('Most hosts kept per interface, and most aggregations.', { short: 'x' }),
  dnsMode: integer(
    DnsMode.LOOK_UP_LOCAL,
    [DnsMode.LOOK_UP_LOCAL, DnsMode.NONE],
    'Names. 0: learn them from DNS replies, and look up local addresses. 1: look up all addresses too. ' +
      '2: replies only. 3: neither.',
    { short: 'n', argument: '0|1|2|3' },
  ),
  dnsServer,
  dnsRate: integer(50, [1, 10_000], 'Most reverse look-ups a second, and likewise http:BL look-ups.'),
  stickyHosts: choice(['none', 'local', 'remote', 'all'], 'Hosts that stay in memory when idle.', { short: 'S' }),
  disableHostPersistency: flag('Neither save idle hosts in Redis nor restore them.', { short: 'P' }),
  cityDatabase: text('FILE', "An MMDB file of cities, such as GeoLite2 City or DB-IP's City Lite."),
  httpblKey: text('KEY', "Look remote IPv4 hosts up in Project Honey Pot's http:BL.", {
    short: 'k',
    parse: parseHttpblKey,
    redact: (key) => key && '***',
  }),
  blocklist,
  blocklistRefresh: integer(21_600, [1, 2_592_000], 'Seconds between downloads of a blocklist.'),
  categorizationKey: text('PATH', 'A file or folder of domain category lists. A key of ntopng gets a notice.', {
    short: 'c',
  }),
};
