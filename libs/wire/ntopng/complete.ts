// What a foreign record leaves open: which end is the client, and what runs on it.
import { TcpFlag, UNKNOWN_PROTOCOL, type FlowRecord } from '../../flow/record.js';
import { isGroupAddress } from '../../net/ip.js';
import { IpProtocol } from '../../net/ip-protocols.js';
import { portGuesser } from '../../net/port-protocols.js';
import { senderLooksLikeServer } from '../../net/service-ports.js';

const { SYN, ACK } = TcpFlag;

const guessByPort = portGuesser<string | null>((l7) => l7, null);
const BY_IP_PROTOCOL = new Map<number, string>([
  [IpProtocol.ICMP, 'ICMP'],
  [IpProtocol.ICMPV6, 'ICMPV6'],
]);

function isFromServer({ client: source, server: destination }: FlowRecord): boolean {
  // A sender that joins both directions and saw the handshake knows best. Alone, either end sends SYN and ACK.
  const isTwoWay = source.packets > 0 && destination.packets > 0;
  if (source.tcpFlags & SYN && (isTwoWay || !(source.tcpFlags & ACK))) return false;
  return senderLooksLikeServer(source.port, destination.port) && !isGroupAddress(destination.ip);
}

function swapRoles(record: FlowRecord): void {
  [record.client, record.server] = [record.server, record.client];
  if (!record.details) return;
  const { clientProcess, serverProcess, routerPorts, ...rest } = record.details;
  record.details = {
    ...rest,
    ...(serverProcess && { clientProcess: serverProcess }),
    ...(clientProcess && { serverProcess: clientProcess }),
    ...(routerPorts && { routerPorts: { input: routerPorts.output, output: routerPorts.input } }),
  };
}

export function completeRecord(record: FlowRecord): void {
  const byIpProtocol = BY_IP_PROTOCOL.get(record.proto);
  // Exporters put an ICMP type in a port, which would keep a reply apart from its request.
  if (byIpProtocol) record.client.port = record.server.port = 0;
  else if (isFromServer(record)) swapRoles(record);
  if (record.l7 !== UNKNOWN_PROTOCOL || record.app !== null) return;
  const guess = byIpProtocol ?? guessByPort(record.proto, record.client.port, record.server.port);
  if (guess === null) return;
  record.l7 = guess;
  record.confidence = 'guess';
}
