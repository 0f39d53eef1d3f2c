import type { SeriesQueries } from '../../../../../libs/contracts/series-queries.js';
import type { Talkers } from '../../../../../libs/contracts/series-views.js';
import { byBytes, joinBy, joinFields } from '../../../../../libs/merge/sums.js';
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
    const minutes = snapshot
      .all<{ minute: number | null }>(sql, query.to ?? Infinity)
      .flatMap((row) => row.minute ?? []);
    return minutes.length > 0 ? Math.max(...minutes) : (query.to ?? now);
  };
  const from = alignDown(query.from ?? newest(), MINUTE);
  const to = query.from === undefined || query.to === undefined ? from + MINUTE : alignUp(query.to, MINUTE);
  const isVisible = visibleTo(query.scope, KIND.host);
  const rows = snapshot.all<TalkerRow>(SUMS, from, to).filter(({ key }) => isVisible(key));
  // The merged view gives a row for each interface that saw the host.
  const items = joinBy(
    rows,
    ({ key }) => key,
    (same) => joinFields(same, ['bytes', 'sentBytes', 'receivedBytes']),
  )
    .sort(byBytes)
    .slice(0, query.limit ?? DEFAULT_TALKERS)
    .map((row) => ({ ...row, ...subjectOf(reading, KIND.host, row), local: row.local === 1 }));
  return { from, to, items };
}
