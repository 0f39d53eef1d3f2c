import type { FlowDetails } from '../../../../libs/flow/details.js';
import type { Confidence } from '../../../../libs/flow/record.js';

/**
 * One decoded packet, as offsets into a buffer that the capture owns. Both are reused for the next packet,
 * so a classifier copies whatever it keeps.
 */
export interface PacketView {
  readonly data: Buffer;
  /** Unix seconds. */
  readonly time: number;
  readonly ipVersion: number;
  /** Start of the innermost IP header. */
  readonly ipStart: number;
  /** Where the addresses lie in `data`; 4 or 16 bytes each. */
  readonly sourceAt: number;
  readonly destinationAt: number;
  readonly proto: number;
  /** 0 for protocols without ports. */
  readonly sourcePort: number;
  readonly destinationPort: number;
  readonly tcpFlags: number;
  readonly tcpSequence: number;
  /** Start of the transport payload; for protocols without ports, of the IP payload. */
  readonly payloadStart: number;
  /** End of the IP packet's captured bytes, link padding excluded. */
  readonly payloadEnd: number;
  /** The payload's length on the wire, which exceeds the captured part under a short snap length. */
  readonly payloadLength: number;
}

export interface Verdict {
  readonly l7: string;
  readonly app: string | null;
  readonly category: string | null;
  readonly confidence: Confidence;
  readonly host: string | null;
  /** Parts of it are shared between flows, and it may change with the next packet: read or copy, never write. */
  readonly details: FlowDetails | null;
}

/** Bits of the result of {@link Classifier.inspect}. */
export const Inspection = {
  /** Pass this flow's next packet too. Without this bit the inspection is over and its state is freed. */
  MORE: 1,
  /** The verdict or its details changed, so the next update must carry them. */
  CHANGED: 2,
  /** The content shows that the packet's sender is the client, or the server. A TCP handshake outranks both. */
  SENDER_IS_CLIENT: 4,
  SENDER_IS_SERVER: 8,
} as const;

/** Names flows by their content. Flows are known by their slot in the flow table, from 0 to its capacity. */
export interface Classifier {
  /**
   * Looks at one packet, from the flow's first on; fragments after the first are not passed.
   * `direction` is 0 for the sender of the first packet and 1 for its peer, whatever their roles.
   */
  inspect(slot: number, packet: PacketView, direction: number): number;
  /** The best answer so far, falling back on a guess from the ports. */
  verdict(slot: number, proto: number, clientPort: number, serverPort: number): Verdict;
  /** Forgets the flow, so that its slot can be used again. */
  release(slot: number): void;
  close(): void;
}

/** Inspections that a limit ended early. Their flows are counted in full, but may lack a name or details. */
export interface InspectionLosses {
  /** Gave up their libndpi state to a newer flow. */
  ndpiEvictions: number;
  /** Wanted to keep part of a message when the reassembly budget was spent. */
  reassemblyRefusals: number;
}

export interface CountingClassifier extends Classifier {
  readonly losses: Readonly<InspectionLosses>;
}
