import { createCipheriv } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { hex, opaque, packetOf, sized, tcp, udp, zeros } from '../../../../../test/support/signature-samples/build.js';
import { SAMPLES } from '../../../../../test/support/signature-samples/index.js';
import { SIGNATURES } from './catalogue.js';
import { categoryOfProtocol } from '../domains/index.js';
import { matchSignature } from './index.js';
import { Matcher } from './matcher.js';
import { Payload } from './payload.js';
import { TCP, UDP } from './signature.js';

const SEED = 20_240_801;
const nameOf = (match) => match && (match.app ? `${match.l7}.${match.app}` : match.l7);
const nameFor = (sample) => nameOf(matchSignature(packetOf(sample), 0));
const SERVICE_PORTS = [undefined, 53, 80, 443];

describe('a message built from the specification', () => {
  it('is named', () => {
    const misnamed = SAMPLES.filter((sample) => nameFor(sample) !== sample.name);
    expect(
      misnamed.map((sample) => `${sample.name} as ${nameFor(sample)}: ${sample.payload.toString('hex', 0, 24)}`),
    ).toEqual([]);
  });

  it('exists for every signature', () => {
    const payload = new Payload();
    const untried = SIGNATURES.filter((signature) => {
      const matcher = new Matcher([signature]);
      return !SAMPLES.some((sample) => {
        if (sample.name !== nameOf(signature) || !(signature.over & (sample.proto === 6 ? TCP : UDP))) return false;
        payload.pointAt(packetOf(sample), 0);
        return matcher.match(payload) !== null;
      });
    });
    expect(untried).toEqual([]);
  });

  it('has a category', () => {
    expect(
      SAMPLES.filter((sample) => !categoryOfProtocol(sample.name.split('.').at(-1))).map(({ name }) => name),
    ).toEqual([]);
  });

  it('is named when the registered port is the source', () => {
    const packet = packetOf(udp('NTP', hex`24 02 ${opaque(46)}`));
    expect(matchSignature({ ...packet, sourcePort: 123 }, 1)).toMatchObject({ l7: 'NTP' });
    expect(matchSignature(packet, 1)).toBeNull();
  });

  it('is named under a short snap length, when its header was captured', () => {
    const netflow = udp('NetFlow', hex`0005 001e ${opaque(20 + 30 * 48)}`);
    expect(nameOf(matchSignature(packetOf(netflow, 54), 0))).toBe('NetFlow');
  });

  it('tells the role of its sender', () => {
    expect(matchSignature(packetOf(tcp('SMTP', '220 a ESMTP\r\n')), 0)?.role).toBe('server');
    expect(matchSignature(packetOf(tcp('SMTP', 'EHLO a\r\n')), 0)?.role).toBe('client');
  });

  it('counts as a greeting only at the start of a flow', () => {
    const greeting = packetOf(tcp('SOCKS', hex`05 01 00`));
    expect([0, 1].map((index) => nameOf(matchSignature(greeting, index)))).toEqual(['SOCKS', null]);
  });

  it('is not named with a wrong length or checksum', () => {
    expect(nameFor(tcp('Modbus', hex`0001 0000 0009 11 03 006b 0003`, 502))).toBeNull();
    expect(nameFor(tcp('DNP3', hex`05 64 05 c0 0100 0004 e922`))).toBeNull();
    expect(nameFor(udp('NetFlow', hex`0005 0002 ${opaque(20 + 48)}`))).toBeNull();
  });

  it('leaves an SMB negotiation that offers both versions to the answer', () => {
    expect(nameFor(tcp('SMB', sized(4, hex`ff ${'SMB'} 72 ${zeros(30)} ${'\x02SMB 2.002\0'}`)))).toBeNull();
  });
});

it('names protocols without ports by their number', () => {
  const names = [1, 50, 89, 112, 253].map((proto) => nameFor({ proto, payload: opaque(20) }));
  expect(names).toEqual(['ICMP', 'IPSec', 'OSPF', 'VRRP', null]);
});

describe('damaged messages', () => {
  /** The same answer whatever lies around the payload shows that nothing outside it is read. */
  function staysInside(sample, captured) {
    const [first, second] = [0x00, 0xff].map((around) => matchSignature(packetOf(sample, captured, around), 0));
    return first === second;
  }

  it('are read within their bounds at every length, cut by the sender or by the capture', () => {
    for (const sample of SAMPLES) {
      for (let length = 0; length <= sample.payload.length; length++) {
        const cut = { ...sample, payload: sample.payload.subarray(0, length) };
        if (!staysInside(sample, length) || !staysInside(cut, length)) expect.fail(`${sample.name} cut at ${length}`);
      }
    }
  });

  it('are read within their bounds after any mutation', () => {
    const edits = fc.array(fc.tuple(fc.nat(127), fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0x80, 0xff))), {
      minLength: 1,
      maxLength: 6,
    });
    const survives = (changes, cut) =>
      SAMPLES.every((sample) => {
        const payload = Buffer.from(sample.payload);
        for (const [at, byte] of changes) payload[at % payload.length] = byte;
        return staysInside({ ...sample, payload }, Math.max(payload.length - cut, 0));
      });
    fc.assert(fc.property(edits, fc.nat(3), survives), { seed: SEED, numRuns: 300 });
  });
});

describe('other traffic', () => {
  it('is not named when it is one byte repeated', () => {
    const named = [];
    for (const length of [1, 2, 4, 8, 12, 16, 18, 20, 22, 24, 32, 48, 64, 100, 188, 512, 1024, 1316, 1460]) {
      for (let byte = 0; byte <= 0xff; byte++) {
        const payload = Buffer.alloc(length, byte);
        for (const sample of SERVICE_PORTS.flatMap((port) => [tcp('', payload, port), udp('', payload, port)])) {
          if (nameFor(sample)) named.push(`${length} x ${byte} as ${nameFor(sample)}`);
        }
      }
    }
    expect(named).toEqual([]);
  });

  it('is not named by one packet when it is random', () => {
    const packets = 200_000;
    const data = createCipheriv('aes-128-ctr', opaque(16), zeros(16)).update(zeros(packets + 1500));
    const named = [];
    for (const proto of [6, 17]) {
      const packet = { ...packetOf({ proto, payload: data }), data };
      for (let at = 0; at < packets; at++) {
        const length = 1 + (at % (at % 2 ? 97 : 1459));
        Object.assign(packet, { payloadStart: at, payloadEnd: at + length, payloadLength: length });
        const match = matchSignature(packet, 0);
        if (match?.confirmations === 1) named.push(match.l7);
      }
    }
    expect(named).toEqual([]);
  });

  it('is left to the detailed dissectors', () => {
    const others = [
      tcp('HTTP', 'GET / HTTP/1.1\r\nHost: example.org\r\n\r\n', 80),
      tcp('HTTP', 'OPTIONS * HTTP/1.1\r\n\r\n', 80),
      tcp('HTTP', 'CONNECT example.org:443 HTTP/1.1\r\n\r\n', 8080),
      tcp('TLS', hex`17 0303 ${sized(2, opaque(100))}`, 443),
      tcp('SSH', 'SSH-2.0-OpenSSH_9.6\r\n', 22),
      udp('DNS', hex`0005 0100 0001 0000 0000 0000 ${'\x07example\x03org\0'} 0001 0001`, 53),
      udp('STUN', hex`0001 0000 2112a442 ${opaque(12)}`, 3478),
      udp('RTP', hex`80 00 0001 000000a0 ${opaque(164)}`),
      udp('WireGuard', hex`01 000000 ${opaque(144)}`),
    ];
    expect(others.filter(nameFor).map(({ name }) => name)).toEqual([]);
  });
});
