import { networkMatcher, networkRange, type Network } from '../net/cidr.js';
import { formatAddress, ipv4Value, isV6 } from '../net/ip.js';
import type { Range, TextPattern } from './syntax.js';

export type Predicate<Value> = (value: Value) => boolean;

/** Bounds the memory of one remembering matcher. */
const MAX_REMEMBERED = 50_000;

export function anyOf<Value>(tests: Predicate<Value>[]): Predicate<Value> {
  if (tests.length === 1) return tests[0];
  return (value) => {
    for (const test of tests) if (test(value)) return true;
    return false;
  };
}

export function allOf<Value>(tests: Predicate<Value>[]): Predicate<Value> {
  if (tests.length === 1) return tests[0];
  return (value) => {
    for (const test of tests) if (!test(value)) return false;
    return true;
  };
}

/** Names and addresses repeat across flows, so each is worked out once. */
function remembering(test: Predicate<string>): Predicate<string> {
  const answers = new Map<string, boolean>();
  return (text) => {
    let answer = answers.get(text);
    if (answer === undefined) {
      answer = test(text);
      if (answers.size < MAX_REMEMBERED) answers.set(text, answer);
    }
    return answer;
  };
}

/** Goes back only to the latest `*`, so no pattern takes more than pattern length times text length steps. */
function matchesGlob(pattern: string, text: string): boolean {
  let inPattern = 0;
  let inText = 0;
  let afterStar = -1;
  let starEnd = 0;
  while (inText < text.length) {
    const wanted = pattern[inPattern];
    if (wanted === '*') {
      afterStar = ++inPattern;
      starEnd = inText;
    } else if (wanted === '?' || wanted === text[inText]) {
      inPattern++;
      inText++;
    } else if (afterStar < 0) return false;
    else {
      inPattern = afterStar;
      inText = ++starEnd;
    }
  }
  while (pattern[inPattern] === '*') inPattern++;
  return inPattern === pattern.length;
}

export function textMatcher(patterns: readonly TextPattern[]): Predicate<string | null | undefined> {
  const test = remembering((value) => {
    const folded = value.toLowerCase();
    return patterns.some(({ text, glob }) => (glob ? matchesGlob(text, folded) : text === folded));
  });
  return (value) => typeof value === 'string' && test(value);
}

export function numberMatcher(ranges: readonly Range[]): Predicate<number | null | undefined> {
  const test = anyOf<number>(
    ranges.map(({ low, high, open }) => (open ? (n) => n > low && n < high : (n) => n >= low && n <= high)),
  );
  return (value) => typeof value === 'number' && test(value);
}

const textOf = (bytes: Uint8Array): string => formatAddress(bytes, 0, bytes.length);

/** For addresses in their canonical spelling. */
export function addressMatcher(networks: readonly Network[]): Predicate<string> {
  if (networks.every(({ bytes, bits }) => bits === bytes.length * 8)) {
    const addresses = networks.map(({ bytes }) => textOf(bytes));
    const [only] = addresses;
    const set = new Set(addresses);
    return addresses.length === 1 ? (ip) => ip === only : (ip) => set.has(ip);
  }
  const v6Networks = networks.filter(({ bytes }) => bytes.length === 16);
  const inV6 = remembering(networkMatcher(v6Networks.map(({ cidr }) => cidr)));
  const inV4 = numberMatcher(
    networks
      .filter(({ bytes }) => bytes.length === 4)
      .map((network) => networkRange(network).map((end) => ipv4Value(textOf(end))))
      .map(([low, high]) => ({ low, high, open: false })),
  );
  return (ip) => (isV6(ip) ? inV6(ip) : inV4(ipv4Value(ip)));
}
