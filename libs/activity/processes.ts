import type { ActivityQueries, PROCESS_SORTS, ProcessView } from '../contracts/activity-queries.js';
import type { Page, Scope } from '../contracts/traffic-queries.js';
import { addTraffic, newTraffic } from '../flow/counters.js';
import type { ProcessDetails } from '../flow/details.js';
import type { QueryOf } from '../rpc/messages.js';
import type { FlowEnd } from '../traffic/flow.js';
import type { TrafficModel } from '../traffic/model.js';
import { flowTest, hostTest } from '../traffic/queries.js';
import { selectPage, type SortKeys } from '../traffic/select-page.js';

type Query = QueryOf<ActivityQueries['processes']> & { scope: Scope };

const FACTS = ['name', 'user', 'pid', 'parentName', 'parentPid'] as const;

const SORTS: SortKeys<ProcessView, (typeof PROCESS_SORTS)[number]> = {
  bytes: (group) => group.bytes,
  sent: (group) => group.sent.bytes,
  received: (group) => group.received.bytes,
  rate: (group) => group.rate,
  flows: (group) => group.flows,
  memory: (group) => group.memory,
  name: (group) => group.name?.toLowerCase() ?? null,
  user: (group) => group.user?.toLowerCase() ?? null,
  pid: (group) => group.pid,
};

interface ProcessEnd {
  process: ProcessDetails;
  flowId: number;
  own: FlowEnd;
  peer: FlowEnd;
}

/** A pid means something only on its host. */
const identityOf = ({ own, process }: ProcessEnd): string => `${own.host.key} ${process.pid} ${process.name}`;

function summed(ends: ProcessEnd[]): ProcessView {
  const common = <Value>(read: (end: ProcessEnd) => Value | undefined): Value | null =>
    ends.every((end) => read(end) === read(ends[0])) ? (read(ends[0]) ?? null) : null;
  const facts = Object.fromEntries(FACTS.map((fact) => [fact, common(({ process }) => process[fact])]));
  // Each flow repeats its process' figures; the newest count.
  const processes = [...new Map(ends.map((end) => [identityOf(end), end.process])).values()];
  const [sent, received] = [newTraffic(), newTraffic()];
  for (const { own, peer } of ends) {
    addTraffic(sent, own);
    addTraffic(received, peer);
  }
  return {
    ...(facts as Pick<ProcessView, (typeof FACTS)[number]>),
    host: common(({ own }) => own.host.key),
    processes: processes.length,
    flows: new Set(ends.map(({ flowId }) => flowId)).size,
    ...{ sent, received, bytes: sent.bytes + received.bytes },
    rate: ends.reduce((sum, { own, peer }) => sum + own.byteRate + peer.byteRate, 0),
    memory: processes.reduce((sum, { memory = 0 }) => sum + memory, 0),
    cpuLoad: processes.reduce((sum, { cpuLoad = 0 }) => sum + cpuLoad, 0),
  };
}

/** The processes at either end of the flows in memory, one by one or summed by name or user. */
export function processPage({ population }: TrafficModel, query: Query): Page<ProcessView> {
  const matchesFlow = flowTest(query);
  const isVisible = hostTest({ scope: query.scope });
  const isWanted = ({ process, own: { host } }: ProcessEnd): boolean =>
    (['pid', 'name', 'user'] as const).every((fact) => (query[fact] ?? process[fact]) === process[fact]) &&
    [undefined, host.key, host.ip].includes(query.host) &&
    isVisible(host);

  const groups = new Map<string | undefined, ProcessEnd[]>();
  const add = (process: ProcessDetails | undefined, flowId: number, own: FlowEnd, peer: FlowEnd): void => {
    const end = process && { process, flowId, own, peer };
    if (!end || !isWanted(end)) return;
    const key = query.by === 'pid' ? identityOf(end) : end.process[query.by];
    if (!groups.get(key)?.push(end)) groups.set(key, [end]);
  };
  for (const flow of population.flows.all) {
    const { details, id, client, server } = flow;
    if (!(details?.clientProcess || details?.serverProcess) || !matchesFlow(flow)) continue;
    add(details.clientProcess, id, client, server);
    add(details.serverProcess, id, server, client);
  }
  return selectPage([...groups.values()].map(summed), () => true, SORTS, query);
}
