import { once } from 'node:events';
import { createServer, type Server } from 'node:net';
import type { ListenAddress } from '../options/values.js';
import { codeOf, messageOf, UserError } from '../runtime/errors.js';

const CAUSES: Record<string, string> = {
  EADDRINUSE: 'it is in use. Stop the other program, or choose another port',
  EACCES: 'ports below 1024 need root. Choose a higher one',
  EADDRNOTAVAIL: 'this machine does not have that address. Choose another',
};

/** Starts listening, or fails with a line that names `option` as the remedy. */
export async function listen(server: Server, { address, port }: ListenAddress, option: string): Promise<void> {
  try {
    await once(server.listen(port, address ?? undefined), 'listening');
  } catch (error) {
    const cause = CAUSES[codeOf(error) ?? ''] ?? `${messageOf(error)}. Choose another address`;
    throw new UserError(`cannot listen on port ${port}${address ? ` of ${address}` : ''}: ${cause} with ${option}.`, {
      cause: error,
    });
  }
}

/** Fails as `listen` would, and leaves the port free. */
export async function requireFreePort(where: ListenAddress, option: string): Promise<void> {
  const server = createServer();
  await listen(server, where, option);
  await once(server.close(), 'close');
}
