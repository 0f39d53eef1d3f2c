import type { ExportFormat } from '../../../../libs/exports/header.js';
import { MAX_EXPORTER_PORTS } from '../../../../libs/exports/limits.js';
import type { Observation } from '../../../../libs/exports/observation.js';
import type { ExporterStatus } from '../../../../libs/exports/status.js';
import { newTraffic } from '../../../../libs/flow/counters.js';
import { Domain } from './domain.js';
import { PortTraffic, UNKNOWN_PORT } from './port-traffic.js';

export const MAX_DOMAINS = 256;
/** Routers export in bursts, so a shorter window would show mostly zeros. */
const RATE_WINDOW_SECONDS = 60;
const MAX_SHOWN_RATES = 16;

type Mark = ExporterStatus['rate'] & { time: number };

/** A device that exports flows: what it has declared, and what it has sent. */
export class Router {
  readonly domains: Domain[] = [];
  readonly portNames = new Map<number, string>();
  readonly counts = {
    datagrams: 0,
    records: 0,
    packets: 0,
    bytes: 0,
    assumedRateRecords: 0,
    droppedSets: 0,
    malformed: 0,
    unusableRecords: 0,
    retimedRecords: 0,
  };
  readonly duplicates = newTraffic();
  /** Unix seconds. */
  lastHeard = 0;
  clockSkew = 0;
  lastFault: string | null = null;
  private readonly ports = new PortTraffic();
  /** Each sampling rate that was applied, and when it last was. */
  private readonly rates = new Map<number, number>();
  private latestRate = 0;
  private readonly marks: Mark[];

  /** `serial` is above 0, and is never used for another router. */
  constructor(
    readonly address: string,
    readonly serial: number,
    readonly knownSince: number,
  ) {
    this.marks = [{ time: knownSince, records: 0, packets: 0, bytes: 0 }];
  }

  /** Null if it has too many. */
  domain(format: ExportFormat, id: number): Domain | null {
    for (const domain of this.domains) if (domain.id === id && domain.format === format) return domain;
    if (this.domains.length >= MAX_DOMAINS) return null;
    this.domains.push(new Domain(format, id));
    return this.domains[this.domains.length - 1];
  }

  /** Returns whether that was news. */
  namePort(index: number, name: string): boolean {
    const { portNames } = this;
    if (index === UNKNOWN_PORT || name === '' || portNames.get(index) === name) return false;
    if (portNames.size >= MAX_EXPORTER_PORTS && !portNames.has(index)) return false;
    portNames.set(index, name);
    return true;
  }

  /** For an observation that is scaled already. */
  count(seen: Observation, rate: number): void {
    this.counts.packets += seen.packets + seen.reversePackets;
    this.counts.bytes += seen.bytes + seen.reverseBytes;
    this.ports.count(seen);
    if (rate !== this.latestRate) this.noteRate(rate);
  }

  status(now: number, missingTemplates: ExporterStatus['missingTemplates']): ExporterStatus {
    const sum = (read: (domain: Domain) => number): number => this.domains.reduce((all, each) => all + read(each), 0);
    return {
      address: this.address,
      formats: [...new Set(this.domains.map(({ format }) => format))],
      lastHeard: this.lastHeard,
      clockSkew: Math.round(this.clockSkew),
      ...this.counts,
      rate: this.rate(now),
      duplicates: { ...this.duplicates },
      samplingRates: this.recentRates(),
      sequenceGaps: sum(({ sequence }) => sequence.gaps),
      missed: sum(({ sequence }) => sequence.missed),
      templates: sum(({ templates }) => templates.size),
      missingTemplates,
      lastFault: this.lastFault,
      ports: this.ports.list(this.portNames),
    };
  }

  private noteRate(rate: number): void {
    this.latestRate = rate;
    if (this.rates.size < MAX_SHOWN_RATES || this.rates.has(rate)) this.rates.set(rate, this.lastHeard);
  }

  private recentRates(): number[] {
    if (this.latestRate !== 0) this.noteRate(this.latestRate);
    for (const [rate, usedAt] of this.rates) if (this.lastHeard - usedAt > RATE_WINDOW_SECONDS) this.rates.delete(rate);
    return [...this.rates.keys()].sort((a, b) => a - b);
  }

  private rate(now: number): ExporterStatus['rate'] {
    const { marks } = this;
    const { records, packets, bytes } = this.counts;
    marks.push({ time: now, records, packets, bytes });
    while (now - marks[1].time >= RATE_WINDOW_SECONDS || marks.length > 2 * RATE_WINDOW_SECONDS) marks.shift();
    const [start] = marks;
    const seconds = Math.max(1, now - start.time);
    return {
      records: (records - start.records) / seconds,
      packets: (packets - start.packets) / seconds,
      bytes: (bytes - start.bytes) / seconds,
    };
  }
}
