import { int32, uint16 } from '../../../../../libs/net/integers.js';
import type { PacketView, Verdict } from '../classifier.js';
import { sharedVerdict } from '../findings.js';
import { isCompoundRtcp, looksLikeRtcp, looksLikeRtp, Rtcp, Rtp } from './rtp.js';
import { looksLikeWireGuardTransport, Transport } from './wireguard.js';

const Kind = { RTP: 1, RTCP: 2, WIREGUARD: 3 } as const;
/** How far a counter may jump within a streak, which allows for lost packets. */
const MAX_STEP = 32;
const COUNTER_MASK = 0xffff;
/** For each direction: the stream's id, then its kind and counter in one word. */
const WORDS_PER_SLOT = 4;

const VERDICTS = [null, ...['RTP', 'RTCP', 'WireGuard'].map((l7) => sharedVerdict(l7, 'dpi'))];

/** Names UDP streams that are met midway, by two packets in one direction that continue each other. */
export class Streaks {
  private readonly words: Int32Array;

  constructor(capacity: number) {
    this.words = new Int32Array(capacity * WORDS_PER_SLOT);
  }

  follow(slot: number, packet: PacketView, direction: number): Verdict | null {
    const { data, payloadStart: start } = packet;
    const at = slot * WORDS_PER_SLOT + 2 * direction;
    if (looksLikeRtp(packet)) {
      return this.extend(at, Kind.RTP, int32(data, start + Rtp.SOURCE), uint16(data, start + Rtp.SEQUENCE));
    }
    if (looksLikeWireGuardTransport(packet)) {
      const counter = data[start + Transport.COUNTER] | (data[start + Transport.COUNTER + 1] << 8);
      return this.extend(at, Kind.WIREGUARD, int32(data, start + Transport.RECEIVER), counter);
    }
    // RTCP has no counter. It may share a port with RTP, whose streak it must not break.
    if (!looksLikeRtcp(packet) || this.words[at + 1] >> 16 === Kind.RTP) return null;
    if (isCompoundRtcp(packet)) return VERDICTS[Kind.RTCP];
    return this.extend(at, Kind.RTCP, int32(data, start + Rtcp.SOURCE), (this.words[at + 1] + 1) & COUNTER_MASK);
  }

  forget(slot: number): void {
    const at = slot * WORDS_PER_SLOT;
    // Reading first leaves the pages of slots that never had a streak untouched.
    if ((this.words[at + 1] | this.words[at + 3]) !== 0) this.words.fill(0, at, at + WORDS_PER_SLOT);
  }

  private extend(at: number, kind: number, id: number, counter: number): Verdict | null {
    const { words } = this;
    const step = (counter - words[at + 1]) & COUNTER_MASK;
    if (words[at] === id && words[at + 1] >> 16 === kind && step >= 1 && step <= MAX_STEP) return VERDICTS[kind];
    words[at] = id;
    words[at + 1] = (kind << 16) | counter;
    return null;
  }
}
