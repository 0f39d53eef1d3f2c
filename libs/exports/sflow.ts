// sFlow version 5, as in sflow.org's specification. Every structure is XDR: big-endian words.
import { uint32 } from '../net/integers.js';
import { formatAddress } from '../net/ip.js';
import { readMac } from '../net/mac.js';
import { MalformedExport } from './bytes.js';
import type { ExportHeader } from './header.js';
import { HeaderType, type Observation, type ObservationHandler } from './observation.js';

const WORD = 4;
const Sample = { FLOW: 1, EXPANDED_FLOW: 3 } as const;
const FlowData = { HEADER: 1, ETHERNET: 2, IPV4: 3, IPV6: 4, SWITCH: 1001 } as const;
/** By address type: unknown, IPv4, IPv6. */
const ADDRESS_LENGTHS = [0, 4, 16];
const HEADER_TYPES = new Map([
  [1, HeaderType.ETHERNET],
  [7, HeaderType.PPP],
  [11, HeaderType.IP],
  [12, HeaderType.IP],
  [15, HeaderType.WIFI],
]);
/** The index that stands for the device itself. A compact interface word above it says "dropped" or "several". */
const INTERNAL_INTERFACE = 0x3fffffff;
const SOURCE_INDEX_MASK = 0xffffff;
const MAX_VLAN_ID = 4094;
const PADDED_MAC = 8;

class Cursor {
  constructor(
    readonly data: Buffer,
    private at: number,
    private readonly end: number,
  ) {}

  /** Steps over `length` bytes, and returns where they start. */
  skip(length: number): number {
    if (this.at + length > this.end) throw new MalformedExport('sFlow: a structure runs past its declared length');
    this.at += length;
    return this.at - length;
  }

  word(): number {
    return uint32(this.data, this.skip(WORD));
  }

  /** A structure that starts with its length. This cursor steps by that length, whatever is read of it. */
  opaque(): Cursor {
    const length = this.word();
    const start = this.skip(length);
    return new Cursor(this.data, start, start + length);
  }
}

export interface SflowDatagram {
  header: ExportHeader;
  /** The address that the device names itself by, if any. */
  agent: string | null;
  samples: { isExpanded: boolean; body: Cursor }[];
}

/** Checks the datagram's framing, and finds its flow samples. Counter samples are passed over. */
export function openSflow(data: Buffer, arrival: number): SflowDatagram {
  const input = new Cursor(data, WORD, data.length);
  const length = ADDRESS_LENGTHS[input.word()] as number | undefined;
  if (length === undefined) throw new MalformedExport("sFlow: the agent's address is of an unknown type");
  const agent = length === 0 ? null : formatAddress(data, input.skip(length), length);
  const header: ExportHeader = {
    format: 'sFlow v5',
    domain: input.word(),
    sequence: input.word(),
    time: arrival,
    uptime: input.word(),
  };
  const samples: SflowDatagram['samples'] = [];
  for (let left = input.word(); left > 0; left--) {
    const type = input.word();
    const body = input.opaque();
    const isExpanded = type === Sample.EXPANDED_FLOW;
    if (isExpanded || type === Sample.FLOW) samples.push({ isExpanded, body });
  }
  return { header, agent, samples };
}

function readInterface(input: Cursor, isExpanded: boolean): number {
  const format = isExpanded ? input.word() : 0;
  const index = input.word();
  const isPort = isExpanded ? format === 0 && index !== INTERNAL_INTERFACE : index < INTERNAL_INTERFACE;
  return isPort ? index : 0;
}

function readHeader(input: Cursor, seen: Observation): void {
  const type = HEADER_TYPES.get(input.word());
  // The frame's length outranks the lengths in other records, on which vendors disagree.
  seen.bytes = input.word() || seen.bytes;
  input.skip(WORD); // The count of stripped bytes.
  const length = input.word();
  seen.headerAt = input.skip(length);
  seen.headerLength = type === undefined ? 0 : length;
  seen.headerType = type ?? HeaderType.ETHERNET;
}

function readEthernet(input: Cursor, seen: Observation): void {
  const length = input.word();
  if (seen.headerLength === 0) seen.bytes = length;
  seen.sourceMac = readMac(input.data, input.skip(PADDED_MAC));
  seen.destinationMac = readMac(input.data, input.skip(PADDED_MAC));
}

function readIp(input: Cursor, ipVersion: number, seen: Observation): void {
  const length = input.word();
  const addressLength = ipVersion === 6 ? 16 : 4;
  seen.bytes ||= length;
  seen.proto = input.word() & 0xff;
  seen.setAddresses(ipVersion, input.data, input.skip(addressLength), input.skip(addressLength));
  seen.sourcePort = input.word() & 0xffff;
  seen.destinationPort = input.word() & 0xffff;
  seen.tcpFlags = input.word() & 0xff;
}

function readFlowData(type: number, input: Cursor, seen: Observation): void {
  if (type === FlowData.HEADER) readHeader(input, seen);
  else if (type === FlowData.ETHERNET) readEthernet(input, seen);
  else if (type === FlowData.IPV4) readIp(input, 4, seen);
  else if (type === FlowData.IPV6) readIp(input, 6, seen);
  else if (type === FlowData.SWITCH) {
    const vlan = input.word();
    if (vlan <= MAX_VLAN_ID) seen.vlan = vlan;
  }
}

function readSample(input: Cursor, isExpanded: boolean, seen: Observation): void {
  input.skip(isExpanded ? 2 * WORD : WORD); // The sequence number, and the expanded form's source type.
  const source = isExpanded ? input.word() : input.word() & SOURCE_INDEX_MASK;
  seen.samplingRate = input.word();
  input.skip(2 * WORD); // The sample pool and the drops.
  seen.input = readInterface(input, isExpanded);
  seen.output = readInterface(input, isExpanded);
  seen.isEgress = source !== 0 && source === seen.output && source !== seen.input;
  seen.packets = 1;
  for (let left = input.word(); left > 0; left--) readFlowData(input.word(), input.opaque(), seen);
}

/** Throws at a sample that is broken inside, after taking those before it. */
export function readSflow({ header, samples }: SflowDatagram, seen: Observation, take: ObservationHandler): void {
  for (const { isExpanded, body } of samples) {
    seen.clear();
    readSample(body, isExpanded, seen);
    seen.first = seen.last = header.time;
    take(seen);
  }
}
