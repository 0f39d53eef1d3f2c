export interface Service {
  readonly app: string;
  readonly category: string;
}

/** An entry with a `*` in it, as the text before the star and the rest of the starred label. */
interface StarredEntry {
  readonly before: string;
  readonly after: string;
  readonly service: Service;
}

const HEADING = /^\[(\S+)\] (\S+)$/;
const LONGEST_NAME = 253;
/** `.de`, `.co.uk`, `.com.br`: what a closing `.*` stands for. */
const COUNTRY_ENDING = /\.(?:com?\.)?[a-z]{2}$/;

/** Whether `labels`, the part of a name that precedes the entry's parent domain, end in the entry's own. */
function endsInEntry(labels: string, { before, after }: StarredEntry): boolean {
  const lastLabel = labels.lastIndexOf('.') + 1;
  const start = lastLabel - (before.lastIndexOf('.') + 1);
  if (start < 0 || (start > 0 && labels[start - 1] !== '.')) return false;
  return (
    labels.length - start >= before.length + after.length && labels.startsWith(before, start) && labels.endsWith(after)
  );
}

/** Domains and the services that own them, in the format that data/service-domains.txt describes. */
export class DomainTable {
  readonly services: Service[] = [];
  /** By service name. */
  readonly categories = new Map<string, string>();
  private readonly domains = new Map<string, Service>();
  /** Keyed by the domain under the starred label. */
  private readonly starred = new Map<string, StarredEntry[]>();

  constructor(text: string) {
    let service: Service | undefined;
    for (const line of text.split(/\r?\n/)) {
      if (line === '' || line.startsWith('#')) continue;
      const heading = HEADING.exec(line);
      if (heading) {
        service = { app: heading[1], category: heading[2] };
        this.services.push(service);
        this.categories.set(service.app, service.category);
      } else if (service && !line.startsWith('[')) {
        for (const entry of line.split(' ')) this.add(entry, service);
      } else {
        throw new Error(`The list of service domains needs "[Service] Category" at: ${line}`);
      }
    }
  }

  private add(entry: string, service: Service): void {
    const star = entry.indexOf('*');
    if (star === -1 || star === entry.length - 1) {
      this.domains.set(entry, service);
      return;
    }
    const dot = entry.indexOf('.', star);
    const parent = entry.slice(dot + 1);
    const starred = { before: entry.slice(0, star), after: entry.slice(star + 1, dot), service };
    this.starred.set(parent, [...(this.starred.get(parent) ?? []), starred]);
  }

  lookUp(name: string): Service | null {
    const host = (name.endsWith('.') ? name.slice(0, -1) : name).toLowerCase();
    if (host.length > LONGEST_NAME || host.endsWith('*')) return null;
    const service = this.longestSuffix(host);
    return service ?? (COUNTRY_ENDING.test(host) ? this.longestSuffix(host.replace(COUNTRY_ENDING, '.*')) : null);
  }

  private longestSuffix(host: string): Service | null {
    for (let start = 0, dot = host.indexOf('.'); dot !== -1; start = dot + 1, dot = host.indexOf('.', start)) {
      const suffix = host.slice(start);
      const entries = start === 0 ? undefined : this.starred.get(suffix);
      const starred = entries?.find((entry) => endsInEntry(host.slice(0, start - 1), entry));
      const service = starred?.service ?? this.domains.get(suffix);
      if (service) return service;
    }
    return null;
  }
}
