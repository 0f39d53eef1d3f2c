// Flows with every fact that a filter can ask about, and filters that tell them apart.
import fc from 'fast-check';
import { FILTER_FIELDS, quoteFilterValue } from '../../libs/filter/index.js';
import { LocalNetworks } from '../../libs/net/local-networks.js';
import { GEO, HEADER, slice, SOURCE, START, testHistory } from './history.js';

const pick = (...values) => fc.constantFrom(...values);

const V4 = ['10.0.0.1', '10.0.1.2', '192.0.2.1', '192.0.2.200', '224.0.0.251', '255.255.255.255', '0.0.0.0'];
const V6 = ['fd00::1', 'fd00:1::2', '2001:db8::1', 'ff02::fb', '::'];
const NAMES = ['www.example.org', 'Büro', 'BÜRO', '100%', 'a_b', "it's", '*', ''];
const LEARNT = new Map([
  ['192.0.2.1', 'www.example.org'],
  ['10.0.0.1', 'hidden'],
  ['fd00::1', '100%'],
]);
const LABELS = new Map([
  ['10.0.0.1', 'Büro'],
  ['2001:db8::1', 'a_b'],
]);

const endOf = (addresses) =>
  fc.record({
    ip: pick(...addresses),
    port: pick(0, 53, 443, 65535),
    mac: pick(0, 1, 0x001122334455),
    packets: pick(1, 1000),
    bytes: pick(0, 60, 1024),
  });
const process = fc.record({ pid: pick(1, 53), name: pick(...NAMES), user: pick('root', 'Büro') }, { requiredKeys: [] });
const records = pick(V4, V6).chain((addresses) =>
  fc.record({
    ...{ client: endOf(addresses), server: endOf(addresses), proto: pick(1, 6, 17), vlan: pick(0, 1, 53) },
    ...{ first: pick(START + 0.1), last: pick(START + 0.1, START + 1.1, START + 60.1), host: pick(null, ...NAMES) },
    // None of these protocols gives its server a name.
    ...{ l7: pick('DNS', 'SSH', 'Unknown'), app: pick(null, 'NetFlix', 'SSH'), category: pick(null, 'Web') },
    ...{ confidence: pick('none', 'dpi'), exporter: pick(null, '192.0.2.1', 'fd00::1') },
    details: fc.option(
      fc.record(
        { risks: fc.array(pick(...NAMES), { maxLength: 2 }), clientProcess: process, serverProcess: process },
        { requiredKeys: [] },
      ),
    ),
  }),
);

const TEXTS = [
  ...NAMES,
  ...'büro *.ORG ?üro % _ ssh netflix web dpi de FR office fd00::/8 gateway root hidden'.split(' '),
];
const VALUES = {
  address: [...V4, ...V6, '10.0.0.0/24', '0.0.0.0/0', '128.0.0.0/1', 'fd00::/16', '::/0'],
  number: ['0', '1', '53', '443'],
  text: TEXTS,
};
const OWN_VALUES = {
  host: [...VALUES.address, '10.0.0.1@53', 'Büro'],
  mac: ['00:11:22:33:44:55', '00:00:00:00:00:01'],
  proto: ['tcp', '17'],
  asn: ['0', '64496'],
  bytes: ['60', '1k', '1084'],
  duration: ['0', '1', '1m'],
};

function testsOf({ name, type, sided, operators }) {
  const side = sided ? pick('', 'client ', 'dst ', 'src and dst ') : pick('');
  if (type === 'flag') return side.map((prefix) => prefix + name);
  const value = pick(...(OWN_VALUES[name] ?? VALUES[type])).map(quoteFilterValue);
  return fc
    .tuple(side, pick(...operators), value, value)
    .map(([prefix, operator, a, b]) => `${prefix}${name} ${operator} ${operator === 'in' ? `(${a}, ${b})` : a}`);
}

const NOT_STORED = ['group', 'listing'];
const fields = FILTER_FIELDS.filter(({ name, subjects }) => subjects.includes('flow') && !NOT_STORED.includes(name));
export const { filter: filters } = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 3 },
    { weight: 3, arbitrary: fc.oneof(...fields.map(testsOf), pick('tcp', 'ip', 'ip6', 'vlan', 'risk', 'port 50-500')) },
    tie('filter').map((term) => `not ${term}`),
    fc.tuple(tie('filter'), pick('and', 'or'), tie('filter')).map((parts) => `(${parts.join(' ')})`),
  ),
}));

function factsOf(record) {
  const networks = new LocalNetworks(HEADER.localNetworks);
  const [client, server] = [record.client, record.server].map(({ ip, ...end }) => {
    const name = LABELS.get(ip) ?? LEARNT.get(ip) ?? null;
    return {
      ...end,
      host: { ip, name, network: networks.find(ip), country: GEO.country(ip), asn: GEO.asn(ip), groups: [] },
    };
  });
  return { ...record, client, server, probe: SOURCE.probe, site: SOURCE.site };
}

/** The same flows twice: as `facts` for a predicate, and stored. `select` gives the indexes that SQL selects. */
export function sampleFlows(count) {
  const names = [...LEARNT].map(([ip, name]) => ({ ip, name, source: 'mdns' }));
  const flows = [slice({ details: { names } }), ...fc.sample(records, { numRuns: count, seed: 1 }).map(slice)];
  const history = testHistory({ labels: LABELS });
  history.write(flows);
  const idsOf = (filter) => history.scan({ filter, after: 0, limit: 1000 }).items.map(({ id }) => id);
  const ids = idsOf();
  return { facts: flows.map(factsOf), select: (filter) => idsOf(filter).map((id) => ids.indexOf(id)) };
}
