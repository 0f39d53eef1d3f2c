import type { Batch } from '../flow/batch.js';
import { splitBatch, withoutUpdates } from '../wire/native/layout.js';
import type { BacklogLosses, Origin } from './protocol.js';

/** Delivered batches stay a while, in this share of the space, for a second collector that is being restarted. */
const DELIVERED_SHARE = 1 / 4;
const DELIVERED_KEEP_MS = 10 * 60_000;

interface Entry {
  body: Buffer;
  origin: Origin | undefined;
  addedAt: number;
}

/** The numbered batches that a publisher still holds. When full it cuts old updates first, and slices only after. */
export class Backlog {
  readonly losses: BacklogLosses = { thinnedBatches: 0, droppedBatches: 0, droppedPackets: 0, droppedBytes: 0 };
  /** The sequence numbers of the oldest batch held, and of the newest ever added. */
  oldest = 1;
  newest = 0;
  /** Every batch up to this one is stored by a collector, or dropped. */
  delivered = 0;
  undeliveredBytes = 0;
  private deliveredBytes = 0;
  private thinnedUpTo = 0;
  private readonly entries = new Map<number, Entry>();

  constructor(private readonly maxBytes: number) {}

  get(sequence: number): Readonly<Entry> | undefined {
    return this.entries.get(sequence);
  }

  add(body: Buffer, origin?: Origin): void {
    this.entries.set(++this.newest, { body, origin, addedAt: performance.now() });
    this.undeliveredBytes += body.length;
    this.forgetDelivered();
    while (this.undeliveredBytes > this.maxBytes && this.thinnedUpTo < this.newest - 1) this.thinNext();
    while (this.undeliveredBytes > this.maxBytes && this.oldest < this.newest) this.dropOldest();
  }

  markDelivered(sequence: number): void {
    while (this.delivered < Math.min(sequence, this.newest)) {
      const bytes = this.get(++this.delivered)?.body.length ?? 0;
      this.undeliveredBytes -= bytes;
      this.deliveredBytes += bytes;
    }
    this.forgetDelivered();
  }

  private forgetDelivered(): void {
    const room = Math.min(this.maxBytes * DELIVERED_SHARE, this.maxBytes - this.undeliveredBytes);
    const cutoff = performance.now() - DELIVERED_KEEP_MS;
    while (this.oldest <= this.delivered) {
      const entry = this.entries.get(this.oldest) as Entry;
      if (this.deliveredBytes <= room && entry.addedAt > cutoff) return;
      this.deliveredBytes -= entry.body.length;
      this.entries.delete(this.oldest++);
    }
  }

  private thinNext(): void {
    this.thinnedUpTo = Math.max(this.thinnedUpTo, this.delivered) + 1;
    const entry = this.entries.get(this.thinnedUpTo) as Entry;
    const thinned = withoutUpdates(entry.body);
    if (thinned.length === entry.body.length) return;
    this.undeliveredBytes -= entry.body.length - thinned.length;
    // A copy, so that the updates' memory is freed.
    entry.body = Buffer.from(thinned);
    this.losses.thinnedBatches++;
  }

  private dropOldest(): void {
    const { body } = this.entries.get(this.oldest) as Entry;
    const { report } = JSON.parse(splitBatch(body).meta.toString()) as Pick<Batch, 'report'>;
    this.losses.droppedBatches++;
    this.losses.droppedPackets += report?.counters.packets ?? 0;
    this.losses.droppedBytes += report?.counters.bytes ?? 0;
    this.undeliveredBytes -= body.length;
    this.delivered = this.oldest;
    this.entries.delete(this.oldest++);
  }
}
