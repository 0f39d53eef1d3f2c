import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

export const MAX_OPEN_REQUESTS = 512;
/** HTTP/1.1 lets a client send requests without reading any answer. */
export const MAX_REQUESTS_PER_CONNECTION = 16;
export const MAX_UNSENT_BYTES = 64 * 1024 * 1024;

/** Bounds the memory that slow or stalled clients can hold: answers in the making, and answers not yet read. */
export class OpenResponses {
  /** Requests turned away, and connections cut. */
  refused = 0;
  cut = 0;
  /** Each connection's unfinished answers; the connection that has been busy longest comes first. */
  private readonly bySocket = new Map<Socket, Set<ServerResponse>>();
  private readonly watched = new WeakSet<Socket>();
  private count = 0;

  constructor(private readonly maxUnsentBytes = MAX_UNSENT_BYTES) {}

  get size(): number {
    return this.count;
  }

  /** False if the request has been dealt with by refusing it. */
  admit({ socket, url }: IncomingMessage, response: ServerResponse): boolean {
    if (socket.destroyed) return false;
    const responses = this.bySocket.get(socket) ?? new Set();
    if (responses.size >= MAX_REQUESTS_PER_CONNECTION) {
      this.drop(socket);
      return false;
    }
    // Being busy is no reason to be restarted.
    if (this.count >= MAX_OPEN_REQUESTS && url !== '/healthz') {
      this.refused++;
      response.writeHead(503, { 'Retry-After': '1', 'Content-Type': 'application/json', Connection: 'close' });
      response.end(JSON.stringify({ error: { code: 'unavailable', message: 'too many requests at once' } }));
      return false;
    }
    this.bySocket.set(socket, responses.add(response));
    this.count++;
    response.once('close', () => this.release(socket, [response]));
    response.once('prefinish', () => this.trim());
    // An answer that is still queued behind another gets no event when the connection ends.
    if (!this.watched.has(socket)) socket.once('close', () => this.release(socket));
    this.watched.add(socket);
    return true;
  }

  /** Cuts the connections that have waited longest, until what is unsent fits. The newest is always spared. */
  trim(): void {
    const unsentOn = (responses: Set<ServerResponse>): number =>
      [...responses].reduce((sum, response) => sum + response.writableLength, 0);
    const holders = [...this.bySocket]
      .map(([socket, responses]) => ({ socket, bytes: unsentOn(responses) }))
      .filter(({ bytes }) => bytes > 0);
    let total = holders.reduce((sum, { bytes }) => sum + bytes, 0);
    for (const { socket, bytes } of holders.slice(0, -1)) {
      if (total <= this.maxUnsentBytes) return;
      total -= bytes;
      this.drop(socket);
    }
  }

  private drop(socket: Socket): void {
    this.cut++;
    this.release(socket);
    socket.destroy();
  }

  private release(socket: Socket, done?: ServerResponse[]): void {
    const responses = this.bySocket.get(socket);
    if (!responses) return;
    for (const response of done ?? [...responses]) if (responses.delete(response)) this.count--;
    if (responses.size === 0) this.bySocket.delete(socket);
  }
}
