import type { Fetched } from '../host/rrd.js';
import { parseDefinition, parseRange, parseValue } from '../rrd/definition.js';
import { isSeries, ownRrdAt, rrdName } from '../rrd/names.js';
import { fetchSeries, seriesAt, seriesExists } from '../rrd/series.js';
import type { Run } from '../run.js';
import { Deferred } from '../vm/values.js';
import { bind, number, optional, Results, several, text, type Subject } from './binding.js';

/** A script's own RRD comes before the historian's series of the same name. */
function fetchRows(run: Run, path: string, consolidation: string, from: number, to: number): Fetched | undefined {
  const own = ownRrdAt(run, path);
  if (own !== undefined) return run.host('rrdFetch', own, consolidation, from, to);
  const series = seriesAt(run, path);
  if (!series || !seriesExists(run, series)) return undefined;
  if (consolidation !== 'AVERAGE') throw new Error(`the RRD has no archive of type ${consolidation}`);
  return fetchSeries(run, series, from, to);
}

export const rrd: Subject = {
  title: 'Time series',
  bindings: [
    bind({
      name: 'ntop.rrd_create',
      params: { path: text, step: number, definitions: several(text) },
      strict: true,
      doc: "Makes or replaces an RRD from rrdtool's `DS:` and `RRA:` definitions. These three raise on errors.",
      call({ path, step, definitions }, run) {
        run.host('rrdCreate', rrdName(run, path), parseDefinition(step, definitions));
      },
    }),
    bind({
      name: 'ntop.rrd_update',
      params: { path: text, sample: text },
      strict: true,
      doc: "Adds one sample, `TIME:VALUE:...`, where `N` is now and `U` unknown. The historian's series ignore it.",
      call({ path, sample }, run) {
        const [when, ...values] = sample.split(':');
        const time = when === 'N' ? Date.now() / 1000 : parseValue(when);
        if (time === null) throw new Error(`"${when}" is not a time`);
        if (!run.host('rrdUpdate', rrdName(run, path), time, values.map(parseValue)) && !isSeries(run, path)) {
          throw new Error(`there is no RRD ${path}`);
        }
      },
    }),
    bind({
      name: 'ntop.rrd_fetch',
      params: { path: text, consolidation: text, from: optional(text), to: optional(text) },
      strict: true,
      doc:
        'Start, step, the names of the sources, the rows (a number per source, NaN if unknown) and end. ' +
        'Row `i` ends at `start + i * step`. Times are Unix seconds or such as `now-1h`; a day by default.',
      call({ path, consolidation, from = 'end-1d', to = 'now' }, run) {
        const range = parseRange(from, to, Math.floor(Date.now() / 1000));
        const found = fetchRows(run, path, consolidation, range.from, range.to);
        if (!found) throw new Error(`there is no RRD ${path}`);
        const rows = found.rows.map((row) => new Deferred(() => row.map((value) => value ?? NaN)));
        return new Results(found.start, found.step, found.names, rows, found.end);
      },
    }),
  ],
};
