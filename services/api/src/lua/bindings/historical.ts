import { relative, resolve } from 'node:path';
import type { HistoricalLoad, InterfaceSummary } from '../../../../../libs/contracts/traffic-views.js';
import { PERIOD_SECONDS } from '../../../../../libs/flow/record.js';
import type { Run } from '../run.js';
import { toText } from '../vm/bytes.js';
import { bind, flag, number, optional, text, type Subject } from './binding.js';
import type { Flat } from './ntopng/counters.js';
import { change, lookUp } from './rest.js';
import { interfacesOf } from './selection.js';

/** What `setHistorical` stored, with the load that it was set over. It lapses when another load replaces that one. */
const CHOSEN_KEY = 'ntopng.prefs.historical_interval';
const FLOW_FILE = /^(\d+)\/flows\/(\d{4})\/(\d\d)\/(\d\d)\/(\d\d)\/(\d\d)\.sqlite$/;

type Interval = Pick<HistoricalLoad, 'source' | 'from' | 'to'>;

const historicalOf = (run: Run): InterfaceSummary | undefined =>
  run.once(interfacesOf).find(({ type }) => type === 'historical');
const loadOf = (run: Run): HistoricalLoad | undefined => historicalOf(run) && lookUp(run, '/historical');
const stampOf = ({ source, from, to }: Interval): string => `${source} ${from} ${to}`;

function shownInterval(run: Run, load: HistoricalLoad): Interval {
  const stored = run.host<Uint8Array | null>('readKey', 'hget', CHOSEN_KEY, stampOf(load));
  if (!stored) return load;
  const [source, from, to] = toText(stored).split(' ').map(Number);
  return { source, from, to };
}

function historicalTable(run: Run): Flat | undefined {
  const load = loadOf(run);
  if (!load) return undefined;
  const { source, from, to } = shownInterval(run, load);
  return {
    id: historicalOf(run)!.id,
    name: historicalOf(run)!.name,
    on_load: load.state === 'loading',
    interface_id: source,
    interface_name: run.once(interfacesOf).find(({ id }) => id === source)?.name,
    from_epoch: from,
    to_epoch: to,
    num_files: load.totalFiles,
    open_error: load.corruptFiles.length,
    file_error: load.missingFiles,
    query_error: 0,
  };
}

function startLoad(run: Run, { source, from, to }: Interval): boolean {
  const load = loadOf(run);
  if (!load || load.state === 'loading') return false;
  if (!change(run, 'POST', '/historical', { interface: source, from, to })) return false;
  run.host('writeKey', 'del', CHOSEN_KEY);
  return true;
}

function loadFile(run: Run, path: string, clearFirst: boolean): number {
  const parts = FLOW_FILE.exec(relative(run.settings.dirs.data, resolve(path)));
  if (!parts) return -1;
  const [source, year, month, day, hour, minute] = parts.slice(1).map(Number);
  const from = Date.UTC(year, month - 1, day, hour, minute) / 1000;
  const to = from + PERIOD_SECONDS;
  // The api need not share a disk with the historian.
  if (!lookUp<{ total: number }>(run, '/history/flows', { interface: source, from, to, limit: 0 })?.total) return 0;
  const load = loadOf(run);
  const kept = !clearFirst && load?.source === source ? load : { from, to };
  return startLoad(run, { source, from: Math.min(from, kept.from), to: Math.max(to, kept.to) }) ? 1 : -1;
}

export const historical: Subject = {
  title: 'The Historical interface',
  bindings: [
    bind({
      name: 'interface.isHistoricalInterface',
      params: { id: number },
      doc: "Whether the id is Historical's. False without `-F`.",
      call: ({ id }, run) => historicalOf(run)?.id === id,
    }),
    bind({
      name: 'interface.getHistorical',
      doc:
        '`id`, `name`, `on_load`, `interface_{id,name}`, `{from,to}_epoch`, `num_files`, `open_error` (damaged ' +
        'files) and `file_error` (missing ones). Nil without `-F`.',
      call: (_, run) => historicalTable(run),
    }),
    bind({
      name: 'interface.setHistorical',
      params: { from: number, to: number, interface_id: number },
      doc: 'Stores an interval for `getHistorical` to show, without loading it. For administrators, as are the next two.',
      call({ from, to, interface_id: source }, run) {
        const load = loadOf(run);
        if (!load || !run.host('writeKey', 'del', CHOSEN_KEY)) return null;
        return run.host('writeKey', 'hset', CHOSEN_KEY, stampOf(load), stampOf({ source, from, to }));
      },
    }),
    bind({
      name: 'interface.loadHistoricalInterval',
      params: { from: number, to: number, interface_id: number },
      doc: 'Clears Historical and starts to load up to, not including, `to`. False if a load is running, or without `-F`.',
      call: ({ from, to, interface_id: source }, run) => startLoad(run, { source, from, to }),
    }),
    bind({
      name: 'interface.loadHistoricalFile',
      params: { path: text, clear_first: optional(flag) },
      doc:
        'Starts to load one 5-minute file of the data directory: 1 started, 0 missing, -1 not possible. Unless ' +
        '`clear_first` is true, the loaded interval is widened to take the file in.',
      call: ({ path, clear_first: clearFirst = false }, run) => loadFile(run, path, clearFirst),
    }),
  ],
};
