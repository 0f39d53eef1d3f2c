import { Inject, Injectable } from '@nestjs/common';
import { Counter, Gauge, Registry } from 'prom-client';
import type { Scope } from '../../../../libs/contracts/traffic-queries.js';
import type { InterfaceDetails } from '../../../../libs/contracts/traffic-views.js';
import type { RegisteredInterface } from '../../../../libs/redis/interface-registry.js';
import { TrafficClient } from '../../../../libs/rpc/traffic-client.js';

export const MAX_INTERFACES = 64;
export const MAX_APPLICATIONS = 50;
/** A scrape must end within Prometheus' own limit even if one owner hangs. */
const QUERY_LIMIT_MS = 3000;

const HELP = {
  interface_up: "1 while the interface's service reports",
  interface_packets_total: 'Packets seen',
  interface_bytes_total: 'Bytes seen',
  interface_drops_total: 'Packets lost before they were counted',
  interface_flows: 'Flows in memory',
  interface_hosts: 'Hosts in memory',
  interface_local_hosts: 'Local hosts in memory',
  interface_direction_packets_total: 'Packets between local and remote hosts',
  interface_direction_bytes_total: 'Bytes between local and remote hosts',
  interface_sources: 'Probes and exporters, by state',
  interface_lost_batches_total: 'Messages from probes that never arrived',
  interface_evicted_total: 'Flows and hosts removed early to stay within -X and -x',
  application_packets_total: `Packets of the ${MAX_APPLICATIONS} largest applications`,
  application_bytes_total: `Bytes of the ${MAX_APPLICATIONS} largest applications`,
};

type Sample = [name: keyof typeof HELP, value: number, labels?: Record<string, string>];

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

function summarySamples({ summary, down }: RegisteredInterface): Sample[] {
  if (down) return [['interface_up', 0]];
  return [
    ['interface_up', 1],
    ['interface_packets_total', summary.packets],
    ['interface_bytes_total', summary.bytes],
    ['interface_drops_total', summary.drops],
    ['interface_flows', summary.flows],
    ['interface_hosts', summary.hosts],
    ['interface_local_hosts', summary.localHosts],
    ...Object.entries(summary.directions).flatMap(([key, { packets, bytes }]): Sample[] => [
      ['interface_direction_packets_total', packets, { direction: snakeCase(key) }],
      ['interface_direction_bytes_total', bytes, { direction: snakeCase(key) }],
    ]),
    // Samples with the same labels add up.
    ...summary.sources.flatMap(({ state, lostBatches }): Sample[] => [
      ['interface_sources', 1, { state }],
      ['interface_lost_batches_total', lostBatches],
    ]),
  ];
}

/** There is no series for the remaining applications: it would fall whenever one of them became large. */
function detailSamples({ applications, evicted }: InterfaceDetails): Sample[] {
  const largest = applications.toSorted((a, b) => b.bytes - a.bytes).slice(0, MAX_APPLICATIONS);
  return [
    ...Object.entries(evicted).map(([table, count]): Sample => ['interface_evicted_total', count, { table }]),
    ...largest.flatMap(({ name, packets, bytes }): Sample[] => [
      ['application_packets_total', packets, { application: name }],
      ['application_bytes_total', bytes, { application: name }],
    ]),
  ];
}

function record(registry: Registry, [key, value]: Sample, labels: Record<string, string>): void {
  const name = `wiretop_${key}`;
  const Kind = key.endsWith('_total') ? Counter : Gauge;
  const settings = { name, help: HELP[key], labelNames: Object.keys(labels), registers: [registry] };
  ((registry.getSingleMetric(name) ?? new Kind(settings)) as Gauge).inc(labels, value);
}

/** Traffic as Prometheus series. No label holds an address or a name from the network, so their number is bounded. */
@Injectable()
export class TrafficMetrics {
  constructor(@Inject(TrafficClient) private readonly traffic: TrafficClient) {}

  async text(scope: Scope): Promise<string> {
    const all = await this.traffic.interfaces();
    // Historical shows whatever was loaded last, and a merged view would count its parts twice in a sum.
    const counted = all
      .filter(({ summary }) => summary.type !== 'historical' && summary.type !== 'merged')
      .slice(0, MAX_INTERFACES);
    const details = await Promise.all(counted.map((each) => this.details(each, scope)));
    const registry = new Registry();
    counted.forEach((each, index) => {
      for (const sample of [...summarySamples(each), ...details[index]]) {
        record(registry, sample, { interface: each.summary.name, ...sample[2] });
      }
    });
    return registry.metrics();
  }

  private async details(each: RegisteredInterface, scope: Scope): Promise<Sample[]> {
    if (each.down) return [];
    return this.traffic
      .on(each, scope)('details', {}, { limitMs: QUERY_LIMIT_MS })
      .then(detailSamples, () => []);
  }
}
