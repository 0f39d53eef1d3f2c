import { setTimeout as delay } from 'node:timers/promises';
import type { XPublisher } from 'zeromq';
import { codeOf } from '../runtime/errors.js';
import type { ExportBody } from '../wire/ntopng/write-bodies.js';
import { openPublishing, type PublishingEnd } from './endpoint.js';

/** A subscriber that takes nothing for this long is passed over until it reads again. */
const PATIENCE_MS = 5000;
const RETRY_MS = 5;
/** For what the socket still holds when it is closed. */
const LINGER_MS = 2000;
/** A source that can wait does so at this share of the backlog. */
const WAITING_SHARE = 1 / 8;
const SUBSCRIBE = 1;

export interface ForeignSettings extends PublishingEnd {
  backlogBytes: number;
  header(bodyLength: number, messageId: number): Buffer;
}

interface Round {
  bodies: ExportBody[];
  bytes: number;
}

/**
 * Publishes in a format of ntopng, which has no acknowledgements. Unlike a plain PUB socket, it holds messages while
 * nobody subscribes, and goes at the pace of its slowest subscriber.
 */
export class ForeignPublisher {
  /** Flows that found the backlog full. */
  droppedFlows = 0;
  /** Times that a subscriber was passed over. */
  stalls = 0;
  heldBytes = 0;
  private readonly rounds: Round[] = [];
  private readonly topics = new Set<string>();
  private messageId = 0;
  private isSending = false;

  private constructor(
    private readonly socket: XPublisher,
    private readonly settings: ForeignSettings,
  ) {
    void this.readSubscriptions();
  }

  static async open(settings: ForeignSettings): Promise<ForeignPublisher> {
    return new ForeignPublisher(await openPublishing(settings, { noDrop: true, linger: LINGER_MS }), settings);
  }

  get hasSubscribers(): boolean {
    return this.topics.size > 0;
  }

  get hasRoom(): boolean {
    return this.heldBytes <= this.settings.backlogBytes * WAITING_SHARE;
  }

  publish(bodies: ExportBody[]): void {
    if (bodies.length === 0) return;
    const bytes = bodies.reduce((sum, { body }) => sum + body.length, 0);
    this.rounds.push({ bodies, bytes });
    this.heldBytes += bytes;
    while (this.heldBytes > this.settings.backlogBytes && this.rounds.length > 1) {
      const oldest = this.rounds.shift() as Round;
      this.heldBytes -= oldest.bytes;
      this.messageId += oldest.bodies.length;
      for (const { flows } of oldest.bodies) this.droppedFlows += flows;
    }
    void this.sendAll();
  }

  close(): void {
    this.socket.close();
  }

  private async readSubscriptions(): Promise<void> {
    // The socket tells of a topic's first subscriber and of its last.
    for await (const [message] of this.socket) {
      const topic = message.toString('latin1', 1);
      if (!'flow\0'.startsWith(topic)) continue;
      if (message[0] === SUBSCRIBE) this.topics.add(topic);
      else this.topics.delete(topic);
      void this.sendAll();
    }
  }

  private async sendAll(): Promise<void> {
    if (this.isSending) return;
    this.isSending = true;
    while (this.hasSubscribers && this.rounds.length > 0) {
      const { bodies, bytes } = this.rounds.shift() as Round;
      for (const { body } of bodies) await this.send([this.settings.header(body.length, ++this.messageId), body]);
      this.heldBytes -= bytes;
    }
    this.isSending = false;
  }

  private async send(frames: Buffer[]): Promise<void> {
    const { socket } = this;
    const deadline = performance.now() + PATIENCE_MS;
    while (!socket.closed) {
      const passesOver = performance.now() > deadline;
      try {
        if (passesOver) this.stalls++;
        // Once a message has been dropped for it, libzmq leaves a full subscriber out until it has room again.
        if (passesOver) socket.noDrop = false;
        return await socket.send(frames);
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN' && !socket.closed) throw error;
        await delay(RETRY_MS);
      } finally {
        if (passesOver && !socket.closed) socket.noDrop = true;
      }
    }
  }
}
