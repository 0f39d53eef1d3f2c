import { existsSync } from 'node:fs';
import { MERGED_ID } from '../../../../../libs/contracts/merged-view.js';
import type { Extent, Metrics } from '../../../../../libs/contracts/series-views.js';
import { storedInterfaceIds } from '../../store/layout.js';
import { seriesPath, UNLISTED, type Kind } from '../store/schema.js';
import { addTo } from '../store/tally.js';
import { secondsByStep, Snapshot, type SeriesRow, type SeriesView } from './snapshot.js';
import type { Range } from './steps.js';

/** A series of the merged view, and its id in each snapshot that has it. */
interface Joined extends SeriesRow {
  ids: Map<Snapshot, number>;
}

function addAll(into: Map<number, Metrics>, from: Map<number, Metrics>, keyOf = (key: number): number => key): void {
  for (const [key, sum] of from) addTo(into, keyOf(key), sum.bytes, sum.packets, sum.sentBytes, sum.receivedBytes);
}

function earliest(times: (number | null)[]): number | null {
  const known = times.filter((time) => time !== null);
  return known.length > 0 ? Math.min(...known) : null;
}

/** Several interfaces' series, added up point by point. A second is observed if any of them observed it. */
class MergedSnapshot implements SeriesView {
  readonly extent: Extent;
  readonly clock: number | null;
  /** Its ids last for one query. */
  private readonly series = new Map<number, Joined>();
  private readonly lists = new Map<string, Joined[]>();

  /** There is at least one part. */
  constructor(private readonly parts: Snapshot[]) {
    const extents = parts.flatMap(({ extent }) => extent ?? []);
    const from = earliest(extents.map((extent) => extent.from));
    this.extent = from === null ? null : { from, to: Math.max(...extents.map(({ to }) => to)) };
    this.clock = earliest(parts.map(({ clock }) => clock));
  }

  /** The rows of each part, one after the other. */
  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.parts.flatMap((part) => part.all<Row>(sql, ...parameters));
  }

  settled(kind: Kind): number | null {
    return earliest(this.parts.map((part) => part.settled(kind)));
  }

  steps(kind: Kind, range: Range): number[] {
    return this.parts.map((part) => part.steps(kind, range)).reduce((a, b) => a.filter((step) => b.includes(step)));
  }

  list(kind: Kind, host = 0): Joined[] {
    const listKey = `${kind} ${host}`;
    const listed = this.lists.get(listKey);
    if (listed) return listed;
    const byKey = new Map<string, Joined>();
    for (const [part, ownHost] of this.idsOf(host)) {
      for (const { id, key, name } of part.list(kind, ownHost)) {
        const joined = byKey.get(key) ?? { id: this.series.size + 1, key, name, ids: new Map() };
        joined.name ??= name;
        joined.ids.set(part, id);
        byKey.set(key, joined);
        this.series.set(joined.id, joined);
      }
    }
    this.lists.set(listKey, [...byKey.values()]);
    return this.list(kind, host);
  }

  observed(range: Range, step: number): Map<number, number> {
    return secondsByStep(this.spans(range), step);
  }

  spans(range: Range): Range[] {
    const union: Range[] = [];
    for (const span of this.parts.flatMap((part) => part.spans(range)).sort((a, b) => a.from - b.from)) {
      const last = union.at(-1);
      if (last && span.from <= last.to) last.to = Math.max(last.to, span.to);
      else union.push(span);
    }
    return union;
  }

  sums(kind: Kind, id: number | null, range: Range, step: number): Map<number, Metrics> {
    const sums = new Map<number, Metrics>();
    const ids = id === null ? this.parts.map((part) => [part, null] as const) : this.idsOf(id);
    for (const [part, ownId] of ids) addAll(sums, part.sums(kind, ownId, range, step));
    return sums;
  }

  totals(kind: Kind, range: Range): Map<number, Metrics> {
    const totals = new Map<number, Metrics>();
    for (const part of this.parts) {
      const mergedIds = new Map(this.list(kind).map(({ id, ids }) => [ids.get(part), id]));
      addAll(totals, part.totals(kind, range), (ownId) => mergedIds.get(ownId) ?? this.unlisted(part, ownId));
    }
    return totals;
  }

  close(): void {
    for (const part of this.parts) part.close();
  }

  private idsOf(id: number): Iterable<readonly [Snapshot, number]> {
    return id === UNLISTED ? this.parts.map((part) => [part, UNLISTED]) : (this.series.get(id)?.ids ?? []);
  }

  /** An id for points that are in no list: those of the overflow, and those of a series that was removed. */
  private unlisted(part: Snapshot, ownId: number): number {
    if (ownId === UNLISTED) return UNLISTED;
    const id = this.series.size + 1;
    this.series.set(id, { id, key: '', name: null, ids: new Map([[part, ownId]]) });
    return id;
  }
}

/** The merged view holds every interface that has series, monitored now or not. `now` is wall time. */
export function openSeries(dataDir: string, interfaceId: number, now: number): SeriesView {
  const ids = interfaceId === MERGED_ID ? storedInterfaceIds(dataDir) : [];
  const paths = ids.map((id) => seriesPath(dataDir, id)).filter((path) => existsSync(path));
  if (paths.length === 0) return new Snapshot(seriesPath(dataDir, interfaceId), now);
  const parts: Snapshot[] = [];
  try {
    for (const path of paths) parts.push(new Snapshot(path, now));
  } catch (error) {
    for (const part of parts) part.close();
    throw error;
  }
  return new MergedSnapshot(parts);
}
