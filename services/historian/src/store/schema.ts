import Database from 'better-sqlite3';
import { flowsViewSql } from './flows-view.js';
import { isCorruption } from './sqlite-files.js';

/** `PRAGMA application_id`: "wtop". */
const APPLICATION_ID = 0x77746f70;
/** `PRAGMA user_version`. */
export const FORMAT_VERSION = 1;

/** A quiet period's file is mostly the first page of each table, so pages are small. */
const PAGE_BYTES = 2048;

// The comments stay in the files, for those who open one in the sqlite3 shell.
const TABLES = `
CREATE TABLE info (period INTEGER, interface TEXT, local_networks TEXT);
CREATE TABLE entries (id TEXT PRIMARY KEY /* input already stored here */) WITHOUT ROWID;
CREATE TABLE names (id INTEGER PRIMARY KEY, text TEXT);
CREATE TABLE details (id INTEGER PRIMARY KEY, json TEXT);
CREATE TABLE labels (
  id INTEGER PRIMARY KEY, l7 TEXT, app TEXT, category TEXT, confidence TEXT, ndpi_id INTEGER,
  probe TEXT, site TEXT, exporter TEXT
);
CREATE TABLE networks (id INTEGER PRIMARY KEY, cidr TEXT, name TEXT);
CREATE TABLE hosts (
  id INTEGER PRIMARY KEY, ip UNIQUE /* IPv4 as a number, IPv6 as text */, mac INTEGER,
  name INTEGER /* names */, network INTEGER /* networks; NULL if remote */, country TEXT, asn INTEGER,
  sent_packets INTEGER, sent_bytes INTEGER, received_packets INTEGER, received_bytes INTEGER
);
CREATE TABLE slices (
  id INTEGER PRIMARY KEY, client INTEGER /* hosts */, server INTEGER /* hosts */,
  client_bytes INTEGER, server_bytes INTEGER, client_packets INTEGER, server_packets INTEGER,
  start_us INTEGER /* since info.period */, duration_us INTEGER,
  kind INTEGER /* 1 from an exporter, 4 ended, 8 continued */, label INTEGER /* labels */,
  proto INTEGER, client_port INTEGER, server_port INTEGER, vlan INTEGER, outer_vlan INTEGER,
  name INTEGER /* names */, details INTEGER /* details */,
  client_mac INTEGER, server_mac INTEGER /* NULL: as in hosts */, client_flags INTEGER, server_flags INTEGER,
  client_latency_us INTEGER, server_latency_us INTEGER, client_retransmissions INTEGER, server_retransmissions INTEGER,
  client_out_of_order INTEGER, server_out_of_order INTEGER
);
CREATE TABLE totals (
  label INTEGER PRIMARY KEY /* labels */, slices INTEGER, flows INTEGER /* not continued */, packets INTEGER,
  bytes INTEGER, sent_bytes INTEGER /* by the client, unless only the server is local */, largest INTEGER /* bytes */
);
CREATE INDEX slices_by_client ON slices (client);
CREATE INDEX slices_by_server ON slices (server);`;

export interface FileInfo {
  period: number;
  interface: string;
  /** JSON. */
  local_networks: string;
}

/** The bytes of a file with no flows in it. */
export function emptyFile(info: FileInfo, jsonLabels: boolean): Buffer {
  const db = new Database(':memory:');
  try {
    db.pragma(`page_size = ${PAGE_BYTES}`);
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${FORMAT_VERSION}`);
    db.exec(`${TABLES}\n${flowsViewSql(jsonLabels)}`);
    db.prepare('INSERT INTO info VALUES (:period, :interface, :local_networks)').run(info);
    return db.serialize();
  } finally {
    db.close();
  }
}

/** A file that SQLite can open, but that is not in this format. */
export class ForeignFileError extends Error {
  override name = 'ForeignFileError';
}

export function requireFormat(db: Database.Database): void {
  if (db.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new ForeignFileError('not a wiretop file; if ntopng wrote it, use "wiretop import"');
  }
  const version = db.pragma('user_version', { simple: true }) as number;
  if (version !== FORMAT_VERSION) throw new ForeignFileError(`in format ${version}, which a later wiretop wrote`);
}

/** The fault lies in the file's content, so trying again will not help. */
export function isDamage(error: unknown): boolean {
  return error instanceof ForeignFileError || isCorruption(error);
}
