import { TcpFlag } from '../../../../libs/flow/record.js';
import { IpProtocol } from '../../../../libs/net/ip-protocols.js';
import { type CountingClassifier, Inspection, type PacketView, type Verdict } from './classifier.js';
import { Dissectors } from './dissectors/index.js';
import type { Session } from './dissectors/session.js';
import { Streaks } from './dissectors/streaks.js';
import { sharedVerdict } from './findings.js';
import type { NdpiInspector } from './ndpi/inspector.js';
import { guessByPort } from './port-guess.js';
import type { UserRules } from './rules/user-rules.js';
import { matchSignature, type SignatureMatch } from './signatures/index.js';

const { MORE, CHANGED, SENDER_IS_CLIENT, SENDER_IS_SERVER } = Inspection;
const ROLES = SENDER_IS_CLIENT | SENDER_IS_SERVER;

/** No flow is inspected beyond this many packets, empty ones included. The counters are bytes. */
export const MAX_INSPECTED_PACKETS = 255;
/** Packets with payload after which a flow that nothing has recognised is left to the port guess. */
export const MAX_SEARCHED_PAYLOADS = { tcp: 24, udp: 10 } as const;
export const MAX_REASSEMBLY_BYTES = 32 * 1024 * 1024;

/** A flow's counters lie side by side, so that a packet touches one cache line. */
const Count = { PACKETS: 0, PAYLOADS: 1, CONFIRMATIONS: 2, FLAGS: 3, SIZE: 4 } as const;
/** `CLIENT` is the direction that the client seems to send in. The others spare a cache miss in another table. */
const Flag = { CLIENT: 1, HAS_SESSION: 2, LEFT_NDPI: 4 } as const;

/** From a flow's first packet: by the TCP handshake, else taking the lower port for the server's. */
function clientDirection({ proto, tcpFlags, sourcePort, destinationPort }: PacketView): number {
  if (proto === IpProtocol.TCP && tcpFlags & TcpFlag.SYN) return tcpFlags & TcpFlag.ACK ? 1 : 0;
  return sourcePort < destinationPort ? 1 : 0;
}

/**
 * Tries the layers on each packet until one names the flow: the detailed dissectors, the signatures, the streams
 * that only a run of packets gives away, then libndpi, which costs the most. The user's rules overrule them all.
 */
export class LayeredClassifier implements CountingClassifier {
  readonly losses = { ndpiEvictions: 0, reassemblyRefusals: 0 };
  private readonly counts: Uint8Array;
  private readonly verdicts: (Verdict | null)[];
  private readonly sessions: (Session | null)[];
  /** A signature that waits for more packets to match it. */
  private readonly candidates: (SignatureMatch | null)[];
  private readonly dissectors = new Dissectors();
  private readonly streaks: Streaks;
  private readonly signatureVerdicts = new Map<SignatureMatch, Verdict>();
  private heldBytes = 0;

  constructor(
    capacity: number,
    private readonly rules: UserRules | null,
    private ndpi: NdpiInspector | null,
    private readonly notice: (message: string) => void,
  ) {
    this.counts = new Uint8Array(capacity * Count.SIZE);
    this.verdicts = new Array<Verdict | null>(capacity).fill(null);
    this.sessions = new Array<Session | null>(capacity).fill(null);
    this.candidates = new Array<SignatureMatch | null>(capacity).fill(null);
    this.streaks = new Streaks(capacity);
    if (ndpi) ndpi.onEviction = () => this.countEviction();
  }

  inspect(slot: number, packet: PacketView, direction: number): number {
    const packets = ++this.counts[slot * Count.SIZE + Count.PACKETS];
    if (packets === 1) this.counts[slot * Count.SIZE + Count.FLAGS] = clientDirection(packet);
    let result: number = MORE;
    if (packet.proto !== IpProtocol.TCP && packet.proto !== IpProtocol.UDP) {
      const match = matchSignature(packet, 0);
      result = match === null ? 0 : this.settle(slot, this.verdictOf(match), packet, direction);
    } else if (packet.payloadEnd > packet.payloadStart) {
      result = this.readPayload(slot, packet, direction);
    }
    if (this.rules !== null) result = this.applyRules(this.rules, slot, packet, packets === 1, result);
    if (packets === MAX_INSPECTED_PACKETS) result &= ~MORE;
    if ((result & MORE) === 0) this.conclude(slot);
    return result;
  }

  verdict(slot: number, proto: number, clientPort: number, serverPort: number): Verdict {
    return this.rules?.verdict(slot) ?? this.verdicts[slot] ?? guessByPort(proto, clientPort, serverPort);
  }

  release(slot: number): void {
    this.conclude(slot);
    this.counts[slot * Count.SIZE + Count.PACKETS] = 0;
    this.counts[slot * Count.SIZE + Count.PAYLOADS] = 0;
    this.verdicts[slot] = null;
    this.streaks.forget(slot);
    this.rules?.forget(slot);
  }

  close(): void {
    this.ndpi?.close();
    this.ndpi = null;
  }

  private readPayload(slot: number, packet: PacketView, direction: number): number {
    const index = this.counts[slot * Count.SIZE + Count.PAYLOADS]++;
    const session = this.counts[slot * Count.SIZE + Count.FLAGS] & Flag.HAS_SESSION ? this.sessions[slot] : null;
    if (session === null) return this.search(slot, packet, direction, index);
    const result = this.feed(session, packet, direction);
    return index + 1 < session.maxPackets ? result : result & ~MORE;
  }

  private search(slot: number, packet: PacketView, direction: number, index: number): number {
    const flags = this.counts[slot * Count.SIZE + Count.FLAGS];
    const session = this.dissectors.open(packet, direction, flags & Flag.CLIENT);
    if (session !== null) return this.start(slot, session, packet, direction);

    const match = matchSignature(packet, index);
    if (match !== null && this.confirms(slot, match)) {
      const role = match.role === null ? 0 : match.role === 'client' ? SENDER_IS_CLIENT : SENDER_IS_SERVER;
      const result = this.settle(slot, this.verdictOf(match), packet, direction);
      return result & ROLES ? result : result | role;
    }

    const isTcp = packet.proto === IpProtocol.TCP;
    const more = index + 1 < (isTcp ? MAX_SEARCHED_PAYLOADS.tcp : MAX_SEARCHED_PAYLOADS.udp) ? MORE : 0;
    const stream = isTcp ? null : this.streaks.follow(slot, packet, direction);
    if (stream !== null && stream !== this.verdicts[slot]) {
      // Many products carry RTP, so the search goes on for a packet that names one.
      this.verdicts[slot] = stream;
      return more | CHANGED;
    }
    const { ndpi } = this;
    if (ndpi === null || flags & Flag.LEFT_NDPI) return more;
    const verdict = ndpi.inspect(slot, packet, direction, index);
    if (!ndpi.follows(slot)) this.counts[slot * Count.SIZE + Count.FLAGS] |= Flag.LEFT_NDPI;
    if (verdict === null) return more;
    if (match === null || match.l7 === verdict.l7) return this.settle(slot, verdict, packet, direction);
    // The signature is newer than the library, and may yet be confirmed.
    this.verdicts[slot] = verdict;
    ndpi.forget(slot);
    return more | CHANGED;
  }

  private confirms(slot: number, match: SignatureMatch): boolean {
    if (match.confirmations === 1) return true;
    const at = slot * Count.SIZE + Count.CONFIRMATIONS;
    const candidate = this.candidates[slot];
    if (candidate === null || candidate.l7 !== match.l7 || candidate.app !== match.app) this.counts[at] = 0;
    this.candidates[slot] = match;
    return ++this.counts[at] >= match.confirmations;
  }

  private verdictOf(match: SignatureMatch): Verdict {
    let verdict = this.signatureVerdicts.get(match);
    if (!verdict) this.signatureVerdicts.set(match, (verdict = sharedVerdict(match.l7, 'dpi', match.app)));
    return verdict;
  }

  /** Names the flow, and reads on only if its protocol has more to tell. */
  private settle(slot: number, verdict: Verdict, packet: PacketView, direction: number): number {
    const session = this.dissectors.followUp(verdict);
    if (session !== null) return this.start(slot, session, packet, direction);
    this.verdicts[slot] = verdict;
    return CHANGED;
  }

  private start(slot: number, session: Session, packet: PacketView, direction: number): number {
    this.endSearch(slot);
    this.counts[slot * Count.SIZE + Count.PAYLOADS] = 1;
    this.counts[slot * Count.SIZE + Count.FLAGS] |= Flag.HAS_SESSION;
    this.sessions[slot] = session;
    this.verdicts[slot] = session.findings;
    return this.feed(session, packet, direction) | CHANGED;
  }

  private conclude(slot: number): void {
    const session = this.sessions[slot];
    if (session !== null) this.heldBytes -= session.heldBytes;
    this.sessions[slot] = null;
    this.endSearch(slot);
  }

  private endSearch(slot: number): void {
    this.candidates[slot] = null;
    this.ndpi?.forget(slot);
  }

  private feed(session: Session, packet: PacketView, direction: number): number {
    const before = session.heldBytes;
    const result = session.feed(packet, direction);
    const growth = session.heldBytes - before;
    this.heldBytes += growth;
    if (growth <= 0 || this.heldBytes <= MAX_REASSEMBLY_BYTES || (result & MORE) === 0) return result;
    if (this.losses.reassemblyRefusals++ === 0) {
      this.notice('too many handshakes are incomplete at once: some flows will lack their host name or details.');
    }
    return result & ~MORE;
  }

  private countEviction(): void {
    if (this.losses.ndpiEvictions++ > 0) return;
    this.notice('too many flows are unnamed at once: libndpi sees only the first packets of some.');
  }

  private applyRules(rules: UserRules, slot: number, packet: PacketView, isFirst: boolean, result: number): number {
    if (isFirst) {
      const ruled = rules.matchEndpoints(slot, packet);
      result |= result & ROLES ? ruled & CHANGED : ruled;
    }
    if (result & CHANGED) rules.overrule(slot, this.verdicts[slot]);
    return result;
  }
}
