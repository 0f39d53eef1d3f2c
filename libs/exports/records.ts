// The data records of NetFlow v9 and IPFIX.
import { IpProtocol } from '../net/ip-protocols.js';
import { readMac } from '../net/mac.js';
import { Field } from './elements.js';
import { fieldText, textOf } from './field-text.js';
import type { ExportHeader } from './header.js';
import type { DataSet } from './message.js';
import { HeaderType, Role, UNSTATED, type Observation } from './observation.js';
import { readTimes } from './record-times.js';
import type { Template } from './template.js';

const VLAN_ID_MASK = 0x0fff;
const EGRESS = 1;
/** Values of flowEndReason above this one, and the idle timeout below it, mean that the flow is over. */
const ACTIVE_TIMEOUT = 2;
/** By biflowDirection: arbitrary, initiator, reverse initiator. */
const SOURCE_ROLES = [Role.UNKNOWN, Role.CLIENT, Role.SERVER];
const LINK_FIELDS = [Field.VLAN, Field.CUSTOMER_VLAN, Field.SOURCE_MAC, Field.DESTINATION_MAC];
const RATE_FIELDS = [Field.RANDOM_SAMPLING_RATE, Field.SAMPLING_RATE, Field.PACKET_INTERVAL, Field.SAMPLE_SIZE];

/** What an options record says about its exporter. A number that it lacks is 0, and an id `UNSTATED`. */
export interface ExporterOption {
  samplingRate: number;
  samplerId: number;
  templateId: number;
  /** An interface index. */
  port: number;
  portName: string;
  /** Unix milliseconds. */
  bootTime: number;
}

function statedRate(record: Template): number {
  const stated = record.number(Field.RANDOM_SAMPLING_RATE) || record.number(Field.SAMPLING_RATE);
  if (stated > 0) return stated;
  // RFC 5477: `interval` packets are taken, then `space` are passed over; or `size` are drawn from `population`.
  const interval = record.number(Field.PACKET_INTERVAL);
  if (interval > 0) {
    return record.has(Field.PACKET_SPACE) ? (interval + record.number(Field.PACKET_SPACE)) / interval : interval;
  }
  const size = record.number(Field.SAMPLE_SIZE);
  return size > 0 ? record.number(Field.POPULATION) / size : 0;
}

const idOf = (record: Template, field: Field): number => (record.has(field) ? record.number(field) : UNSTATED);

function readAddresses(record: Template, seen: Observation): void {
  const hasV6 = record.has(Field.SOURCE_V6) && record.has(Field.DESTINATION_V6);
  const hasV4 = record.has(Field.SOURCE_V4) && record.has(Field.DESTINATION_V4);
  // A template for both families leaves the unused pair at zero.
  if (hasV4 && (!hasV6 || record.number(Field.SOURCE_V4) + record.number(Field.DESTINATION_V4) > 0)) {
    seen.setAddresses(4, record.data, record.at(Field.SOURCE_V4), record.at(Field.DESTINATION_V4));
  } else if (hasV6) {
    seen.setAddresses(6, record.data, record.at(Field.SOURCE_V6), record.at(Field.DESTINATION_V6));
  }
}

function readTransport(record: Template, seen: Observation): void {
  seen.proto = record.number(Field.PROTO) & 0xff;
  seen.sourcePort = record.number(Field.SOURCE_PORT) & 0xffff;
  seen.destinationPort = record.number(Field.DESTINATION_PORT) & 0xffff;
  seen.tcpFlags = record.number(Field.TCP_FLAGS) & 0xff;
  if (seen.proto !== IpProtocol.ICMP && seen.proto !== IpProtocol.ICMPV6) return;
  const both = record.number(Field.ICMP_V4) || record.number(Field.ICMP_V6);
  const icmp = both || (record.number(Field.ICMP_TYPE) << 8) | record.number(Field.ICMP_CODE);
  if (icmp !== 0) seen.icmp = icmp & 0xffff;
}

function readLink(record: Template, seen: Observation): void {
  const vlan = record.number(Field.VLAN) & VLAN_ID_MASK;
  const inner = record.number(Field.CUSTOMER_VLAN) & VLAN_ID_MASK;
  seen.vlan = inner || vlan;
  seen.outerVlan = inner ? vlan : 0;
  if (record.has(Field.SOURCE_MAC)) seen.sourceMac = readMac(record.data, record.at(Field.SOURCE_MAC));
  if (record.has(Field.DESTINATION_MAC)) seen.destinationMac = readMac(record.data, record.at(Field.DESTINATION_MAC));
}

function readPorts(record: Template, seen: Observation): void {
  seen.input = record.number(Field.INPUT);
  seen.output = record.number(Field.OUTPUT);
  seen.isEgress = record.number(Field.DIRECTION) === EGRESS;
}

/** Deltas are preferred to running totals. Firewalls count by initiator and responder. */
function readCounters(record: Template, seen: Observation): void {
  if (!record.has(Field.BYTES) && record.has(Field.TOTAL_BYTES)) {
    seen.isTotal = true;
    seen.bytes = record.number(Field.TOTAL_BYTES);
    seen.packets = record.number(Field.TOTAL_PACKETS);
    seen.reverseBytes = record.number(Field.REVERSE_TOTAL_BYTES);
    seen.reversePackets = record.number(Field.REVERSE_TOTAL_PACKETS);
    const reason = record.number(Field.END_REASON);
    seen.hasEnded = reason !== 0 && reason !== ACTIVE_TIMEOUT;
  } else if (!record.has(Field.BYTES) && record.has(Field.INITIATOR_BYTES)) {
    seen.sourceRole = Role.CLIENT;
    seen.bytes = record.number(Field.INITIATOR_BYTES);
    seen.packets = record.number(Field.INITIATOR_PACKETS);
    seen.reverseBytes = record.number(Field.RESPONDER_BYTES);
    seen.reversePackets = record.number(Field.RESPONDER_PACKETS);
  } else {
    seen.bytes = record.number(Field.BYTES);
    seen.packets = record.number(Field.PACKETS);
    seen.reverseBytes = record.number(Field.REVERSE_BYTES);
    seen.reversePackets = record.number(Field.REVERSE_PACKETS);
  }
  seen.reverseTcpFlags = record.number(Field.REVERSE_TCP_FLAGS) & 0xff;
  if (record.has(Field.BIFLOW_DIRECTION)) {
    seen.sourceRole = SOURCE_ROLES[record.number(Field.BIFLOW_DIRECTION)] ?? Role.UNKNOWN;
  }
}

/** A packet report (RFC 5476) has the packet's first bytes in place of addresses and counters. */
function readSampledHeader(record: Template, seen: Observation): void {
  const field = record.has(Field.FRAME) ? Field.FRAME : Field.IP_HEADER;
  if (!record.has(field)) return;
  seen.headerType = field === Field.FRAME ? HeaderType.ETHERNET : HeaderType.IP;
  seen.headerAt = record.at(field);
  seen.headerLength = record.length(field);
  seen.packets ||= 1;
  seen.bytes ||= record.number(Field.FRAME_LENGTH);
}

function extraOf(record: Template): Record<string, string> | null {
  const entries = record.extras
    .filter(({ place }) => record.has(place))
    .map(({ place, label, kind }) => [label, fieldText(record.bytes(place), kind)]);
  return entries.length > 0 ? Object.fromEntries(entries) : null;
}

export interface FlowSetReading {
  header: ExportHeader;
  /** Unix milliseconds, from an options record, or 0. */
  bootTime: number;
  /** Scratch objects. Records are handed over in groups, so that the taker can look ahead. */
  group: readonly Observation[];
  /** Takes the first `count` of `group`, which it may change. */
  takeGroup(count: number): void;
}

/** Returns the number of records. Throws at one that runs past the set, after taking those before it. */
export function readFlowSet(set: DataSet, record: Template, reading: FlowSetReading): number {
  const { header, bootTime, group, takeGroup } = reading;
  // Asked once for the set, since most templates have neither.
  const hasLink = record.declaresAny(LINK_FIELDS);
  const hasRate = record.declaresAny(RATE_FIELDS);
  let count = 0;
  try {
    for (let at = set.start; at + record.minLength <= set.end;) {
      at += record.moveTo(set.data, at, set.end);
      const seen = group[count % group.length];
      seen.clear();
      readAddresses(record, seen);
      readTransport(record, seen);
      readPorts(record, seen);
      if (hasLink) readLink(record, seen);
      readCounters(record, seen);
      readTimes(record, header, bootTime, seen);
      if (hasRate) seen.samplingRate = statedRate(record);
      seen.samplerId = idOf(record, Field.SAMPLER_ID);
      if (seen.ipVersion === 0) readSampledHeader(record, seen);
      if (record.extras.length > 0) seen.extra = extraOf(record);
      if (++count % group.length === 0) takeGroup(group.length);
    }
  } finally {
    takeGroup(count % group.length);
  }
  return count;
}

export function readOptionSet(set: DataSet, record: Template): ExporterOption[] {
  const options: ExporterOption[] = [];
  for (let at = set.start; at + record.minLength <= set.end;) {
    at += record.moveTo(set.data, at, set.end);
    options.push({
      samplingRate: statedRate(record),
      samplerId: idOf(record, Field.SAMPLER_ID),
      templateId: idOf(record, Field.TEMPLATE_ID),
      port: record.number(Field.INPUT),
      portName: textOf(record.bytes(Field.INTERFACE_NAME)),
      bootTime: record.number(Field.BOOT_TIME),
    });
  }
  return options;
}
