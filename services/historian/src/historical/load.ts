import { setImmediate as nextTurn } from 'node:timers/promises';
import type { HistoricalLoad } from '../../../../libs/contracts/traffic-views.js';
import { PERIOD_SECONDS, periodStart } from '../../../../libs/flow/record.js';
import { LocalNetworks, type LocalNetwork } from '../../../../libs/net/local-networks.js';
import { messageOf } from '../../../../libs/runtime/errors.js';
import type { TrafficModel } from '../../../../libs/traffic/model.js';
import { MAX_NAMED_FILES, rangeCondition } from '../search/selection.js';
import { describeUnreadable } from '../store/unreadable.js';
import { periodFiles, type PeriodFile } from '../store/layout.js';
import { readFile, readInfo, readSlices, type StoredSlice } from '../store/period-reader.js';

/** Intake and queries get a turn after this many rows. */
const ROWS_PER_TURN = 2000;

export const NOTHING_LOADED: HistoricalLoad = {
  state: 'empty',
  source: null,
  from: 0,
  to: 0,
  totalFiles: 0,
  loadedFiles: 0,
  missingFiles: 0,
  corruptFiles: [],
  flows: 0,
  error: null,
};

export function tooLarge(what: string, limit: number, option: string): string {
  return (
    `the interval holds more ${what} than the ${limit} that Historical can hold (${option}). ` +
    'Choose a shorter one, or search it on the Explore page or with /api/v1/history/flows, which have no such limit'
  );
}

/** One interval of one interface, read file by file into a model. */
export class Load {
  readonly status: HistoricalLoad;
  private readonly files: PeriodFile[];

  constructor(
    readonly model: TrafficModel,
    dataDir: string,
    range: { source: number; from: number; to: number },
  ) {
    this.files = [...periodFiles(dataDir, range.source, range)];
    // Every period counts as a file, so that the loaded, the missing and the corrupt add up to the total.
    const periods = Math.ceil((range.to - periodStart(range.from)) / PERIOD_SECONDS);
    const missingFiles = periods - new Set(this.files.map(({ period }) => period)).size;
    const totalFiles = missingFiles + this.files.length;
    this.status = { ...NOTHING_LOADED, ...range, state: 'loading', totalFiles, missingFiles, corruptFiles: [] };
  }

  get isLoading(): boolean {
    return this.status.state === 'loading';
  }

  cancel(): void {
    if (this.isLoading) this.status.state = 'cancelled';
  }

  /** Never rejects: the status has the outcome. */
  async run(): Promise<void> {
    try {
      for (const file of this.files) if (this.isLoading) await this.loadFile(file);
      // A flow that ends after a pause leaves no row that says so.
      for (const flow of this.model.population.flows.all) flow.ended = true;
      if (this.isLoading) this.status.state = 'loaded';
    } catch (error) {
      this.fail(messageOf(error));
    }
  }

  private fail(error: string): void {
    Object.assign(this.status, { state: 'failed', error });
  }

  private async loadFile(file: PeriodFile): Promise<void> {
    const { status } = this;
    try {
      this.prepareFor(file);
      for (let after = 0, more = true; more; await nextTurn()) {
        if (!this.isLoading) return;
        const slices = this.slicesAfter(file, after);
        this.add(slices);
        more = slices.length === ROWS_PER_TURN;
        after = slices.at(-1)?.id ?? after;
      }
      status.loadedFiles++;
    } catch (error) {
      const description = describeUnreadable(file.path, error);
      if (!description) status.missingFiles++;
      else if (status.corruptFiles.length < MAX_NAMED_FILES) status.corruptFiles.push(description);
    }
  }

  /** Reads every page first, so that a damaged file is skipped whole rather than from the damage on. */
  private prepareFor({ path }: PeriodFile): void {
    const info = readFile(path, (db) => {
      db.prepare('SELECT total(label) FROM slices UNION ALL SELECT total(asn) FROM hosts').all();
      db.prepare('SELECT max(text) FROM names UNION ALL SELECT max(json) FROM details').all();
      return readInfo(db);
    });
    const { population } = this.model;
    if (info.local_networks === JSON.stringify(population.localNetworks.list)) return;
    population.setLocalNetworks(new LocalNetworks(JSON.parse(info.local_networks) as LocalNetwork[]));
  }

  private slicesAfter({ path, period }: PeriodFile, after: number): StoredSlice[] {
    const clauses = `WHERE f.id > :after AND ${rangeCondition(period, this.status) ?? 1} ORDER BY f.id LIMIT ${ROWS_PER_TURN}`;
    return readFile(path, (db) => readSlices(db, period, clauses, { after }));
  }

  private add(slices: StoredSlice[]): void {
    const { model } = this;
    const { population } = model;
    for (const { record, feed, client, server } of slices) {
      // The flow that named a host may lie before the interval. Any name learnt within it outranks these.
      if (client.name) population.learnName(record.client.ip, client.name, 'request');
      if (server.name) population.learnName(record.server.ip, server.name, 'request');
      model.addStored(record, feed);
    }
    this.status.flows = population.flows.all.length;
    const { evicted, limits } = population;
    if (evicted.hosts > 0) this.fail(tooLarge('hosts', limits.maxHosts, '-x'));
    else if (evicted.flows > 0) this.fail(tooLarge('flows', limits.maxFlows, '-X'));
  }
}
