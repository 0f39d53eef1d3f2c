/** What starting a service gives back to the command line. */
export interface RunningService {
  /** Why the service cannot do its job right now; empty when it can. Drives `/readyz`. */
  problems(): string[];
  /** Prometheus text for `/metrics`. */
  metrics(): Promise<string>;
  /** Stops intake, flushes and closes. */
  stop(): Promise<void>;
  /** Rejects when the service cannot go on; the process then reports the error and exits. */
  failure?: Promise<never>;
}
