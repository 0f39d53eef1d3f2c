import { MAX_BATCH_RECORDS, type Batch } from '../../flow/batch.js';
import type { FlowDetails } from '../../flow/details.js';
import { CONFIDENCES, RecordKind, SIZE_BUCKETS, type FlowRecord, type FlowSide } from '../../flow/record.js';
import { AddressTable } from './address-table.js';
import { ByteWriter } from './bytes.js';
import { BATCH_VERSION, Header, NO_REFERENCE, SidePart } from './layout.js';

/** With every optional part, and every count at its longest. */
const MAX_RECORD_BYTES = 320;
const EMPTY = Buffer.alloc(0);

let recordSpace: Buffer | undefined;
let addressTable: AddressTable | undefined;

function referenceIn(table: Map<string, number>, text: string): number {
  let reference = table.get(text);
  if (reference === undefined) table.set(text, (reference = table.size + 1));
  return reference;
}

/** Writes the records of one section, and the tables that they refer to. */
class SectionWriter {
  private readonly records = new ByteWriter((recordSpace ??= Buffer.allocUnsafe(MAX_BATCH_RECORDS * MAX_RECORD_BYTES)));
  private readonly addresses = (addressTable ??= new AddressTable());
  private readonly strings = new Map<string, number>();
  /** As JSON. Many flows have equal details, which a reader then parses and checks once. */
  private readonly details = new Map<string, number>();
  /** Often they are the very same object, which need not be turned into JSON again. */
  private readonly detailsObjects = new Map<FlowDetails, number>();
  private count = 0;

  constructor() {
    this.addresses.clear();
  }

  add(record: FlowRecord): void {
    const out = this.records;
    out.u8(record.kind);
    out.u8(record.proto);
    out.u8(CONFIDENCES.indexOf(record.confidence));
    out.u16(record.vlan);
    out.u16(record.outerVlan);
    out.f64(record.first);
    out.f64(record.last);
    out.u16(this.string(record.l7));
    out.u16(this.string(record.app));
    out.u16(this.string(record.category));
    out.u16(this.string(record.host));
    out.u16(record.exporter === null ? NO_REFERENCE : this.addresses.referenceTo(record.exporter));
    out.u16(this.detailsReference(record.details));
    this.side(record.client);
    this.side(record.server);
    this.count++;
  }

  /** A copy, since the writers' space is shared. */
  finish(): Buffer {
    if (this.count === 0) return EMPTY;
    const json = Buffer.from(`[${JSON.stringify([...this.strings.keys()])},[${[...this.details.keys()].join()}]]`);
    const head = new ByteWriter(Buffer.allocUnsafe(8));
    head.u16(this.count);
    head.u16(this.addresses.count);
    head.u32(json.length);
    return Buffer.concat([head.bytes, this.addresses.written(), json, this.records.written()]);
  }

  private side(side: FlowSide): void {
    const out = this.records;
    const hasQuality = side.retransmissions > 0 || side.outOfOrder > 0 || side.latency > 0;
    out.u16(this.addresses.referenceTo(side.ip));
    out.u16(side.port);
    out.u8(side.tcpFlags);
    out.u8((side.mac ? SidePart.MAC : 0) | (hasQuality ? SidePart.TCP_QUALITY : 0) | (side.sizes ? SidePart.SIZES : 0));
    out.varint(side.packets);
    out.varint(side.bytes);
    if (side.mac) out.u48(side.mac);
    if (hasQuality) {
      out.varint(side.retransmissions);
      out.varint(side.outOfOrder);
      out.varint(Math.max(0, Math.round(side.latency * 1000)));
    }
    if (side.sizes) this.sizes(side.sizes);
  }

  private sizes(sizes: number[]): void {
    let used = 0;
    for (let bucket = 0; bucket < SIZE_BUCKETS; bucket++) if (sizes[bucket] > 0) used |= 1 << bucket;
    this.records.u16(used);
    for (let bucket = 0; bucket < SIZE_BUCKETS; bucket++) if (sizes[bucket] > 0) this.records.varint(sizes[bucket]);
  }

  private string(text: string | null): number {
    return text === null ? NO_REFERENCE : referenceIn(this.strings, text);
  }

  private detailsReference(details: FlowDetails | null): number {
    if (details === null) return NO_REFERENCE;
    let reference = this.detailsObjects.get(details);
    if (reference !== undefined) return reference;
    this.detailsObjects.set(details, (reference = referenceIn(this.details, JSON.stringify(details))));
    return reference;
  }
}

function encodeSection(records: readonly FlowRecord[], sliceBit: number): Buffer {
  const section = new SectionWriter();
  for (const record of records) if ((record.kind & RecordKind.SLICE) === sliceBit) section.add(record);
  return section.finish();
}

/** The result owns its memory, so a worker thread may transfer it. */
export function encodeBatch({ records, ...meta }: Batch): Buffer {
  if (records.length > MAX_BATCH_RECORDS) throw new RangeError(`a batch holds at most ${MAX_BATCH_RECORDS} records`);
  const json = Buffer.from(JSON.stringify(meta));
  const slices = encodeSection(records, RecordKind.SLICE);
  const updates = encodeSection(records, 0);
  const out = new ByteWriter(Buffer.allocUnsafeSlow(Header.SIZE + json.length + slices.length + updates.length));
  out.u8(BATCH_VERSION);
  out.u32(json.length);
  out.u32(slices.length);
  for (const part of [json, slices, updates]) out.raw(part);
  return out.bytes;
}
