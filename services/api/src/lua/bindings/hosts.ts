import type { Page } from '../../../../../libs/contracts/traffic-queries.js';
import type { HostDetails, HostView, InterfaceDetails } from '../../../../../libs/contracts/traffic-views.js';
import type { Run } from '../run.js';
import { baseLibrary } from '../stdlib/base.js';
import { argument, push } from '../vm/stack.js';
import type { State, Table, Value } from '../vm/types.js';
import { Row, fromLua, getField, setField, toLua } from '../vm/values.js';
import { matchingAggregations } from './aggregations.js';
import { alertCounter } from './alerts.js';
import { bind, fields, flag, number, optional, text, type Subject } from './binding.js';
import {
  briefHost,
  detailedHost,
  fullHost,
  isTransportKey,
  transportKeys,
  type NetworkId,
} from './ntopng/host-tables.js';
import { lookUp, pageResults, rest } from './rest.js';
import { lookUpSelected, selected } from './selection.js';
import { allHosts, withVlan } from './whole-tables.js';

const MAX_MATCHES = 10;

const hostPath = (run: Run, host: string): string =>
  `/interfaces/${selected(run)?.id}/hosts/${encodeURIComponent(host)}`;

export function hostDetails(run: Run, host: string, vlan?: number): HostDetails | undefined {
  return host === '' ? undefined : lookUp<HostDetails>(run, hostPath(run, withVlan(host, vlan)));
}

function networkIds(run: Run): NetworkId {
  const networks = lookUpSelected<InterfaceDetails>(run, '')?.localNetworks ?? [];
  return (cidr) => networks.findIndex((network) => network.cidr === cidr);
}

/** Tables of a list that still lack their keys by transport, and the route that has those. */
const unfinished = (): WeakMap<Table, string> => new WeakMap();

/** Those keys cost a query for each host, so they are fetched when a script asks for one or walks the table. */
function completingMetatable(run: Run): Table {
  const complete = (L: State): Value => {
    const table = argument(L, 1);
    const path = run.once(unfinished).get(table.value as Table);
    const host = path === undefined ? undefined : lookUp<HostDetails>(run, path);
    run.once(unfinished).delete(table.value as Table);
    for (const [key, value] of Object.entries(host ? transportKeys(host) : {})) setField(L, table, key, value);
    return table;
  };
  const metamethods = {
    __index(L: State): number {
      const key = String(fromLua(argument(L, 2)));
      return isTransportKey(key) ? push(L, getField(complete(L), key)) : 0;
    },
    __pairs: (L: State): number => push(L, baseLibrary.next, complete(L), null),
  };
  return toLua(run.L, metamethods).value as Table;
}

function hostTable(run: Run, hosts: Iterable<HostView>, detailed: boolean): Map<string, Value> {
  const networkId = networkIds(run);
  const alertsOf = alertCounter(run);
  const table = new Map<string, Value>();
  for (const host of hosts) {
    const row = toLua(run.L, new Row(() => (detailed ? detailedHost : briefHost)(host, networkId, alertsOf(host))));
    table.set(host.key, row);
    if (!detailed) continue;
    (row.value as Table).metatable = run.once(completingMetatable);
    run.once(unfinished).set(row.value as Table, hostPath(run, host.key));
  }
  return table;
}

function matchingText({ name, mac, key }: HostView, wanted: string): string {
  const holds = (candidate: string | null | undefined): boolean =>
    candidate?.toLowerCase().includes(wanted.trim().toLowerCase()) ?? false;
  return [key, name, mac?.toUpperCase()].find(holds) ?? name ?? key;
}

export const hosts: Subject = {
  title: 'Hosts',
  bindings: [
    bind({
      name: 'interface.getHostsPage',
      params: { query: optional(fields) },
      doc:
        'An array of detailed host tables, and the number of matches. The query takes `filter`, `sort`, `limit` ' +
        'and `offset`, as the REST API does. On failure: nil and the message.',
      call({ query }, run) {
        const page = rest<Page<HostView>>(run, 'GET', `/interfaces/${selected(run)?.id}/hosts`, query);
        return pageResults(page, (items) => [...hostTable(run, items, true).values()]);
      },
    }),
    bind({
      name: 'interface.getHosts',
      doc:
        'Host key (`address` or `address@vlan`) to brief table: `ip`, `mac`, `vlan`, `name`, `localhost`, ' +
        '`privatehost`, `systemhost`, `local_network_{id,name}`, `asn`, `asname`, `os`, `country`, ' +
        '`bytes.{sent,rcvd}`, `seen.{first,last}`, `duration`, `throughput_{bps,pps}` (bytes and packets a second) ' +
        'and `active_flows.{as_client,as_server}`.',
      call: (_, run) => hostTable(run, allHosts(run), false),
    }),
    bind({
      name: 'interface.getHostsInfo',
      params: { details: optional(flag) },
      doc:
        'The same, detailed unless `details` is false: adds `latitude`, `longitude`, `city`, `pkts.{sent,rcvd}`, ' +
        '`flows.{as_client,as_server}` and `{tcp,udp,icmp,other_ip}.{bytes,pkts}.{sent,rcvd}`. The last cost a ' +
        'query for each host that is asked for them. Every `pkts` is also spelled `packets`.',
      call: ({ details = true }, run) => hostTable(run, allHosts(run), details),
    }),
    bind({
      name: 'interface.getHostInfo',
      params: { host: text, vlan: optional(number) },
      doc:
        'One host, by address, `address@vlan` or name, or nil. Adds `ndpi`, `contacts`, `json`, ' +
        '`pktStats.{sent,recv}` and, for a local host, `dns`.',
      call({ host, vlan }, run) {
        const details = hostDetails(run, host, vlan);
        return details && fullHost(details, networkIds(run), alertCounter(run)(details));
      },
    }),
    bind({
      name: 'interface.findHost',
      params: { text },
      doc: `Host key to the address, name or MAC that holds the text, for the ${MAX_MATCHES} busiest matches. Aggregations fill the rest.`,
      call({ text }, run) {
        const found = lookUpSelected<HostView[]>(run, '/search', { text, limit: MAX_MATCHES }) ?? [];
        const names = matchingAggregations(run, text, MAX_MATCHES - found.length);
        return new Map([...names, ...found.map((host) => [host.key, matchingText(host, text)] as const)]);
      },
    }),
  ],
};
