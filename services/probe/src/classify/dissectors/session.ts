import { Inspection, type PacketView } from '../classifier.js';
import type { Findings } from '../findings.js';

export const { MORE, CHANGED, SENDER_IS_CLIENT, SENDER_IS_SERVER } = Inspection;

/** A dissector's state for one flow, from the packet that it recognised until it has all that it wants. */
export interface Session {
  readonly findings: Findings;
  /** Bytes kept for reassembly, which the classifier holds to a budget. */
  readonly heldBytes: number;
  /** The most packets with payload that are worth reading. */
  readonly maxPackets: number;
  /**
   * Reads a packet with payload, the recognised one first, and returns `Inspection` bits.
   * No content may make it throw or read outside the payload.
   */
  feed(packet: PacketView, direction: number): number;
}

/** For a protocol whose first packet tells all. */
export class SettledSession implements Session {
  readonly heldBytes = 0;
  readonly maxPackets = 1;

  constructor(
    readonly findings: Findings,
    private readonly role = 0,
  ) {}

  feed(): number {
    return CHANGED | this.role;
  }
}

export function usesPort(packet: PacketView, port: number): boolean {
  return packet.sourcePort === port || packet.destinationPort === port;
}
