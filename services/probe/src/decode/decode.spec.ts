import { describe, expect, it } from 'vitest';
import { EngineBench, flowsOf } from '../../../../test/support/engine.js';
import {
  bytes,
  CLIENT,
  ethernet,
  ipv4,
  ipv6,
  SERVER,
  START,
  tcp,
  u32,
  udp,
  udpFrame,
  udpReply,
  vlanTag,
} from '../../../../test/support/frames.js';
import { carried, DATAGRAM, FRAME, overUdp, vxlan, WRAPPINGS } from '../../../../test/support/wrappings.js';

const ARP = ethernet(0x0806, Buffer.alloc(28));

describe('links and wrappings', () => {
  it.each(WRAPPINGS)('finds the datagram in %s', (_name, linkType, frame, more) => {
    const flows = flowsOf([frame], { linkType });
    expect(flows).toMatchObject([
      { proto: 17, client: { ip: CLIENT, port: 40000, bytes: frame.length }, server: { ip: SERVER, port: 53 } },
    ]);
    expect(flows[0]).toMatchObject(more);
  });

  it('reports the tunnel itself with --no-decapsulation', () => {
    expect(flowsOf([vxlan(FRAME), carried(4, DATAGRAM)], { noDecapsulation: true })).toMatchObject([
      { proto: 17, server: { port: 4789 }, details: null },
      { proto: 4, server: { ip: '172.16.0.2' }, details: null },
    ]);
  });

  it('enters four tunnels, and reports the fifth as a flow', () => {
    const four = vxlan(vxlan(vxlan(vxlan(FRAME))));
    expect(flowsOf([four, vxlan(four)]).map((flow) => flow.server.port)).toEqual([53, 4789]);
  });

  it.each([
    ['other data on the VXLAN port', overUdp(4789, Buffer.alloc(60, 0x41)), 17],
    ['a GTP echo request', overUdp(2152, '3201 0004 00000000 0001 0000'), 17],
    ['a tunnel whose content is cut off', vxlan(FRAME.subarray(0, 20)), 17],
    ['encrypted PPTP', carried(47, '3001 880b 0008 0007 00000001 00fd', Buffer.alloc(8)), 47],
    ['a GRE keep-alive', carried(47, '0000 0000'), 47],
  ])('counts %s for the outer flow', (_name, frame, proto) => {
    expect(flowsOf([frame])).toMatchObject([{ proto, client: { ip: '172.16.0.1' }, details: null }]);
  });

  it('keeps VLANs apart, unless told to ignore them', () => {
    const frames = [ethernet(0x8100, vlanTag(10, 0x0800, DATAGRAM)), udpReply(53, 40000)];
    expect(flowsOf(frames).map((flow) => flow.vlan)).toEqual([10, 0]);
    expect(flowsOf(frames, { ignoreVlans: true })).toMatchObject([
      { vlan: 0, client: { packets: 1 }, server: { packets: 1 } },
    ]);
  });
});

describe('IP', () => {
  it('follows a chain of IPv6 extension headers', () => {
    const chain = bytes('2b00 000000000000', '3301', Buffer.alloc(14), '2c01', Buffer.alloc(10), '0600 0000 00000001');
    expect(flowsOf([ethernet(0x86dd, ipv6(0, bytes(chain, tcp(40000, 22))))])).toMatchObject([
      { proto: 6, client: { ip: '2001:db8::1', port: 40000 }, server: { ip: '2001:db8::2', port: 22 } },
    ]);
  });

  it('reads the ports of SCTP', () => {
    expect(flowsOf([ethernet(0x0800, ipv4(132, bytes('0f1c 9c40', Buffer.alloc(8))))])).toMatchObject([
      { proto: 132, client: { port: 40000 }, server: { port: 3868, packets: 1 } },
    ]);
  });

  it('counts a packet cut off before its ports for its addresses, at its length on the wire', () => {
    const bench = new EngineBench().send(0, FRAME.subarray(0, 36), { originalLength: 1500 }).finish();
    expect(bench.records).toMatchObject([{ proto: 17, client: { ip: CLIENT, port: 0, bytes: 1500 } }]);
  });
});

describe('frames that are not IP', () => {
  it('are accounted by sender, VLAN and ethertype', () => {
    const bench = new EngineBench().send(0, ARP).send(0, ARP).send(0, vxlan(ARP));
    bench.send(0, ethernet(0x8100, vlanTag(4, 0x88cc, Buffer.alloc(42)), { from: 'fe00000000ff' }));
    bench.send(0, ethernet(38, bytes('424203', Buffer.alloc(43))));
    expect(bench.finish().reports[0].nonIp).toEqual([
      [0x020000000001, 0, 0x0806, 3, 176],
      [0xfe00000000ff, 4, 0x88cc, 1, 60],
      [0x020000000001, 0, 0, 1, 60],
    ]);
    expect(bench.counters).toMatchObject({
      other: { packets: 5 },
      families: { arp: { packets: 3 }, other: { packets: 2 } },
    });
  });

  it('include encrypted 802.11', () => {
    const frame = bytes('0841 0000', Buffer.alloc(20, 2), 'aaaa03 000000 0800', DATAGRAM);
    expect(flowsOf([frame], { linkType: 105 })).toEqual([]);
  });

  it('stay in the totals when there are more senders than a report lists', () => {
    const bench = new EngineBench();
    for (let sender = 0; sender < 5000; sender++) {
      bench.send(0, ethernet(0x0806, Buffer.alloc(28), { from: `0200${u32(sender).toString('hex')}` }));
    }
    expect(bench.finish().reports[0].nonIp).toHaveLength(4096);
    expect(bench.counters.other.packets).toBe(5000);
  });
});

describe('the Ixia trailer', () => {
  const plain = udpFrame(40000, 53);
  const stamped = bytes(plain, '0008', u32(START + 1000), u32(250_000_000), '0b af12 0000 00000000');

  it('gives the time and is removed', () => {
    expect(flowsOf([stamped], { hwTimestampMode: 'ixia' })).toMatchObject([
      { first: START + 1000.25, client: { bytes: plain.length } },
    ]);
  });

  it('is ignored without the option, and on a frame that was cut short', () => {
    expect(flowsOf([stamped])).toMatchObject([{ first: START, client: { bytes: stamped.length } }]);
    const bench = new EngineBench({ hwTimestampMode: 'ixia' }).send(0, stamped, { originalLength: 200 });
    expect(bench.finish().records).toMatchObject([{ first: START, client: { bytes: 200 } }]);
  });

  it('keeps a quiet source on the hardware clock', () => {
    const bench = new EngineBench({ hwTimestampMode: 'ixia' }).send(0, stamped);
    bench.round(1);
    expect(bench.reports).toMatchObject([{ time: START + 1001.25, activeFlows: 1 }]);
  });
});

describe('fragments', () => {
  const MORE = 0x2000;
  const pieces = (datagram, options) => [
    ethernet(0x0800, ipv4(17, datagram.subarray(0, 96), { id: 7, fragment: MORE, ...options })),
    ethernet(0x0800, ipv4(17, datagram.subarray(96, 192), { id: 7, fragment: MORE | 12, ...options })),
    ethernet(0x0800, ipv4(17, datagram.subarray(192), { id: 7, fragment: 24, ...options })),
  ];
  const answer = pieces(udp(53, 40000, Buffer.alloc(300)), { from: SERVER, to: CLIENT });

  it.each([[[0, 1, 2]], [[2, 1, 0]], [[1, 0, 2]]])('join their flow in the order %j', (order) => {
    expect(flowsOf(order.map((index) => answer[index]))).toMatchObject([
      { first: START, client: { port: 40000, packets: 0 }, server: { port: 53, packets: 3 } },
    ]);
  });

  it('join their flow while hundreds of datagrams are in flight', () => {
    const datagram = udp(40000, 53, Buffer.alloc(300));
    const datagrams = Array.from({ length: 400 }, (_, at) => pieces(datagram, { from: `10.1.${at % 20}.1`, id: at }));
    const frames = [0, 1, 2].flatMap((piece) => datagrams.map((each) => each[piece]));
    expect(flowsOf(frames).map(({ client }) => [client.port, client.packets])).toEqual(Array(20).fill([40000, 60]));
  });

  it('of a tunnel join the inner flow', () => {
    const inner = udpFrame(40000, 53, { length: 300 });
    const frames = pieces(udp(50000, 4789, bytes('08000000 00002a00', inner)), {
      from: '172.16.0.1',
      to: '172.16.0.2',
    });
    expect(flowsOf(frames)).toMatchObject([{ client: { ip: CLIENT, packets: 3 } }]);
  });

  it('of IPv6 join their flow', () => {
    const piece = (field, data) => ethernet(0x86dd, ipv6(44, bytes('1100', field, '00000009', data)));
    const frames = [piece('0010', Buffer.alloc(8)), piece('0001', udp(40000, 53, Buffer.alloc(8)))];
    expect(flowsOf(frames)).toMatchObject([{ proto: 17, client: { port: 40000, packets: 2 } }]);
  });

  it('whose first never comes make a flow without ports after a second', () => {
    const bench = new EngineBench().send(0, answer[1]);
    expect(bench.round(0.5)).toEqual([]);
    expect(bench.round(1.5)).toMatchObject([{ proto: 17, client: { port: 0, packets: 1 } }]);
  });

  it('are all counted when more wait than can be held', () => {
    expect(flowsOf(Array(200).fill(answer[2]))).toMatchObject([{ client: { packets: 200 } }]);
  });
});
