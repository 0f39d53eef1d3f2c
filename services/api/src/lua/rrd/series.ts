// The historian's series, under the paths where ntopng 1.2 keeps its RRD files.
import { relative, resolve } from 'node:path';
import { TRANSPORTS } from '../../../../../libs/contracts/series-queries.js';
import type { Metric, Series } from '../../../../../libs/contracts/series-views.js';
import { lookUp, type Query } from '../bindings/rest.js';
import type { Fetched } from '../host/rrd.js';
import type { Run } from '../run.js';

/** `ID/rrd/NAME.rrd` or `ID/rrd/HOST/NAME.rrd`. Builds of 2015 write an IPv4 host as four folders. */
const SERIES_PATH = /^(\d+)\/rrd\/(?:([^/]+|\d+\/\d+\/\d+\/\d+(?:@\d+)?)\/)?([^/]+)\.rrd$/;
const MAX_ROWS = 10_000;

export interface SeriesPath {
  query: Query;
  /** The name of each source, and what it shows. */
  sources: Record<string, Metric>;
}

export function seriesAt(run: Run, path: string): SeriesPath | undefined {
  const [, id, folder, name] = SERIES_PATH.exec(relative(run.settings.dirs.data, resolve(path))) ?? [];
  if (id === undefined) return undefined;
  if (folder === undefined) {
    if (name === 'bytes' || name === 'packets') return { query: { interface: id }, sources: { [name]: name } };
    return { query: { interface: id, application: name }, sources: { [name]: 'bytes' } };
  }
  // In ntopng's names, `icmp.rrd` is the transport and `ICMP.rrd` the application.
  const transport = TRANSPORTS.find((each) => each === name.replace(/^other_ip$/, 'other'));
  const part = name === 'bytes' ? {} : transport ? { transport } : { application: name };
  return {
    query: { interface: id, host: folder.replaceAll('/', '.'), ...part },
    sources: { sent: 'sentBytes', rcvd: 'receivedBytes' },
  };
}

/** Whether it ever had traffic, so that a script may still create an RRD of its own under any other name. */
export function seriesExists(run: Run, { query }: SeriesPath): boolean {
  if (!query.host && !query.application) return true;
  return (lookUp<Series>(run, '/series', { ...query, from: 0, points: 2 })?.total.bytes ?? 0) > 0;
}

export function fetchSeries(run: Run, { query, sources }: SeriesPath, from: number, to: number): Fetched | undefined {
  const range = { from: Math.max(from, 0), to: Math.max(to, from + 1), points: MAX_ROWS };
  const series = lookUp<Series>(run, '/series', { ...query, ...range });
  if (!series) return undefined;
  const { start, step, seconds, rates } = series;
  const rows = seconds.map((_, row) => Object.values(sources).map((metric) => rates[metric][row]));
  return { start, step, end: start + rows.length * step, names: Object.keys(sources), rows };
}
