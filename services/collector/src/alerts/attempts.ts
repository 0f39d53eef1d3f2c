import { RecordKind, TcpFlag, type FlowRecord } from '../../../../libs/flow/record.js';
import { IpProtocol } from '../../../../libs/net/ip-protocols.js';
import { isGroupAddress } from '../../../../libs/net/ip.js';
import type { Flow } from '../../../../libs/traffic/flow.js';
import type { Floods } from './floods.js';
import type { Scans } from './scans.js';

const { SYN, ACK, RST } = TcpFlag;
/** When more than this wait, the older half is judged at once. */
const MAX_WAITING = 32_768;
/** Repeats of one SYN are spread over their time, up to this many seconds, once there are more than a stack sends. */
const MAX_SPREAD_SECONDS = 60;
const MAX_RETRIES = 8;
/** Unanswered UDP above this port is mostly media and replies. */
const LAST_SYSTEM_PORT = 1023;
const ECHO_REQUEST: Record<number, number | undefined> = { [IpProtocol.ICMP]: 8, [IpProtocol.ICMPV6]: 128 };

interface Attempt {
  flow: Flow;
  isNew: boolean;
  first: number;
  last: number;
  packets: number;
}

/** True while a flow's client has got nowhere. */
function isUnsuccessful({ proto, client, server, details }: Flow): boolean {
  // A lone RST is somebody's answer, and an exporter may report no flags.
  if (proto === IpProtocol.TCP) return (client.tcpFlags & ACK) === 0 && (client.tcpFlags & ~RST) !== 0;
  if (server.packets > 0) return false;
  if (proto === IpProtocol.UDP) return server.port <= LAST_SYSTEM_PORT && !isGroupAddress(server.host.ip);
  return details?.icmp !== undefined && details.icmp.type === ECHO_REQUEST[proto];
}

/**
 * Sorts the starts of flows into those that came about and those that did not, for floods and scans. One that is
 * still unanswered waits a round, since any handshake can be caught halfway.
 */
export class Attempts {
  private newer: Attempt[] = [];
  private older: Attempt[] = [];

  constructor(
    private readonly floods: Floods,
    private readonly scans: Scans,
  ) {}

  /** An update of a known flow covers no more than `span` seconds, whatever its `first` says. */
  add(flow: Flow, record: FlowRecord, isNew: boolean, span: number): void {
    if (!isNew && (flow.client.tcpFlags & (SYN | ACK)) !== SYN) return;
    const { last, client, kind } = record;
    const begins = isNew && !(kind & RecordKind.CONTINUED);
    // Samples show a SYN without its ACK, however the handshake went.
    if ((flow.details?.samplingRate ?? 1) > 1 || !isUnsuccessful(flow)) {
      if (begins) this.addSuccess(flow, record.first);
      return;
    }
    const packets = client.ip === flow.client.host.ip ? client.packets : 0;
    const first = isNew ? record.first : Math.max(record.first, last - span);
    if (this.newer.push({ flow, isNew: begins, first, last, packets }) > MAX_WAITING / 2) this.settle();
  }

  /** Judges those that have waited a round. */
  settle(): void {
    for (const attempt of this.older) {
      if (isUnsuccessful(attempt.flow)) this.addFailure(attempt);
      else if (attempt.isNew) this.addSuccess(attempt.flow, attempt.first);
    }
    [this.older, this.newer] = [this.newer, []];
  }

  private addSuccess(flow: Flow, time: number): void {
    this.floods.addFlow(flow, Math.floor(time));
    if (flow.client.tcpFlags & SYN) this.floods.addSyns(flow, Math.floor(time), 1, false);
  }

  private addFailure({ flow, isNew, first, last, packets }: Attempt): void {
    if (isNew) this.scans.addFailure(flow, first);
    if (!(flow.client.tcpFlags & SYN)) return isNew ? this.floods.addFlow(flow, Math.floor(first)) : undefined;
    if (packets <= MAX_RETRIES) return this.floods.addSyns(flow, Math.floor(first), packets, true);
    const seconds = Math.max(1, Math.round(last - first));
    const end = Math.floor((first + last + seconds) / 2 - 0.5);
    for (let back = 0; back < Math.min(seconds, MAX_SPREAD_SECONDS); back++) {
      this.floods.addSyns(flow, end - back, packets / seconds, true);
    }
  }
}
