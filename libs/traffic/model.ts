import type { InterfaceSummary } from '../contracts/traffic-views.js';
import type { SourceReport } from '../flow/batch.js';
import { addSourceCounters, addTraffic, newSourceCounters } from '../flow/counters.js';
import type { FlowDetails } from '../flow/details.js';
import { applicationOf, CONFIDENCES, RecordKind, type FlowRecord, type FlowSide } from '../flow/record.js';
import type { Geo } from '../geo/geo.js';
import { canonicalAddress, isV6 } from '../net/ip.js';
import { addDns, addSent, countRoles, moveToApplication, newDirections, swapRoles } from './accounting.js';
import { Applications } from './applications.js';
import { Flow, FlowEnd, type Feed } from './flow.js';
import { transportOf, type Host } from './host.js';
import { NonIpSenders } from './non-ip.js';
import { hintFromDetails, hintFromServerName } from './os-hints.js';
import { Population, type IdleTimes, type Limits } from './population.js';
import { PREFETCHED_RECORDS, Prefetcher } from './prefetcher.js';
import { refreshRates, setRates, type RateTotals } from './rates.js';
import { RecentThroughput, WholeThroughput } from './throughput.js';

/** Protocols whose `host` is the name of the server itself, not of something that it was asked about. */
const NAMES_ITS_SERVER = new Set(['TLS', 'QUIC', 'DTLS', 'HTTP']);

const NO_FEED: Feed = { probe: null, site: null };

export interface ModelSettings extends Limits {
  geo: Geo;
  /** Unix seconds, for traffic that is happening now. Null for a file or stored flows: packet time, and no rates. */
  clock: (() => number) | null;
}

/** How a run of records is to be read. */
export interface Intake {
  feed: Feed;
  /** Each record covers its own `first` to `last`, as an exporter's does, and not one second. */
  ownSpans: boolean;
}

export type TrafficSummary = Pick<
  InterfaceSummary,
  | 'packets'
  | 'bytes'
  | 'drops'
  | 'flows'
  | 'hosts'
  | 'localHosts'
  | 'maxFlows'
  | 'maxHosts'
  | 'time'
  | 'first'
  | 'rate'
  | 'directions'
>;

/** The traffic of one interface. Free of I/O: the collector feeds it live records, and the historian stored ones. */
export class TrafficModel {
  readonly population: Population;
  readonly counters = newSourceCounters();
  readonly directions = newDirections();
  readonly applications = new Applications();
  readonly nonIp = new NonIpSenders();
  throughput: RecentThroughput | WholeThroughput;
  /** The probes' own addresses. */
  readonly systemAddresses = new Set<string>();
  /** False ignores names in DNS answers and requests. */
  learnsDnsNames = true;

  private readonly prefetcher: Prefetcher;
  private clock: (() => number) | null;
  private readonly startedAt: number;
  private firstPacket = Infinity;
  private lastPacket = 0;
  private nextFlowId = 1;
  private ownSpans = false;
  private rates: RateTotals = { packets: 0, bytes: 0, uploadBytes: 0, downloadBytes: 0 };

  constructor({ geo, clock, ...limits }: ModelSettings) {
    this.clock = clock;
    this.startedAt = clock?.() ?? 0;
    this.population = new Population(limits, geo);
    this.prefetcher = new Prefetcher(this.population.hosts, this.population.flows);
    this.throughput = clock ? new RecentThroughput(clock) : new WholeThroughput();
  }

  /** For a source that turns out to be a file. Call it before adding any of its records. */
  usePacketTime(): void {
    this.clock = null;
    this.throughput = new WholeThroughput();
  }

  get time(): number {
    return this.clock ? this.clock() : this.lastPacket;
  }

  /** Adds the records that have the UPDATE bit. The interface's totals come with the report. */
  addUpdates(records: readonly FlowRecord[], { feed, ownSpans }: Intake): void {
    const now = this.clock?.();
    this.ownSpans = ownSpans;
    for (let at = 0; at < records.length; at++) {
      if (at % PREFETCHED_RECORDS === 0) this.prefetcher.fetch(records, at);
      const record = records[at];
      if (!(record.kind & RecordKind.UPDATE)) continue;
      const flow = this.add(record, feed, now ?? record.last, ownSpans);
      if (now === undefined) continue;
      const reversed = flow.client.port !== record.client.port || flow.client.host.ip !== record.client.ip;
      setRates(flow, record, reversed, ownSpans ? Math.max(1, record.last - record.first) : 1, now - this.startedAt);
    }
  }

  /** `skew` is the seconds by which the source's clock is ahead of this model's. */
  addReport(report: SourceReport, skew = 0): void {
    addSourceCounters(this.counters, report.counters);
    for (const [second, packets, bytes] of report.seconds) {
      this.throughput.add(second - Math.round(skew), packets, bytes);
      this.noteTimes(second, second);
    }
    for (const sender of report.nonIp) {
      this.nonIp.add(sender, report.time);
      this.population.devices.sawNonIp(sender, report.time);
    }
  }

  /** Adds a slice from history, to the flows and to the interface's totals. */
  addStored(record: FlowRecord, feed = NO_FEED): void {
    // A flow's last slice need not say that it ended, but a probe's next one says that it is not continued.
    if (!(record.kind & (RecordKind.CONTINUED | RecordKind.UPDATE))) this.endPredecessor(record);
    this.add(record, feed, record.last, false);
    const { client, server } = record;
    const traffic = { packets: client.packets + server.packets, bytes: client.bytes + server.bytes };
    addTraffic(this.counters, traffic);
    addTraffic(this.counters.families[isV6(client.ip) ? 'ipv6' : 'ipv4'], traffic);
    this.throughput.spread(record.first, record.last, traffic.packets, traffic.bytes);
  }

  /** Call each second. Null keeps everything, as for a single file. */
  tick(idle: IdleTimes | null): void {
    const { population } = this;
    if (idle) population.expire(this.time, idle);
    if (this.clock) this.rates = refreshRates(population.flows.all, population.hosts.all, this.time - this.startedAt);
  }

  summary(): TrafficSummary {
    const { flows, hosts, limits } = this.population;
    const { packets, bytes, drops } = this.counters;
    let localHosts = 0;
    for (const host of hosts.all) if (host.network) localHosts++;
    return {
      packets,
      bytes,
      drops,
      flows: flows.all.length,
      hosts: hosts.all.length,
      localHosts,
      ...limits,
      time: this.time,
      first: this.firstPacket === Infinity ? null : this.firstPacket,
      rate: this.rate(),
      directions: this.directions,
    };
  }

  /** The chart's newest point, so that the two agree. An exporter's records come too late for that. */
  private rate(): RateTotals {
    if (this.ownSpans || !(this.throughput instanceof RecentThroughput)) return this.rates;
    const { packets, bytes } = this.throughput.current();
    const share = (part: number): number => Math.round((bytes * part) / (this.rates.bytes || 1));
    return {
      packets,
      bytes,
      uploadBytes: share(this.rates.uploadBytes),
      downloadBytes: share(this.rates.downloadBytes),
    };
  }

  private noteTimes(first: number, last: number): void {
    if (first < this.firstPacket) this.firstPacket = first;
    if (last > this.lastPacket) this.lastPacket = last;
  }

  private openFlow({ proto, vlan, client, server }: FlowRecord): Flow | null {
    const { hosts, flows } = this.population;
    const clientHost = hosts.find(client.ip, vlan);
    const serverHost = clientHost && hosts.find(server.ip, vlan);
    return clientHost && serverHost ? flows.find(proto, clientHost, client.port, serverHost, server.port) : null;
  }

  private endPredecessor(record: FlowRecord): void {
    const flow = this.openFlow(record);
    if (flow) this.end(flow);
  }

  private end(flow: Flow): void {
    flow.ended = true;
    this.population.flows.unlink(flow);
  }

  /** With `keepsRoles`, a record from the other end is added the other way round; otherwise it corrects the roles. */
  private add(record: FlowRecord, feed: Feed, now: number, keepsRoles: boolean): Flow {
    const known = this.openFlow(record);
    const flow = known ?? this.startFlow(record, feed);
    let { client, server } = flow;
    if (client.port !== record.client.port || client.host.ip !== record.client.ip) {
      [client, server] = [server, client];
      if (!keepsRoles) swapRoles(flow);
    }
    this.describe(flow, record);
    addSent(client, server, record.client, this.directions);
    addSent(server, client, record.server, this.directions);
    flow.application.packets += record.client.packets + record.server.packets;
    flow.application.bytes += record.client.bytes + record.server.bytes;

    const { devices } = this.population;
    if (hasSentFrames(record.client)) devices.sawSender(record.client.mac, client.host, server.host, record, !known);
    if (hasSentFrames(record.server)) devices.sawSender(record.server.mac, server.host, client.host, record, !known);
    if (record.details?.dhcp) devices.sawDhcp(record.details, record.vlan);

    touch(flow, record, now);
    touch(client.host, record, now);
    touch(server.host, record, now);
    this.noteTimes(record.first, record.last);
    if (record.kind & RecordKind.ENDED) this.end(flow);
    for (const observer of this.population.observers) observer.flowUpdated?.(flow, record, !known);
    return flow;
  }

  private startFlow(record: FlowRecord, feed: Feed): Flow {
    const { population } = this;
    const { client, server, vlan, proto } = record;
    population.makeRoom(client.ip, server.ip, vlan);
    const application = this.applications.of(applicationOf(record));
    const endAt = (host: Host, port: number): FlowEnd =>
      new FlowEnd(host, port, host.usageOf(application.name, transportOf(proto)));
    const clientEnd = endAt(population.hostAt(client.ip, vlan), client.port);
    const serverEnd = endAt(population.hostAt(server.ip, vlan), server.port);
    const flow = new Flow(this.nextFlowId++, proto, clientEnd, serverEnd, application, feed);
    flow.outerVlan = record.outerVlan;
    application.flows++;
    countRoles(flow, 1);
    population.flows.add(flow);
    return flow;
  }

  private describe(flow: Flow, record: FlowRecord): void {
    const differs = record.l7 !== flow.l7 || record.app !== flow.app || record.confidence !== flow.confidence;
    // Another probe, or a record after a pause, may know less about the same flow.
    if (differs && CONFIDENCES.indexOf(record.confidence) >= CONFIDENCES.indexOf(flow.confidence)) {
      flow.l7 = record.l7;
      flow.app = record.app;
      flow.confidence = record.confidence;
      flow.category = record.category;
      const application = this.applications.of(applicationOf(record));
      if (application !== flow.application) moveToApplication(flow, application);
      this.applications.noteCategory(application, record.category);
    } else if (!differs && record.host !== null) flow.category = record.category;
    flow.exporter ??= record.exporter;
    if (record.host !== null && record.host !== flow.host) this.setServerName(flow, record.host);
    if (record.details) this.setDetails(flow, record.details);
  }

  private setServerName(flow: Flow, name: string): void {
    flow.host = name;
    const server = flow.server.host;
    if (!NAMES_ITS_SERVER.has(flow.l7)) return;
    server.category = flow.category;
    hintFromServerName(flow, name);
    if (server.name !== null || !this.learnsDnsNames) return;
    if (!canonicalAddress(name)) this.population.learnName(server.ip, name, 'request');
  }

  private setDetails(flow: Flow, details: FlowDetails): void {
    if (details.dns) addDns(flow, flow.details?.dns, details.dns);
    flow.details = details;
    hintFromDetails(flow);
    for (const { ip, name, source } of details.names ?? []) {
      const address = canonicalAddress(ip);
      if (address && (source !== 'dns' || this.learnsDnsNames)) this.population.learnName(address, name, source);
    }
  }
}

const hasSentFrames = ({ mac, packets }: FlowSide): boolean => mac !== 0 && packets > 0;

function touch(item: Flow | Host, { first, last }: FlowRecord, now: number): void {
  if (first < item.first) item.first = first;
  if (last > item.last) item.last = last;
  item.touched = now;
}
