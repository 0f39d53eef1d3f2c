import type { FlowRecord } from '../flow/record.js';
import type { Flow } from './flow.js';
import type { Host } from './host.js';

/** How features follow a model. The calls are on the per-record path: keep them short, and free of I/O. */
export interface TrafficObserver {
  /** Before any traffic is added to the host. */
  hostAdded?(host: Host): void;
  /** After a record has been added to the flow. `isNew` is true for its first. */
  flowUpdated?(flow: Flow, record: FlowRecord, isNew: boolean): void;
  /** They have gone idle or been evicted. */
  hostsRemoved?(hosts: readonly Host[]): void;
  /** True keeps a host that has gone idle. Only `-x` can then remove it. */
  keepsHost?(host: Host): boolean;
}
