import { LRUCache } from 'lru-cache';
import type { ExportersView, ExporterView } from '../../../../libs/contracts/exporter-queries.js';
import type { Scope } from '../../../../libs/contracts/traffic-queries.js';
import { MAX_EXPORTERS } from '../../../../libs/exports/limits.js';
import type { Batch } from '../../../../libs/flow/batch.js';
import { networkMatcher } from '../../../../libs/net/cidr.js';
import { addressSortKey, canonicalAddress } from '../../../../libs/net/ip.js';
import type { BatchListener } from '../interfaces/live-interface.js';

const MAX_LISTENERS = 256;
/** A probe reports each of its routers in turn. One that it has left out for this long is no longer its own. */
const FORGET_MS = 20 * 60_000;

/** The latest that the probes of one interface have said about their routers. */
export class ExporterBook implements BatchListener {
  private readonly exporters = new LRUCache<string, ExporterView>({ max: 4 * MAX_EXPORTERS, ttl: FORGET_MS });
  private readonly listeners = new LRUCache<string, ExportersView['listeners'][number]>({
    max: MAX_LISTENERS,
    ttl: FORGET_MS,
  });

  afterBatch({ source, report }: Batch): void {
    if (!report?.exports) return;
    const { exporters, ...listener } = report.exports;
    const origin = { probe: source.probe, site: source.site, source: source.name };
    const key = JSON.stringify(origin);
    this.listeners.set(key, { ...listener, ...origin });
    for (const status of exporters) {
      if (canonicalAddress(status.address)) this.exporters.set(key + status.address, { ...status, ...origin });
    }
  }

  /** A user with allowed networks sees only the routers in them, and nothing of the listeners. */
  list(scope: Scope): ExportersView {
    const items = this.within(scope)
      .map((view) => ({ view, order: `${addressSortKey(view.address)} ${view.probe} ${view.source}` }))
      .sort((a, b) => (a.order < b.order ? -1 : 1))
      .map(({ view }) => ({ ...view, ports: undefined }));
    return { total: items.length, items, listeners: scope ? [] : [...this.listeners.values()] };
  }

  find(address: string, probe: string | undefined, scope: Scope): ExporterView | null {
    const wanted = canonicalAddress(address);
    return this.within(scope).find((each) => each.address === wanted && (!probe || each.probe === probe)) ?? null;
  }

  private within(scope: Scope): ExporterView[] {
    const all = [...this.exporters.values()];
    if (!scope) return all;
    const isAllowed = networkMatcher(scope);
    // As in an interface's sources, a probe's name and address are not theirs to see.
    return all.filter(({ address }) => isAllowed(address)).map((each) => ({ ...each, probe: '', source: '' }));
  }
}
