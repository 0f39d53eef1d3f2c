import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { closeSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { installPath } from '../../../../libs/runtime/install.js';
import { addVethPair, CAN_CAPTURE, enterNetworkNamespace, ip, replay } from '../../../../test/support/netns.js';
import { writeOfficeCapture } from '../../../../test/support/office-capture.js';
import { collectingSink, sourceContext } from '../../../../test/support/source.js';
import { FrameWriter, socket, station } from '../demo/packets/frames.js';
import { libc } from './linux/libc.js';
import { openLiveSource } from './live-source.js';

const RING = [];
const LIBPCAP = ['--capture', 'libpcap'];
const THREADS = ['--workers', 3];
const BACK_ENDS = [
  ['the ring', RING],
  ['three rings', THREADS],
  ['libpcap', LIBPCAP],
];

const fixture = (name) => installPath('test/fixtures/edge', name);
const running = [];

async function capture(name, args) {
  const context = sourceContext(args);
  const source = await openLiveSource({ name }, context);
  const sink = collectingSink();
  const ended = source.run(sink);
  const finish = () => (source.stop(), ended);
  running.push(finish);
  return Object.assign(sink, {
    logged: context.logged,
    finish,
    counted: (packets) => expect.poll(() => sink.counters.packets).toBe(packets),
    reports: (...problems) =>
      expect.poll(() => sink.report?.problems).toEqual(problems.map((text) => expect.stringMatching(text))),
  });
}

/** Sums the slices by flow, since a period may end during a test. */
function flowsOf({ slices }) {
  const flows = {};
  for (const { proto, vlan, outerVlan, client, server, l7, host } of slices) {
    const key = `${proto} ${outerVlan}/${vlan} ${client.ip}:${client.port} ${server.ip}:${server.port}`;
    const before = flows[key] ?? { up: 0, down: 0 };
    flows[key] = { up: before.up + client.bytes, down: before.down + server.bytes, l7, host };
  }
  return flows;
}

async function sendOverLoopback(size) {
  const udp = createSocket('udp4').bind(0, '127.0.0.1');
  await once(udp, 'listening');
  udp.send(Buffer.alloc(size), udp.address().port, '127.0.0.1');
  await once(udp, 'message');
  udp.close();
}

describe.skipIf(!CAN_CAPTURE)('live capture', () => {
  beforeAll(enterNetworkNamespace);
  afterEach(() => Promise.all(running.splice(0).map((finish) => finish())));

  it('gives the same flows on the ring, on three rings and through libpcap', async () => {
    const { tap, feed } = addVethPair();
    // Few enough for libpcap's buffer, however late this process gets to read it.
    const office = writeOfficeCapture(2, { maxPackets: 900 });
    const sinks = [await capture(tap, RING), await capture(tap, THREADS), await capture(tap, LIBPCAP)];
    await replay(feed, office.path);
    for (const sink of sinks) {
      await sink.counted(office.packets);
      await sink.finish();
      expect(sink.counters).toMatchObject({ bytes: office.bytes, drops: 0 });
    }
    const [ring, threads, libpcap] = sinks.map(flowsOf);
    expect(Object.keys(ring).length).toBeGreaterThan(50);
    expect(threads).toEqual(ring);
    expect(libpcap).toEqual(ring);
  });

  describe.each(BACK_ENDS)('on %s', (_, args) => {
    it('keeps VLAN tags and counts their bytes, in promiscuous mode', async () => {
      const { tap, feed } = addVethPair();
      const sink = await capture(tap, args);
      expect(ip('-details', 'link', 'show', tap)).toMatch(/promiscuity [1-9]/);
      const sent = await replay(feed, fixture('qinq-88a8.pcap'));
      await sink.counted(sent.packets);
      await sink.finish();
      expect(sink.counters.bytes).toBe(sent.bytes);
      expect(sink.slices[0].vlan * sink.slices[0].outerVlan).toBeGreaterThan(0);
      expect(ip('-details', 'link', 'show', tap)).toMatch(/promiscuity 0/);
    });

    it('counts a loopback packet once, and only what -B accepts', async () => {
      const sink = await capture('lo', [...args, '-B', 'udp and greater 1000']);
      for (const size of [100, 30_000]) await sendOverLoopback(size);
      await sink.counted(1);
      await sink.finish();
      expect(sink.counters).toMatchObject({ packets: 1, bytes: 30_042 });
    });

    it('reports and survives a link that goes down, loses its carrier, or is made again', async () => {
      const pair = addVethPair();
      const sink = await capture(pair.tap, args);
      const faults = [
        [/is down/, () => ip('link', 'set', pair.tap, 'down'), () => ip('link', 'set', pair.tap, 'up')],
        [/no carrier/, () => ip('link', 'set', pair.feed, 'down'), () => ip('link', 'set', pair.feed, 'up')],
        [/is gone/, () => ip('link', 'delete', pair.tap), () => addVethPair(pair)],
      ];
      let packets = 0;
      for (const [problem, cause, mend] of faults) {
        cause();
        await sink.reports(problem);
        mend();
        await sink.reports();
        packets += (await replay(pair.feed, fixture('plain.pcap'))).packets;
      }
      await sink.counted(packets);
      expect(sink.logged).toContain(`${pair.tap} is up again.`);
    });

    it('refuses a bad filter', async () => {
      await expect(capture('lo', [...args, '-B', 'port banana'])).rejects.toThrow(/"port banana" is not valid/);
    });

    it('reads a tun device as raw IP', async () => {
      const [TUNSETIFF, IFF_TUN_NO_PI] = [0x400454ca, 0x1001];
      const tun = openSync('/dev/net/tun', 'r+');
      const request = Buffer.alloc(40);
      request.write('tun0');
      request.writeUInt16LE(IFF_TUN_NO_PI, 16);
      libc().ioctl(tun, TUNSETIFF, request);
      ip('link', 'set', 'tun0', 'up');
      const sink = await capture('tun0', args);
      const writer = new FrameWriter();
      const [from, to] = [socket(station('', '192.0.2.1'), 50_000), socket(station('', '192.0.2.2'), 9)];
      writeSync(tun, writer.bytes.subarray(14, writer.udp(from, to, Buffer.alloc(100))));
      await sink.counted(1);
      await sink.finish();
      closeSync(tun);
      expect(sink.slices).toMatchObject([{ client: { ip: '192.0.2.1', bytes: 128 } }]);
    });
  });

  it('takes times from the kernel, and reads the ring to its end on stopping', async () => {
    const { tap, feed } = addVethPair();
    const sink = await capture(tap, RING);
    const before = Date.now() / 1000;
    const sent = await replay(feed, fixture('plain.pcap'));
    const after = (Date.now() + 1) / 1000;
    await sink.finish();
    expect(sink.counters.packets).toBe(sent.packets);
    expect(sink.slices.every(({ first, last }) => before <= first && last <= after)).toBe(true);
  });

  it('reads "any" with cooked headers, VLAN tags and a filter', async () => {
    const { feed } = addVethPair();
    const sink = await capture('any', ['-B', 'inbound and not ip']);
    await sendOverLoopback(100);
    const sent = await replay(feed, fixture('vlan.pcap'));
    await sink.finish();
    expect(sink.counters).toMatchObject({ packets: sent.packets, bytes: sent.bytes + 2 * sent.packets });
    expect(sink.slices[0].vlan).toBeGreaterThan(0);
  });

  it('matches a VLAN tag that the kernel has taken out', async () => {
    const { tap, feed } = addVethPair();
    const sink = await capture(tap, ['-B', 'vlan']);
    await replay(feed, fixture('plain.pcap'));
    const tagged = await replay(feed, fixture('vlan.pcap'));
    await sink.finish();
    expect(sink.counters.bytes).toBe(tagged.bytes);
  });

  it('waits for a link that is down at the start', async () => {
    const { tap, feed } = addVethPair();
    ip('link', 'set', tap, 'down');
    const sink = await capture(tap, [...THREADS, '-B', 'len > 0']);
    await sink.reports(/is down/);
    ip('link', 'set', tap, 'up');
    await sink.reports();
    await sink.counted((await replay(feed, fixture('plain.pcap'))).packets);
  });

  it('pins its threads, and refuses a core that is not there', async () => {
    const allowed = (thread) =>
      /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync(`/proc/self/task/${thread}/status`, 'utf8'))[1];
    const core = String(parseInt(allowed(process.pid)));
    await capture('lo', ['--workers', 2, '-g', core]);
    expect(readdirSync('/proc/self/task').filter((thread) => allowed(thread) === core).length).toBeGreaterThanOrEqual(
      2,
    );
    await expect(capture('lo', ['-g', '1023'])).rejects.toThrow(/cannot pin capture to core 1023/);
  });
});
