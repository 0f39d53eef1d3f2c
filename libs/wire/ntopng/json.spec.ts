import { describe, expect, it } from 'vitest';
import { slice, START } from '../../../test/support/history.js';
import { RecordKind } from '../../flow/record.js';
import { fromNtopngJson } from './from-json.js';
import { toNtopngJson } from './to-json.js';

const MINIMAL = { 8: '10.0.0.1', 7: 40000, 12: '10.0.0.2', 11: 80, 4: 6, 2: 10, 1: 1000, 24: 8, 23: 9000 };

describe("ntopng's JSON flow", () => {
  it.each([false, true])('comes back as it was written, with labels: %s', (labels) => {
    const record = slice({
      ...{ kind: RecordKind.UPDATE | RecordKind.SLICE, vlan: 7, last: START + 9, exporter: '198.51.100.1' },
      ...{ app: 'NetFlix', confidence: 'dpi', host: 'www.example.org' },
      client: { ip: 'fd00::1', mac: 0x001122334455, tcpFlags: 0x12 },
      server: { ip: '2001:db8::1' },
      details: { serverProcess: { pid: 7, name: 'nginx', cpuLoad: 1.25 }, extra: { SITE: 'a"b' } },
    });
    const json = toNtopngJson(record, labels);
    expect(json[labels ? 'L7_PROTO' : 57590]).toBe(133);
    expect(fromNtopngJson(JSON.parse(JSON.stringify(json)), 0)).toEqual(record);
  });

  it('reads numbers in strings, scales sampled counters and keeps unknown fields', () => {
    const flow = { ...MINIMAL, 1: '1000', 34: 10, '35632.118': '91.126', 9999: 5, json: '{"a":{"b":1}}' };
    expect(fromNtopngJson(flow, 42)).toMatchObject({
      ...{ first: 42, last: 42, l7: 'TLS', app: 'Google', client: { bytes: 10_000 }, server: { packets: 80 } },
      details: { samplingRate: 10, extra: { a: '{"b":1}', 9999: '5' } },
    });
  });

  it('looks past filler addresses and a latency in place of the last time', () => {
    const flow = { ...MINIMAL, 8: '0.0.0.0', 12: '0.0.0.0', 27: 'FD00:0::1', 28: 'fd00::2', 22: START, 21: 0.25 };
    expect(fromNtopngJson(flow, 0)).toMatchObject({ client: { ip: 'fd00::1' }, first: START, last: START });
  });

  it.each([
    [[], /object/],
    [{ ...MINIMAL, 8: 'nowhere' }, /IPV4_SRC_ADDR is not an address/],
    [{ ...MINIMAL, 12: '::1' }, /IPv4 and the other IPv6/],
    [{ ...MINIMAL, 7: 70000 }, /L4_SRC_PORT/],
    [{ ...MINIMAL, 1: -1 }, /IN_BYTES/],
  ])('names what is wrong, case %#', (flow, message) => expect(() => fromNtopngJson(flow, 0)).toThrow(message));
});
