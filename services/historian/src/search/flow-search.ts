import { MAX_HISTORY_DEPTH } from '../../../../libs/contracts/history-queries.js';
import type { StoredFlow, StoredFlowPage } from '../../../../libs/contracts/history-views.js';
import { QueryError } from '../../../../libs/contracts/query-error.js';
import { parseSort } from '../../../../libs/contracts/sort-order.js';
import { DEFAULT_PAGE_ROWS, FLOW_SORTS, type PageQuery } from '../../../../libs/contracts/traffic-queries.js';
import type { PeriodFile } from '../store/layout.js';
import { readSlices } from '../store/period-reader.js';
import { MICROSECONDS } from '../store/values.js';
import type { SelectedFile, Selection } from './selection.js';
import { flowId, placeOf, storedFlow } from './stored-flow.js';

type SortValue = number | string | null;

const BYTES = 'f.client_bytes + f.server_bytes';
const PACKETS = 'f.client_packets + f.server_packets';

/** Values compare across files. `:start` is the period in microseconds, and `:firstId` the id of its row 0. */
const SORT_SQL: Record<(typeof FLOW_SORTS)[number], string> = {
  bytes: BYTES,
  packets: PACKETS,
  rate: `(${BYTES}) / max(1.0, f.duration_us / 1e6)`,
  first: ':start + f.start_us',
  last: ':start + f.start_us + f.duration_us',
  duration: 'f.duration_us',
  client: '(SELECT ip FROM hosts WHERE id = f.client)',
  server: '(SELECT ip FROM hosts WHERE id = f.server)',
  port: 'f.server_port',
  proto: 'f.proto',
  app: '(SELECT lower(ifnull(app, l7)) FROM labels WHERE id = f.label)',
  host: '(SELECT text FROM names WHERE id = f.name)',
  vlan: 'f.vlan',
  id: ':firstId + f.id',
};

/** As SQLite orders with NULLS LAST: numbers come before text. */
function compare(a: SortValue, b: SortValue, sign: number): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? 1 : -1;
  if (typeof a !== typeof b) return typeof a === 'number' ? -sign : sign;
  return a < b ? -sign : sign;
}

type Ranked = [value: SortValue, id: number];
type FileTotals = [rows: number, flows: number, packets: number, bytes: number, best: SortValue, lastRow: number];
const BEST = 4;
const LAST_ROW = '(SELECT max(id) FROM slices)';

/** The best `size` flows of the files seen so far. Ties go to the earlier id, so pages never overlap. */
class Ranking {
  private best: Ranked[] = [];
  private readonly sql: string;
  private readonly descending: boolean;

  constructor(
    sort: string,
    private readonly size: number,
  ) {
    const { key, descending } = parseSort(sort, FLOW_SORTS);
    this.sql = SORT_SQL[key];
    this.descending = descending;
  }

  get ids(): number[] {
    return this.best.map(([, id]) => id);
  }

  /** The file's totals and its best value, which says whether the file is worth ranking. */
  summarize(file: SelectedFile, selection: Selection): FileTotals {
    const { sql, descending, size } = this;
    if (file.totalled && (size === 0 || (sql === BYTES && descending))) {
      const sums = `total(slices), ${selection.totalledFlowCount(file)}, total(packets), total(bytes)`;
      return this.rowsOf<FileTotals>(file, `SELECT ${sums}, max(largest), ${LAST_ROW} FROM totals`)[0];
    }
    const best = size === 0 ? 'NULL' : `${descending ? 'max' : 'min'}(${sql})`;
    const sums = `count(*), ${selection.flowCount(file)}, total(${PACKETS}), total(${BYTES})`;
    return this.rowsOf<FileTotals>(file, `SELECT ${sums}, ${best}, ${LAST_ROW} FROM slices f WHERE ${file.where}`)[0];
  }

  compare(a: SortValue, b: SortValue): number {
    return compare(a, b, this.descending ? -1 : 1);
  }

  hasRoomFor(value: SortValue): boolean {
    return this.size > 0 && (this.best.length < this.size || this.compare(value, this.best[this.size - 1][0]) <= 0);
  }

  /** The file's best flows, leaving out those that are worse than all that are ranked, and those written since it was summed. */
  bestOf(file: SelectedFile, lastRow: number): Ranked[] {
    const { sql, descending, size } = this;
    const where = `${file.where} AND +f.id <= ${lastRow}`;
    const worst = this.best[size - 1]?.[0] ?? null;
    const ranks = worst === null ? '' : `AND ${sql} ${descending ? '>=' : '<='} :worst`;
    const order = `ORDER BY 1 ${descending ? 'DESC' : 'ASC'} NULLS LAST, 2 LIMIT CAST(:size AS INT)`;
    return this.rowsOf(file, `SELECT ${sql}, :firstId + f.id FROM slices f WHERE ${where} ${ranks} ${order}`, worst);
  }

  add(ranked: Ranked[]): void {
    if (ranked.length === 0) return;
    const merged = this.best.concat(ranked).sort((a, b) => this.compare(a[0], b[0]) || a[1] - b[1]);
    this.best = merged.slice(0, this.size);
  }

  private rowsOf<Row>(file: SelectedFile, sql: string, worst: SortValue = null): Row[] {
    const values = {
      ...file.parameters,
      start: file.period * MICROSECONDS,
      firstId: flowId(file, 0),
      size: this.size,
      worst,
    };
    return file.db.prepare<[object], Row>(sql).raw().all(values);
  }
}

function readFlows(selection: Selection, file: PeriodFile, clauses: (where: string) => string): StoredFlow[] {
  const slices = selection.read(file, ({ db, where, parameters }) =>
    readSlices(db, file.period, clauses(where), parameters),
  );
  return (slices ?? []).map((slice) => storedFlow(slice, file, selection.context.labels));
}

function flowsWithIds(selection: Selection, ids: number[]): StoredFlow[] {
  const idsByPeriod = new Map<number, number[]>(ids.map((id) => [placeOf(id).period, []]));
  for (const id of ids) idsByPeriod.get(placeOf(id).period)?.push(id);
  const found = new Map<number, StoredFlow>();
  for (const file of selection.files) {
    const rows = idsByPeriod.get(file.period)?.map((id) => id - flowId(file, 0));
    if (!rows) continue;
    for (const flow of readFlows(selection, file, () => `WHERE f.id IN (${rows.join()})`)) found.set(flow.id, flow);
  }
  return ids.flatMap((id) => found.get(id) ?? []);
}

export function searchFlows(
  selection: Selection,
  { sort, limit = DEFAULT_PAGE_ROWS, offset = 0 }: PageQuery,
): StoredFlowPage {
  if (offset + limit > MAX_HISTORY_DEPTH) {
    throw new QueryError('too-large', `pages reach ${MAX_HISTORY_DEPTH} rows deep; narrow the search, or export it`);
  }
  const ranking = new Ranking(sort || '-bytes', limit === 0 ? 0 : offset + limit);
  const sums = { total: 0, flows: 0, packets: 0, bytes: 0 };
  const summaries = new Map<PeriodFile, FileTotals>();
  for (const file of selection.files) {
    const totals = selection.read(file, (selected) => ranking.summarize(selected, selection));
    if (totals?.[0]) summaries.set(file, totals);
  }
  // With the most promising files first, most need no second pass.
  const promising = [...summaries].sort(([, a], [, b]) => ranking.compare(a[BEST], b[BEST]));
  for (const [file, [rows, flows, packets, bytes, best, lastRow]] of promising) {
    const ranked = ranking.hasRoomFor(best)
      ? selection.read(file, (selected) => ranking.bestOf(selected, lastRow))
      : [];
    if (!ranked) continue;
    ranking.add(ranked);
    sums.total += rows;
    sums.flows += flows;
    sums.packets += packets;
    sums.bytes += bytes;
  }
  return { ...sums, items: flowsWithIds(selection, ranking.ids.slice(offset)), coverage: selection.coverage() };
}

/** The next `limit` flows in order of id, for an export of any length. */
export function scanFlows(
  selection: Selection,
  { after, limit }: { after: number; limit: number },
): { items: StoredFlow[] } {
  const start = placeOf(after);
  const items: StoredFlow[] = [];
  for (const file of selection.files) {
    if (items.length >= limit) break;
    if (file.period < start.period) continue;
    const rest = `f.id > ${Math.max(0, after - flowId(file, 0))} ORDER BY f.id LIMIT ${limit - items.length}`;
    items.push(...readFlows(selection, file, (where) => `WHERE ${where} AND ${rest}`));
  }
  return { items };
}
