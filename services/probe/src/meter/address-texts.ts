import { formatIpv4, formatIpv6 } from '../../../../libs/net/ip.js';
import { State, type FlowTable } from './flow-table.js';

const PLACE_BITS = 15;
/** 2^32 divided by the golden ratio, which spreads neighbouring addresses evenly. */
const SPREAD = 0x9e3779b1 | 0;

/** Spells the addresses of flows. Hosts recur, so the latest IPv4 spellings are kept. */
export class AddressTexts {
  private readonly values = new Int32Array(2 ** PLACE_BITS);
  private readonly texts = new Array<string>(2 ** PLACE_BITS).fill(formatIpv4(0));
  private readonly ipv6 = Buffer.alloc(16);

  constructor(private readonly table: FlowTable) {}

  of(slot: number, direction: number): string {
    if (this.table.state(slot) & State.IPV6) {
      this.table.copyIpv6Address(slot, direction, this.ipv6);
      return formatIpv6(this.ipv6);
    }
    const value = this.table.ipv4Address(slot, direction);
    const place = Math.imul(value, SPREAD) >>> (32 - PLACE_BITS);
    if (this.values[place] !== value) {
      this.values[place] = value;
      this.texts[place] = formatIpv4(value);
    }
    return this.texts[place];
  }
}
