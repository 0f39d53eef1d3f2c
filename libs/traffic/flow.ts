import type { FlowFacts, FlowSideFacts } from '../contracts/facts.js';
import type { FlowDetails } from '../flow/details.js';
import { UNKNOWN_PROTOCOL, type Confidence } from '../flow/record.js';
import type { Mac } from '../net/mac.js';
import { flowHash } from './address-hash.js';
import type { ApplicationTotals } from './applications.js';
import type { Host, Usage } from './host.js';

/** Where records come from. One object serves all flows of a probe. */
export interface Feed {
  readonly probe: string | null;
  readonly site: string | null;
}

/** One end of a flow, with what it sent. */
export class FlowEnd implements FlowSideFacts {
  mac: Mac = 0;
  packets = 0;
  bytes = 0;
  tcpFlags = 0;
  retransmissions = 0;
  outOfOrder = 0;
  latency = 0;
  /** Per second. */
  byteRate = 0;
  packetRate = 0;
  /** The tenth of a second, since the model began, at which the rates lapse. A small integer needs no heap cell. */
  rateUntil = 0;

  constructor(
    readonly host: Host,
    readonly port: number,
    /** The host's counters for this flow's application. */
    public usage: Usage,
  ) {}
}

export class Flow implements FlowFacts {
  readonly hash: number = 0;
  nextInBucket: Flow | null = null;
  first = Infinity;
  last = -Infinity;
  /** The model's clock at the last update; drives expiry. */
  touched = 0;
  ended = false;
  l7 = UNKNOWN_PROTOCOL;
  app: string | null = null;
  category: string | null = null;
  confidence: Confidence = 'none';
  host: string | null = null;
  /** Why a blocklist lists `host`. Set it through `Population.listFlow`. */
  listing: string | null = null;
  exporter: string | null = null;
  details: FlowDetails | null = null;
  outerVlan = 0;
  peakByteRate = 0;
  peakPacketRate = 0;

  constructor(
    /** Unique in its table, and rises with each new flow. */
    readonly id: number,
    readonly proto: number,
    public client: FlowEnd,
    public server: FlowEnd,
    public application: ApplicationTotals,
    readonly feed: Feed,
  ) {
    this.hash = flowHash(client.host.vlan, client.host.hash, client.port, server.host.hash, server.port);
  }

  get vlan(): number {
    return this.client.host.vlan;
  }

  get probe(): string | null {
    return this.feed.probe;
  }

  get site(): string | null {
    return this.feed.site;
  }

  get bytes(): number {
    return this.client.bytes + this.server.bytes;
  }

  get packets(): number {
    return this.client.packets + this.server.packets;
  }

  get byteRate(): number {
    return this.client.byteRate + this.server.byteRate;
  }

  get packetRate(): number {
    return this.client.packetRate + this.server.packetRate;
  }
}
