import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { Pace } from './pace.js';

it('pauses only a steady stream, and only until someone waits for it', async () => {
  const pace = new Pace(3_600_000);
  for (const keptUp of [true, true, false, true, true]) await pace.afterRound(keptUp);
  const paused = pace.afterRound(true).then(() => 'over');
  expect(await Promise.race([paused, nextTurn('waiting')])).toBe('waiting');
  pace.hurry();
  expect(await paused).toBe('over');
  await pace.afterRound(true);
});
