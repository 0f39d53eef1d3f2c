import { DAY_SECONDS } from './days.js';

const WORD_BITS = 32;

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The bits of the word with this index that lie from `from` up to `to`. */
function maskOf(index: number, from: number, to: number): number {
  const start = index * WORD_BITS;
  return (-1 << Math.max(0, from - start)) & (-1 >>> Math.max(0, start + WORD_BITS - to));
}

/** A bit for each second of a day: 10,800 bytes. */
export class DayBitmap {
  private readonly words = new Int32Array(DAY_SECONDS / WORD_BITS);

  constructor(runs: readonly number[]) {
    for (let at = 0; at < runs.length; at += 2) this.add(runs[at], runs[at + 1]);
  }

  add(from: number, to: number): void {
    for (let index = from >> 5; index * WORD_BITS < to; index++) this.words[index] |= maskOf(index, from, to);
  }

  /** How many of its seconds lie in `runs`. */
  countIn(runs: readonly number[]): number {
    let count = 0;
    for (let at = 0; at < runs.length; at += 2) {
      for (let index = runs[at] >> 5; index * WORD_BITS < runs[at + 1]; index++) {
        count += bitCount(this.words[index] & maskOf(index, runs[at], runs[at + 1]));
      }
    }
    return count;
  }

  countShared(other: DayBitmap): number {
    let count = 0;
    for (let index = 0; index < this.words.length; index++) count += bitCount(this.words[index] & other.words[index]);
    return count;
  }

  /** The runs from a second on. */
  runsFrom(from: number): number[] {
    const runs: number[] = [];
    for (let second = from; second < DAY_SECONDS; second++) {
      const word = this.words[second >> 5];
      const isInRun = runs.length % 2;
      if (word === (isInRun ? -1 : 0)) second |= WORD_BITS - 1;
      else if (((word >>> second) & 1) !== isInRun) runs.push(second);
    }
    if (runs.length % 2) runs.push(DAY_SECONDS);
    return runs;
  }
}
