import { describe, expect, it } from 'vitest';
import { RecordKind } from '../../../../libs/flow/record.js';
import { EngineBench, expectSlicesWithinPeriods, flowsOf, idleClassifier } from '../../../../test/support/engine.js';
import {
  ACK,
  bytes,
  CLIENT,
  ethernet,
  FIN,
  fromClient,
  fromServer,
  ipv4,
  ipv6,
  RST,
  SERVER,
  START,
  SYN,
  udp,
  udpFrame,
  udpReply,
} from '../../../../test/support/frames.js';
import { Inspection } from '../classify/classifier.js';

const { UPDATE, SLICE, ENDED, CONTINUED } = RecordKind;
const QUERY = udpFrame(40000, 53);
const shape = (records) => records.map(({ kind, client, server }) => [kind, client.packets + server.packets]);

describe('client and server', () => {
  it.each([
    ['a SYN', [fromClient({ flags: SYN })]],
    ['a SYN-ACK alone', [fromServer({ flags: SYN | ACK })]],
    ['a handshake after a stray packet', [fromServer({}), fromClient({ flags: SYN })]],
  ])('come from %s, whatever the ports', (_name, frames) => {
    expect(flowsOf(frames)).toMatchObject([
      { client: { ip: CLIENT, port: 5000 }, server: { ip: SERVER, port: 50000 } },
    ]);
  });

  it.each([
    [49620, 443],
    [2000, 3389],
    [800, 2049],
    [68, 67],
    [546, 547],
    [40000, 7001],
    [51820, 443],
  ])('are ports %i and %i, whichever speaks first', (client, server) => {
    for (const frame of [udpFrame(client, server), udpReply(server, client)]) {
      expect(flowsOf([frame])).toMatchObject([{ client: { ip: CLIENT, port: client }, server: { port: server } }]);
    }
  });

  it('never make a group the client by its port', () => {
    expect(flowsOf([udpFrame(1900, 50000, { to: '239.255.255.250' })])).toMatchObject([{ client: { ip: CLIENT } }]);
  });

  it('follow the content over the ports, and the handshake over the content', () => {
    const classifier = idleClassifier(() => Inspection.SENDER_IS_SERVER);
    expect(flowsOf([QUERY], { classifier })).toMatchObject([
      { server: { port: 40000, packets: 1, mac: 0x020000000001 } },
    ]);
    expect(flowsOf([fromClient({ flags: SYN })], { classifier })).toMatchObject([{ client: { port: 5000 } }]);
  });

  it('make the sender of an echo reply the server of a flow without ports', () => {
    expect(flowsOf([ethernet(0x0800, ipv4(1, bytes('0000 0000 0001 0001')))])).toMatchObject([
      { client: { port: 0 }, server: { ip: CLIENT, port: 0, packets: 1 }, details: { icmp: { type: 0, code: 0 } } },
    ]);
  });

  it('are told apart on one address, and in IPv6', () => {
    const local = { from: '127.0.0.1', to: '127.0.0.1' };
    const v6 = (from, to, ...ports) => ethernet(0x86dd, ipv6(17, udp(...ports), { from, to }));
    const frames = [
      udpFrame(40000, 53, local),
      udpFrame(53, 40000, local),
      v6('::1', '::2', 9, 9),
      v6('::2', '::1', 9, 9),
    ];
    expect(flowsOf(frames)).toMatchObject(Array(2).fill({ client: { packets: 1 }, server: { packets: 1 } }));
  });
});

describe('TCP', () => {
  const sent = (...segments) =>
    flowsOf(segments.map(([sequence, length]) => fromServer({ sequence, length })))[0].client;

  it('splits the handshake round trip between the two ends', () => {
    const bench = new EngineBench().send(0, fromClient({ flags: SYN })).send(1, fromClient({ flags: SYN }));
    bench
      .send(1.25, fromServer({ flags: SYN | ACK }))
      .send(1.375, fromClient({ sequence: 1 }))
      .send(2, fromClient({ sequence: 1 }));
    expect(bench.finish().records).toMatchObject([
      { client: { latency: 125, tcpFlags: SYN | ACK, retransmissions: 1 }, server: { latency: 250 } },
    ]);
  });

  it.each([
    [
      'segments in order, across the wrap',
      [
        [2 ** 32 - 100, 100],
        [0, 100],
        [100, 0],
        [100, 100],
      ],
      0,
      0,
    ],
    [
      'a segment sent again',
      [
        [0, 100],
        [100, 100],
        [0, 100],
      ],
      1,
      0,
    ],
    [
      'a late segment',
      [
        [0, 100],
        [200, 100],
        [100, 100],
        [300, 100],
      ],
      0,
      1,
    ],
    [
      'a late segment that then comes again',
      [
        [0, 100],
        [200, 100],
        [100, 100],
        [100, 100],
      ],
      1,
      1,
    ],
    [
      'two late segments',
      [
        [0, 100],
        [300, 100],
        [200, 100],
        [100, 100],
      ],
      0,
      2,
    ],
    [
      'keep-alives',
      [
        [0, 100],
        [99, 1],
        [99, 0],
      ],
      0,
      0,
    ],
  ])('counts %s', (_name, segments, retransmissions, outOfOrder) => {
    expect(sent(...segments)).toMatchObject({ packets: segments.length, retransmissions, outOfOrder });
  });

  it.each([
    ['a reset', [fromServer({ flags: RST })]],
    ['a FIN from both ends', [fromClient({ flags: FIN | ACK }), fromServer({ flags: FIN | ACK })]],
  ])('ends a flow 3 s after %s, or at a new SYN', (_name, frames) => {
    const bench = new EngineBench();
    for (const frame of frames) bench.send(0, frame);
    bench.round(2.9);
    expect(shape(bench.round(3.1))).toEqual([
      [SLICE, frames.length],
      [UPDATE | ENDED, 0],
    ]);
    expect(flowsOf([...frames, fromClient({}), fromClient({ flags: SYN })])).toHaveLength(2);
  });

  it('keeps a half-closed flow', () => {
    const bench = new EngineBench().send(0, fromClient({ flags: FIN | ACK }));
    expect(shape(bench.round(30))).toEqual([[UPDATE, 1]]);
  });
});

describe('updates and slices', () => {
  it('are sent only for what moved, and an idle flow ends after 60 s', () => {
    const bench = new EngineBench().send(0, QUERY).send(0.5, QUERY);
    expect(shape(bench.round(1))).toEqual([[UPDATE, 2]]);
    expect(bench.round(60)).toEqual([]);
    expect(shape(bench.round(61))).toEqual([
      [SLICE, 2],
      [UPDATE | ENDED, 0],
    ]);
    expect(bench.reports.map((report) => report.activeFlows)).toEqual([1, 1, 0]);
  });

  it('are one record for a flow that no round has seen', () => {
    expect(shape(new EngineBench().send(0, QUERY).finish().records)).toEqual([[UPDATE | SLICE | ENDED, 1]]);
  });

  it('start a new flow after 60 s of silence, even if no round came between', () => {
    const bench = new EngineBench().send(0, QUERY).send(59, QUERY).send(120, QUERY).finish();
    expect(shape(bench.records)).toEqual([
      [UPDATE | SLICE | ENDED, 2],
      [UPDATE | SLICE | ENDED, 1],
    ]);
  });

  it('spread a long flow over its periods', () => {
    const bench = new EngineBench({ type: 'file' });
    for (let second = 0; second < 900; second += 10) bench.send(second, QUERY);
    const slices = bench
      .finish()
      .slices.map(({ kind, first, last, client }) => [kind & CONTINUED, first - START, last - START, client.packets]);
    expect(slices).toEqual([
      [0, 0, 290, 30],
      [CONTINUED, 300, 590, 30],
      [CONTINUED, 600, 890, 30],
    ]);
    expect(bench.reports).toHaveLength(15);
    expect(bench.reports.flatMap((report) => report.seconds)).toHaveLength(90);
  });

  it('close the period of a quiet flow at the boundary, and add no empty slice at its end', () => {
    const bench = new EngineBench().send(295, QUERY);
    expect(shape(bench.round(300))).toEqual([[UPDATE | SLICE, 1]]);
    expect(shape(bench.round(400))).toEqual([[UPDATE | ENDED, 0]]);
  });

  it('keep within their periods when time steps back over a boundary', () => {
    const bench = new EngineBench({ type: 'file' });
    for (const offset of [299, 301, 298, 302, 297.5, 297]) bench.send(offset, QUERY);
    expectSlicesWithinPeriods(bench.finish().slices);
    expect(bench.slices.at(-1)).toMatchObject({ first: START + 297, last: START + 297.5 });
  });

  it('cost no round for each packet when two clocks alternate', () => {
    const bench = new EngineBench({ type: 'file' });
    for (let turn = 0; turn < 1000; turn++) bench.send(turn % 2 ? 86_400 : 0, udpFrame(40000 + (turn % 2), 53));
    expect(bench.finish().reports).toHaveLength(2);
  });

  it('resume their rounds after the clock was set back for good', () => {
    const bench = new EngineBench({ type: 'file' }).send(86_400, udpFrame(50000, 53));
    for (let packet = 0; packet < 30_000; packet++) bench.send(packet / 100, QUERY);
    expect(bench.reports.map(({ time, activeFlows }) => [time - START, activeFlows])).toEqual([
      [180, 1],
      [240, 1],
    ]);
  });

  it('carry details when they change, and in every slice', () => {
    const details = { risks: ['Example'] };
    let result = Inspection.MORE;
    const classifier = { ...idleClassifier(() => result), verdict: () => ({ l7: 'DNS', details }) };
    const bench = new EngineBench({ classifier });
    const detailsAt = (second) => bench.send(second, QUERY).round(second)[0].details;
    expect([detailsAt(0), detailsAt(1)]).toEqual([details, null]);
    result = Inspection.CHANGED;
    expect([detailsAt(2), detailsAt(3)]).toEqual([details, null]);
    expect(bench.finish().slices[0].details).toEqual(details);
  });

  it('count sizes and bytes past the narrow counters', () => {
    const bench = new EngineBench();
    for (let packet = 0; packet < 1000; packet++) {
      for (const originalLength of [64, 65, 9000, 2 ** 31 - 1]) bench.send(0, QUERY, { originalLength });
    }
    const sizes = [1000, 1000, 0, 0, 0, 0, 0, 0, 1000, 1000];
    expect(bench.round(1)).toMatchObject([{ client: { sizes, bytes: 1000 * (9129 + 2 ** 31 - 1) } }]);
    expect(bench.round(2)).toEqual([]);
    expect(bench.counters.sizes).toEqual(sizes);
  });

  it('come in batches of at most 4096, the last with the report', () => {
    const bench = new EngineBench({ maxNumFlows: 8192 });
    for (let port = 0; port < 5000; port++) bench.send(0, udpFrame(40000 + port, 53));
    bench.engine.addDrops(3);
    bench.engine.problems = ['the link is down'];
    expect(bench.finish().batches.map((batch) => batch.records.length)).toEqual([4096, 904]);
    expect(bench.reports).toMatchObject([{ counters: { drops: 3 }, problems: ['the link is down'], done: true }]);
  });

  it('come with the inspections that a limit has cut short since the last report', () => {
    const classifier = idleClassifier();
    const bench = new EngineBench({ classifier });
    classifier.losses.ndpiEvictions = 2;
    bench.round(1);
    bench.round(2);
    classifier.losses.reassemblyRefusals = 3;
    expect(bench.finish().reports.map(({ counters }) => counters.cutInspections)).toEqual([2, 0, 3]);
  });
});

describe('a full table', () => {
  it('counts new flows as untracked, and takes them again once others are idle', () => {
    const bench = new EngineBench({ maxNumFlows: 1024 });
    for (let port = 0; port < 1100; port++) bench.send(0, udpFrame(40000 + port, 53));
    bench.send(1, QUERY).send(61, udpFrame(50000, 53)).finish();
    expect(bench.counters).toMatchObject({
      packets: 1102,
      other: { packets: 76 },
      untracked: { packets: 76, bytes: 76 * 42 },
    });
    expect(bench.slices).toHaveLength(1025);
  });
});
