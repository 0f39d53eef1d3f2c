import { LRUCache } from 'lru-cache';

/** From the weakest to the strongest. `request` is the name that a client asked a server for. */
export const NAME_SOURCES = ['request', 'dns', 'ptr', 'llmnr', 'netbios', 'mdns', 'dhcp', 'label'] as const;
export type NameSource = (typeof NAME_SOURCES)[number];

/** Higher for a stronger source, and -1 for none. */
export const nameRank = (source: NameSource | null): number => (source ? NAME_SOURCES.indexOf(source) : -1);

const MAX_NAMES = 65_536;
const MAX_NAME_LENGTH = 255;

export interface KnownName {
  name: string;
  source: NameSource;
}

/** The best name of each address, kept apart from the hosts: a DNS answer comes before its host's first packet. */
export class NameBook {
  // Bounded by size rather than by count, since a count makes the cache allocate all of its slots at once.
  private readonly learnt = new LRUCache<string, KnownName>({ maxSize: MAX_NAMES, sizeCalculation: () => 1 });
  private labels: ReadonlyMap<string, string> = new Map();

  get(ip: string): KnownName | undefined {
    const label = this.labels.get(ip);
    return label === undefined ? this.learnt.get(ip) : { name: label, source: 'label' };
  }

  /** Returns whether the name was taken. A newer name replaces one from an equal or weaker source. */
  learn(ip: string, name: string, source: NameSource): boolean {
    const known = this.learnt.get(ip);
    if (name === '' || (known?.name === name && known.source === source)) return false;
    if (known && nameRank(known.source) > nameRank(source)) return false;
    this.learnt.set(ip, { name: name.slice(0, MAX_NAME_LENGTH), source });
    return true;
  }

  /** Returns the addresses whose names may have changed. */
  setLabels(labels: ReadonlyMap<string, string>): string[] {
    const touched = [...this.labels.keys(), ...labels.keys()];
    this.labels = labels;
    return touched;
  }
}
