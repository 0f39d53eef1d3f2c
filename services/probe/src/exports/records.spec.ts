import { describe, expect, it } from 'vitest';
import { bytesOf, startIntake } from '../../../../test/support/export-intake.js';
import {
  FLOW,
  FLOW_FIELDS,
  ipfix,
  netflow5,
  netflow9,
  NOW,
  REVERSE,
  reversed,
} from '../../../../test/support/exports.js';
import { sflow, sflowHeader, sflowSample, tagged, template, VARIABLE } from '../../../../test/support/exports.js';
import { ACK, bytes, ethernet, ipv4, SYN, tcp, u32, udpFrame } from '../../../../test/support/frames.js';

const flowsOf = (datagram, args) => startIntake(args).send(datagram).flows();
function ipfixOf(fields, ...records) {
  const layout = template(256, { ...FLOW_FIELDS, ...fields });
  return ipfix([layout.ipfix, layout.data(...records.map((record) => ({ ...FLOW, ...record })))]);
}
const span = ({ first, last }) => [first - NOW, last - NOW];

describe('fields', () => {
  it('reads variable-length and enterprise fields, and those after them', () => {
    const layout = template(256, { note: [1, VARIABLE, 9], count: [2, 2, 9], ...FLOW_FIELDS });
    const records = ['', 'a note', 'x'.repeat(300)].map((note, index) => ({
      ...FLOW,
      note,
      count: 7,
      toPort: 80 + index,
    }));
    const flows = flowsOf(ipfix([layout.ipfix, layout.data(...records)]));
    expect(bytesOf(flows)).toEqual([100, 100, 100]);
    expect(flows[1].details.extra).toEqual({ 9.1: 'a note', 9.2: '7' });
  });

  it('gives reverse fields to the other end', () => {
    const fields = { backBytes: [1, 8, REVERSE], backPackets: [2, 8, REVERSE] };
    const [flow] = flowsOf(ipfixOf(fields, { ...reversed(FLOW), backBytes: 2 ** 33, backPackets: 9 }));
    expect(flow).toMatchObject({ client: { ip: FLOW.from, packets: 9, bytes: 2 ** 33 }, server: { bytes: 100 } });
  });

  it('takes the family that a template for both has filled in', () => {
    const v6 = { from: 0, to: 0, from6: '2001:db8::1', to6: '2001:db8::2' };
    const flows = flowsOf(ipfixOf({ from6: 16, to6: 16 }, v6, {}));
    expect(flows.map(({ client }) => client.ip)).toEqual(['2001:db8::1', FLOW.from]);
  });

  it('counts a record without addresses as in no flow', () => {
    const layout = template(256, { packets: 4, bytes: 4 });
    const run = startIntake().send(ipfix([layout.ipfix, layout.data(FLOW)]));
    expect([run.flows(), run.sink.counters.bytes, run.sink.counters.other.bytes]).toEqual([[], 100, 100]);
  });
});

describe('running totals', () => {
  const layout = template(256, { from: 4, to: 4, totalBytes: 8, totalPackets: 8, firstMs: 8, lastMs: 8 });
  const report = (run, first, last, totalBytes) => {
    const record = { ...FLOW, totalBytes, totalPackets: 1, firstMs: (NOW + first) * 1000, lastMs: (NOW + last) * 1000 };
    return run.send(ipfix([layout.ipfix, layout.data(record)])).flows();
  };

  it('become deltas that cover the time since the last record', () => {
    const run = startIntake();
    const flows = [...report(run, -90, -60, 4000), ...report(run, -90, -30, 9000), ...report(run, -90, 0, 12_148)];
    expect(bytesOf(flows)).toEqual([4000, 5000, 3148]);
    expect(span(flows[2])).toEqual([-30, 0]);
  });

  it('count nothing for a repeated or overtaken record, and all of a new flow', () => {
    const run = startIntake();
    report(run, -90, -30, 9000);
    expect([...report(run, -90, -30, 9000), ...report(run, -90, -60, 4000)]).toEqual([]);
    expect(bytesOf(report(run, -10, 0, 9500))).toEqual([9500]);
  });
});

describe('times', () => {
  it.each([4, 8])('survive a wrap of the uptime, in fields of %i bytes', (length) => {
    const layout = template(256, { ...FLOW_FIELDS, firstUptime: length, lastUptime: length });
    const record = { ...FLOW, firstUptime: 2 ** 32 - 20_000, lastUptime: 1000 };
    expect(flowsOf(netflow9([layout.v9, layout.data(record)], { uptime: 5000 })).map(span)).toEqual([[-25, -4]]);
    expect(flowsOf(netflow5([record], { uptime: 5000 })).map(span)).toEqual([[-25, -4]]);
  });

  it("take IPFIX's uptimes from the boot time in an options record", () => {
    const options = template(257, { scope: [143, 4], bootTime: 8 });
    const run = startIntake().send(ipfix([options.ipfixOptions, options.data({ bootTime: (NOW - 100) * 1000 })]));
    run.send(ipfixOf({ firstUptime: 4, lastUptime: 4 }, { firstUptime: 10_000, lastUptime: 40_000 }));
    expect(run.flows().map(span)).toEqual([[-90, -60]]);
  });

  it('are read from NTP timestamps', () => {
    const ntp = (time) => BigInt(2 * (time + 2_208_988_800)) << 31n;
    const datagram = ipfixOf({ start: [154, 8], end: [155, 8] }, { start: ntp(NOW - 9.5), end: ntp(NOW - 1) });
    expect(flowsOf(datagram).map(span)).toEqual([[-9.5, -1]]);
  });

  it("follow the probe's clock if the router's is impossible, unless told otherwise", () => {
    const datagram = netflow5([{ ...FLOW, firstUptime: 1e6 - 8000 }], { time: 1000 });
    const run = startIntake().send(datagram);
    expect([run.flows().map(span), run.status().clockSkew]).toEqual([[[-8, 0]], 1000 - NOW]);
    expect(flowsOf(datagram, ['--exporter-clock', 'exporter'])[0].last).toBe(1000);
  });

  it("spread a long flow over its seconds, with the report's total unchanged", () => {
    const run = startIntake();
    run.send(ipfixOf({ firstMs: 8, lastMs: 8 }, { bytes: 900_000, firstMs: (NOW - 900) * 1000, lastMs: NOW * 1000 }));
    expect(run.flows().map(span)).toEqual([[-900, 0]]);
    expect(run.sink.report.seconds.map(([, , bytes]) => bytes)).toEqual(Array(900).fill(1000));
  });
});

describe('sampling', () => {
  const samplers = template(257, { scope: [1, 4], sampler: 2, randomRate: 4 });
  const flows = template(256, { ...FLOW_FIELDS, sampler: 2, rate: 4 });
  const records = (...list) => flows.data(...list.map((each, index) => ({ ...FLOW, toPort: 80 + index, ...each })));

  it("uses the record's own rate, else that of its sampler in its domain, else the default", () => {
    const run = startIntake(['--default-sampling-rate', 10]);
    const table = samplers.data({ sampler: 1, randomRate: 2000 }, { sampler: 2, randomRate: 4000 });
    const data = records({ sampler: 1 }, { sampler: 2 }, { sampler: 1, rate: 50 }, { sampler: 3 });
    run.send(netflow9([data, table, flows.v9, samplers.v9Options]));
    run.send(netflow9([flows.v9, records({ sampler: 1, toPort: 22 })], { domain: 1 }));
    expect(bytesOf(run.flows())).toEqual([200_000, 400_000, 5000, 1000, 1000]);
    expect(run.status()).toMatchObject({ samplingRates: [10, 50, 2000, 4000], assumedRateRecords: 2 });
  });

  it("reads v5's rate without its mode bits", () => {
    expect(flowsOf(netflow5([FLOW], { rate: 0x4000 | 100 }))).toMatchObject([
      { client: { packets: 200, bytes: 10_000 }, details: { samplingRate: 100 } },
    ]);
  });
});

describe('sampled headers', () => {
  it("count the frame's length, and are found by each sample's declared length", () => {
    const ipData = tagged(3, ...[182, 17, 1, 2, 3, 4, 0, 0].map(u32));
    const first = sflowSample([sflowHeader(udpFrame(50_000, 123), 200), ipData], { rate: 10, padding: '00000000' });
    const second = sflowSample([ipData, sflowHeader(udpFrame(3389, 50_001), 200)]);
    const flows = flowsOf(sflow([first, tagged(2, u32(0)), second]));
    expect(bytesOf(flows)).toEqual([2000, 200]);
    expect(flows.map(({ l7, server, exporter }) => [l7, server.port, exporter])).toEqual([
      ['NTP', 123, '198.51.100.9'],
      ['RDP', 3389, '198.51.100.9'],
    ]);
  });

  it('are named by their content, in IPFIX too', () => {
    const request = Buffer.from('GET / HTTP/1.1\r\nHost: a.example\r\n\r\n');
    const frame = ethernet(0x0800, ipv4(6, bytes(tcp(50_000, 7777), request)));
    const layout = template(256, { frame: VARIABLE });
    expect(flowsOf(ipfix([layout.ipfix, layout.data({ frame })]))).toMatchObject([
      { l7: 'HTTP', host: 'a.example', confidence: 'dpi', client: { packets: 1, bytes: frame.length } },
    ]);
  });

  it('count as other traffic if they are not IP', () => {
    const run = startIntake().send(
      sflow([sflowSample([sflowHeader(ethernet(0x0806, Buffer.alloc(28)), 64)], { rate: 2 })]),
    );
    expect([run.flows(), run.sink.counters.families.arp]).toEqual([[], { packets: 2, bytes: 128 }]);
  });
});

describe('joining', () => {
  const HIGH_SERVER = { ...FLOW, fromPort: 5000, toPort: 50_000 };

  it('makes one flow of two directions, with the service port as its server', () => {
    const flows = flowsOf(netflow5([{ ...reversed(FLOW), bytes: 900, flags: ACK, input: 2, output: 1 }, FLOW]));
    expect(flows).toMatchObject([
      {
        client: { ip: FLOW.from, port: 49620, bytes: 100, tcpFlags: 0 },
        server: { port: 443, bytes: 900, tcpFlags: ACK },
        l7: 'TLS',
        details: { routerPorts: { input: 1, output: 2 } },
      },
    ]);
  });

  it('lets a handshake overrule the ports, and remembers it in later rounds', () => {
    const run = startIntake().send(
      netflow5([
        { ...reversed(HIGH_SERVER), bytes: 40 },
        { ...HIGH_SERVER, flags: SYN },
      ]),
    );
    expect(run.flows()).toMatchObject([{ client: { port: 5000, bytes: 100 }, server: { bytes: 40 } }]);
    expect(run.send(netflow5([reversed(HIGH_SERVER)])).flows()).toMatchObject([
      { server: { port: 50_000, bytes: 100 } },
    ]);
  });

  it('joins an echo reply to its request', () => {
    const reply = { ...reversed(FLOW), proto: 1, fromPort: 0, toPort: 0 };
    const flows = flowsOf(netflow5([reply, { ...FLOW, proto: 1, fromPort: 0, toPort: 0x0800 }]));
    expect(flows).toMatchObject([{ l7: 'ICMP', client: { ip: FLOW.from, bytes: 100 }, server: { bytes: 100 } }]);
  });

  it('keeps apart records of different periods', () => {
    expect(flowsOf(netflow5([{ ...FLOW, firstUptime: 0, lastUptime: 1000 }, FLOW]))).toHaveLength(2);
  });

  it('counts once a flow that two routers report, and shows it on both', () => {
    const send = (run) => run.send(netflow5([FLOW])).send(netflow5([FLOW, reversed(FLOW)]), '198.51.100.2');
    const run = send(startIntake());
    expect(run.flows()).toMatchObject([{ client: { bytes: 100 } }, { client: { bytes: 0 }, server: { bytes: 100 } }]);
    expect(run.status('198.51.100.2')).toMatchObject({ bytes: 200, duplicates: { bytes: 100 } });
    expect(bytesOf(send(startIntake(['--keep-exporter-duplicates'])).flows())).toEqual([100, 200]);

    run.now += 30;
    expect(bytesOf(run.send(netflow5([FLOW], { time: run.now }), '198.51.100.2').flows())).toEqual([100]);
  });
});
