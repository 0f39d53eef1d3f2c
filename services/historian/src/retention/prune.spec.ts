import { readdirSync, statSync, utimesSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { slice, START, testHistory } from '../../../../test/support/history.js';
import { flowsDir, periodFiles, periodPath } from '../store/layout.js';
import { prune } from './prune.js';

const YEAR = 365 * 86_400;
const PERIODS = [START - YEAR, START, START + 300];

/** Files for PERIODS, written the given numbers of days ago. */
function setUp(...ages) {
  const { dataDir, store, write } = testHistory();
  write(PERIODS.map((first) => slice({ first })));
  store.close();
  const paths = PERIODS.map((period) => periodPath(dataDir, 0, period));
  paths.forEach((path, at) => utimesSync(path, 0, Date.now() / 1000 - ages[at] * 86_400));
  async function left(rules) {
    await prune({ dataDir, historyDays: 0, historySize: 0, isOpen: () => false, ...rules });
    return [...periodFiles(dataDir, 0)].map(({ period }) => period);
  }
  return { dataDir, paths, left, fileBytes: statSync(paths[0]).size };
}

describe('retention', () => {
  it('goes by when a file was written, not by the age of its packets', async () => {
    expect(await setUp(0, 31, 29).left({ historyDays: 30 })).toEqual([START - YEAR, START + 300]);
  });

  it('removes the oldest until the size fits, and their empty folders', async () => {
    const { dataDir, left, fileBytes } = setUp(3, 2, 1);
    expect(await left({})).toEqual(PERIODS);
    expect(await left({ historySize: 2 * fileBytes })).toEqual(PERIODS.slice(1));
    expect(readdirSync(flowsDir(dataDir, 0))).toEqual(['2023']);
  });

  it('spares a file that is being written', async () => {
    const { paths, left } = setUp(0, 0, 0);
    expect(await left({ historySize: 1, isOpen: (path) => path === paths[1] })).toEqual([START]);
  });
});
