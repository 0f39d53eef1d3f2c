import { hashWords } from '../decode/hash.js';
import { FRAGMENT_KEY_WORDS, type Packet } from '../decode/packet.js';
import { NO_SLOT } from './flow-table.js';
import type { Meter } from './meter.js';

const SET_BITS = 11;
const PLACES_PER_SET = 8;
const PLACES = PLACES_PER_SET << SET_BITS;
const NO_PLACE = -1;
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

function setOf(packet: Packet, layer: number): number {
  return hashFragmentKey(packet, layer) >>> (32 - SET_BITS);
}

/**
 * Remembers the flow of each first fragment, since later ones have no ports. A datagram's hash chooses a set of places,
 * where it takes that of the oldest. With one place to a hash, two datagrams in flight would meet now and then.
 */
export class FragmentOwners {
  /** Of the flow that `find` last gave. */
  direction = 0;
  private readonly keys = new Int32Array(FRAGMENT_KEY_WORDS * PLACES);
  private readonly owners = new Float64Array(Owner.FIELDS * PLACES);
  /** For each set, how many datagrams it has taken. */
  private readonly turns = new Uint8Array(1 << SET_BITS);

  constructor(private readonly meter: Meter) {}

  /** `layer` is one of the packet's fragmented layers, and a first fragment. */
  remember(packet: Packet, layer: number, slot: number, direction: number): void {
    const set = setOf(packet, layer);
    let place = this.placeIn(set, packet, layer);
    if (place === NO_PLACE) place = set * PLACES_PER_SET + (this.turns[set]++ % PLACES_PER_SET);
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
    const place = this.placeIn(setOf(packet, layer), packet, layer);
    if (place === NO_PLACE) return NO_SLOT;
    const { owners } = this;
    const at = place * Owner.FIELDS;
    const slot = owners[at + Owner.SLOT] | 0;
    const serial = owners[at + Owner.SERIAL];
    if (serial === 0 || serial !== this.meter.serial(slot)) return NO_SLOT;
    if (Math.abs(packet.time - owners[at + Owner.TIME]) > LIFETIME_SECONDS) return NO_SLOT;
    this.direction = owners[at + Owner.DIRECTION] | 0;
    return slot;
  }

  private placeIn(set: number, { fragmentKeys }: Packet, layer: number): number {
    const { keys } = this;
    const key = layer * FRAGMENT_KEY_WORDS;
    for (let place = set * PLACES_PER_SET, end = place + PLACES_PER_SET; place < end; place++) {
      let same = 0;
      while (same < FRAGMENT_KEY_WORDS && keys[place * FRAGMENT_KEY_WORDS + same] === fragmentKeys[key + same]) same++;
      if (same === FRAGMENT_KEY_WORDS) return place;
    }
    return NO_PLACE;
  }
}
