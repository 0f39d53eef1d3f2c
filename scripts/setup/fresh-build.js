import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run, say, SetupError } from './project.js';

const SOURCE_FOLDERS = ['cli', 'data', 'libs', 'scripts', 'services'];
/** Written after a build has finished. Every build removes it, with the rest of dist/. */
const STAMP = join(ROOT, 'dist/.sources');

function fingerprintSources() {
  const files = SOURCE_FOLDERS.filter((folder) => existsSync(join(ROOT, folder))).flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file)),
  );
  const hash = createHash('sha256');
  for (const file of ['package-lock.json', ...files.sort()]) {
    // An editor's lock file can be a link to nothing.
    const stats = statSync(join(ROOT, file), { throwIfNoEntry: false });
    if (stats?.isFile()) hash.update(`${file} ${stats.size} ${stats.mtimeMs}\n`);
  }
  return hash.digest('hex');
}

export function buildIfStale() {
  const fingerprint = fingerprintSources();
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === fingerprint) return;
  say('building');
  if (!run([process.execPath, 'scripts/build.js']))
    throw new SetupError('the build failed. Mend the cause shown above.');
  writeFileSync(STAMP, fingerprint);
}
