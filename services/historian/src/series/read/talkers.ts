import type { SeriesQueries } from '../../../../../libs/contracts/series-queries.js';
import type { Talkers } from '../../../../../libs/contracts/series-views.js';
import type { QueryOf } from '../../../../../libs/rpc/messages.js';
import { alignDown, alignUp, KIND } from '../store/schema.js';
import { subjectOf, visibleTo, type Reading } from './reading.js';

const MINUTE = 60;
const DEFAULT_TALKERS = 20;

type TalkerRow = Omit<Talkers['items'][number], 'local'> & { local: number };

const SUMS = `SELECT key, max(name) AS name, max(local) AS local, total(sent) + total(received) AS bytes,
  total(sent) AS sentBytes, total(received) AS receivedBytes
  FROM talkers WHERE minute >= ? AND minute < ? GROUP BY key ORDER BY bytes DESC, key`;

export function readTalkers(reading: Reading, query: QueryOf<SeriesQueries['seriesTalkers']>): Talkers {
  const { snapshot, now } = reading;
  const newest = (): number => {
    const sql = 'SELECT max(minute) AS minute FROM talkers WHERE minute < ?';
    return snapshot.all<{ minute: number | null }>(sql, query.to ?? Infinity)[0].minute ?? query.to ?? now;
  };
  const from = alignDown(query.from ?? newest(), MINUTE);
  const to = query.from === undefined || query.to === undefined ? from + MINUTE : alignUp(query.to, MINUTE);
  const isVisible = visibleTo(query.scope, KIND.host);
  const rows = snapshot.all<TalkerRow>(SUMS, from, to).filter(({ key }) => isVisible(key));
  const items = rows
    .slice(0, query.limit ?? DEFAULT_TALKERS)
    .map((row) => ({ ...row, ...subjectOf(reading, KIND.host, row), local: row.local === 1 }));
  return { from, to, items };
}
