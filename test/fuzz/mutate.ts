import type { Input } from './target.js';
import type { Comparison } from './tracer.js';

export const MAX_PARTS = 64;
export const MAX_PART_BYTES = 16 * 1024;
const EDGE_VALUES = [0, 1, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0x8000, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff];
const EDGE_TEXTS = [
  '-1',
  '0.5',
  '1e999',
  '1e300',
  '65536',
  '4294967296',
  '9'.repeat(320),
  'null',
  '__proto__',
  'İ',
  '😀',
];

export interface Hints {
  corpus: Input[];
  words: Buffer[];
  comparisons: Comparison[];
}

const below = (limit: number) => Math.floor(Math.random() * limit);
export const oneOf = <Item>(items: readonly Item[]) => items[below(items.length)];
/** Small more often than large. */
const upTo = (limit: number) => below(below(below(limit) + 1) + 1) + 1;

const spliced = (part: Buffer, at: number, removed: number, added: Uint8Array) =>
  Buffer.concat([part.subarray(0, at), added, part.subarray(at + removed)]);
const overwritten = (part: Buffer, added: Uint8Array, at = below(part.length)) =>
  spliced(part, at, added.length, added);
const inserted = (part: Buffer, added: Uint8Array) => spliced(part, below(part.length + 1), 0, added);
const placed = (part: Buffer, added: Uint8Array) => (below(2) ? overwritten : inserted)(part, added);
const pieceOf = (part: Buffer, at = below(part.length)) => part.subarray(at, at + upTo(part.length));

/** A random one of the ways to write a value, in which numbers up to `largest` fit. */
function encoding(largest = 0) {
  const width = oneOf([1, 2, 4].filter((bytes) => largest < 256 ** bytes)) ?? 4;
  const isLittleEndian = below(4) === 0;
  return (value: number | string) => {
    if (typeof value === 'string') return Buffer.from(value);
    const bytes = Buffer.from([value >> 24, value >> 16, value >> 8, value].slice(-width));
    return isLittleEndian ? bytes.reverse() : bytes;
  };
}

function withComparisonMet(part: Buffer, { comparisons }: Hints) {
  const pair = oneOf(comparisons) ?? [0, 0];
  const [found, wanted] = (below(4) ? pair : pair.toReversed()).map(encoding(Math.max(...pair.map(Number)) || 0));
  const at = Math.max(part.indexOf(found, below(part.length)), 0) || part.indexOf(found);
  return at < 0 ? overwritten(part, wanted) : spliced(part, at, found.length, wanted);
}

/** Replaces a whole word or number of text. */
function withWordReplaced(part: Buffer, word: Buffer) {
  const match = oneOf([...part.toString('latin1').matchAll(/\w+/g)]);
  return match ? spliced(part, match.index, match[0].length, word) : word;
}

const BYTE_CHANGES: ((part: Buffer, hints: Hints) => Buffer)[] = [
  (part, _, at = below(part.length)) => overwritten(part, Uint8Array.of(part[at] ^ (1 << below(8))), at),
  (part, _, at = below(part.length)) => overwritten(part, Uint8Array.of(part[at] + below(17) - 8), at),
  (part) => placed(part, Uint8Array.of(below(256))),
  (part) => overwritten(part, Uint8Array.of(below(256)), upTo(64) - 1),
  (part) => overwritten(part, encoding()(oneOf(EDGE_VALUES))),
  (part) => spliced(part, below(part.length), upTo(part.length), Buffer.alloc(0)),
  (part) => part.subarray(0, below(part.length)),
  (part) => inserted(part, Buffer.concat(Array(upTo(200)).fill(pieceOf(part).subarray(0, upTo(32))))),
  (part, { corpus }) => placed(part, pieceOf(oneOf(oneOf(corpus)))),
  (part, { words }) => placed(part, oneOf(words)),
  (part, { words }) => withWordReplaced(part, below(4) ? oneOf(words) : Buffer.from(oneOf(EDGE_TEXTS))),
  withComparisonMet,
  withComparisonMet,
];

const PART_CHANGES: ((input: Input, at: number, hints: Hints) => Input)[] = [
  (input, at) => (input.length > 1 ? input.toSpliced(at, 1) : input),
  (input, at) => input.toSpliced(at, 0, ...Array(upTo(16)).fill(oneOf(input))),
  (input, at, _, other = below(input.length)) => input.with(at, input[other]).with(other, input[at]),
  (input, at, { corpus }) => input.toSpliced(at + below(2), below(2), oneOf(oneOf(corpus))),
  (input, at, { corpus }) => [...input.slice(0, at + 1), ...oneOf(corpus)],
  (input, at, _, cut = below(input[at].length)) =>
    input.toSpliced(at, 1, input[at].subarray(0, cut), input[at].subarray(cut)),
];

/** A new input, a few changes away. */
export function mutate(input: Input, hints: Hints) {
  for (let changes = upTo(12); changes > 0; changes--) {
    const at = below(input.length);
    if (below(6) === 0) input = oneOf(PART_CHANGES)(input, at, hints).slice(0, MAX_PARTS);
    else input = input.with(at, oneOf(BYTE_CHANGES)(input[at], hints).subarray(0, MAX_PART_BYTES));
  }
  return input;
}
