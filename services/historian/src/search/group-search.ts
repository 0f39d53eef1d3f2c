import { DEFAULT_TOP, type GroupsQuery, type HistoryMetric } from '../../../../libs/contracts/history-queries.js';
import type { GroupTotals, StoredGroups } from '../../../../libs/contracts/history-views.js';
import { PERIOD_SECONDS } from '../../../../libs/flow/record.js';
import type { PeriodFile } from '../store/layout.js';
import { DIMENSIONS, HOST_IS_SERVER, viewOfKey, type GroupKey } from './dimensions.js';
import type { SelectedFile, Selection } from './selection.js';

/** Beyond this many groups the smaller half is forgotten, which can cost a group its rank but never its bytes. */
export const MAX_GROUPS = 200_000;
/** Beyond this many values, the series of the top groups come from a second pass over the files. */
const MAX_KEPT_VALUES = 1_000_000;

/** One group in one file. `keys` is a JSON array, and so is `names`, which has the names of those that are addresses. */
type Row = [keys: string, names: string, packets: number, bytes: number, sentBytes: number, flows: number];

class Group implements Record<HistoryMetric, number> {
  packets = 0;
  bytes = 0;
  sentBytes = 0;
  flows = 0;
  /** Pairs of point and value. */
  values: number[] = [];

  constructor(
    readonly keys = '[]',
    public names = '[]',
  ) {}

  add([, names, packets, bytes, sentBytes, flows]: Row): void {
    // A file that knows fewer names gives shorter text.
    if (names.length > this.names.length) this.names = names;
    this.packets += packets;
    this.bytes += bytes;
    this.sentBytes += sentBytes;
    this.flows += flows;
  }

  merge({ keys, names, packets, bytes, sentBytes, flows, values }: Group): void {
    this.add([keys, names, packets, bytes, sentBytes, flows]);
    for (const value of values) this.values.push(value);
  }
}

type Axis = NonNullable<StoredGroups['series']>;

const pointOf = ({ start, step }: Axis, period: number): number => Math.floor((period - start) / step);

/** From the first file of the range to the last. */
function axisOf(files: PeriodFile[], points: number): Axis {
  const start = files.at(0)?.period ?? 0;
  const span = files.length === 0 ? 0 : files[files.length - 1].period + PERIOD_SECONDS - start;
  const step = PERIOD_SECONDS * Math.max(1, Math.ceil(span / PERIOD_SECONDS / points));
  const axis = { start, step, stored: new Array<boolean>(Math.ceil(span / step)).fill(false) };
  for (const { period } of files) axis.stored[pointOf(axis, period)] = true;
  return axis;
}

class GroupSearch {
  private readonly metric: HistoryMetric;
  private readonly axis: Axis | null;
  private readonly groups = new Map<string, Group>();
  private keptValues = 0;
  private exact = true;

  constructor(
    private readonly selection: Selection,
    private readonly query: GroupsQuery,
    private readonly maxGroups: number,
  ) {
    this.metric = query.metric ?? 'bytes';
    this.axis = query.points ? axisOf(selection.files, query.points) : null;
  }

  run(): StoredGroups {
    this.eachRow((row, period) => this.count(row, period));
    const ranked = this.ranked(this.groups.values());
    const limit = this.query.limit ?? DEFAULT_TOP;
    let top = ranked.slice(0, limit);
    let other = new Group();
    if (this.exact && this.keptValues <= MAX_KEPT_VALUES) for (const group of ranked.slice(limit)) other.merge(group);
    else ({ top, other } = this.recount(top));
    return {
      total: ranked.length,
      exact: this.exact,
      bytes: top.reduce((sum, { bytes }) => sum + bytes, other.bytes),
      items: top.map((group) => this.itemOf(group)),
      other: this.totalsOf(other),
      series: this.axis,
      coverage: this.selection.coverage(),
    };
  }

  private eachRow(use: (row: Row, period: number) => void): void {
    for (const file of this.selection.files) {
      const rows = this.selection.read(file, (selected) =>
        selected.db.prepare<[object], Row>(this.sqlFor(selected)).raw().all(selected.parameters),
      );
      for (const row of rows ?? []) use(row, file.period);
    }
  }

  private sqlFor(file: SelectedFile): string {
    const dimensions = this.query.by.map((by) => DIMENSIONS[by]);
    const keys = dimensions.map(({ sql }) => sql).join();
    const names = dimensions.map(({ nameId }) =>
      nameId ? `ifnull((SELECT text FROM names WHERE id = ${nameId}), 0)` : 0,
    );
    const select = `SELECT json_array(${keys}), json_array(${names.join()})`;
    if (file.totalled && dimensions.every(({ ofLabel }) => ofLabel)) {
      return `${select}, total(packets), total(bytes), total(sent_bytes), ${this.selection.totalledFlowCount(file)}
        FROM totals CROSS JOIN labels l ON l.id = label GROUP BY ${keys}`;
    }
    const labels = dimensions.some(({ ofLabel }) => ofLabel) ? 'CROSS JOIN labels l ON l.id = f.label' : '';
    return `${select}, total(f.client_packets + f.server_packets), total(f.client_bytes + f.server_bytes),
      total(iif(${HOST_IS_SERVER}, f.server_bytes, f.client_bytes)), ${this.selection.flowCount(file)}
      FROM slices f CROSS JOIN hosts c ON c.id = f.client CROSS JOIN hosts s ON s.id = f.server ${labels}
      WHERE ${file.where} GROUP BY ${keys}`;
  }

  private count(row: Row, period: number): void {
    const [keys] = row;
    let group = this.groups.get(keys);
    if (!group) {
      if (this.groups.size >= this.maxGroups) this.forgetSmallerHalf();
      this.groups.set(keys, (group = new Group(keys)));
    }
    this.add(group, row, this.keptValues <= MAX_KEPT_VALUES ? period : null);
  }

  /** With no period, the series is left out. */
  private add(group: Group, row: Row, period: number | null): void {
    const before = group[this.metric];
    group.add(row);
    if (!this.axis || period === null) return;
    const { values } = group;
    const point = pointOf(this.axis, period);
    if (values.at(-2) !== point) {
      values.push(point, 0);
      this.keptValues++;
    }
    values[values.length - 1] += group[this.metric] - before;
  }

  private forgetSmallerHalf(): void {
    for (const { keys } of this.ranked(this.groups.values()).slice(this.maxGroups / 2)) this.groups.delete(keys);
    this.exact = false;
  }

  private recount(chosen: Group[]): { top: Group[]; other: Group } {
    this.groups.clear();
    const top = new Map(chosen.map(({ keys }) => [keys, new Group(keys)]));
    const other = new Group();
    this.eachRow((row, period) => this.add(top.get(row[0]) ?? other, row, period));
    return { top: this.ranked(top.values()), other };
  }

  private ranked(groups: Iterable<Group>): Group[] {
    return [...groups].sort((a, b) => b[this.metric] - a[this.metric] || (a.keys < b.keys ? -1 : 1));
  }

  private totalsOf({ packets, bytes, sentBytes, flows, values }: Group): GroupTotals {
    const series = new Array<number>(this.axis?.stored.length ?? 0).fill(0);
    for (let at = 0; at < values.length; at += 2) series[values[at]] += values[at + 1];
    return { packets, bytes, sentBytes, receivedBytes: bytes - sentBytes, flows, series };
  }

  private itemOf(group: Group): StoredGroups['items'][number] {
    const [keys, names] = [group.keys, group.names].map((json) => JSON.parse(json) as GroupKey[]);
    const views = this.query.by.map((by, at) => viewOfKey(by, keys[at], names[at] || null, this.selection.context));
    return {
      keys: views.map(({ key }) => key),
      labels: views.map(({ label }) => label),
      filter: views.flatMap(({ filter }) => filter ?? []).join(' and '),
      ...this.totalsOf(group),
    };
  }
}

/** The top groups and "other", which together hold every matching flow once. */
export function searchGroups(selection: Selection, query: GroupsQuery, maxGroups = MAX_GROUPS): StoredGroups {
  return new GroupSearch(selection, query, maxGroups).run();
}
