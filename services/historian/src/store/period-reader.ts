import Database from 'better-sqlite3';
import { newFlowRecord, RecordKind, type Confidence, type FlowRecord } from '../../../../libs/flow/record.js';
import type { Feed } from '../../../../libs/traffic/flow.js';
import { requireFormat, type FileInfo } from './schema.js';
import { addressText, detailsOf, timeOf, type StoredAddress } from './values.js';

/** The writer locks readers out only for the moment in which it opens or closes a file. */
const BUSY_MS = 2000;
const CACHE_KIB = 8192;

const ENDS = ['client', 'server'] as const;
type End = (typeof ENDS)[number];

/** What was known about an address when its flows were stored. */
export interface StoredEnd {
  name: string | null;
  local: boolean;
  country: string | null;
  asn: number | null;
}

export interface StoredSlice extends Record<End, StoredEnd> {
  /** Its row in the file. */
  id: number;
  record: FlowRecord;
  feed: Feed;
}

const endColumns = (end: End): string => `${end}.ip, f.${end}_port, ifnull(f.${end}_mac, ${end}.mac), f.${end}_packets,
  f.${end}_bytes, f.${end}_flags, f.${end}_retransmissions, f.${end}_out_of_order, f.${end}_latency_us,
  (SELECT text FROM names WHERE id = ${end}.name), ${end}.network, ${end}.country, ${end}.asn`;

const SELECT_SLICES = `SELECT f.id, f.kind, f.proto, f.vlan, f.outer_vlan, f.start_us, f.duration_us,
  l7, app, category, confidence, exporter, probe, site,
  (SELECT text FROM names WHERE id = f.name), (SELECT json FROM details WHERE id = f.details), ${ENDS.map(endColumns).join()}
  FROM slices f CROSS JOIN labels l ON l.id = f.label
  CROSS JOIN hosts client ON client.id = f.client CROSS JOIN hosts server ON server.id = f.server`;

/** Takes the columns in the order of SELECT_SLICES. */
function sliceOf(row: unknown[], period: number): StoredSlice {
  let at = 0;
  const next = <Value = number>(): Value => row[at++] as Value;
  const text = next<string | null>;
  const id = next();
  const record = newFlowRecord(next() | RecordKind.SLICE);
  record.proto = next();
  record.vlan = next();
  record.outerVlan = next();
  const start = next();
  record.first = timeOf(start, period);
  record.last = timeOf(start + next(), period);
  record.l7 = next<string>();
  record.app = text();
  record.category = text();
  record.confidence = next<Confidence>();
  record.exporter = text();
  const feed = { probe: text(), site: text() };
  record.host = text();
  const json = text();
  record.details = json === null ? null : detailsOf(json, record.host);
  const [client, server] = ENDS.map((end): StoredEnd => {
    const side = record[end];
    side.ip = addressText(next<StoredAddress>());
    side.port = next();
    side.mac = next();
    side.packets = next();
    side.bytes = next();
    side.tcpFlags = next();
    side.retransmissions = next();
    side.outOfOrder = next();
    side.latency = next() / 1000;
    return { name: text(), local: next<number | null>() !== null, country: text(), asn: next<number | null>() };
  });
  return { id, record, feed, client, server };
}

/** Runs `read` on one unchanging view of a file. */
export function readFile<Result>(path: string, read: (db: Database.Database) => Result): Result {
  const db = new Database(path, { fileMustExist: true, timeout: BUSY_MS });
  try {
    // Not opened read-only: such a connection can neither recover a file after a crash nor remove its WAL files.
    db.exec(`PRAGMA query_only = 1; PRAGMA cache_size = -${CACHE_KIB}; BEGIN`);
    requireFormat(db);
    return read(db);
  } finally {
    db.close();
  }
}

export function readInfo(db: Database.Database): FileInfo {
  return db.prepare('SELECT * FROM info').get() as FileInfo;
}

/** `clauses` starts with WHERE, and calls the table of slices `f`. */
export function readSlices(db: Database.Database, period: number, clauses: string, parameters: object): StoredSlice[] {
  const rows = db.prepare<[object], unknown[]>(`${SELECT_SLICES} ${clauses}`).raw().all(parameters);
  return rows.map((row) => sliceOf(row, period));
}
