import type { Database } from 'better-sqlite3';
import { KIND, UNLISTED, type Kind } from './schema.js';

/** The most series of applications, and again of networks. */
export const MAX_NAMED_SERIES = 4096;
/** The series that break hosts down number at most this many times the most hosts. */
export const DETAILS_PER_HOST = 16;
const MAX_NAME_LENGTH = 255;

export class SeriesRef {
  name: string | null = null;
  /** For a host: the series that break it down. */
  applications: Map<string, SeriesRef> | null = null;
  transports: Map<string, SeriesRef> | null = null;

  constructor(
    readonly id: number,
    readonly kind: Kind,
  ) {}
}

type StoredSeries = [id: number, kind: Kind, host: number, key: string, name: string | null];
type ListedKind = typeof KIND.application | typeof KIND.network | typeof KIND.host;

/** Which series one interface has, within their limits. Ids are given in memory and stored by `write`. */
export class Catalogue {
  private readonly listed = {
    [KIND.application]: new Map<string, SeriesRef>(),
    [KIND.network]: new Map<string, SeriesRef>(),
    [KIND.host]: new Map<string, SeriesRef>(),
  };
  private readonly unlistedRefs = Object.values(KIND).map((kind) => new SeriesRef(UNLISTED, kind));
  private added: StoredSeries[] = [];
  private readonly renamed = new Set<SeriesRef>();
  private details = 0;
  private lastId: number;

  constructor(
    private readonly db: Database,
    private readonly maxHosts: number,
    private readonly onRefusal: () => void,
  ) {
    this.lastId = Number(db.prepare("SELECT seq FROM sqlite_sequence WHERE name = 'series'").pluck().get() ?? 0);
    const byId = new Map<number, SeriesRef>();
    const rows = db.prepare<[], StoredSeries>('SELECT id, kind, host, key, name FROM series ORDER BY id').raw();
    for (const [id, kind, hostId, key, name] of rows.iterate()) {
      const ref = Object.assign(new SeriesRef(id, kind), { name });
      const host = byId.get(hostId);
      if (kind === KIND.host) byId.set(id, ref);
      if (host) this.details++;
      (host ? detailsOf(host, kind) : this.listed[kind as ListedKind]).set(key, ref);
    }
  }

  get hosts(): number {
    return this.listed[KIND.host].size;
  }

  /** How much of the tighter limit on hosts' series is used, from 0 to 1. */
  get fullness(): number {
    return Math.max(this.hosts, this.details / DETAILS_PER_HOST) / this.maxHosts;
  }

  unlisted(kind: Kind): SeriesRef {
    return this.unlistedRefs[kind];
  }

  knownHost(key: string): SeriesRef | undefined {
    return this.listed[KIND.host].get(key);
  }

  /** Makes the series if need be. At the limit it gives the kind's overflow, so that sums stay whole. */
  seriesOf(kind: ListedKind, key: string): SeriesRef {
    const table = this.listed[kind];
    const known = table.get(key);
    if (known) return known;
    if (table.size < (kind === KIND.host ? this.maxHosts : MAX_NAMED_SERIES)) return this.add(table, kind, 0, key);
    this.onRefusal();
    return this.unlisted(kind);
  }

  /** Null at the limit: the host's own series has the traffic all the same. */
  detailOf(host: SeriesRef, kind: Kind, key: string): SeriesRef | null {
    if (host.id === UNLISTED) return null;
    const table = detailsOf(host, kind);
    const known = table.get(key);
    if (known) return known;
    if (this.details >= this.maxHosts * DETAILS_PER_HOST) {
      this.onRefusal();
      return null;
    }
    this.details++;
    return this.add(table, kind, host.id, key);
  }

  rename(ref: SeriesRef, name: string | null): void {
    const shortened = name && name.slice(0, MAX_NAME_LENGTH);
    if (ref.name === shortened || ref.id === UNLISTED) return;
    ref.name = shortened;
    this.renamed.add(ref);
  }

  /** Call it in a transaction, and drop the catalogue if that fails. */
  write(): void {
    if (this.added.length + this.renamed.size === 0) return;
    const insert = this.db.prepare('INSERT INTO series (id, kind, host, key, name) VALUES (?, ?, ?, ?, ?)');
    for (const row of this.added) insert.run(...row);
    const rename = this.db.prepare('UPDATE series SET name = ? WHERE id = ?');
    for (const { name, id } of this.renamed) rename.run(name, id);
    this.added = [];
    this.renamed.clear();
  }

  private add(table: Map<string, SeriesRef>, kind: Kind, host: number, key: string): SeriesRef {
    const ref = new SeriesRef(++this.lastId, kind);
    table.set(key, ref);
    this.added.push([ref.id, kind, host, key, null]);
    return ref;
  }
}

function detailsOf(host: SeriesRef, kind: Kind): Map<string, SeriesRef> {
  return kind === KIND['host-application'] ? (host.applications ??= new Map()) : (host.transports ??= new Map());
}
