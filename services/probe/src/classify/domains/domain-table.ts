export interface Service {
  readonly app: string;
  readonly category: string;
}

/** A first label with a `*` in it, as the text before and after the star. */
interface LabelPattern {
  readonly prefix: string;
  readonly suffix: string;
  readonly service: Service;
}

const HEADING = /^\[(\S+)\] (\S+)$/;
const LONGEST_NAME = 253;
/** `.de`, `.co.uk`, `.com.br`: what `.*` stands for at the end of an entry. */
const COUNTRY_ENDING = /\.(?:com?\.)?[a-z]{2}$/;

/** Domains and the services that own them, in the format that data/service-domains.txt describes. */
export class DomainTable {
  readonly services: Service[] = [];
  /** By service name. */
  readonly categories: ReadonlyMap<string, string>;
  private readonly domains = new Map<string, Service>();
  /** Keyed by the domain under the starred label. */
  private readonly patterns = new Map<string, LabelPattern[]>();

  constructor(text: string) {
    for (const line of text.split('\n')) {
      if (line === '' || line.startsWith('#')) continue;
      const heading = line.startsWith('[') ? HEADING.exec(line) : null;
      if (heading) this.services.push({ app: heading[1], category: heading[2] });
      else for (const entry of line.split(' ')) this.add(entry, this.services[this.services.length - 1]);
    }
    this.categories = new Map(this.services.map(({ app, category }) => [app, category]));
  }

  private add(entry: string, service: Service): void {
    const star = entry.indexOf('*');
    const dot = entry.indexOf('.');
    if (star === -1 || star > dot) {
      this.domains.set(entry, service);
      return;
    }
    const parent = entry.slice(dot + 1);
    const pattern = { prefix: entry.slice(0, star), suffix: entry.slice(star + 1, dot), service };
    this.patterns.set(parent, [...(this.patterns.get(parent) ?? []), pattern]);
  }

  lookUp(name: string): Service | null {
    const host = name.toLowerCase().replace(/\.$/, '');
    if (host.length > LONGEST_NAME) return null;
    const service = this.longestSuffix(host);
    return service ?? (COUNTRY_ENDING.test(host) ? this.longestSuffix(host.replace(COUNTRY_ENDING, '.*')) : null);
  }

  private longestSuffix(host: string): Service | null {
    let label = '';
    for (let start = 0, dot = host.indexOf('.'); dot !== -1; start = dot + 1, dot = host.indexOf('.', start)) {
      const suffix = host.slice(start);
      const service = this.byPattern(label, suffix) ?? this.domains.get(suffix);
      if (service) return service;
      label = host.slice(start, dot);
    }
    return null;
  }

  private byPattern(label: string, parent: string): Service | undefined {
    const patterns = label === '' ? undefined : this.patterns.get(parent);
    return patterns?.find(({ prefix, suffix }) => label.startsWith(prefix) && label.endsWith(suffix))?.service;
  }
}
