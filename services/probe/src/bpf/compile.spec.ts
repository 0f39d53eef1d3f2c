import fc from 'fast-check';
import koffi from 'koffi';
import { describe, expect, it } from 'vitest';
import { UserError } from '../../../../libs/runtime/errors.js';
import { compileFilter } from './compile.js';

const [NULL, ETHERNET, RAW] = [0, 1, 101];
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const tcpTo80 = hex('4500 0028 0001 0000 4006 0000 0a000001 c0000250 c000 0050 00000001 00000000 5002 ffff 0000 0000');
const framed = Buffer.concat([hex('020000000002 020000000001 0800'), tcpTo80]);
const accepts = (filter, packet) => filter.matches(packet, 0, packet.length, packet.length);

describe('a packet filter', () => {
  it('matches a packet in the middle of a buffer, and reads nothing past its captured end', () => {
    const buffer = Buffer.concat([Buffer.alloc(7), framed]);
    const filter = compileFilter('tcp dst port 80', ETHERNET);
    expect(filter.matches(buffer, 7, framed.length, framed.length)).toBe(true);
    expect(filter.matches(buffer, 7, 37, framed.length)).toBe(false);
    expect(accepts(compileFilter('udp', ETHERNET), framed)).toBe(false);
  });

  it('compares lengths with the length on the wire', () => {
    expect(compileFilter('greater 1000', ETHERNET).matches(framed, 0, framed.length, 1500)).toBe(true);
  });

  it('takes link types and byte orders as files give them', () => {
    expect(accepts(compileFilter('host 192.0.2.80', RAW), tcpTo80)).toBe(true);
    expect(accepts(compileFilter('ip', NULL, true), Buffer.concat([hex('00000002'), tcpTo80]))).toBe(true);
    expect(accepts(compileFilter('ip6', NULL), hex('1e000000 60'))).toBe(true);
  });

  it('names what is wrong with a bad filter', () => {
    expect(() => compileFilter('tcp port', ETHERNET)).toThrow(UserError);
    expect(() => compileFilter('tcp port', ETHERNET)).toThrow(/"tcp port" is not valid: .*syntax error/);
    expect(() => compileFilter('vlan 7', RAW)).toThrow(/no VLAN support/);
  });

  it
    .runIf(process.platform === 'linux')
    .each([
      'tcp port 80 and not src net 10.0.0.0/9',
      'tcp[tcpflags] & (tcp-syn|tcp-ack) == tcp-syn',
      'ip[2:2] - ((ip[0] & 0xf) << 2) - ((tcp[12] & 0xf0) >> 2) != 0',
      'ip[12:4] * ip[16:4] > 0x80000000 or ip[16:4] / ip[1] >= 5',
      '(ip[12:4] % ip[8]) ^ ip[5] < 40 and (-ip[5] | ip[4]) + len > 7',
      'ip[16:4] >> ip[5] > 3 and ip[12:4] << ip[9] != 0',
      'ip protochain 6 or vlan or ether multicast',
    ])("agrees with libpcap's own interpreter on mutated packets: %s", (expression) => {
    const reference = koffi.load('libpcap.so').func('uint bpf_filter(void *, void *, uint, uint)');
    const filter = compileFilter(expression, ETHERNET);
    const edits = fc.array(fc.tuple(fc.nat(framed.length - 1), fc.nat(255)), { maxLength: 12 });
    const agrees = (changes, cut) => {
      const packet = Buffer.from(framed);
      for (const [at, value] of changes) packet[at] = value;
      const captured = framed.length - cut;
      expect(filter.matches(packet, 0, captured, 60)).toBe(reference(filter.program, packet, 60, captured) !== 0);
    };
    fc.assert(fc.property(edits, fc.nat(24), agrees), { seed: 1, numRuns: 1000 });
  });
});
