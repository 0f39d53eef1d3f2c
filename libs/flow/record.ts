import type { Mac } from '../net/mac.js';
import type { FlowDetails } from './details.js';

/** History is kept in periods of this length, aligned to the Unix epoch. */
export const PERIOD_SECONDS = 300;

export function periodStart(time: number): number {
  return Math.floor(time / PERIOD_SECONDS) * PERIOD_SECONDS;
}

/** Bits of {@link FlowRecord.kind}. A record from a foreign exporter has both `UPDATE` and `SLICE`. */
export const RecordKind = {
  /** Its counters are what the flow moved since its last update. Updates drive the live view. */
  UPDATE: 1,
  /** Its counters are what the flow moved since its last slice. History is built from slices alone. */
  SLICE: 2,
  /** The probe has forgotten the flow; a later record with the same key starts a new one. */
  ENDED: 4,
  /** An earlier slice of the same flow exists, so this one does not count as a new flow. */
  CONTINUED: 8,
} as const;

export const TcpFlag = { FIN: 0x01, SYN: 0x02, RST: 0x04, PSH: 0x08, ACK: 0x10, URG: 0x20 } as const;

/** From the weakest to the strongest. The index is the wire value. */
export const CONFIDENCES = ['none', 'guess', 'dpi', 'rule'] as const;
export type Confidence = (typeof CONFIDENCES)[number];

export const UNKNOWN_PROTOCOL = 'Unknown';

/** Upper bounds of the packet size buckets, in bytes. One more bucket takes what is larger. */
export const SIZE_BOUNDS = [64, 128, 256, 512, 1024, 1518, 2500, 6500, 9000] as const;
export const SIZE_BUCKETS = SIZE_BOUNDS.length + 1;

/** One end of a flow, with what it sent. */
export interface FlowSide {
  /** RFC 5952 form. */
  ip: string;
  port: number;
  mac: Mac;
  packets: number;
  /** Original frame lengths, tunnel headers included. */
  bytes: number;
  /** All flags that this end has sent so far. */
  tcpFlags: number;
  retransmissions: number;
  outOfOrder: number;
  /** Its share of the TCP handshake's round trip, in milliseconds; 0 if not seen. */
  latency: number;
  /** Packets per size bucket. Only in updates, and only from a source that sees packets. */
  sizes: number[] | null;
}

export interface FlowRecord {
  /** {@link RecordKind} bits. */
  kind: number;
  proto: number;
  /** The innermost tag, or 0. */
  vlan: number;
  /** The tag outside `vlan` on a double-tagged frame, or 0. */
  outerVlan: number;
  client: FlowSide;
  server: FlowSide;
  /** Unix seconds of the first and last packet that the counters cover. In an update, `first` may be earlier. */
  first: number;
  last: number;
  /** The protocol, spelled as nDPI spells it. */
  l7: string;
  /** The service on top of the protocol. */
  app: string | null;
  category: string | null;
  confidence: Confidence;
  /** The server name that the client asked for: SNI, Host header or DNS question. */
  host: string | null;
  /** Address of the router that reported the flow. */
  exporter: string | null;
  /** In an update, null means unchanged. A slice carries all that is known. */
  details: FlowDetails | null;
}

function newSide(): FlowSide {
  return {
    ip: '0.0.0.0',
    port: 0,
    mac: 0,
    packets: 0,
    bytes: 0,
    tcpFlags: 0,
    retransmissions: 0,
    outOfOrder: 0,
    latency: 0,
    sizes: null,
  };
}

/** Make every record here: one object shape keeps the code that handles them fast. */
export function newFlowRecord(kind: number): FlowRecord {
  return {
    kind,
    proto: 0,
    vlan: 0,
    outerVlan: 0,
    client: newSide(),
    server: newSide(),
    first: 0,
    last: 0,
    l7: UNKNOWN_PROTOCOL,
    app: null,
    category: null,
    confidence: 'none',
    host: null,
    exporter: null,
    details: null,
  };
}

/** The name that a flow goes by in charts and filters: the service if known, else the protocol. */
export function applicationOf(flow: { l7: string; app: string | null }): string {
  return flow.app ?? flow.l7;
}
