import type { Geo } from '../../../../libs/geo/geo.js';
import type { EntryHeader } from '../../../../libs/redis/history-stream.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import type { Feed } from '../../../../libs/traffic/flow.js';
import { periodPath } from './layout.js';
import { Origin } from './origin.js';
import { PeriodWriter } from './period-writer.js';
import { isDamage } from './schema.js';
import type { SlicesByPeriod } from './split.js';
import { moveDatabase } from './sqlite-files.js';

const MAX_OPEN_FILES = 32;
/**
 * Working through a backlog leaves a trail of finished files, each with its cache and dictionaries. So a file is closed
 * once this many slices have gone to others since its last.
 */
const LEFT_BEHIND_SLICES = 65_536;
/** For the dictionaries of all open files together. */
const MAX_WEIGHT = 32 * 2 ** 20;

export interface StoreSettings {
  dataDir: string;
  jsonLabels: boolean;
  geo: Geo;
  /** `-n`. */
  dnsMode?: number;
  /** Told of each damaged file that is moved aside to make way for new flows. */
  onSetAside(description: string): void;
}

/** One piece of input. Each file notes the ids that it holds, so storing a piece again changes nothing. */
export interface StoreInput extends Omit<EntryHeader, 'kind'> {
  id: string;
  feed: Feed;
  slices: SlicesByPeriod;
}

interface OpenFile {
  writer: PeriodWriter;
  usedAt: number;
  /** The store's `added` at that time. */
  addedAt: number;
}

/** Writes slices to their periods' files. After any failure, all that was not committed is gone and must be added again. */
export class FlowStore {
  /** By path, least recently used first. */
  private readonly open = new Map<string, OpenFile>();
  private readonly origins = new Map<number, Origin>();
  /** Slices, since the start. */
  private added = 0;

  constructor(private readonly settings: StoreSettings) {}

  /** Returns the number of slices that were new. */
  add(input: StoreInput): number {
    const origin = this.originOf(input);
    let added = 0;
    for (const [period, slices] of input.slices) {
      const path = periodPath(this.settings.dataDir, origin.id, period);
      this.guard(path, () => {
        if (this.writerOf(path, period, origin).add(input.id, slices, input.feed)) added += slices.length;
      });
    }
    this.limitMemory();
    this.added += added;
    return added;
  }

  commit(): void {
    for (const [path, { writer }] of this.open) this.guard(path, () => writer.commit());
  }

  /** Closes the files that have not been written for `idleMs`, dropping what is not committed. */
  close(idleMs = 0): void {
    const now = performance.now();
    for (const [path, { writer, usedAt }] of this.open) {
      if (now - usedAt < idleMs) return;
      this.open.delete(path);
      writer.close();
    }
  }

  isOpen(path: string): boolean {
    return this.open.has(path);
  }

  private originOf({ interfaceId, interfaceName, localNetworks }: StoreInput): Origin {
    let origin = this.origins.get(interfaceId);
    if (origin?.name !== interfaceName) {
      this.origins.set(
        interfaceId,
        (origin = new Origin(interfaceId, interfaceName, this.settings.geo, this.settings.dnsMode)),
      );
    }
    origin.networks.of(localNetworks);
    return origin;
  }

  private writerOf(path: string, period: number, origin: Origin): PeriodWriter {
    let writer = this.open.get(path)?.writer;
    this.open.delete(path);
    if (this.open.size >= MAX_OPEN_FILES) this.closeOldest();
    writer ??= new PeriodWriter({ path, period }, origin, this.settings.jsonLabels);
    this.open.set(path, { writer, usedAt: performance.now(), addedAt: this.added });
    return writer;
  }

  private closeOldest(): void {
    const [[path, { writer }]] = this.open;
    this.guard(path, () => writer.commit());
    this.open.delete(path);
    writer.close();
  }

  private limitMemory(): void {
    for (const { addedAt } of this.open.values()) if (this.added - addedAt >= LEFT_BEHIND_SLICES) this.closeOldest();
    let weight = 0;
    for (const { writer } of this.open.values()) weight += writer.weight;
    for (const [path, { writer }] of this.open) {
      if (weight <= MAX_WEIGHT) return;
      weight -= writer.weight;
      this.guard(path, () => writer.forget());
    }
  }

  private guard(path: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (error instanceof StoreError) throw error;
      this.close();
      if (isDamage(error)) this.setAside(path, messageOf(error));
      throw new StoreError(path, error);
    }
  }

  private setAside(path: string, reason: string): void {
    const aside = `${path}.corrupt-${Date.now()}`;
    moveDatabase(path, aside);
    this.settings.onSetAside(`${aside}: ${reason}`);
  }
}

export class StoreError extends Error {
  override name = 'StoreError';

  constructor(path: string, cause: unknown) {
    super(`cannot write ${path}: ${messageOf(cause)}`, { cause });
  }
}
