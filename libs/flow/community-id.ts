import { createHash } from 'node:crypto';
import { icmpExchange } from '../net/icmp.js';
import { IpProtocol } from '../net/ip-protocols.js';
import { parseAddress } from '../net/ip.js';
import type { FlowDetails } from './details.js';

/** The part of a flow record that its Community ID depends on. */
export interface IdentifiedFlow {
  proto: number;
  client: { ip: string; port: number };
  server: { ip: string; port: number };
  details?: Pick<FlowDetails, 'icmp'> | null;
}

const PROTOCOLS_WITH_PORTS: number[] = Object.values(IpProtocol);

/** ICMP has stand-ins for ports: the two types of an exchange, or else the type and code of a one-way message. */
function portsOf(flow: IdentifiedFlow): { ports: readonly [number, number]; isOneWay: boolean } {
  if (flow.proto !== IpProtocol.ICMP && flow.proto !== IpProtocol.ICMPV6) {
    return { ports: [flow.client.port, flow.server.port], isOneWay: false };
  }
  const { type, code } = flow.details?.icmp ?? { type: 0, code: 0 };
  const exchange = icmpExchange(flow.proto, type);
  return { ports: exchange ?? [type, code], isOneWay: !exchange };
}

/**
 * Version 1 of the Community ID flow hash (github.com/corelight/community-id-spec) with seed 0,
 * which Zeek, Suricata and Wireshark also compute. The client of an ICMP flow is the end that sends requests.
 */
export function communityId(flow: IdentifiedFlow): string {
  const { ports, isOneWay } = portsOf(flow);
  const ends = [flow.client, flow.server].map((side, index) => ({
    address: parseAddress(side.ip) ?? new Uint8Array(),
    port: ports[index],
  }));
  if (!isOneWay) ends.sort((a, b) => Buffer.compare(a.address, b.address) || a.port - b.port);
  const [low, high] = ends;
  const seed = [0, 0];
  const input = [...seed, ...low.address, ...high.address, flow.proto, 0];
  if (PROTOCOLS_WITH_PORTS.includes(flow.proto)) input.push(low.port >> 8, low.port, high.port >> 8, high.port);
  return `1:${createHash('sha1').update(Uint8Array.from(input)).digest('base64')}`;
}
