import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { connect } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '../runtime/errors.js';
import type { Logger } from '../runtime/logger.js';
import type { Account } from '../runtime/privileges.js';
import { RestartingProcess } from './restarting-process.js';
import { privateRedisAddress, redisDir } from './run-paths.js';

const POLL_MS = 20;

/** Sends one inline command. Null if nothing listens or the connection ends without a reply. */
export function askRedis(path: string, command: string): Promise<string | null> {
  return new Promise((resolve) => {
    const socket = connect(path).on('error', () => {});
    socket.on('close', () => resolve(null)).write(`${command}\r\n`);
    socket.once('data', (reply) => {
      resolve(reply.toString());
      socket.destroy();
    });
  });
}

function settings(dataDir: string): string[] {
  return Object.entries({
    port: '0',
    unixsocket: privateRedisAddress(dataDir).path,
    unixsocketperm: '700',
    dir: redisDir(dataDir),
    save: '',
    appendonly: 'yes',
    loglevel: 'warning',
  }).flatMap(([name, value]) => [`--${name}`, value]);
}

const isInstalled = (program: string): boolean => spawnSync(program, ['--version']).status === 0;

/** A Redis of our own, on a Unix socket, that keeps its data in the data directory. */
export class PrivateRedis {
  private readonly process: RestartingProcess;
  private readonly path: string;
  private lastLine = '';

  constructor(
    private readonly dataDir: string,
    private readonly account: Account | null,
    log: Logger,
  ) {
    this.path = privateRedisAddress(dataDir).path;
    const started = async (_: ChildProcess, signal: AbortSignal): Promise<void> => {
      while (!(await askRedis(this.path, 'PING'))?.startsWith('+PONG')) await delay(POLL_MS, undefined, { signal });
    };
    this.process = new RestartingProcess({ name: 'Redis', spawn: () => this.spawn(), started, restarts: true }, log);
  }

  /** The caller must hold the data directory's lock. */
  async start(): Promise<void> {
    if (!isInstalled('redis-server')) {
      throw new UserError(
        'redis-server is not installed. Install it (apt-get install redis-server), or name one with -r.',
      );
    }
    // One that outlived a killed wiretop would share its files with the new one.
    await askRedis(this.path, 'SHUTDOWN');
    await this.process.start().catch(() => {
      throw new UserError(`Redis did not start: ${this.lastLine}. Its files are in ${redisDir(this.dataDir)}.`);
    });
  }

  stop(): Promise<void> {
    return this.process.stop();
  }

  private spawn(): ChildProcess {
    // Where it can, the kernel stops Redis if this process is killed outright.
    const guard = isInstalled('setpriv') ? ['setpriv', '--pdeathsig', 'TERM'] : [];
    const [program, ...args] = [...guard, 'redis-server', ...settings(this.dataDir)];
    const child = spawn(program, args, {
      ...this.account,
      cwd: '/',
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    for (const output of [child.stdout, child.stderr]) {
      output.on('data', (text: Buffer) => (this.lastLine = text.toString().trim().split('\n').at(-1) ?? ''));
    }
    return child;
  }
}
