import type { Payload } from './payload.js';

export const TCP = 1;
export const UDP = 2;

export type Role = 'client' | 'server';

/** A constant object per protocol, application, role and count. Matches agree when `l7` and `app` do. */
export interface SignatureMatch {
  readonly l7: string;
  readonly app: string | null;
  /** The role of the packet's sender, where the message shows it. */
  readonly role: Role | null;
  /** How many packets of the flow must match before the name is believed; 1 or more. */
  readonly confirmations: number;
}

/** One way to recognise a protocol from one packet. All the conditions that it states must hold. */
export interface Signature {
  readonly l7: string;
  readonly app?: string;
  /** {@link TCP}, {@link UDP}, or both or-ed. */
  readonly over: number;
  /** Openings in hex, one of which must match: `'03 00 ?? 1?'`, where `?` stands for any digit. */
  readonly bytes?: readonly string[];
  /** Openings as text; alternatives to each other and to `bytes`. */
  readonly text?: readonly string[];
  /** Registered ports, one of which must be at either end. For structure too weak to stand alone. */
  readonly ports?: readonly number[];
  /** The fewest captured bytes. */
  readonly min?: number;
  /** Holds only for the first packet with a payload in the flow. */
  readonly opening?: boolean;
  /** The rest of the structure. It runs last, and must not allocate. */
  readonly test?: (p: Payload) => boolean;
  readonly role?: Role;
  /** Defaults to 1. */
  readonly confirmations?: number;
}

/** The ports from `first` to `last`. */
export function portRange(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}
