import { hashWords } from '../decode/hash.js';
import { FRAGMENT_KEY_WORDS, type Packet } from '../decode/packet.js';
import { NO_SLOT } from './flow-table.js';
import type { Meter } from './meter.js';

const PLACE_BITS = 14;
/** How long a first fragment speaks for the others; Linux gives up reassembly after as long. */
const LIFETIME_SECONDS = 30;

const enum Owner {
  SLOT,
  DIRECTION,
  SERIAL,
  TIME,
  FIELDS,
}

export function hashFragmentKey(packet: Packet, layer: number): number {
  const keys = packet.fragmentKeys;
  const at = layer * FRAGMENT_KEY_WORDS;
  return hashWords(keys[at], keys[at + 1], keys[at + 2], keys[at + 3]);
}

/** Remembers the flow of each first fragment, since later ones have no ports. A newer datagram may take an older one's place. */
export class FragmentOwners {
  /** Of the flow that `find` last gave. */
  direction = 0;
  private readonly keys = new Int32Array(FRAGMENT_KEY_WORDS << PLACE_BITS);
  private readonly owners = new Float64Array(Owner.FIELDS << PLACE_BITS);

  constructor(private readonly meter: Meter) {}

  /** `layer` is one of the packet's fragmented layers, and a first fragment. */
  remember(packet: Packet, layer: number, slot: number, direction: number): void {
    const place = hashFragmentKey(packet, layer) >>> (32 - PLACE_BITS);
    for (let word = 0; word < FRAGMENT_KEY_WORDS; word++) {
      this.keys[place * FRAGMENT_KEY_WORDS + word] = packet.fragmentKeys[layer * FRAGMENT_KEY_WORDS + word];
    }
    const at = place * Owner.FIELDS;
    this.owners[at + Owner.SLOT] = slot;
    this.owners[at + Owner.DIRECTION] = direction;
    this.owners[at + Owner.SERIAL] = this.meter.serial(slot);
    this.owners[at + Owner.TIME] = packet.time;
  }

  /** The slot of the flow that a later fragment belongs to, or `NO_SLOT`. */
  find(packet: Packet): number {
    const layer = packet.fragmentedLayers - 1;
    const place = hashFragmentKey(packet, layer) >>> (32 - PLACE_BITS);
    for (let word = 0; word < FRAGMENT_KEY_WORDS; word++) {
      const expected = packet.fragmentKeys[layer * FRAGMENT_KEY_WORDS + word];
      if (this.keys[place * FRAGMENT_KEY_WORDS + word] !== expected) return NO_SLOT;
    }
    const { owners } = this;
    const at = place * Owner.FIELDS;
    const slot = owners[at + Owner.SLOT] | 0;
    const serial = owners[at + Owner.SERIAL];
    if (serial === 0 || serial !== this.meter.serial(slot)) return NO_SLOT;
    if (Math.abs(packet.time - owners[at + Owner.TIME]) > LIFETIME_SECONDS) return NO_SLOT;
    this.direction = owners[at + Owner.DIRECTION] | 0;
    return slot;
  }
}
