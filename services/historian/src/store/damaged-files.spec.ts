import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { slice, START, testHistory } from '../../../../test/support/history.js';
import { DamagedFiles } from './damaged-files.js';
import { periodPath } from './layout.js';

/** Searches a file that `spoil` has been at, and gives the answer and the warning that is left. */
function searchAfter(spoil) {
  const history = testHistory();
  history.write([slice({ first: START })]);
  history.store.close();
  const path = periodPath(history.dataDir, 0, START);
  spoil(path);
  let warning;
  const damaged = new DamagedFiles({ warn: (check) => (warning = check) }, { warn() {} });
  const { corruptFiles } = history.flows({}).coverage;
  for (const description of corruptFiles) damaged.note(description);
  return { path, corruptFiles, warning };
}

it('warns of a damaged file until it is moved away', () => {
  const { path, corruptFiles, warning } = searchAfter((file) => writeFileSync(file, Buffer.alloc(4096, 'damage')));
  expect(corruptFiles).toEqual([`${path}: file is not a database`]);
  expect(warning()).toContain(corruptFiles[0]);
  rmSync(path);
  expect(warning()).toBeNull();
});

it('names a file that the disk kept from being read in that answer only', () => {
  const { corruptFiles, warning } = searchAfter((file) => mkdirSync(`${file}-journal`));
  expect(corruptFiles).toEqual([expect.stringMatching(/\.sqlite: .*check the disk/)]);
  expect(warning()).toBeNull();
});
