import { TcpFlag, UNKNOWN_PROTOCOL } from '../../../../../libs/flow/record.js';
import { PrefixTable } from '../../../../../libs/net/cidr.js';
import { IpProtocol } from '../../../../../libs/net/ip-protocols.js';
import { formatAddress } from '../../../../../libs/net/ip.js';
import { FIRST_UNPRIVILEGED_PORT } from '../../../../../libs/net/service-ports.js';
import { Inspection, type PacketView, type Verdict } from '../classifier.js';
import { categoryOfProtocol, knownServices } from '../domains/index.js';
import { PROTOCOL_CATEGORIES } from '../domains/protocol-categories.js';
import { HostRules } from './host-rules.js';
import type { Matcher, Rule } from './protocol-file.js';

const { CHANGED, SENDER_IS_CLIENT, SENDER_IS_SERVER } = Inspection;
const ANY_PORT = 0;

/** Whether the end with `port` can be the server, given the flow's first packet. */
function mayServe(packet: PacketView, isSender: boolean): boolean {
  if (packet.proto === IpProtocol.TCP && packet.tcpFlags & TcpFlag.SYN) {
    return isSender === ((packet.tcpFlags & TcpFlag.ACK) !== 0);
  }
  // A client may draw a port that a rule names; a privileged port at the other end gives that away.
  const own = isSender ? packet.sourcePort : packet.destinationPort;
  const other = isSender ? packet.destinationPort : packet.sourcePort;
  return own < FIRST_UNPRIVILEGED_PORT || other >= FIRST_UNPRIVILEGED_PORT;
}

/** The first layer. An address or port rule gives a flow its protocol, a host rule its application. */
export class UserRules {
  private readonly tcpPorts = new Map<number, string>();
  private readonly udpPorts = new Map<number, string>();
  private readonly networksByPort = new Map<number, PrefixTable<string>>();
  private readonly hosts = new HostRules();
  /** By slot: the name that an address or port rule gave. */
  private readonly protocols: (string | null)[];
  private readonly verdicts: (Verdict | null)[];

  /** Of two rules for the same thing, the later holds. */
  constructor(rules: readonly Rule[], capacity: number) {
    const known = [...PROTOCOL_CATEGORIES.keys(), ...knownServices().map((service) => service.app)];
    const spellings = new Map(known.map((name) => [name.toLowerCase(), name]));
    for (const { name, matchers } of rules) {
      const spelling = spellings.get(name.toLowerCase()) ?? name;
      spellings.set(name.toLowerCase(), spelling);
      for (const matcher of matchers) this.add(matcher, spelling);
    }
    this.protocols = new Array<string | null>(capacity).fill(null);
    this.verdicts = new Array<Verdict | null>(capacity).fill(null);
  }

  /** Tries the address and port rules on a flow's first packet, and returns `Inspection` bits. */
  matchEndpoints(slot: number, packet: PacketView): number {
    const byAddress =
      this.matchAddress(packet, packet.destinationAt, packet.destinationPort) ??
      this.matchAddress(packet, packet.sourceAt, packet.sourcePort);
    const toPort = mayServe(packet, false) ? this.matchPort(packet.proto, packet.destinationPort) : undefined;
    const fromPort = mayServe(packet, true) ? this.matchPort(packet.proto, packet.sourcePort) : undefined;
    const name = byAddress ?? toPort ?? fromPort;
    if (name === undefined) return 0;
    this.protocols[slot] = name;
    if ((toPort === undefined) === (fromPort === undefined)) return CHANGED;
    return CHANGED | (toPort === undefined ? SENDER_IS_SERVER : SENDER_IS_CLIENT);
  }

  /** Lays the rules over what the other layers have found, keeping its host and details. */
  overrule(slot: number, found: Verdict | null): void {
    const protocol = this.protocols[slot];
    const service = found?.host ? this.hosts.match(found.host) : null;
    if (protocol === null && service === null) return;
    const l7 = protocol ?? found?.l7 ?? UNKNOWN_PROTOCOL;
    const app = service ?? (found?.l7 === l7 ? found.app : null);
    this.verdicts[slot] = {
      l7,
      app: app === l7 ? null : app,
      category: categoryOfProtocol(app ?? l7) ?? found?.category ?? null,
      confidence: 'rule',
      host: found?.host ?? null,
      details: found?.details ?? null,
    };
  }

  verdict(slot: number): Verdict | null {
    return this.verdicts[slot];
  }

  forget(slot: number): void {
    this.protocols[slot] = null;
    this.verdicts[slot] = null;
  }

  private add(matcher: Matcher, name: string): void {
    if (matcher.kind === 'host') {
      this.hosts.add(matcher.text, name);
    } else if (matcher.kind === 'port') {
      const ports = matcher.proto === IpProtocol.TCP ? this.tcpPorts : this.udpPorts;
      for (let port = matcher.first; port <= matcher.last; port++) ports.set(port, name);
    } else {
      const networks = this.networksByPort.get(matcher.port) ?? new PrefixTable<string>();
      networks.set(matcher.network, name);
      this.networksByPort.set(matcher.port, networks);
    }
  }

  private matchPort(proto: number, port: number): string | undefined {
    if (proto === IpProtocol.TCP) return this.tcpPorts.get(port);
    return proto === IpProtocol.UDP ? this.udpPorts.get(port) : undefined;
  }

  private matchAddress(packet: PacketView, at: number, port: number): string | undefined {
    const onPort = this.networksByPort.get(port);
    const onAnyPort = this.networksByPort.get(ANY_PORT);
    if (!onPort && !onAnyPort) return undefined;
    const ip = formatAddress(packet.data, at, packet.ipVersion === 6 ? 16 : 4);
    return onPort?.get(ip) ?? onAnyPort?.get(ip);
  }
}
