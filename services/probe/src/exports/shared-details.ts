import type { FlowDetails } from '../../../../libs/flow/details.js';

const SMALL_INTEGER_MASK = 0x3fffffff;

/** Most flows differ in nothing but their router's ports and sampling rate, so they share their details. */
export class SharedDetails {
  private readonly known = new Map<number, FlowDetails>();

  of(input: number, output: number, rate: number): FlowDetails | null {
    if (input === 0 && output === 0 && rate === 1) return null;
    const key = (Math.imul(input, 0x9e3779b1) ^ Math.imul(output, 0x85ebca6b) ^ rate) & SMALL_INTEGER_MASK;
    const known = this.known.get(key);
    const hasPorts = (known?.routerPorts?.input ?? 0) === input && (known?.routerPorts?.output ?? 0) === output;
    if (known && hasPorts && (known.samplingRate ?? 1) === rate) return known;
    const details: FlowDetails = {};
    if (input !== 0 || output !== 0) details.routerPorts = { input, output };
    if (rate !== 1) details.samplingRate = rate;
    this.known.set(key, details);
    return details;
  }

  clear(): void {
    this.known.clear();
  }
}
