import { newFlowRecord, RecordKind } from '../../libs/flow/record.js';
import { encodeBatch } from '../../libs/wire/native/encode.js';
import { searchesOf } from '../../services/historian/src/search/searches.js';
import { FlowStore } from '../../services/historian/src/store/flow-store.js';
import { splitByPeriod } from '../../services/historian/src/store/split.js';
import { scratchDir } from './cli.js';

/** 2023-11-14 22:15 UTC, the start of a period. */
export const START = 1_700_000_100;

export const HEADER = {
  interfaceId: 0,
  interfaceName: 'eth0',
  localNetworks: [
    { cidr: '10.0.0.0/8', name: 'Office' },
    { cidr: 'fd00::/8', name: null },
  ],
};

export const SOURCE = { name: 'eth0', type: 'live', probe: 'gateway', site: null, networks: [], expires: true };

/** Knows the documentation ranges, which real databases leave out. */
export const GEO = {
  country: (ip) => (ip.startsWith('192.0.2.') ? 'DE' : ip.startsWith('2001:db8') ? 'FR' : null),
  asn: (ip) => (ip.startsWith('192.0.2.') ? 64496 : null),
  asName: () => 'Example',
  location: () => null,
};

/** A whole TLS flow of 1,100 bytes, with any of its members changed. */
export function slice({ client, server, first = START + 1, last = first, ...rest } = {}) {
  const record = newFlowRecord(RecordKind.SLICE | RecordKind.ENDED);
  Object.assign(record, { proto: 6, l7: 'TLS', first, last }, rest);
  Object.assign(record.client, { ip: '10.0.0.1', port: 40000, packets: 2, bytes: 100 }, client);
  Object.assign(record.server, { ip: '192.0.2.1', port: 443, packets: 3, bytes: 1000 }, server);
  return record;
}

export const bytesOf = (records) => records.reduce((sum, { client, server }) => sum + client.bytes + server.bytes, 0);

let entries = 0;

/** A store in a data directory, and searches of it. */
export function testHistory({ dataDir = scratchDir(), jsonLabels = false, labels = new Map() } = {}) {
  const setAside = [];
  const store = new FlowStore({ dataDir, jsonLabels, geo: GEO, onSetAside: (text) => setAside.push(text) });
  const context = { dataDir, labels, geo: GEO, isCancelled: () => false };
  const searches = searchesOf(context);
  const ask = (method) => (query) => searches[method]({ interface: 0, scope: null, ...query });
  return {
    ...{ dataDir, store, setAside, context },
    write(records, id = `1-${entries++}`) {
      store.add({ ...HEADER, id, feed: SOURCE, slices: splitByPeriod(records) });
      store.commit();
    },
    flows: ask('historyFlows'),
    groups: ask('historyGroups'),
    hosts: ask('historyHosts'),
    scan: ask('historyScan'),
  };
}

export const encodeSlices = (records) => encodeBatch({ source: SOURCE, records, report: null });

/** Adds an encoded batch to a HistoryStream, as the collector does. */
export function appendBatch(stream, body) {
  const checkpoint = { stream: 'test', sequence: ++entries, state: '' };
  return stream.append({
    header: { ...HEADER, kind: 'batch' },
    body,
    checkpoint,
    maxBytes: 2 ** 30,
    whenFull: 'refuse',
  });
}
