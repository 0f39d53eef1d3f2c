import type { Page } from '../../../../../libs/contracts/traffic-queries.js';
import type { FlowView } from '../../../../../libs/contracts/traffic-views.js';
import type { Run } from '../run.js';
import { Row } from '../vm/values.js';
import { bind, fields, number, optional, text, type Subject } from './binding.js';
import { type Flat } from './ntopng/counters.js';
import { applicationOf, flowTable } from './ntopng/flow-tables.js';
import { isPrivate } from './ntopng/host-tables.js';
import { pageResults, rest } from './rest.js';
import { lookUpSelected, selected } from './selection.js';
import { allFlows, allHosts, quoted, withVlan } from './whole-tables.js';

const byKey = (flows: Iterable<FlowView>): Map<number, Row> =>
  new Map(Array.from(flows, (flow) => [flow.id, new Row(() => flowTable(flow))]));

const hostFilter = (host: string | undefined, vlan: number | undefined): string | undefined =>
  host ? `host ${quoted(withVlan(host, vlan))}` : undefined;

/** Flows of one pair add up, where in ntopng the last one wins. */
function peers(run: Run, filter: string | undefined): Map<string, Flat> {
  const places = new Map(Array.from(allHosts(run), (host) => [host.key, host.location]));
  const table = new Map<string, Flat>();
  for (const flow of allFlows(run, filter)) {
    const pair = `${withVlan(flow.client.ip, flow.vlan)} ${withVlan(flow.server.ip, flow.vlan)}`;
    const peer = table.get(pair) ?? { 'proto.ndpi': applicationOf(flow) };
    table.set(pair, peer);
    for (const end of ['client', 'server'] as const) {
      const { ip, country } = flow[end];
      const place = places.get(withVlan(ip, flow.vlan));
      const facts = { vlan: flow.vlan, private: isPrivate(ip), country: country ?? '', latitude: 0, longitude: 0 };
      peer[end] = ip;
      for (const [key, value] of Object.entries({ ...facts, ...place })) peer[`${end}.${key}`] = value;
    }
    const sums = {
      sent: flow.client.bytes,
      rcvd: flow.server.bytes,
      'sent.last': Math.round(flow.rate.clientBytes),
      'rcvd.last': Math.round(flow.rate.serverBytes),
    };
    for (const [key, value] of Object.entries(sums)) peer[key] = Number(peer[key] ?? 0) + value;
    peer.duration = Math.max(Number(peer.duration ?? 0), Math.floor(flow.last) - Math.floor(flow.first) + 1);
  }
  return table;
}

function childFlows(run: Run, pid: number): FlowView[] {
  const isChild = ({ details }: FlowView): boolean =>
    [details?.clientProcess, details?.serverProcess].some((process) => process?.parentPid === pid);
  return [...allFlows(run, 'pid > 0')].filter(isChild);
}

export const flows: Subject = {
  title: 'Flows',
  bindings: [
    bind({
      name: 'interface.getFlowsPage',
      params: { query: optional(fields) },
      doc: 'An array of flow tables, each with its `key`, and the number of matches. As `getHostsPage`.',
      call({ query }, run) {
        const page = rest<Page<FlowView>>(run, 'GET', `/interfaces/${selected(run)?.id}/flows`, query);
        return pageResults(page, (items) => items.map((flow) => new Row(() => ({ key: flow.id, ...flowTable(flow) }))));
      },
    }),
    bind({
      name: 'interface.getFlowsInfo',
      params: { host: optional(text), vlan: optional(number) },
      doc:
        'Numeric key to flow table, for one host or all: `{cli,srv}.{ip,port,host}`, `vlan`, `proto.{l4,ndpi}`, ' +
        '`bytes`, `packets`, `{cli2srv,srv2cli}.{bytes,packets,retransmissions,out_of_order}`, `seen.{first,last}`, ' +
        '`duration`, `throughput_{bps,pps}`, `tcp_flags`, `moreinfo.json`, and where known `host_server_name`, ' +
        '`dns.last_query`, `http.last_url` and `{client,server}_process`.',
      call: ({ host, vlan }, run) => byKey(allFlows(run, hostFilter(host, vlan))),
    }),
    bind({
      name: 'interface.findFlowByKey',
      params: { key: number },
      doc: 'One flow table, or nil.',
      call({ key }, run) {
        const flow = lookUpSelected<FlowView>(run, `/flows/${key}`);
        return flow && flowTable(flow);
      },
    }),
    bind({
      name: 'interface.getFlowPeers',
      params: { host: optional(text), vlan: optional(number) },
      doc:
        '`"CLIENT SERVER"` to `client`, `server`, `sent`, `rcvd`, `{sent,rcvd}.last`, `duration`, `proto.ndpi` and ' +
        '`{client,server}.{vlan,private,country,city,latitude,longitude}`. Flows of one pair add up.',
      call: ({ host, vlan }, run) => peers(run, hostFilter(host, vlan)),
    }),
    bind({
      name: 'interface.findUserFlows',
      params: { user: text },
      doc: "As `getFlowsInfo`, for a user's processes.",
      call: ({ user }, run) => byKey(allFlows(run, `user = ${quoted(user)}`)),
    }),
    bind({
      name: 'interface.findNameFlows',
      params: { process: text },
      doc: 'The same, by the name of the process.',
      call: ({ process }, run) => byKey(allFlows(run, `process = ${quoted(process)}`)),
    }),
    bind({
      name: 'interface.findPidFlows',
      params: { pid: number },
      doc: 'The same, by process id.',
      call: ({ pid }, run) => byKey(allFlows(run, `pid = ${pid}`)),
    }),
    bind({
      name: 'interface.findFatherPidFlows',
      params: { pid: number },
      doc: "The same, by the id of the process's parent.",
      call: ({ pid }, run) => byKey(childFlows(run, pid)),
    }),
  ],
};
