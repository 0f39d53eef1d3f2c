import type { Database, Statement } from 'better-sqlite3';
import type { FlowSide } from '../../../../libs/flow/record.js';
import type { Mac } from '../../../../libs/net/mac.js';
import { Dictionary } from './dictionary.js';
import type { Origin, Place } from './origin.js';
import { RowBuffer } from './row-buffer.js';
import { addressKey, storeKey, type AddressKey, type StoredAddress } from './values.js';

/** Roughly the bytes that one host takes in memory. */
const HOST_WEIGHT = 200;

/** Numbers are bound as doubles, and `ip`, which has no type, would keep them so. */
const ROW = '(?, ifnull(?, CAST(? AS INT)), ?, ?, ?, ?, ?, ?, ?, ?, ?)';
const ADD_TO_ROW = `ON CONFLICT (id) DO UPDATE SET name = ifnull(excluded.name, name),
  sent_packets = sent_packets + excluded.sent_packets, sent_bytes = sent_bytes + excluded.sent_bytes,
  received_packets = received_packets + excluded.received_packets,
  received_bytes = received_bytes + excluded.received_bytes`;

/** A row of `hosts`, with the traffic that has yet to be added to it. */
export class PendingHost {
  sentPackets = 0;
  sentBytes = 0;
  receivedPackets = 0;
  receivedBytes = 0;
  touched = false;
  /** The id of the name that a client asked it for, in case it has no better one. */
  requestedName: number | null = null;
  /** The name that was last looked up for it, and its id. */
  lastName: string | null = null;
  lastNameId = 0;

  constructor(
    readonly id: number,
    readonly address: StoredAddress,
    readonly mac: Mac,
    readonly place: Place,
    /** As its row has it, which may be older than the local networks. */
    readonly isLocal: boolean,
  ) {}
}

/** A file's `hosts` table. Its totals change in the same transaction as the slices, so they are always exact. */
export class HostTotals {
  private readonly known = new Map<AddressKey, PendingHost>();
  private touched: PendingHost[] = [];
  private nextId: number;
  /** Every row of the table is in `known`. */
  private complete: boolean;
  private readonly networks: Dictionary;
  private readonly find: Statement<[StoredAddress], { id: number; mac: Mac; network: number | null }>;
  private readonly rows: RowBuffer;

  constructor(
    db: Database,
    private readonly names: Dictionary,
    private readonly origin: Origin,
  ) {
    this.nextId = db.prepare('SELECT ifnull(max(id), 0) + 1 FROM hosts').pluck().get() as number;
    this.complete = this.nextId === 1;
    this.networks = new Dictionary(db, 'networks', 2);
    this.find = db.prepare('SELECT id, mac, network FROM hosts WHERE ip = ?');
    this.rows = new RowBuffer(db, 'hosts', ROW, ADD_TO_ROW);
  }

  get weight(): number {
    return this.known.size * HOST_WEIGHT;
  }

  /** Counts one end of a slice. */
  add(end: FlowSide, peer: FlowSide): PendingHost {
    const key = addressKey(end.ip);
    const host = this.known.get(key) ?? this.admit(key, end);
    if (!host.touched) this.touched.push(host);
    host.touched = true;
    host.sentPackets += end.packets;
    host.sentBytes += end.bytes;
    host.receivedPackets += peer.packets;
    host.receivedBytes += peer.bytes;
    return host;
  }

  /** A server is mostly asked for one name, and comparing with that is cheaper than the dictionary. */
  nameIdOf(host: PendingHost, name: string): number {
    if (host.lastName !== name) host.lastNameId = this.names.idOfText(name);
    // The rest of the batch has this very string, so comparing will not even read it.
    host.lastName = name;
    return host.lastNameId;
  }

  flush(): void {
    for (const host of this.touched) {
      this.write(host);
      host.sentPackets = host.sentBytes = host.receivedPackets = host.receivedBytes = 0;
      host.touched = false;
    }
    this.touched = [];
    this.rows.flush();
    this.networks.flush();
  }

  /** Only after `flush`. */
  forget(): void {
    this.known.clear();
    this.complete = false;
  }

  private admit(key: AddressKey, { ip, mac }: FlowSide): PendingHost {
    const place = this.origin.locate(key, ip);
    const address = storeKey(key);
    const row = this.complete ? undefined : this.find.get(address);
    const host = new PendingHost(
      row?.id ?? this.nextId++,
      address,
      row?.mac ?? mac,
      place,
      (row ?? place).network !== null,
    );
    this.known.set(key, host);
    return host;
  }

  private write(host: PendingHost): void {
    const { address, place } = host;
    const { network, country, asn, name } = place;
    const { rows } = this;
    rows
      .put(host.id)
      .put(typeof address === 'string' ? address : null)
      .put(address)
      .put(host.mac);
    const requested = this.origin.learnsDnsNames ? host.requestedName : null;
    rows.put(name === null ? requested : this.nameIdOf(host, name));
    rows
      .put(network && this.networks.idOfRow([network.cidr, network.name]))
      .put(country)
      .put(asn);
    rows.put(host.sentPackets).put(host.sentBytes).put(host.receivedPackets).put(host.receivedBytes);
  }
}
