import type { CheckLimits } from '../../../../libs/alerts/kinds.js';
import { IpProtocol, ipProtocolName } from '../../../../libs/net/ip-protocols.js';
import type { Flow } from '../../../../libs/traffic/flow.js';
import { figure, hostTest, nameOf, trafficOf, type Report } from './finding.js';
import { SpreadMeter, type Spread } from './spread-meter.js';

/** Two of the meters' windows, since a slow scan reaches the limit only at the end of each. */
const QUIET_SECONDS = 120;
/** Two host ids, each below this, make one exact key. Far fewer hosts come and go within a window. */
const ID_RANGE = 2 ** 26;

/** Clients that try many ports of a host, or one port of many hosts, and get nowhere. */
export class Scans {
  private readonly ports = new SpreadMeter();
  private readonly hosts = new SpreadMeter();

  constructor(private readonly report: Report) {}

  get untracked(): number {
    return this.ports.untracked + this.hosts.untracked;
  }

  configure({ scanPorts, scanHosts }: CheckLimits): void {
    this.ports.limit = scanPorts;
    this.hosts.limit = scanHosts;
  }

  addFailure(flow: Flow, time: number): void {
    const { proto, server } = flow;
    const client = (flow.client.host.id % ID_RANGE) * ID_RANGE;
    const isPing = proto !== IpProtocol.TCP && proto !== IpProtocol.UDP;
    if (!isPing) this.ports.add(client + (server.host.id % ID_RANGE), server.port, time, flow);
    // Where only one direction is seen, every resolver and time client would seem to scan by UDP.
    if (proto !== IpProtocol.UDP) this.hosts.add(client + (isPing ? 0 : server.port), server.host.id, time, flow);
  }

  judge(now: number): void {
    for (const spread of this.ports.take(now)) this.reportPorts(spread);
    for (const spread of this.hosts.take(now)) this.reportHosts(spread);
  }

  private reportPorts({ flow, first, last, count }: Spread): void {
    const [host, peer] = [flow.client.host, flow.server.host];
    this.report({
      type: 'port-scan',
      level: 'warning',
      cause: `${host.key} ${peer.key}`,
      host,
      peer,
      ...{ first, last, quiet: QUIET_SECONDS, value: count, limit: this.ports.limit },
      describe: () => ({
        message: `${nameOf(host)} tried ${figure(count)} ports of ${nameOf(peer)} within a minute`,
        flowFilter: `${hostTest(host, 'client')} and ${hostTest(peer, 'server')}`,
        traffic: trafficOf(flow, host, null),
      }),
    });
  }

  private reportHosts({ flow, first, last, count }: Spread): void {
    const { host } = flow.client;
    const port = flow.proto === IpProtocol.TCP ? flow.server.port : null;
    const service = port === null ? ipProtocolName(flow.proto) : `port ${port}`;
    this.report({
      type: 'host-scan',
      level: 'warning',
      cause: `${host.key} ${service}`,
      host,
      ...{ first, last, quiet: QUIET_SECONDS, value: count, limit: this.hosts.limit },
      describe: () => ({
        message: `${nameOf(host)} tried ${service} on ${figure(count)} hosts within a minute`,
        flowFilter: `${hostTest(host, 'client')} and proto ${flow.proto}${port === null ? '' : ` and server port ${port}`}`,
        traffic: trafficOf(flow, host, port),
      }),
    });
  }
}
