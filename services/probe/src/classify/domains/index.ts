import { readFileSync } from 'node:fs';
import { installPath } from '../../../../../libs/runtime/install.js';
import { DomainTable, type Service } from './domain-table.js';
import { PROTOCOL_CATEGORIES } from './protocol-categories.js';

export type { Service } from './domain-table.js';

let table: DomainTable | undefined;

function domainTable(): DomainTable {
  return (table ??= new DomainTable(readFileSync(installPath('data', 'service-domains.txt'), 'latin1')));
}

/** The service that owns a host name, as a constant object. The longest listed suffix wins; case is ignored. */
export function serviceOfDomain(name: string): Service | null {
  return domainTable().lookUp(name);
}

/** Every service that {@link serviceOfDomain} can name. */
export function knownServices(): readonly Service[] {
  return domainTable().services;
}

/** The category of a protocol or a service, by its exact name. */
export function categoryOfProtocol(l7: string): string | null {
  return PROTOCOL_CATEGORIES.get(l7) ?? domainTable().categories.get(l7) ?? null;
}
