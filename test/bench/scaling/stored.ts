// History and time series.
import { slice, START, testHistory } from '../../support/history.js';
import { exchange, seriesRig } from '../../support/series.js';
import { address, times, using } from './samples.js';

const PERIOD = 300;

const slices = (count, periods = 1) =>
  times(count, (at) => slice({ first: START + 1 + PERIOD * (at % periods), client: { ip: address(at) } }));

function stored(records) {
  const history = testHistory();
  history.write(records);
  history.store.close();
  return history;
}

function charted(hosts, periods) {
  const rig = seriesRig();
  rig.file(
    times(hosts * periods, (at) => exchange(START + PERIOD * Math.floor(at / hosts), address(at % hosts), 1, 1)),
  );
  return rig;
}

const byRows = (ask) => using((count) => stored(slices(count)), ask);
const byQuery = (make) => (size) => {
  const [history, query] = [stored(slices(2000)), make(size)];
  return () => history.flows(query);
};
const bySeriesQuery = (method, make) => (size) => {
  const rig = charted(10, 100);
  return () => rig.ask(method, make(size));
};

// prettier-ignore
export const STORED_CASES = [
  ['history: rows to write', 2000, using(slices, stored)],
  ['history: rows to sort', 3000, byRows((history) => history.flows({ sort: 'client' }))],
  ['history: rows to group', 3000, byRows((history) => history.groups({ by: ['client'] }))],
  ['history: hosts to rank', 3000, byRows((history) => history.hosts({ filter: 'tcp' }))],
  ['history: files', 10, using((periods) => stored(slices(100 * periods, periods)), (history) => history.flows({}))],
  ['history: files, for a deep page', 10, using((periods) => [stored(slices(100 * periods, periods)), 90 * periods], ([history, offset]) => history.flows({ offset }))],
  ['history: seconds of an empty range', 4e9, byQuery((to) => ({ from: 0, to }))],
  ['history: or terms', 25, byQuery((count) => ({ filter: times(count, (at) => `port ${at}`).join(' or ') }))],
  ['history: glob patterns', 20, byQuery((count) => ({ filter: times(count, (at) => `name ~ "*x${at}*"`).join(' or ') }))],
  ['series: hosts, for the top', 100, using((hosts) => charted(hosts, 10), (rig) => rig.ask('seriesTop', { by: 'host' }))],
  ['series: hosts, for a report', 100, using((hosts) => charted(hosts, 10), (rig) => rig.ask('seriesUsage', { by: 'host', period: 'day' }))],
  ['series: stored periods', 200, using((periods) => charted(2, periods), (rig) => rig.ask('series', { step: PERIOD }))],
  ['series: points', 10_000, bySeriesQuery('series', (points) => ({ from: START, to: START + PERIOD * points, step: 1, points }))],
  ['series: seconds of a range', 4e8, bySeriesQuery('series', (last) => ({ to: 4e9, last, step: 1 }))],
  ['series: periods of a report', 40, bySeriesQuery('seriesUsage', (count) => ({ by: 'host', period: 'day', count }))],
];
