// What the clear-text handshake messages of TLS, DTLS and QUIC say about a flow.
import { isIP } from 'node:net';
import type { TlsDetails } from '../../../../../../libs/flow/details.js';
import { uint16, uint24 } from '../../../../../../libs/net/integers.js';
import type { Findings } from '../../findings.js';
import { Risk } from '../../risks.js';
import { SENDER_IS_CLIENT, SENDER_IS_SERVER } from '../session.js';
import { appOfAlpn, appOfCertificate } from './apps.js';
import { type Certificate, parseCertificate } from './certificate.js';
import { parseClientHello, parseServerHello } from './hello.js';
import { ja4, type Transport } from './ja4.js';

export const Message = { CLIENT_HELLO: 1, SERVER_HELLO: 2, CERTIFICATE: 11 } as const;
const MESSAGE_HEADER = 4;

/** What a reader of messages does after one. */
export const Step = { WAIT: 0, NEXT: 1, DONE: 2 } as const;
export type Step = (typeof Step)[keyof typeof Step];

const VERSION_NAMES = new Map([
  [0x0002, 'SSLv2'],
  [0x0300, 'SSLv3'],
  [0x0301, 'TLSv1'],
  [0x0302, 'TLSv1.1'],
  [0x0303, 'TLSv1.2'],
  [0x0304, 'TLSv1.3'],
  [0x0100, 'DTLSv0.9'],
  [0xfeff, 'DTLSv1.0'],
  [0xfefd, 'DTLSv1.2'],
  [0xfefc, 'DTLSv1.3'],
]);
const TLS_1_2 = 0x0303;
const DTLS_1_0 = 0xfeff;
/** The lengths of the chain and of its first certificate. */
const CHAIN_HEADER = 6;

function versionName(version: number): string {
  const isDraft = version >> 8 === 0x7f || version >> 8 === 0xfb;
  return VERSION_NAMES.get(version) ?? (isDraft ? 'TLSv1.3' : `0x${version.toString(16).padStart(4, '0')}`);
}

/** Suites with no cipher, export grade, RC4, DES or 3DES, by their ranges in IANA's registry. */
function isWeakCipher(suite: number): boolean {
  if (suite <= 0x002e) return true;
  if (suite < 0xc001 || suite > 0xc019) return false;
  // The elliptic-curve suites come in fives: NULL, RC4, 3DES, AES-128, AES-256.
  return (suite - 0xc001) % 5 < 3;
}

/** RFC 6125, 6.4.3: a wildcard stands for one whole label. */
function covers(pattern: string, host: string): boolean {
  return pattern.startsWith('*.') ? host.slice(host.indexOf('.') + 1) === pattern.slice(2) : pattern === host;
}

export class Handshake {
  /** Packet time, against which a certificate's expiry is judged. */
  time = 0;
  /** The role that the latest message shows its sender to have, as an `Inspection` bit. */
  role = 0;
  private hasServerHello = false;

  constructor(
    private readonly findings: Findings,
    private readonly transport: Transport,
  ) {}

  private get tls(): TlsDetails {
    return (this.findings.detail.tls ??= {});
  }

  /** Reads a direction's messages from their start, as far as they go. Returns true when it wants no more. */
  readMessages(data: Buffer, at: number, end: number, isLast: boolean): boolean {
    for (let isFirst = true; at + MESSAGE_HEADER <= end; isFirst = false) {
      // A chain that does not follow a ServerHello is the client's.
      if (isFirst && data[at] === Message.CERTIFICATE) return true;
      const body = at + MESSAGE_HEADER;
      const bodyEnd = body + uint24(data, at + 1);
      const step = this.readMessage(data[at], data, body, Math.min(end, bodyEnd), bodyEnd <= end, isLast);
      if (step !== Step.NEXT) return step === Step.DONE;
      at = bodyEnd;
    }
    return false;
  }

  /** Reading a message again, once more of it has come, does no harm. */
  readMessage(type: number, data: Buffer, at: number, end: number, isWhole: boolean, isLast: boolean): Step {
    switch (type) {
      case Message.CLIENT_HELLO:
        this.readClientHello(data, at, end, isWhole);
        return isWhole ? Step.DONE : Step.WAIT;
      case Message.SERVER_HELLO:
        if (!isWhole) return Step.WAIT;
        if (!this.hasServerHello) this.readServerHello(data, at, end);
        // From version 1.3 on, the rest is encrypted.
        return this.hasServerHello && !this.tls.version?.endsWith('1.3') ? Step.NEXT : Step.DONE;
      case Message.CERTIFICATE: {
        if (at + CHAIN_HEADER > end) return isWhole ? Step.DONE : Step.WAIT;
        const firstEnd = at + CHAIN_HEADER + uint24(data, at + 3);
        if (firstEnd > end && !isWhole && !isLast) return Step.WAIT;
        const certificate = parseCertificate(data, at + CHAIN_HEADER, Math.min(end, firstEnd));
        if (certificate) this.setCertificate(certificate, firstEnd <= end);
        return Step.DONE;
      }
      default:
        return Step.DONE;
    }
  }

  /** The version that a client offers stands until the server has chosen. */
  setOfferedVersion(version: number): void {
    if (this.hasServerHello) return;
    this.tls.version = versionName(version);
    this.judgeVersion(version);
  }

  private judgeVersion(version: number): void {
    if (version < TLS_1_2 || version === DTLS_1_0) this.findings.addRisk(Risk.OBSOLETE_TLS);
  }

  private readClientHello(data: Buffer, at: number, end: number, isWhole: boolean): void {
    const hello = parseClientHello(data, at, end, this.transport === 'd');
    if (!hello) return;
    const { findings, tls } = this;
    this.role = SENDER_IS_CLIENT;
    if (hello.serverName !== null) findings.setHost(hello.serverName);
    if (hello.alpn) {
      tls.alpn ??= hello.alpn;
      const app = findings.app === null ? appOfAlpn(hello.alpn[0]) : undefined;
      if (app !== undefined) findings.setApp(app);
    }
    if (!isWhole) return;
    this.setOfferedVersion(hello.version);
    tls.ja4 = ja4(data, hello, this.transport);
  }

  private readServerHello(data: Buffer, at: number, end: number): void {
    const hello = parseServerHello(data, at, end);
    if (!hello) return;
    this.hasServerHello = true;
    this.role = SENDER_IS_SERVER;
    this.tls.version = versionName(hello.version);
    if (hello.alpn) this.tls.alpn = hello.alpn;
    this.judgeVersion(hello.version);
    if (isWeakCipher(uint16(data, hello.ciphersAt))) this.findings.addRisk(Risk.WEAK_CIPHER);
  }

  private setCertificate(certificate: Certificate, isWhole: boolean): void {
    const { findings } = this;
    const { subject, issuer, names, notBefore, notAfter } = certificate;
    this.tls.certificate = { subject, issuer, names, notBefore, notAfter };
    if (findings.app === null) {
      const app = appOfCertificate(certificate);
      if (app !== undefined) findings.setApp(app);
      // A CDN's certificate lists many customers, so its names count only where the client gave none.
      else if (findings.host === null) names.some((name) => findings.setAppByDomain(name.replace(/^\*\./, '')));
    }
    if (notAfter !== undefined && this.time > notAfter) findings.addRisk(Risk.CERTIFICATE_EXPIRED);
    // WebRTC peers check each other's certificates by fingerprint, and are meant to sign their own (RFC 8827, 6.5).
    if (this.transport === 'd') return;
    if (certificate.isSelfIssued) findings.addRisk(Risk.SELF_SIGNED_CERTIFICATE);
    const { host } = findings;
    if (host === null || !isWhole || !certificate.hasAllNames) return;
    // An address would have to be looked for among the certificate's addresses, which are not read.
    if (names.some((name) => covers(name.toLowerCase(), host)) || isIP(host) !== 0) return;
    findings.addRisk(Risk.CERTIFICATE_MISMATCH);
  }
}
