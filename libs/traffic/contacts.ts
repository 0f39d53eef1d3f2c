/** A peer's cells. Its hash comes first, so that a search reads no text. */
const enum Cell {
  HASH,
  FLOWS,
  ADDRESS,
  PER_PEER,
}

/** A host's latest peers in one role, and the flows started with each. A Map would cost several times as much. */
export class Contacts {
  /** Once it is full, a ring that starts at `oldest`. */
  private cells: (number | string)[] = [];
  private oldest = 0;

  /** `hash` is the peer's `addressHash`. A peer beyond `most` takes the place of the oldest. */
  count(peer: string, hash: number, change: number, most: number): void {
    const { cells } = this;
    for (let at = 0; at < cells.length; at += Cell.PER_PEER) {
      if (cells[at + Cell.HASH] !== hash || cells[at + Cell.ADDRESS] !== peer) continue;
      const flows = (cells[at + Cell.FLOWS] as number) + change;
      if (flows > 0) cells[at + Cell.FLOWS] = flows;
      else this.remove(at);
      return;
    }
    if (change <= 0) return;
    // Most hosts only ever have one peer, and `push` would reserve room for six.
    if (cells.length === 0) this.cells = [hash, change, peer];
    else if (cells.length < most * Cell.PER_PEER) cells.push(hash, change, peer);
    else this.replaceOldest(peer, hash, change);
  }

  /** Oldest first. */
  list(): { ip: string; flows: number }[] {
    const { cells, oldest } = this;
    const peers: { ip: string; flows: number }[] = [];
    for (let step = 0; step < cells.length; step += Cell.PER_PEER) {
      const at = (oldest + step) % cells.length;
      peers.push({ ip: cells[at + Cell.ADDRESS] as string, flows: cells[at + Cell.FLOWS] as number });
    }
    return peers;
  }

  private replaceOldest(peer: string, hash: number, flows: number): void {
    const { cells, oldest } = this;
    cells[oldest + Cell.HASH] = hash;
    cells[oldest + Cell.FLOWS] = flows;
    cells[oldest + Cell.ADDRESS] = peer;
    this.oldest = (oldest + Cell.PER_PEER) % cells.length;
  }

  private remove(at: number): void {
    const { cells, oldest } = this;
    this.cells = [...cells.slice(oldest), ...cells.slice(0, oldest)];
    this.cells.splice((at - oldest + cells.length) % cells.length, Cell.PER_PEER);
    this.oldest = 0;
  }
}
