import { chmodSync } from 'node:fs';
import { XPublisher, type Socket } from 'zeromq';
import { codeOf, messageOf, UserError } from '../runtime/errors.js';
import { isReversed, socketAddress } from './address.js';
import { encryptSending, type SenderKeys } from './curve.js';

/** For both ends: notice a dead connection within 12 s, and keep trying to reopen it. */
export const SOCKET_SETTINGS = {
  linger: 0,
  tcpKeepalive: 1,
  tcpKeepaliveIdle: 4,
  tcpKeepaliveInterval: 2,
  tcpKeepaliveCount: 4,
  reconnectInterval: 100,
  reconnectMaxInterval: 2000,
  connectTimeout: 5000,
} as const;

/**
 * No ZMTP heartbeats: libzmq 4.3.5 aborts the process if one times out while the receive queue is full, as it is when
 * another product sends faster than a collector reads. TCP notices a dead peer in their place.
 */
export const SUBSCRIBER_SETTINGS = { ...SOCKET_SETTINGS, tcpMaxRetransmitTimeout: 12_000 } as const;

/**
 * Only for a native publisher. Its window keeps its subscribers' queues from filling, where a heartbeat could abort
 * them too; and it receives only subscriptions, so its own queue can do without a bound.
 */
export const HEARTBEATS = { heartbeatInterval: 2000, heartbeatTimeout: 10_000, receiveHighWaterMark: 0 } as const;

/** libzmq tries again within `reconnectMaxInterval`, if it means to. */
const REOPEN_MS = 3000;
const MAX_SUBSCRIPTION_BYTES = 1024;

const CAUSES: Record<string, string> = {
  EADDRINUSE: 'it is in use. Stop the other program, or choose another port',
  EINVAL: 'it is not a ZMQ endpoint. Write it like tcp://192.0.2.1:5556 or ipc:///run/wiretop/probe.sock',
};

/** Closes a socket's connection to an endpoint, with whatever it has queued, and makes a new one. */
export function reconnect(socket: Socket, endpoint: string): void {
  if (socket.closed) return;
  socket.disconnect(socketAddress(endpoint));
  socket.connect(socketAddress(endpoint));
}

/** After a refused handshake or an oversized frame, libzmq gives a connection up for good, and does not say so. */
function onGivenUp(socket: Socket, listener: (afterHandshake: boolean) => void): void {
  let timer: NodeJS.Timeout | undefined;
  let hasShaken = false;
  socket.events.on('handshake', () => (hasShaken = true));
  socket.events.on('disconnect', () => {
    clearTimeout(timer);
    timer = setTimeout(listener, REOPEN_MS, hasShaken).unref();
    hasShaken = false;
  });
  socket.events.on('connect:retry', () => clearTimeout(timer));
}

function connectForGood(socket: Socket, address: string): void {
  onGivenUp(socket, () => reconnect(socket, address));
  socket.connect(address);
}

/** For a socket that connects. One that listens cannot tell this from a peer that leaves. */
export function onOversizedFrame(socket: Socket, endpoint: string, report: (message: string) => void): void {
  onGivenUp(socket, (afterHandshake) => {
    if (!afterHandshake || socket.closed) return;
    const limit = `${socket.maxMessageSize / 2 ** 20} MiB`;
    report(`${endpoint} sent a frame that is larger than ${limit} or broken, so its connection is opened again`);
  });
}

/** Calls back, with advice, whenever a peer is reached but the two cannot agree on encryption. */
export function onFailedHandshake(socket: Socket, endpoint: string, report: (message: string) => void): void {
  const advise = (advice: string) => (): void => report(`a handshake on ${endpoint} failed. ${advice}`);
  socket.events.on('handshake:error:auth', advise("Add the sender's public key to the collector's --zmq-allowed-keys"));
  const mismatch = advise('Check that both ends use CURVE or neither does, and that --zmq-collector-key is right');
  socket.events.on('handshake:error:protocol', mismatch);
}

export async function attach(socket: Socket, endpoint: string, role: 'bind' | 'connect'): Promise<void> {
  const address = socketAddress(endpoint);
  // With IPv6 on, libzmq would resolve a name such as localhost to its IPv6 address alone.
  socket.ipv6 = address.includes('[');
  try {
    if (role === 'connect') return connectForGood(socket, address);
    // In this thread, and so in its network namespace.
    socket.bindSync(address);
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

export interface PublishingEnd {
  endpoint: string;
  keys?: SenderKeys | null;
  onFault?(message: string): void;
}

/** The socket of an end that sends flows. It listens, unless the endpoint is reversed. */
export async function openPublishing(
  { endpoint, keys, onFault }: PublishingEnd,
  settings: ConstructorParameters<typeof XPublisher>[0],
): Promise<XPublisher> {
  // Without `immediate`, a socket that connects would keep the subscriptions of a collector that has gone.
  const socket = new XPublisher({
    ...SOCKET_SETTINGS,
    maxMessageSize: MAX_SUBSCRIPTION_BYTES,
    immediate: true,
    ...settings,
  });
  if (keys) encryptSending(socket, keys);
  if (onFault) onFailedHandshake(socket, endpoint, onFault);
  await attach(socket, endpoint, isReversed(endpoint) ? 'connect' : 'bind').catch((error) => {
    socket.close();
    throw error;
  });
  return socket;
}
