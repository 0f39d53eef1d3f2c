import type Database from 'better-sqlite3';
import type { ContactHost, ContactView, DailyQueries } from '../../../../libs/contracts/activity-queries.js';
import { parseSort } from '../../../../libs/contracts/sort-order.js';
import { DEFAULT_PAGE_ROWS, type Page } from '../../../../libs/contracts/traffic-queries.js';
import type { QueryOf } from '../../../../libs/rpc/messages.js';
import { prepareEach } from '../store/statements.js';
import type { FileFormat } from './day-files.js';

/** ntopng's family for a contact between two hosts. */
export const HOST_FAMILY = 65_535;
/** In one day's file. */
const MAX_CONTACTS = 5_000_000;
const MAX_REMEMBERED_HOSTS = 65_536;
/** More than intake hands over between two acknowledgements. */
const REMEMBERED_ENTRIES = 4096;

/** The first three tables are ntopng's. The last keeps an entry of the history stream from counting twice. */
const SCHEMA = `
CREATE TABLE interfaces (idx INTEGER PRIMARY KEY, interface_name TEXT NOT NULL);
CREATE TABLE hosts (idx INTEGER PRIMARY KEY, interface_idx INTEGER NOT NULL, host_name TEXT NOT NULL);
CREATE TABLE contacts (idx INTEGER PRIMARY KEY, client_host_idx INTEGER NOT NULL, server_host_idx INTEGER NOT NULL,
  contact_family INTEGER NOT NULL, num_contacts INTEGER NOT NULL);
CREATE TABLE wiretop_entries (id TEXT NOT NULL UNIQUE);
CREATE UNIQUE INDEX hosts_by_name ON hosts (host_name, interface_idx);
CREATE UNIQUE INDEX contacts_by_client ON contacts (client_host_idx, server_host_idx, contact_family);
CREATE INDEX contacts_by_server ON contacts (server_host_idx);`;

const FIND_HOST = 'SELECT idx FROM hosts WHERE interface_idx = ? AND host_name = ?';

const STATEMENTS = {
  findHost: FIND_HOST,
  addHost: 'INSERT INTO hosts (interface_idx, host_name) VALUES (?, ?)',
  setInterface: 'INSERT OR REPLACE INTO interfaces VALUES (?, ?)',
  addEntry: 'INSERT OR IGNORE INTO wiretop_entries VALUES (?)',
  forgetEntries: 'DELETE FROM wiretop_entries WHERE rowid <= ?',
  countContacts: 'SELECT max(idx) AS count FROM contacts',
  addContact: `INSERT INTO contacts (client_host_idx, server_host_idx, contact_family, num_contacts) VALUES (?, ?, ?, 1)
    ON CONFLICT DO UPDATE SET num_contacts = num_contacts + 1`,
};

/** One flow, from a host to a host or to an aggregation. */
export type Contact = [client: string, server: string, family: number];

export class ContactsWriter {
  private readonly statements: Record<keyof typeof STATEMENTS, Database.Statement>;
  /** For each interface, names to `hosts.idx`. */
  private readonly indexes = new Map<number, Map<string, number>>();

  constructor(db: Database.Database) {
    this.statements = prepareEach(db, STATEMENTS);
  }

  /** Does nothing for an entry that the file has had. Gives false if the file is full. */
  add(entry: { id: string; interfaceId: number; interfaceName: string }, contacts: Contact[]): boolean {
    const { addEntry, forgetEntries, setInterface, addContact, countContacts } = this.statements;
    const { changes, lastInsertRowid } = addEntry.run(entry.id);
    if (changes === 0) return true;
    forgetEntries.run(Number(lastInsertRowid) - REMEMBERED_ENTRIES);
    if ((countContacts.get() as { count: number }).count >= MAX_CONTACTS) return false;
    const { interfaceId } = entry;
    setInterface.run(interfaceId, entry.interfaceName);
    for (const [client, server, family] of contacts) {
      addContact.run(this.indexOf(interfaceId, client), this.indexOf(interfaceId, server), family);
    }
    return true;
  }

  private indexOf(interfaceId: number, name: string): number {
    let known = this.indexes.get(interfaceId);
    if (!known || known.size >= MAX_REMEMBERED_HOSTS) this.indexes.set(interfaceId, (known = new Map()));
    let index = known.get(name);
    if (index !== undefined) return index;
    const { findHost, addHost } = this.statements;
    const row = findHost.get(interfaceId, name) as { idx: number } | undefined;
    index = row?.idx ?? Number(addHost.run(interfaceId, name).lastInsertRowid);
    known.set(name, index);
    return index;
  }
}

export const CONTACTS_FORMAT: FileFormat<ContactsWriter> = {
  applicationId: 0x77744443, // "wtDC"
  version: 1,
  schema: SCHEMA,
  writerOf: (db) => new ContactsWriter(db),
};

const PEERS = `SELECT host_name AS peer, role, contact_family AS family, num_contacts AS contacts FROM (
    SELECT server_host_idx AS peer_idx, iif(contact_family = ${HOST_FAMILY}, 'server', 'aggregation') AS role, *
      FROM contacts WHERE client_host_idx = :host
    UNION ALL
    SELECT client_host_idx, 'client', * FROM contacts WHERE server_host_idx = :host AND contact_family = ${HOST_FAMILY}
  ) JOIN hosts ON hosts.idx = peer_idx WHERE role = coalesce(:role, role)`;

export function readContacts(
  db: Database.Database,
  query: QueryOf<DailyQueries['contacts']> & { interface: number },
): Page<ContactView> {
  const { sort, limit = DEFAULT_PAGE_ROWS, offset = 0, role = null } = query;
  const { key, descending } = parseSort(sort || '-contacts', ['contacts', 'peer']);
  const values = { host: db.prepare(FIND_HOST).pluck().get(query.interface, query.host) ?? null, role };
  const page = `${PEERS} ORDER BY ${key} ${descending ? 'DESC' : 'ASC'}, peer, role, family LIMIT :limit OFFSET :offset`;
  return {
    total: db.prepare(`SELECT count(*) FROM (${PEERS})`).pluck().get(values) as number,
    items: db.prepare(page).all({ ...values, limit, offset }) as ContactView[],
  };
}

export function readHost(
  db: Database.Database,
  query: QueryOf<DailyQueries['contactHost']> & { interface: number },
): ContactHost | null {
  const sql = 'SELECT idx, host_name AS name FROM hosts WHERE interface_idx = ? AND (idx = ? OR host_name = ?)';
  const row = db.prepare(sql).get(query.interface, query.idx ?? null, query.name ?? null);
  return (row as ContactHost | undefined) ?? null;
}
