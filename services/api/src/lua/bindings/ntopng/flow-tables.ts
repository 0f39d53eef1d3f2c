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

/** ntopng's detailed table, which holds all of its brief one. */
export function flowTable(flow: FlowView): Flat {
  const { client, server, details } = flow;
  return {
    'cli.ip': client.ip,
    'cli.port': client.port,
    'cli.host': client.name ?? client.ip,
    'cli.source_id': 0,
    'cli2srv.bytes': client.bytes,
    'cli2srv.packets': client.packets,
    'cli2srv.retransmissions': client.retransmissions,
    'cli2srv.out_of_order': client.outOfOrder,
    'srv.ip': server.ip,
    'srv.port': server.port,
    'srv.host': server.name ?? server.ip,
    'srv.source_id': 0,
    'srv2cli.bytes': server.bytes,
    'srv2cli.packets': server.packets,
    'srv2cli.retransmissions': server.retransmissions,
    'srv2cli.out_of_order': server.outOfOrder,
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
    ...activityKeys(flow),
  };
}
