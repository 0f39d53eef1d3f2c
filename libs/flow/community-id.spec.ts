import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchDir } from '../../test/support/cli.js';
import { flowsOf } from '../../test/support/engine.js';
import { bytes, CLIENT, ethernet, ipv4, ipv6, pcapFile, SERVER, tcp, udp } from '../../test/support/frames.js';
import { communityId } from './community-id.js';

describe('the Community ID', () => {
  it('is that of the specification, in either direction', () => {
    const a = { ip: '128.232.110.120', port: 34855 };
    const b = { ip: '66.35.250.204', port: 80 };
    expect(communityId({ proto: 6, client: a, server: b })).toBe('1:LQU9qZlK+B5F3KDmev6m5PMibrg=');
    expect(communityId({ proto: 6, client: b, server: a })).toBe('1:LQU9qZlK+B5F3KDmev6m5PMibrg=');
  });

  it.skipIf(spawnSync('tshark', ['-v']).error)('is the one that Wireshark gives', () => {
    const icmp = (typeAndCode) => bytes(typeAndCode, '0000 0001 0001', Buffer.alloc(16));
    const payloads = [
      [6, tcp(40000, 22)],
      [17, udp(53, 40000)],
      [132, bytes('0b59 9c40', Buffer.alloc(8))],
      [50, Buffer.alloc(16, 1)],
    ];
    const frames = [
      ...[{}, { from: SERVER, to: CLIENT }].flatMap((ends) =>
        [...payloads, ...['0800', '0000', '0303', '0900'].map((kind) => [1, icmp(kind)])].map(([proto, payload]) =>
          ethernet(0x0800, ipv4(proto, payload, ends)),
        ),
      ),
      ...[[17, udp(53, 40000)], ...['8000', '8100', '8800', '6401'].map((kind) => [58, icmp(kind)])].map(
        ([next, payload]) => ethernet(0x86dd, ipv6(next, payload, { from: 'fe80::9' })),
      ),
    ];
    const file = join(scratchDir(), 'frames.pcap');
    writeFileSync(file, pcapFile(frames.map((frame) => [0, frame])));
    const args = ['-n', '-r', file, '--enable-protocol', 'communityid', '-T', 'fields', '-e', 'communityid'];
    const expected = spawnSync('tshark', args, { encoding: 'utf8' }).stdout.trimEnd().split('\n');
    expect(frames.map((frame) => communityId(flowsOf([frame])[0]))).toEqual(expected);
  });
});
