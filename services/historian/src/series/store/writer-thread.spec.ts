import { expect, it } from 'vitest';
import { scratchDir } from '../../../../../test/support/cli.js';
import { encodeSlices, HEADER, slice } from '../../../../../test/support/history.js';
import { seriesRig } from '../../../../../test/support/series.js';
import { WriterThread } from './writer-thread.js';

it('fails the commit of entries that ended with their thread, and takes them again on a new one', async () => {
  const dataDir = scratchDir();
  const writer = new WriterThread({ dataDir, maxHosts: 10, keptDays: 1, maxBytes: 0 });
  const entry = { ...HEADER, id: '1-0', kind: 'batch', body: encodeSlices([slice()]) };
  writer.accept(entry);
  await writer.close();
  await expect(writer.commit()).rejects.toThrow('the thread series-writer has ended');
  writer.rollback();
  writer.accept(entry);
  await writer.commit();
  await writer.close();
  const usage = await seriesRig({ dataDir }).ask('seriesUsage', { by: 'host', period: 'day', date: '2023-11-14' });
  expect(usage.items).toMatchObject([{ key: '10.0.0.1', bytes: 1100 }]);
});
