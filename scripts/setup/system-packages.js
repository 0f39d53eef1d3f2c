import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { run, say, SetupError, succeedsQuietly } from './project.js';

function hasCommand(name, ...otherFolders) {
  return [...(process.env.PATH ?? '').split(delimiter), ...otherFolders].some((dir) => existsSync(join(dir, name)));
}

function hasLibrary(file) {
  const multiarch = existsSync('/usr/lib') ? readdirSync('/usr/lib').filter((name) => name.includes('-linux-')) : [];
  return ['', ...multiarch].some((folder) => existsSync(join('/usr/lib', folder, file)));
}

/** The probe loads only this release of libndpi, and later Debian releases ship others. */
function offersNdpi() {
  return existsSync('/etc/os-release') && /CODENAME=bookworm$/m.test(readFileSync('/etc/os-release', 'utf8'));
}

const command = (name, program = name) => ({ name, present: () => hasCommand(program) });
const adminCommand = (name, program) => ({ name, present: () => hasCommand(program, '/usr/sbin', '/sbin') });

// Each is looked for by what it provides, so a copy that did not come from Debian counts too.
export const TO_RUN = [
  command('redis-server'),
  { name: 'libndpi4.2', optional: true, present: () => hasLibrary('libndpi.so.4.2.0') || !offersNdpi() },
];

export const TO_COMPILE = [
  command('g++', 'c++'),
  command('make'),
  command('python3'),
  {
    name: 'libpcap-dev',
    present: () => process.platform !== 'linux' || hasLibrary('libpcap.so') || hasCommand('pcap-config'),
  },
];

export const TO_TEST = [
  command('chromium'),
  command('tcpreplay'),
  adminCommand('iproute2', 'ip'),
  adminCommand('nftables', 'nft'),
  command('tshark'),
  adminCommand('softflowd', 'softflowd'),
  command('nfdump'),
  command('libndpi-bin', 'ndpiReader'),
  command('sqlite3'),
  command('kubernetes-client', 'kubectl'),
];

/** What to put before a command to run it as root, or null if there is no way. */
function asRoot() {
  if (process.getuid?.() === 0) return [];
  const mayAsk = process.stdin.isTTY && process.stderr.isTTY;
  return hasCommand('sudo') && (mayAsk || succeedsQuietly(['sudo', '-n', 'true'])) ? ['sudo'] : null;
}

function install(names) {
  const prefix = asRoot();
  if (!prefix) return false;
  say(`installing Debian packages: ${names.join(' ')}`);
  const aptGet = [
    ...prefix,
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'apt-get',
    '-qq',
    '-o',
    'DPkg::Lock::Timeout=300',
  ];
  // One unreachable source fails the update, and the packages may well be in another.
  run([...aptGet, 'update']);
  return run([...aptGet, 'install', '-y', '--no-install-recommends', ...names]);
}

export function installSystemPackages(wanted) {
  const missing = wanted.filter((entry) => !entry.present());
  if (missing.length === 0) return;
  const names = missing.map(({ name }) => name);
  const hasApt = hasCommand('apt-get');
  if (hasApt && install(names)) return;
  const remedy = hasApt
    ? `Run: sudo apt-get update && sudo apt-get install -y --no-install-recommends ${names.join(' ')}`
    : `Install this system's equivalents of Debian's ${names.join(' ')}.`;
  if (missing.some(({ optional }) => !optional)) throw new SetupError(`packages are missing. ${remedy}`);
  say(`going on without an optional package. ${remedy}`);
}
