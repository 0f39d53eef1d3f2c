import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { installPath } from '../libs/runtime/install.js';
import { CORPUS, runWiretop, scratchDir, startWiretop } from './support/cli.js';
import { bytes, ethernet, ipv4, pcapFile, START, tcp, udpFrame } from './support/frames.js';

const EDGE = installPath('test/fixtures/edge');
const PLAIN = join(EDGE, 'plain.pcap');
const dir = scratchDir();
const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

function write(name, content) {
  writeFileSync(join(dir, name), content);
  return join(dir, name);
}

async function summaryOf(args, options) {
  const { status, stdout, stderr } = await runWiretop(['read', ...args, '--summary'], options);
  return { status, stderr, ...JSON.parse(stdout) };
}

async function score(folder) {
  const args = ['test/tools/score-captures.mjs', folder];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { cwd: installPath() })).stdout);
}

describe('wiretop read', () => {
  it('is exact on every wrapping and file format', async () => {
    expect(await score(EDGE)).toEqual({
      captures: 28,
      totals: 100,
      exact: 100,
      protocol: 100,
      application: 100,
      host: 100,
    });
  });

  it.skipIf(!existsSync(CORPUS))('has the totals of the pcapng conformance files', async () => {
    expect(await score(join(CORPUS, 'pcapng'))).toMatchObject({ totals: 100 });
  });

  it('prints a flow that spans periods as one line, then the summary', async () => {
    const packets = Array.from({ length: 100 }, (_, index) => [START + 10 * index, udpFrame(40000, 7001)]);
    const { stdout } = await runWiretop(['read', write('long.pcap', pcapFile(packets)), '--json']);
    expect(jsonLines(stdout)).toMatchObject([
      {
        type: 'flow',
        proto: 17,
        vlan: 0,
        client: { packets: 100, mac: '02:00:00:00:00:01' },
        first: START,
        last: START + 990,
        app: null,
      },
      { type: 'summary', packets: 100, bytes: 4200, flows: 1, other: { packets: 0, bytes: 0 } },
    ]);
  });

  it('prints a table of the largest flows', async () => {
    const packets = [10, 50, 20, 40, 30, 0].map((length) => [START, udpFrame(40000 + length, 7001, { length })]);
    const { stdout } = await runWiretop(['read', write('sizes.pcap', pcapFile(packets)), '--top', '2']);
    expect(stdout.match(/:400\d\d/g)).toEqual([':40050', ':40040']);
    expect(stdout).toContain('6 packets, 402 bytes, 6 flows (the 2 largest are shown)');
  });

  it.each([[[]], [['--json']]])('lets no text from packets drive the terminal, given %j', async (args) => {
    const request = Buffer.from(
      'GET /\x9b2J HTTP/1.1\r\nHost: a\x1b[2J\x9b.example\r\nUser-Agent: \x1b[2J\x9b\r\n\r\n',
      'latin1',
    );
    const file = write('escape.pcap', pcapFile([[START, ethernet(0x0800, ipv4(6, bytes(tcp(40000, 80), request)))]]));
    const { stdout } = await runWiretop(['read', file, ...args]);
    expect(stdout).toContain('HTTP');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });

  it('applies a filter', async () => {
    const file = write(
      'two.pcap',
      pcapFile([
        [START, udpFrame(40000, 53)],
        [START, udpFrame(40000, 123)],
      ]),
    );
    expect(await summaryOf([file, '-B', 'udp port 123'])).toMatchObject({ packets: 1, flows: 1 });
    expect(await summaryOf([join(EDGE, 'link-raw.pcap'), '-B', 'src port 8088'])).toMatchObject({ packets: 3 });
  });

  it.each(['plain.pcap', 'nanosecond.pcapng', 'gzipped.pcap.gz'])('reads %s from standard input', async (name) => {
    expect(await summaryOf(['-'], { input: readFileSync(join(EDGE, name)) })).toMatchObject({ status: 0, packets: 7 });
  });

  it('reads a named pipe', async () => {
    const pipe = join(dir, 'pipe');
    execFileSync('mkfifo', [pipe]);
    const [summary] = await Promise.all([summaryOf([pipe]), writeFile(pipe, readFileSync(PLAIN))]);
    expect(summary).toMatchObject({ status: 0, packets: 7 });
  });

  it('prints flows as they end, and the rest when interrupted', async () => {
    const run = startWiretop(['read', '-', '--json']);
    run.child.stdin.write(
      pcapFile([
        [START, udpFrame(40000, 53)],
        [START + 100, udpFrame(40001, 53)],
      ]),
    );
    await expect.poll(() => run.stdout).toContain('40000');
    expect(await run.stop('SIGINT')).toBe(130);
    expect(jsonLines(run.stdout).at(-1)).toMatchObject({ type: 'summary', flows: 2 });
  });

  it('reads a list as Windows saves it, with paths relative to the list', async () => {
    write('a b.pcap', readFileSync(PLAIN));
    const text = `\ufeff# captures\r\n"a b.pcap"  \r\n\r\ngone.pcap\r\n${join(EDGE, 'vlan.pcap')} # tagged\r\n`;
    const summary = await summaryOf([write('list.pcap', Buffer.from(text, 'utf16le'))]);
    expect(summary).toMatchObject({
      status: 0,
      packets: 14,
      stderr: expect.stringMatching(/list.pcap:4: skipped.*gone.pcap/),
    });
  });

  it('counts the whole packets of a file that is cut off, with a warning', async () => {
    const warned = { status: 0, stderr: expect.stringContaining('cut off') };
    expect(await summaryOf([join(EDGE, 'cut-off-mid-record.pcap')])).toMatchObject({ ...warned, packets: 7 });
    const stored = gzipSync(readFileSync(PLAIN), { level: 0 });
    expect(await summaryOf([write('cut.gz', stored.subarray(0, -20))])).toMatchObject({ ...warned, packets: 6 });
  });

  it('counts the packets before damage, and fails', async () => {
    const file = write('damaged.pcap', bytes(readFileSync(PLAIN), Buffer.alloc(100, 0xee)));
    expect(await summaryOf([file])).toMatchObject({
      status: 2,
      packets: 7,
      stderr: expect.stringContaining('damaged after 7'),
    });
  });

  it.each([
    ['a missing file', [join(dir, 'none.pcap')], /none.pcap does not exist/],
    ['a directory', [dir], /is a directory/],
    ['an empty file', [write('empty', '')], /empty is empty/],
    ['a picture', [write('a.png', bytes('89504e470d0a1a0a0000000d'))], /a.png is not a capture file/],
    ['prose', [write('notes.txt', 'Dear diary\n')], /notes.txt is not a capture file.*Dear diary/],
    ['zstd', [write('a.zst', bytes('28b52ffd0000'))], /zstdcat/],
    ['bad gzip', [write('a.gz', bytes('1f8b0800', Buffer.alloc(40, 0xff)))], /a.gz is damaged/],
    ['an unknown link type', [write('usb.pcap', pcapFile([], 189))], /link type 189 \(Linux USB\)/],
    ['a bad filter', [PLAIN, '-B', 'port port'], /"port port" is not valid/],
    ['empty standard input', ['-'], /standard input is empty/],
    ['no file', [], /needs a capture/],
  ])('refuses %s in one line', async (_name, args, message) => {
    const { status, stdout, stderr } = await runWiretop(['read', ...args]);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr.split('\n').filter((line) => line && !line.includes('libndpi'))).toEqual([
      expect.stringMatching(message),
    ]);
  });
});
