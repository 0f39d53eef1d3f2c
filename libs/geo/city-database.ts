import { readFileSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import { Reader, type Response } from 'mmdb-lib';
import { isV6 } from '../net/ip.js';
import { codeOf, UserError } from '../runtime/errors.js';
import type { Location } from './geo.js';

const MAX_CACHED_VALUES = 10_000;

interface Point {
  latitude?: unknown;
  longitude?: unknown;
}

/** MaxMind and DB-IP nest these; ip-location-db and IPinfo do not, and the latter writes numbers as text. */
type CityRecord = Response & Point & { city?: string | { names?: { en?: unknown } }; location?: Point };

/** A user's MMDB file of cities. All of it is held in memory. */
export class CityDatabase {
  private readonly reader: Reader<CityRecord>;

  constructor(path: string) {
    try {
      this.reader = new Reader(readFileSync(path), { cache: new LRUCache({ max: MAX_CACHED_VALUES }) });
    } catch (error) {
      const isSystemError = error instanceof Error && 'syscall' in error;
      const cause = isSystemError ? `it cannot be opened (${codeOf(error)})` : 'it is not an MMDB file';
      throw new UserError(`cannot read the city database ${path}: ${cause}. Check the value of --city-database.`);
    }
  }

  find(ip: string): Location | null {
    const record = this.recordOf(ip);
    if (!record) return null;
    const point: Point = record.location ?? record;
    const [latitude, longitude] = [point.latitude, point.longitude].map((value) => parseFloat(String(value)));
    if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) return null;
    const city: unknown = typeof record.city === 'object' ? record.city.names?.en : record.city;
    return { city: typeof city === 'string' && city !== '' ? city : null, latitude, longitude };
  }

  private recordOf(ip: string): CityRecord | null {
    if (isV6(ip) && this.reader.metadata.ipVersion === 4) return null;
    try {
      return this.reader.get(ip);
    } catch {
      // Damage in the middle of the file costs a city, not the list of hosts.
      return null;
    }
  }
}
