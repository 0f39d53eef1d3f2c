import { join } from 'node:path';
import { aggregationNames, familyOf, isFailedLookUp } from '../../../../libs/activity/aggregation-names.js';
import { dayName, dayOf } from '../../../../libs/activity/days.js';
import { RecordKind, type FlowRecord } from '../../../../libs/flow/record.js';
import { hostKey } from '../../../../libs/net/host-key.js';
import type { Options } from '../../../../libs/options/options.js';
import type { HostPlace } from '../../../../libs/options/table/activity.js';
import type { Logger } from '../../../../libs/runtime/logger.js';
import { protocolIdOf } from '../../../../libs/wire/ntopng/protocol-ids.js';
import type { IntakeConsumer, IntakeEntry } from '../intake/consumers.js';
import { LatestNetworks } from '../intake/latest-networks.js';
import { CONTACTS_FORMAT, HOST_FAMILY, type Contact, type ContactsWriter } from './contacts-file.js';
import { DayFiles } from './day-files.js';

export const CONTACTS_DIR = 'datadump';

export const contactsFile = (day: number): string => join(CONTACTS_DIR, `${dayName(day)}.sqlite`);

type Settings = Pick<Options, 'dataDir' | 'dumpHosts' | 'dumpAggregations' | 'enableAggregations'>;

/** The daily contacts database of `-D` and `-E`. A flow counts once, on the day of its first slice. */
export class ContactsStore implements IntakeConsumer {
  readonly files: DayFiles<ContactsWriter>;
  dropped = 0;
  private readonly hosts: HostPlace;
  private readonly aggregations: HostPlace;
  private readonly networks = new LatestNetworks();

  constructor(
    private readonly settings: Settings,
    log: Logger,
  ) {
    this.files = new DayFiles(CONTACTS_FORMAT, log);
    this.hosts = settings.dumpHosts;
    this.aggregations = settings.enableAggregations ? settings.dumpAggregations : 'none';
  }

  get isEnabled(): boolean {
    return this.hosts !== 'none' || this.aggregations !== 'none';
  }

  pathOf(day: number): string {
    return join(this.settings.dataDir, contactsFile(day));
  }

  accept(entry: IntakeEntry): void {
    if (entry.kind !== 'batch') return;
    this.networks.of(entry.localNetworks);
    const days = new Map<number, Contact[]>();
    for (const [period, slices] of entry.slices) {
      const contacts = days.get(dayOf(period)) ?? [];
      for (const slice of slices) if (!(slice.kind & RecordKind.CONTINUED)) this.addContacts(contacts, slice);
      if (contacts.length > 0) days.set(dayOf(period), contacts);
    }
    for (const [day, contacts] of days) {
      this.files.write(this.pathOf(day), (writer) => {
        if (!writer.add(entry, contacts)) this.dropped += contacts.length;
      });
    }
  }

  commit(): void {
    this.files.commit();
  }

  rollback(): void {
    this.files.closeAll();
  }

  private isIn(place: HostPlace, ip: string): boolean {
    if (place === 'all' || place === 'none') return place === 'all';
    return (this.networks.table.find(ip) !== null) === (place === 'local');
  }

  private addContacts(contacts: Contact[], slice: FlowRecord): void {
    const { client, server, vlan } = slice;
    const clientKey = hostKey(client.ip, vlan);
    if (this.isIn(this.hosts, client.ip) || this.isIn(this.hosts, server.ip)) {
      contacts.push([clientKey, hostKey(server.ip, vlan), HOST_FAMILY]);
    }
    if ((!slice.host && !slice.details) || !this.isIn(this.aggregations, client.ip) || isFailedLookUp(slice)) return;
    const family = protocolIdOf({ l7: familyOf(slice), app: null });
    // A server that is named as its domain is one contact.
    for (const name of new Set(aggregationNames(slice).map(([, name]) => name)))
      contacts.push([clientKey, name, family]);
  }
}
