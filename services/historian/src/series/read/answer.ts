import type { SeriesQueries, SeriesSource } from '../../../../../libs/contracts/series-queries.js';
import { readSeries, readTop } from './charts.js';
import { openSeries } from './merged-snapshot.js';
import type { Reading } from './reading.js';
import { readTalkers } from './talkers.js';
import { readUsage } from './usage.js';

export interface Question extends Pick<Reading, 'labels' | 'groups' | 'zone' | 'now'> {
  method: keyof SeriesQueries;
  query: SeriesSource;
  dataDir: string;
}

const READERS = { series: readSeries, seriesTop: readTop, seriesTalkers: readTalkers, seriesUsage: readUsage };

export async function answer(
  { method, query, dataDir, ...context }: Question,
  pause: Reading['pause'],
): Promise<unknown> {
  const snapshot = openSeries(dataDir, query.interface, context.now);
  try {
    return await READERS[method]({ ...context, snapshot, pause }, query as never);
  } finally {
    snapshot.close();
  }
}
