import { describe, expect, it } from 'vitest';
import { bytes, sized } from '../../../../../test/support/classify/bytes.js';
import { NOW, plainClassifier, tcp, udp } from '../../../../../test/support/classify/flow.js';
import {
  rtcpCompound,
  rtp,
  stun,
  wireGuardData,
  wireGuardInitiation,
} from '../../../../../test/support/classify/messages.js';
import { clientHelloBody, dtlsRecord } from '../../../../../test/support/classify/tls.js';

const teamsRequest = stun(1, [0x8070, [0, 0, 0, 3]]);

describe('STUN', () => {
  it('is found over UDP, and framed over TCP', () => {
    expect(udp(40000).client(stun(1)).verdict.l7).toBe('STUN');
    expect(tcp(443).client(sized(2, stun(1))).verdict.l7).toBe('STUN');
  });

  it('names the product by its realm or its attributes', () => {
    expect(udp(3478).server(stun(0x113, [0x14, 'turn.signal.org'])).verdict.app).toBe('SignalVoip');
    expect(udp(3478).client(teamsRequest).verdict.app).toBe('Skype_TeamsCall');
  });

  it('gives way to the media that follow, also through a relay', () => {
    const hello = dtlsRecord(1, clientHelloBody({ cookie: true }));
    expect(
      udp(3478)
        .client(stun(1))
        .client(bytes([0x40, 0], sized(2, hello))).verdict.l7,
    ).toBe('DTLS');
    expect(udp(3478).client(teamsRequest).client(rtp(1)).verdict).toMatchObject({ l7: 'SRTP', app: 'Skype_TeamsCall' });
  });

  it("passes a call's name on to the same socket's other flows, for a minute", () => {
    const classifier = plainClassifier();
    const ips: [string, string] = ['192.0.2.1', '203.0.113.5'];
    udp(3478, { classifier }).client(teamsRequest);
    expect(udp(41000, { classifier, slot: 1, ips }).client(stun(1)).verdict.app).toBe('Skype_TeamsCall');
    expect(udp(3478, { classifier, slot: 2, clientPort: 50001 }).client(stun(1)).verdict.app).toBeNull();
    expect(udp(41002, { classifier, slot: 3, ips, time: NOW + 61 }).client(stun(1)).verdict.app).toBeNull();
  });
});

describe('RTP', () => {
  it('takes two packets of one source in sequence', () => {
    expect(udp(40000).client(rtp(65535)).client(rtp(0)).verdict.l7).toBe('RTP');
    expect(udp(40000).client(rtp(1)).client(rtp(1)).client(rtp(2, 99)).verdict.l7).toBe('Unknown');
  });

  it('knows a compound RTCP report at once', () => {
    expect(udp(40001).client(rtcpCompound()).verdict.l7).toBe('RTCP');
  });
});

describe('WireGuard', () => {
  it('is found by its handshake, or midway by a rising counter', () => {
    expect(udp(443).client(wireGuardInitiation()).verdict).toMatchObject({ l7: 'WireGuard', confidence: 'dpi' });
    const flow = udp(40000).client(wireGuardData(5));
    expect(flow.verdict.l7).toBe('Unknown');
    expect(flow.client(wireGuardData(6)).verdict.l7).toBe('WireGuard');
  });
});
