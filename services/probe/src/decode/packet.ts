import type { PacketView } from '../classify/classifier.js';

/** A captured frame, as offsets into a buffer that the capture owns. */
export interface Frame {
  /** A `LINKTYPE_` number. */
  linkType: number;
  data: Buffer;
  start: number;
  capturedLength: number;
  originalLength: number;
  /** Unix seconds. */
  time: number;
}

/**
 * Takes frames without allocating: the producer fills `frame` in place, then calls `take`.
 * A time passed as an argument would be boxed whenever the call is not inlined.
 */
export interface FrameSink {
  readonly frame: Frame;
  take(): void;
}

/** A sink that may hold frames back, without copying them, until `drain`. */
export interface QueuedFrameSink extends FrameSink {
  drain(): void;
}

/** What a decoder says comes next. The first three end the decoding. */
export const enum Layer {
  /** An IP packet, decoded as far as it goes. */
  COMPLETE,
  /** A sound frame that carries something else; `ethertype` says what. */
  NOT_IP,
  /** Cut short or malformed before the end of its IP header. */
  BROKEN,
  ETHERNET,
  VLAN,
  LLC,
  MPLS,
  PPPOE,
  PPP,
  CISCO_HDLC,
  LOOPBACK,
  COOKED_V1,
  COOKED_V2,
  PPI,
  RADIOTAP,
  WIFI,
  /** Either version. */
  IP,
  IPV4,
  IPV6,
  TCP,
  UDP,
  /** Any other IP protocol. */
  TRANSPORT,
}

export const enum Tunnel {
  NONE,
  GRE,
  ERSPAN,
  VXLAN,
  GENEVE,
  GTP_U,
  IP_IN_IP,
}

/** Indexed by {@link Tunnel}. */
export const TUNNEL_NAMES = ['', 'GRE', 'ERSPAN', 'VXLAN', 'Geneve', 'GTP-U', 'IP-in-IP'] as const;

export const enum Limit {
  /** Tunnels within each other. A deeper one is reported as a flow itself. */
  TUNNELS = 4,
  /** Headers of all kinds in one frame. A stack of MPLS labels counts as one, as does IPv6 with its extensions. */
  LAYERS = 32,
}

/** Words that tell one fragmented datagram from another: source, destination, id, and protocol with VLAN. */
export const FRAGMENT_KEY_WORDS = 4;

/** In place of the offset of a field that the frame lacks. */
export const ABSENT = -1;

/** The one scratch record that all decoders fill. It is valid until the next frame. */
export class Packet implements Frame, PacketView {
  linkType = 0;
  data: Buffer = Buffer.alloc(0);
  start = 0;
  capturedLength = 0;
  originalLength = 0;
  time = 0;

  /** Where the next header starts. Once decoding is complete, that is the payload. */
  payloadStart = 0;
  /** End of the captured bytes of the innermost layer so far. */
  payloadEnd = 0;
  /** Where that layer would end had it been captured whole. */
  wireEnd = 0;

  sourceMacAt = ABSENT;
  destinationMacAt = ABSENT;
  /** Of a frame that is not IP; 0 if its link has none. */
  ethertype = 0;
  vlan = 0;
  outerVlan = 0;
  hasMpls = false;

  /** How many more tunnels may be entered. */
  tunnelsLeft = 0;
  /** The outermost tunnel. */
  tunnel = Tunnel.NONE;
  /** As a signed 32-bit number. */
  tunnelId = 0;

  ipVersion = 0;
  ipStart = 0;
  sourceAt = 0;
  destinationAt = 0;
  /** An IPv4 address as a signed number, or a digest of an IPv6 address. */
  sourceWord = 0;
  destinationWord = 0;
  proto = 0;

  /** A key for each fragmented IP layer, outermost first. */
  readonly fragmentKeys = new Int32Array((Limit.TUNNELS + 1) * FRAGMENT_KEY_WORDS);
  fragmentedLayers = 0;
  /** The innermost IP layer is a fragment other than the first, so it has no transport header. */
  isLaterFragment = false;

  sourcePort = 0;
  destinationPort = 0;
  tcpFlags = 0;
  /** As a signed number, which unlike the unsigned one is never boxed. */
  sequenceWord = 0;

  get tcpSequence(): number {
    return this.sequenceWord >>> 0;
  }

  get payloadLength(): number {
    return this.wireEnd - this.payloadStart;
  }
}

/** Whether `count` more bytes were captured. */
export function has(packet: Packet, count: number): boolean {
  return packet.payloadStart + count <= packet.payloadEnd;
}
