import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDir } from '../../support/cli.js';

export const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

/** Distinct for each number below 2^24. */
export const address = (number, first = 10) => `${first}.${number >> 16}.${(number >> 8) & 255}.${number & 255}`;

/** Distinct for each number below 2^16. */
export const network = (number) => `${address(256 * number)}/24`;

export function fileOf(content) {
  const path = join(scratchDir(), 'file');
  writeFileSync(path, content);
  return path;
}

/** A `prepare` whose work is `use` of what `make` gives for the size. */
export const using = (make, use) => async (size) => {
  const input = await make(size);
  return (ready) => use(input, ready);
};

/** For input that has to be refused. */
export function refused(use) {
  return (input) => {
    try {
      use(input);
    } catch {
      return;
    }
    throw new Error('the input was taken');
  };
}
