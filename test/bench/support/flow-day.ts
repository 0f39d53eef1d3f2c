import { slice } from '../../support/history.js';

// An office's flows: 500 local hosts, 50,000 servers of which a few are popular, and a quarter DNS.

const LOCAL_HOSTS = 500;
const SERVERS = 50_000;
const RESOLVER = '10.0.255.53';
const ROUTER_MAC = 0x02_00_00_ff_ff_01;
const SERVICES = [null, null, null, 'Google', 'YouTube', 'NetFlix', 'Microsoft365', 'AmazonAWS', 'Zoom', 'Github'];
const FINGERPRINTS = ['t13d1516h2_8daaf6152771_02713d6af862', 't13d1715h2_5b57614c22b0_3d5424432f57'];

let state = 1;

/** Park and Miller's generator, so that every run has the same day. */
function random() {
  state = (state * 48_271) % 2_147_483_647;
  return state / 2_147_483_647;
}

const below = (count) => Math.floor(random() * count);
/** From 0 to `count`, with a chance that falls as 1/n. */
const popular = (count) => Math.floor(count ** random()) - 1;

export const localHost = (index) => `10.0.${index >> 7}.${1 + (index & 127)}`;

const SITES = Array.from({ length: SERVERS }, (_, index) => ({
  ip:
    index % 10 === 9
      ? `2a00:1450:4001::${index.toString(16)}`
      : `${23 + below(80)}.${below(256)}.${below(256)}.${1 + below(254)}`,
  name: `cdn${index % 7}.site${index}.example`,
  app: SERVICES[index % SERVICES.length],
}));

function dnsFlow({ ip, name }, client) {
  const dns = { query: name, queryType: 1, responseCode: 0, answers: [ip], queries: { 1: 1 }, repliesOk: 1 };
  return {
    ...{ proto: 17, l7: 'DNS', category: 'Network', host: name },
    client: { ...client, packets: 1, bytes: 70 + below(30) },
    server: { ip: RESOLVER, port: 53, mac: ROUTER_MAC, packets: 1, bytes: 90 + below(200) },
    details: { dns, names: [{ ip, name, source: 'dns' }] },
  };
}

function webFlow({ ip, name, app }, client, host) {
  const bytes = Math.floor(2000 * 5000 ** (random() ** 3));
  const packets = 5 + Math.floor(bytes / 1400);
  const tls = { version: 'TLSv1.3', alpn: ['h2', 'http/1.1'], ja4: FINGERPRINTS[host % FINGERPRINTS.length] };
  return {
    ...{ app, category: 'Web', host: name, details: { tls } },
    client: {
      ...client,
      ip: ip.includes(':') ? `fd00::${(host + 1).toString(16)}` : client.ip,
      packets,
      bytes: 600 + 66 * packets,
      tcpFlags: 0x1b,
      latency: random(),
    },
    server: { ip, mac: ROUTER_MAC, packets, bytes, tcpFlags: 0x1b, latency: 5 + 80 * random() },
  };
}

/** `count` flows that lie within the 5-minute period from `start`. */
export function flowsOfPeriod(start, count) {
  return Array.from({ length: count }, (_, index) => {
    const host = Math.floor(LOCAL_HOSTS * random() ** 2);
    const client = { ip: localHost(host), port: 32_768 + below(28_000), mac: 0x02_00_00_00_00_01 + host };
    const site = SITES[popular(SERVERS)];
    const isDns = random() < 0.25;
    const last = start + (299 * index) / count;
    const first = Math.max(start, last - (isDns ? 0.02 : 30 * random() ** 2));
    return slice({ first, last, confidence: 'dpi', ...(isDns ? dnsFlow : webFlow)(site, client, host) });
  });
}
