import { spawnSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { runWiretop } from '../support/cli.js';
import { bytes, ethernet, pcapFile, pcapng, START, u32, udpFrame, vlanTag } from '../support/frames.js';
import { CAN_CAP, CAP, CAPPED, fileOf, MIB, PAST_CAP } from '../support/memory-cap.js';
import { DATAGRAM, FRAME, vxlan } from '../support/wrappings.js';

const MAX_RECORD = 16 * MIB;
const PCAP = pcapFile([[START, FRAME]]);
const PCAPNG = bytes(pcapng.section(), pcapng.interface(1), pcapng.packet(0, 0n, FRAME));

/** Members of a gzip file are read as one stream, so one is compressed and repeated. */
const gzipOf = (head, piece, count) => bytes(gzipSync(head), ...Array(count).fill(gzipSync(piece)));
const thenZeros = (head) => gzipOf(head, Buffer.alloc(MIB), PAST_CAP / MIB);
const nested = (depth, wrap, inner) => (depth === 0 ? inner : wrap(nested(depth - 1, wrap, inner)));
const captureOf = (frames) => pcapFile(frames.map((frame) => [START, frame]));

async function read(content, args = []) {
  const { status, stdout, stderr } = await runWiretop(['read', fileOf(content), '--json', ...args], CAPPED);
  const flows = stdout.split('\n').filter(Boolean).map(JSON.parse);
  return { status, stderr, summary: flows.pop(), flows };
}

it.skipIf(!CAN_CAP)('has a cap that bites, outside the heap too', () => {
  const [program, ...args] = [...CAPPED.prefix, process.execPath, '-e'];
  const fill = (size) => spawnSync(program, [...args, `Buffer.alloc(${size}, 1)`], { encoding: 'utf8' });
  expect(fill(CAP / 8).status).toBe(0);
  expect(fill(CAP).stderr).toContain('allocation failed');
});

describe.skipIf(!CAN_CAP)('a capture, under the cap', () => {
  const littleEndian = (value) => u32(value).reverse();

  it.each([
    ['packet', (length) => bytes(PCAP, Buffer.alloc(8), littleEndian(length), littleEndian(length))],
    ['block', (length) => bytes(PCAPNG, u32(0xbad), u32(length), u32(0))],
  ])('counts what comes before a %s past 16 MiB', async (kind, claiming) => {
    for (const content of [claiming(MAX_RECORD + 4), thenZeros(claiming(PAST_CAP))]) {
      const { status, stderr, summary } = await read(content);
      expect(stderr).toContain(`a ${kind} is longer than the limit of 16 MiB`);
      expect([status, summary.packets]).toEqual([2, 1]);
    }
  });

  it('may inflate to more than the cap, in packets of 16 MiB', async () => {
    const record = captureOf([Buffer.concat([FRAME], MAX_RECORD)]).subarray(24);
    const count = CAP / MAX_RECORD + 1;
    const { status, summary } = await read(gzipOf(captureOf([]), record, count));
    expect([status, summary.packets, summary.bytes]).toEqual([0, count, count * MAX_RECORD]);
  });

  it('may have a block of 16 MiB and 65,536 interfaces, but not one more', async () => {
    const interfaces = Buffer.concat(Array(65_535).fill(pcapng.interface(1)));
    const block = pcapng.block(0xbad, Buffer.alloc(MAX_RECORD - 12));
    const { stderr, summary } = await read(
      bytes(PCAPNG, block, interfaces, pcapng.packet(65_535, 0n, FRAME), pcapng.interface(1)),
    );
    expect(stderr).toContain('a section has over 65,536 interfaces');
    expect(summary.packets).toBe(2);
  });

  it.each([
    ['zeros', () => thenZeros(Buffer.alloc(0)), 'is not a capture file'],
    ['gzip in gzip', () => gzipSync(thenZeros(PCAP)), 'is not a capture file'],
    ['text', () => gzipOf('', Buffer.alloc(MIB, 'name\n'), PAST_CAP / MIB), 'more than the 16 MiB that a list'],
    ['short lines', () => Buffer.alloc(16 * MIB, 'a\n'), 'more than the 250,000 lines that a list'],
  ])('is refused if it holds %s', async (_, content, message) => {
    expect(await read(content())).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  it('may be a list of 16 MiB', async () => {
    const list = Buffer.alloc(16 * MIB, '\n');
    list.write(fileOf(PCAP));
    expect(await read(list)).toMatchObject({ status: 0, summary: { packets: 1 } });
  });

  it('has frames of up to 32 headers in flows, and deeper ones as other', async () => {
    const tagged = (count) => ethernet(0x8100, bytes('0001 8100'.repeat(count - 1), vlanTag(1, 0x0800, DATAGRAM)));
    const { summary } = await read(captureOf([tagged(30), tagged(31), tagged(60_000)]));
    expect([summary.packets, summary.other.packets]).toEqual([3, 2]);
  });

  it('has four tunnels opened, and the fifth as a flow', async () => {
    const { flows } = await read(captureOf([4, 5, 1000].map((depth) => nested(depth, vxlan, FRAME))));
    const packets = flows.map(({ client, server }) => [server.port, client.packets]);
    expect(Object.fromEntries(packets)).toEqual({ 53: 1, 4789: 2 });
  });

  it('has the packets of flows past -X counted as untracked', async () => {
    const frames = Array.from({ length: 3000 }, (_, at) => udpFrame(40000 + at, 9));
    const { stderr, summary } = await read(captureOf(frames), ['-X', 1024]);
    expect([summary.packets, summary.flows, summary.untracked.packets]).toEqual([3000, 1024, 1976]);
    expect(stderr).toContain('Raise -X');
  });
});
