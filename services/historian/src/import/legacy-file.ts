import Database from 'better-sqlite3';
import { DateTime } from 'luxon';
import type { FlowRecord } from '../../../../libs/flow/record.js';
import { NtopngFormatError } from '../../../../libs/wire/ntopng/field-reader.js';
import { labelOfKey } from '../../../../libs/wire/ntopng/fields.js';
import { fromNtopngJson } from '../../../../libs/wire/ntopng/from-json.js';

const DATED_PATH = /(\d{4})\/(\d\d)\/(\d\d)\/(\d\d)\/(\d\d)\.sqlite$/;

export interface LegacyRow {
  vlan_id: unknown;
  cli_ip: unknown;
  cli_port: unknown;
  srv_ip: unknown;
  srv_port: unknown;
  proto: unknown;
  bytes: unknown;
  first_seen: unknown;
  last_seen: unknown;
  json: unknown;
}

/** The time that a file's path names, read as local time in `zone`; null if the path names none. */
export function timeOfPath(path: string, zone: string): number | null {
  const [year, month, day, hour, minute] = DATED_PATH.exec(path)?.slice(1).map(Number) ?? [];
  if (year === undefined) return null;
  const time = DateTime.fromObject({ year, month, day, hour, minute }, { zone });
  return time.isValid ? time.toSeconds() : null;
}

/** The rows of a file that ntopng 1.2 wrote, in their order there. */
export function* legacyRows(path: string): Generator<LegacyRow> {
  const db = new Database(path, { readonly: true, fileMustExist: true });
  try {
    const kind = db.prepare("SELECT type FROM sqlite_schema WHERE name = 'flows'").pluck().get();
    if (kind !== 'table') throw new Error(kind ? 'it is already in the format of wiretop' : 'it has no table "flows"');
    yield* db.prepare<[], LegacyRow>('SELECT * FROM flows ORDER BY rowid').iterate();
  } finally {
    db.close();
  }
}

/** By label; empty if the column does not hold an object. */
function fieldsOf(json: unknown): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(String(json));
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return {};
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [labelOfKey(key), field]));
  } catch {
    return {};
  }
}

const timeOrNull = (value: unknown): number | null => (Number(value) >= 1 ? Number(value) : null);

/**
 * Counters come from `json`, since `bytes` is a running total in the rows of a long flow. The columns fill in what it
 * lacks, and `fileTime` stands in if the row has no time at all. Throws an NtopngFormatError.
 */
export function recordOfRow(row: LegacyRow, fileTime: number | null, reversed: boolean): FlowRecord {
  const fields = fieldsOf(row.json);
  const hasCounters = 'IN_BYTES' in fields || 'OUT_BYTES' in fields;
  const first = timeOrNull(fields.FIRST_SWITCHED) ?? timeOrNull(row.first_seen);
  // Some builds write a latency over LAST_SWITCHED, so here the column comes first.
  const last = timeOrNull(row.last_seen) ?? timeOrNull(fields.LAST_SWITCHED);
  const time = first ?? last ?? fileTime;
  if (time === null) throw new NtopngFormatError('neither the row nor the path of its file has a time');
  const columns = {
    IPV4_SRC_ADDR: row.cli_ip,
    IPV4_DST_ADDR: row.srv_ip,
    L4_SRC_PORT: row.cli_port,
    L4_DST_PORT: row.srv_port,
    PROTOCOL: row.proto,
    SRC_VLAN: row.vlan_id,
    IN_BYTES: hasCounters ? 0 : row.bytes,
  };
  const record = fromNtopngJson({ ...columns, ...fields, FIRST_SWITCHED: first, LAST_SWITCHED: last }, time);
  if (reversed && hasCounters) {
    const { client, server } = record;
    [client.packets, server.packets] = [server.packets, client.packets];
    [client.bytes, server.bytes] = [server.bytes, client.bytes];
  }
  return record;
}
