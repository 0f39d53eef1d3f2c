import type { InterfaceDetails, InterfaceSummary } from '../../../../../libs/contracts/traffic-views.js';
import type { Run } from '../run.js';
import { bind, flag, number, optional, text, type Subject } from './binding.js';
import { protocolTable, sizeTable, type Flat } from './ntopng/counters.js';
import { change } from './rest.js';
import { interfaceNamed, interfacesOf, lookUpSelected, selected, selection } from './selection.js';

const TYPES: Partial<Record<InterfaceSummary['type'], string>> = {
  live: 'pcap',
  demo: 'pcap',
  file: 'pcap dump',
  zmq: 'zmq',
  netflow: 'zmq',
  historical: 'sqlite',
};
const FAMILIES = { IPv4: 'ipv4', IPv6: 'ipv6', ARP: 'arp', MPLS: 'mpls', other: 'other' };
const NOTHING = { packets: 0, bytes: 0 };

function localStats({ directions }: InterfaceSummary, unit: 'bytes' | 'packets'): Flat {
  return {
    local2local: directions.localToLocal[unit],
    local2remote: directions.localToRemote[unit],
    remote2local: directions.remoteToLocal[unit],
    remote2remote: directions.remoteToRemote[unit],
  };
}

function hasVlans(run: Run): boolean {
  return (lookUpSelected<{ total: number }>(run, '/hosts', { filter: 'vlan', limit: 0 })?.total ?? 0) > 0;
}

function interfaceTable(run: Run): Flat | undefined {
  const view = lookUpSelected<InterfaceSummary & InterfaceDetails>(run, '');
  if (!view) return undefined;
  const families = Object.entries(FAMILIES).flatMap(([name, ours]) => [
    [`stats.${name}_bytes`, view.families[ours]?.bytes ?? 0],
    [`stats.${name}_packets`, view.families[ours]?.packets ?? 0],
  ]);
  return {
    name: view.name,
    description: view.label ?? view.name,
    id: view.id,
    type: TYPES[view.type] ?? 'unknown',
    iface_sprobe: view.hasProcesses ?? false,
    iface_vlan: hasVlans(run),
    aggregations_enabled: view.aggregations !== undefined,
    stats_packets: view.packets,
    stats_bytes: view.bytes,
    stats_flows: view.flows,
    stats_hosts: view.hosts,
    stats_aggregations: view.aggregations ?? 0,
    stats_drops: view.drops,
    'stats.bytes': view.bytes,
    'stats.packets': view.packets,
    ...Object.fromEntries(families),
    ndpi: protocolTable(view.applications.map((each) => ({ name: each.name, sent: NOTHING, received: each }))),
    pktSizeDistribution: sizeTable(view.sizes),
    localstats: { bytes: localStats(view, 'bytes'), packets: localStats(view, 'packets') },
  };
}

export const interfaces: Subject = {
  title: 'Interfaces',
  bindings: [
    bind({
      name: 'interface.select',
      aliases: ['find'],
      params: { name: text },
      doc: 'Selects the interface that later calls act on, by name, label or id. An unknown one selects the first.',
      call({ name }, run) {
        run.once(selection).current = interfaceNamed(run, name) ?? run.once(interfacesOf)[0];
      },
    }),
    bind({
      name: 'interface.getDefaultIfName',
      doc: 'The name of the first interface.',
      call: (_, run) => run.once(interfacesOf)[0]?.name,
    }),
    bind({
      name: 'interface.getIfNames',
      doc: 'Position, as a string from `"0"`, to name.',
      call: (_, run) => new Map(run.once(interfacesOf).map(({ name }, position) => [String(position), name])),
    }),
    bind({
      name: 'interface.name2id',
      params: { name: text },
      doc: 'The numeric id, or nil.',
      call: ({ name }, run) => interfaceNamed(run, name)?.id,
    }),
    bind({
      name: 'interface.setActiveInterfaceId',
      params: { id: number },
      doc: 'Selects the interface with that id and returns its name, or nil.',
      call({ id }, run) {
        const found = run.once(interfacesOf).find((each) => each.id === id);
        if (found) run.once(selection).current = found;
        return found?.name;
      },
    }),
    bind({
      name: 'interface.getStats',
      doc:
        '`name`, `description`, `id`, `type`, `stats_{packets,bytes,flows,hosts,aggregations,drops}`, ' +
        '`stats.{IPv4,IPv6,ARP,MPLS,other}_{bytes,packets}`, `iface_vlan`, `ndpi` (by application, all under ' +
        '`rcvd`), `pktSizeDistribution` and `localstats`.',
      call: (_, run) => interfaceTable(run),
    }),
    bind({
      name: 'interface.getEndpoint',
      params: { index: optional(number) },
      doc: 'An endpoint that the interface collects from, counted from 0, or `""`.',
      call({ index = 0 }, run) {
        const current = selected(run);
        return (current?.type === 'zmq' || current?.type === 'netflow' ? current.sources[index]?.endpoint : '') ?? '';
      },
    }),
    bind({
      name: 'interface.isRunning',
      doc: 'Whether the service that owns the interface is up.',
      call: (_, run) => selected(run)?.down === false,
    }),
    bind({
      name: 'interface.isIdle',
      doc: 'Whether the interface is paused.',
      call: (_, run) => selected(run)?.paused ?? false,
    }),
    bind({
      name: 'interface.setInterfaceIdleState',
      params: { paused: flag },
      doc: 'Pauses or resumes the interface, and says whether it did. For administrators.',
      call({ paused }, run) {
        const current = selected(run);
        if (!current || !change(run, 'PATCH', `/interfaces/${current.id}`, { paused })) return false;
        current.paused = paused;
        return true;
      },
    }),
    bind({
      name: 'ntop.hasVLANs',
      doc: 'Whether a host of the selected interface is on a VLAN.',
      call: (_, run) => hasVlans(run),
    }),
  ],
};
