import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { UserError } from '../runtime/errors.js';
import { socketDir } from './run-paths.js';

const lockPath = (dataDir: string): string => join(socketDir(dataDir), 'lock.sock');

/** Throws if another wiretop runs on this data directory. */
export async function requireUnlocked(dataDir: string): Promise<void> {
  const socket = connect(lockPath(dataDir));
  const isHeld = await once(socket, 'connect').then(Boolean, () => false);
  socket.destroy();
  if (isHeld) throw new UserError(`another wiretop is using ${dataDir}. Stop it, or choose another directory with -d.`);
}

/** The lock is a listening socket, which unlike a process id cannot outlive its holder. Resolves with its release. */
export async function lockDataDir(dataDir: string): Promise<() => void> {
  await requireUnlocked(dataDir);
  rmSync(lockPath(dataDir), { force: true });
  const server = createServer((socket) => socket.destroy()).listen(lockPath(dataDir));
  await once(server, 'listening');
  return () => void server.close();
}
