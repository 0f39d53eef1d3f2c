/** A longer jump is taken for a restart. */
const MAX_GAP = 2 ** 24;

/** Follows one domain's sequence numbers, which count datagrams or records. */
export class Sequence {
  gaps = 0;
  missed = 0;
  private previous: number | null = null;
  private previousCount = 0;
  private wasLate = false;

  /**
   * `count` is how far the datagram advances the number. Null, for records that cannot be counted, starts afresh.
   * Some exporters count a datagram's records before they number it.
   */
  note(sequence: number, count: number | null): void {
    const isLate = this.previous !== null && count !== null && this.judge((sequence - this.previous) | 0, count);
    this.wasLate = isLate;
    if (isLate) return;
    this.previous = count === null ? null : sequence;
    this.previousCount = count ?? 0;
  }

  /** Returns whether the datagram was overtaken. Two such in a row mean that the exporter has restarted. */
  private judge(step: number, count: number): boolean {
    if (step < 0) {
      if (!this.wasLate) this.missed = Math.max(0, this.missed - count);
      return !this.wasLate;
    }
    const gap = step - this.previousCount;
    if (gap > 0 && gap < MAX_GAP && step !== count) {
      this.gaps++;
      this.missed += gap;
    }
    return false;
  }
}
