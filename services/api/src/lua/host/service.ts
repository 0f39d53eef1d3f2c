import type { Caller } from '../../auth/caller.js';

/** On whose behalf a script runs. It stays in the main thread, where a script cannot alter it. */
export interface Principal {
  caller: Caller;
  /** False if another site may have caused the request, which then changes no account or setting. */
  deliberate: boolean;
  /** Aborted when the run ends. */
  signal: AbortSignal;
}

export type HostFunction = (principal: Principal, ...args: never[]) => unknown;

/** Work that scripts ask of the main thread, through `Run.host`. Each function checks the caller's rights. */
export interface HostService {
  readonly functions: Record<string, HostFunction>;
}

export const HOST_SERVICES = Symbol('host services');
