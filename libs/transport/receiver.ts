import { randomBytes } from 'node:crypto';
import type { Subscriber } from 'zeromq';
import { z } from 'zod';
import { MalformedBatch } from '../wire/native/layout.js';
import { controlTopic, MAX_HOPS, topicOf, type Announcement, type Control, type Delivery } from './protocol.js';

const count = z.number().nonnegative();
const stream = z.string().regex(/^\w{1,64}$/);
const fingerprint = z.string().max(128).nullable();
const sequence = z.int().positive();
const origin = z.object({ stream, sequence, skew: z.number(), fingerprint, via: z.array(stream).max(MAX_HOPS) });

const envelopeSchema: z.ZodType<Announcement | Delivery> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('batch'), stream, sequence, previous: z.int().nonnegative(), origin: origin.optional() }),
  z.object({
    type: z.literal('announce'),
    stream,
    previous: count.nullable(),
    sentAt: z.number(),
    backlogBytes: count,
    relay: z.boolean().default(false),
    fingerprint,
    thinnedBatches: count,
    droppedBatches: count,
    droppedPackets: count,
    droppedBytes: count,
  }),
]);

export interface BatchConsumer {
  /** The last batch of a stream that was taken, or 0. Null if the stream is not being followed. */
  position(stream: string): number | null;
  /** At position 0, whether to ask also for the batches that other collectors have stored. */
  replays?(stream: string): boolean;
  /** `isFresh` is false if the message waited in a queue, so that its time says nothing about the sender's clock. */
  announced(announcement: Announcement, isFresh: boolean): void | Promise<void>;
  /** Resolves once the batch is stored and `position` has moved to it. It is then acknowledged. */
  take(delivery: Delivery, body: Buffer): Promise<void>;
}

function readEnvelope(frame: Buffer | undefined): Announcement | Delivery {
  try {
    return envelopeSchema.parse(JSON.parse(String(frame)));
  } catch {
    throw new MalformedBatch('the envelope of a message cannot be read');
  }
}

/** The subscriber's half of the exchange in protocol.ts. The socket's owner hands it the messages that it `owns`. */
export class BatchReceiver {
  private readonly name = randomBytes(8).toString('hex');
  private readonly topic = Buffer.from(topicOf(this.name));

  constructor(
    private readonly socket: Subscriber,
    private readonly consumer: BatchConsumer,
  ) {
    socket.subscribe(this.topic);
  }

  owns(frames: Buffer[]): boolean {
    return frames[0].equals(this.topic);
  }

  /** Throws a MalformedBatch for a message that no publisher would send. */
  async handle([, frame, body]: Buffer[]): Promise<void> {
    const envelope = readEnvelope(frame);
    const { stream, previous } = envelope;
    if (envelope.type === 'announce') {
      await this.consumer.announced(envelope, !this.socket.readable);
      const sequence = this.consumer.position(stream);
      // Announcements travel in line with the batches, so a difference means that some did not arrive.
      if (sequence === null || previous === sequence) return;
      this.tell({ verb: sequence === 0 && this.consumer.replays?.(stream) ? 'replay' : 'resume', stream, sequence });
    } else if (previous === this.consumer.position(stream) && envelope.sequence > envelope.previous) {
      await this.consumer.take(envelope, body ?? Buffer.alloc(0));
      this.tell({ verb: 'ack', stream, sequence: envelope.sequence });
    }
  }

  private tell(control: Control): void {
    if (this.socket.closed) return;
    const topic = controlTopic(this.name, control);
    this.socket.subscribe(topic);
    this.socket.unsubscribe(topic);
  }
}
