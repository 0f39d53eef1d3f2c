import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { messageHeader, TLV_SAMPLE } from '../../../test/support/ntopng-messages.js';
import { batchOf, flowRecord } from '../../../test/support/records.js';
import { decodeBatch } from '../native/decode.js';
import { encodeBatch } from '../native/encode.js';
import { completeRecord } from './complete.js';
import { NtopngFormatError } from './field-reader.js';
import { FIELD_IDS } from './fields.js';
import { readHeader, tlvHeader } from './header.js';
import { MessageGaps } from './message-gaps.js';
import { FlowBodyReader, MAX_BODY_BYTES } from './read-body.js';
import { jsonBodies, tlvBodies } from './write-bodies.js';

function read(body) {
  const result = { records: [], rejected: 0, error: null };
  try {
    new FlowBodyReader().read(Buffer.from(body), 1, {
      record: (each) => result.records.push(each),
      reject: () => result.rejected++,
    });
  } catch (error) {
    if (!(error instanceof NtopngFormatError)) throw error;
    result.error = error.message;
  }
  return result;
}

/** Whatever is read must get through the native format, by which it reaches history. */
function expectStorable({ records }) {
  records.forEach(completeRecord);
  const ends = ({ client, server, details }) => [
    client.ip,
    client.port,
    client.bytes,
    server.ip,
    server.bytes,
    details === null,
  ];
  expect(decodeBatch(encodeBatch(batchOf(records))).records.map(ends)).toEqual(records.map(ends));
}

const compressed = (text) => Buffer.concat([Buffer.of(0), deflateSync(text)]);
const MINIMAL = { 8: '10.0.0.1', 12: '10.0.0.2', 4: 6, 2: 1, 1: 100 };

describe('a header', () => {
  it.each([
    [{ size: 40 }, { version: 0, messageId: null }],
    [
      { version: 1, id: 258, source: 9 },
      { version: 1, messageId: 258, sourceId: 0 },
    ],
    [
      { version: 2, id: 258, source: 9, topic: 'event' },
      { topic: 'event', messageId: 258, sourceId: 9 },
    ],
    [
      { size: 28, version: 3, source: 70_000, topic: 'flows' },
      { topic: 'other', version: 3, sourceId: 70_000 },
    ],
  ])('is read from %j', (fields, expected) => expect(readHeader(messageHeader(fields))).toMatchObject(expected));

  it('is written as 6.2 reads it', () => {
    expect(tlvHeader(0x0102, 7).toString('hex')).toBe(`666c6f77${'00'.repeat(12)}0300020100000007`);
  });

  it('is read or refused, whatever its bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 20, maxLength: 41 }), (bytes) => {
        const isValid = bytes.length === 40 || ([24, 28].includes(bytes.length) && [1, 2, 3].includes(bytes[16]));
        if (isValid) expect(readHeader(Buffer.from(bytes)).version).toBeLessThan(4);
        else expect(() => readHeader(Buffer.from(bytes))).toThrow(NtopngFormatError);
      }),
    );
  });
});

describe('a TLV body', () => {
  it('is read with or without its last end mark', () => {
    for (const body of [TLV_SAMPLE, TLV_SAMPLE.subarray(0, -1)]) {
      expect(read(body).records).toMatchObject([
        { l7: 'HTTP', app: 'Google', last: 1_700_000_005, client: { ip: '10.0.0.1', port: 40000, bytes: 1000 } },
      ]);
    }
  });

  it('may have label keys, an address as a number, wide counts, floats and blocks', () => {
    const items = [
      '2408 0a000009',
      'b5 0008 494e5f4259544553 0000000100000000',
      '3a e0fb 0000c03f',
      '0c 0001 61',
      '2201 05',
      '0d',
    ];
    const body = Buffer.concat([TLV_SAMPLE.subarray(0, -1), Buffer.from(items.join('').replaceAll(' ', ''), 'hex')]);
    expect(read(body).records).toMatchObject([
      { client: { ip: '10.0.0.9', bytes: 2 ** 32, latency: 1.5 }, details: { extra: { 'a/1': '5' } } },
    ]);
  });

  it('keeps the records before a cut', () => {
    const { records, error } = read(Buffer.concat([TLV_SAMPLE, TLV_SAMPLE.subarray(2, 9)]));
    expect([records.length, error]).toEqual([1, 'its TLV ends inside an item']);
  });

  it('gives storable records or a named fault, whatever bytes are changed', () => {
    const changes = fc.array(fc.tuple(fc.nat(TLV_SAMPLE.length - 1), fc.nat(255)), { maxLength: 4 });
    const property = fc.property(changes, fc.nat(8), (edits, cut) => {
      const body = Buffer.from(TLV_SAMPLE);
      for (const [at, value] of edits) body[at] = value;
      expectStorable(read(body.subarray(0, body.length - cut)));
    });
    fc.assert(property, { numRuns: 1000 });
  });
});

describe('a JSON body', () => {
  it('may be compressed, or end in a NUL', () => {
    expect(read(compressed(JSON.stringify([MINIMAL, 5, MINIMAL])))).toMatchObject({ records: [{}, {}], rejected: 1 });
    expect(read(`${JSON.stringify(MINIMAL)}\0`).records).toHaveLength(1);
  });

  it('is read alike by the shortcut and by JSON.parse', () => {
    const key = fc.constantFrom('1', '07', '7', '57590', '9999', 'L7_PROTO_NAME', '35632.205', 'é', '');
    const value = fc.oneof(
      fc.nat(),
      fc.maxSafeNat(),
      fc.double(),
      fc.string(),
      fc.string({ unit: 'grapheme' }),
      fc.constant([1]),
    );
    const flow = fc.dictionary(key, value, { maxKeys: 3 }).map((more) => ({ ...MINIMAL, ...more }));
    const property = fc.property(fc.oneof(flow, fc.array(flow)), (flows) => {
      // The shortcut gives up at a line break.
      expect(read(JSON.stringify(flows))).toEqual(read(`\n${JSON.stringify(flows)}`));
    });
    fc.assert(property, { numRuns: 1000 });
  });

  it('is not inflated beyond the limit', () => {
    expect(read(compressed(' '.repeat(MAX_BODY_BYTES + 1))).error).toMatch(/more than 4 MiB/);
  });

  it('gives storable records or a named fault, whatever its fields hold', () => {
    const key = fc.oneof(
      fc.constantFrom('json', '__proto__', ...Object.entries(FIELD_IDS).flat().map(String)),
      fc.string(),
    );
    const fields = fc.dictionary(key, fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.nat(), fc.double()), { maxKeys: 4 });
    fc.assert(
      fc.property(fields, (more) => expectStorable(read(JSON.stringify({ ...MINIMAL, ...more })))),
      { numRuns: 1000 },
    );
    fc.assert(fc.property(fc.uint8Array(), (bytes) => expectStorable(read(bytes))));
  });
});

describe.each([
  ['JSON', (records) => jsonBodies(records, false), 8191, 1],
  ['TLV', tlvBodies, 131_072, 255],
])('what is exported as %s', (_, write, maxBytes, maxFlows) => {
  const side = fc.record({ port: fc.nat(65535), packets: fc.nat(), bytes: fc.nat(2 ** 34), mac: fc.nat(2 ** 48 - 1) });
  const flow = fc.record({ client: side, server: side, isV6: fc.boolean(), note: fc.string({ unit: 'grapheme' }) });

  it('adds up to the same, in counts of 32 bits', () => {
    const property = fc.property(flow, ({ client, server, isV6, note }) => {
      const [from, to] = isV6 ? ['fd00::1', 'fd00::2'] : ['10.0.0.1', '10.0.0.2'];
      const details = { extra: { note } };
      const record = flowRecord({
        client: { ...client, ip: from },
        server: { ...server, ip: to },
        app: 'NetFlix',
        l7: 'TLS',
        details,
      });
      const parts = write([record]).flatMap(({ body }) => read(body).records);
      expect(parts[0]).toMatchObject({
        l7: 'TLS',
        app: 'NetFlix',
        details,
        client: { ip: from, port: client.port, mac: client.mac },
      });
      for (const end of ['client', 'server']) {
        for (const count of ['packets', 'bytes'])
          expect(parts.reduce((sum, part) => sum + part[end][count], 0)).toBe(record[end][count]);
        expect(Math.max(...parts.map((part) => part[end].bytes))).toBeLessThan(2 ** 32);
      }
    });
    fc.assert(property);
  });

  it("keeps to ntopng's sizes", () => {
    const wordy = (length) => flowRecord({ details: { extra: { note: 'é'.repeat(length) } } });
    const bodies = write([...Array(600).fill(flowRecord()), ...Array(40).fill(wordy(3000)), wordy(100_000)]);
    expect(bodies.flatMap(({ body }) => read(body).records)).toHaveLength(641);
    expect(Math.max(...bodies.map(({ body }) => body.length))).toBeLessThanOrEqual(maxBytes);
    expect(Math.max(...bodies.map(({ flows }) => flows))).toBe(maxFlows);
  });
});

it.each([
  ['a reply from 443', { 7: 443, 11: 49620 }, 443],
  ['a reply from 3389, with SYN and ACK', { 7: 3389, 11: 50000, 6: 0x1b }, 3389],
  ['a scan from port 53', { 7: 53, 11: 50000, 6: 0x02 }, 50000],
  ['active FTP, seen both ways from its start', { 7: 20, 11: 50000, 6: 0x1b, 24: 3 }, 50000],
  ['a datagram to a group', { 12: '224.0.0.251', 4: 17, 7: 5353, 11: 50000 }, 50000],
])('finds the server of %s', (_, fields, serverPort) => {
  const [record] = read(JSON.stringify({ ...MINIMAL, ...fields })).records;
  completeRecord(record);
  expect(record.server.port).toBe(serverPort);
  expect(record[serverPort === fields[7] ? 'server' : 'client'].bytes).toBe(100);
});

it.each([
  ['a gap', [1, 2, 6], 3],
  ['a restart', [500, 501, 1, 2], 0],
  ['a wrap', [2 ** 32 - 1, 0, 2], 1],
  ['two senders with one source id', [900, 1, 901, 2, 903, 3], 1],
  ['an id that never moves', [0x537f0000, 0x537f0000], 0],
])('counts lost messages across %s', (_, ids, lost) => {
  const gaps = new MessageGaps();
  for (const id of ids) gaps.saw(id);
  expect(gaps.lost).toBe(lost);
});
