import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import type { XPublisher } from 'zeromq';
import type { Batch } from '../flow/batch.js';
import { encodeBatch } from '../wire/native/encode.js';
import { Backlog } from './backlog.js';
import type { SenderKeys } from './curve.js';
import { HEARTBEATS, openPublishing } from './endpoint.js';
import { parseSubscription, topicOf, type Announcement, type Control, type Delivery, type Origin } from './protocol.js';

const ANNOUNCE_MS = 1000;
/** Batches in flight to one subscriber. Far below the high-water mark, at which ZMQ would drop them silently. */
const WINDOW = 16;
const MAX_SUBSCRIBERS = 256;
/** A source that can wait does so at this share of the backlog, which leaves room for the round that it is in. */
const WAITING_SHARE = 1 / 8;
const SUBSCRIBE = 1;

export interface PublisherSettings {
  endpoint: string;
  backlogBytes: number;
  keys?: SenderKeys | null;
  /** It passes on the batches of others, each with its origin. */
  relay?: boolean;
  onFault?(message: string): void;
  /** For a capture file. A new subscriber is then given all that is still held, not only what nobody has stored. */
  fingerprint?: string | null;
}

interface Subscriber {
  topic: string;
  /** Null until it has said where to resume. */
  sent: number | null;
  acknowledged: number;
  /** It wants what others have stored, too. */
  replays: boolean;
}

/** Publishes batches so that each collector gets every one, once and in order, across restarts and partitions. */
export class BatchPublisher {
  readonly backlog: Backlog;
  private readonly stream = randomBytes(8).toString('hex');
  private readonly subscribers = new Map<string, Subscriber>();
  private readonly progress = new EventEmitter().setMaxListeners(0);
  private readonly timer = setInterval(() => this.subscribers.forEach((each) => this.announce(each)), ANNOUNCE_MS);
  private sending = Promise.resolve();
  private holdsSources = true;

  private constructor(
    private readonly socket: XPublisher,
    private readonly settings: PublisherSettings,
  ) {
    this.backlog = new Backlog(settings.backlogBytes);
    void this.readSubscriptions();
  }

  static async open(settings: PublisherSettings): Promise<BatchPublisher> {
    return new BatchPublisher(await openPublishing(settings, { ...HEARTBEATS, verbosity: 'allSubs' }), settings);
  }

  get subscriberCount(): number {
    return this.subscribers.size;
  }

  publish(batch: Batch): void {
    this.publishEncoded(encodeBatch(batch));
  }

  publishEncoded(body: Buffer, origin?: Origin): void {
    this.backlog.add(body, origin);
    for (const subscriber of this.subscribers.values()) this.serve(subscriber);
  }

  get hasRoom(): boolean {
    return this.backlog.undeliveredBytes <= this.settings.backlogBytes * WAITING_SHARE;
  }

  /** Resolves when the backlog has room, or once `release` has been called. */
  async room(): Promise<void> {
    while (this.holdsSources && !this.hasRoom) await once(this.progress, 'change');
  }

  /** Lets a waiting source go on, so that it can stop. */
  release(): void {
    this.holdsSources = false;
    this.progress.emit('change');
  }

  /** Waits for everything to be stored, for as long as there is progress. Resolves with whether it was. */
  async drain(patienceMs: number): Promise<boolean> {
    try {
      while (this.backlog.delivered < this.backlog.newest) {
        await once(this.progress, 'change', { signal: AbortSignal.timeout(patienceMs) });
      }
      return true;
    } catch {
      return false;
    }
  }

  close(): void {
    clearInterval(this.timer);
    this.socket.close();
  }

  private async readSubscriptions(): Promise<void> {
    for await (const [message] of this.socket) {
      const subscription = parseSubscription(message.toString('latin1', 1));
      if (!subscription) continue;
      const { subscriber, control } = subscription;
      if (control && message[0] === SUBSCRIBE) this.obey(subscriber, control);
      else if (!control && message[0] === SUBSCRIBE) this.greet(subscriber);
      else if (!control) this.subscribers.delete(subscriber);
    }
  }

  private greet(name: string): void {
    if (this.subscribers.size >= MAX_SUBSCRIBERS && !this.subscribers.has(name)) return;
    const subscriber = { topic: topicOf(name), sent: null, acknowledged: 0, replays: false };
    this.subscribers.set(name, subscriber);
    this.announce(subscriber);
  }

  private obey(name: string, { verb, stream, sequence }: Control): void {
    const subscriber = this.subscribers.get(name);
    // A collector that listens sends each control message to all of its probes.
    if (!subscriber || stream !== this.stream || sequence > this.backlog.newest) return;
    if (verb === 'ack' && subscriber.sent === null) return;
    subscriber.sent = verb === 'ack' ? Math.max(subscriber.sent ?? 0, sequence) : sequence;
    subscriber.replays ||= verb === 'replay';
    subscriber.acknowledged = sequence;
    const reading = [...this.subscribers.values()].filter(({ sent }) => sent !== null);
    this.backlog.markDelivered(Math.min(...reading.map(({ acknowledged }) => acknowledged)));
    this.serve(subscriber);
    this.progress.emit('change');
  }

  /** Where a subscriber goes on after batch `previous`. Repeating stored batches to a newcomer could double history. */
  private nextAfter(previous: number, replays: boolean): number {
    const isNewcomer = previous === 0 && !replays && !this.settings.fingerprint;
    return isNewcomer ? this.backlog.delivered + 1 : Math.max(previous + 1, this.backlog.oldest);
  }

  private serve(subscriber: Subscriber): void {
    while (subscriber.sent !== null && subscriber.sent - subscriber.acknowledged < WINDOW) {
      const sequence = this.nextAfter(subscriber.sent, subscriber.replays);
      const entry = this.backlog.get(sequence);
      if (!entry) return;
      const { body, origin } = entry;
      this.send(subscriber, { type: 'batch', stream: this.stream, sequence, previous: subscriber.sent, origin }, body);
      subscriber.sent = sequence;
    }
  }

  private announce(subscriber: Subscriber): void {
    this.send(subscriber, {
      type: 'announce',
      stream: this.stream,
      previous: subscriber.sent,
      sentAt: Date.now() / 1000,
      backlogBytes: this.backlog.undeliveredBytes,
      relay: this.settings.relay ?? false,
      fingerprint: this.settings.fingerprint ?? null,
      ...this.backlog.losses,
    });
  }

  /** The socket takes one send at a time. A message that fails is like one lost on the wire: a resume mends it. */
  private send({ topic }: Subscriber, envelope: Announcement | Delivery, ...body: Buffer[]): void {
    const frames = [topic, JSON.stringify(envelope), ...body];
    this.sending = this.sending.then(() => this.socket.send(frames)).catch(() => {});
  }
}
