import type { ExportHeader } from '../../../../libs/exports/header.js';
import type { Observation } from '../../../../libs/exports/observation.js';
import type { Options } from '../../../../libs/options/options.js';
import { Limit } from '../decode/packet.js';
import type { Domain } from './domain.js';
import type { Joiner } from './joiner.js';
import { moveIcmpFromPorts, provenRole } from './roles.js';
import type { Router } from './router.js';
import { RunningTotals } from './running-totals.js';
import { SampledHeaders } from './sampled-headers.js';
import { clockCorrection, retime, settleTimes } from './timing.js';

/** A record that claims more, after scaling, is corrupt: this is a day at 26 Gbit/s. */
export const MAX_RECORD_COUNT = 2 ** 48;

/** Where a run of records comes from. */
export interface Origin {
  router: Router;
  domain: Domain;
  header: ExportHeader;
  /** Unix seconds. */
  arrival: number;
  data: Buffer;
  /** 0 for a format without templates. */
  templateId: number;
}

/** Turns what a router stated into what happened: deltas, scaled by the sampling rate, at possible times. */
export class Normaliser {
  readonly totals = new RunningTotals();
  private readonly headers: SampledHeaders;

  /** `onFull` must end the joiner's round. */
  constructor(
    private readonly options: Options,
    private readonly joiner: Joiner,
    private readonly onFull: () => void,
  ) {
    this.headers = new SampledHeaders(options.noDecapsulation ? 0 : Limit.TUNNELS);
  }

  /** Says which observations come next, which changes no result. */
  expect(group: readonly Observation[], count: number): void {
    this.joiner.prefetch(group, count);
  }

  take(origin: Origin, seen: Observation): void {
    const { router, domain } = origin;
    const { options, headers, joiner } = this;
    router.counts.records++;
    const hasHeader = seen.headerLength > 0;
    const sample = hasHeader && headers.read(origin.data, seen) ? headers.packet : null;
    if (options.ignoreVlans) seen.vlan = seen.outerVlan = 0;
    moveIcmpFromPorts(seen);
    seen.sourceRole = provenRole(seen, seen.packets);
    if (seen.isTotal) this.totals.subtract(router, domain, seen);

    const statedRate = domain.rateOf(seen, origin.templateId);
    const rate = statedRate || options.defaultSamplingRate;
    if (rate !== 1) scale(seen, rate);
    const largest = Math.max(seen.packets + seen.reversePackets, seen.bytes + seen.reverseBytes);
    if (largest > MAX_RECORD_COUNT) router.counts.unusableRecords++;
    // A record of nothing tells of an event, such as a firewall's verdict.
    if (largest === 0 || largest > MAX_RECORD_COUNT) return;
    if (statedRate === 0) router.counts.assumedRateRecords++;
    this.date(origin, seen);
    router.count(seen, rate);

    if (seen.ipVersion === 0) joiner.addOther(seen, hasHeader ? headers.packet.ethertype : 0);
    else joiner.add(router, seen, rate, sample);
    if (joiner.isFull) this.onFull();
  }

  private date({ router, header, arrival }: Origin, seen: Observation): void {
    const { exporterClock } = this.options;
    if (exporterClock !== 'exporter' && retime(seen, header.time)) router.counts.retimedRecords++;
    settleTimes(seen, clockCorrection(header.time - arrival, exporterClock));
  }
}

function scale(seen: Observation, rate: number): void {
  seen.packets = Math.round(seen.packets * rate);
  seen.bytes = Math.round(seen.bytes * rate);
  seen.reversePackets = Math.round(seen.reversePackets * rate);
  seen.reverseBytes = Math.round(seen.reverseBytes * rate);
}
