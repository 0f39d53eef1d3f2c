import { randomInt } from 'node:crypto';
import { ADDRESS_WORDS, type Observation } from '../../../../libs/exports/observation.js';

const BUCKET_BITS = 19;
export const MAX_CONVERSATIONS = 2 ** BUCKET_BITS;
/** Entries are numbered from 1. */
const NO_ENTRY = 0;

/** An entry's words. Those with two follow the order of the ends. Two entries fill a cache line. */
const enum Word {
  HASH_A,
  HASH_B,
  /** The number of the round that last saw it, times 8, plus the `Bit`s; 0 for an empty entry. */
  STATE,
  ROW,
  REPORTER = 4,
  REPORTED_UNTIL = 6,
  PER_ENTRY = 8,
}

const enum Bit {
  CLIENT_END = 1,
  PROVEN = 2,
  /** Seen in more than one round, which spares it once when room is needed. */
  RECURS = 4,
  ALL = 7,
}
const ROUND_SHIFT = 3;

export const NO_ROW = -1;
/** The most observations in one `prefetch`. A usual datagram has no more. */
export const LOOKAHEAD = 32;

function mix(hash: number, word: number, multiplier: number): number {
  const product = Math.imul(hash ^ word, multiplier);
  return product ^ (product >>> 15);
}

const bucketOf = (a: number, b: number): number => Math.imul(a ^ b, 0x9e3779b1) >>> (32 - BUCKET_BITS);

/** 0 if the source is the lower end, by an order that both directions agree on; else 1. */
function sourceEndOf({ addresses, sourcePort, destinationPort }: Observation): number {
  for (let word = 0; word < ADDRESS_WORDS; word++) {
    const other = addresses[ADDRESS_WORDS + word];
    if (addresses[word] !== other) return addresses[word] < other ? 0 : 1;
  }
  return sourcePort <= destinationPort ? 0 : 1;
}

/**
 * Remembers the latest conversations: which end is the client, who reports each direction, and which row of this
 * round takes its records. An entry is known by a seeded 64-bit hash; when one gives way, no count is lost.
 * The methods act on the entry that `find` has found.
 */
export class Conversations {
  /** Which of the two ends is the observation's source. */
  sourceEnd = 0;
  /** Entries are used in turn, so that few conversations take little memory, and little of the processor's cache. */
  private readonly words = new Int32Array((MAX_CONVERSATIONS + 1) * Word.PER_ENTRY);
  private readonly buckets = new Int32Array(MAX_CONVERSATIONS);
  private readonly nextInBucket = new Int32Array(MAX_CONVERSATIONS + 1);
  private latestEntry = NO_ENTRY;
  /** Of the observation that was hashed last. */
  private readonly hashes = new Int32Array(2);
  /** Buckets at first, then entries, then rows. */
  private readonly expected = new Int32Array(LOOKAHEAD);
  private readonly seeds = Int32Array.of(randomInt(2 ** 32), randomInt(2 ** 32));
  private round = 1;
  private at = 0;

  /** Returns false if it had to add the conversation. */
  find(seen: Observation): boolean {
    this.hash(seen);
    return this.enter(this.hashes[0], this.hashes[1]);
  }

  /**
   * Loads the observations' likeliest entries, and gives their rows. JavaScript has no prefetch instruction, but loads
   * in a short loop overlap, where `find` would wait for each in turn.
   */
  prefetch(group: readonly Observation[], count: number): Int32Array {
    const { expected, hashes, buckets, words } = this;
    for (let index = 0; index < count; index++) {
      this.hash(group[index]);
      expected[index] = bucketOf(hashes[0], hashes[1]);
    }
    for (let index = 0; index < count; index++) expected[index] = buckets[expected[index]];
    for (let index = 0; index < count; index++) expected[index] = words[expected[index] * Word.PER_ENTRY + Word.ROW];
    return expected;
  }

  get clientEnd(): number {
    return this.words[this.at + Word.STATE] & Bit.CLIENT_END;
  }

  get isProven(): boolean {
    return (this.words[this.at + Word.STATE] & Bit.PROVEN) !== 0;
  }

  get row(): number {
    return this.words[this.at + Word.ROW];
  }

  set row(row: number) {
    this.words[this.at + Word.ROW] = row;
  }

  setClientEnd(end: number, isProven: boolean): void {
    const kept = this.words[this.at + Word.STATE] & ~(Bit.PROVEN | Bit.CLIENT_END);
    this.words[this.at + Word.STATE] = kept | (isProven ? Bit.PROVEN : 0) | end;
  }

  /**
   * Whether `reporter` may count what `end` sent from `first` to `last`, in whole Unix seconds. The first to report
   * a direction keeps it, until another's record starts more than `slack` seconds after its latest one ended.
   */
  claim(end: number, reporter: number, first: number, last: number, slack: number): boolean {
    const { words } = this;
    const at = this.at + end;
    const holder = words[at + Word.REPORTER];
    // Differences are taken modulo 2^32, as the times are stored.
    if (holder !== 0 && holder !== reporter && ((first - words[at + Word.REPORTED_UNTIL]) | 0) <= slack) return false;
    if (holder !== reporter || ((last - words[at + Word.REPORTED_UNTIL]) | 0) > 0)
      words[at + Word.REPORTED_UNTIL] = last;
    words[at + Word.REPORTER] = reporter;
    return true;
  }

  /** Every entry's row lapses. */
  endRound(): void {
    this.round = (this.round % 2 ** 27) + 1;
  }

  private hash(seen: Observation): void {
    const { addresses, ipVersion, sourcePort, destinationPort } = seen;
    const end = (this.sourceEnd = sourceEndOf(seen));
    const ports = end === 0 ? (sourcePort << 16) | destinationPort : (destinationPort << 16) | sourcePort;
    const kind = (seen.vlan << 16) | (ipVersion << 8) | seen.proto;
    let a = mix(mix(this.seeds[0], kind, 0x9e3779b1), ports, 0x9e3779b1);
    let b = mix(mix(this.seeds[1], kind, 0x85ebca6b), ports, 0x85ebca6b);
    for (let word = ipVersion === 6 ? ADDRESS_WORDS - 1 : 0; word >= 0; word--) {
      const lower = addresses[end * ADDRESS_WORDS + word];
      const higher = addresses[(end ^ 1) * ADDRESS_WORDS + word];
      a = mix(mix(a, lower, 0xc2b2ae35), higher, 0x9e3779b1);
      b = mix(mix(b, higher, 0x27d4eb2f), lower, 0x85ebca6b);
    }
    this.hashes[0] = a;
    this.hashes[1] = b;
  }

  private enter(a: number, b: number): boolean {
    const { words } = this;
    for (let entry = this.buckets[bucketOf(a, b)]; entry !== NO_ENTRY; entry = this.nextInBucket[entry]) {
      const at = entry * Word.PER_ENTRY;
      if (words[at + Word.HASH_A] !== a || words[at + Word.HASH_B] !== b) continue;
      this.at = at;
      const state = words[at + Word.STATE];
      if (state >> ROUND_SHIFT === this.round) return true;
      words[at + Word.ROW] = NO_ROW;
      words[at + Word.STATE] = (this.round << ROUND_SHIFT) | (state & Bit.ALL) | Bit.RECURS;
      return true;
    }
    this.add(a, b);
    return false;
  }

  private add(a: number, b: number): void {
    const { words, buckets } = this;
    const entry = this.freeEntry();
    const at = (this.at = entry * Word.PER_ENTRY);
    words[at + Word.HASH_A] = a;
    words[at + Word.HASH_B] = b;
    words[at + Word.STATE] = this.round << ROUND_SHIFT;
    words[at + Word.ROW] = NO_ROW;
    words[at + Word.REPORTER] = words[at + Word.REPORTER + 1] = 0;
    this.nextInBucket[entry] = buckets[bucketOf(a, b)];
    buckets[bucketOf(a, b)] = entry;
  }

  /** The next entry in turn that has not recurred since its last turn. */
  private freeEntry(): number {
    const { words } = this;
    for (;;) {
      const entry = (this.latestEntry = (this.latestEntry % MAX_CONVERSATIONS) + 1);
      const at = entry * Word.PER_ENTRY;
      const state = words[at + Word.STATE];
      if (state & Bit.RECURS) words[at + Word.STATE] = state & ~Bit.RECURS;
      else {
        if (state !== 0) this.unlink(entry, bucketOf(words[at + Word.HASH_A], words[at + Word.HASH_B]));
        return entry;
      }
    }
  }

  private unlink(entry: number, bucket: number): void {
    const { buckets, nextInBucket } = this;
    let before = buckets[bucket];
    if (before === entry) buckets[bucket] = nextInBucket[entry];
    else {
      while (nextInBucket[before] !== entry) before = nextInBucket[before];
      nextInBucket[before] = nextInBucket[entry];
    }
  }
}
