import type { Database, Statement } from 'better-sqlite3';
import type { FlowSide } from '../../../../libs/flow/record.js';
import type { Mac } from '../../../../libs/net/mac.js';
import { Dictionary } from './dictionary.js';
import type { Origin } from './origin.js';
import { storeAddress, type StoredAddress } from './values.js';

/** Roughly the bytes that one host takes in memory. */
const HOST_WEIGHT = 200;

/** A row of `hosts`, with the traffic that has yet to be added to it. */
export class PendingHost {
  sentPackets = 0;
  sentBytes = 0;
  receivedPackets = 0;
  receivedBytes = 0;
  touched = false;
  /** For a host that has no better name. */
  requestedName: string | null = null;

  constructor(
    readonly id: number,
    readonly ip: string,
    readonly mac: Mac,
    public stored: boolean,
  ) {}
}

/** A file's `hosts` table. Its totals change in the same transaction as the slices, so they are always exact. */
export class HostTotals {
  private readonly known = new Map<string, PendingHost>();
  private touched: PendingHost[] = [];
  private nextId: number;
  /** Every row of the table is in `known`. */
  private complete: boolean;
  private readonly networks: Dictionary;
  private readonly find: Statement<[StoredAddress], { id: number; mac: Mac }>;
  private readonly insert: Statement;
  private readonly update: Statement;

  constructor(
    db: Database,
    private readonly names: Dictionary,
    private readonly origin: Origin,
  ) {
    this.nextId = db.prepare('SELECT ifnull(max(id), 0) + 1 FROM hosts').pluck().get() as number;
    this.complete = this.nextId === 1;
    this.networks = new Dictionary(db, 'networks', ['cidr', 'name']);
    this.find = db.prepare('SELECT id, mac FROM hosts WHERE ip = ?');
    // Numbers are bound as doubles, and a column with no type would keep them so.
    this.insert = db.prepare('INSERT INTO hosts VALUES (?, ifnull(?, CAST(? AS INT)), ?, ?, ?, ?, ?, ?, ?, ?, ?)');
    this.update = db.prepare(`UPDATE hosts SET name = coalesce(?, name, ?),
      sent_packets = sent_packets + ?, sent_bytes = sent_bytes + ?,
      received_packets = received_packets + ?, received_bytes = received_bytes + ? WHERE id = ?`);
  }

  get weight(): number {
    return this.known.size * HOST_WEIGHT;
  }

  /** Counts one end of a slice. */
  add(end: FlowSide, peer: FlowSide): PendingHost {
    const host = this.known.get(end.ip) ?? this.admit(end);
    if (!host.touched) this.touched.push(host);
    host.touched = true;
    host.sentPackets += end.packets;
    host.sentBytes += end.bytes;
    host.receivedPackets += peer.packets;
    host.receivedBytes += peer.bytes;
    return host;
  }

  flush(): void {
    for (const host of this.touched) {
      this.write(host);
      host.sentPackets = host.sentBytes = host.receivedPackets = host.receivedBytes = 0;
      host.touched = false;
      host.stored = true;
    }
    this.touched = [];
  }

  /** Only after `flush`. */
  forget(): void {
    this.known.clear();
    this.complete = false;
  }

  private admit({ ip, mac }: FlowSide): PendingHost {
    const row = this.complete ? undefined : this.find.get(storeAddress(ip));
    const host = row ? new PendingHost(row.id, ip, row.mac, true) : new PendingHost(this.nextId++, ip, mac, false);
    this.known.set(ip, host);
    return host;
  }

  private nameId(name: string | null | undefined): number | null {
    return name ? this.names.idOfText(name) : null;
  }

  private write(host: PendingHost): void {
    const { id, ip, sentPackets, sentBytes, receivedPackets, receivedBytes } = host;
    const { names, localNetworks, geo } = this.origin;
    const learnt = this.nameId(names.get(ip)?.name);
    const requested = this.nameId(host.requestedName);
    if (host.stored) {
      this.update.run(learnt, requested, sentPackets, sentBytes, receivedPackets, receivedBytes, id);
      return;
    }
    const address = storeAddress(ip);
    const network = localNetworks.find(ip);
    this.insert.run(
      id,
      typeof address === 'string' ? address : null,
      address,
      host.mac,
      learnt ?? requested,
      network && this.networks.idOfRow([network.cidr, network.name]),
      geo.country(ip),
      geo.asn(ip),
      sentPackets,
      sentBytes,
      receivedPackets,
      receivedBytes,
    );
  }
}
