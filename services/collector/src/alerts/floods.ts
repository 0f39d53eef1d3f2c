import type { CheckLimits } from '../../../../libs/alerts/kinds.js';
import type { Preferences } from '../../../../libs/redis/preferences.js';
import type { Flow } from '../../../../libs/traffic/flow.js';
import type { Host } from '../../../../libs/traffic/host.js';
import { figure, hostTest, nameOf, trafficOf, type Finding, type Report } from './finding.js';
import { RateMeter, type Burst } from './rate-meter.js';

/** Seconds in a row over the limit. ntopng asks for more than 3 of a SYN flood; a browser opens flows for several. */
const SYN_SECONDS = 4;
const FLOW_SECONDS = 10;
const QUIET_SECONDS = 60;
/** Most hosts never have this share of the SYN limit in flows, and need no count. It costs a flood part of a second. */
const NEGLIGIBLE_SHARE = 1 / 100;
const PORTS = 65_536;

type Measured = Pick<Finding, 'level' | 'first' | 'last' | 'quiet' | 'value' | 'limit'>;

function measured({ first, last, peak }: Burst, limit: number): Measured {
  return { level: 'error', first, last, quiet: QUIET_SECONDS, value: peak, limit };
}

/** SYN floods and flow floods. */
export class Floods {
  private readonly synsSent = new RateMeter(SYN_SECONDS);
  private readonly synsReceived = new RateMeter(SYN_SECONDS);
  /** By host and port: attempts on many ports are a scan. */
  private readonly unfinished = new RateMeter(SYN_SECONDS);
  private readonly flowsStarted = new RateMeter(FLOW_SECONDS);
  private maxActiveFlows = Infinity;
  private readonly crowded = new Set<Host>();

  constructor(private readonly report: Report) {}

  get untracked(): number {
    const meters = [this.synsSent, this.synsReceived, this.unfinished, this.flowsStarted];
    return meters.reduce((sum, meter) => sum + meter.untracked, 0);
  }

  configure(preferences: Preferences, limits: CheckLimits): void {
    this.synsSent.limit = this.synsReceived.limit = preferences.host_max_num_syn_sec_threshold;
    this.unfinished.limit = limits.unfinishedHandshakes;
    this.flowsStarted.limit = preferences.host_max_new_flows_sec_threshold;
    this.maxActiveFlows = preferences.host_max_num_active_flows;
  }

  addSyns(flow: Flow, second: number, count: number, isUnfinished: boolean): void {
    const { client, server } = flow;
    const few = count > 1 ? 0 : this.synsSent.limit * NEGLIGIBLE_SHARE;
    if (client.host.totalAsClient > few) this.synsSent.add(client.host.id, second, count, flow);
    if (server.host.totalAsServer > few) this.synsReceived.add(server.host.id, second, count, flow);
    if (isUnfinished) this.unfinished.add(server.host.id * PORTS + server.port, second, count, flow);
  }

  addFlow(flow: Flow, second: number): void {
    this.flowsStarted.add(flow.client.host.id, second, 1, flow);
  }

  checkActiveFlows(host: Host): void {
    if (host.activeFlows > this.maxActiveFlows) this.crowded.add(host);
  }

  judge(now: number): void {
    for (const burst of this.unfinished.take(now)) this.reportTarget(burst, this.unfinished);
    for (const burst of this.synsReceived.take(now)) this.reportTarget(burst, this.synsReceived);
    for (const burst of this.synsSent.take(now)) this.reportSource(burst, 'syn-flood', this.synsSent.limit);
    for (const burst of this.flowsStarted.take(now)) this.reportSource(burst, 'flow-flood', this.flowsStarted.limit);
    for (const host of this.crowded) {
      if (host.activeFlows > this.maxActiveFlows) this.reportCrowded(host, now);
      else this.crowded.delete(host);
    }
  }

  private reportTarget(burst: Burst, meter: RateMeter): void {
    const { flow } = burst;
    const { host } = flow.server;
    const peer = burst.hasOneClient ? flow.client.host : undefined;
    const port = meter === this.unfinished ? flow.server.port : null;
    const what = port === null ? 'SYNs a second' : `unfinished handshakes a second on port ${port}`;
    this.report({
      type: 'syn-flood',
      cause: `to ${host.key}`,
      host,
      peer,
      ...measured(burst, meter.limit),
      describe: () => ({
        message: `${nameOf(host)} got up to ${figure(burst.peak)} ${what} from ${peer ? nameOf(peer) : 'several hosts'}`,
        flowFilter: `tcp and ${hostTest(host, 'server')}${port === null ? '' : ` and server port ${port}`}`,
        traffic: trafficOf(flow, host, port),
      }),
    });
  }

  private reportSource(burst: Burst, type: 'syn-flood' | 'flow-flood', limit: number): void {
    const { host } = burst.flow.client;
    const isSyn = type === 'syn-flood';
    this.report({
      type,
      cause: `from ${host.key}`,
      host,
      ...measured(burst, limit),
      describe: () => ({
        message: `${nameOf(host)} ${isSyn ? 'sent' : 'opened'} up to ${figure(burst.peak)} ${isSyn ? 'SYNs' : 'flows'} a second`,
        flowFilter: `${isSyn ? 'tcp and ' : ''}${hostTest(host, 'client')}`,
        traffic: trafficOf(burst.flow, host, null),
      }),
    });
  }

  private reportCrowded(host: Host, now: number): void {
    this.report({
      type: 'flow-flood',
      level: 'error',
      cause: `active ${host.key}`,
      host,
      first: now,
      last: now,
      quiet: QUIET_SECONDS,
      value: host.activeFlows,
      limit: this.maxActiveFlows,
      describe: () => ({
        message: `${nameOf(host)} had up to ${figure(host.activeFlows)} active flows`,
        flowFilter: hostTest(host),
      }),
    });
  }
}
