import type { FlowDetails } from '../flow/details.js';
import type { Confidence } from '../flow/record.js';
import type { LocalNetwork } from '../net/local-networks.js';
import type { Mac } from '../net/mac.js';

// What a filter can see. The traffic model's own objects have these shapes, so filtering copies nothing.

export interface AddressFacts {
  readonly ip: string;
  readonly name: string | null;
  /** Null for a remote address. */
  readonly network: LocalNetwork | null;
  /** ISO 3166 code, in upper case. */
  readonly country: string | null;
  readonly asn: number | null;
  /** Names of the user's groups that hold the address. */
  readonly groups: readonly string[];
  /** Why a blocklist or http:BL lists the address. */
  readonly listing?: string | null;
}

export interface HostFacts extends AddressFacts {
  readonly vlan: number;
  readonly mac: Mac;
  readonly os: string | null;
  readonly vendor?: string | null;
  readonly sentPackets: number;
  readonly sentBytes: number;
  readonly receivedPackets: number;
  readonly receivedBytes: number;
  readonly activeFlows: number;
  /** The applications that the host has used. */
  applicationNames(): Iterable<string>;
}

export interface FlowSideFacts {
  readonly host: AddressFacts;
  readonly port: number;
  readonly mac: Mac;
  readonly packets: number;
  readonly bytes: number;
}

export interface FlowFacts {
  readonly proto: number;
  readonly vlan: number;
  readonly client: FlowSideFacts;
  readonly server: FlowSideFacts;
  readonly first: number;
  readonly last: number;
  readonly l7: string;
  readonly app: string | null;
  readonly category: string | null;
  readonly confidence: Confidence;
  /** The server name that the client asked for. */
  readonly host: string | null;
  /** Why a blocklist lists that name. */
  readonly listing?: string | null;
  readonly probe: string | null;
  readonly site: string | null;
  readonly exporter: string | null;
  readonly details: FlowDetails | null;
}
