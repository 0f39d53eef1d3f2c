import type { Payload } from './payload.js';
import type { Signature, SignatureMatch } from './signature.js';

/** The leading bytes that are compared as two 32-bit words, before anything else of a signature is touched. */
const HEAD_BYTES = 8;
/** A row of a {@link Shortlist}: mask and value of both words. */
const ROW = 4;

/** One opening of a signature. Every field is always set, so that all rules share one hidden class. */
interface Rule {
  readonly mask: readonly number[];
  readonly value: readonly number[];
  readonly min: number;
  readonly opening: boolean;
  readonly test: ((p: Payload) => boolean) | null;
  readonly match: SignatureMatch;
}

function wordOf(bytes: readonly number[], at: number): number {
  return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
}

function restHolds(rule: Rule, p: Payload): boolean {
  if (p.size < rule.min || (rule.opening && p.index > 0)) return false;
  for (let at = HEAD_BYTES; at < rule.mask.length; at++) {
    if ((p.u8(at) & rule.mask[at]) !== rule.value[at]) return false;
  }
  return rule.test === null || rule.test(p);
}

/** Rules to try in order, with their heads packed side by side so that a miss stays within a few cache lines. */
class Shortlist {
  private readonly heads: number[] = [];
  private readonly rules: Rule[] = [];
  private packed: Int32Array | null = null;

  add(rule: Rule): void {
    this.rules.push(rule);
    this.heads.push(wordOf(rule.mask, 0), wordOf(rule.value, 0), wordOf(rule.mask, 4), wordOf(rule.value, 4));
  }

  match(p: Payload, first: number, second: number): SignatureMatch | null {
    const heads = (this.packed ??= Int32Array.from(this.heads));
    for (let row = 0; row < heads.length; row += ROW) {
      if ((first & heads[row]) !== heads[row + 1] || (second & heads[row + 2]) !== heads[row + 3]) continue;
      const rule = this.rules[row / ROW];
      if (restHolds(rule, p)) return rule.match;
    }
    return null;
  }
}

type Pattern = Pick<Rule, 'mask' | 'value'>;

function hexPattern(hex: string): Pattern {
  const pairs = hex.split(' ');
  return {
    mask: pairs.map((pair) => (pair[0] === '?' ? 0 : 0xf0) | (pair[1] === '?' ? 0 : 0x0f)),
    value: pairs.map((pair) => parseInt(pair.replaceAll('?', '0'), 16)),
  };
}

function textPattern(text: string): Pattern {
  const value = text.split('').map((character) => character.charCodeAt(0));
  return { mask: value.map(() => 0xff), value };
}

function rulesOf(signature: Signature): Rule[] {
  const { l7, app = null, role = null, confirmations = 1, min = 1, opening = false, test = null } = signature;
  const match = { l7, app, role, confirmations };
  const patterns = [...(signature.bytes ?? []).map(hexPattern), ...(signature.text ?? []).map(textPattern)];
  if (patterns.length === 0) patterns.push({ mask: [0], value: [0] });
  return patterns.map(({ mask, value }) => ({ mask, value, min: Math.max(min, mask.length), opening, test, match }));
}

/**
 * The signatures of one transport. Those tied to a port come first, then those with a known first byte, then the
 * rest; within each group the catalogue's order decides.
 */
export class Matcher {
  /** Indexes into `portLists`; 0 where no signature names the port. */
  private readonly listOfPort = new Uint16Array(0x10000);
  private readonly portLists = [new Shortlist()];
  private readonly byFirstByte = Array.from({ length: 0x100 }, () => new Shortlist());
  private readonly anyFirstByte = new Shortlist();

  constructor(signatures: readonly Signature[]) {
    for (const signature of signatures) {
      for (const rule of rulesOf(signature)) {
        if (signature.ports) for (const port of signature.ports) this.addOnPort(port, rule);
        else this.addOnAnyPort(rule);
      }
    }
  }

  private addOnPort(port: number, rule: Rule): void {
    this.listOfPort[port] ||= this.portLists.push(new Shortlist()) - 1;
    this.portLists[this.listOfPort[port]].add(rule);
  }

  private addOnAnyPort(rule: Rule): void {
    const [mask] = rule.mask;
    const [value] = rule.value;
    if (mask === 0) return this.anyFirstByte.add(rule);
    if (mask === 0xff) return this.byFirstByte[value].add(rule);
    for (let byte = 0; byte <= 0xff; byte++) if ((byte & mask) === value) this.byFirstByte[byte].add(rule);
  }

  /** The payload must hold a byte or more. */
  match(p: Payload): SignatureMatch | null {
    const first = p.headWord(0);
    const second = p.headWord(4);
    const toPort = this.listOfPort[p.destinationPort];
    const fromPort = this.listOfPort[p.sourcePort];
    return (
      (toPort === 0 ? null : this.portLists[toPort].match(p, first, second)) ??
      (fromPort === 0 || fromPort === toPort ? null : this.portLists[fromPort].match(p, first, second)) ??
      this.byFirstByte[first >>> 24].match(p, first, second) ??
      this.anyFirstByte.match(p, first, second)
    );
  }
}
