const QUIET_MS = 60_000;

/** Warns once a minute per kind of fault and tallies the rest, so that a lasting fault cannot flood the log. */
export class MutedLog {
  private readonly kinds = new Map<string, { until: number; muted: number }>();

  constructor(private readonly log: { warn(message: string): void }) {}

  /** `kind` must come from a fixed set, never from input. */
  warn(kind: string, message: string): void {
    const now = performance.now();
    const state = this.kinds.get(kind);
    if (state && now < state.until) {
      state.muted++;
      return;
    }
    this.log.warn(state?.muted ? `${message} (and ${state.muted} more like it)` : message);
    this.kinds.set(kind, { until: now + QUIET_MS, muted: 0 });
  }
}
