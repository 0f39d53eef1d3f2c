import { beforeAll, describe, expect, it } from 'vitest';
import { applicationOf, TcpFlag } from '../../../../libs/flow/record.js';
import { formatAddress } from '../../../../libs/net/ip.js';
import { collectingSink, sourceContext } from '../../../../test/support/source.js';
import { openDemoSource } from './demo-source.js';
import { DEVICES } from './devices.js';
import { CULPRIT, FLOODER } from './incidents.js';

const START = 1_700_000_000;
const addressOf = (device) => formatAddress(device.v4.ip, 0, 4);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const answered = (flow) => flow.server.tcpFlags & TcpFlag.SYN;

async function runFor(seconds, settings = {}, args = []) {
  let now = START;
  const clock = {
    now: () => now,
    async waitUntil(time) {
      now = time;
      if (now >= START + seconds) source.stop();
    },
  };
  const source = await openDemoSource(sourceContext(args), { ...settings, clock });
  const sink = collectingSink();
  await source.run(sink);
  return sink;
}

describe('an hour of the demo', () => {
  let hour;
  beforeAll(async () => {
    hour = await runFor(3600);
  });

  it('puts every byte in a flow, but for ARP', () => {
    const inFlows = sum(hour.slices.map(({ client, server }) => client.bytes + server.bytes));
    expect(inFlows + hour.counters.families.arp.bytes).toBe(hour.counters.bytes);
    expect(hour.counters.families.ipv6.bytes).toBeGreaterThan(0);
  });

  it('names every device', () => {
    const names = new Set(
      hour.slices.flatMap((flow) => flow.details?.names ?? []).map(({ ip, name }) => `${ip} ${name}`),
    );
    const unnamed = DEVICES.filter(
      (device) => ![...names].some((entry) => entry.startsWith(`${addressOf(device)} ${device.name}`)),
    );
    expect(unnamed).toEqual([]);
  });

  it('is recognised by content', () => {
    const inspected = hour.slices.filter(({ confidence }) => confidence === 'dpi');
    const protocols = ['DNS', 'TLS', 'QUIC', 'HTTP', 'SSH', 'DHCP', 'MDNS', 'NetBIOS', 'WireGuard'];
    expect(inspected.map(({ l7 }) => l7)).toEqual(expect.arrayContaining(protocols));
    expect(new Set(inspected.map(applicationOf)).size).toBeGreaterThan(30);
  });

  it('has no unanswered connection and no risky flow', () => {
    // The end of a period or of the run may come between a SYN and its answer.
    const settled = hour.slices.filter(({ proto, last }) => proto === 6 && last % 300 < 299 && last < START + 3599);
    expect(settled.filter((flow) => !answered(flow))).toEqual([]);
    const risks = hour.slices.flatMap((flow) =>
      (flow.details?.risks ?? []).map((risk) => `${flow.l7} ${flow.host}: ${risk}`),
    );
    expect([...new Set(risks)]).toEqual([]);
  });
});

describe('the demo', () => {
  it('repeats for the same seed only', async () => {
    const bytes = async (seed) => (await runFor(20, { seed })).counters.bytes;
    expect(await bytes(7)).toBe(await bytes(7));
    expect(await bytes(7)).not.toBe(await bytes(8));
  });

  it('obeys -B', async () => {
    const { slices } = await runFor(20, {}, ['-B', 'udp port 53']);
    expect(new Set(slices.map(({ server }) => server.port))).toEqual(new Set([53]));
  });

  it('stages incidents when asked', async () => {
    const incidents = [
      { kind: 'port-scan', after: 2, seconds: 3 },
      { kind: 'syn-flood', after: 5, seconds: 2 },
    ];
    const failed = (await runFor(10, { incidents })).slices.filter((flow) => flow.proto === 6 && !answered(flow));
    const scan = failed.filter(
      ({ client, server }) => client.ip === addressOf(CULPRIT) && server.tcpFlags & TcpFlag.RST,
    );
    expect(new Set(scan.map(({ server }) => server.port)).size).toBe(300);
    expect(failed.filter(({ client }) => client.ip === FLOODER)).toHaveLength(1000);
  });
});
