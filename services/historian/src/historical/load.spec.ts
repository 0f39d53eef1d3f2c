import { describe, expect, it } from 'vitest';
import { TrafficModel } from '../../../../libs/traffic/model.js';
import { GEO, slice, START, testHistory } from '../../../../test/support/history.js';
import { Load } from './load.js';

const FLOWS = 5000;
const { dataDir, write } = testHistory();
write(Array.from({ length: FLOWS }, (_, at) => slice({ client: { ip: `10.0.${at >> 8}.${at & 255}` } })));

function newLoad(maxHosts = 2 * FLOWS) {
  const model = new TrafficModel({ geo: GEO, clock: null, maxFlows: FLOWS, maxHosts });
  return new Load(model, dataDir, { source: 0, from: START, to: START + 300 });
}

describe('a load', () => {
  it('reads a file of several turns', async () => {
    const load = newLoad();
    await load.run();
    expect(load.status).toMatchObject({ state: 'loaded', flows: FLOWS, loadedFiles: 1, missingFiles: 0 });
  });

  it('can be cancelled within a file', async () => {
    const load = newLoad();
    const running = load.run();
    load.cancel();
    await running;
    expect(load.status).toMatchObject({ state: 'cancelled', flows: 2000, loadedFiles: 0 });
  });

  it('fails rather than drop hosts', async () => {
    const load = newLoad(1024);
    await load.run();
    expect(load.status).toMatchObject({ state: 'failed', error: expect.stringMatching(/hosts than the 1024/) });
  });
});
