/** A larger step is another sender, or the garbage that ntopng 6.2 writes there, and not a loss. */
const MAX_GAP = 1 << 20;
const MAX_CURSORS = 256;

/** Counts lost messages from their ids. Several senders may share a source id, so it follows several runs of ids. */
export class MessageGaps {
  lost = 0;
  /** The latest id of each run, the most recently used last. */
  private readonly cursors: number[] = [];

  saw(id: number): void {
    const { cursors } = this;
    let nearest = -1;
    let step = MAX_GAP;
    for (let at = cursors.length - 1; at >= 0 && step !== 1; at--) {
      const distance = (id - cursors[at]) >>> 0;
      if (distance > 0 && distance < step) [nearest, step] = [at, distance];
    }
    if (nearest >= 0) this.lost += step - 1;
    if (nearest >= 0) cursors.splice(nearest, 1);
    else if (cursors.length === MAX_CURSORS) cursors.shift();
    cursors.push(id);
  }
}
