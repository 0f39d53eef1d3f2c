import { MAX_PAGE_ROWS } from '../../../../../libs/contracts/traffic-queries.js';
import type { FlowGroups } from '../../../../../libs/contracts/traffic-views.js';
import { UNKNOWN_PROTOCOL } from '../../../../../libs/flow/record.js';
import { protocolIdOf, readVerdict } from '../../../../../libs/wire/ntopng/protocol-ids.js';
import type { Run } from '../run.js';
import { bind, number, type Subject } from './binding.js';
import { BREED, protocolTable, type TwoWay } from './ntopng/counters.js';
import { applicationOf } from './ntopng/flow-tables.js';
import { lookUpSelected } from './selection.js';
import { allFlows } from './whole-tables.js';

const HOST_CONTACT_ID = 65_535;
const PROTOCOL_IDS = Array.from({ length: 512 }, (_, id) => id);

/** Undefined for an id that has no name here. */
function protocolName(id: number): string | undefined {
  const verdict = readVerdict(undefined, String(id));
  return protocolIdOf(verdict) === id ? verdict.l7 : undefined;
}

function trafficByApplication(run: Run): (TwoWay & { name: string })[] {
  const sums = new Map<string, TwoWay & { name: string }>();
  for (const flow of allFlows(run)) {
    const name = applicationOf(flow);
    const sum = sums.get(name) ?? { name, sent: { packets: 0, bytes: 0 }, received: { packets: 0, bytes: 0 } };
    sums.set(name, sum);
    for (const unit of ['packets', 'bytes'] as const) {
      sum.sent[unit] += flow.client[unit];
      sum.received[unit] += flow.server[unit];
    }
  }
  return [...sums.values()];
}

const applicationGroups = (run: Run): FlowGroups['items'] =>
  lookUpSelected<FlowGroups>(run, '/flow-groups', { by: 'app', limit: MAX_PAGE_ROWS })?.items ?? [];

export const applications: Subject = {
  title: 'Applications',
  bindings: [
    bind({
      name: 'interface.getNdpiStats',
      doc: '`ndpi`: application to `bytes.{sent,rcvd}` and `packets.{sent,rcvd}`, over the flows in memory.',
      call: (_, run) => ({ ndpi: protocolTable(trafficByApplication(run)) }),
    }),
    bind({
      name: 'interface.getNdpiFlowsCount',
      doc: 'Application to its number of flows.',
      call: (_, run) => new Map(applicationGroups(run).map(({ keys, flows }) => [String(keys[0]), flows])),
    }),
    bind({
      name: 'interface.getFlowsStats',
      doc: '`num_flows`, and bytes by application (`protos`) and by breed (`breeds`).',
      call(_, run) {
        const groups = applicationGroups(run);
        return {
          num_flows: groups.reduce((sum, { flows }) => sum + flows, 0),
          protos: new Map(groups.map(({ keys, bytes }) => [String(keys[0]), bytes])),
          breeds: { [BREED]: groups.reduce((sum, { bytes }) => sum + bytes, 0) },
        };
      },
    }),
    bind({
      name: 'interface.getNdpiProtoName',
      params: { id: number },
      doc: "The name for one of nDPI's ids, or `Unknown`.",
      call: ({ id }) => (id === HOST_CONTACT_ID ? 'Host-to-Host Contact' : (protocolName(id) ?? UNKNOWN_PROTOCOL)),
    }),
    bind({
      name: 'interface.getnDPIProtocols',
      doc: 'Name to id, as a string, for the common protocols that have one.',
      call: () => new Map(PROTOCOL_IDS.filter(protocolName).map((id) => [protocolName(id), String(id)])),
    }),
  ],
};
