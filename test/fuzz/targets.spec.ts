import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, it } from 'vitest';

const names = readdirSync(new URL('targets', import.meta.url)).map((file) => basename(file, '.ts'));

it.each(names)('the fuzz target %s passes on its seeds', async (name) => {
  const { target } = await import(`./targets/${name}.ts`);
  const seeds = target.seeds().filter((seed) => seed.length > 0);
  expect(seeds.length).toBeGreaterThan(2);
  for (const seed of seeds) await target.run(seed);
});
