import type { ExportHeader } from '../../../../libs/exports/header.js';
import type { DataSet } from '../../../../libs/exports/message.js';
import type { ExporterStatus } from '../../../../libs/exports/status.js';
import type { Domain } from './domain.js';
import type { Router } from './router.js';

export const MAX_HELD_BYTES = 64 * 2 ** 20;
export const MAX_HELD_BYTES_PER_ROUTER = 16 * 2 ** 20;
/** Routers repeat their templates within half an hour. */
export const HOLD_SECONDS = 3600;
/** What an entry takes beside its data. */
const ENTRY_BYTES = 512;
const MAX_SHOWN_TEMPLATES = 32;

/** A data set, with the circumstances of its arrival. */
export interface ArrivedSet {
  set: DataSet;
  domain: Domain;
  header: ExportHeader;
  /** Unix seconds. */
  arrival: number;
}

interface Queue {
  bytes: number;
  /** By domain and template id, oldest first. */
  sets: Map<string, ArrivedSet[]>;
}

const keyOf = (domain: Domain, templateId: number): string => `${domain.format} ${domain.id} ${templateId}`;
const sizeOf = ({ set }: ArrivedSet): number => set.end - set.start + ENTRY_BYTES;

/** Data that came before its template. What finds no room, or waits too long, is counted on its router. */
export class HeldSets {
  private readonly queues = new Map<Router, Queue>();
  private bytes = 0;

  hold(router: Router, arrived: ArrivedSet): void {
    const queue = this.queues.get(router) ?? { bytes: 0, sets: new Map() };
    const size = sizeOf(arrived);
    if (queue.bytes + size > MAX_HELD_BYTES_PER_ROUTER || this.bytes + size > MAX_HELD_BYTES) {
      router.counts.droppedSets++;
      return;
    }
    const { templateId, data, start, end } = arrived.set;
    // A copy with memory of its own, so that it keeps neither the datagram nor Node's buffer pool alive.
    const copy = Buffer.from(new Uint8Array(data.subarray(start, end)).buffer);
    const key = keyOf(arrived.domain, templateId);
    const sets = queue.sets.get(key) ?? [];
    sets.push({ ...arrived, set: { templateId, data: copy, start: 0, end: copy.length } });
    queue.sets.set(key, sets);
    queue.bytes += size;
    this.bytes += size;
    this.queues.set(router, queue);
  }

  /** Gives up what waited for this template. */
  release(router: Router, domain: Domain, templateId: number): ArrivedSet[] {
    return this.queues.has(router) ? this.take(router, keyOf(domain, templateId), Infinity) : [];
  }

  expire(now: number): void {
    for (const [router, queue] of this.queues) {
      for (const [key, sets] of queue.sets) {
        let stale = 0;
        while (stale < sets.length && now - sets[stale].arrival > HOLD_SECONDS) stale++;
        if (stale > 0) router.counts.droppedSets += this.take(router, key, stale).length;
      }
    }
  }

  missingTemplates(router: Router): ExporterStatus['missingTemplates'] {
    return [...(this.queues.get(router)?.sets.values() ?? [])]
      .slice(0, MAX_SHOWN_TEMPLATES)
      .map((sets) => ({ domain: sets[0].domain.id, id: sets[0].set.templateId, heldSets: sets.length }));
  }

  private take(router: Router, key: string, count: number): ArrivedSet[] {
    const queue = this.queues.get(router) as Queue;
    const sets = queue.sets.get(key) ?? [];
    const taken = sets.splice(0, count);
    const size = taken.reduce((sum, each) => sum + sizeOf(each), 0);
    queue.bytes -= size;
    this.bytes -= size;
    if (sets.length === 0) queue.sets.delete(key);
    if (queue.sets.size === 0) this.queues.delete(router);
    return taken;
  }
}
