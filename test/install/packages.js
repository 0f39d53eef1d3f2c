// What there is to install, made from the working tree as it stands.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../scripts/setup/project.js';

const output = (program, ...args) => execFileSync(program, args, { cwd: ROOT, encoding: 'utf8' }).trim();

export function packTarball(folder) {
  return join(folder, output('npm', 'pack', '--silent', '--pack-destination', folder).split('\n').at(-1));
}

/** A repository of its own, so that what is not committed yet is tried too. Returns its URL. */
export function commitToNewRepository(folder) {
  output('git', 'init', '--quiet', '--bare', folder);
  const settings = ['user.name=test', 'user.email=test@localhost', 'commit.gpgsign=false'].flatMap((s) => ['-c', s]);
  const git = (...args) => output('git', ...settings, '--git-dir', folder, '--work-tree', ROOT, ...args);
  git('add', '--all');
  git('commit', '--quiet', '--no-verify', '--message', 'Snapshot');
  return `git+${pathToFileURL(folder)}`;
}

/**
 * better-sqlite3's install script downloads a binary, or else compiles for minutes. This offers it the checkout's binary
 * in place of the download, and returns the variables that say so.
 */
export function offerSqliteBinary(folder) {
  const sqlite = join(ROOT, 'node_modules/better-sqlite3');
  const { version } = JSON.parse(readFileSync(join(sqlite, 'package.json'), 'utf8'));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  mkdirSync(folder);
  output('tar', '-czf', join(folder, name), '-C', sqlite, 'build/Release/better_sqlite3.node');
  return { npm_config_better_sqlite3_local_prebuilds: folder };
}
