import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildIfStale } from './fresh-build.js';
import { neededNpmCommand, runNpm } from './npm-packages.js';
import { giveUp, ROOT, SetupError } from './project.js';
import { installSystemPackages, TO_COMPILE, TO_RUN, TO_TEST } from './system-packages.js';

function checkNodeVersion() {
  const oldest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    throw new SetupError(`this is Node ${process.versions.node}. Install Node ${oldest} or later.`);
  }
}

/** Does only what is missing, and says so first. Ends the process if it cannot. */
export function setUp({ tests }) {
  try {
    checkNodeVersion();
    const npmCommand = neededNpmCommand();
    installSystemPackages([...TO_RUN, ...(npmCommand ? TO_COMPILE : []), ...(tests ? TO_TEST : [])]);
    if (npmCommand) runNpm(npmCommand);
    buildIfStale();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    giveUp(error.message);
  }
}
