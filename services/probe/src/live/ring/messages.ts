import type { SourceInfo, SourceReport } from '../../../../../libs/flow/batch.js';
import type { EngineOptions } from '../../engine.js';
import type { Ring } from './ring.js';

export interface ThreadSetup {
  options: EngineOptions;
  source: SourceInfo;
  ring: Ring;
  linkType: number;
  /** A BPF program that the kernel could not apply. */
  filter: Uint8Array | null;
  core: number | null;
}

/** To a capture thread. It owns each ring that it is given, and closes it. */
export type Order = { type: 'ring'; ring: Ring } | { type: 'networks'; networks: string[] } | { type: 'stop' };

/** From a capture thread. `refused` carries the message of a UserError. */
export type News =
  | { type: 'ready' }
  | { type: 'refused'; message: string }
  | { type: 'notice'; message: string }
  | { type: 'records'; body: Uint8Array }
  | { type: 'report'; report: SourceReport };
