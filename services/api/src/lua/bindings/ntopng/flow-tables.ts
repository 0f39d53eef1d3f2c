// Flows in the shapes of ntopng 1.2.
import type { FlowView } from '../../../../../../libs/contracts/traffic-views.js';
import type { ProcessDetails } from '../../../../../../libs/flow/details.js';
import { ipProtocolName } from '../../../../../../libs/net/ip-protocols.js';
import { activityKeys, type Flat } from './counters.js';

export const applicationOf = (flow: FlowView): string => flow.app ?? flow.l7;

function processTable(process: ProcessDetails | undefined): Flat | undefined {
  if (!process) return undefined;
  return {
    pid: process.pid ?? 0,
    name: process.name ?? '',
    father_pid: process.parentPid ?? 0,
    father_name: process.parentName ?? '',
    user_name: process.user ?? '',
    actual_memory: process.memory ?? 0,
    peak_memory: process.peakMemory ?? 0,
    average_cpu_load: process.cpuLoad ?? 0,
    percentage_iowait_time: process.ioWait ?? 0,
    num_vm_page_faults: process.pageFaults ?? 0,
  };
}

function sideKeys(side: FlowView['client'], end: string, direction: string): Flat {
  return {
    [`${end}.ip`]: side.ip,
    [`${end}.port`]: side.port,
    [`${end}.host`]: side.name ?? side.ip,
    [`${end}.source_id`]: 0,
    [`${direction}.bytes`]: side.bytes,
    [`${direction}.packets`]: side.packets,
    [`${direction}.retransmissions`]: side.retransmissions,
    [`${direction}.out_of_order`]: side.outOfOrder,
  };
}

/** ntopng's detailed table, which holds all of its brief one. */
export function flowTable(flow: FlowView): Flat {
  const { client, server, details } = flow;
  return {
    ...sideKeys(client, 'cli', 'cli2srv'),
    ...sideKeys(server, 'srv', 'srv2cli'),
    ...activityKeys(flow),
    vlan: flow.vlan,
    'proto.l4': ipProtocolName(flow.proto),
    'proto.ndpi': applicationOf(flow),
    bytes: flow.bytes,
    packets: flow.packets,
    'bytes.last': Math.round(flow.rate.bytes),
    'packets.last': Math.round(flow.rate.packets),
    top_throughput_bps: flow.peakRate.bytes,
    top_throughput_pps: flow.peakRate.packets,
    'moreinfo.json': JSON.stringify(details?.extra ?? {}),
    client_process: processTable(details?.clientProcess),
    server_process: processTable(details?.serverProcess),
    tcp_flags: client.tcpFlags | server.tcpFlags,
    category: flow.category ?? '',
    host_server_name: flow.host,
    'dns.last_query': details?.dns?.query,
    'http.last_url': details?.http?.url,
    'http.last_method': details?.http?.method,
    'http.last_return_code': details?.http?.status,
    'http.server_name': details?.http && flow.host,
    'ssl.certificate': details?.tls && flow.host,
    'tcp.nw_latency.client': client.latency,
    'tcp.nw_latency.server': server.latency,
  };
}
