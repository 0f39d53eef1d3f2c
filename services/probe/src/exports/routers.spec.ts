import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MAX_EXPORTERS } from '../../../../libs/exports/limits.js';
import { MAX_REPORT_ENTRIES } from '../../../../libs/flow/batch.js';
import { decodeBatch } from '../../../../libs/wire/native/decode.js';
import { scratchDir } from '../../../../test/support/cli.js';
import { bytesOf, ROUTER, startIntake } from '../../../../test/support/export-intake.js';
import { FLOW, FLOW_FIELDS, ipfix, netflow5, netflow9, NOW, REVERSE } from '../../../../test/support/exports.js';
import { sflow, sflowHeader, sflowSample, template, VARIABLE } from '../../../../test/support/exports.js';
import { udpFrame } from '../../../../test/support/frames.js';
import { HOLD_SECONDS, MAX_HELD_BYTES_PER_ROUTER } from './held-sets.js';
import { MAX_ROUND_ROWS } from './rows.js';
import { Spread } from '../../../../libs/flow/spread.js';
import { loadState, saveState } from './state-file.js';

const plain = template(257, FLOW_FIELDS);
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

describe('templates', () => {
  it('belong to one domain of one router', () => {
    const other = template(257, { bytes: 8, to: 4, from: 4 });
    const run = startIntake(['--keep-exporter-duplicates']);
    run
      .send(netflow9([plain.v9]))
      .send(netflow9([other.v9], { domain: 1 }))
      .send(netflow9([other.v9]), '::2');
    run.send(netflow9([plain.data(FLOW)])).send(netflow9([other.data({ ...FLOW, bytes: 7 })], { domain: 1 }));
    run.send(netflow9([other.data({ ...FLOW, bytes: 9 })]), '::2');
    expect(bytesOf(run.flows())).toEqual([100, 7, 9]);
  });

  it('are refused if their records have no length', () => {
    const run = startIntake()
      .send(netflow9([plain.v9]))
      .send(netflow9([template(257, { bytes: 0 }).v9]));
    expect(bytesOf(run.send(netflow9([plain.data(FLOW)])).flows())).toEqual([100]);
    expect(run.status()).toMatchObject({ malformed: 1, lastFault: 'template 257 has records of no length' });
  });

  it('release the data that came before them, at its own time', () => {
    const run = startIntake().send(ipfix([plain.data(FLOW)], { domain: 4 }));
    expect([run.flows(), run.status().missingTemplates]).toEqual([[], [{ domain: 4, id: 257, heldSets: 1 }]]);
    run.now += 600;
    expect(run.send(ipfix([plain.ipfix], { domain: 4, time: run.now })).flows()).toMatchObject([{ last: NOW }]);
    expect(run.status()).toMatchObject({ missingTemplates: [], droppedSets: 0 });
  });

  it('are waited for within limits, beyond which the loss is counted', () => {
    const run = startIntake();
    const datagram = ipfix([plain.data(...Array(2900).fill(FLOW))]);
    for (let sent = 0; sent < 300; sent++) run.send(datagram);
    run.flows();
    expect(run.status().missingTemplates[0].heldSets * datagram.length).toBeLessThan(MAX_HELD_BYTES_PER_ROUTER);
    run.now += HOLD_SECONDS + 1;
    run.flows();
    expect(run.status()).toMatchObject({ missingTemplates: [], droppedSets: 300 });
  });

  it('outlast a restart, with sampling rates, port names and running totals', () => {
    const path = join(scratchDir(), 'state.json');
    const totals = template(256, { from: 4, to: 4, input: 2, totalBytes: 4 });
    const options = template(258, { input: 4, portName: 8, rate: 4 });
    const record = (totalBytes) => totals.data({ ...FLOW, input: 3, totalBytes });
    const table = options.data({ input: 3, portName: 'uplink', rate: 10 });
    const before = startIntake().send(ipfix([totals.ipfix, options.ipfixOptions, table, record(100)])).intake;
    saveState(path, before.routers, before.totals);
    const run = startIntake();
    const load = () => loadState(path, run.intake.routers, run.intake.totals, NOW);
    load();
    expect(bytesOf(run.send(ipfix([record(150)])).flows())).toEqual([500]);
    expect(run.status().ports[0]).toMatchObject({ index: 3, name: 'uplink', in: { bytes: 500 } });
    writeFileSync(path, '{"version":2}');
    expect(load).toThrow('not a version 1 file');
  });
});

describe('a router', () => {
  it.each([
    ['records of v5', (sequence) => netflow5([FLOW, FLOW], { sequence: (2 * sequence) % 2 ** 32 }), 4],
    ['datagrams of v9', (sequence) => netflow9([], { sequence: sequence % 2 ** 32 }), 2],
    ['records of IPFIX', (sequence) => ipfix([plain.ipfix, plain.data(FLOW)], { sequence: sequence % 2 ** 32 }), 2],
    ['datagrams of sFlow', (sequence) => sflow([], { agent: ROUTER, sequence: sequence % 2 ** 32 }), 2],
  ])('shows the missed %s, across a wrap and a restart', (_, datagram, missed) => {
    const run = startIntake();
    for (const step of [-2, -1, 0, 3, 4]) run.send(datagram(2 ** 32 + step));
    run.flows();
    expect(run.status()).toMatchObject({ sequenceGaps: 1, missed });
    for (const sequence of [0, 1, 2, 3]) run.send(datagram(sequence));
    run.flows();
    expect(run.status().sequenceGaps).toBe(1);
  });

  it('is refused unless it is on the allow-list', () => {
    const run = startIntake(['--allowed-exporters', '198.51.100.0/30, 2001:db8::1']);
    run.send(netflow5([FLOW]), '198.51.100.4').send(netflow5([{ ...FLOW, bytes: 5 }]));
    expect(bytesOf(run.flows())).toEqual([5]);
    expect(run.sink.report).toMatchObject({
      exports: { refused: 1, lastRefused: '198.51.100.4', exporters: [{ address: ROUTER }] },
      problems: [expect.stringContaining('--allowed-exporters')],
    });
  });

  it('finds room after senders of rubbish have filled the table', () => {
    const run = startIntake();
    for (let index = 0; index < MAX_EXPORTERS; index++) run.send(Buffer.alloc(3), `10.1.${index >> 8}.${index & 255}`);
    expect(run.send(netflow5([FLOW])).flows()).toEqual([]);
    expect(bytesOf(run.send(netflow5([FLOW])).flows())).toEqual([100]);
  });

  it('loses nothing when it sends more flows than a round holds', () => {
    const run = startIntake();
    const datagram = netflow5(Array.from({ length: 1024 }, (_, index) => ({ ...FLOW, toPort: index })));
    let flows = 0;
    run.sink.publishEncoded = (body) => (flows += decodeBatch(body).records.length);
    const count = MAX_ROUND_ROWS / 1024 + 1;
    for (let index = 0; index < count; index++) {
      for (let at = 24; at < datagram.length; at += 48) datagram.writeUInt16BE(index, at + 2);
      run.send(datagram);
    }
    run.flows();
    expect(flows).toBe(count * 1024);
  });
});

describe('a damaged datagram', () => {
  const rich = template(256, { ...FLOW_FIELDS, note: [1, VARIABLE, 9], back: [1, 4, REVERSE], firstMs: 8, lastMs: 8 });
  const sampled = template(259, { frame: VARIABLE, rate: 8 });
  const options = template(258, { scope: [1, 4], sampler: 1, randomRate: 4 });
  const frame = udpFrame(50_000, 53, { length: 20 });
  const sound = [
    netflow5([FLOW, FLOW]),
    netflow9([plain.v9, options.v9Options, options.data({ sampler: 1, randomRate: 5 }), plain.data(FLOW, FLOW)]),
    ipfix([rich.ipfix, sampled.ipfix, rich.data({ ...FLOW, note: 'abc' }), sampled.data({ frame })]),
    sflow([sflowSample([sflowHeader(frame)]), sflowSample([sflowHeader(frame)])]),
  ];

  it('is counted, and adds no traffic, wherever it is cut', () => {
    const run = startIntake();
    // v9 states no length, so a cut between two of its sets leaves a sound datagram.
    const cuts = [sound[0], sound[2], sound[3]].flatMap((whole) =>
      [...whole.keys()].map((end) => whole.subarray(0, end)),
    );
    for (const cut of cuts) run.send(cut);
    expect([run.flows(), run.status().malformed, run.status().templates]).toEqual([[], cuts.length, 0]);
  });

  it('keeps every total in step, and harms no other router', () => {
    const run = startIntake();
    const bystander = { ...FLOW, from: '172.16.9.9', to: '172.31.7.7' };
    run.send(netflow9([plain.v9]), '203.0.113.1');
    const damage = fc.array(fc.tuple(fc.nat(400), fc.oneof(fc.constantFrom(0, 1, 255), fc.nat(255))), { maxLength: 6 });
    fc.assert(
      fc.property(fc.constantFrom(...sound), damage, fc.nat(1200), (whole, changes, end) => {
        const datagram = Buffer.from(whole);
        for (const [at, byte] of changes) datagram[at % datagram.length] = byte;
        const flows = run
          .send(netflow9([plain.data(bystander)]), '203.0.113.1')
          .send(datagram.subarray(0, end))
          .flows();
        const { counters, seconds, exports } = run.sink.report;
        expect(flows[0]).toMatchObject({ exporter: '203.0.113.1', client: { ip: bystander.from, bytes: 100 } });
        expect(sum(bytesOf(flows)) + counters.other.bytes).toBe(counters.bytes);
        expect(sum(seconds.map(([, , bytes]) => bytes))).toBe(counters.bytes);
        expect(flows.every(({ first, last }) => first <= last && last <= NOW + 120)).toBe(true);
        expect(exports).toBeDefined();
      }),
      { numRuns: 500 },
    );
  });
});

it('spreads any spans into a bounded list with the same totals', () => {
  const spans = fc.array(fc.tuple(fc.nat(200_000), fc.nat(86_400), fc.nat(), fc.nat()), { maxLength: 20 });
  fc.assert(
    fc.property(spans, (all) => {
      const spread = new Spread();
      for (const [start, length, packets, bytes] of all)
        spread.add(NOW + start / 3, NOW + start / 3 + length, packets, bytes);
      const seconds = spread.take();
      expect(seconds.length).toBeLessThanOrEqual(MAX_REPORT_ENTRIES);
      expect([1, 2].map((at) => sum(seconds.map((each) => each[at])))).toEqual(
        [2, 3].map((at) => sum(all.map((each) => each[at]))),
      );
    }),
  );
});
