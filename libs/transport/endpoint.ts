import { chmodSync } from 'node:fs';
import type { Socket } from 'zeromq';
import { codeOf, messageOf, UserError } from '../runtime/errors.js';

/** For both ends: notice a dead connection within seconds, and keep trying to reopen it. */
export const SOCKET_SETTINGS = {
  linger: 0,
  heartbeatInterval: 2000,
  heartbeatTimeout: 10_000,
  reconnectInterval: 100,
  reconnectMaxInterval: 2000,
  connectTimeout: 5000,
} as const;

const CAUSES: Record<string, string> = {
  EADDRINUSE: 'it is in use. Stop the other program, or choose another port',
  EINVAL: 'it is not a ZMQ endpoint. Write it like tcp://192.0.2.1:5556 or ipc:///run/wiretop/probe.sock',
};

/** Binds or connects. `zmq://` is nProbe's spelling of `tcp://`. */
export async function attach(socket: Socket, endpoint: string, role: 'bind' | 'connect'): Promise<void> {
  const address = endpoint.replace(/^zmq:/, 'tcp:');
  // With IPv6 on, libzmq would resolve a name such as localhost to its IPv6 address alone.
  socket.ipv6 = address.includes('[');
  try {
    if (role === 'connect') return socket.connect(address);
    await socket.bind(address);
  } catch (error) {
    const cause = CAUSES[codeOf(error) ?? ''] ?? `${messageOf(error)}. Check the endpoint`;
    throw new UserError(`cannot ${role === 'bind' ? 'listen on' : 'connect to'} ${endpoint}: ${cause}.`, {
      cause: error,
    });
  }
  // The peer may run under another account; the folder's permissions decide who reaches the socket.
  const path = /^ipc:\/\/([^@*].*)$/.exec(address)?.[1];
  if (path) chmodSync(path, 0o666);
}
