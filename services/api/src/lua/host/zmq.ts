import { Injectable } from '@nestjs/common';
import type { Subscriber } from 'zeromq';
import type { HostService, Principal } from './service.js';

/** A version 0 header: 32 bytes of topic, then the version and the body's length. */
const HEADER_BYTES = 40;
const VERSION_OFFSET = 32;
const MAX_MESSAGE_BYTES = 1 << 20;

@Injectable()
export class ZmqService implements HostService {
  /** By the signal of the run that owns each. */
  private readonly sockets = new WeakMap<AbortSignal, Subscriber>();

  readonly functions = {
    zmqConnect: async ({ caller, signal }: Principal, endpoint: string, topic: string) => {
      if (caller.scope !== null || !/^(tcp|ipc):\/\//.test(endpoint)) return null;
      const { Subscriber } = await import('zeromq');
      if (signal.aborted) return null;
      if (!this.sockets.has(signal)) signal.addEventListener('abort', () => this.close(signal));
      this.close(signal);
      const socket = new Subscriber({ linger: 0, maxMessageSize: MAX_MESSAGE_BYTES });
      this.sockets.set(signal, socket);
      socket.connect(endpoint);
      socket.subscribe(topic);
      return true;
    },

    zmqReceive: async ({ signal }: Principal) => {
      const socket = this.sockets.get(signal);
      while (socket && !socket.closed) {
        const [header, body] = await socket.receive();
        if (body && header.length === HEADER_BYTES && header.readUInt32LE(VERSION_OFFSET) === 0) {
          return new Uint8Array(body);
        }
      }
      return null;
    },

    zmqDisconnect: ({ signal }: Principal) => this.close(signal),
  };

  private close(signal: AbortSignal): void {
    const socket = this.sockets.get(signal);
    if (socket && !socket.closed) socket.close();
  }
}
