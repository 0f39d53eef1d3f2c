import { newSizes } from '../../../../libs/flow/counters.js';
import { SIZE_BUCKETS, type FlowSide } from '../../../../libs/flow/record.js';
import { ROW_BYTES, State, Word, type FlowTable } from './flow-table.js';
import { float64Table } from './table-memory.js';

const FULL_COUNT = 255;
/** It has no upper bound, so a few of its packets could overflow the row's byte count. */
const LARGEST_BUCKET = SIZE_BUCKETS - 1;
const SIZES_AT = Word.SIZES * Int32Array.BYTES_PER_ELEMENT;
const SIZE_WORDS = (2 * SIZE_BUCKETS) / Int32Array.BYTES_PER_ELEMENT;
/** For each direction: packets by size, then bytes. */
const SPILL_FIELDS = SIZE_BUCKETS + 1;

/**
 * What each direction of a flow has sent since its last update: bytes, and packets by size.
 * The counters are narrow, to fit in the flow's row, and spill into wide ones before they can overflow.
 */
export class FlowCounters {
  private readonly sizes: Uint8Array;
  private readonly words: Int32Array;
  private readonly spilled: Float64Array;

  constructor(private readonly table: FlowTable) {
    this.words = table.words;
    this.sizes = new Uint8Array(this.words.buffer, this.words.byteOffset);
    this.spilled = float64Table(table.capacity * 2 * SPILL_FIELDS);
  }

  add(slot: number, direction: number, length: number, bucket: number): void {
    this.words[slot * Word.PER_ROW + Word.BYTES + direction] += length;
    const count = ++this.sizes[slot * ROW_BYTES + SIZES_AT + 2 * bucket + direction];
    if (count === FULL_COUNT || bucket === LARGEST_BUCKET) this.spill(slot, direction, bucket);
  }

  hasMoved(slot: number): boolean {
    const row = slot * Word.PER_ROW;
    let moved = this.words[row + Word.STATE] & State.SPILLED;
    for (let word = 0; word < SIZE_WORDS; word++) moved |= this.words[row + Word.SIZES + word];
    return moved !== 0;
  }

  /** Moves one direction's counts into `side`. Clear `State.SPILLED` once both are taken. */
  take(slot: number, direction: number, side: FlowSide): void {
    const sizes = newSizes();
    let packets = 0;
    for (let bucket = 0, at = slot * ROW_BYTES + SIZES_AT + direction; bucket < SIZE_BUCKETS; bucket++, at += 2) {
      packets += sizes[bucket] = this.sizes[at];
      this.sizes[at] = 0;
    }
    const bytesAt = slot * Word.PER_ROW + Word.BYTES + direction;
    side.sizes = sizes;
    side.packets = packets;
    side.bytes = this.words[bytesAt] >>> 0;
    this.words[bytesAt] = 0;
    if (this.table.state(slot) & State.SPILLED) this.takeSpilled((2 * slot + direction) * SPILL_FIELDS, side, sizes);
  }

  private takeSpilled(at: number, side: FlowSide, sizes: number[]): void {
    for (let bucket = 0; bucket < SIZE_BUCKETS; bucket++) {
      sizes[bucket] += this.spilled[at + bucket];
      side.packets += this.spilled[at + bucket];
    }
    side.bytes += this.spilled[at + SIZE_BUCKETS];
    this.spilled.fill(0, at, at + SPILL_FIELDS);
  }

  private spill(slot: number, direction: number, bucket: number): void {
    const at = (2 * slot + direction) * SPILL_FIELDS;
    const countAt = slot * ROW_BYTES + SIZES_AT + 2 * bucket + direction;
    const bytesAt = slot * Word.PER_ROW + Word.BYTES + direction;
    this.spilled[at + bucket] += this.sizes[countAt];
    this.spilled[at + SIZE_BUCKETS] += this.words[bytesAt] >>> 0;
    this.sizes[countAt] = this.words[bytesAt] = 0;
    this.table.mark(slot, State.SPILLED);
  }
}
