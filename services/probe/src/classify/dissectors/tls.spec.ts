import { X509Certificate } from 'node:crypto';
import { Duplex } from 'node:stream';
import { connect } from 'node:tls';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytes, filler, hex } from '../../../../../test/support/classify/bytes.js';
import { tcp, udp } from '../../../../../test/support/classify/flow.js';
import * as build from '../../../../../test/support/classify/tls.js';
import { Inspection } from '../classifier.js';

const { certificate, chainBody, clientHello, cryptoFrame, dtlsRecord, message, quicInitial, record, serverHello } =
  build;

function handshake(leaf: Buffer, server = serverHello(), name = 'shop.example') {
  return tcp(8443)
    .client(record(clientHello({ name })))
    .server(bytes(record(server), record(message(11, chainBody(leaf, certificate())))));
}

describe('TLS', () => {
  it('reads the name, ALPN, version and JA4 of a hello on any port', () => {
    const flow = tcp(7).client(record(clientHello({ name: 'WWW.Netflix.com' })));
    expect(flow.verdict).toMatchObject({ l7: 'TLS', app: 'NetFlix', confidence: 'dpi', host: 'www.netflix.com' });
    expect(flow.details).toEqual({
      tls: { version: 'TLSv1.3', alpn: ['h2', 'http/1.1'], ja4: `t${build.EXAMPLE_JA4}` },
    });
    expect(flow.result & Inspection.SENDER_IS_CLIENT).toBeTruthy();
  });

  it("reads OpenSSL's own hello", async () => {
    const hello = await new Promise<Buffer>((resolve) => {
      const socket = new Duplex({ read() {}, write: resolve });
      connect({ socket, servername: 'real.example', ALPNProtocols: ['h2'] });
    });
    const flow = tcp(443).client(hello);
    expect(flow.verdict.host).toBe('real.example');
    expect(flow.details.tls?.ja4).toMatch(/^t13d\d{4}h2_[0-9a-f]{12}_[0-9a-f]{12}$/);
  });

  it('joins a hello however it is cut into records and segments, with repeats and reordering', () => {
    const hello = clientHello({ padding: 1800 });
    const cuts = fc.uniqueArray(fc.integer({ min: 5, max: hello.length }), { minLength: 1, maxLength: 6 });
    fc.assert(
      fc.property(fc.integer({ min: 1, max: hello.length - 1 }), cuts, (split, points) => {
        const stream = bytes(record(hello.subarray(0, split)), record(hello.subarray(split)));
        const edges = [0, ...points.sort((a, b) => a - b), stream.length];
        const [first, ...rest] = edges.slice(1).map((end, index) => [edges[index], end]);
        const flow = tcp(443);
        for (const [offset, end] of [first, first, ...rest.reverse()])
          flow.client(stream.subarray(offset, end), { offset });
        expect(flow.verdict.host).toBe('shop.example');
        expect(flow.details.tls?.ja4).toBe(`t${build.EXAMPLE_JA4}`);
      }),
      { seed: 1 },
    );
  });

  it('gives no fingerprint for a hello that the snap length cut', () => {
    const flow = tcp(443).client(record(clientHello()), { captured: 150 });
    expect(flow.verdict.l7).toBe('TLS');
    expect(flow.details.tls?.ja4).toBeUndefined();
  });

  it("stops at a TLS 1.3 server's hello, and shows what it chose", () => {
    const flow = tcp(443)
      .client(record(clientHello()))
      .server(record(serverHello({ version: 0x0304 })));
    expect(flow.isOpen).toBe(false);
    expect(flow.details.tls).toMatchObject({ version: 'TLSv1.3', alpn: ['h2'] });
  });

  it('reads a certificate as OpenSSL does, across segments', () => {
    const leaf = certificate();
    const reply = record(bytes(serverHello(), message(11, chainBody(leaf, filler(3000)))));
    const flow = tcp(443)
      .client(record(clientHello()))
      .server(reply.subarray(0, 200))
      .server(reply.subarray(200, 1400));
    const { subject, issuer, subjectAltName, validFrom, validTo } = new X509Certificate(leaf);
    expect(flow.details.tls?.certificate).toEqual({
      subject,
      issuer,
      names: subjectAltName?.replaceAll('DNS:', '').split(', '),
      notBefore: Date.parse(validFrom) / 1000,
      notAfter: Date.parse(validTo) / 1000,
    });
    expect(flow.details.risks).toBeUndefined();
    expect(flow.isOpen).toBe(false);
  });

  it.each([
    ['TLS Cert Expired', () => handshake(certificate({ notAfter: '240531235959Z' }))],
    ['Self-signed Cert', () => handshake(certificate({ issuer: 'shop.example', names: [] }))],
    ['TLS Cert Mismatch', () => handshake(certificate(), serverHello(), 'a.b.shop.example')],
    ['Obsolete TLS (v1.1 or older)', () => handshake(certificate(), serverHello({ version: 0x0302 }))],
    [
      'Obsolete TLS (v1.1 or older)',
      () => tcp(443).client(bytes(hex('801c 01 0301 0003 0000 0010 00002f'), filler(16))),
    ],
    ['Weak TLS Cipher', () => handshake(certificate(), serverHello({ cipher: 0xc011 }))],
  ])('raises %s', (risk, run) => {
    expect(run().details.risks).toEqual([risk]);
  });

  it('judges expiry by packet time, and lets a wildcard cover one label', () => {
    expect(
      handshake(certificate({ notAfter: '240602000000Z' }), serverHello(), 'a.shop.example').details.risks,
    ).toBeUndefined();
  });

  it('takes the service from the certificate only when the client named none', () => {
    const leaf = certificate({ names: ['*.netflix.com'] });
    expect(tcp(443).server(record(bytes(serverHello(), message(11, chainBody(leaf))))).verdict.app).toBe('NetFlix');
    expect(handshake(leaf).verdict.app).toBeNull();
  });

  it('names a connection that is met midway, and mail on its own ports', () => {
    expect(
      tcp(9999)
        .server(filler(900))
        .server(record(filler(80), 23)).verdict.l7,
    ).toBe('TLS');
    expect(tcp(993).client(record(clientHello())).verdict.l7).toBe('IMAPS');
  });
});

describe('DTLS', () => {
  it('joins fragments in any order, and accepts the self-signed certificates of WebRTC', () => {
    const hello = build.clientHelloBody({ cookie: true });
    const chain = chainBody(certificate({ issuer: 'WebRTC', subject: 'WebRTC', names: [] }));
    const flow = udp(40000)
      .client(dtlsRecord(1, hello, 100))
      .client(dtlsRecord(1, hello, 0, 100))
      .server(bytes(dtlsRecord(2, build.serverHelloBody({ version: 0xfefd })), dtlsRecord(11, chain, 0, 90)))
      .server(dtlsRecord(11, chain, 90));
    expect(flow.verdict).toMatchObject({ l7: 'DTLS', host: 'shop.example' });
    expect(flow.details.tls).toMatchObject({ version: 'DTLSv1.2', certificate: { names: ['WebRTC'] } });
    expect(flow.details.tls?.ja4).toMatch(/^dd2d1516h2_/);
    expect(flow.details.risks).toBeUndefined();
    expect(flow.isOpen).toBe(false);
  });
});

describe('QUIC', () => {
  it.each([1, 2] as const)("opens an Initial packet of version %i with the RFC's keys", (version) => {
    const flow = udp(4433).client(quicInitial(version, cryptoFrame(clientHello({ name: 'www.youtube.com' }))));
    expect(flow.verdict).toMatchObject({ l7: 'QUIC', app: 'YouTube', host: 'www.youtube.com' });
    expect(flow.details.tls?.ja4).toBe(`q${build.EXAMPLE_JA4}`);
    expect(flow.isOpen).toBe(false);
  });

  it('joins a hello that is scattered over frames and packets, under a changed connection id', () => {
    const hello = clientHello({ padding: 1500 });
    const ack = [2, 0, 0, 0, 0];
    const flow = udp(443)
      .client(quicInitial(1, bytes(cryptoFrame(hello, 500, 900), [1, 0, 0], cryptoFrame(hello, 0, 500))))
      .client(quicInitial(1, bytes(ack, cryptoFrame(hello, 900)), 3, '0102030405'));
    expect(flow.verdict.host).toBe('shop.example');
  });

  it('believes nothing in a packet that fails authentication', () => {
    const packet = quicInitial(1, cryptoFrame(clientHello()));
    packet[packet.length - 1] ^= 1;
    expect(udp(443).client(packet).verdict).toMatchObject({ l7: 'QUIC', host: null });
  });

  it.each(['Q043', 'Q046'])("reads the name in the hello of Google's %s", (version) => {
    expect(udp(443).client(build.googleQuicHello('Shop.example', version)).verdict).toMatchObject({
      l7: 'QUIC',
      host: 'shop.example',
    });
  });
});
