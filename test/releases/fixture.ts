// A release's fixture: the folder `test/releases/VERSION`. CONTRIBUTING.md lists its files.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPath } from '../../libs/runtime/install.js';
import { freePort, scratchDir } from '../support/cli.js';
import { startSystem } from '../support/system.js';

export const RELEASES_DIR = installPath('test/releases');
export const ARCHIVE = 'stored.tar.gz';

export const releases = () => readdirSync(RELEASES_DIR).filter((name) => /^\d+\.\d+\.\d+/.test(name));
export const readRecord = (release, file) => JSON.parse(readFileSync(join(RELEASES_DIR, release, file), 'utf8'));

/** Into a new folder. The files get today's date, since retention goes by it. */
export function unpack(release) {
  const folder = scratchDir();
  execFileSync('tar', ['--touch', '--no-same-owner', '-xzf', join(RELEASES_DIR, release, ARCHIVE), '-C', folder]);
  return folder;
}

export const freeEndpoint = async () => `tcp://127.0.0.1:${await freePort()}`;
export const socketEndpoint = () => `ipc://${join(scratchDir(), 'sock')}`;

export const STORING = ['-F', '-A', '2', '-C', '-D', 'local', '-E', 'local', '-2', join(RELEASES_DIR, 'scripts')];

/**
 * Starts today's wiretop on stored data. `-H` keeps alerts from the recipient that it holds, and the password in the
 * environment is not the stored one, so an `admin` made anew fails every request.
 */
export function openStored(dataDir, args = []) {
  const env = { WIRETOP_ADMIN_PASSWORD: 'only for a new admin', WIRETOP_SYSLOG_SOCKET: 'no-syslog' };
  const inputs = ['office', 'router'].flatMap((name) => ['-i', `${name}@${socketEndpoint()}`]);
  return startSystem(['-H', ...inputs, ...STORING, ...args], { dataDir, env });
}
