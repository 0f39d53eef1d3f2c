// What the targets that make flow records share.
import assert from 'node:assert/strict';
import { canonicalAddress, isV6 } from '../../libs/net/ip.js';
import { decodeBatch } from '../../libs/wire/native/decode.js';
import { encodeBatch } from '../../libs/wire/native/encode.js';
import { flowRecord, SOURCE } from '../support/records.js';

export const RECORDS = [
  flowRecord(),
  flowRecord({
    ...{
      l7: 'TLS',
      app: 'Google',
      category: 'Web',
      confidence: 'dpi',
      host: 'a.example',
      exporter: '192.0.2.9',
      vlan: 7,
    },
    client: { ip: '2001:db8::1', mac: 0x020000000001, bytes: 2 ** 33, tcpFlags: 2, latency: 1.5, retransmissions: 1 },
    server: { ip: '2001:db8::2', sizes: [0, 2, 0, 0, 0, 0, 0, 0, 0, 0] },
    details: { routerPorts: { input: 1, output: 2 }, clientProcess: { pid: 5, name: 'curl' }, extra: { NOTE: 'x' } },
  }),
  flowRecord({ proto: 17, l7: 'DNS', host: 'a.example', details: { dns: { query: 'a.example' }, http: { url: '/' } } }),
];

export const throughWire = (records) => decodeBatch(encodeBatch({ source: SOURCE, records, report: null })).records;

const countsOf = ({ client, server }) =>
  [client, server].map(({ ip, port, packets, bytes }) => [ip, port, packets, bytes]);

/** What the collector and the historian take for granted in a record. It must also cross the native wire whole. */
export function checkRecord(record) {
  const { client, server, first, last } = record;
  for (const { ip, port, packets, bytes, latency } of [client, server]) {
    assert.equal(canonicalAddress(ip), ip);
    assert(
      [port, packets, bytes].every((count) => Number.isSafeInteger(count) && count >= 0),
      'a count is not whole',
    );
    assert(latency >= 0 && latency < Infinity, 'a latency is impossible');
  }
  assert.equal(isV6(client.ip), isV6(server.ip), 'the ends are of two IP versions');
  assert(first >= 0 && first <= last && last < 2 ** 33, `the times ${first} and ${last} are impossible`);
  const [received] = throughWire([record]);
  assert.deepEqual(countsOf(received), countsOf(record));
  assert.equal(JSON.stringify(received.details), JSON.stringify(record.details));
}
