import { createRequire } from 'node:module';
import { oldestNodeVersion } from '../../libs/runtime/install.js';
import { requireSqlite } from '../../libs/runtime/sqlite-module.js';
import { loadNdpi } from '../../services/probe/src/classify/ndpi/library.js';
import { examine, type Finding } from './finding.js';

const REBUILD = 'Run "npm rebuild zeromq" in the folder that wiretop is installed in.';

const load = createRequire(import.meta.url);

function node(): string {
  const oldest = oldestNodeVersion();
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) >= 0) return process.version;
  throw new Error(`${process.version} is too old. Install Node.js ${oldest} or later.`);
}

function libpcap(): string {
  load('cap');
  return 'loads';
}

function libndpi(): string {
  const library = loadNdpi();
  library.close();
  return `${library.protocolNames.length} protocols`;
}

export function examineLibraries(): Promise<Finding[]> {
  return Promise.all([
    examine('Node.js', node),
    examine('SQLite', requireSqlite),
    examine('ZeroMQ', () => (load('zeromq') as typeof import('zeromq')).version, { remedy: REBUILD }),
    examine('libpcap', libpcap, {
      level: 'warn',
      remedy: 'Only -B and --capture libpcap need it. Debian: apt-get install libpcap0.8',
    }),
    examine('libndpi', libndpi, {
      level: 'warn',
      remedy: 'Some less common protocols will be Unknown. Debian 12: apt-get install libndpi4.2',
    }),
  ]);
}
