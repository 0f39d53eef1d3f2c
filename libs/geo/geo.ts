import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Reader, type Response } from 'mmdb-lib';
import { isSpecialAddress } from '../net/special-ranges.js';
import { installPath } from '../runtime/install.js';
import { AsTable } from './as-table.js';
import { CityDatabase } from './city-database.js';

export interface Location {
  city: string | null;
  latitude: number;
  longitude: number;
}

/** Where addresses are. Each takes a valid address, and gives null for one that is private or unknown. */
export interface Geo {
  /** ISO 3166 code, in upper case. */
  country(ip: string): string | null;
  asn(ip: string): number | null;
  asName(asn: number): string | null;
  location(ip: string): Location | null;
}

const COUNTRIES = '@ip-location-db/geo-whois-asn-country-mmdb/geo-whois-asn-country.mmdb';

/** The databases that ship with wiretop, and a user's cities. Each is loaded at its first use, as each takes 8 MiB or more. */
export class PackagedGeo implements Geo {
  private countries: Reader<Response & { country_code: string }> | undefined;
  private systems: AsTable | undefined;
  private cities: CityDatabase | undefined;

  constructor(private readonly cityFile: string | null = null) {}

  /** Throws a UserError for a file that cannot be used. */
  loadCities(): CityDatabase | undefined {
    return this.cityFile === null ? undefined : (this.cities ??= new CityDatabase(this.cityFile));
  }

  country(ip: string): string | null {
    // The database files some private ranges under the registry that holds their parent block.
    if (isSpecialAddress(ip)) return null;
    // The cache holds one small entry per country.
    this.countries ??= new Reader(readFileSync(createRequire(import.meta.url).resolve(COUNTRIES)), {
      cache: new Map(),
    });
    return this.countries.get(ip)?.country_code ?? null;
  }

  asn(ip: string): number | null {
    return isSpecialAddress(ip) ? null : this.asTable().numberOf(ip);
  }

  asName(asn: number): string | null {
    return this.asTable().nameOf(asn);
  }

  /** Private addresses are asked about too: a user's own file may place them. */
  location(ip: string): Location | null {
    return this.loadCities()?.find(ip) ?? null;
  }

  private asTable(): AsTable {
    return (this.systems ??= new AsTable(readFileSync(installPath('dist/as-table.bin'))));
  }
}
