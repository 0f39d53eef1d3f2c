import type { FlowRecord } from '../flow/record.js';
import type { Device } from './device.js';
import type { Flow } from './flow.js';
import type { Exchange, Host } from './host.js';

/** How features follow a model. The calls are on the per-record path: keep them short, and free of I/O. */
export interface TrafficObserver {
  /** Before any traffic is added to the host. */
  hostAdded?(host: Host): void;
  /** After a record has been added to the flow. `isNew` is true for its first. */
  flowUpdated?(flow: Flow, record: FlowRecord, isNew: boolean): void;
  /** Counters from before the host went idle have been added to it. They are not new traffic. */
  hostRestored?(host: Host, added: Exchange): void;
  /**
   * `host.listing` has become set: as the host is added, before it has flows, or later, when http:BL answers or a
   * blocklist changes.
   */
  hostListed?(host: Host): void;
  /** `flow.listing` has become set: the name that its client asked for, in DNS or of a server, is on a blocklist. */
  flowListed?(flow: Flow): void;
  /**
   * A MAC has sent for the first time; those from earlier runs are known already. `host` is the address that it used,
   * or null for a frame without one of its own.
   */
  deviceAdded?(device: Device, host: Host | null): void;
  /** They have gone idle or been evicted. */
  hostsRemoved?(hosts: readonly Host[]): void;
  /** True keeps a host that has gone idle. Only `-x` can then remove it. */
  keepsHost?(host: Host): boolean;
}
