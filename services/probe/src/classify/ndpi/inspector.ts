import { IpProtocol } from '../../../../../libs/net/ip-protocols.js';
import type { PacketView, Verdict } from '../classifier.js';
import { Findings } from '../findings.js';
import { FIRST_CONTENT_CONFIDENCE, FlowStruct, type NativeMemory, type NdpiLibrary } from './library.js';
import { currentName, isWanted, RISK_BY_BIT } from './names.js';
import { STAND_IN_BYTES, writeStandIn } from './stand-in-packet.js';

/** Flows that libndpi follows at once. Beyond it, a new flow takes the place of an older one. */
export const MAX_NDPI_FLOWS = 8192;
/** Packets with payload that it is shown of each flow. */
export const MAX_NDPI_PAYLOADS = 10;

const NONE = -1;
const WORDS_PER_FLOW = FlowStruct.SIZE / 4;

/** The third layer: a pool of libndpi's flow states, lent to the flows that nothing else has named. */
export class NdpiInspector {
  onEviction: () => void = () => {};
  private readonly flows: NativeMemory;
  private readonly flowWords: Int32Array;
  private readonly packet: NativeMemory;
  private readonly addresses: bigint[] = [];
  /** By slot: its entry in the pool plus one, or 0. */
  private readonly entryOfSlot: Uint16Array;
  private readonly slotOfEntry: Int32Array;
  /** By entry and direction: the latest TCP sequence number, to pass over retransmissions. */
  private readonly sequences: Float64Array;
  private readonly freeEntries: number[] = [];
  private nextVictim = 0;
  /** Keyed by both protocol ids and the risks that are shown. */
  private readonly verdicts = new Map<number, Verdict>();

  constructor(
    private readonly library: NdpiLibrary,
    capacity: number,
  ) {
    const entries = Math.min(capacity, MAX_NDPI_FLOWS);
    library.enable(isWanted);
    this.flows = library.allocate(entries * FlowStruct.SIZE);
    this.flowWords = new Int32Array(this.flows.bytes.buffer);
    this.packet = library.allocate(STAND_IN_BYTES);
    this.entryOfSlot = new Uint16Array(capacity);
    this.slotOfEntry = new Int32Array(entries).fill(NONE);
    this.sequences = new Float64Array(2 * entries);
  }

  /** Shows libndpi a TCP or UDP packet. `index` counts the flow's earlier packets with payload. */
  inspect(slot: number, packet: PacketView, direction: number, index: number): Verdict | null {
    const entry = index === 0 ? this.admit(slot) : this.entryOfSlot[slot] - 1;
    if (entry === NONE) return null;
    if (packet.proto === IpProtocol.TCP) {
      if (this.sequences[2 * entry + direction] === packet.tcpSequence) return null;
      this.sequences[2 * entry + direction] = packet.tcpSequence;
    }
    const length = writeStandIn(this.packet.bytes, packet);
    this.library.processPacket(this.addresses[entry], this.packet.address, length, Math.floor(packet.time * 1000));
    const verdict = this.verdictOf(entry);
    if (index + 1 >= MAX_NDPI_PAYLOADS) this.forget(slot);
    return verdict;
  }

  follows(slot: number): boolean {
    return this.entryOfSlot[slot] !== 0;
  }

  forget(slot: number): void {
    const entry = this.entryOfSlot[slot] - 1;
    if (entry === NONE) return;
    this.library.freeFlowData(this.addresses[entry]);
    this.flowWords.fill(0, entry * WORDS_PER_FLOW, (entry + 1) * WORDS_PER_FLOW);
    this.entryOfSlot[slot] = 0;
    this.slotOfEntry[entry] = NONE;
    this.freeEntries.push(entry);
  }

  close(): void {
    for (const slot of this.slotOfEntry) if (slot !== NONE) this.forget(slot);
    this.library.close();
  }

  private admit(slot: number): number {
    const { addresses, freeEntries, slotOfEntry } = this;
    if (freeEntries.length === 0 && addresses.length === slotOfEntry.length) {
      this.forget(slotOfEntry[this.nextVictim]);
      this.nextVictim = (this.nextVictim + 1) % slotOfEntry.length;
      this.onEviction();
    }
    const entry =
      freeEntries.pop() ?? addresses.push(this.flows.address + BigInt(addresses.length * FlowStruct.SIZE)) - 1;
    slotOfEntry[entry] = slot;
    this.entryOfSlot[slot] = entry + 1;
    this.sequences[2 * entry] = this.sequences[2 * entry + 1] = NaN;
    return entry;
  }

  private verdictOf(entry: number): Verdict | null {
    const { bytes } = this.flows;
    const flow = entry * FlowStruct.SIZE;
    if (bytes[flow + FlowStruct.CONFIDENCE] < FIRST_CONTENT_CONFIDENCE) return null;
    const upper = bytes.readUInt16LE(flow + FlowStruct.UPPER_PROTOCOL);
    const lower = bytes.readUInt16LE(flow + FlowStruct.LOWER_PROTOCOL);
    const names = this.library.protocolNames;
    // One dissector may answer for another that is turned off.
    if (upper === 0 || !isWanted(names[upper])) return null;
    const risks = RISK_BY_BIT.filter(([bit]) => (bytes[flow + FlowStruct.RISKS + (bit >> 3)] >> (bit & 7)) & 1);
    const key = risks.reduce((sum, risk) => sum | (1 << RISK_BY_BIT.indexOf(risk)), 0) * 2 ** 20 + upper * 1024 + lower;
    const known = this.verdicts.get(key);
    if (known) return known;

    const findings = new Findings(currentName(names[lower || upper]));
    if (lower !== 0) findings.setApp(currentName(names[upper]));
    findings.category ??= this.library.categoryOf(upper);
    for (const [, risk] of risks) findings.addRisk(risk);
    this.verdicts.set(key, findings);
    return findings;
  }
}
