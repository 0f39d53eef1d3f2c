import type { ExportFormat } from '../../../../libs/exports/header.js';
import { UNSTATED, type Observation } from '../../../../libs/exports/observation.js';
import type { ExporterOption } from '../../../../libs/exports/records.js';
import type { Template } from '../../../../libs/exports/template.js';
import { Sequence } from './sequence.js';

export const MAX_DOMAIN_RATES = 1024;
const SCOPES = ['sampler', 'template', 'port', 'domain'] as const;

/** A sampling rate from an options record, and what it applies to. A whole domain's has the id 0. */
export type ScopedRate = [scope: (typeof SCOPES)[number], id: number, rate: number];

/** One observation domain of one exporter. Template ids, sampler ids and sequence numbers mean nothing outside it. */
export class Domain {
  readonly templates = new Map<number, Template>();
  readonly sequence = new Sequence();
  /** Unix milliseconds, or 0. */
  bootTime = 0;
  private readonly rates = {
    sampler: new Map<number, number>(),
    template: new Map<number, number>(),
    port: new Map<number, number>(),
    domain: new Map<number, number>(),
  };
  /** How many statements give each rate. */
  private readonly statements = new Map<number, number>();
  /** The rate of all that has been announced, while they agree; else 0. */
  private commonRate = 0;

  constructor(
    readonly format: ExportFormat,
    readonly id: number,
  ) {}

  /** Returns whether that was news. */
  learn({ samplingRate, samplerId, templateId, port, bootTime }: ExporterOption): boolean {
    const hasRebooted = bootTime !== 0 && bootTime !== this.bootTime;
    if (hasRebooted) this.bootTime = bootTime;
    if (!(samplingRate >= 1)) return hasRebooted;
    let rate: ScopedRate = ['domain', 0, samplingRate];
    if (samplerId !== UNSTATED) rate = ['sampler', samplerId, samplingRate];
    else if (templateId !== UNSTATED) rate = ['template', templateId, samplingRate];
    else if (port !== 0) rate = ['port', port, samplingRate];
    return this.setRate(rate) || hasRebooted;
  }

  setRate([scope, id, rate]: ScopedRate): boolean {
    const rates = this.rates[scope];
    if (rates.get(id) === rate || (rates.size >= MAX_DOMAIN_RATES && !rates.has(id))) return false;
    const replaced = rates.get(id);
    if (replaced !== undefined) this.countStatement(replaced, -1);
    this.countStatement(rate, 1);
    rates.set(id, rate);
    this.commonRate = this.statements.size === 1 ? rate : 0;
    return true;
  }

  allRates(): ScopedRate[] {
    return SCOPES.flatMap((scope) => [...this.rates[scope]].map(([id, rate]): ScopedRate => [scope, id, rate]));
  }

  /** From the most specific statement to the least; 0 if there is none. */
  rateOf(seen: Observation, templateId: number): number {
    if (seen.samplingRate >= 1) return seen.samplingRate;
    if (this.statements.size === 0) return 0;
    const { sampler, template, port, domain } = this.rates;
    return (
      sampler.get(seen.samplerId) ??
      template.get(templateId) ??
      port.get(seen.isEgress ? seen.output : seen.input) ??
      domain.get(0) ??
      (seen.samplerId === UNSTATED ? this.commonRate : 0)
    );
  }

  private countStatement(rate: number, change: number): void {
    const count = (this.statements.get(rate) ?? 0) + change;
    if (count > 0) this.statements.set(rate, count);
    else this.statements.delete(rate);
  }
}
