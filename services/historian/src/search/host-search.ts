import { DEFAULT_TOP, type HostRanking } from '../../../../libs/contracts/history-queries.js';
import type { StoredHost, StoredHosts } from '../../../../libs/contracts/history-views.js';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import { addressText, type StoredAddress } from '../store/values.js';
import type { SelectedFile, Selection } from './selection.js';

// The exact top hosts of many files, without reading every host of each: the three-phase threshold algorithm of Cao
// and Wang (PODC 2004). Each file gives its largest hosts, and a bound on those that it leaves out.

/** How many hosts each file gives at first, for each one that is wanted. */
const DEPTH_PER_WANTED = 5;
export const MAX_CANDIDATES = 500_000;

const RANK_SQL: Record<HostRanking, string> = {
  bytes: 'sent_bytes + received_bytes',
  sent: 'sent_bytes',
  received: 'received_bytes',
  packets: 'sent_packets + received_packets',
};

interface HostsQuery {
  by?: HostRanking;
  limit?: number;
  local?: boolean;
}

interface HostRow extends Pick<StoredHost, 'name' | 'country' | 'asn'> {
  ip: StoredAddress;
  network: number | null;
  sent_packets: number;
  sent_bytes: number;
  received_packets: number;
  received_bytes: number;
  value: number;
}

type Share = [ip: StoredAddress, value: number];

/** What one pass over the files has shown. */
class Bounds {
  /** Per host: the sum seen, and the sum of the cut-offs of the files that it was seen in. */
  private readonly hosts = new Map<StoredAddress, { seen: number; covered: number }>();
  /** The most that a host can have if no file gave it. */
  unseen = 0;

  /** `cutOff` is the most that a host has in this file if it is not among `rows`. */
  add(rows: Share[], cutOff: number): void {
    this.unseen += cutOff;
    for (const [ip, value] of rows) {
      let host = this.hosts.get(ip);
      if (!host) this.hosts.set(ip, (host = { seen: 0, covered: 0 }));
      host.seen += value;
      host.covered += cutOff;
    }
    if (this.hosts.size > MAX_CANDIDATES) {
      throw new QueryError('too-large', `more than ${MAX_CANDIDATES} hosts could be at the top; narrow the search`);
    }
  }

  /** What the host in place `rank` has at least. */
  floor(rank: number): number {
    return (
      Float64Array.from(this.hosts.values(), ({ seen }) => seen)
        .sort()
        .at(-rank) ?? 0
    );
  }

  candidates(rank: number): StoredAddress[] {
    const floor = this.floor(rank);
    return [...this.hosts].filter(([, { seen, covered }]) => seen + this.unseen - covered >= floor).map(([ip]) => ip);
  }
}

/** `hosts` itself if the search takes the whole file; else the same columns, summed over the selected slices. */
function hostTable({ whole, where }: SelectedFile): string {
  if (whole) return 'hosts';
  const sums = (own: string, peer: string): string =>
    `SELECT ${own} AS host, ${own}_packets AS sp, ${own}_bytes AS sb, ${peer}_packets AS rp, ${peer}_bytes AS rb FROM picked`;
  return `(WITH picked AS MATERIALIZED (
      SELECT client, server, client_packets, server_packets, client_bytes, server_bytes FROM slices f WHERE ${where})
    SELECT ip, name, network, country, asn, total(sp) AS sent_packets, total(sb) AS sent_bytes,
      total(rp) AS received_packets, total(rb) AS received_bytes
    FROM (${sums('client', 'server')} UNION ALL ${sums('server', 'client')}) CROSS JOIN hosts ON hosts.id = host
    GROUP BY host)`;
}

function addRow(total: HostRow | undefined, row: HostRow): HostRow {
  if (!total) return row;
  for (const key of ['sent_packets', 'sent_bytes', 'received_packets', 'received_bytes', 'value'] as const) {
    row[key] += total[key];
  }
  row.name ??= total.name;
  return row;
}

function viewOf(row: HostRow, { context }: Selection): StoredHost {
  const ip = addressText(row.ip);
  return {
    ip,
    name: context.labels.get(ip) ?? row.name,
    local: row.network !== null,
    country: row.country,
    asn: row.asn,
    sent: { packets: row.sent_packets, bytes: row.sent_bytes },
    received: { packets: row.received_packets, bytes: row.received_bytes },
    packets: row.sent_packets + row.received_packets,
    bytes: row.sent_bytes + row.received_bytes,
  };
}

export function searchHosts(
  selection: Selection,
  { by = 'bytes', limit = DEFAULT_TOP, local }: HostsQuery,
): StoredHosts {
  const rank = RANK_SQL[by];
  const visible = `${selection.hostInScope} AND ${local === undefined ? 1 : `network IS ${local ? 'NOT' : ''} NULL`}`;
  function* fromEachFile<Row>(columns: string, rest: string, raw: boolean, values: object): Generator<Row[]> {
    for (const file of selection.files) {
      yield (
        selection.read(file, (selected) =>
          selected.db
            .prepare<[object], Row>(`SELECT ${columns} FROM ${hostTable(selected)} h WHERE ${visible} ${rest}`)
            .raw(raw)
            .all({ ...selected.parameters, ...values }),
        ) ?? []
      );
    }
  }

  let bounds = new Bounds();
  const depth = DEPTH_PER_WANTED * Math.max(limit, DEFAULT_TOP);
  for (const rows of fromEachFile<Share>(`ip, ${rank}`, `ORDER BY 2 DESC LIMIT ${depth}`, true, {})) {
    bounds.add(rows, rows.length < depth ? 0 : rows[depth - 1][1]);
  }
  if (bounds.unseen > bounds.floor(limit)) {
    // A host with no more than this in every file cannot pass the floor.
    const cutOff = Math.floor(bounds.floor(limit) / selection.files.length) - 1;
    bounds = new Bounds();
    for (const rows of fromEachFile<Share>(`ip, ${rank}`, `AND ${rank} > :cutOff`, true, { cutOff })) {
      bounds.add(rows, Math.max(0, cutOff));
    }
  }

  const totals = new Map<StoredAddress, HostRow>();
  const columns = `ip, (SELECT text FROM names WHERE id = h.name) AS name, network, country, asn,
    sent_packets, sent_bytes, received_packets, received_bytes, ${rank} AS value`;
  const candidates = JSON.stringify(bounds.candidates(limit));
  const among = 'AND ip IN (SELECT value FROM json_each(:candidates))';
  for (const rows of fromEachFile<HostRow>(columns, among, false, { candidates })) {
    for (const row of rows) totals.set(row.ip, addRow(totals.get(row.ip), row));
  }
  const top = [...totals.values()].sort((a, b) => b.value - a.value).slice(0, limit);
  return { items: top.map((row) => viewOf(row, selection)), coverage: selection.coverage() };
}
