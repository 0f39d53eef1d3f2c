import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { SourceStatus } from '../../../../libs/contracts/traffic-views.js';
import { MAX_BATCH_RECORDS, type Batch, type SourceInfo, type SourceReport } from '../../../../libs/flow/batch.js';
import { newSourceCounters } from '../../../../libs/flow/counters.js';
import type { FlowRecord } from '../../../../libs/flow/record.js';
import { Spread } from '../../../../libs/flow/spread.js';
import { isV6 } from '../../../../libs/net/ip.js';
import { MAX_HOPS } from '../../../../libs/transport/protocol.js';
import { encodeBatch } from '../../../../libs/wire/native/encode.js';
import { completeRecord } from '../../../../libs/wire/ntopng/complete.js';
import type { NtopngFormatError } from '../../../../libs/wire/ntopng/field-reader.js';
import { MessageGaps } from '../../../../libs/wire/ntopng/message-gaps.js';
import type { FlowTaker } from '../../../../libs/wire/ntopng/read-body.js';
import { VIA_FIELD } from '../../../../libs/wire/ntopng/write-bodies.js';
import type { InterfaceIntake } from './interface-intake.js';
import { now, significantSkew, STALE_SECONDS } from './link.js';
import type { ProbeStream } from './probe-stream.js';

/** A sender without `event` messages says nothing until a flow ends, which may take five minutes. */
const QUIET_SECONDS = 360;

/** A part of the wrong type is left out. */
const optional = <Type extends z.ZodType>(type: Type): z.ZodCatch<z.ZodOptional<Type>> =>
  type.optional().catch(undefined);
const name = optional(z.string().min(1).max(256));
const eventSchema = z.object({
  // A later time is not in seconds, and a report that carried it would be refused.
  time: optional(z.number().positive().max(0xffffffff)),
  packet_drops: optional(z.int().nonnegative()),
  iface: optional(z.object({ name })),
  probe: optional(z.object({ ip: name })),
});

function reportOf(records: readonly FlowRecord[], drops: number, skew: number): SourceReport {
  const counters = { ...newSourceCounters(), drops };
  const spread = new Spread();
  for (const { client, server, first, last } of records) {
    const packets = client.packets + server.packets;
    const bytes = client.bytes + server.bytes;
    const family = isV6(client.ip) ? counters.families.ipv6 : counters.families.ipv4;
    family.packets += packets;
    family.bytes += bytes;
    counters.packets += packets;
    counters.bytes += bytes;
    spread.add(first, last, packets, bytes);
  }
  return { time: now() + skew, counters, seconds: spread.take(), nonIp: [], activeFlows: 0, problems: [], done: false };
}

/** One nProbe or ntopng. Gathers its flows into batches, which from there on are like a probe's. */
export class ForeignSender implements FlowTaker {
  readonly gaps = new MessageGaps();
  format: string | null = null;
  private readonly stream: ProbeStream;
  private readonly source: SourceInfo;
  private gathered: FlowRecord[] = [];
  private sequence = 0;
  private sendsEvents = false;
  private totalDrops: number | null = null;
  private newDrops = 0;

  /** `suffix` tells apart the senders of one endpoint. */
  constructor(
    private readonly endpoint: string,
    private readonly suffix: string,
    private readonly intake: InterfaceIntake,
  ) {
    this.stream = intake.context.streams.start(randomBytes(8).toString('hex'));
    const probe = endpoint.replace(/^\w+:\/\//, '') + suffix;
    this.source = { name: endpoint, type: 'zmq', probe, site: null, networks: [], expires: true };
  }

  get isFull(): boolean {
    return this.gathered.length >= MAX_BATCH_RECORDS;
  }

  heard(time: number): void {
    this.stream.lastHeard = time;
  }

  record(record: FlowRecord): void {
    const path = record.details?.extra?.[VIA_FIELD]?.split(',');
    if (path && (path.length > MAX_HOPS || path.includes(this.intake.context.outlet?.id ?? ''))) return;
    completeRecord(record);
    this.gathered.push(record);
  }

  reject(error: NtopngFormatError): void {
    this.stream.rejected++;
    this.intake.context.muted.warn('flow', `cannot use a flow from ${this.endpoint}: ${error.message}`);
  }

  /** `isFresh` is false if the message waited in a queue, so that its time says nothing about the sender's clock. */
  event(body: unknown, isFresh: boolean): void {
    const { time, packet_drops: drops, iface, probe } = eventSchema.safeParse(body).data ?? {};
    this.sendsEvents = true;
    if (time && isFresh) this.stream.skew = significantSkew(time - now());
    if (iface?.name) this.source.name = iface.name;
    if (probe?.ip) this.source.probe = probe.ip + this.suffix;
    if (drops === undefined) return;
    // A running total, which starts again when the sender does.
    this.newDrops += this.totalDrops !== null && drops >= this.totalDrops ? drops - this.totalDrops : drops;
    this.totalDrops = drops;
  }

  /** Resolves once what was gathered is stored. */
  async flush(): Promise<void> {
    const { stream, gathered, newDrops } = this;
    this.gathered = [];
    this.newDrops = 0;
    const batches = Math.max(Math.ceil(gathered.length / MAX_BATCH_RECORDS), Math.sign(newDrops));
    const stored = Array.from({ length: batches }, (_, index) => {
      const records = gathered.slice(index * MAX_BATCH_RECORDS, (index + 1) * MAX_BATCH_RECORDS);
      const report = reportOf(records, index === 0 ? newDrops : 0, stream.skew);
      const batch: Batch = { source: { ...this.source }, records, report };
      const origin = { stream: stream.id, sequence: ++this.sequence, skew: stream.skew, fingerprint: null, via: [] };
      return this.intake.take(stream, { origin, body: encodeBatch(batch) }, batch);
    });
    await Promise.all(stored);
  }

  status(isConnected: boolean): SourceStatus {
    const patience = this.sendsEvents || !isConnected ? STALE_SECONDS : QUIET_SECONDS;
    const status = this.stream.status(this.endpoint, now() - this.stream.lastHeard > patience);
    const { lost } = this.gaps;
    const problems =
      lost > 0 ? [...status.problems, `${lost} of the sender's messages never arrived`] : status.problems;
    return {
      ...status,
      format: this.format,
      probe: this.source.probe,
      source: this.source.name,
      lostBatches: lost,
      problems,
    };
  }
}
